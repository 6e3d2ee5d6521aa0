"""Running a job that ends in a file, and reading codes back from paper."""

import io
import math
from typing import NamedTuple

import pypdfium2
import zxingcpp
from PIL import Image

from idr.jobs import models
from tests.support import servers
from tests.support.resolver import KEY, bearer, checked

DPI = 300


class Code(NamedTuple):
    """Lengths are millimetres, from the page's top left, and leave the quiet zone out."""

    text: str
    format: str
    level: str
    x: float
    y: float
    side: float


def start(resolver, route, key=KEY, **body):
    return resolver.public.post(f"/admin/{route}", json=body, headers=bearer(key))


def read(resolver, job, key=KEY):
    answer = checked(resolver.public.get(f"/admin/jobs/{job['id']}", headers=bearer(key))).json()
    models.JobReport.model_validate(answer)
    return answer


def run(resolver, route, key=KEY, **body):
    """The job once it has ended, with its file as `content`."""
    return finish(resolver, start(resolver, route, key, **body), key)


def finish(resolver, answer, key=KEY):
    """The same, for the answer that started a job."""
    started = checked(answer).json()
    models.JobReport.model_validate(started)

    def ended():
        job = read(resolver, started, key)
        return job["status"] != "running" and job

    job = servers.wait_for(ended, what="the job")
    url = job.get("downloadUrl")
    return job | {"content": url and checked(resolver.public.get(url)).content}


def codes_in(image, dpi=DPI):
    """In the order that a sheet is filled."""
    if isinstance(image, bytes):
        image = Image.open(io.BytesIO(image))
    found = []
    for code in zxingcpp.read_barcodes(image.convert("L")):
        left, right = code.position.top_left, code.position.top_right
        pixels = (left.x, left.y, math.dist((left.x, left.y), (right.x, right.y)))
        lengths = (length * 25.4 / dpi for length in pixels)
        found.append(Code(code.text, code.format.name, code.ec_level, *lengths))
    return sorted(found, key=lambda code: (round((code.y + code.side / 2) / 5), code.x))


def pages(pdf):
    return list(pypdfium2.PdfDocument(pdf))


def rendered(page):
    return page.render(scale=DPI / 72, grayscale=True).to_pil()


def codes_on(page, columns, rows):
    """Each label is read alone, as a scanner would, since a Data Matrix is sought at the centre."""
    image, found = rendered(page), []
    for y, height in rows:
        for x, width in columns:
            box = [round(length * DPI / 25.4) for length in (x, y, x + width, y + height)]
            found += codes_in(image.crop(box))
    return found
