"""The operations that need an API key, in the order in which their examples work on the demo.

The examples read the demo's records and change ones of their own, so the demo's tour still works
afterwards. A path's methods stand together, and so do a tag's paths, as Swagger UI shows them.
"""

from idr.brands.models import ListedBrand, RemovedBrand, WholeBrand
from idr.changes.models import ChangePage
from idr.jobs.models import JobList, JobReport, JobSummary
from idr.labels.models import LabelChoices
from idr.link_checks.models import CheckedLinks, CheckReport, CheckRun, UrlsAndHosts
from idr.members.models import Member
from idr.minting.models import MintedIdentifiers
from idr.models.responses.effects import Effects, Outcomes
from idr.models.responses.history import History
from idr.models.responses.keys import ApiKey, Caller, IssuedKey
from idr.models.responses.links import Link, RegisteredLinks, UpdatedLink
from idr.models.responses.records import ChangedRecord, RecalledRecord, Record, RecordPage
from idr.models.responses.schemes import SavedScheme, Scheme
from idr.models.responses.trials import NameTrial, PatternTrial, ScanTrial
from idr.retargets.models import Retarget
from idr.runs.models import RunList
from idr.scan_reports.models import ScanReport
from idr.search.models import FoundRecords
from idr_cli.api_document import import_responses as imports
from idr_cli.api_document.operations import Operation, links_to

_ETAG = ("ETag",)
_TO_JOB = links_to("job_id", "/id", "readJob")
_GS1 = {"namespace": "gs1"}
_A_HOST = _GS1 | {"host": "shop.example"}
_A_BRAND = {"host": "id.tea.example"}
_COFFEE = _GS1 | {"identificationKeyType": "01", "identificationKey": "09521234000013"}
_COCOA = _COFFEE | {"identificationKey": "09521234000037"}
_MOVED_COCOA = _COFFEE | {"identificationKey": "09521234000044"}

_TAG = {"title": "Ear tag", "label": "TAG", "shortcode": "tag", "type": "I", "regex": r"NZ\d{8}"}
_HERD = {"namespace": "herd", "applicationIdentifiers": [_TAG]}
_PAGE = {"linkType": "gs1:pip", "targetUrl": "https://example.com/cocoa", "title": "Cocoa"}
_UPLOADING = """\
Then PUT the file at `uploadUrl`, and read the import until its `status` is neither `waiting` nor
`running`. A file for this example:

```csv
gtin,url,title
09521234000051,https://example.com/honey,Honey
```"""
_THREE_ANSWERS = (
    "With `identificationKey` the answer is a `Record`, with an ETag. "
    "With `q` it is `FoundRecords`. With neither it is a `RecordPage`."
)

OPERATIONS = {
    "POST /identifiers": Operation(
        "saveScheme", SavedScheme, body=_HERD, headers=_ETAG, later=JobSummary
    ),
    "GET /identifiers": Operation("readSchemes", Scheme | list[Scheme], _GS1, headers=_ETAG),
    "DELETE /identifiers": Operation("deleteScheme", parameters={"namespace": "herd"}),
    "POST /identifiers/built-in/{name}": Operation(
        "installScheme",
        SavedScheme,
        {"name": "museum", "namespace": "gallery"},
        headers=_ETAG,
        later=JobSummary,
    ),
    "POST /resolver": Operation(
        "registerLinks",
        RegisteredLinks,
        body=_COCOA | {"description": "Cocoa", "responses": [_PAGE]},
        headers=_ETAG,
        links=links_to(
            "link_id", "/responses/0/linkId", "readLink", "updateLink", "patchLink", "deleteLink"
        ),
    ),
    "GET /resolver/links": Operation("listLinks", list[Link], _COFFEE, headers=_ETAG),
    "GET /resolver/links/{link_id}": Operation("readLink", Link, headers=_ETAG),
    "PUT /resolver/links/{link_id}": Operation(
        "updateLink", UpdatedLink, body={"title": "Drinking cocoa"}, headers=_ETAG
    ),
    "PATCH /resolver/links/{link_id}": Operation(
        "patchLink", UpdatedLink, body={"hreflang": ["en"]}, headers=_ETAG
    ),
    "DELETE /resolver/links/{link_id}": Operation("deleteLink", Effects, headers=_ETAG),
    "POST /admin/records/withdraw": Operation(
        "withdrawRecord", ChangedRecord, _COCOA, {"reason": "Discontinued"}, _ETAG
    ),
    "POST /admin/records/reinstate": Operation(
        "reinstateRecord", ChangedRecord, _COCOA, headers=_ETAG
    ),
    "POST /admin/records/move": Operation(
        "moveRecord", ChangedRecord, _COCOA, {"identificationKey": "09521234000044"}, _ETAG
    ),
    "GET /admin/records/outcomes": Operation("readOutcomes", Outcomes, _COFFEE),
    "GET /admin/records/history": Operation("readHistory", History, _COFFEE),
    # A client takes the first that fits, and a search's answer would pass for a page.
    "GET /admin/records": Operation(
        "readRecords",
        Record | FoundRecords | RecordPage,
        _GS1 | {"q": "coffee"},
        headers=_ETAG,
        description=_THREE_ANSWERS,
    ),
    "PATCH /admin/records": Operation(
        "updateRecord", ChangedRecord, _MOVED_COCOA, {"description": "Cocoa, 250 g"}, _ETAG
    ),
    "DELETE /admin/records": Operation("deleteRecord", Effects, _MOVED_COCOA),
    "POST /admin/records/recall": Operation(
        "startRecall",
        RecalledRecord,
        _COFFEE,
        {"targetUrl": "https://example.com/recalls/C12", "lots": ["C12"]},
        _ETAG,
    ),
    "POST /admin/records/end-recall": Operation(
        "endRecall", ChangedRecord, _COFFEE, {"id": "5229cc1ce39e"}, _ETAG
    ),
    "POST /admin/mint": Operation(
        "mintIdentifiers", MintedIdentifiers, body=_GS1 | {"prefix": "952123450", "count": 2}
    ),
    "POST /admin/runs": Operation(
        "startRun",
        JobReport,
        _COFFEE,
        {"lot": "L2501", "count": 500, "expiry": "2030-12-31"},
        links=_TO_JOB | links_to("run_id", "/run", "fetchRun"),
    ),
    "GET /admin/runs": Operation("listRuns", RunList, _COFFEE),
    "POST /admin/runs/{run_id}/file": Operation("fetchRun", JobReport, links=_TO_JOB),
    "GET /admin/trials/scan": Operation(
        "tryScan", ScanTrial, {"path": "(01)09521234000013", "language": "fr"}
    ),
    "GET /admin/trials/name": Operation(
        "tryName", NameTrial, {"path": "/01/09521234000013/10/L2407"}
    ),
    "GET /admin/trials/pattern": Operation(
        "tryPattern", PatternTrial, {"regex": _TAG["regex"], "value": "NZ00412233"}
    ),
    "GET /admin/import-template": Operation("readImportTemplate", imports.SheetFile, _GS1),
    "POST /admin/imports": Operation(
        "startImport",
        imports.StartedImport,
        body=_GS1 | {"filename": "products.csv"},
        links=links_to("import_id", "/id", "readImport", "readRefusedRows", "undoJob"),
        description=_UPLOADING,
    ),
    "GET /admin/imports": Operation("listImports", imports.ImportList),
    "GET /admin/imports/{import_id}": Operation("readImport", imports.ImportReport),
    "GET /admin/imports/{import_id}/refused": Operation("readRefusedRows", imports.RefusedRows),
    "POST /admin/retargets": Operation(
        "startRetarget",
        Retarget,
        body=_GS1 | {"old": "https://example.com/fr/", "new": "https://example.org/fr/"},
        links=links_to("import_id", "/id", "readImport", "undoJob"),
        tag="Jobs",
    ),
    "POST /admin/imports/{import_id}/undo": Operation(
        "undoJob",
        JobSummary,
        links=_TO_JOB,
        tag="Jobs",
        description="It undoes a retarget or a rollback too. The job must have ended.",
    ),
    "POST /admin/exports": Operation(
        "startExport", JobReport, body={"format": "csv", "namespaces": ["gs1"]}, links=_TO_JOB
    ),
    "GET /admin/jobs": Operation("listJobs", JobList),
    "GET /admin/jobs/{job_id}": Operation("readJob", JobReport),
    "GET /admin/labels/options": Operation("readLabelOptions", LabelChoices),
    "POST /admin/labels": Operation(
        "startLabels", JobReport, body=_GS1 | {"q": "coffee", "paper": "a4"}, links=_TO_JOB
    ),
    "GET /admin/scans": Operation(
        "reportScans", {"application/json": ScanReport, "text/csv": str}, _GS1
    ),
    "GET /admin/checks": Operation("listChecks", CheckedLinks, _GS1),
    "GET /admin/checks/report": Operation("readCheckReport", CheckReport, _GS1),
    "POST /admin/checks": Operation("startChecks", CheckRun, body=_GS1 | {"dryRun": True}),
    "POST /admin/checks/set-aside": Operation("setAside", UrlsAndHosts, body=_A_HOST),
    "DELETE /admin/checks/set-aside": Operation("checkAgain", UrlsAndHosts, _A_HOST),
    "GET /admin/me": Operation("describeCaller", Caller),
    "POST /admin/keys": Operation(
        "issueKey",
        IssuedKey,
        body={"name": "Highland Coffee", "namespaces": ["gs1"], "keyPrefixes": ["9521234"]},
        links=links_to("key_id", "/id", "revokeKey"),
    ),
    "GET /admin/keys": Operation("listKeys", list[ApiKey]),
    "DELETE /admin/keys/{key_id}": Operation("revokeKey"),
    "POST /admin/members": Operation(
        "addMember",
        Member,
        body={"email": "editor@example.org", "role": "editor", "namespaces": ["gs1"]},
        links=links_to("member_id", "/id", "removeMember"),
    ),
    "GET /admin/members": Operation("listMembers", list[Member]),
    "DELETE /admin/members/{member_id}": Operation("removeMember"),
    "PUT /admin/brands/{host}": Operation(
        "saveBrand",
        WholeBrand,
        _A_BRAND,
        _GS1 | {"keyPrefixes": ["9521111"], "name": "Lowland Tea", "colour": "#1a7f4b"},
    ),
    "GET /admin/brands/{host}": Operation("readBrand", WholeBrand, _A_BRAND),
    "DELETE /admin/brands/{host}": Operation("removeBrand", RemovedBrand, _A_BRAND),
    "GET /admin/brands": Operation("listBrands", list[ListedBrand]),
    "GET /admin/changes": Operation(
        "listChanges", {"application/json": ChangePage, "text/csv": str}, _GS1
    ),
    "POST /admin/rollbacks": Operation(
        "startRollback",
        JobSummary,
        body=_GS1 | {"since": "2026-01-31", "by": "root", "dryRun": True},
        links=_TO_JOB,
    ),
    "POST /admin/records/restore": Operation(
        "restoreRecord", ChangedRecord, _MOVED_COCOA, headers=_ETAG
    ),
}
