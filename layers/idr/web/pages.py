"""The frame and style of every HTML page for visitors, and the plainest error page.

These pages load nothing but a brand's logo, and run no script.
"""

import base64
import hashlib
from html import escape
from typing import NamedTuple

from idr.errors import Fault, InvalidInput, NotFound, detail_of
from idr.web.response import Response
from idr.web.words import PageLanguage

_STYLE = """
:root{color-scheme:light dark;--ink:#17212b;--soft:#55616e;--line:#d9dee4;--page:#f5f6f8;
--card:#fff;--accent:#0b5cad;--alarm:#b3261e;--alarm-tint:#fdeceb;--past:#8a5a00;
--past-tint:#fdf3dc}
@media(prefers-color-scheme:dark){:root{--ink:#e8ecf0;--soft:#a3aeb9;--line:#333d48;
--page:#11161c;--card:#1a212a;--accent:#7db8f5;--alarm:#ff9d94;--alarm-tint:#3a1715;
--past:#f0c262;--past-tint:#2f2611}}
*{box-sizing:border-box}
body{margin:0;background:var(--page);color:var(--ink);font:1rem/1.5 system-ui,sans-serif;
overflow-wrap:anywhere}
main{max-width:36rem;margin:0 auto;padding:2rem 1rem 3rem}
h1{font-size:1.5rem;line-height:1.25;margin:0 0 .5rem}
h2{font-size:1.1rem;margin:2rem 0 0}
h3,label{display:block;font-size:.875rem;font-weight:600;color:var(--soft);margin:1.25rem 0 .4rem}
p{margin:.5rem 0}
a{color:var(--accent)}
small,.soft{color:var(--soft);font-size:.875rem}
ul{list-style:none;margin:.5rem 0 0;padding:0}
li,.note{background:var(--card);border:1px solid var(--line);border-radius:.6rem;margin:0 0 .5rem}
.note{padding:.75rem 1rem;margin-top:1rem}
li a{display:block;padding:.75rem 1rem;font-weight:600;text-decoration:none}
li a small{display:block;font-weight:400}
li:hover{border-color:var(--accent)}
.recall,.withdrawn{margin:1.25rem 0;padding:1rem 1rem .5rem;border-radius:.6rem;border:solid}
.recall{border-color:var(--alarm);background:var(--alarm-tint)}
.withdrawn{border-color:var(--past);border-width:1px;background:var(--past-tint)}
.recall h2,.withdrawn h2{margin:0}
.recall h2,.recall a{color:var(--alarm)}
.recall h2{font-size:1.3rem}
.key{display:inline-block}
input,select,button,.button{font:inherit;width:100%;padding:.7rem .8rem;border-radius:.5rem;
border:1px solid var(--soft);background:var(--card);color:var(--ink)}
button,.button{display:block;margin:1.25rem 0;border:0;background:var(--accent);color:var(--card);
font-weight:600;text-align:center;text-decoration:none}
:focus-visible{outline:3px solid var(--accent);outline-offset:2px}
"""
_HEADERS = {
    "Content-Type": "text/html; charset=utf-8",
    "Referrer-Policy": "no-referrer",
    "Vary": "Accept, Accept-Language",
}
_PHRASE_BY_STATUS = {400: "mistyped", 401: "keyed", 404: "unknown", 503: "busy"}
_MAX_CAUSES = 10


class Frame(NamedTuple):
    """What stands round a page's content. `header` and `footer` are markup."""

    header: str = ""
    footer: str = ""
    style: str = ""
    image: str = ""  # the URL of the one image that the page may load


_PLAIN = Frame()


def page(
    title: str,
    content: str,
    status: int = 200,
    head: str = "",
    language: PageLanguage | None = None,
    heading: str = "",
    frame: Frame = _PLAIN,
) -> Response:
    """Return a whole page around `content`.

    `title` is plain text. `content`, `head` and `heading` are markup, whose text must be escaped
    already. Without a `heading`, the title is the heading.
    """
    language = language or PageLanguage()
    html = (
        f'<!doctype html><html lang="{language.tag}" dir="{language.direction}">'
        '<head><meta charset="utf-8">'
        '<meta name="viewport" content="width=device-width, initial-scale=1">'
        f'<title>{escape(title)}</title><link rel="icon" href="data:,">'
        f"<style>{_STYLE}{frame.style}</style>{head}</head>"
        f"<body><main>{frame.header}<h1>{heading or language.quote(title)}</h1>"
        f"{content}{frame.footer}</main></body></html>"
    )
    headers = _HEADERS | {
        "Content-Security-Policy": _policy(frame),
        "Content-Language": language.tag,
    }
    return Response(status, headers, html.encode(errors="replace"))


def _policy(frame: Frame) -> str:
    style = base64.b64encode(hashlib.sha256((_STYLE + frame.style).encode()).digest()).decode()
    images = f"data: {frame.image}".rstrip()
    return (
        f"default-src 'none'; style-src 'sha256-{style}'; "
        f"img-src {images}; base-uri 'none'; frame-ancestors 'none'"
    )


def error_page(status: int, error: Exception, language: PageLanguage | None = None) -> Response:
    """Return a page that explains an error. It reads no storage, which may be what failed."""
    language = language or PageLanguage()
    phrase = _PHRASE_BY_STATUS.get(status, "failed")
    content = f"<p>{language.say(phrase + '_advice')}</p>" if status in _PHRASE_BY_STATUS else ""
    if isinstance(error, InvalidInput):
        content += "".join(english_paragraph(language, sentence(fault)) for fault in causes(error))
    elif isinstance(error, NotFound) or not content:
        content += english_paragraph(language, detail_of(error))
    if status == 503:
        # An empty reference is this very URL, so its query need not be written into the page.
        content += f'<a class="button" href="">{language.say("again")}</a>'
    content += f'<p class="soft">{language.say("status", status=str(status))}</p>'
    return page(language.text(phrase), content, status, language=language)


def causes(error: InvalidInput) -> tuple[Fault, ...]:
    """Return as many of an error's faults as a page shows."""
    return error.faults[:_MAX_CAUSES]


def sentence(fault: Fault) -> str:
    """Write a fault as an English sentence, such as "The key is required." for a page."""
    field, message, _ = fault
    text = f"The {field} {message}" if message.startswith(("is ", "must ")) else message
    return f"{text[:1].upper()}{text[1:]}."


def english_paragraph(language: PageLanguage, english: str) -> str:
    """Return markup for a boxed paragraph of English text that has no translation."""
    attributes = "" if language.tag == "en" else ' lang="en" dir="ltr"'
    return f'<p class="note"{attributes}>{escape(english)}</p>'
