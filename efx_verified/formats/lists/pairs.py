"""Side tables of pairs: conflicts, pins and clashes."""

from collections.abc import Callable
from itertools import product

from efx_verified.formats.lists import words
from efx_verified.formats.lists.matching import OTHERWISE, Directory, squeeze
from efx_verified.formats.lists.table import Key, Row, Table
from efx_verified.formats.sheets.cell_kinds import is_address
from efx_verified.formats.sheets.inferring import headings
from efx_verified.support.errors import InputError, located
from efx_verified.support.text import listing, plural, quote

Taker = Callable[[tuple[str, str]], None]  # of a pair of names; it may refuse one


def read_pairs(table: Table, role: str, take: Taker) -> None:
    """The columns may stand in any order. A column of yes and no with this `role` says which rows count."""
    first, second = table.sides
    table.allow_roles(*[role] * (first is not second))
    marks = [c for c in table.with_role(role) if all(words.tick(cell) is not None for cell in table.cells(c))]
    table.roles = {c: what for c, what in table.roles.items() if what != role or c in marks}
    if not table.rows:
        return
    ours, theirs = _keys(table, first, second)
    addresses = [c for c in table.address_columns(first) if c not in (*ours, *theirs)] * (first is not second)
    _judge_others(table, [(ours, first), (theirs, second)], role)
    blank = unmarked = 0
    for row in table.rows:
        with located(f"row {row.number}"):
            if not all(words.tick(row.cells[column]) for column in marks):
                unmarked += 1
                continue
            ones = names_in(table, row.text(ours), first, [row.cells[c] for c in addresses if row.cells[c]])
            if first is not second and not row.text(
                theirs
            ):  # it may list everyone, and be filled in for a few
                blank += 1
                continue
            for pair in product(ones, names_in(table, row.text(theirs), second, [], role == "conflict")):
                if first is second and pair[0] == pair[1]:
                    raise InputError(f"{quote(pair[0])} cannot clash with itself.")
                take(pair)
    table.note_matches()
    for count, why in ((blank, f"no {second.noun}"), (unmarked, "no mark")):
        if count:
            table.note(f"{plural(count, 'row')} with {why} skipped")


def names_in(
    table: Table, text: str, side: Directory, addresses: list[str], all_copies: bool = True
) -> list[str]:
    """A cell may list several."""
    parts = side.parts(text)
    if len(parts) < 2 or not any(side.find(part).names for part in parts):
        parts = [text]
    found: list[str] = []
    for part in parts:
        if not (names := table.resolve(part, addresses if len(parts) == 1 else [], side)):
            raise side.unknown(part)
        if len(names) > 1 and not all_copies:
            raise InputError(f"{quote(part)} may be any of {listing(names)}. Name one.")
        found += names
    return found


def _two_columns(table: Table, advice: str = "") -> InputError:
    first, second = table.sides
    return InputError(f"expected two columns: on each row, one {first.noun} and one {second.noun}.{advice}")


def _keys(table: Table, first: Directory, second: Directory) -> tuple[Key, Key]:
    """Those under which most names are known. Headings, and then the order, settle a tie."""
    keys = list(table.keys())
    found = [{key: table.matches(key, side) for key in keys} for side in (first, second)]

    def merit(pair: tuple[Key, Key]) -> tuple[int, ...]:
        matches = [*found[0][pair[0]], *found[1][pair[1]]]
        return (
            len(matches),
            sum(table.roles.get(column) == "names" for key in pair for column in key),
            sum(
                words.heads(table.titles[k[0]], side.noun) for k, side in zip(pair, table.sides, strict=True)
            ),
            sum(match.how != OTHERWISE for match in matches),
            -len(pair[0]) - len(pair[1]),
        )

    likely = [[key for key in keys if each[key] or len(key) == 1] for each in found]
    if not (options := [(a, b) for a, b in product(*likely) if set(a).isdisjoint(b)]):
        raise _two_columns(table)
    return max(options, key=merit)


def _judge_others(table: Table, keyed: list[tuple[Key, Directory]], role: str) -> None:
    """Any other column must not say which rows count, nor name a third party."""
    remarks = []
    for column in table.columns:
        if column in table.roles or any(column in key for key, _ in keyed):
            continue
        cells, title = [row.cells[column] for row in table.rows], table.titles[column]
        if any(all(_describes(row, column, key, side) for row in table.rows) for key, side in keyed):
            continue
        ignoring = f"to leave it out, say {table.flag(column, 'ignore')}."
        if all(words.tick(cell) is not None for cell in cells):
            marking = f"If it marks the rows that count, say {table.flag(column, role)}; " * (role != "clash")
            raise _two_columns(
                table, f" There is also {table.mention(column)}. {marking or 'Or, '}{ignoring}"
            )
        if (
            all(map(is_address, filter(None, cells)))
            or headings.key(title) == "title"
            or headings.name_part(title)
        ):
            continue
        if any(
            side.find(cell).names and side.find(cell).how != OTHERWISE for cell in cells for _, side in keyed
        ):
            raise _two_columns(table, f" There are names in {table.mention(column)} too; {ignoring}")
        is_kind = role == "conflict" and "conflict" in title.casefold()
        if any(map(words.denies, cells)) or not (is_kind or len(set(cells)) == 1 < len(cells)):
            remarks.append(column)
    if remarks:
        titles = [table.titles[column] or f"column {column + 1}" for column in remarks]
        table.doubt(
            f"every row was taken as a pair, whatever stands in {listing(titles)}. Remove any row that is "
            f"not to count; if all do, say {' '.join(table.flag(column, 'ignore') for column in remarks)}"
        )


def _describes(row: Row, column: int, key: Key, side: Directory) -> bool:
    """Whether the cell repeats what is known of the row's agent or good, such as a title."""
    cell, names = row.cells[column], side.find(row.text(key)).names
    known = (text for name in names for text in (name, *side.details.get(name, {}).values()))
    return bool(cell) and squeeze(cell) in map(squeeze, known)
