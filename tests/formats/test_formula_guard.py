"""A guarded table runs nothing in a spreadsheet, and reads as it did."""

import csv
import io

import pytest
from hypothesis import given
from hypothesis import strategies as st

import efx_verified as efx
from efx_verified.formats.formula_guard import guard_table, unguard_sheet
from efx_verified.formats.sheets.grids.delimited import delimited_sheet

CELLS = st.text("=+-@\uff1d'\"\t\n ,;a\xa0", max_size=5)


@given(st.lists(st.lists(CELLS, min_size=1, max_size=3), max_size=3), st.sampled_from(",;\t|"))
def test_any_table(rows, delimiter):
    def read(text):
        sheet = unguard_sheet(delimited_sheet(text, delimiter), text, [])
        return sheet.rows, sheet.numbers

    csv.writer(out := io.StringIO(), delimiter=delimiter).writerows(rows)
    if '" ' in (text := out.getvalue()):  # the reader drops spaces after what may be a closing quote
        return
    guarded = guard_table(text, delimiter)
    assert read(guarded) == read(text)
    for row in csv.reader(io.StringIO(guarded, newline=""), delimiter=delimiter):
        assert not any(cell.startswith(tuple("=+-@\uff1d\t")) and cell.strip() != "-" for cell in row)


@pytest.mark.parametrize("text", ["Item,'t Hooft\ndesk,-2\nlamp,+1.5\nrug,-\n", 'a, "b" ,c\r\n\r\n'])
def test_numbers_and_the_rest_stay(text):
    assert guard_table(text, ",") == text


def test_the_guard_is_dropped_from_values_and_terms_alike(write):
    table = write("t.csv", "Item,'=Ana,'t Hooft\n'@desk,3,2\nlamp,1,1\n")
    instance = efx.load(table, conflicts=write("c.csv", "agent,good\n'=Ana,'@desk\n"))
    assert instance.agents == ("=Ana", "'t Hooft") and instance.to_dict()["conflicts"] == {"=Ana": ["@desk"]}
    assert any("apostrophe" in note for note in instance.notes)
