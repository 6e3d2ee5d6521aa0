"""The route that starts a retarget: /admin/retargets."""

from idr.retargets.models import NewRetarget
from idr.retargets.service import start
from idr.web.authenticated import Reply, answers, reply

from .api import api


@api.post(
    "/admin/retargets",
    summary="Replace the start of many targets at once",
    tags=["Records"],
    responses=answers(
        {202: "The retarget, which is a job: follow its `id` like an import's."}, 404
    ),
)
def start_retarget(body: NewRetarget) -> Reply:
    return reply(start(api.registry, api.caller, body).summary(), 202)
