"""The one reader of side tables: it finds the header, if there is one, and the columns of known names."""

import re
from collections.abc import Callable, Collection, Iterable, Iterator, Sequence
from itertools import pairwise
from typing import NamedTuple

from efx_verified.formats.lists import words
from efx_verified.formats.lists.matching import OTHERWISE, Directory, Match, near_misses
from efx_verified.formats.lists.sources import Source
from efx_verified.formats.options import flag_with, fold
from efx_verified.formats.sheets.cell_kinds import is_address
from efx_verified.formats.sheets.inferring import headings
from efx_verified.model.names import suggestion
from efx_verified.support.errors import InputError
from efx_verified.support.text import listing, plural, quote

NUMBER = re.compile(r"[-+]?[0-9][-\u2013 0-9.,/%']*(?:[eE][-+]?[0-9]+)?")
_RULE = re.compile(r"```\w*|[-=_]{3,}")  # a row that only sets others apart
_SAMPLE = 300  # rows that tell which columns hold the names

Key = tuple[int, ...]  # the columns that make up a name


class Row(NamedTuple):
    number: int
    cells: Sequence[str]

    def text(self, key: Key) -> str:
        return " ".join(filter(None, (self.cells[column] for column in key)))


class Table:
    """`kind` is "list" (any columns), "numbers" (a name and its numbers) or "pairs"."""

    def __init__(
        self,
        source: Source,
        kind: str,
        sides: Sequence[Directory],
        notes: list[str],
        used: Collection[str] = (),
    ) -> None:
        """Quotas have `used` some headings, folded."""
        self.source, self.kind, self.sides, self.notes, self.used = source, kind, sides, notes, used
        sheet, roles = source.sheet, source.roles
        kept = [k for k, number in enumerate(sheet.numbers) if roles.get(f"row {number}") != "ignore"]
        kept = [k for k in kept if not _RULE.fullmatch("".join(sheet.rows[k]))]
        start = self._start([Row(sheet.numbers[k], sheet.rows[k]) for k in kept])
        sheet.spread_merged(kept[start:])
        rows = [Row(sheet.numbers[k], sheet.rows[k]) for k in kept]
        self.above, self.rows = rows[:start], rows[start:]
        # A lone first cell under the headings is the title of a section.
        header = next((row for row in self.above[::-1] if any(row.cells[1:])), self.above and self.above[-1])
        self.titles = list(map(str, header.cells)) if header else [""] * sheet.width
        self.columns = [c for c in range(sheet.width) if any(row.cells[c] for row in self.rows)]
        self.rows = [row for row in self.rows if [*row.cells] != self.titles]
        self.roles = {
            c: role
            for c in range(sheet.width)
            if (role := roles.get(f"column {c + 1}") or roles.get(fold(self.titles[c])))
        }
        self._loose: dict[str, dict[str, str]] = {}
        self._refuse_idle_roles()
        if start > 1:
            last = " ".join(self.above[-1].cells).strip()
            self.note(f"{plural(start, 'row')} of headings skipped, up to {quote(last)}")
        self._doubt_headings()
        hidden = {sheet.numbers[line.at] for line in sheet.hidden if line.axis == "row"}
        if unseen := [
            row.number for row in self.rows if row.number in hidden and f"row {row.number}" not in roles
        ]:
            self.doubt(
                f"hidden rows count too ({listing(list(map(str, unseen)), 3)}). "
                f"To leave one out, say {self.flag_for(f'row {unseen[0]}', 'ignore')}"
            )

    def note(self, text: str) -> None:
        self.notes.append(f"{self.source.name}: {text}")

    def doubt(self, text: str) -> None:
        self.notes.append(f"CHECK: {self.source.name}: {text}")

    def mention(self, column: int) -> str:
        return f"the column {quote(self.titles[column])}" if self.titles[column] else f"column {column + 1}"

    def flag(self, column: int, role: str) -> str:
        """The flag that gives this column, and no other, that role."""
        title = self.titles[column]
        is_own = [*map(fold, self.titles)].count(fold(title)) == 1 and fold(title) not in self.source.taken
        if is_own and 0 < len(title) <= 40 and title.isprintable() and title[0] != "-":
            return flag_with("role", f"{title}={role}")
        return self.flag_for(f"column {column + 1}", role)

    def flag_for(self, address: str, role: str) -> str:
        return flag_with("role", f"{self.source.name}:{address}={role}")

    def cells(self, column: int) -> list[str]:
        """Those that are filled."""
        return [cell for row in self.rows if (cell := row.cells[column])]

    def with_role(self, *roles: str) -> list[int]:
        return [column for column, role in self.roles.items() if role in roles]

    def allow_roles(self, *allowed: str) -> None:
        for column, role in self.roles.items():
            if role not in (*allowed, "names", "ignore"):
                raise InputError(
                    f"{self.mention(column)} cannot have the role {role} here, but only "
                    f"{', '.join(allowed)}{', ' * bool(allowed)}names or ignore.",
                    "--role",
                )

    def _refuse_idle_roles(self) -> None:
        known = {
            *map(fold, self.titles),
            *(f"column {c + 1}" for c in range(len(self.titles))),
            *(f"row {number}" for number in (self.source.sheet.numbers if self.source.roles else ())),
        }
        for heading in (heading for heading in self.source.roles if heading not in known):
            raise InputError(
                f"no column is headed {quote(heading)}.{suggestion(heading, self.titles)}", "--role"
            )

    def _has_name(self, row: Row) -> bool:
        cells = [cell for cell in row.cells if cell]
        if words.is_heading(cells[0]) and not (self.kind == "pairs" and cells[0] in self.sides[0].names):
            return False
        joined = [f"{a} {b}" for pair in pairwise(cells) for a, b in (pair, pair[::-1])]
        return any(side.find(text).names for text in (*cells, *joined) for side in self.sides)

    def _start(self, rows: list[Row]) -> int:
        """How many rows are titles and headings."""
        stated = [self.source.roles.get(f"row {row.number}") for row in rows]
        if "header" in stated:
            return stated.index("header") + 1
        return min(self._likely_start(rows), [*stated, "values"].index("values"))

    def _likely_start(self, rows: list[Row]) -> int:
        """A row with a number is no heading, whatever its name."""
        if self.source.sheet.has_own_header or not rows:
            return min(1, len(rows))

        def first(test: Callable[[Row], bool], start: int, stop: int) -> int | None:
            return next((k for k in range(start, stop) if test(rows[k])), None)

        def is_entry(row: Row) -> bool:
            return any(NUMBER.fullmatch(cell) or is_address(cell) for cell in row.cells)

        named = first(self._has_name, 0, len(rows))
        stop = len(rows) if named is None else named
        width = min(2, max(sum(map(bool, row.cells)) for row in rows))
        full = [k for k in range(stop) if sum(map(bool, rows[k].cells)) >= width and not is_entry(rows[k])]
        headed = next((k for k in full if any(map(words.is_heading, rows[k].cells))), None)
        if self.kind == "numbers":
            entry = first(lambda row: is_entry(row) and sum(map(bool, row.cells)) > 1, headed or 0, stop)
            return entry if entry is not None else 1 if named is None else named
        if headed is not None:
            return headed + 1
        if self.kind == "pairs":
            return 1 if named is None else named
        header = max(full, key=lambda k: sum(map(bool, rows[k].cells)), default=-1)
        recurs = header >= 0 and any(
            cell and cell == row.cells[c]
            for c, cell in enumerate(rows[header].cells)
            for row in rows[header + 1 :]
        )
        return header + (not recurs) if header >= 0 else 0

    def _doubt_headings(self) -> None:
        """A first row whose names are unknown or misspelt passes for a header."""
        if self.kind == "numbers" or self.source.sheet.has_own_header or self.roles:
            return
        for row in self.above if self.kind == "pairs" else self.above[-1:]:
            cells = [str(cell) for cell in row.cells if cell]
            if any(map(words.is_heading, cells)) or f"row {row.number}" in self.source.roles:
                continue
            if self.kind == "pairs":
                is_near = any(near_misses(cells, side.names, 0.6) for side in self.sides)
                in_doubt = len(cells) == 2 and (is_near or not self.rows)
            else:
                in_doubt = not any(self._is_surely_headed(column) for column in self.columns)
            if in_doubt:
                advice = (
                    "If it is a pair, correct its names"
                    if self.kind == "pairs"
                    else f"If it is an entry, say {self.flag_for(f'row {row.number}', 'values')}"
                )
                self.notes.append(
                    f"CHECK: {self.source.name}, row {row.number} ({listing(cells)}) has no known name, and "
                    f"was taken for headings. {advice}"
                )
                return

    def _is_surely_headed(self, column: int) -> bool:
        cells = self.cells(column)
        return (
            fold(self.titles[column]) in self.used
            or all(NUMBER.fullmatch(cell) or is_address(cell) for cell in cells)
            or (bool(self.titles[column]) and 2 * len(set(cells)) <= len(cells))  # no value is so rare
        )

    def keys(self) -> Iterator[Key]:
        """Each column, and each two that may be the parts of a name."""
        free = [c for c in self.columns if self.roles.get(c, "names") == "names"]
        yield from ((column,) for column in free)
        parts = [c for c in free if headings.name_part(self.titles[c])]
        for a, b in dict.fromkeys([*pairwise(free), *pairwise(parts)]):
            yield from ((a, b), (b, a))

    @property
    def sample(self) -> list[Row]:
        return self.rows[:: max(1, len(self.rows) // _SAMPLE)]

    def matches(self, key: Key, side: Directory) -> list[Match]:
        """In a sample of the rows. Two columns count only where both are filled."""
        found = (side.find_each(row.text(key)) for row in self.sample if all(row.cells[c] for c in key))
        return [
            each[0] for each in found if each and each[0].names and (self.kind == "pairs" or len(each) == 1)
        ]

    def key(self, side: Directory) -> Key:
        """The columns that name each row's agent or good."""
        stated = self.with_role("names")
        keys = [key for key in self.keys() if not stated or sorted(key) == stated] or [tuple(stated)]
        found = {key: self.matches(key, side) for key in keys if key}
        counts = {key: len({match.names for match in matches}) for key, matches in found.items()}
        if not (best := max(counts.values(), default=0)):
            if stated:
                return keys[0]
            first = [row.text((self.columns[0],)) for row in self.rows]
            raise InputError(
                f"no column names any of the {side.noun}s ({listing(side.names, 3)})"
                + (f"; the first has {listing(first, 3)}" if first else "")
                + ". Is it the right file?"
            )

        def merit(key: Key) -> tuple[object, ...]:
            title = self.titles[key[0]]
            return (
                words.heads(title, side.noun) and len(key) == 1 and counts[key] >= 0.8 * best,
                words.bound_in(title) in (None, "fact"),
                any(match.how != OTHERWISE for match in found[key]),
                counts[key] == len(found[key]),
                key == (self.columns[0],) and not title,
                counts[key],
                -len(key),
                sum(not match.how for match in found[key]),
            )

        chosen = max((key for key in found if 2 * counts[key] >= best), key=merit)
        for rival in found if self.above and not stated and len(chosen) == 1 else ():
            is_as_good = merit(rival)[:4] == merit(chosen)[:4] and counts[rival] >= counts[chosen]
            if is_as_good and len(rival) == 1 and self.titles[chosen[0]] and found[rival] != found[chosen]:
                self.doubt(
                    f"the {side.noun}s are read from {self.mention(chosen[0])}, but {self.mention(rival[0])} "
                    f"names them too. Say {self.flag(chosen[0], 'names')} or {self.flag(rival[0], 'names')}"
                )
        return chosen

    def refuse_names_across(self, side: Directory) -> None:
        def known(cells: Iterable[str]) -> int:
            return len({cell for cell in cells if cell in names and not NUMBER.fullmatch(cell)})

        names, rows = set(side.names), [*self.above, *self.rows]
        across = max(rows[:3], key=lambda row: known(row.cells), default=None)
        if across and known(across.cells) > max(1, *map(known, zip(*(r.cells for r in rows), strict=True))):
            raise InputError(
                f"the {side.noun}s stand side by side. Give each a row of its own.", f"row {across.number}"
            )

    def address_columns(self, side: Directory) -> list[int]:
        return [
            column
            for column in self.columns
            if self.roles.get(column) != "ignore"
            and any(map(is_address, self.cells(column)[:20]))
            and self.matches((column,), side)
        ]

    def resolve(self, text: str, addresses: Sequence[str], side: Directory) -> tuple[str, ...]:
        """By the name, or else by an address on the same row."""
        match = side.find(text)
        for address in addresses:
            if (other := side.find(address)).names and not match.names:
                match = Match(other.names, OTHERWISE)
            elif other.names and other.names != match.names:
                raise InputError(
                    f"the name is that of {quote(match.names[0])}, but {quote(address)} is the address of "
                    f"{quote(other.names[0])}. Correct one."
                )
        if match.how:
            self._loose.setdefault(match.how, {})[text or addresses[0]] = match.names[0]
        return match.names

    def note_matches(self) -> None:
        for how, found in self._loose.items():
            text, name = next(iter(found.items()))
            self.note(f"{plural(len(found), 'name')} matched {how}, such as {quote(text)} for {quote(name)}")
