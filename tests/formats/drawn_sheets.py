"""Draws a true instance, and writes it as a sheet in a random layout, with side columns."""

import csv
import io
import random
from dataclasses import dataclass, field
from itertools import combinations
from typing import NamedTuple

LAYOUTS = ["points", "ratings", "by_good", "ticks", "ranks", "bids", "choices", "listed", "ticked", "tiers"]
PEOPLE = ["Ida", "Jon", "Kit", "Lea", "Mo", "Noor", "Öz", "Pia", "Raj", "Sam", "Tove", "Uma", "Vic", "Wen"]
THINGS = ["Bees", "Tides", "Maps", "Clay", "Judo", "Choir", "Chess club", "Radio", "Circus"]
REMARKS = ["thanks!", "I am away on Friday", "see my mail", "sorry, late", "ask my mother"]
HEADINGS = {
    "names": ["Name", "Student", "Your name"],
    "class": ["Class", "Klasse"],
    "address": ["Email", "E-mail address"],
    "time": ["Timestamp", "Zeitstempel"],
    "comment": ["Comments", "Remarks"],
    "conflict": ["Conflicts", "Not this one", "Gegenwunsch", "Veto"],
    "pin": ["Pinned", "Already placed in", "Fest"],
    "load": ["Max load", "max_groups", "How many?"],
}
COUNTED = [
    ["First choice", "Second choice", "Third choice"],
    ["Choice 1", "Choice 2", "Choice 3"],
    ["1. Wunsch", "2. Wunsch", "3. Wunsch"],
    ["Erstwunsch", "Zweitwunsch", "Drittwunsch"],
]


class Column(NamedTuple):
    heading: str
    role: str
    cells: list


@dataclass
class Drawn:
    """The truth, and what its owner knows of her sheet."""

    layout: str
    is_nonsense: bool
    values: dict = field(default_factory=dict)
    terms: dict = field(default_factory=dict)
    columns: list = field(default_factory=list)
    true_flags: set = field(default_factory=lambda: {"--seats 1"})  # those about the whole sheet
    is_clean: bool = False  # nothing about it is open to doubt

    def text(self):
        text = io.StringIO()
        csv.writer(text).writerows(zip(*([c.heading, *c.cells] for c in self.columns), strict=True))
        return text.getvalue()


def draw(seed):
    return _Drawing(seed).draw()


class _Drawing:
    """The method of each layout sets the values, and returns the columns of answers."""

    def __init__(self, seed):
        self.rng = rng = random.Random(seed)
        self.agents, self.goods = (
            rng.sample(PEOPLE, rng.randint(4, 12)),
            rng.sample(THINGS, rng.randint(5, 8)),
        )
        self.drawn = Drawn(rng.choice([*LAYOUTS, "choices", "choices"]), is_nonsense=rng.random() < 0.4)
        if self.drawn.layout == "choices" and rng.random() < 0.2:
            self.goods = [str(k + 1) for k in range(len(self.goods))]
        self.orders = {agent: rng.sample(self.goods, len(self.goods)) for agent in self.agents}
        self.rows = [(agent, None) for agent in self.agents]
        self.is_ambiguous = self.drawn.is_nonsense

    def draw(self):
        rng, drawn = self.rng, self.drawn
        answers = getattr(self, drawn.layout)()
        if drawn.layout == "by_good":
            before, binding = (
                [Column(self.heading("Item", "Object"), "names", self.goods)],
                ["conflict", "pin"],
            )
        else:
            kinds = ["time"] * (rng.random() < 0.4) + ["names"]
            kinds += [kind for kind in ("address", "class") if rng.random() < 0.4]
            # Nothing but a heading tells a load from one more rating.
            binding = ["conflict", "pin"] + ["load"] * (drawn.layout != "ratings")
            before = list(map(self.side, kinds))
        after = [self.side(kind) for kind in binding if rng.random() < 0.2]
        is_bound, is_early = bool(after), bool(after) and rng.random() < 0.2
        remarks = [self.side("comment")] if rng.random() < 0.4 else []
        drawn.columns = [*before, *(after + answers if is_early else answers + after), *remarks]
        named = {good for values in drawn.values.values() for good in values}
        is_crowded = "--cells ranks" in drawn.true_flags and len(self.agents) > 2 * len(named)
        drawn.is_clean = not (self.is_ambiguous or is_bound or is_crowded)
        return drawn

    def word(self):
        return "".join(self.rng.choice("bdfgklrvz") + self.rng.choice("aeiou") for _ in range(4)).title()

    def heading(self, *real):
        return self.word() if self.drawn.is_nonsense else self.rng.choice(real)

    def set_values(self, worth, cells):
        """`worth` leads from her goods, the best first, to their values."""
        self.drawn.values = {agent: worth(order) for agent, order in self.orders.items()}
        self.drawn.true_flags.add(f"--cells {cells}")

    def set_points(self):
        def points(order):
            cuts = sorted(self.rng.sample(range(1, 100), len(order) - 3))
            return {good: b - a for good, a, b in zip(order, [0, *cuts], [*cuts, 100], strict=False)}

        self.set_values(points, "values")

    def set_ranks(self, count):
        self.set_values(lambda order: {good: count - k for k, good in enumerate(order[:count])}, "ranks")

    def value(self, agent, good):
        return self.drawn.values[agent].get(good, 0)

    def grid(self, cell, heading="{}"):
        self.drawn.true_flags.add("--goods-in columns")
        return [Column(heading.format(g), "values", [cell(a, g) for a in self.agents]) for g in self.goods]

    def points(self):
        self.set_points()
        return self.grid(self.value)

    def ratings(self):
        self.set_values(lambda order: {good: self.rng.randint(1, 9) for good in order[:-1]}, "values")
        return self.grid(self.value)

    def by_good(self):
        self.set_points()
        self.rows = [(None, good) for good in self.goods]
        self.drawn.true_flags.add("--goods-in rows")
        return [Column(a, "values", [self.value(a, good) for good in self.goods]) for a in self.agents]

    def ticks(self):
        self.set_values(lambda order: dict.fromkeys(order[: self.rng.randint(2, 3)], 1), "values")
        return self.grid(lambda agent, good: "x" * self.value(agent, good))

    def ranks(self):
        self.set_ranks(len(self.goods))
        heading = self.heading("Rank") + self.rng.choice([" [{}]", ": {}"])
        return self.grid(lambda agent, good: self.orders[agent].index(good) + 1, heading)

    def bids(self):
        self.set_points()
        self.rows = [(agent, good) for agent in self.agents for good in self.goods]
        return [
            Column(self.heading("Project", "Item"), "goods", [good for _, good in self.rows]),
            Column(self.heading("Bid", "Points"), "values", [self.value(*row) for row in self.rows]),
        ]

    def choices(self):
        count, word = self.rng.randint(2, 3), self.word()
        self.set_ranks(count)
        nonsense = [[f"{word} {k + 1}" for k in range(count)], [self.word() for _ in range(count)]]
        headings = self.rng.choice(nonsense if self.drawn.is_nonsense else COUNTED)
        return [Column(headings[k], "choice", [o[k] for o in self.orders.values()]) for k in range(count)]

    def listed(self):
        self.set_ranks(3)
        lists = [order[:3] for order in self.orders.values()]
        before = {pair for goods in lists for pair in combinations(goods, 2)}
        self.is_ambiguous |= not any((b, a) in before for a, b in before)
        return [Column(self.heading("Ranking", "Wishes"), "choice", list(map("; ".join, lists)))]

    def ticked(self):
        self.set_values(lambda order: dict.fromkeys(order[:3], 1), "values")
        self.is_ambiguous = True
        cells = [", ".join(sorted(order[:3], key=self.goods.index)) for order in self.orders.values()]
        return [Column(self.heading("Which suit you?", "Wishes"), "choice", cells)]

    def tiers(self):
        cuts = iter([1, 2, *(self.rng.randint(1, 2) for _ in self.agents)])
        self.set_values(lambda o: dict.fromkeys(o[:3], 1) | dict.fromkeys(o[: next(cuts)], 2), "ranks")
        self.is_ambiguous = True
        return [
            Column(
                self.heading(real),
                "choice",
                [";".join(good for good in own if own[good] == worth) for own in self.drawn.values.values()],
            )
            for worth, real in [(2, "Best"), (1, "Acceptable")]
        ]

    def side(self, kind):
        role = kind if kind in ("names", "conflict", "pin", "load") else "ignore"
        cells = self.pairs(kind) if kind in ("conflict", "pin") else self.facts(kind)
        return Column(self.heading(*HEADINGS[kind]), role, cells)

    def some_agents(self):
        return self.rng.sample(self.agents, self.rng.randint(1, len(self.agents) // 2))

    def pairs(self, kind):
        """A veto is her last good, and a pin her last but one."""
        if kind == "pin":
            held = {self.orders[agent][-2]: agent for agent in self.some_agents()}
            pairs = {agent: good for good, agent in held.items()}
        else:
            pairs = {a: self.orders[a][-1] for a in self.rng.choice([self.agents, self.some_agents()])}
            for agent, good in pairs.items():
                self.drawn.values[agent].pop(good, None)
        self.drawn.terms[f"{kind}s"] = {agent: [good] for agent, good in pairs.items()}
        if self.drawn.layout == "by_good":
            return ["; ".join(a for a in pairs if pairs[a] == good) for good in self.goods]
        if self.drawn.layout == "bids":
            mark, other = self.rng.choice([("x", ""), ("*", ""), (1, 0), ("yes", "no")])
            return [mark if pairs.get(agent) == good else other for agent, good in self.rows]
        return [pairs.get(agent, "") for agent in self.agents]

    def facts(self, kind):
        rng, some = self.rng, self.some_agents()
        if self.drawn.layout == "by_good":
            return [rng.choice(REMARKS) * (k % 3 == 0) for k in range(len(self.goods))]
        facts = {
            agent: {
                "names": agent,
                "class": rng.choice(["7a", "7b", "8a"]),
                "address": f"p{k}@example.org",
                "time": f"2026-03-02 09:{k + 10}:00",
                "comment": rng.choice(REMARKS) * (agent in some),
                "load": rng.randint(1, 2),
            }[kind]
            for k, agent in enumerate(self.agents)
        }
        if kind == "load":
            self.drawn.terms["loads"] = {agent: [0, most] for agent, most in facts.items()}
        return [facts[agent] for agent, _ in self.rows]
