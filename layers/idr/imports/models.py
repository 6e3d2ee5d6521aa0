"""The options of an import, from flags, a request or an `_options.json` under `incoming/`."""

from typing import Annotated, Literal

from pydantic import AfterValidator, ConfigDict, Field, StrictBool

from idr.fileformats import encodings
from idr.models.base import Model, Text

Encoding = Annotated[Text, AfterValidator(lambda name: name and encodings.canonical(name))]
Mode = Literal["add", "update", "replace"]


class ImportOptions(Model):
    # A misspelt `dryRun` must not start a real import.
    model_config = ConfigDict(extra="forbid")

    namespace: Text = Field("", description="Rows that name another namespace are refused.")
    key_type: Text = Field("", description="For rows that name none.")
    link_type: Text = Field("", description="For rows that name none.")
    map: dict[Text, Text] = Field({}, max_length=100, examples=[{"key": "Object Number"}])
    link: dict[Text, Text] = Field(
        {},
        max_length=200,
        description="By column of URLs: a link type, languages, a media type, or `ignore`.",
        examples=[{"Notice": "gs1:instructions,fr"}],
    )
    url_template: Text = Field(
        "",
        description="Builds each row's URL from the columns that it names in braces.",
        examples=["https://shop.example/products/{Handle}"],
    )
    sheet: Text = Field("", description="The one sheet of a workbook to read.")
    encoding: Encoding = Field("", max_length=40, description="Of a file that is not Unicode.")
    mode: Mode = Field("add", description="`update` retargets links; `replace` also retires.")
    dry_run: StrictBool = False


class NewImport(ImportOptions):
    filename: Text = Field("upload", max_length=200, examples=["products.csv"])
