"""The route that starts an export: /admin/exports."""

from idr.exports import models
from idr.exports import service as exports
from idr.jobs import service as jobs
from idr.web.authenticated import Reply, answers, reply

from .api import api


@api.post(
    "/admin/exports",
    summary="Export what the key covers, as a job that ends in a file",
    tags=["Jobs"],
    responses=answers({202: "The job: follow it at `/admin/jobs/{id}`."}, 404),
)
def start_export(body: models.NewExport) -> Reply:
    job = exports.start(api.registry, api.caller, body)
    return reply(jobs.report(api.registry, api.caller, job.id), 202)
