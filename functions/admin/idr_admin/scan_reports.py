"""The route that reports on scans: /admin/scans."""

from typing import Annotated, Literal

from aws_lambda_powertools.event_handler.openapi.params import Query

from idr.scan_reports import csv_report
from idr.scan_reports import service as scan_reports
from idr.scan_reports.daily_totals import TOP_KEYS
from idr.web.authenticated import Reply, answers, reply
from idr.web.parameters import Key, KeyType, Namespace

from .api import api


@api.get(
    "/admin/scans",
    summary="Count the scans of a namespace, or of one key",
    tags=["Scans"],
    responses=answers({200: "The report, as JSON or CSV."}, 404),
)
def report_scans(
    namespace: Namespace,
    key_type: KeyType = "",
    key: Key = "",
    first: Annotated[str, Query(alias="from", description="29 days before `to`.")] = "",
    last: Annotated[str, Query(alias="to", description="A date in UTC. Today.")] = "",
    limit: Annotated[int, Query(ge=0, le=TOP_KEYS, description="Of `top` and `unknown`.")] = 20,
    sample: Annotated[
        bool | None, Query(description="The demo's data. By default, only if there is no other.")
    ] = None,
    form: Annotated[Literal["json", "csv"], Query(alias="format")] = "json",
    waiting: Annotated[bool, Query(description="Look in the inbox too. Root key only.")] = False,
) -> Reply:
    query = scan_reports.ReportQuery(namespace, key_type, key, first, last, limit, sample, waiting)
    report = scan_reports.report(api.registry, api.caller, query)
    if form == "json":
        return reply(report)
    name = f"{'sample-' * report['sample']}scans-{report['from']}-{report['to']}.csv"
    headers = {"Content-Disposition": f'attachment; filename="{name}"'}
    return Reply(200, "text/csv; charset=utf-8", csv_report.as_csv(report), headers)
