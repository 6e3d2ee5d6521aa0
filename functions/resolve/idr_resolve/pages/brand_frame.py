"""What a brand adds to a visitor's page: its name, logo and colour, and whom to turn to."""

from html import escape

from idr.domain.brands import Brand
from idr.web.pages import Frame
from idr.web.words import PageLanguage

from ..brand_hosts import LOGOS

# The colour is never that of text, whose contrast it could spoil.
_STYLE = (
    "body{{border-top:.5rem solid {colour}}}"
    "header{{display:flex;gap:.75rem;align-items:center;margin-bottom:1.5rem;font-weight:600}}"
    "header img{{max-height:3rem;max-width:50%;background:#fff;border-radius:.25rem}}"
)


def of(brand: Brand | None, language: PageLanguage, base: str) -> Frame:
    """Return the frame of a brand's pages, or with None the plain one."""
    if brand is None:
        return Frame()
    logo = f"{base}{LOGOS}{brand.host}"
    image = f'<img src="{escape(logo)}?v={brand.logo}" alt="">' if brand.logo else ""
    given = brand.contact or {}
    return Frame(
        header=f"<header>{image}{language.quote(brand.name)}</header>",
        footer=contact(language, given.get("name", ""), given.get("url", "")),
        style=_STYLE.format(colour=brand.colour or "var(--accent)"),
        image=logo if brand.logo else "",
    )


def contact(language: PageLanguage, name: str, url: str) -> str:
    """Return a paragraph that says whom to turn to, or "" if there is nobody."""
    if not (name or url):
        return ""
    shown = language.quote(name or url)
    # A stored scheme may not have passed our checks.
    if url.lower().startswith(("https://", "http://", "mailto:", "tel:")):
        shown = f'<a href="{escape(url)}">{shown}</a>'
    return f'<p class="note">{language.say("contact", contact=shown)}</p>'
