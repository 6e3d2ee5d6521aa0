import io

import pytest
import zxingcpp
from PIL import Image

from tests.support.samples import GTIN, G


def decoded(png):
    return zxingcpp.read_barcode(Image.open(io.BytesIO(png)).convert("L")).text


def test_a_decoder_reads_the_lasting_url_back(shop):
    answer = shop.get(f"/qr/gtin/{GTIN[1:]}/lot/A%2FB?format=png")
    assert decoded(answer.content) == f"{shop.base}{G}/10/A%2FB"


def test_svg_is_the_default_and_accept_can_choose(shop):
    assert shop.get(f"/qr{G}").headers["Content-Type"] == "image/svg+xml"
    assert shop.get(f"/qr{G}", accept="image/png").headers["Content-Type"] == "image/png"


@pytest.mark.parametrize(
    "path", ["/01/09506000134353", "/01/x", "", f"{G}?format=gif", f"{G}?scale=999"]
)
def test_only_a_valid_request_gets_a_code(shop, path):
    assert shop.get(f"/qr{path}").status_code == 400


@pytest.mark.parametrize("kind", ["svg", "png"])
def test_the_command_writes_the_same_image(shop, tmp_path, kind):
    assert shop.idr("qr", G, "-o", tmp_path / f"code.{kind}").exit_code == 0
    assert (tmp_path / f"code.{kind}").read_bytes() == shop.get(f"/qr{G}?format={kind}").content
