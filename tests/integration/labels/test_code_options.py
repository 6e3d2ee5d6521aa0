"""The options that `/qr/` and `idr qr` share."""

import io
import re
from xml.etree import ElementTree

import pytest
from PIL import Image, ImageDraw

from tests.support.modules import loaded
from tests.support.printing import codes_in
from tests.support.resolver import BASE, Resolver, checked, faults
from tests.support.samples import G, T, part


def code(resolver, query, path=G):
    return checked(resolver.get(f"/qr{path}?{query}")).content


def painted(side, runs):
    """Lines of dark modules as an image, at four pixels a module."""
    image = Image.new("L", (side * 4, side * 4), 255)
    for x, y, length in runs:
        ImageDraw.Draw(image).rectangle((x * 4, y * 4, (x + length) * 4 - 1, y * 4 + 3), 0)
    return image


@pytest.mark.parametrize(("symbology", "modules", "zone"), [("qr", 29, 4), ("datamatrix", 22, 1)])
def test_each_format_holds_the_same_code_at_the_same_size(shop, symbology, modules, zone):
    query, side = f"symbology={symbology}&moduleSize=0.4", modules + 2 * zone

    png = Image.open(io.BytesIO(code(shop, f"{query}&format=png")))
    (found,) = codes_in(png, png.info["dpi"][0])
    assert found.text == BASE + G
    assert (found.x, found.side) == pytest.approx((zone * 0.4, modules * 0.4), abs=0.05)
    expected = png.convert("L").resize((side * 4, side * 4), Image.Resampling.NEAREST)

    svg = ElementTree.fromstring(code(shop, query))
    assert (svg.get("width"), svg.get("viewBox")) == (f"{side * 0.4:g}mm", f"0 0 {side} {side}")
    runs = [map(int, run) for run in re.findall(r"M(\d+) (\d+)h(\d+)", svg[1].get("d"))]
    assert painted(side, runs).tobytes() == expected.tobytes()

    eps = code(shop, f"{query}&format=eps").decode()
    points = float(re.search(r"HiResBoundingBox: 0 0 (\S+)", eps)[1])
    assert points * 25.4 / 72 == pytest.approx(side * 0.4, abs=0.001)
    assert float(re.search(r"(\S+) dup scale", eps)[1]) * side == pytest.approx(points, abs=0.001)
    runs = [map(int, run) for run in re.findall(r"(\d+) (\d+) (\d+) R", eps)]
    upright = [(x, side - 1 - y, length) for length, x, y in runs]
    assert painted(side, upright).tobytes() == expected.tobytes()


@pytest.mark.parametrize("level", "LMQH")
def test_error_correction_is_as_chosen(shop, level):
    assert codes_in(code(shop, f"format=png&errorCorrection={level}"))[0].level == level


def test_options_stay_out_of_the_code_and_data_attributes_go_in(shop):
    image = code(shop, "format=png&quietZone=10&17=271231&scale=3&short=true", f"/gs1{G}")
    (found,) = codes_in(image, dpi=25.4)
    assert (found.text, found.x) == (f"{BASE}{G}?17=271231", pytest.approx(30))


def test_the_short_form_is_used_only_where_it_means_the_same(shop, tmp_path):
    def text(resolver, path, short):
        return codes_in(code(resolver, f"format=png&short={short}", path))[0].text

    shop.add_scheme()
    assert text(shop, G, "false") == text(shop, f"/gs1{G}", "false") == f"{BASE}/gs1{G}"
    assert text(shop, T, "true") == text(shop, T, "")
    with Resolver.embedded(tmp_path, default_namespace="herd") as herd:
        herd.add_scheme(applicationIdentifiers=[part("tag"), part("voc")])
        assert text(herd, "/herd/tag/1", "true") == f"{BASE}/tag/1"
        assert text(herd, "/herd/voc/1", "true") == f"{BASE}/herd/voc/1"


@pytest.mark.parametrize("kind", ["svg", "png"])
def test_sending_a_default_changes_nothing(shop, kind):
    defaults = "errorCorrection=M&quietZone=4&symbology=qr&scale=8"
    assert code(shop, f"format={kind}") == code(shop, f"format={kind}&{defaults}")


@pytest.mark.parametrize(
    "query",
    [
        *("moduleSize=9", "moduleSize=1e0", "quietZone=21", "quietZone=%D9%A1", "short=yes"),
        *("symbology=aztec", "errorCorrection=X", "scale=0&quietZone=4"),
    ],
)
def test_a_bad_option_is_named(shop, query):
    assert list(faults(shop.get(f"/qr{G}?{query}"))) == [query.partition("=")[0]]


def test_a_url_too_long_for_the_code_is_refused(herd):
    assert "path" in faults(herd.get(f"/qr{T}?symbology=datamatrix&note={'x' * 3000}"))


@pytest.mark.parametrize("kind", ["svg", "png", "eps"])
def test_the_command_takes_the_same_options(shop, tmp_path, kind):
    flags = ["--module-size", "0.75", "--quiet-zone", "2", "--error-correction", "q", "--long"]
    result = shop.idr("qr", G, *flags, "-o", tmp_path / f"code.{kind}")
    assert "quiet zone is under 4" in result.stderr
    query = f"format={kind}&moduleSize=0.75&quietZone=2&errorCorrection=Q&short=false"
    assert (tmp_path / f"code.{kind}").read_bytes() == code(shop, query)


def test_no_handler_loads_what_draws_until_it_draws():
    heavy = {"zint", "fpdf", "uharfbuzz", "fontTools", "PIL"}
    assert not loaded("import idr_cli.local.gateway, idr_resolve.qr", heavy)
