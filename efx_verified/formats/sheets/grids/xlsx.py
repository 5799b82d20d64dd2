"""What an xlsx sheet's XML shows and its values do not: its size, its errors and its formulas."""

import posixpath
import re
from collections.abc import Callable, Iterator
from functools import cache, cached_property
from xml.etree import ElementTree
from zipfile import ZipFile

from efx_verified.formats.sheets.grids.sheet import MAX_WORKBOOK_CELLS, too_many_cells
from efx_verified.formats.sheets.grids.survey import Survey
from efx_verified.support.errors import InputError

_FILLED = re.compile(rb"<c(\s[^<>]*[^/]|\s?)>(?!\s*</c>)")  # the opening tag of a cell with content
_FORMULA = re.compile(rb"<f[\s/>]")
_ERROR = re.compile(rb"""t=["']e["']""")
_REFERENCE = re.compile(rb"""\sr\s*=\s*["']([A-Za-z]*)([0-9]+)""")


def xlsx_sheets(archive: ZipFile) -> Callable[[str], "XlsxSheet"]:
    """Gives a sheet by its name. Nothing is read until then."""

    @cache
    def sheet(name: str) -> XlsxSheet:
        path = next(path for kind, path in _links(archive, "").values() if kind == "officeDocument")
        book = ElementTree.fromstring(archive.read(path))
        entry = next(entry for entry in book.iterfind(".//{*}sheet") if entry.get("name") == name)
        link = next(value for key, value in entry.attrib.items() if key.endswith("}id"))
        pending = any(entry.get("fullCalcOnLoad") in ("1", "true") for entry in book.iterfind("{*}calcPr"))
        return XlsxSheet(archive.read(_links(archive, path)[link][1]), pending)

    return sheet


def _links(archive: ZipFile, part: str) -> dict[str, tuple[str, str]]:
    folder, name = posixpath.split(part)
    return {
        link.attrib["Id"]: (
            link.attrib["Type"].rpartition("/")[2],
            posixpath.normpath(posixpath.join(folder, link.attrib["Target"])).lstrip("/"),
        )
        for link in ElementTree.fromstring(archive.read(posixpath.join(folder, "_rels", f"{name}.rels")))
    }


def column_number(letters: bytes) -> int:
    return sum((letter - ord("A") + 1) * 26**k for k, letter in enumerate(reversed(letters.upper())))


class XlsxSheet:
    def __init__(self, xml: bytes, awaits_calculation: bool) -> None:
        self._awaits_calculation = awaits_calculation
        if (start := re.search(rb"<(\w+:)?sheetData", xml)) is None:
            raise ValueError("a sheet has no data")
        self.xml = re.sub(rb"<(/?)\w+:", rb"<\1", xml) if start[1] else xml

    @cached_property
    def has_content(self) -> bool:
        return re.search(rb"<(v>[^<]|is[\s>]|f[\s/>])", self.xml) is not None

    def _is_too_large(self) -> bool:
        """Whether it has too many cells, or the rectangle from A1 around its content has."""
        xml = self.xml
        if (rows := xml.count(b"<row")) + xml.count(b"<c") - xml.count(b"<col") > MAX_WORKBOOK_CELLS:
            return True
        tags = b"<c".join([b"", *_FILLED.findall(xml)])
        places = _REFERENCE.findall(tags)
        width = max(map(column_number, {letters[:8] for letters, _ in places}), default=0)
        height = max(map(int, {digits[:12] for _, digits in places}), default=0)
        if len(places) < tags.count(b"<c"):  # a cell with no stated place follows the one before it
            numbered = _REFERENCE.findall(xml)
            width = max(map(column_number, {letters[:8] for letters, _ in numbered}), default=0)
            width += max(row.count(b"<c") for row in xml.split(b"<row"))
            height = rows + max(map(int, {digits[:12] for _, digits in numbered}), default=0)
        return width * height > MAX_WORKBOOK_CELLS

    def survey(self) -> Survey:
        if self._is_too_large():
            raise too_many_cells(MAX_WORKBOOK_CELLS)
        survey = Survey(self.has_content)
        for place, cell in self._cells_with(_FORMULA):
            # A program that cannot calculate stores no result; or it stores 0, and asks for a calculation.
            has_result = re.search(rb"""<v[^<>]*>[^<]|<is[\s>]|t=["']str["']""", cell)
            if not has_result or (self._awaits_calculation and b"<v>0</v>" in cell):
                survey.uncalculated.append(b"".join(place.groups()).decode() if place else "with a formula")
        for place, cell in self._cells_with(_ERROR):
            if _ERROR.search(cell.partition(b">")[0]) and (shown := re.search(rb"<v[^<>]*>([^<]+)", cell)):
                if place is None:
                    raise InputError(f"a cell shows the error {shown[1][:20].decode()!r}. Mend its formula.")
                survey.errors.append((int(place[2]) - 1, column_number(place[1]) - 1, shown[1].decode()))
        for tag in (
            re.findall(rb"<(?:row|col)\s[^<>]*hidden=[\"'](?:1|true)[^<>]*", self.xml)
            if b"hidden=" in self.xml
            else ()
        ):
            numbers = {name: int(n) for name, n in re.findall(rb"""\s(r|min|max)=["']([0-9]{1,7})""", tag)}
            survey.hidden_rows.add(numbers.get(b"r", 0) - 1)
            survey.hidden_columns.update(
                range(numbers.get(b"min", 1) - 1, min(numbers.get(b"max", 0), 20_000))
            )
        return survey

    def _cells_with(self, mark: re.Pattern[bytes]) -> Iterator[tuple[re.Match[bytes] | None, bytes]]:
        xml, end = self.xml, 0
        while found := mark.search(xml, end):
            start = xml.rfind(b"<c", end, found.start())
            if (end := xml.find(b"</c>", found.start())) < 0:
                return
            if start >= 0:
                yield _REFERENCE.search(xml, start, xml.find(b">", start)), xml[start:end]
