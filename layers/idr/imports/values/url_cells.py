"""The addresses in a cell: behind its text, side by side, or without their `https://`."""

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
_DOUBTS = {
    re.compile(r"(?<![=:])https?://", re.I): "has a second address inside it",
    re.compile(r"\s"): "has a space in it",
    re.compile(r"[.,;:]$"): "ends in punctuation",
}


def is_address(value: object) -> bool:
    """Whether a cell leads anywhere, or is meant to."""
    if isinstance(value, Cell) and value.link != "":
        return True
    text = cells.text(value)[:5000]
    is_formula = text[:11].upper() == "=HYPERLINK("
    return is_formula or is_written(_unwrapped(text))


def is_written(text: str) -> bool:
    return bool(_SCHEME.match(text) or _HOST.fullmatch(text[:300].partition("\n")[0]))


def is_plain(text: str) -> bool:
    return _PLAIN.fullmatch(text) is not None


def read(value: object, text: str, doubts: list[str]) -> list[str]:
    """What is no address at all is left for the check that every link gets."""
    if type(value) is str and is_plain(text):
        return [text]
    text = _unwrapped(_behind(value, cells.unguarded(text), doubts))
    found = _split(text)
    if len(found) > 1:
        if not all(map(is_written, found)):
            raise Unrecoverable(f"{quoted(text)} has words beside its address: leave them out")
        doubts.append(f"holds {len(found)} addresses, and each became a link")
    return [_mended(url, doubts) for url in found]


def behind(value: object) -> str:
    """The address that a cell's text hides, if it does."""
    if isinstance(value, Cell) and not _is_whole(cells.text(value)):
        return value.link or ""
    return ""


def _behind(value: object, text: str, doubts: list[str]) -> str:
    link: str | None = value.link if isinstance(value, Cell) else ""
    if text.startswith("=") and (formula := formulas.hyperlink(text)):
        pieces = formula.address if formula.is_certain else None
        link = "".join(map(str, pieces)) if pieces and {*map(type, pieces)} == {str} else None
    if link is None and not is_written(text):
        raise Unrecoverable(
            f"{quoted(text)} leads to an address that a formula works out, and the file does not "
            "hold it. Put the address itself in a column"
        )
    if link and _HOST.fullmatch(text[:300]) and _bare(text).rstrip("….") not in _bare(link):
        doubts.append(f"shows {quoted(text)}, and was read as where it leads: {quoted(link)}")
    if not link or not _is_whole(text):
        return link or text
    # Typing over an address, or filling it down, leaves the old hyperlink behind it.
    if _bare(link) not in map(_bare, _split(text)):
        doubts.append(f"was read as it is shown, but a click on it leads to {quoted(link)}")
    return text


def _is_whole(text: str) -> bool:
    return bool(_SCHEME.match(text)) and "…" not in text and not text.endswith("...")


def _bare(url: str) -> str:
    return url.replace("%20", " ").rstrip("/").lower()


def _unwrapped(text: str) -> str:
    match = _WRAPPED.fullmatch(text)
    if match is None:
        return text
    return html.unescape(match[4]) if match[4] else match[1] or match[2] or match[3]


def _split(text: str) -> list[str]:
    first, *rest = _NEXT.split(text)
    found = [first]
    for gap, url in zip(rest[::2], rest[1::2], strict=True):
        if (gap in (",", ";") and "?" in found[-1]) or _SCHEME.fullmatch(found[-1]):
            found[-1] += gap + url  # a query may list addresses
        else:
            found.append(url)
    return found


def _mended(url: str, doubts: list[str]) -> str:
    if not is_written(url):
        return url
    if "…" in url or url.endswith("..."):
        raise Unrecoverable(f"{quoted(url)} is cut short: write the whole address")
    if repeated := _SCHEMES.match(url):
        url = url[repeated.end() :]
        doubts.append(f"had its https:// twice: read as {quoted(url)}")
    elif not _SCHEME.match(url):
        url = "https://" + url.removeprefix("//")
        doubts.append(f"had no https://, which was added: {quoted(url)}")
    doubts += (f"{quoted(url)} {doubt}" for odd, doubt in _DOUBTS.items() if odd.search(url, 1))
    return url
