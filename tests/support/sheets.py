"""Workbooks written as Excel and LibreOffice write them, and what an import made of them."""

import io
import re
import zipfile
from typing import NamedTuple
from xml.sax.saxutils import escape, quoteattr

import xlwt

from tests.support.samples import gtin, url

A, B, C = gtin(1), gtin(2), gtin(3)
_MAIN = "http://schemas.openxmlformats.org/spreadsheetml/2006/main"
_RELATED = "http://schemas.openxmlformats.org/officeDocument/2006/relationships"
_STRICT = {
    _MAIN: "http://purl.oclc.org/ooxml/spreadsheetml/main",
    _RELATED: "http://purl.oclc.org/ooxml/officeDocument/relationships",
}


class Cell(NamedTuple):
    value: object = None  # of a formula, its saved result
    format: str = "General"
    shown: str = ""  # which only OpenDocument saves
    link: str = ""
    formula: str = ""
    is_struck: bool = False

    @property
    def is_error(self):
        return self.value in ("#N/A", "#REF!")


class Sheet(NamedTuple):
    rows: list
    name: str = "Links"
    merged: tuple = ()  # such as "A2:A3"
    hidden_rows: tuple = ()  # from 1
    hidden_columns: tuple = ()  # from 0
    is_hidden: bool = False

    def cells(self):
        for number, row in enumerate(self.rows, 1):
            yield number, [cell if isinstance(cell, Cell) else Cell(cell) for cell in row]

    def areas(self):
        """The top, bottom, left and right of each merged range, from 0."""
        for area in self.merged:
            left, top, right, bottom = re.fullmatch(r"(.)(\d+):(.)(\d+)", area).groups()
            yield int(top) - 1, int(bottom) - 1, ord(left) - 65, ord(right) - 65


def zipped(members):
    data = io.BytesIO()
    with zipfile.ZipFile(data, "w", zipfile.ZIP_DEFLATED) as archive:
        for name, content in members.items():
            archive.writestr(name, content)
    return data.getvalue()


def unzipped(content):
    with zipfile.ZipFile(io.BytesIO(content)) as archive:
        return {name: archive.read(name).decode() for name in archive.namelist()}


def xlsx(*sheets):
    return zipped(xlsx_parts(*sheets))


def strict(*sheets):
    def renamed(part):
        return re.sub("|".join(_STRICT), lambda match: _STRICT[match[0]], part)

    return zipped({name: renamed(part) for name, part in xlsx_parts(*sheets).items()})


def xlsx_parts(*sheets):
    strings, styles, parts = {}, {("General", False): 0}, {}
    for n, sheet in enumerate(sheets):
        parts[f"xl/worksheets/{n}.xml"], links = _worksheet(sheet, strings, styles)
        parts[f"xl/worksheets/_rels/{n}.xml.rels"] = _relationships(("hyperlink", k) for k in links)
    listed = "".join(
        f'<sheet name={quoteattr(s.name)} sheetId="{n + 1}" r:id="r{n}"'
        + ' state="hidden"' * s.is_hidden
        + "/>"
        for n, s in enumerate(sheets)
    )
    codes = "".join(
        f'<numFmt numFmtId="{164 + n}" formatCode={quoteattr(code)}/>'
        for (code, _), n in styles.items()
    )
    formats = "".join(f'<xf numFmtId="{164 + n}" fontId="{int(s[1])}"/>' for s, n in styles.items())
    texts = "".join(f'<si><t xml:space="preserve">{escape(text)}</t></si>' for text in strings)
    related = [("worksheet", f"worksheets/{n}.xml") for n in range(len(sheets))]
    related += [("styles", "styles.xml"), ("sharedStrings", "sharedStrings.xml")]
    return parts | {
        "[Content_Types].xml": '<Types xmlns="http://schemas.openxmlformats.org/package/2006/'
        'content-types"><Override PartName="/xl/workbook.xml" ContentType="application/vnd.'
        'openxmlformats-officedocument.spreadsheetml.sheet.main+xml"/></Types>',
        "_rels/.rels": _relationships([("officeDocument", "xl/workbook.xml")]),
        "xl/_rels/workbook.xml.rels": _relationships(related),
        "xl/workbook.xml": _part("workbook", f"<sheets>{listed}</sheets>"),
        "xl/sharedStrings.xml": _part("sst", texts),
        "xl/styles.xml": _part(
            "styleSheet",
            f"<numFmts>{codes}</numFmts><fonts><font/><font><strike/></font></fonts>"
            f"<cellXfs>{formats}</cellXfs>",
        ),
    }


def _part(root, body):
    return f'<{root} xmlns="{_MAIN}" xmlns:r="{_RELATED}">{body}</{root}>'


def _relationships(pairs):
    listed = "".join(
        f'<Relationship Id="r{n}" Type="{_RELATED}/{kind}" Target={quoteattr(target)}'
        + ' TargetMode="External"' * (kind == "hyperlink")
        + "/>"
        for n, (kind, target) in enumerate(pairs)
    )
    package = "http://schemas.openxmlformats.org/package/2006/relationships"
    return f'<Relationships xmlns="{package}">{listed}</Relationships>'


def _worksheet(sheet, strings, styles):
    rows, anchors, links = "", "", []
    for number, cells in sheet.cells():
        rows += f'<row r="{number}" hidden="{int(number in sheet.hidden_rows)}">'
        for column, cell in enumerate(cells):
            place = f"{chr(65 + column)}{number}"
            style = styles.setdefault((cell.format, cell.is_struck), len(styles))
            rows += f'<c r="{place}" s="{style}"{_content(cell, strings)}</c>'
            if cell.link:
                address, _, fragment = cell.link.partition("#")
                anchors += f'<hyperlink ref="{place}" r:id="r{len(links)}" location="{fragment}"/>'
                links.append(address)
        rows += "</row>"
    hidden = "".join(f'<col min="{c + 1}" max="{c + 1}" hidden="1"/>' for c in sheet.hidden_columns)
    merged = "".join(f'<mergeCell ref="{area}"/>' for area in sheet.merged)
    groups = {"cols": hidden, "sheetData": rows, "mergeCells": merged, "hyperlinks": anchors}
    return _part("worksheet", "".join(f"<{k}>{v}</{k}>" for k, v in groups.items() if v)), links


def _content(cell, strings):
    formula = f"<f>{escape(cell.formula)}</f>" * bool(cell.formula)
    if cell.value is None:
        return f">{formula}"
    if not isinstance(cell.value, str):
        return f">{formula}<v>{cell.value}</v>"
    if cell.is_error or formula:
        return f' t="{"e" if cell.is_error else "str"}">{formula}<v>{escape(cell.value)}</v>'
    return f' t="s"><v>{strings.setdefault(cell.value, len(strings))}</v>'


def ods(*sheets):
    names = ("office", "table", "text", "style")
    spaces = " ".join(f'xmlns:{n}="urn:oasis:names:tc:opendocument:xmlns:{n}:1.0"' for n in names)
    content = (
        f'<office:document-content {spaces} xmlns:xlink="http://www.w3.org/1999/xlink">'
        '<office:automatic-styles><style:style style:name="hidden"><style:table-properties '
        'table:display="false"/></style:style><style:style style:name="struck">'
        '<style:text-properties style:text-line-through-style="solid"/></style:style>'
        "</office:automatic-styles><office:body><office:spreadsheet>"
        f"{''.join(map(_table, sheets))}</office:spreadsheet></office:body>"
        "</office:document-content>"
    )
    return zipped({"content.xml": content})


def _table(sheet):
    def visibility(is_hidden):
        return f'table:visibility="{"collapse" if is_hidden else "visible"}"'

    spans = {
        (top, left): (bottom - top, right - left) for top, bottom, left, right in sheet.areas()
    }
    body = "".join(
        f"<table:table-column {visibility(c in sheet.hidden_columns)}/>" for c in range(9)
    )
    for number, cells in sheet.cells():
        body += f"<table:table-row {visibility(number in sheet.hidden_rows)}>"
        body += "".join(_table_cell(c, spans.get((number - 1, n))) for n, c in enumerate(cells))
        body += '<table:table-cell table:number-columns-repeated="16000"/></table:table-row>'
    body += '<table:table-row table:number-rows-repeated="1048000"><table:table-cell/>'
    style = ' table:style-name="hidden"' * sheet.is_hidden
    return f'<table:table table:name="{sheet.name}"{style}>{body}</table:table-row></table:table>'


def _table_cell(cell, span):
    given = ' table:style-name="struck"' * cell.is_struck
    if span:
        given += f' table:number-rows-spanned="{span[0] + 1}"'
        given += f' table:number-columns-spanned="{span[1] + 1}"'
    if cell.formula:
        formula = re.sub(r"\$?\b[A-Z]\$?\d+\b", r"[.\g<0>]", cell.formula).replace(",", ";")
        given += f" table:formula={quoteattr('of:=' + formula)}"
    if cell.value is None:
        return f"<table:table-cell{given}/>"
    if not isinstance(cell.value, str):
        given += f' office:value-type="float" office:value="{cell.value}"'
    text = escape(cell.shown or str(cell.value))
    text = f"<text:a xlink:href={quoteattr(cell.link)}>{text}</text:a>" if cell.link else text
    comment = "<office:annotation><text:p>Checked</text:p></office:annotation>"
    return f"<table:table-cell{given}>{comment}<text:p>{text}</text:p></table:table-cell>"


def xls(*sheets):
    """xlwt saves no formula's result, and has a hyperlink only as a formula."""
    book = xlwt.Workbook()
    for sheet in sheets:
        page = book.add_sheet(sheet.name, cell_overwrite_ok=True)
        page.visibility = int(sheet.is_hidden)
        for area in sheet.areas():
            page.merge(*area)
        for number, cells in sheet.cells():
            page.row(number - 1).hidden = number in sheet.hidden_rows
            for column, cell in enumerate(cells):
                _write(page, number - 1, column, cell)
        for column in sheet.hidden_columns:
            page.col(column).hidden = True
    data = io.BytesIO()
    book.save(data)
    return data.getvalue()


def _write(page, row, column, cell):
    style = xlwt.easyxf("font: struck_out on" * cell.is_struck, cell.format)
    formula = f'HYPERLINK("{cell.link}","{cell.value}")' if cell.link else cell.formula
    if cell.is_error:
        page.row(row).set_cell_error(column, "#N/A!" if cell.value == "#N/A" else cell.value)
    elif formula:
        page.write(row, column, xlwt.Formula(formula), style)
    elif cell.value is not None:
        page.write(row, column, cell.value, style)


WRITERS = {"xlsx": xlsx, "strict": strict, "ods": ods, "xls": xls}


def text(*lines):
    """Lines of a text file, in which `@name` is a sample URL."""
    return re.sub(r"@(?=\w)", url(""), "\n".join(lines))


def links(resolver):
    """By record, each link as words: its target, and whatever is not the usual."""
    found = {}
    for key in resolver.store.keys(""):
        if not key.startswith(("_", "identifiers/")):
            name = key.removesuffix(".json").split("/", 2)[2]
            found[name] = list(map(_words, resolver.stored(key)["responses"]))
    return found


def _words(link):
    kind = link["linkType"] if link["linkType"] not in ("gs1:pip", "describedby") else ""
    target, state = link["targetUrl"].removeprefix(url("")), "" if link["active"] else "off"
    return " ".join(filter(None, (target, kind, *link["hreflang"], state)))


def uses(report):
    return {column["name"]: column["use"] for column in report["columns"]}


def said(report, *expected):
    """The problems are these and no others: each a row, or a column, and part of its message."""
    found = [(p["row"] or p["column"] or p.get("sheet"), p["message"]) for p in report["problems"]]
    assert len(found) == len(expected), report["output"]
    for place, part in expected:
        assert any(at == place and part in message for at, message in found), (place, part, found)
