"""The box that takes an identifier. It is on the front page, and at every dead end."""

from html import escape

from idr.domain.identifiers.identifier import url_segment
from idr.domain.identifiers.scheme import Scheme
from idr.web.words import PageLanguage

from . import captions


def form(
    reader: PageLanguage, base: str, schemes: list[Scheme], kind: str = "", key: str = ""
) -> str:
    """`kind`, such as `gs1/01`, and `key` fill it in."""
    fields = ""
    if groups := [(s, options) for s in schemes if (options := _options(reader, s, kind))]:
        choices = "".join(
            f'<optgroup label="{escape(scheme.namespace)}">{options}</optgroup>'
            for scheme, options in groups
        )
        fields = (
            f'<label for="type">{reader.say("kind")}</label>'
            f'<select id="type" name="type">{choices}</select>'
        )
    if reader.named:
        fields += f'<input type="hidden" name="language" value="{reader.named}">'
    return (
        f'<form action="{escape(base)}/">{fields}<label for="key">{reader.say("key")}</label>'
        f'<input id="key" name="key" value="{escape(key)}" dir="auto" required autocomplete="off" '
        f'autocapitalize="off" spellcheck="false"><button>{reader.say("look_up")}</button></form>'
    )


def kind_of(scheme: Scheme, ai: str) -> str:
    return f"{scheme.namespace}/{url_segment(ai)}"


def _options(reader: PageLanguage, scheme: Scheme, chosen: str) -> str:
    options = ""
    for key_type in sorted(scheme.key_types, key=lambda key_type: key_type.shortcode != "gtin"):
        kind = kind_of(scheme, key_type.ai)
        text, language = captions.of_part(reader, scheme, key_type.ai)
        marks = " selected" * (kind == chosen) + ' lang="en"' * (language not in ("", reader.tag))
        options += f'<option value="{escape(kind)}" dir="auto"{marks}>{escape(text)}</option>'
    return options
