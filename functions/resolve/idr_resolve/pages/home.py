"""The front page, with a form that takes an identifier to look up."""

from html import escape

from idr.domain.brands import Brand
from idr.errors import InvalidInput
from idr.registry import Registry
from idr.services.resolving import typed_input
from idr.settings import Settings
from idr.web import hosts
from idr.web.pages import page
from idr.web.request import Request
from idr.web.response import Response
from idr.web.words import PageLanguage

from . import brand_frame, look_up_form


def answer(request: Request, registry: Registry) -> Response:
    """Show the front page, or redirect a filled-in form to its identifier's page of links."""
    language = PageLanguage.from_request(request)
    kind, key = request.parameter("type"), request.parameter("key").strip()
    if not key:
        if hosted := hosts.brand_of(request, registry):
            return _brand_page(language, registry, *hosted, kind)
        return _page(language, registry, kind)
    try:
        url = typed_input.linkset_url(registry, kind, key)
    except InvalidInput as error:
        # On an error page that knows no scheme, the form has no kinds to choose from.
        if request.is_from_a_browser and error.faults[0].field == "type":
            return _page(language, registry, key=key)
        raise
    url += f"&language={language.query_tag}" if language.query_tag else ""
    return Response(303, {"Location": url})


def _brand_page(
    language: PageLanguage, registry: Registry, namespace: str, brand: Brand, kind: str
) -> Response:
    """Return the front page of a brand's host, which offers only the brand's own scheme."""
    schemes = list(filter(None, [registry.schemes.find(namespace)]))
    form = look_up_form.form(language, brand.root(registry.base), schemes, kind, "")
    content, title = f"<p>{language.say('front_advice')}</p>{form}", language.text("front")
    frame = brand_frame.of(brand, language, registry.base)
    return page(title, content, language=language, frame=frame)


def _page(language: PageLanguage, registry: Registry, kind: str = "", key: str = "") -> Response:
    """Return the front page. Given a key, it asks which kind of identifier that is."""
    advice, status = ("choose_kind", 400) if key else ("front_advice", 200)
    default = registry.settings.default_namespace
    schemes = sorted(registry.schemes.all(), key=lambda scheme: scheme.namespace != default)
    form = look_up_form.form(language, registry.base, schemes, kind, key)
    if not schemes:
        form = f'<p class="note">{language.say("no_schemes")}</p>'
    base = escape(registry.base)
    content = (
        f'<p>{language.say(advice)}</p>{form}<p class="soft">'
        f'<a href="{base}/console">{language.english("Console")}</a> · '
        f'<a href="{base}/api-docs">{language.english("API")}</a> · '
        f'<a href="{base}/voc">{language.say("link_types")}</a></p>'
    )
    name = registry.settings.app_name
    title = language.text("front") if name == Settings().app_name else name
    return page(title, content, status, language=language)
