"""Side tables of pairs: conflicts, pins and clashes."""

from collections.abc import Callable, Sequence
from itertools import product

from efx_verified.formats.lists import words
from efx_verified.formats.lists.matching import OTHERWISE, Directory, squeeze
from efx_verified.formats.lists.sources import Source
from efx_verified.formats.lists.table import Key, Row, Table
from efx_verified.formats.sheets.cell_kinds import is_address
from efx_verified.formats.sheets.grids.sheet import Sheet
from efx_verified.formats.sheets.inferring import headings
from efx_verified.support.errors import InputError, located
from efx_verified.support.text import listing, plural, quote

Taker = Callable[[tuple[str, str]], None]  # of a pair of names; it may refuse one


def read_pairs(source: Source, sides: Sequence[Directory], role: str, take: Taker, notes: list[str]) -> None:
    """The columns may stand in any order. One with this `role` has more goods, or says which rows count."""
    first, second = sides
    table = Table(_ticked_pairs(source, sides, notes) or source, "pairs", sides, notes)
    table.allow_roles(*[role] * (first is not second))
    marks = [c for c in table.with_role(role) if not _names_goods(table, c) and _has_ticks(table, c)]
    stated = [c for c in table.with_role(role) if c not in marks]
    table.roles = {c: what for c, what in table.roles.items() if c not in stated}
    if not table.rows:
        return
    ours, theirs = _keys(table, first, second)
    table.roles |= dict.fromkeys(stated, role)
    others = [theirs, *((c,) for c in stated if c not in (*ours, *theirs))]
    addresses = [c for c in table.address_columns(first) if c not in (*ours, *theirs)] * (first is not second)
    _judge_others(table, [(ours, first), (theirs, second)], role)
    blank = unmarked = 0
    for row in table.rows:
        with located(f"row {row.number}"):
            if not all(words.tick(row.cells[column]) for column in marks):
                unmarked += 1
                continue
            ones = names_in(table, row.text(ours), first, [row.cells[c] for c in addresses if row.cells[c]])
            texts = [
                text
                for text in map(row.text, others)
                if second.find(text).names or words.tick(text) is not False
            ]
            blank += not texts  # it may list everyone, and be filled in for a few
            for text in texts:
                for pair in product(ones, names_in(table, text, second, [], role != "pin")):
                    if first is second and pair[0] == pair[1]:
                        raise InputError(f"{quote(pair[0])} cannot clash with itself.")
                    take(pair)
    table.note_matches()
    for count, why in ((blank, f"no {second.noun}"), (unmarked, "no mark")):
        if count:
            table.note(f"{plural(count, 'row')} with {why} skipped")


def _ticked_pairs(source: Source, sides: Sequence[Directory], notes: list[str]) -> Source | None:
    """A grid with one side along the top, the other down a column and ticks between, as pairs."""
    rows = list(map(Row, source.sheet.numbers, source.sheet.rows))
    top = next((k for k, row in enumerate(rows) if sum(map(bool, row.cells[1:])) > 1), len(rows))
    if not (body := rows[top + 1 :]) or source.roles:
        return None
    titles = rows[top].cells
    ticked = [c for c in range(len(titles)) if None not in map(words.tick, {row.cells[c] for row in body})]
    for step, at in product((1, -1), (c for c in range(len(titles)) if c not in ticked)):
        down, across = sides[::step]
        named = [c for c, title in enumerate(titles) if c != at and across.find(title).names]
        if (
            2 * len(named) > len(ticked)
            and set(named) <= set(ticked)
            and any(down.find(row.cells[at]).names for row in body)
            and not down.find(titles[at]).names
        ):
            pairs = [
                (row.number, [row.cells[at], titles[c]][::step])
                for row, c in product(body, ticked)
                if words.tick(row.cells[c]) and (down is not across or titles[c] != row.cells[at])
            ]
            sheet = Sheet([(rows[top].number, [side.noun for side in sides]), *pairs])
            sheet.has_own_header = True
            notes.append(f"{source.name}: a grid with {plural(len(pairs), 'tick')}")
            return source._replace(sheet=sheet)
    return None


def _has_ticks(table: Table, column: int) -> bool:
    return all(words.tick(cell) is not None for cell in table.cells(column))


def _names_goods(table: Table, column: int) -> bool:
    return all(table.sides[1].find(cell).names for cell in table.cells(column))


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

    for side, each in zip(table.sides, found, strict=True):
        if len(table.columns) > 2 and not any(each.values()):
            raise _two_columns(table, f" No column names any {side.noun} ({listing(side.names, 3)}).")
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
        if role == "conflict" and words.heads_conflicts(title) and not any(map(words.denies, cells)):
            continue
        selects = any(map(words.denies, [title, *cells]))
        if selects and _has_ticks(table, column) and not _names_goods(table, column):
            marking = f"If it marks the rows that count, say {table.flag(column, role)}; " * (role != "clash")
            raise _two_columns(
                table, f" There is also {table.mention(column)}. {marking or 'Or, '}{ignoring}"
            )
        if (
            all(map(is_address, filter(None, cells)))
            or headings.key(title) == "title"
            or headings.name_part(title)
            or (headings.is_serial(title) and cells == [str(k + 1) for k in range(len(cells))])
        ):
            continue
        named = [
            side for _, side in keyed if any(m.names and m.how != OTHERWISE for m in map(side.find, cells))
        ]
        if named:
            can_count = role != "clash" and table.sides[1] in named
            counting = f"if they count, say {table.flag(column, role)}; " * can_count
            raise _two_columns(
                table, f" There are names in {table.mention(column)} too; {counting}{ignoring}"
            )
        if not (role == "conflict" and len(set(cells)) == 1 < len(cells) and words.affirms(cells[0])):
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
