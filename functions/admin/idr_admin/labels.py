"""Routes under /admin/labels, which start a job that makes labels, and list its options."""

from idr.jobs import service as jobs
from idr.labels import models
from idr.labels import service as labels
from idr.web.authenticated import Reply, answers, reply

from .api import api

_TAGS = ["Labels"]


@api.get(
    "/admin/labels/options",
    summary="Read the address that codes will name, any warning about it, and the sheets",
    tags=_TAGS,
    responses=answers({200: "`baseUrl`, `warnings`, `defaultNamespace` and `sheets`."}),
)
def read_label_options() -> Reply:
    return reply(labels.choices(api.registry))


@api.post(
    "/admin/labels",
    summary="Make label sheets or a ZIP of codes, as a job that ends in a file",
    tags=_TAGS,
    responses=answers({202: "The job: follow it at `/admin/jobs/{id}`."}, 404),
)
def start_labels(body: models.NewLabels) -> Reply:
    job = labels.start(api.registry, api.caller, body)
    return reply(jobs.report(api.registry, api.caller, job.id), 202)
