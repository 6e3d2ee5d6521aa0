"""A program on the generated client. It runs where the generator lives, with none of our code."""

import os
import time

import httpx
from serverless_idr_client import AuthenticatedClient, Client, models
from serverless_idr_client.api.identifiers import install_scheme, read_schemes
from serverless_idr_client.api.imports import read_import, start_import
from serverless_idr_client.api.jobs import read_job, start_export
from serverless_idr_client.api.links import list_links, register_links, update_link
from serverless_idr_client.api.records import read_records, withdraw_record
from serverless_idr_client.api.resolution import draw_code, read_linked_art, resolve

GTIN, OTHER = "09521234000013", "09521234000037"
NAME = {"namespace": "gs1", "identification_key_type": "01", "identification_key": GTIN}

client = AuthenticatedClient(os.environ["IDR_URL"], token=os.environ["API_KEY"])
public = Client(os.environ["IDR_URL"])


def typed(value, model):
    assert type(value) is model, (model, value)
    return value


def ended(job_id):
    while True:
        job = typed(read_job.sync(job_id, client=client), models.JobReport)
        if job.status not in (models.JobReportStatus.WAITING, models.JobReportStatus.RUNNING):
            return job
        time.sleep(0.1)


def install():
    assert typed(install_scheme.sync("gs1", client=client), models.SavedScheme).namespace == "gs1"
    (scheme,) = read_schemes.sync(client=client)
    assert scheme == typed(read_schemes.sync(client=client, namespace="gs1"), models.Scheme)


def register_and_edit():
    page = models.NewLink("gs1:pip", "https://example.com/a", "Page", hreflang=["en"], fwqs=False)
    body = models.Registration("gs1", "gtin", GTIN, [page], description="Highland coffee")
    (link,) = typed(register_links.sync(client=client, body=body), models.RegisteredLinks).responses
    listed = list_links.sync_detailed(client=client, **NAME)
    assert listed.parsed == [typed(link, models.Link)]

    edit = {"body": models.LinkUpdate(title="Coffee"), "if_match": listed.headers["ETag"]}
    edited = typed(update_link.sync(link.link_id, client=client, **edit), models.UpdatedLink)
    assert edited.to_dict() == link.to_dict() | {
        "title": "Coffee",
        "updatedAt": edited.updated_at,
        "effects": [],
    }
    stale = typed(update_link.sync(link.link_id, client=client, **edit), models.Problem)
    assert stale.status == 412


def scan():
    redirect = resolve.sync_detailed("gs1", "01", GTIN, client=public)
    assert redirect.headers["Location"] == "https://example.com/a"
    found = resolve.sync("gs1", "01", GTIN, client=public, link_type="linkset")
    (target,) = typed(found, models.Linkset).linkset[0]["https://ref.gs1.org/voc/pip"]
    assert typed(target, models.LinkTarget).title == "Coffee"
    image = draw_code.sync("gs1", "01", GTIN, client=public, format_=models.DrawCodeFormat.PNG)
    assert image.payload.read(4) == b"\x89PNG"
    art = read_linked_art.sync("gs1", "01", GTIN, client=public)
    assert typed(art, models.StandaloneIdentifier).content == GTIN


def withdraw():
    record = withdraw_record.sync(client=client, body=models.Withdrawal(reason="Sold out"), **NAME)
    assert typed(record, models.ChangedRecord).withdrawn.reason == "Sold out"
    gone = typed(resolve.sync("gs1", "01", GTIN, client=public), models.Tombstone)
    assert (gone.status, gone.reason) == (410, "Sold out")


def search():
    found = read_records.sync(client=client, namespace="gs1", q="highland")
    (record,) = typed(found, models.FoundRecords).records
    assert record.state is models.FoundRecordState.WITHDRAWN
    assert typed(read_records.sync(client=client, namespace="gs1"), models.RecordPage).records
    whole = typed(read_records.sync(client=client, **NAME), models.Record)
    assert whole.version_history[1].changes[0].previous_title == "Page"


def import_and_export():
    started = start_import.sync(client=client, body=models.NewImport(namespace="gs1"))
    rows = f"gtin,url\n{OTHER},https://example.com/b\n12,https://example.com/c\n"
    httpx.put(typed(started, models.StartedImport).upload_url, content=rows).raise_for_status()
    job = ended(started.id)
    assert (job.status, job.created, job.refused) == (models.JobReportStatus.DONE, 1, 1)
    report = typed(read_import.sync(job.id, client=client), models.ImportReport)
    assert typed(report.preview, models.TablePreview).columns == ["gtin", "url"]
    assert typed(report.problems[0], models.JobProblem).row == 3

    export = ended(start_export.sync(client=client, body=models.NewExport()).id)
    assert OTHER in httpx.get(export.download_url).text


for step in (install, register_and_edit, scan, withdraw, search, import_and_export):
    step()
    print(step.__name__)
