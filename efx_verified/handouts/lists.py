"""A result as the lists that people ask for: by person, by good, and by class or any such column."""

import re
from collections import defaultdict
from collections.abc import Iterator, Sequence
from typing import Any, NamedTuple

from efx_verified.formats.allocations import NOTHING
from efx_verified.formats.sheets.cell_kinds import is_date
from efx_verified.model.instance import Bundles, Details, Instance
from efx_verified.model.numbers import Number
from efx_verified.reporting.choices import Choices, ordinal
from efx_verified.reporting.words import Nouns
from efx_verified.support import text
from efx_verified.support.lots import divisible_of, divisibles, whole_name

Cell = str | Number
_MOST_GROUPS, _MOST_GROUPINGS = 100, 3
_ROWS_FOR_A_PAGE = 5
NOBODY = "(nobody)"


class Block(NamedTuple):
    """A table that is printed on a page of its own."""

    headings: Sequence[str]
    rows: Sequence[Sequence[Cell]]
    title: str = ""
    remarks: Sequence[str] = ()


class Holding(NamedTuple):
    good: str  # of a divisible one, the whole
    shown: str
    choice: str
    value: Number
    is_pinned: bool


def in_order(name: str) -> tuple[object, ...]:
    """Sorts "Paper 9" before "paper 10"."""
    parts = re.split(r"([0-9]{1,30})", name.casefold())
    return [int(part) if k % 2 else part for k, part in enumerate(parts)], name


def side_columns(details: Details) -> list[str]:
    return list(dict.fromkeys(heading for row in details.values() for heading in row))


def _choice(rank: int | None) -> str:
    return ordinal(rank) if rank else "not asked for"


class Lists:
    def __init__(self, instance: Instance, bundles: Bundles, noun: Nouns) -> None:
        self.instance, self.noun, self._choices = instance, noun, Choices(instance)
        named = {name: list(self._holdings(a, sorted(bundles[a]))) for a, name in enumerate(instance.agents)}
        self.held = {name: named[name] for name in sorted(named, key=in_order)}
        self._person, self._good = noun.agent.capitalize(), noun.good.capitalize()
        self._pinned = ["Promised"] * bool(instance.terms.pins)
        self._about_people = side_columns(instance.agent_details)
        self._about_goods = [h for h in side_columns(instance.good_details) if not self._repeats_seats(h)]
        # A list for a door has no use for the time of an answer, or for the parts of a name.
        self._telling = [heading for heading in self._about_people if self._tells_more(heading)]

    def _repeats_seats(self, heading: str) -> bool:
        seats = {
            self.instance.goods[good]: str(most) for good, (_, most) in self.instance.terms.seats.items()
        }
        return all(row.get(heading) == seats.get(name) for name, row in self.instance.good_details.items())

    def _tells_more(self, heading: str) -> bool:
        cells = [(name, row[heading]) for name, row in self.instance.agent_details.items() if heading in row]
        return not all(is_date(cell) or cell in name for name, cell in cells)

    def _holdings(self, agent: int, bundle: list[int]) -> Iterator[Holding]:
        instance, pins = self.instance, self.instance.terms.pins.get(agent, ())
        for whole, count in divisibles(instance.name_goods(bundle)).items():
            lots = [good for good in bundle if divisible_of(instance.goods[good]) == whole]
            choice = _choice(self._choices.ranks(agent, lots[:1])[0]) if self._choices.are_ranks else ""
            yield Holding(whole.name, whole.share(count), choice, instance.worth(agent, lots), False)
        goods = [good for good in bundle if not divisible_of(instance.goods[good])]
        ranked = zip(self._choices.ranks(agent, goods), goods, strict=True)
        for rank, good in sorted(ranked, key=lambda p: (not p[0], p[0], in_order(instance.goods[p[1]]))):
            name = instance.goods[good]
            yield Holding(name, name, _choice(rank), instance.worth(agent, (good,)), good in pins)

    def _cells(self, details: Details, name: str, headings: Sequence[str]) -> list[Cell]:
        return [details.get(name, {}).get(heading, "") for heading in headings]

    def _rows_of(self, name: str, about_her: Sequence[str], opinions: Sequence[str]) -> Iterator[list[Cell]]:
        """One for each holding, so that a filter finds it."""
        opening = [name, *self._cells(self.instance.agent_details, name, about_her)]
        if not self.held[name]:
            yield [*opening, NOTHING]
        for holding in self.held[name]:
            about_it = self._cells(self.instance.good_details, holding.good, self._about_goods)
            said = [holding.choice if opinion == "Choice" else holding.value for opinion in opinions]
            yield [
                *opening,
                holding.shown,
                *said,
                *["yes" * holding.is_pinned] * len(self._pinned),
                *about_it,
            ]

    def _table(self, names: Sequence[str], about_her: Sequence[str], opinions: Sequence[str] = ()) -> Block:
        headings = [self._person, *about_her, self._good, *opinions, *self._pinned, *self._about_goods]
        return Block(headings, [row for name in names for row in self._rows_of(name, about_her, opinions)])

    def by_person(self) -> Block:
        opinions = ["Choice", *["Own value"] * (not self._choices.are_ranks)]
        return self._table(
            [*self.held], self._about_people, ["Own cost"] if self.instance.terms.chores else opinions
        )

    def by_good(self) -> list[Block]:
        """Where no good has two seats, one table holds them all."""
        instance, holders = self.instance, defaultdict(list)
        for name, holdings in self.held.items():
            for holding in holdings:
                holders[holding.good].append((name, holding))
        seats = {whole_name(name): instance.terms.seats_of(g)[1] for g, name in enumerate(instance.goods)}
        goods = sorted(seats, key=in_order)
        if max(seats.values(), default=0) > 1:
            return [self._page_of(good, seats[good], [name for name, _ in holders[good]]) for good in goods]
        free = [f"Free {self.noun.seat}s"] * bool(instance.terms.seats)
        rows = []
        for good in goods:
            about_it = self._cells(instance.good_details, good, self._about_goods)
            for name, shown in [(name, holding.shown) for name, holding in holders[good]] or [(NOBODY, good)]:
                left = [max(0, seats[good] - len(holders[good]))] * len(free)
                rows.append(
                    [shown, *about_it, *left, name, *self._cells(instance.agent_details, name, self._telling)]
                )
        return [Block([self._good, *self._about_goods, *free, self._person, *self._telling], rows)]

    def _page_of(self, good: str, seats: int, names: Sequence[str]) -> Block:
        about_it = self.instance.good_details.get(good, {})
        taken = f"{len(names):,} of {text.plural(seats, self.noun.seat)} taken, {seats - len(names):,} free"
        rows = [[name, *self._cells(self.instance.agent_details, name, self._telling)] for name in names]
        return Block(
            [self._person, *self._telling],
            rows or [[NOBODY]],
            f"{self._good} {good}" if good.isdecimal() else good,
            [*(f"{heading}: {cell}" for heading, cell in about_it.items() if cell != str(seats)), taken],
        )

    def to_print(self) -> list[dict[str, Any]]:
        """As text, and with no values: the lists for a door, and then one of everyone."""
        parts = [self.by_good(), *self.by_group().values()]
        parts = [blocks for blocks in parts if blocks[0].title]
        parts.append([self._table([*self.held], self._telling)._replace(title=f"By {self.noun.agent}")])
        return [
            {
                "title": text.inert(block.title),
                "remarks": list(map(text.inert, block.remarks)),
                "headings": list(map(text.inert, block.headings)),
                "rows": [[text.inert(str(cell)) for cell in row] for row in block.rows],
                "has_own_page": sum(len(each.rows) for each in blocks) >= _ROWS_FOR_A_PAGE * len(blocks),
            }
            for blocks in parts
            for block in blocks
        ]

    def by_group(self) -> dict[str, list[Block]]:
        """For each side column that sorts people into a few groups, such as their class."""
        found = {}
        for heading in self._telling:
            groups = defaultdict(list)
            for name in self.held:
                groups[self.instance.agent_details.get(name, {}).get(heading) or "(none)"].append(name)
            if 1 < len(groups.keys() - {"(none)"}) <= min(_MOST_GROUPS, len(self.held) / 3):
                others = [other for other in self._telling if other != heading]
                found[heading] = [
                    self._table(groups[group], others)._replace(title=f"{heading} {group}")
                    for group in sorted(groups, key=in_order)
                ]
        return dict(list(found.items())[:_MOST_GROUPINGS])
