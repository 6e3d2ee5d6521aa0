"""Builds a target from other columns, as in `https://shop.example/products/{Handle}`."""

import re
from collections.abc import Sequence
from urllib.parse import quote

from idr.domain import Scheme
from idr.errors import FileRefused, quoted
from idr.imports.columns import by_name
from idr.imports.values import cells

_SLOT = re.compile(r"\{([^{}]+)\}")
_ORIGIN = re.compile(r"https?://[^/?#]+/?", re.IGNORECASE)
_WHOLE_URL = re.compile(
    r"[a-z][a-z0-9+.-]*://|//[^/]|www\.[^/]+\.(\w+/|com$|org$|net$)|mailto:|tel:", re.IGNORECASE
)
_AS_A_PATH = "/?#=&%:@!$'()*+,;"


class UrlTemplate:
    """The `--url-template` option, with the column that fills each of its slots."""

    def __init__(self, text: str, header: Sequence[str], scheme: Scheme | None) -> None:
        self._text = text
        self.columns: dict[str, int] = {}
        for name in _SLOT.findall(text):
            if matches := by_name.columns_named(name, header):
                self.columns[name] = matches[0]
            elif not (scheme and name in scheme.names):  # a scan fills that one
                raise FileRefused(f"The URL template names {quoted(name)}, which is no column.")
        self._path_slots = [
            slot
            for slot in _SLOT.finditer(text)
            if slot[1] in self.columns
            and re.fullmatch(r"[^?#]+", _SLOT.sub("_", text[: slot.start()]))
        ]

    def fill(self, row: Sequence[object], warnings: list[str]) -> str:
        """Return a row's URL, and add any warnings to the list.

        Raises `Unrecoverable` if a cell that it needs is empty or spoilt.
        """
        if whole := self._whole_url(row, warnings):
            return whole
        url, end = "", 0
        for slot in _SLOT.finditer(self._text):
            if slot[1] in self.columns:
                value = _value(slot[1], row[self.columns[slot[1]]], warnings)
                url, end = _append_value(url + self._text[end : slot.start()], value), slot.end()
        return url + self._text[end:]

    def _whole_url(self, row: Sequence[object], warnings: list[str]) -> str:
        """Return a cell that is a whole URL where the template wants part of a path, or "".

        A table of redirects has both. In a query, as in `?page={URL}`, a whole URL is a value.
        """
        for slot in self._path_slots:
            if _WHOLE_URL.match(text := cells.text(row[self.columns[slot[1]]])):
                if not _ORIGIN.fullmatch(self._text.replace(slot[0], "")):
                    warnings.append(f"was not used, since {quoted(slot[1])} is a whole address")
                return text
        return ""


def _value(name: str, cell: object, warnings: list[str]) -> str:
    try:
        if not (text := cells.text(cell)):
            raise cells.Unrecoverable("is empty")
        cells.require_value(cell, text, warnings)
        return cells.key(cell)
    except cells.Unrecoverable as error:
        raise cells.Unrecoverable(f"needs the column {quoted(name)}: {error}") from None


def _append_value(start: str, value: str) -> str:
    """Append a value as one segment, unless it starts the URL or is a whole path after the host."""
    if not start:
        return value
    if value.startswith("/") and _ORIGIN.fullmatch(start):
        return start.removesuffix("/") + quote(value, _AS_A_PATH, errors="surrogateescape")
    return start + quote(value, safe="", errors="surrogateescape")
