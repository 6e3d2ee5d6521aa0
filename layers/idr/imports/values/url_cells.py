"""Reads the URLs in a cell: in its hyperlink, side by side, or without their `https://`."""

import html
import re

from idr.errors import quoted
from idr.fileformats import formulas
from idr.fileformats.sheets import Cell
from idr.imports.values import cells
from idr.imports.values.cells import Unrecoverable

_PLAIN = re.compile(r"https?://[\w.-]+/[\w./?=&%#+~-]*[\w/]", re.ASCII)
_SCHEME = re.compile(r"https?://", re.IGNORECASE)
_SCHEMES = re.compile(r"(?:https?:?//\s*)+(?=https?://)", re.IGNORECASE)
# A name with one dot and no path is more often a file, so its ending must be a domain's.
_HOST = re.compile(
    r"(?://)?(?:(?i:www)\.[\w.-]+\.\w+|[\w.-]+\.(?:com|org|net|edu|gov|info|shop|museum|[a-z]{2})"
    r"|[\w.-]+\.[^\W\d_]{2,}(?=[/:]))(?::\d+)?(?:[/?#].*)?"
)
_WRAPPED = re.compile(
    r'<([^<>\s]+)>|["“]([^"\s]+)["”]|\[[^\]]*\]\((\S+)\)|<a\s[^>]*href="([^"]+)"[^<]*</a>', re.I
)
_NEXT = re.compile(r"([\s|;,]{1,20}(?:/\s+)?)(?=https?://|www\.)", re.IGNORECASE)
_WARNINGS = {
    re.compile(r"(?<![=:])https?://", re.I): "has a second address inside it",
    re.compile(r"\s"): "has a space in it",
    re.compile(r"[.,;:]$"): "ends in punctuation",
}


def has_url(value: object) -> bool:
    """Return True if a cell leads anywhere, or is meant to."""
    if isinstance(value, Cell) and value.link != "":
        return True
    text = cells.text(value)[:5000]
    is_formula = text[:11].upper() == "=HYPERLINK("
    return is_formula or looks_like_url(_unwrapped(text))


def looks_like_url(text: str) -> bool:
    """Return True if text starts with `http://` or `https://`, or with a host's name."""
    return bool(_SCHEME.match(text) or _HOST.fullmatch(text[:300].partition("\n")[0]))


def is_plain(text: str) -> bool:
    """Return True if text is one ordinary URL that needs no repair."""
    return _PLAIN.fullmatch(text) is not None


def read_urls(value: object, text: str, warnings: list[str]) -> list[str]:
    """Return the URLs in a cell, repaired where that is safe, and add any warnings.

    Text that is no URL at all is returned as it is, for the check that every link gets.
    """
    if type(value) is str and is_plain(text):
        return [text]
    text = _unwrapped(_text_or_hyperlink(value, cells.unguarded(text), warnings))
    urls = _split(text)
    if len(urls) > 1:
        if not all(map(looks_like_url, urls)):
            raise Unrecoverable(f"{quoted(text)} has words beside its address: leave them out")
        warnings.append(f"holds {len(urls)} addresses, and each became a link")
    return [_repair(url, warnings) for url in urls]


def hidden_url(value: object) -> str:
    """Return a cell's hyperlink if its text is not itself a full URL, or else ""."""
    if isinstance(value, Cell) and not _is_full_url(cells.text(value)):
        return value.link or ""
    return ""


def _text_or_hyperlink(value: object, text: str, warnings: list[str]) -> str:
    """Choose between a cell's text and its hyperlink, and warn if they are different URLs."""
    link: str | None = value.link if isinstance(value, Cell) else ""
    if text.startswith("=") and (formula := formulas.parse_hyperlink(text)):
        pieces = formula.url if formula.is_certain else None
        link = "".join(map(str, pieces)) if pieces and {*map(type, pieces)} == {str} else None
    if link is None and not looks_like_url(text):
        raise Unrecoverable(
            f"{quoted(text)} leads to an address that a formula works out, and the file does not "
            "hold it. Put the address itself in a column"
        )
    if link and _HOST.fullmatch(text[:300]) and _bare(text).rstrip("….") not in _bare(link):
        warnings.append(f"shows {quoted(text)}, and was read as where it leads: {quoted(link)}")
    if not link or not _is_full_url(text):
        return link or text
    # Typing over a URL, or filling it down, leaves the old hyperlink behind it.
    if _bare(link) not in map(_bare, _split(text)):
        warnings.append(f"was read as it is shown, but a click on it leads to {quoted(link)}")
    return text


def _is_full_url(text: str) -> bool:
    return bool(_SCHEME.match(text)) and "…" not in text and not text.endswith("...")


def _bare(url: str) -> str:
    return url.replace("%20", " ").rstrip("/").lower()


def _unwrapped(text: str) -> str:
    """Return the URL inside angle brackets, quotes, a Markdown link or an HTML link."""
    match = _WRAPPED.fullmatch(text)
    if match is None:
        return text
    return html.unescape(match[4]) if match[4] else match[1] or match[2] or match[3]


def _split(text: str) -> list[str]:
    first, *rest = _NEXT.split(text)
    urls = [first]
    for gap, url in zip(rest[::2], rest[1::2], strict=True):
        if (gap in (",", ";") and "?" in urls[-1]) or _SCHEME.fullmatch(urls[-1]):
            urls[-1] += gap + url  # a query may list URLs
        else:
            urls.append(url)
    return urls


def _repair(url: str, warnings: list[str]) -> str:
    if not looks_like_url(url):
        return url
    if "…" in url or url.endswith("..."):
        raise Unrecoverable(f"{quoted(url)} is cut short: write the whole address")
    if repeated := _SCHEMES.match(url):
        url = url[repeated.end() :]
        warnings.append(f"had its https:// twice: read as {quoted(url)}")
    elif not _SCHEME.match(url):
        url = "https://" + url.removeprefix("//")
        warnings.append(f"had no https://, which was added: {quoted(url)}")
    warnings += (f"{quoted(url)} {text}" for odd, text in _WARNINGS.items() if odd.search(url, 1))
    return url
