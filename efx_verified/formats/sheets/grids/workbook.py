"""Workbooks: xlsx and ods, whose values calamine reads, and xls. One sheet is chosen, and checked first."""

import io
from collections.abc import Callable, Iterator
from contextlib import contextmanager

from efx_verified.formats.decoding import decode
from efx_verified.formats.foreign import refuse_other_archive, refuse_other_compound
from efx_verified.formats.formula_guard import unguard_sheet
from efx_verified.formats.sheets.grids.delimited import delimited_sheet
from efx_verified.formats.sheets.grids.parsed import once
from efx_verified.formats.sheets.grids.sheet import Sheet
from efx_verified.formats.sheets.grids.survey import Book, Survey, stored
from efx_verified.support.errors import InputError
from efx_verified.support.text import listing, quote, shorten

MAX_UNZIPPED_BYTES = 100 << 20
_ZIP, _COMPOUND = b"PK\x03\x04", b"\xd0\xcf\x11\xe0"


def is_workbook(data: bytes) -> bool:
    return data.startswith((_ZIP, _COMPOUND))


def sheet_names(data: bytes) -> list[str]:
    """Of the sheets that have content, in order. Hidden ones count only if there are no others."""
    if not is_workbook(data):
        return []
    with _opened(data) as book:
        return _with_content(book)


def workbook_sheet(data: bytes, wanted: str | None, notes: list[str], how: str = "--sheet") -> Sheet:
    """`wanted` is a name or a number. `how` tells the user how to choose a sheet, if she must."""
    with _opened(data) as book:
        notes.append(f"sheet {quote(name := _choose(book, wanted, how))}")
        return once(_sheet, book.read, name)


def _sheet(read: Callable[[str], tuple[list[list[str]], Survey]], name: str) -> Sheet:
    rows, survey = read(name)
    for row, column, shown in survey.errors:
        rows += [[] for _ in range(row + 1 - len(rows))]
        rows[row] += [""] * (column + 1 - len(rows[row]))
        rows[row][column] = shown
    return Sheet(enumerate(rows, start=1), None, survey.hidden_rows, survey.hidden_columns, survey.merged)


def any_sheet(data: bytes, notes: list[str], wanted: str | None = None, how: str = "FILE#SHEET") -> Sheet:
    """A workbook's or a text file's, read with no options."""
    if is_workbook(data):
        return workbook_sheet(data, wanted, notes, how)
    text = decode(data, None, notes)
    if wanted is not None:
        raise InputError(f"this is no workbook, so it has no sheet {quote(wanted)}.")
    return unguard_sheet(delimited_sheet(text, None), text, notes)


@contextmanager
def _opened(data: bytes) -> Iterator[Book]:
    try:
        if data.startswith(_ZIP):
            yield once(_open_archive, data)
        else:
            from efx_verified.formats.sheets.grids.xls import open_xls

            yield once(open_xls, data)
    except (InputError, MemoryError, KeyboardInterrupt, SystemExit):
        raise
    except BaseException as error:  # a damaged workbook fails in many ways, and a Rust panic is no Exception
        if data.startswith(_COMPOUND):
            refuse_other_compound(data)
        kind = (
            "xlsx or ods workbook" if data.startswith(_ZIP) else "xls workbook, or it is password-protected"
        )
        raise InputError(f"this is not a readable {kind} ({shorten(str(error))}). Save it again.") from None


def _open_archive(data: bytes) -> Book:
    import zipfile

    from python_calamine import CalamineWorkbook, SheetTypeEnum, SheetVisibleEnum

    from efx_verified.formats.sheets.grids.ods import survey_ods
    from efx_verified.formats.sheets.grids.xlsx import xlsx_sheets

    archive = zipfile.ZipFile(io.BytesIO(data))
    refuse_other_archive(archive)
    if sum(member.file_size for member in archive.infolist()) > MAX_UNZIPPED_BYTES:
        raise InputError(f"unzipped, it is larger than the limit of {MAX_UNZIPPED_BYTES >> 20} MB.")
    # calamine expands all the sheets of an ods at once, so they are measured before it opens the file.
    surveys = survey_ods(archive.read("content.xml")) if "content.xml" in archive.namelist() else None
    xml = xlsx_sheets(archive)
    book = CalamineWorkbook.from_filelike(io.BytesIO(data))

    def read(name: str) -> tuple[list[list[str]], Survey]:
        survey = surveys[name] if surveys else xml(name).survey()
        survey.refuse_uncalculated_formulas()
        sheet = book.get_sheet_by_name(name)
        survey.merged += sheet.merged_cell_ranges or ()
        return [list(map(stored, row)) for row in sheet.to_python(skip_empty_area=False)], survey

    sheets = [sheet for sheet in book.sheets_metadata if sheet.typ == SheetTypeEnum.WorkSheet]
    return Book(
        {sheet.name: sheet.visible == SheetVisibleEnum.Visible for sheet in sheets},
        lambda name: surveys[name].has_content if surveys else xml(name).has_content,
        read,
    )


def _with_content(book: Book) -> list[str]:
    found = list(filter(book.has_content, book.visible))
    return [name for name in found if book.visible[name]] or found


def _choose(book: Book, wanted: str | None, how: str) -> str:
    names = list(book.visible)
    if wanted is None:
        found = _with_content(book)
        problem = "several sheets have content" if found else "every sheet is empty"
    else:
        found = [name for name in names if name.casefold() == str(wanted).casefold()]
        found = found or [name for name in names if name.casefold().split() == str(wanted).casefold().split()]
        found = found or [name for k, name in enumerate(names, start=1) if str(k) == str(wanted)]
        problem = f"there is no sheet {quote(str(wanted))}"
    if len(found) != 1:
        raise InputError(f"{problem}. Choose with {how} from {listing(names, 20)}.")
    return found[0]
