"""Parameters that several authenticated routes take.

A route's plain parameter, such as `cursor: str = ""`, comes from the query too. It needs `Query`
only for an alias, a limit or a description.

Each route lists the four that name a record. powertools could share them as a model or through
`Depends`, but the route functions' signatures are released, and must stay as they are.
"""

from typing import Annotated

from aws_lambda_powertools.event_handler.openapi.params import Header, Query

Namespace = Annotated[str, Query(min_length=1, examples=["gs1"])]
KeyType = Annotated[
    str, Query(alias="identificationKeyType", description="An ai or a shortcode.", examples=["01"])
]
Key = Annotated[str, Query(alias="identificationKey", examples=["09521234000013"])]
QualifierPath = Annotated[str, Query(alias="qualifierPath")]
IfMatch = Annotated[
    str | None, Header(alias="if-match", description="The ETag, as it was last read.")
]
IfNoneMatch = Annotated[
    str | None,
    Header(alias="if-none-match", description="`*` refuses an identifier that ever had a record."),
]
IdempotencyKey = Annotated[
    str | None,
    Header(alias="idempotency-key", description="A request sent again with it issues no more."),
]
DryRun = Annotated[
    bool, Query(alias="dryRun", description="Say what would change, and write nothing.")
]
