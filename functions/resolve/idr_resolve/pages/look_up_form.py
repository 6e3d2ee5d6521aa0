"""The form that takes an identifier to look up. It is on the front page and the error pages."""

from html import escape

from idr.domain import Scheme
from idr.domain.identifiers.identifier import url_segment
from idr.web.words import PageLanguage

from . import captions


def form(
    language: PageLanguage, base: str, schemes: list[Scheme], kind: str = "", key: str = ""
) -> str:
    """Return the form's markup, offering the schemes' key types. `kind` and `key` fill it in."""
    fields = ""
    if groups := [(s, options) for s in schemes if (options := _options(language, s, kind))]:
        choices = "".join(
            f'<optgroup label="{escape(scheme.namespace)}">{options}</optgroup>'
            for scheme, options in groups
        )
        fields = (
            f'<label for="type">{language.say("kind")}</label>'
            f'<select id="type" name="type">{choices}</select>'
        )
    if language.query_tag:
        fields += f'<input type="hidden" name="language" value="{language.query_tag}">'
    return (
        f'<form action="{escape(base)}/">{fields}<label for="key">{language.say("key")}</label>'
        f'<input id="key" name="key" value="{escape(key)}" dir="auto" required autocomplete="off" '
        f'autocapitalize="off" spellcheck="false"><button>{language.say("look_up")}</button></form>'
    )


def kind_of(scheme: Scheme, ai: str) -> str:
    """Return the form's value for a key type, such as "gs1/01"."""
    return f"{scheme.namespace}/{url_segment(ai)}"


def _options(language: PageLanguage, scheme: Scheme, chosen: str) -> str:
    options = ""
    for key_type in sorted(scheme.key_types, key=lambda key_type: key_type.shortcode != "gtin"):
        kind = kind_of(scheme, key_type.ai)
        text, tag = captions.of_part(language, scheme, key_type.ai)
        attributes = " selected" * (kind == chosen) + ' lang="en"' * (tag not in ("", language.tag))
        options += f'<option value="{escape(kind)}" dir="auto"{attributes}>{escape(text)}</option>'
    return options
