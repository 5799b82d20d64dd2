"""A pandas frame, as a sheet whose first column is its index. pandas itself is not imported."""

from numbers import Number
from typing import Any

from efx_verified.formats.options import SHEET_OPTIONS, Options
from efx_verified.formats.sheets.grids.sheet import Sheet, Stored
from efx_verified.formats.sheets.reading import read_sheet
from efx_verified.formats.terms import Read
from efx_verified.model.instance import Instance
from efx_verified.model.parsing import parse_short_form


def read_frame(frame: Any, goods: Any, options: Options) -> Read:
    options.allow_only("a frame", *SHEET_OPTIONS)
    if frame.index.nlevels > 1:
        frame = frame.reset_index()
    titles = [
        " ".join(map(str, title)).strip() if frame.columns.nlevels > 1 else str(title)
        for title in frame.columns
    ]
    columns = [list(map(str, frame.index)), *(_cells(frame.iloc[:, k]) for k in range(len(titles)))]
    rows = [
        ["" if frame.index.name is None else str(frame.index.name), *titles],
        *map(list, zip(*columns, strict=True)),
    ]
    sheet, notes = Sheet(enumerate(rows, start=1)), list[str]()
    sheet.has_own_header = True
    read = read_sheet(sheet, options, notes)
    if goods is not None:
        bids = read.bids
        read = read._replace(bids=Instance(parse_short_form(bids.to_dict()["valuations"], goods)))
        read.bids.inherit_reading(bids)
    read.bids.notes = tuple(notes)
    return read


def _cells(column: Any) -> list[str]:
    """NumPy's scalars are kept, since a float32 turned into a float has another shortest decimal form."""
    missing, entries = column.isna().to_numpy(), column.to_numpy()
    has_text = any(isinstance(entry, str) for entry in entries)
    blank = "" if has_text else Stored("nan")
    return [blank if absent else _cell(entry) for absent, entry in zip(missing, entries, strict=True)]


def _cell(entry: Any) -> str:
    if type(entry).__name__.startswith("bool"):
        return Stored(int(entry))
    return Stored(str(entry).removesuffix(".0")) if isinstance(entry, Number) else str(entry)
