"""What a request asks for, so that a site answers as it would answer the link's reader."""

import re
from collections.abc import Collection
from typing import NamedTuple, Self

_PRINTABLE = re.compile("[ -~]{1,200}")
_MAX_TYPES = 5


class Reader(NamedTuple):
    """The values of `Accept` and `Accept-Language`. The defaults are a browser's."""

    accept: str = "text/html,*/*;q=0.8"
    language: str = ""

    @classmethod
    def of_links(cls, media_types: Collection[str], languages: Collection[str]) -> Self:
        """Return the reader of some links to one URL. "" is a link that names none."""
        named = [kind for kind in sorted(media_types) if _PRINTABLE.fullmatch(kind)][:_MAX_TYPES]
        types = dict.fromkeys(["text/html"] * ("" in media_types or not named) + named)
        language = min(languages) if len(languages) == 1 else ""
        return cls(
            ",".join([*types, "*/*;q=0.8"]), language if _PRINTABLE.fullmatch(language) else ""
        )
