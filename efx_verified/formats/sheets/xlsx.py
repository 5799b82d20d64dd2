"""What an xlsx sheet's XML shows and its values do not: its size, its errors and its formulas."""

import posixpath
import re
from collections.abc import Iterator
from functools import cached_property
from xml.etree import ElementTree
from zipfile import ZipFile

from efx_verified.formats.sheets.grid import MAX_CELLS
from efx_verified.support.errors import InputError

_FILLED = re.compile(rb"<c(\s[^<>]*[^/]|\s?)>(?!\s*</c>)")  # the opening tag of a cell with content
_FORMULA = re.compile(rb"<f[\s/>]")
_ERROR = re.compile(rb"""t=["']e["']""")
_REFERENCE = re.compile(rb"""\sr\s*=\s*["']([A-Za-z]*)([0-9]+)""")


def sheet_parts(archive: ZipFile) -> dict[str, str]:
    """Each sheet's name, with the path of its XML in the archive."""
    book = next(path for kind, path in _links(archive, "").values() if kind == "officeDocument")
    links = _links(archive, book)
    return {
        sheet.attrib["name"]: links[next(v for key, v in sheet.attrib.items() if key.endswith("}id"))][1]
        for sheet in ElementTree.fromstring(archive.read(book)).iterfind(".//{*}sheet")
    }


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


class SheetXml:
    def __init__(self, xml: bytes) -> None:
        if (start := re.search(rb"<(\w+:)?sheetData", xml)) is None:
            raise ValueError("a sheet has no data")
        self.xml = re.sub(rb"<(/?)\w+:", rb"<\1", xml) if start[1] else xml

    @cached_property
    def has_content(self) -> bool:
        return re.search(rb"<(v>[^<]|is[\s>]|f[\s/>])", self.xml) is not None

    def is_too_large(self) -> bool:
        """Whether it has too many cells, or the rectangle from A1 around its content has."""
        xml = self.xml
        if (rows := xml.count(b"<row")) + xml.count(b"<c") - xml.count(b"<col") > MAX_CELLS:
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
        return width * height > MAX_CELLS

    def refuse_uncalculated_formulas(self) -> None:
        for place, cell in self._cells_with(_FORMULA):
            if not re.search(rb"""<v[^<>]*>[^<]|<is[\s>]|t=["']str["']""", cell):
                raise InputError(
                    "its formula has never been calculated. "
                    "Open the file in a spreadsheet program and save it.",
                    f"cell {b''.join(place.groups()).decode()}" if place else "a cell",
                )

    def errors(self) -> Iterator[tuple[int, int, str]]:
        """The row, column and text of each cell such as #DIV/0!, which would otherwise read as blank."""
        for place, cell in self._cells_with(_ERROR):
            if _ERROR.search(cell.partition(b">")[0]) and (shown := re.search(rb"<v[^<>]*>([^<]+)", cell)):
                if place is None:
                    raise InputError(f"a cell shows the error {shown[1][:20].decode()!r}. Correct it.")
                yield int(place[2]), column_number(place[1]), shown[1].decode()

    def _cells_with(self, mark: re.Pattern[bytes]) -> Iterator[tuple[re.Match[bytes] | None, bytes]]:
        xml, end = self.xml, 0
        while found := mark.search(xml, end):
            start = xml.rfind(b"<c", end, found.start())
            if (end := xml.find(b"</c>", found.start())) < 0:
                return
            if start >= 0:
                yield _REFERENCE.search(xml, start, xml.find(b">", start)), xml[start:end]
