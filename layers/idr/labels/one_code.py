"""Makes one code, for `/qr/` and `idr qr`. Options have the names of `/qr/`'s parameters."""

from collections.abc import Mapping

from idr.errors import InvalidInput
from idr.labels import printed_urls, style
from idr.registry import Registry
from idr.repositories.schemes import SchemeSource
from idr.services.resolving import code_urls

PARAMETERS = ("format", "scale", "short", *style.PARAMETERS)
SCREEN_TYPES = {"svg": "image/svg+xml", "png": "image/png"}  # `Accept` can choose among these
MEDIA_TYPES = SCREEN_TYPES | {"eps": "application/postscript"}

Options = Mapping[str, object]


def url(
    registry: Registry, schemes: SchemeSource, segments: list[str], query: str, options: Options
) -> str:
    """Return the URL to put in the code for a path: its permanent URL, with any data attributes.

    The option `short` leaves the default namespace out, or puts it in. Without it, the URL keeps
    the form that the path has.
    """
    permanent = code_urls.permanent_url(registry, schemes, segments, query)
    short = _text(options, "short").lower()
    if not short:
        return permanent
    if short not in ("true", "false"):
        raise InvalidInput.at("short", "must be true or false")
    # A brand's root is only a host. The resolver's own may have a path.
    is_main = permanent.startswith(registry.base + "/")
    root = registry.base if is_main else "/".join(permanent.split("/")[:3])
    path, mark, attributes = permanent.removeprefix(root).partition("?")
    path = printed_urls.short_or_long(registry, schemes, path, is_short=short == "true")
    return root + path + mark + attributes


def draw(text: str, kind: str, options: Options) -> bytes:
    """Return a code that holds `text`, as a file of this `kind`: svg, png or eps."""
    if kind not in MEDIA_TYPES:
        raise InvalidInput.at("format", "must be svg, png or eps")
    chosen, scale = style.Style.from_options(options), _scale(_text(options, "scale"))
    from idr.labels import images, symbols  # Zint is loaded only to draw

    return images.draw(symbols.encode(text, chosen), kind, chosen, scale)


def _scale(text: str) -> int | None:
    if text and not (text.isdecimal() and len(text) < 4 and int(text) in style.SCALES):
        raise InvalidInput.at("scale", f"must be a whole number from 1 to {style.SCALES[-1]}")
    return int(text) if text else None


def _text(options: Options, name: str) -> str:
    return "" if options.get(name) is None else str(options[name])
