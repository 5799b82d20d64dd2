"""A side table with a row for each name: whom each row is about, and who is new or left out."""

import re
from collections import Counter
from typing import NamedTuple

from efx_verified.formats.lists import words
from efx_verified.formats.lists.matching import Directory, near_misses, squeeze
from efx_verified.formats.lists.table import Key, Row, Table
from efx_verified.formats.sheets.cell_kinds import is_address, is_error
from efx_verified.formats.sheets.inferring import headings
from efx_verified.model.names import clean_name
from efx_verified.support.errors import InputError, located
from efx_verified.support.text import quote

_MOST_DOUBTS = 5


class Entries(NamedTuple):
    key: Key
    rows: dict[str, Row]  # by the name that the instance has, or will have
    new: list[str]
    free: list[int]  # the columns beside the names


def entries_of(table: Table, side: Directory, may_add: bool) -> Entries:
    table.refuse_names_across(side)
    key = table.key(side)
    addresses = [column for column in table.address_columns(side) if column not in key]
    uses = Counter(squeeze(row.cells[column]) for row in table.rows for column in addresses)
    label = () if any(map(is_address, side.names)) else _label(table, side, key)
    rows, new, kept = dict[str, Row](), dict[str, str](), []
    for row in table.rows:
        with located(f"row {row.number}"):
            own = [cell for c in addresses if (cell := row.cells[c]) and uses[squeeze(cell)] == 1]  # siblings
            if not (names := table.resolve(text := row.text(key), own, side)):
                if _is_no_entry(table, row, key):
                    continue
                if not may_add:
                    raise side.unknown(text)
                side.refuse_ambiguous(text)
                if is_error(text):
                    raise InputError(f"{quote(text)} is a spreadsheet's error. Mend its formula.")
                if is_address(text) and (called := row.text(label)) and not side.find(called).names:
                    text = text if squeeze(called) in new else called
                names = (new.setdefault(squeeze(text), clean_name(str(text))),)
            for name in names if len(names) == 1 else _own_rounds(table, row, key, names):
                if rows.setdefault(name, row) is not row:
                    raise InputError(
                        f"the {side.noun} {quote(name)} is listed twice, also in row {rows[name].number}. "
                        "Keep one row; or if they are two, tell their names apart."
                    )
        kept.append(row)
    table.rows = kept
    table.note_matches()
    found = Entries(
        key, rows, list(new.values()), [c for c in table.columns if c not in key and table.cells(c)]
    )
    _doubt_slips(table, side, found)
    return found


def _own_rounds(table: Table, row: Row, key: Key, names: tuple[str, ...]) -> tuple[str, ...]:
    """A good that is offered in several rounds has one row for all, or rows that a column tells apart."""

    def ending(text: str) -> list[str]:
        return headings.tokens(text)[-1:]

    rows = [other for other in table.rows if squeeze(other.text(key)) == squeeze(row.text(key))]
    rounds = sorted(map(ending, names))
    for column in table.columns if len(rows) == len(names) else ():
        is_bound = column in table.roles or words.is_plain_bound(table.titles[column])
        if not is_bound and sorted(ending(other.cells[column]) for other in rows) == rounds:
            return tuple(name for name in names if ending(name) == ending(row.cells[column]))
    return names


def _label(table: Table, side: Directory, key: Key) -> Key:
    """Where rows are known by their address, the columns that a newcomer is called by."""
    titles = {c: table.titles[c] for c in table.columns if c not in key and c not in table.roles}
    parts = {headings.name_part(title): c for c, title in titles.items()}
    if "given" in parts and "family" in parts:
        return parts["given"], parts["family"]
    return tuple(c for c, title in titles.items() if words.heads(title, side.noun))[:1]


def _is_no_entry(table: Table, row: Row, key: Key) -> bool:
    """A row with no known name may be a total, a footnote or a second row of headings."""
    address, text = f"row {row.number}", row.text(key)
    if table.source.roles.get(address) == "values":
        return False
    filled = [cell for cell in row.cells if cell]
    if any(map(headings.is_total, filled[:1])) or headings.is_total(text) or words.is_heading(text):
        table.note(f"{address} ({quote(text or filled[0])}) left out")
        return True
    if not text and row is table.rows[0] and table.above and not re.search("[0-9@]", "".join(filled)):
        table.note(f"{address} ({quote(filled[0])}) left out as headings")
        return True
    if row is not table.rows[-1] or len(table.rows) < 3:
        return False
    is_apart = row.number > table.rows[-2].number + 1 and len(filled) == 1 < len(table.columns)
    sums = [column for column in table.columns if column not in key and _is_sum(table, row, column)]
    if sums and not text:
        table.note(f"{address} left out as a total")
    elif sums or is_apart:
        table.doubt(
            f"{address} ({quote(text or filled[0])}) is left out as a {'total' if sums else 'footnote'}. "
            f"If it is an entry, say {table.flag_for(address, 'values')}"
        )
    return bool(sums) or is_apart


def _is_sum(table: Table, last: Row, column: int) -> bool:
    cells = table.cells(column)
    if not last.cells[column] or not all(re.fullmatch("[0-9]{1,12}", cell) for cell in cells):
        return False
    *above, total = map(int, cells)
    return sum(above) == total and sum(map(bool, above)) > 1 and above != [1, 2]  # 1, 2, 3 only counts


def _doubt_slips(table: Table, side: Directory, entries: Entries) -> None:
    """A slip is likeliest for a name that has no row of its own. People's names are often alike."""
    absent = [name for name in side.names if name not in entries.rows]
    slips = near_misses(entries.new, side.names, 0.85) if side.noun != "agent" else {}
    slips |= near_misses(entries.new, absent, 0.65, short=1)
    for name, known in list(slips.items())[:_MOST_DOUBTS]:
        table.doubt(
            f"{quote(name)} in row {entries.rows[name].number} counts as another {side.noun} than "
            f"{quote(known)}. If they are one, correct the spelling"
        )
