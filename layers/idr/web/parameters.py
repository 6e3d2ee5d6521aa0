"""Parameters that several keyed routes take."""

from typing import Annotated

from aws_lambda_powertools.event_handler.openapi.params import Header, Query

Namespace = Annotated[str, Query(min_length=1)]
KeyType = Annotated[str, Query(alias="identificationKeyType", description="An ai or a shortcode.")]
Key = Annotated[str, Query(alias="identificationKey")]
QualifierPath = Annotated[str, Query(alias="qualifierPath")]
IfMatch = Annotated[
    str | None, Header(alias="if-match", description="The record's ETag, as it was last read.")
]
