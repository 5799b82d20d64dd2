"""What a reader must know beside a verdict: the terms, and whatever could make a true verdict mislead.

It reads a certificate that holds. Each kind of finding takes one sentence, however large the instance.
verify.html says the same from `templates/fine_print.js`, and a test compares the two.
"""

import math
from collections import Counter
from collections.abc import Callable, Iterator, Mapping, Sequence
from fractions import Fraction
from functools import cached_property
from itertools import islice
from typing import Any, NamedTuple

from efx_verified.certifying.certificate import Certificate
from efx_verified.model.lookalikes import lookalikes
from efx_verified.model.numbers import LIKE_THOUSANDS
from efx_verified.model.scaling import Scaler
from efx_verified.model.terms import CONSTRAINTS
from efx_verified.reporting.fine_print_quotas import Pins, Quotas
from efx_verified.reporting.phrases import MOST_NAMED, exact, most_common, named, some, some_pairs, span
from efx_verified.reporting.words import GENERAL, Nouns
from efx_verified.support import text
from efx_verified.support.lots import divisibles

BLANK = {"kind": "additive", "values": {}}
_MOST_CONSULTED = 50  # agents whose values say how much each good is wanted


class FinePrint(NamedTuple):
    terms: Sequence[str] = ()  # what holds for all
    warnings: Sequence[str] = ()  # who or what is treated differently, and what could be misread


def fine_print(certificate: Certificate, noun: Nouns = GENERAL) -> FinePrint:
    instance = certificate["instance"]
    oddities = [
        *lookalikes(instance["agents"], noun.agent),
        *lookalikes(list(instance["goods"]), noun.good),
        *_like_thousands(instance),
        *_one_voice(instance, noun),
    ]
    return FinePrint(
        [f"{words}." for words in _Terms(instance, noun).common()],
        [*unequal_treatment(certificate, noun), *(f"{words}." for words in oddities)],
    )


def unequal_treatment(certificate: Certificate, noun: Nouns) -> list[str]:
    """The warnings that arise from the terms."""
    terms = _Terms(certificate["instance"], noun)
    is_about_envy = terms.pins.of and not certificate["claim"].startswith("no-feasible")
    aside = [terms.pins.set_aside(terms.wanted)] if is_about_envy else []
    return [
        f"{words}."
        for words in (*aside, *terms.differences(), *terms.outcomes(certificate.get("allocation")))
    ]


def _has(names: Sequence[str]) -> str:
    return "has" if len(names) == 1 else "have"


def _apart(
    values: Mapping[str, Any], usual: Any, shown: Callable[[Any], str], lower: str, higher: str
) -> Iterator[str]:
    """Names those below and above the usual, the farthest first."""
    for above, words in ((False, lower), (True, higher)):
        names = [name for name, value in values.items() if value != usual and (value > usual) == above]
        if names:
            names.sort(key=values.__getitem__, reverse=above)
            who = some(names, lambda name: f"{named(name)} ({shown(values[name])})")
            yield f"{who} {_has(names)} {words}"


class _Terms:
    def __init__(self, instance: dict[str, Any], noun: Nouns) -> None:
        self.instance, self.noun = instance, noun
        self.agents, self.goods = instance["agents"], instance["goods"]
        self.constrained = any(map(instance.get, CONSTRAINTS)) and bool(self.agents and self.goods)
        self.conflicts: dict[str, list[str]] = instance.get("conflicts", {})
        self.seats: dict[str, tuple[int, int]] = {}
        self.least: dict[str, int] = {}
        self.most: dict[str, int] = {}  # with no limit, all the goods
        if self.constrained:
            seats, loads = instance.get("seats", {}), instance.get("loads", {})
            self.seats = {good: tuple(seats.get(good, (1, 1))) for good in self.goods}
            for agent in self.agents:
                self.least[agent], most = loads.get(agent, (0, None))
                self.most[agent] = len(self.goods) if most is None else min(most, len(self.goods))
        self.quotas = Quotas(instance, noun)
        self.pins = Pins(instance, self.quotas)
        self.shut_out = self.quotas.shut_out(max((most for _, most in self.seats.values()), default=0))

    @cached_property
    def wanted(self) -> dict[str, int]:
        """How much each good is wanted, on average, by those who may hold it."""
        wanted = dict.fromkeys(self.goods, 0)
        barred = Counter(good for goods in self.conflicts.values() for good in goods)
        for agent in self.agents if len(self.agents) <= _MOST_CONSULTED else ():
            values = {good: exact(raw) for good, raw in self.values(agent).items()}
            top = max(values.values(), default=0) or 1
            for good, value in values.items():
                wanted[good] += 10**6 * value // top // max(1, len(self.agents) - barred[good])
        return wanted

    def values(self, agent: str) -> dict[str, int | str]:
        values: dict[str, int | str] = self.instance["valuations"][agent]["values"]
        return values

    def load(self, least: int, most: int) -> str:
        return span((least, None if most == len(self.goods) else most), self.noun.good)

    def usual_load(self) -> tuple[int, int]:
        most = most_common(list(self.most.values()))
        return -most_common([-self.least[agent] for agent in self.agents if self.most[agent] == most]), most

    def common(self) -> Iterator[str]:
        good, agent = self.noun.good, self.noun.agent
        if self.constrained:
            yield self.about_seats()
            if (usual := self.usual_load()) != (0, len(self.goods)):
                alike = len(set(zip(self.least.values(), self.most.values(), strict=True))) == 1
                yield f"{f'Each {agent} gets' if alike else 'The usual load is'} {self.load(*usual)}"
            if min(self.most.values()) < len(self.goods):
                many = "that many" + ", less her pins," * bool(self.pins.of)
                yield f"Whoever has a limit counts only {many} of the best {good}s in another's share"
        if pairs := [(who, barred) for who, goods in self.conflicts.items() for barred in goods]:
            listed = some_pairs(pairs, "from")
            yield f"Conflicts bar {listed}; what she may not hold counts as worth 0 to her"
        if clashes := self.instance.get("clashes"):
            yield f"Nobody may hold two {good}s that clash: {some_pairs(clashes, 'with')}"
        yield from self.pins.common()
        yield from self.quotas.common()
        if wholes := list(divisibles(self.goods)):
            listed = some(wholes, lambda whole: f"{named(whole.name)} in lots of {whole.portion(1)}")
            yield f"Fairness holds to within one lot of what is shared out: {listed}"
        if self.instance.get("chores"):
            yield "The values are costs of chores, so less is better"
        if self.instance.get("entitlements"):
            yield "Each share is divided by its holder's entitlement before it is compared"

    def about_seats(self) -> str:
        good, agent = self.noun.good, self.noun.agent
        usual = most_common([(bounds == (1, 1), bounds) for bounds in self.seats.values()])[1]
        others = [name for name, bounds in self.seats.items() if bounds != usual]
        if len(others) > MOST_NAMED:
            leasts, mosts = zip(*self.seats.values(), strict=True)
            return f"Each {good} has its own bounds, within {span((min(leasts), max(mosts)), agent)}"
        listed = some(others, lambda name: f"{named(name)} ({span(self.seats[name], agent)})")
        return f"Each {good} goes to {span(usual, agent)}" + f", except {listed}" * bool(others)

    def differences(self) -> Iterator[str]:
        if self.constrained:
            yield from self.unequal_loads()
            yield from self.heavy_conflicts()
            yield from self.quotas.differences(self.shut_out)
            if self.withheld:
                yield f"Nobody may have {some(self.withheld, named)}"
        if stated := self.instance.get("entitlements"):
            shares = {agent: exact(stated.get(agent, 1)) for agent in self.agents}
            usual = most_common(list(shares.values()))
            rest = f"entitlement than others, who have {text.number(usual)}"
            yield from _apart(shares, usual, text.number, f"a smaller {rest}", f"a larger {rest}")

    def unequal_loads(self) -> Iterator[str]:
        (least, most), count, good = self.usual_load(), len(self.goods), self.noun.good

        def limit(most: int) -> str:
            return f"{'all' if most == count else f'at most {most:,} of the'} {text.plural(count, good)}"

        rest = f"limit than others, who may hold {limit(most)}"
        yield from _apart(self.most, most, limit, f"a lower {rest}", f"a higher {rest}")
        leasts = {agent: self.least[agent] for agent in self.agents if self.most[agent] == most}
        rest = f"minimum than others, for whom it is {text.plural(least, good)}"
        yield from _apart(
            leasts, least, lambda k: text.plural(k, good), f"a lower {rest}", f"a higher {rest}"
        )

    def heavy_conflicts(self) -> Iterator[str]:
        """Her conflicts have no value, so what she might want goes by number, and by what others value."""
        if not any(self.conflicts.values()):
            return
        heavy: set[str] = set()
        for weights in (dict.fromkeys(self.goods, 1), self.wanted):
            whole = sum(weights.values())
            left = {a: whole - sum(map(weights.__getitem__, self.conflicts.get(a, ()))) for a in self.agents}
            ample = sorted(left.values())[3 * len(left) // 4]
            heavy.update(a for a, rest in left.items() if whole and 3 * rest <= 2 * (ample or whole))
        if names := sorted(filter(heavy.__contains__, self.agents), key=lambda a: -len(self.conflicts[a])):
            goods = text.plural(len(self.goods), self.noun.good)
            who = some(names, lambda a: f"{named(a)} (barred from {len(self.conflicts[a]):,} of the {goods})")
            yield f"{who} {_has(names)} conflicts on much of what there is to get, by number or by worth"

    @cached_property
    def withheld(self) -> list[str]:
        able = [agent for agent, most in self.most.items() if most and agent not in self.shut_out]
        barred = Counter(good for agent in able for good in self.conflicts.get(agent, ()))
        return [
            good
            for good, (_, most) in self.seats.items()
            if not most or barred[good] == len(able) or self.quotas.closes(good)
        ]

    def outcomes(self, allocation: dict[str, list[str]] | None) -> Iterator[str]:
        """What the terms keep from people in this allocation."""
        if allocation is None or not self.constrained:
            return
        yield from self.pins.shutting_out(allocation, self.most)
        held = Counter(good for bundle in allocation.values() for good in bundle)
        free = {good for good, (_, most) in self.seats.items() if held[good] < most}
        free = {good for good in free if not self.quotas.closes(good)}
        empty = self.quotas.left_empty(held)
        valued = {
            g for a in self.agents if empty for g, raw in self.values(a).items() if g in empty and exact(raw)
        }
        if closed := [good for good in self.goods if good in valued and good in free]:
            closed.sort(key=lambda good: -self.wanted[good])
            listed = some(closed, lambda good: f"{named(good)} (under {named(empty[good])})")
            yield f"Full quotas leave wanted {self.noun.good}s with no holder: {listed}"
        yield from self.passed_over(allocation, free - valued)

    def passed_over(self, allocation: dict[str, list[str]], free: set[str]) -> Iterator[str]:
        """What "no waste" leaves open: a free seat that is worth more to someone than all that she holds."""
        found, scaler = [], Scaler(exact)
        for agent in self.agents if free else ():
            spelled, mine = self.values(agent), allocation.get(agent, [])
            scale = math.lcm(*scaler.denominators(spelled.values()))
            values = dict(zip(spelled, scaler.units(spelled.values(), scale), strict=True))
            best = max(
                filter(free.difference(mine).__contains__, values), key=values.__getitem__, default=None
            )
            if self.most[agent] and best is not None and values[best] > sum(values.get(g, 0) for g in mine):
                found.append((best, agent))
        if found:
            listed = some_pairs(found, "to")
            yield (
                f"A free {self.noun.seat} is worth more to someone than her whole share: {listed}. "
                f'"No waste" covers only taking one {self.noun.seat} and giving up at most one '
                f"{self.noun.good}, within the terms"
            )


def _one_voice(instance: dict[str, Any], noun: Nouns) -> Iterator[str]:
    """As in the certificate of a personal page."""
    voices = list(islice((a for a in instance["agents"] if instance["valuations"][a] != BLANK), 2))
    if len(instance["agents"]) > 1 and len(voices) == 1:
        yield f"Only {named(voices[0])} has values here, so the verdict speaks for no other {noun.agent}"
    elif len(instance["agents"]) > 1 and not voices:
        yield f"No {noun.agent} has values here, so the verdict says nothing of fairness"


def _numbers(valuation: dict[str, Any]) -> list[int | str]:
    return [
        *(_numbers(valuation["base"]) if "base" in valuation else ()),
        *(valuation[part] for part in ("bonus", "budget") if part in valuation),
        *valuation.get("values", valuation.get("weights", {})).values(),
        *(row["value"] for row in valuation.get("bundles", ())),
    ]


def _like_thousands(instance: dict[str, Any]) -> Iterator[str]:
    """Certificates of ours never spell a number so, but anyone can write one."""
    found, shares = [], instance.get("entitlements", {})
    for agent in instance["agents"]:
        numbers = [*_numbers(instance["valuations"][agent]), shares.get(agent, 1)]
        if str in set(map(type, numbers)):
            pointed = (raw for raw in numbers if type(raw) is str and "." in raw)
            if raw := next(filter(LIKE_THOUSANDS.fullmatch, pointed), None):
                found.append((agent, raw))
    if found:
        listed = some(
            found,
            lambda pair: (
                f'"{pair[1]}" of {named(pair[0])} counts as {text.number(Fraction(pair[1]))}, '
                f"not {pair[1].replace('.', '')}"
            ),
        )
        yield f"A point is a decimal point here: {listed}"
