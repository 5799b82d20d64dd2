"""Which columns of a side table hold the least and the most, and what a row says under them."""

import re
from collections.abc import Collection
from typing import NamedTuple

from efx_verified.formats.lists import words
from efx_verified.formats.lists.table import NUMBER, Row, Table
from efx_verified.formats.options import fold
from efx_verified.formats.sheets.cell_kinds import is_date
from efx_verified.formats.sheets.notation import plain_count
from efx_verified.support.errors import InputError
from efx_verified.support.text import joined


class Columns(NamedTuple):
    """One column may be both."""

    least: int | None
    most: int | None

    def of(self, row: Row) -> list[str | int | None]:
        least, most = ("" if column is None else plain_count(row.cells[column]) for column in self)
        if any(re.search(r"[.,][0-9]{3}(?![0-9]*[eE])", cell) for cell in (least, most)):
            raise InputError("write each bound as plain digits, with no separator of thousands.")
        if self.least in (None, self.most) or self.most is None:
            parts = re.split(r"(?<=[0-9]) *[-\u2013] *", most or least)
            least, most = parts if len(parts) == 2 else (least, most)
        return [least or 0, most or None]

    def described(self, table: Table, role: str) -> str:
        named = {
            self.least: f"the least {role}",
            self.most: f"the {'exact' if self.least == self.most else 'most'} {role}",
        }
        return joined([f"{table.mention(c)} read as {what}" for c, what in named.items() if c is not None])


def numeric(table: Table, columns: Collection[int]) -> list[int]:
    """A stray word does not make a column text; it is refused in its row."""

    def count(cells: list[str]) -> int:
        return sum(bool(NUMBER.fullmatch(plain_count(cell))) and not is_date(cell) for cell in cells)

    return [c for c in columns if 2 * count(table.cells(c)) >= len(table.cells(c))]


def bound_columns(table: Table, free: list[int], role: str, needed: bool) -> Columns | None:
    """Among the columns that are `free` of names. Unless bounds are `needed`, only a heading makes one."""
    free = [c for c in free if c not in table.roles and fold(table.titles[c]) not in table.used]
    said = {c: words.bound_in(table.titles[c]) for c in numeric(table, free) or (free if needed else [])}
    plain = [c for c in free if words.is_plain_bound(table.titles[c])]
    for column in plain:
        if column not in said and any(map(str.isdigit, "".join(table.cells(column)))):
            table.doubt(
                f"{table.mention(column)} sets no bound, since it has words. If it should, write only "
                f"numbers or ranges such as 2-4; if not, say {table.flag(column, 'ignore')}"
            )
    # A heading that only looks like a bound's is believed where bounds are needed and no other is there.
    if not needed or table.with_role(role) or any(said.get(c) in ("most", "exact") for c in plain):
        said = {c: what if c in plain or what == "fact" else None for c, what in said.items()}
    least = _only(table, table.with_role("least") or [c for c in said if said[c] == "least"], "least")
    most = _only(table, table.with_role(role) or [c for c in said if said[c] in ("most", "exact")], role)
    unknown = [c for c in said if said[c] is None]
    if least is None and most is None:
        if not needed:
            return None
        return _by_position(table, unknown if unknown or len(said) > 1 else [*said], role)
    if least is None and most is not None and words.bound_in(table.titles[most]) == "exact":
        return Columns(most, most)
    other = role if most is None else "least"
    for column in unknown if least is None or most is None else ():
        both = Columns(least, column) if most is None else Columns(column, most)
        if not _are_ordered(table, both):
            continue
        if needed and len(free) == 2 and not table.roles:
            table.doubt(
                f"{table.mention(column)} is read as the {'most' if most is None else 'least'}. If that "
                f"is wrong, say {table.flag(column, 'ignore')}; to confirm it, {table.flag(column, other)}"
            )
            return both
        doubt_unused(table, column, other)
    return Columns(least, most)


def doubt_unused(table: Table, column: int, role: str) -> None:
    table.doubt(
        f"{table.mention(column)} holds numbers, and sets no bound. If it should, say "
        f"{table.flag(column, role)}; if not, {table.flag(column, 'ignore')}"
    )


def _only(table: Table, columns: list[int], role: str) -> int | None:
    if len(columns) > 1:
        first, second = columns[:2]
        if first in table.roles:
            raise InputError(f"only one column can have the role {role}.", "--role")
        raise InputError(
            f"{table.mention(first)} and {table.mention(second)} may each be the "
            f"{'least' if role == 'least' else 'most'}. "
            f"Say {table.flag(first, role)} or {table.flag(second, role)}."
        )
    return columns[0] if columns else None


def _by_position(table: Table, columns: list[int], role: str) -> Columns:
    """One bound is the most. Two are the least and the most."""
    if len(columns) not in (1, 2):
        advice = f" Name the column of the most, as in {table.flag(columns[-1], role)}." if columns else ""
        raise InputError(f"expected a column of names, and then the most, or the least and the most.{advice}")
    if len(columns) == 1:
        if words.is_fact(table.titles[columns[0]]):
            table.doubt(
                f"{table.mention(columns[0])} is read as the most, since no other has numbers. "
                f"To confirm it, say {table.flag(columns[0], role)}"
            )
        return Columns(None, columns[0])
    least, most = columns
    if table.above:
        if not _are_ordered(table, Columns(least, most)):
            raise InputError(
                f"{table.mention(least)} and {table.mention(most)} are not the least and the most. "
                f"Say which is the most: {table.flag(least, role)} or {table.flag(most, role)}."
            )
        table.doubt(
            f"{table.mention(least)} is read as the least, and {table.mention(most)} as the most. If the "
            f"first is no bound, say {table.flag(least, 'ignore')}; "
            f"if the second, {table.flag(most, 'ignore')}"
        )
    return Columns(least, most)


def _are_ordered(table: Table, columns: Columns) -> bool:
    pairs = ([row.cells[c] for c in columns if c is not None] for row in table.rows)
    return all(int(a) <= int(b) for a, b in pairs if all(re.fullmatch("[0-9]{1,9}", cell) for cell in (a, b)))
