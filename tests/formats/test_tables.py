"""Tables as they are saved and typed: the same instance as a clean file, or a message with the remedy."""

import datetime
import io
import unicodedata
import zipfile
from fractions import Fraction

import openpyxl
import pytest

import efx_verified as efx
from efx_verified.formats.sheets.grids import delimited

CLEAN = "agent,piano,café\nAna,1200.5,0\nJosé,3,7\n"
LONG = "Ana,piano,1200.5\nAna,café,0\nJosé,piano,3\nJosé,café,7\n"
EXPECTED = efx.Instance.from_values(
    {"Ana": {"piano": 1200.5, "café": 0}, "José": {"piano": 3, "café": 7}}
).to_dict()

SAME = {
    "clean": CLEAN,
    "bom": CLEAN.encode("utf-8-sig"),
    "utf-16": CLEAN.encode("utf-16"),
    "utf-16 without a mark": CLEAN.encode("utf-16-be"),
    "windows-1252": CLEAN.encode("cp1252"),
    "decomposed accents": unicodedata.normalize("NFD", CLEAN),
    "crlf": CLEAN.replace("\n", "\r\n"),
    "cr": CLEAN.replace("\n", "\r"),
    "no last newline": CLEAN.strip(),
    "tabs": CLEAN.replace(",", "\t"),
    "semicolons": CLEAN.replace(",", ";"),
    "sep line": "sep=;\r\n" + CLEAN.replace(",", ";"),
    "decimal commas": "agent;piano;café\nAna;1200,5;0,0\nJosé;3,0;7,0\n",
    "german thousands": "agent;piano;café\nAna;1.200,50 €;0\nJosé;3 €;7 €\n",
    "french thousands": "agent;piano;café\nAna;1\u202f200,5;0\nJosé;3;7\n",
    "swiss thousands": "agent;piano;café\nAna;CHF 1'200.50;0\nJosé;3;7\n",
    "dollars": 'agent,piano,café\nAna,"$1,200.50", $ - \nJosé,$3,$7\n',
    "percent": "agent,piano,café\nAna,120050%,0\nJosé,300 %,700%\n",
    "spaces": ' AGENT , piano , "café" \n Ana , 1200.5 , \nJosé\xa0,3 ,7\n',
    "blank corner": CLEAN.replace("agent", ""),
    "names last": "piano,café,agent\n1200.5,0,Ana\n3,7,José\n",
    "row numbers": "No.,Item,Ana,José\n1,piano,1200.5,3\n2,café,,7\n",
    "ids": "Name,Student ID,piano,café\nAna,1001,1200.5,0\nJosé,1002,3,7\n",
    "pandas index": ",name,piano,café\n0,Ana,1200.5,0\n1,José,3,7\n",
    "form responses": "Timestamp,Name,piano,café,Comments\n1/2/24 9:00,Ana,1200.5,0,hi\n1/2/24 "
    "9:05,José,3,7,\n",
    "appraisals": "Item description,Appraised value,Ana,José\npiano,900,1200.5,3\ncafé,5,,7\n",
    "quantities": "Description,Qty,Ana,José\npiano,1.0,1200.5,3\ncafé,1,,7\n",
    "other totals": "Name,piano,café,Row total\nAna,1200.5,0,1200.5\nJosé,3,7,10\nAll,1203.5,7,1210.5\n",
    "footnote": CLEAN + ",,\nValues in euros,,\n",
    "wide title": "Estate of Smith, John, 2024\n" + CLEAN,
    "prices without cents": "agent;piano;café\nAna;1200,5;0\nJosé;3,-;7,-\n",
    "title": "Our bids, 2024\n\n" + CLEAN,
    "padded title": "Our bids,,\n,,\n" + CLEAN,
    "empty rows and columns": ",agent,piano,,café,\n\n,Ana,1200.5,,,\n,,,,,\n,José,3,,7,\n",
    "totals": "agent,piano,café,TOTAL\nAna,1200.5,0,1200.5\nJosé,3,7,10\nSum:,1203.5,7,1210.5\n",
    "goods in rows": "Item,Ana,José\npiano,1200.5,3\ncafé,,7\n",
    "goods in rows with totals": "Item \\ Heir,Ana,José\npiano,1200.5,3\ncafé,,7\nTotal,1200.5,10\n",
    "long": "agent,good,value\n" + LONG,
    "long with synonyms": "Student Name,ITEM,Bid (EUR)\n" + LONG,
    "long reordered": "score;note;item;name\n1200,5;x;piano;Ana\n;;café;Ana\n3;;piano;José\n7;;café;José\n",
    "long with totals": "agent,good,value\n" + LONG + "José,Total,10\nTotal,,1210.5\n",
}


@pytest.mark.parametrize("form", SAME)
def test_the_same_table_in_another_form(form, write):
    assert efx.load(write("t.csv", SAME[form])).to_dict() == EXPECTED


@pytest.mark.parametrize(
    ("content", "flag", "argument", "agent", "good", "value"),
    [
        ("agent;x\nana;1.200\n", "--decimal", "comma", "ana", "x", 1200),
        ("agent\tx\nana\t1,200\n", "--decimal", "comma", "ana", "x", "6/5"),
        ('agent,x\nana,"1,200"\n', "--decimal", "point", "ana", "x", 1200),
        ("agent,x\nana,1\nTotal,5\n", "--totals", "keep", "Total", "x", 5),
        ("agent,x\nana,1\nTotal,5\n", "--totals", "drop", "ana", "x", 1),
        ("agent,x\n Иван,2\n".encode("cp1251"), "--encoding", "cp1251", "Иван", "x", 2),
        ("agent,x\n花子,2\n".encode("cp932"), "--encoding", "cp932", "花子", "x", 2),
        ("agent,x\nana,1.200 €\n", "--decimal", "comma", "ana", "x", 1200),
        ("Reviewer,Paper ID,Stars\nana,1,2\n", "--columns", "reviewer,paper id,stars", "ana", "1", 2),
        ("Item,Owner,Value,ana,ben\nx,cy,5,1,2\n", "--columns", "owner,item,value", "cy", "x", 5),
        ("Name,desk,lab,Quantity\nana,1,2,3\n", "--goods-in", "columns", "ana", "Quantity", 3),
        ("ana,1,2\nben,3,4\n", "--goods-in", "columns", "ben", "2", 4),
        ("x,y,z\n1,2,3\n", "--goods-in", "rows", "z", "1", 3),
        ("guest,dish,stars\nana,x,2\nana,y,1\n", "--columns", "guest,dish,stars", "ana", "x", 2),
        ("agent,x,y\nana,Keen,no\n", "--scores", "keen=2", "ana", "x", 2),
    ],
)
def test_an_ambiguous_table_names_the_flag_that_settles_it(
    content, flag, argument, agent, good, value, efx_command, write
):
    path = write("t.csv", content)
    refused = efx_command("solve", path)
    assert refused.code == 2 and flag in refused.err
    instance = efx_command("solve", path, flag, argument, "--json").json()["instance"]
    assert instance["valuations"][agent]["values"][good] == value


@pytest.mark.parametrize(
    ("content", "words"),
    [
        ("agent;x;y\nana;1,5;2.5\n", "Use one of them throughout"),
        ("agent,x,y\nana,50%,30\n", "same unit"),
        ("agent,x,y\nana,$5,€3\n", "same unit"),
        ("agent,x\nana,(20)\n", "negative"),
        ("agent,x\nana,\u221220\n", "negative"),
        ("agent,x\nana,1½\n", "not a number"),
        ("agent,x\nana,1.2.3\n", "not a number"),
        ("agent,x\nana,1 2\n", "not a number"),
        ("agent,x\nana,n/a\n", "not a number"),
        ("agent,x,y\nana,1,200,3\nben,1,2\n", "row 2, column 4"),
        ("agent,x,,z\nana,1,2,3\nben,4,5,6\n", "no heading in row 1"),
        (",x,\nana,1,2\nben,4,5\n", "no heading in row 1"),
        ("x,y\nana,1,2\nben,4,5\n", "no heading in row 1"),
        ("Name,x,y\nana,1,2\nName,101,201\nben,1,2\n", "row 3: this looks like a second header"),
        ("agent,x\n,1\n", "a name is empty"),
        ("agent,x\nana,1\ncopies,2.5\n", "whole number"),
        ("agent,x\nana,1\ncopies,999999999\n", "from 1 to 100,000"),
        ("agent,x\ncopies,100000\n" + "".join(f"a{k},1\n" for k in range(30)), "limit of 2,000,000"),
        ("agent,good,value,copies\nana,x,1,2\nben,x,1,3\n", "another number of copies"),
        (b"\xd0\xcf\x11\xe0", "password-protected"),
        (b"PK\x03\x04junk", "not a readable xlsx"),
    ],
    ids=lambda part: str(part)[:30],
)
def test_a_doubtful_table_is_refused(content, words, write):
    with pytest.raises(efx.InputError, match=words):
        efx.load(write("t.csv", content))


def test_three_decimals_in_a_plain_file_are_decimals(write):
    assert efx.load(write("t.csv", "agent,x\nana,1.234\n")).value("ana", ["x"]) == Fraction("1.234")


@pytest.mark.parametrize(
    "content",
    [
        "agent,chair,desk\nana,2,5\nCopies,2,\n",
        ",copies,ana\nchair,2,2\ndesk,1,5\n",
        "agent,good,value,qty\nana,chair,2,2\nana,desk,5,\n",
    ],
)
def test_copies(content, write):
    values = efx.load(write("t.csv", content)).to_dict()["valuations"]["ana"]["values"]
    assert values == {"chair #1": 2, "chair #2": 2, "desk": 5}


def test_the_output_says_how_the_table_was_read(efx_command, write):
    path = write("t.csv", ("Bids\n" + SAME["goods in rows with totals"]).encode("cp1252"))
    shown, piped = efx_command("solve", path), efx_command("solve", path, "--json")
    assert (
        "Agents: 2 (Ana, José) Goods: 2 (piano, café)" in shown.text
        and "2 agents, 2 goods (Ana, José;" in piped.err
    )
    for words in ("Windows-1252", "the header is row 2", "goods in rows", '"Total" left out'):
        assert words in shown.text and words in piped.err


@pytest.mark.parametrize(
    ("content", "words"),
    [
        ("Ding,ana,ben\nx,1,2\n", "--goods-in rows"),
        ("Item,ana,ben\nKitchen,,\nx,1,2\n", "every value is blank"),
        ("Item,ana,ben\nTotal Recall,5,5\nx,1,2\n", "counts as a name"),
    ],
)
def test_a_doubtful_reading_is_pointed_out(content, words, write):
    assert any(note.startswith("CHECK") and words in note for note in efx.load(write("t.csv", content)).notes)


def test_numbered_goods_under_a_dated_title(write):
    assert efx.load(write("t.csv", "Date:,2024-01-01,\nName,101,102\nana,1,2\n")).goods == ("101", "102")


def test_french_in_windows_1252(write):
    path = write("t.csv", "Nom;Boîte à outils;Bureau 12 m²\nZoé;1;2\n".encode("cp1252"))
    assert efx.load(path).goods == ("Boîte à outils", "Bureau 12 m²")


def test_a_workbooks_own_rounding_does_not_spoil_its_total(write):
    rows = [["agent", "x", "y", "z", "Total"], ["ana", 100 / 3, 100 / 3, 100 / 3, 100]]
    assert efx.load(write("t.xlsx", workbook(Bids=rows))).goods == ("x", "y", "z")


def test_an_allocation_in_a_workbook(efx_command, write):
    shares = write("a.xlsx", workbook(Shares=[["agent", "good"], ["Ana", "piano"], ["José", "café"]]))
    assert "Complete yes" in efx_command("check", write("t.csv", CLEAN), shares).text


def test_names_that_look_alike_are_pointed_out(write):
    assert (
        '"piano" and "PIANO" look alike'
        in efx.load(write("t.csv", "agent,good,value\na,piano,1\nb,PIANO,1")).notes[-1]
    )


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16"])
def test_json_in_other_encodings_and_spellings(encoding, write):
    content = '{" Ana": {"piano ": 1200.5, "cafe\u0301": 0}, "José": {"piano": 3, "café": 7}}'
    assert efx.load(write("t.json", content.encode(encoding))).to_dict() == EXPECTED


def test_an_option_with_no_effect_is_refused(efx_command, write):
    assert "--sheet does not apply" in efx_command("solve", write("t.csv", CLEAN), "--sheet", "x").err


def workbook(merge=None, **sheets):
    book, out = openpyxl.Workbook(), io.BytesIO()
    for title, rows in sheets.items():
        sheet = book.create_sheet(title)
        for row in rows:
            sheet.append(row)
    if merge:
        sheet.merge_cells(merge)
    book.save(out)
    return out.getvalue()


ROWS = [
    [None, "Our bids"],
    [],
    [None, "Item", "Ana", "José"],
    [None, "piano", 1200.5, "3"],
    [None, "café", None, 7],
]


def test_a_workbook(write):
    assert efx.load(write("t.xlsx", workbook("B1:D1", Bids=ROWS))).to_dict() == EXPECTED


def test_a_workbook_holds_numbers_as_shown(write):
    instance = efx.load(write("t.xlsx", workbook(Bids=[["agent", 1, 2], ["ana", 0.1 + 0.2, 1.234]])))
    assert [instance.value("ana", [good]) for good in "12"] == [Fraction("0.3"), Fraction("1.234")]


def test_the_choice_of_sheet(write):
    path = write("t.xlsx", workbook(Notes=[["Read me"]], Bids=ROWS))
    with pytest.raises(efx.InputError, match="--sheet from Sheet, Notes, Bids"):
        efx.load(path)
    assert efx.load(path, sheet="bids").to_dict() == efx.load(path, sheet="3").to_dict() == EXPECTED


@pytest.mark.parametrize(
    ("cell", "merge", "words"),
    [
        ("=1+2", None, "cell B2: its formula has never been calculated"),
        (datetime.date(2024, 1, 2), None, "not a number"),
        (True, None, "not a number"),
        ("#DIV/0!", None, "not a number"),
        ("1.234", None, "--decimal"),
        (5, "B2:C2", "merged"),
        ("yes", "B2:C2", "merged"),
    ],
)
def test_a_doubtful_cell_of_a_workbook_is_refused(cell, merge, words, write):
    with pytest.raises(efx.InputError, match=words):
        efx.load(write("t.xlsx", workbook(merge, Bids=[["agent", "x", "y"], ["ana", cell]])))


def test_a_workbook_that_unzips_too_large_is_refused(tmp_path):
    with zipfile.ZipFile(tmp_path / "t.xlsx", "w", zipfile.ZIP_DEFLATED, compresslevel=1) as archive:
        archive.writestr("xl/worksheets/sheet1.xml", bytes(101 << 20))
    with pytest.raises(efx.InputError, match="limit of 100 MB"):
        efx.load(tmp_path / "t.xlsx")


@pytest.mark.parametrize(
    "odd", ["7", "007", "", " 7", "7.5", "10000", "9" * 30, str(2**64 + 7), "+7", "\uff17"]
)
@pytest.mark.parametrize("place", [0, 150, 299])
def test_a_large_text_is_split_as_the_csv_module_splits_it(odd, place, monkeypatch):
    cells = [str(k * 31 % 1000) for k in range(300)]
    rows = [["name", *cells], [], [" Ida ", *cells[:place], odd, *cells[place + 1 :]], ["Jon", "1"]]
    text = "\r\n".join(map(";".join, rows))
    expected = vars(delimited.delimited_sheet(text, ";"))
    monkeypatch.setattr(delimited, "LARGE_TEXT", 0)
    assert vars(delimited.delimited_sheet(text, ";")) == expected
