"""xls and ods keep the limits and the checks that xlsx has."""

import io
import zipfile

import pytest
import xlwt

import efx_verified as efx

from support import matrix, reading_of

ROWS = [["Name", "Clock", "Rug"], ["Ida", 7, 2.5], ["Jon", 4, 5]]
VALUES = matrix("Clock Rug", Ida=(7, "5/2"), Jon=(4, 5))
SPACES = " ".join(
    f'xmlns:{name}="urn:oasis:names:tc:opendocument:xmlns:{name}:1.0"' for name in ("office", "table", "text")
)


def xls(change=None):
    book, data = xlwt.Workbook(), io.BytesIO()
    sheet = book.add_sheet("Bids", cell_overwrite_ok=True)
    for row, cells in enumerate(ROWS):
        for column, cell in enumerate(cells):
            sheet.write(row, column, cell)
    if change:
        change(sheet)
    book.save(data)
    return data.getvalue()


def ods_cell(cell, attributes=""):
    kind = '"string"' if isinstance(cell, str) else f'"float" office:value="{cell}"'
    return (
        f"<table:table-cell office:value-type={kind} {attributes}><text:p>{cell}</text:p></table:table-cell>"
    )


def ods(old="", new=""):
    rows = "".join(f"<table:table-row>{''.join(map(ods_cell, row))}</table:table-row>" for row in ROWS)
    table = f'<table:table table:name="Bids">{rows.replace(old, new)}</table:table>'
    body = f"<office:body><office:spreadsheet>{table}</office:spreadsheet></office:body>"
    data = io.BytesIO()
    with zipfile.ZipFile(data, "w") as archive:
        archive.writestr("mimetype", "application/vnd.oasis.opendocument.spreadsheet")
        archive.writestr("META-INF/manifest.xml", "<manifest/>")
        archive.writestr("content.xml", f"<office:document-content {SPACES}>{body}</office:document-content>")
    return data.getvalue()


JON = "<table:table-row>" + ods_cell("Jon")
ERROR = (
    'table:formula="of:=1/0" '
    'xmlns:c="urn:org:documentfoundation:names:experimental:calc:xmlns:calcext:1.0" c:value-type="error"'
)


@pytest.mark.parametrize("name", ["t.xls", "t.ods", "misnamed.csv"])
def test_it_is_read(name, write):
    assert reading_of(efx.load(write(name, xls() if name == "t.xls" else ods()))) == (VALUES, {})


@pytest.mark.parametrize(
    ("data", "words"),
    [
        (
            xls(lambda sheet: sheet.write(1, 1, xlwt.Formula("3+4"))),
            "B2: its formula has never been calculated",
        ),
        (
            ods(ods_cell(7), '<table:table-cell table:formula="of:=3+4"/>'),
            "B2: its formula has never been calculated",
        ),
        (xls(lambda sheet: sheet.row(1).set_cell_error(1, "#DIV/0!")), "#DIV/0!.*a spreadsheet's error"),
        (ods(ods_cell(7), ods_cell("#DIV/0!", ERROR)), "#DIV/0!.*a spreadsheet's error"),
        (xls(lambda sheet: sheet.write_merge(1, 1, 1, 2, 7)), "B2:C2: a value is merged"),
        (ods(ods_cell(7), ods_cell(7, 'table:number-columns-spanned="2"')), "B2:C2: a value is merged"),
        (xls(lambda sheet: sheet.write(65000, 250, 1)), "limit of 10,000,000 cells"),
        (
            ods(JON, JON.replace("row>", 'row table:number-rows-repeated="9000000">')),
            "limit of 10,000,000 cells",
        ),
        (xls()[:700], "not a readable xls"),
        (ods()[:300], "not a readable xlsx or ods"),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_it_is_refused(data, words, write):
    with pytest.raises(efx.InputError, match=words):
        efx.load(write("t.xls" if data.startswith(b"\xd0") else "t.ods", data))


@pytest.mark.parametrize(
    "data",
    [
        xls(lambda sheet: setattr(sheet.row(2), "hidden", True)),
        ods(JON, JON.replace("row>", 'row table:visibility="collapse">')),
    ],
    ids=["xls", "ods"],
)
def test_a_hidden_row_is_read_with_a_doubt(data, write):
    instance = efx.load(write("t", data))
    assert reading_of(instance) == (VALUES, {})
    assert [doubt.split(",")[0] for doubt in instance.doubts] == ['the row "Jon" is hidden in the sheet']
