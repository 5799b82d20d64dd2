"""A result as a workbook that is fit to print. Whatever a user wrote is stored as text."""

import io
import re
import textwrap
from collections.abc import Iterator, Sequence
from datetime import datetime
from typing import Any

import xlsxwriter

from efx_verified.certifying.certificate import Certificate
from efx_verified.handouts.lists import Block, Cell, Lists
from efx_verified.model.instance import Bundles, Instance
from efx_verified.reporting.audience import SHOWS
from efx_verified.reporting.fine_print import fine_print
from efx_verified.reporting.moves import lines_about_moves
from efx_verified.reporting.overview import floor_in, overview
from efx_verified.reporting.vocabulary import Vocabulary
from efx_verified.reporting.words import verdict_words
from efx_verified.support import text
from efx_verified.support.errors import InputError

_MOST_ROWS, _MOST_PAGES, _LONGEST_NAME, _LONGEST_CELL = 1 << 20, 1000, 31, 32_000  # what Excel takes
_WIDEST, _PORTRAIT = 45, 95  # a column and a page, in characters
_EXACT_DIGITS = 15
_LINE, _TALLEST = 15, 409  # in points
_A4 = 9
_STYLES: dict[str, dict[str, object]] = {
    "title": {"bold": True, "font_size": 16},
    "remark": {"font_color": "#4A5565"},
    "heading": {"bold": True, "bottom": 1, "bg_color": "#E6EFF9", "text_wrap": True},
    "cell": {"text_wrap": True, "bottom": 1, "bottom_color": "#D5DAE1"},
}


def workbook(instance: Instance, certificate: Certificate, quality: str) -> bytes:
    say = Vocabulary.of(instance)
    bundles = instance.index_bundles(certificate["allocation"])
    lists, summary = (
        Lists(instance, bundles, say.noun),
        _summary(instance, certificate, bundles, quality, say),
    )
    book = _Book(out := io.BytesIO())
    book.add("By person", [lists.by_person()])
    book.add(f"By {say.noun.good}", lists.by_good())
    for heading, blocks in lists.by_group().items():
        book.add(f"By {heading}", blocks)
    last = book.add("Summary", [Block(("About", "The result"), list(summary))], widest=2 * _WIDEST)
    if instance.doubts:
        last.activate()
    book.close()
    return out.getvalue()


def _summary(
    instance: Instance, certificate: Certificate, bundles: Bundles, quality: str, say: Vocabulary
) -> Iterator[tuple[str, str]]:
    notes, small = certificate["notes"], fine_print(certificate, say.noun)
    yield from (("CHECK", f"{doubt}.") for doubt in instance.doubts)
    lines = [
        ("Verdict", f"{verdict_words(certificate)}."),
        *(("Warning", warning) for warning in small.warnings),
        *[("Quality", quality)] * bool(quality),
        *(("Terms", term) for term in small.terms),
        *(overview(instance, bundles, floor_in(notes)).facts if bundles else ()),
        *(lines_about_moves(notes["keep"], instance) if "keep" in notes else ()),
    ]
    yield from ((say(label), say(words)) for label, words in lines)
    yield from (("Read as", note) for note in text.choices_among(instance.notes))
    yield "Who sees what", SHOWS["xlsx"]
    yield "Proof", "This workbook proves nothing by itself. The certificate of the result does."


class _Book:
    def __init__(self, out: io.BytesIO) -> None:
        self._book = xlsxwriter.Workbook(out, {"in_memory": True})
        self._book.set_properties({"created": datetime(2000, 1, 1)})  # so that runs repeat
        plain = {"valign": "top", "align": "left"}
        self._texts = {k: self._book.add_format(plain | v | {"num_format": "@"}) for k, v in _STYLES.items()}
        self._number = self._book.add_format(plain | _STYLES["cell"])
        self._names = {"history"}  # Excel keeps it for itself

    def close(self) -> None:
        self._book.close()

    def _free_name(self, wanted: str) -> str:
        name = stem = re.sub(r"[][:*?/\\']", " ", text.inert(wanted))[: _LONGEST_NAME - 5].strip()
        number = 1
        while name.casefold() in self._names:
            name = f"{stem} {(number := number + 1)}"
        self._names.add(name.casefold())
        return name

    def add(self, name: str, blocks: Sequence[Block], widest: int = _WIDEST) -> Any:
        """Returns the first sheet. Excel takes only so many page breaks on one."""
        batches = [blocks[start : start + _MOST_PAGES] for start in range(0, len(blocks), _MOST_PAGES)]
        sheets = [self._sheet(name, batch, widest) for batch in batches]
        return sheets[0]

    def _sheet(self, name: str, blocks: Sequence[Block], widest: int) -> Any:
        sheet, widths = self._book.add_worksheet(self._free_name(name)), _widths(blocks, widest)
        for column, width in enumerate(widths):
            sheet.set_column(column, column, width)
        row, breaks = 0, []
        for block in blocks:
            breaks.append(row)
            above = [(block.title, "title"), *((remark, "remark") for remark in block.remarks)]
            lines: list[tuple[list[Cell], str]] = [([words], style) for words, style in above if words]
            lines += [(list(block.headings), "heading"), *((list(cells), "cell") for cells in block.rows)]
            if row + len(lines) > _MOST_ROWS:
                raise InputError(f"a sheet has room for {_MOST_ROWS:,} rows, which is too few. Use --csv.")
            for cells, style in lines:
                padding = [""] * (len(widths) - len(cells)) if style == "cell" else []
                for column, cell in enumerate([*cells, *padding]):
                    self._write(sheet, row, column, cell, style)
                if (height := _height(cells, widths, style)) > _LINE:
                    sheet.set_row(row, height)
                row += 1
            row += 1
        sheet.set_h_pagebreaks(breaks[1:])
        sheet.set_paper(_A4)
        sheet.fit_to_pages(1, 0)
        sheet.set_footer("&L&A&R&P")
        sheet.hide_gridlines(2)
        if sum(widths) > _PORTRAIT + _WIDEST / 2:
            sheet.set_landscape()
        if not blocks[0].title:
            sheet.freeze_panes(1, 0)
            sheet.repeat_rows(0)
            sheet.autofilter(0, 0, row - 2, len(widths) - 1)
        return sheet

    def _write(self, sheet: Any, row: int, column: int, cell: Cell, style: str) -> None:
        if not isinstance(cell, str):
            digits = text.numeral(cell)
            if "/" not in digits and len(digits) <= _EXACT_DIGITS:
                sheet.write_number(row, column, float(cell), self._number)
                return
            cell = text.number(cell)
        cell = "\n".join(map(text.inert, cell[:_LONGEST_CELL].split("\n")))[:_LONGEST_CELL]
        if cell.startswith("<r>"):  # the library would take it for markup of its own
            sheet.write_rich_string(row, column, cell[0], cell[1], cell[2:], self._texts[style])
        elif cell:
            sheet.write_string(row, column, cell, self._texts[style])
        else:
            sheet.write_blank(row, column, None, self._texts[style])


def _height(cells: Sequence[Cell], widths: Sequence[int], style: str) -> int:
    """LibreOffice does not fit a row to its text on opening."""
    if style in ("title", "remark"):
        return 2 * _LINE if style == "title" else _LINE
    lines = (
        sum(len(textwrap.wrap(line, width)) or 1 for line in str(cell).split("\n"))
        for cell, width in zip(cells, widths, strict=False)
        if len(str(cell)) > width or "\n" in str(cell)
    )
    return min(_TALLEST, _LINE * max(lines, default=1))


def _widths(blocks: Sequence[Block], widest: int) -> list[int]:
    """A title runs on into the next cells, so the last column leaves it room."""
    widths = [0] * max(len(block.headings) for block in blocks)
    for block in blocks:
        for cells in (block.headings, *block.rows):
            for column, cell in enumerate(cells):
                widths[column] = max(widths[column], min(widest, len(str(cell)) + 4))
    above = max(max([len(block.title) * 3 // 2, *map(len, block.remarks)]) for block in blocks)
    widths[-1] += max(0, min(_PORTRAIT, above) - sum(widths))
    return widths
