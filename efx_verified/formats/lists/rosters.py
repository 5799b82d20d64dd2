"""Lists of goods and of agents. Whoever is listed takes part, and the columns are kept as details."""

from collections.abc import Callable, Collection
from typing import Any

from efx_verified.formats.lists import bounds, words
from efx_verified.formats.lists.entries import Entries, entries_of
from efx_verified.formats.lists.matching import OTHERWISE, Directory, near_misses, squeeze
from efx_verified.formats.lists.pairs import Taker, names_in
from efx_verified.formats.lists.sources import Source
from efx_verified.formats.lists.table import NUMBER, Row, Table
from efx_verified.formats.options import Options, fold
from efx_verified.formats.sheets import marks
from efx_verified.formats.sheets.cell_kinds import is_error
from efx_verified.formats.sheets.cell_values import CellValues
from efx_verified.formats.sheets.inferring import headings
from efx_verified.model.hypergraph import Hypergraph
from efx_verified.model.instance import Details, Instance
from efx_verified.model.numbers import Number
from efx_verified.model.parsing import Parts
from efx_verified.model.parsing_terms import entitlement
from efx_verified.model.valuations import Additive
from efx_verified.support.errors import InputError, located
from efx_verified.support.text import listing, plural, quote

BOUND_OF = {"good": "seats", "agent": "load"}


class Roster:
    """A table with a row for each good or agent. `flag` is "list", "seats", "load" or "entitlements"."""

    def __init__(
        self, source: Source, flag: str, side: Directory, notes: list[str], used: Collection[str]
    ) -> None:
        self.flag, self.side, self.role = flag, side, BOUND_OF[side.noun]
        with located(source.name):
            self.table = Table(source, "list" if flag == "list" else "numbers", [side], notes, used)
            shares = ["entitlement"] * (side.noun == "agent")
            self.table.allow_roles(self.role, "least", "conflict", "pin", *shares)
            self.entries: Entries = entries_of(self.table, side, may_add=flag != "entitlements")
        if new := self.entries.new:
            self.table.note(f"{plural(len(new), side.noun)} added that the answers lack ({listing(new, 5)})")

    def joined_to(self, bids: Instance) -> Instance:
        """The instance with the newcomers, and with these columns among its details."""
        noun, new = self.side.noun, tuple(self.entries.new)
        details = self._details(bids.agent_details if noun == "agent" else bids.good_details)
        agents, goods = (new, ()) if noun == "agent" else ((), new)
        grown = _grown(bids, agents, goods) if new else bids
        grown.inherit_reading(bids)
        if noun == "good" and words.heads(title := self.table.titles[self.entries.key[0]], noun):
            grown.good_noun = bids.good_noun or headings.key(title)
        if noun == "agent":
            grown.agent_details = details
        else:
            grown.good_details = details
        return grown

    def _details(self, known: Details) -> Details:
        """The list overrules what stands beside the answers."""
        table, merged = self.table, {name: dict(row) for name, row in known.items()}
        spelling = {fold(heading): heading for row in known.values() for heading in row}
        for column in self.entries.free:
            title = table.titles[column] or f"column {column + 1}"
            if [*map(fold, table.titles[:column])].count(fold(title)):
                title = f"{title} (column {column + 1})"
            heading, differing = spelling.get(fold(title), title), []
            for name, row in self.entries.rows.items():
                if cell := str(row.cells[column]):
                    if squeeze(merged.setdefault(name, {}).get(heading) or cell) != squeeze(cell):
                        differing.append(name)
                    merged[name][heading] = cell
            if differing:
                tell = table.doubt if fold(title) in table.used else table.note
                tell(f"its {quote(title)} overrules a different one for {listing(differing, 3)}")
        return merged

    def by_name(self, read: Callable[[str, Row], Any]) -> dict[str, Any]:
        found = {}
        for name, row in self.entries.rows.items():
            with located(self.table.source.name), located(f"row {row.number}"):
                found[name] = read(name, row)
        return found

    def bound_columns(self, is_wanted: bool) -> bounds.Columns | None:
        """If bounds are wanted and no heading names any, a column of small counts is pointed out."""
        table, needed = self.table, self.flag == self.role
        with located(table.source.name):
            columns = bounds.bound_columns(table, self.entries.free, self.role, needed)
        if columns and (table.above or not needed):
            table.note(columns.described(table, self.role))
        elif not columns and is_wanted:
            for column in self.unexplained():
                if all(cell.isdecimal() and len(cell) < 4 for cell in table.cells(column)):
                    bounds.doubt_unused(table, column, self.role)
        return columns

    def unexplained(self) -> list[int]:
        titles = self.table.titles
        return [
            column
            for column in self.entries.free
            if column not in self.table.roles
            and fold(titles[column]) not in self.table.used
            and words.bound_in(titles[column]) != "fact"
            and not words.is_plain_bound(titles[column])
            and headings.key(titles[column]) not in headings.ENTITLEMENT
        ]

    def shares(self) -> dict[str, Number]:
        table, free = self.table, [column for column in self.entries.free if column not in self.table.roles]
        columns = table.with_role("entitlement") or [
            column for column in free if headings.key(table.titles[column]) in headings.ENTITLEMENT
        ]
        if not columns and self.flag == "entitlements":
            counted = [c for c in free if any(map(str.isdigit, table.cells(c)[0]))]
            headed = [c for c in counted if headings.key(table.titles[c]) in headings.MAY_BE_SHARE]
            columns = headed or bounds.numeric(table, free) or counted or free
        elif not columns:
            return {}
        with located(table.source.name):
            if len(columns) != 1:
                advice = f" Name one, as in {table.flag(columns[-1], 'entitlement')}." if columns else ""
                raise InputError(f"expected two columns: the agents and their shares.{advice}")
            values = CellValues(Options(), table.source.sheet, [])
            first_row = {row.cells[columns[0]]: f"row {row.number}" for row in reversed(table.rows)}
            values.parse([list(first_row)], lambda cell: (first_row[cell], ""), False, False)
        if table.above:
            table.note(f"{table.mention(columns[0])} read as entitlements")
        return self.by_name(lambda _, row: entitlement(values.values[row.cells[columns[0]]]))

    def pairs(self, others: Directory, take: dict[str, Taker]) -> None:
        """Its columns of conflicts and pins, by role. Any other that names the other side is pointed out."""
        table = self.table
        roles = {column: role for column, role in table.roles.items() if role in take}
        for column in self.unexplained():
            if headings.key(table.titles[column]) in headings.CONFLICTS:
                roles[column] = "conflict"
            elif _names_some(table.cells(column), others, len(table.rows)):
                table.doubt(
                    f"{table.mention(column)} names {others.noun}s, and binds nothing. If it should, say "
                    f"{table.flag(column, 'conflict')} or {table.flag(column, 'pin')}; "
                    f"if not, {table.flag(column, 'ignore')}"
                )
        for column, role in roles.items():
            table.note(f"{table.mention(column)} read as {role}s")
            strangers: dict[str, None] = {}  # such as a paper's authors who review nothing
            for name, row in self.entries.rows.items():
                cell = row.cells[column]
                if not others.find(cell).names and marks.says_none(cell):
                    continue
                with located(table.source.name), located(f"row {row.number}"):
                    for part in others.parts(cell):
                        if role == "conflict" and not others.find(part).names and not is_error(part):
                            others.refuse_ambiguous(part)
                            strangers[part] = None
                            continue
                        for other in names_in(table, part, others, [], role == "conflict"):
                            take[role]((name, other) if self.side.noun == "agent" else (other, name))
            if strangers:
                slips = near_misses(strangers, others.names, 0.8, short=1)
                shown = [f"{name}, perhaps for {known}" for name, known in slips.items()]
                table.doubt(
                    f"{table.mention(column)} has {plural(len(strangers), 'name')} of no {others.noun} "
                    f"({listing([*shown, *(name for name in strangers if name not in slips)], 5)}). "
                    "If one should be a conflict, correct the spelling"
                )


def _grown(bids: Instance, agents: tuple[str, ...], goods: tuple[str, ...]) -> Instance:
    """Nobody values a new good, unless the answers list only what each cannot have."""
    valuations, added = list(bids.valuations), range(len(bids.goods), len(bids.goods) + len(goods))
    layout, edges_at = bids.layout or {}, list(bids.graph.edges_at)
    roles = (line["role"] for axis in ("columns", "rows") for line in layout.get(axis, ()))
    if layout.get("shape") == "choices" and "choice" not in roles:
        for agent, old in enumerate(valuations):
            assert isinstance(old, Additive)
            valuations[agent] = Additive({**old.weights, **dict.fromkeys(added, old.scale)}, old.scale)
            edges_at[agent] = (*edges_at[agent], *added)
    graph = Hypergraph.from_incidence([*edges_at, *[()] * len(agents)], added.stop)
    valuations += (Additive({}, 1) for _ in agents)
    return Instance(Parts(bids.agents + agents, bids.goods + goods, graph, valuations))


def _names_some(cells: list[str], side: Directory, rows: int) -> bool:
    """Goods may go by numbers, so a full column of plain numbers is no sign."""
    if len(cells) == rows and all(map(NUMBER.fullmatch, cells)) and not any("," in cell for cell in cells):
        return False
    named = [cell for cell in cells if any(m.names and m.how != OTHERWISE for m in side.find_each(cell))]
    return 2 * len(named) >= len(cells) > 0
