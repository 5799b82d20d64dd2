"""What an ods file's XML shows and its values do not: sizes, errors, formulas and hidden lines."""

from itertools import product
from xml.parsers import expat

from efx_verified.formats.sheets.cell_kinds import is_error
from efx_verified.formats.sheets.grids.sheet import MAX_WORKBOOK_CELLS, too_many_cells
from efx_verified.formats.sheets.grids.survey import Survey, cell_name

_MOST_HIDDEN = 100_000  # of a run of hidden lines; a longer one is the empty rest of the sheet


def survey_ods(content: bytes) -> dict[str, Survey]:
    """Raises `InputError` if the rectangles around the sheets' contents have too many cells in all."""
    walk, parser = _Walk(), expat.ParserCreate(namespace_separator=" ")
    parser.StartElementHandler, parser.EndElementHandler = walk.start, walk.end
    parser.CharacterDataHandler, parser.StartDoctypeDeclHandler = walk.text, _refuse_doctype
    parser.Parse(content, True)
    return walk.surveys


def _refuse_doctype(*_: object) -> None:
    raise ValueError("it has a DOCTYPE")


class _Walk:
    def __init__(self) -> None:
        self.surveys: dict[str, Survey] = {}
        self.survey = Survey()
        self.earlier_cells = self.height = self.width = 0
        self.row = self.rows = self.column = self.declared_columns = 0
        self.blank_formula = False  # whether the cell that is being read has a formula and no value
        self.error: list[str] | None = None  # the text of the cell that is being read, if it shows an error
        self.repeats = 1  # of that cell

    def start(self, tag: str, attributes: dict[str, str]) -> None:
        name = tag.rpartition(" ")[2]
        if name not in ("table", "table-column", "table-row", "table-cell", "covered-table-cell"):
            return
        facts = {key.rpartition(" ")[2]: value for key, value in attributes.items()}
        repeats = int(facts.get("number-rows-repeated") or facts.get("number-columns-repeated") or 1)
        hidden = min(repeats, _MOST_HIDDEN) * (facts.get("visibility", "visible") != "visible")
        if name == "table":
            self.survey = self.surveys[facts.get("name", "")] = Survey()
            self.earlier_cells += self.height * self.width
            self.height = self.width = self.row = self.rows = self.declared_columns = 0
        elif name == "table-column":
            self.survey.hidden_columns.update(range(self.declared_columns, self.declared_columns + hidden))
            self.declared_columns += repeats
        elif name == "table-row":
            self.row, self.rows, self.column = self.row + self.rows, repeats, 0
            self.survey.hidden_rows.update(range(self.row, self.row + hidden))
        else:
            kinds = (value for key, value in attributes.items() if key.endswith("value-type"))
            self._cell(facts, "error" in kinds, repeats)

    def _cell(self, facts: dict[str, str], shows_error: bool, repeats: int) -> None:
        survey, row, column = self.survey, self.row, self.column
        self.column += repeats
        has_value = not facts.keys().isdisjoint(("value-type", "value", "string-value"))
        if has_value or "formula" in facts:
            survey.has_content, self.height, self.width = True, row + self.rows, max(self.width, self.column)
            if self.earlier_cells + self.height * self.width > MAX_WORKBOOK_CELLS:
                raise too_many_cells(MAX_WORKBOOK_CELLS)
        numberless = facts.get("value-type") in ("float", "percentage", "currency") and "value" not in facts
        if "formula" in facts and (not has_value or numberless):
            survey.uncalculated.append(cell_name(row, column))
            self.blank_formula = not has_value
        if shows_error:
            self.error, self.repeats = [], repeats
        down, across = (int(facts.get(f"number-{axis}-spanned", 1)) for axis in ("rows", "columns"))
        if down * across > 1:
            survey.merged.append(((row, column), (row + down - 1, column + across - 1)))

    def text(self, characters: str) -> None:
        if self.error is not None:
            self.error.append(characters.strip())

    def end(self, tag: str) -> None:
        if tag.endswith(" p") and self.blank_formula:  # a formula whose result is empty text has a paragraph
            self.survey.uncalculated.pop()
        self.blank_formula = False
        if tag.endswith("table-cell") and self.error is not None:
            shown = "".join(self.error)
            rows, columns = (
                range(self.row, self.row + self.rows),
                range(self.column - self.repeats, self.column),
            )
            self.survey.errors += product(rows, columns, [shown if is_error(shown) else "#ERROR!"])
            self.error = None
