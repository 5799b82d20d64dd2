"""Says which terms are at odds, and what could give way."""

from collections import defaultdict
from collections.abc import Iterable, Sequence
from typing import TYPE_CHECKING

from efx_verified.model.refutation import Bound
from efx_verified.model.rules import Rules
from efx_verified.reporting.obstacle import Blame, Holding, Sum, span_of
from efx_verified.support import text

if TYPE_CHECKING:
    from efx_verified.reporting.words import Nouns

_FEW_NAMES, _FEW_QUOTAS = 4, 2
_MORE = {
    "quota": "raise the upper bound of {}",
    "seats": "allow more --seats",
    "load": "allow a higher --load",
    "clash": "lift a clash",
}
_LESS = {
    "quota": "relax the lower bound of {}",
    "seats": "ask for fewer --seats",
    "load": "ask for a lower --load",
}


class Wording:
    def __init__(self, rules: Rules, noun: "Nouns") -> None:
        self.rules, self.instance, self.noun = rules, rules.instance, noun

    def of(self, blame: Blame) -> str:
        if blame.sum is None:
            return self._listed(blame)
        return self._added_up(blame, blame.sum) if blame.need else self._overpinned(blame)

    def advice(self, blame: Blame) -> str:
        ways = ["remove a pin"] * bool(blame.pins) + ["lift a conflict"] * blame.conflicts
        ways += ["do without --orientation"] * blame.orientation
        both = {b.rule for b in blame.need} & {b.rule for b in blame.allow} & {"seats", "load"}
        ways += [f"widen --{rule}" for rule in sorted(both)]
        for side, remedies in ((blame.allow, _MORE), (blame.need, _LESS)):
            (name, quotas), rules = self._quotas(side), {bound.rule for bound in side} - both
            name = name if quotas == 1 else "these quotas"
            ways += [way.format(name) for rule, way in remedies.items() if rule in rules]
        words = ", or ".join(filter(None, [", ".join(ways[:-1]), *ways[-1:]]))
        return f"{words[:1].upper()}{words[1:]}."

    def _added_up(self, blame: Blame, total: Sum) -> str:
        needs = [self._claim(part, True) for part in self._parts(blame.need)]
        limits = [self._claim(part, False) for part in self._parts(blame.allow)]
        if self._is_about_caps(blame) and not total.others:
            whose = "its" if len(blame.allow) == 1 else "their"
            agents = self._agents(bound.agent for bound in blame.need)
            return f"{text.joined(limits)}, but {agents} can only have {whose} {self.noun.good}s"
        if len(blame.need) == len(blame.allow) == 1 and _is_about_one(blame.need[0], blame.allow[0]):
            limits[0] = limits[0].removeprefix(f"{self._subject(blame.need)[0]} ")
        if blame.pins:
            share = "some" if total.room > total.others else "all"
            limits.append(f"{self._pins(blame.pins)} {_verb('use', len(blame.pins))} up {share} of that")
        limits += self._rest(blame, total)
        words = f"{text.joined(needs)}, but {text.joined(limits)}"
        if len(blame.need) == 1 and (total.room <= 0 or len(limits) == 1 >= len(blame.allow)):
            return words
        room = f"at most {total.room:,}" if total.room > 0 else "none"
        return f"{words}: there is room for {room} of the {total.asked:,} needed"

    def _rest(self, blame: Blame, total: Sum) -> list[str]:
        """On the pairs that could meet the need, and that no most covers."""
        causes = ["conflicts"] * blame.conflicts + ["the orientation"] * blame.orientation
        choice, examples = (
            "other choice" if blame.allow else "choice",
            self._holdings(total.examples, total.others),
        )
        rest = f"only {text.plural(total.others, choice)} ({examples})" if total.others else f"no {choice}"
        if causes:
            return [f"{text.joined(causes)} {'leave' if blame.conflicts else 'leaves'} {rest}"]
        return (
            [f"there {'are' if total.others > 1 else 'is'} {rest}"] if total.others or not blame.allow else []
        )

    def _is_about_caps(self, blame: Blame) -> bool:
        """Whether agents who need one good each are kept to the goods of a few quotas on groups."""
        return (
            (blame.conflicts or blame.orientation)
            and not blame.pins
            and all(bound.rule == "load" and span_of(self.rules, bound)[0] == 1 for bound in blame.need)
            and 0 < len(blame.allow) <= _FEW_QUOTAS
            and all(self._kind(bound) == "group" for bound in blame.allow)
        )

    def _overpinned(self, blame: Blame) -> str:
        first = blame.allow[0]
        if len(blame.allow) == 1 and first.rule == "clash":
            return f"{self._clashes([first])} clash, but both are pinned to {self._agents([first.agent])}"
        limits = text.joined([self._claim(part, False) for part in self._parts(blame.allow)])
        return f"{limits}, but {self._pins(blame.pins)} {_verb('ask', len(blame.pins))} for more"

    def _listed(self, blame: Blame) -> str:
        if len(blame.pins) == 1 and blame.orientation and not (blame.need or blame.allow):
            agent, good = self._agents(blame.pins[0][:1]), text.quote(self.instance.goods[blame.pins[0][1]])
            return f"{good} is pinned to {agent}, but an orientation may give it only to its endpoints"
        bounds = [*dict.fromkeys(bound._replace(times=1) for bound in blame.need + blame.allow)]
        terms = [self._term(part) for part in self._parts(bounds)]
        terms += [self._pins(blame.pins)] if blame.pins else []
        terms += ["the conflicts"] * blame.conflicts + ["the orientation"] * blame.orientation
        return f"these cannot all be met: {'; '.join(terms)}"

    def _kind(self, bound: Bound) -> str:
        return bound.rule if bound.quota is None else self.rules.terms.quotas[bound.quota].per

    def _parts(self, bounds: Iterable[Bound]) -> list[list[Bound]]:
        """Those that are worded together: all of one kind, but a few quotas each by itself."""
        kinds, parts = defaultdict(list), []
        for bound in bounds:
            kinds[self._kind(bound)].append(bound)
        for kind in ("group", "agent", "good", "load", "seats", "clash"):
            quotas = sorted({bound.quota or 0 for bound in kinds[kind]})
            if len(quotas) > _FEW_QUOTAS:
                parts.append(kinds[kind])
            else:
                parts += [[bound for bound in kinds[kind] if (bound.quota or 0) == k] for k in quotas]
        return parts

    def _claim(self, part: Sequence[Bound], is_need: bool) -> str:
        """Such as `3 agents (ana, ben, cy) need 2 goods each`."""
        kind, noun, figures = (
            self._kind(part[0]),
            self.noun,
            [span_of(self.rules, b)[not is_need] for b in part],
        )
        subject, members = self._subject(part)
        is_even = members == len(part) and len(set(figures)) == 1
        figure, scope = (figures[0], " each" * (members > 1)) if is_even else (sum(figures), " in all")
        if kind == "clash":
            each = "each of " * (len({bound.goods for bound in part}) > 1)
            return f"{subject} may take only one side of {each}{self._term(part, alone=True)}"
        if kind == "group":
            verb = "must take at least" if is_need else f"{_verb('take', members)} at most"
            return f"{subject} {verb} {figure:,}{scope}"
        of_agents = kind in ("load", "agent")
        amount = text.plural(figure, noun.good if of_agents else noun.agent if is_even else noun.seat) + scope
        source = "" if part[0].quota is None else f" from {self._quotas(part)[0]}"
        verb = _verb("need", members) if is_need else f"may {'take' if of_agents else 'have'} at most"
        return f"{subject} {verb} {amount}{source}"

    def _subject(self, part: Sequence[Bound]) -> tuple[str, int]:
        """Whose counts they are, and how many those are."""
        if self._kind(part[0]) == "group":
            return self._quotas(part)
        if part[0].agent is not None:
            agents = {bound.agent for bound in part}
            return self._agents(agents), len(agents)
        goods = {bound.goods[0] for bound in part}
        return _some(self.instance.name_goods(goods), self.noun.good, len(self.instance.goods)), len(goods)

    def _term(self, part: Sequence[Bound], alone: bool = False) -> str:
        """Such as `the load of "ana" (1 to 2)`. A clash `alone` does not say for whom."""
        first, (subject, members) = part[0], self._subject(part)
        if first.rule == "clash":
            is_one = len({bound.goods for bound in part}) == 1
            clashes = f"the clash of {self._clashes(part)}" if is_one else self._clashes(part)
            return clashes if alone else f"{clashes} for {subject}"
        if first.quota is None:
            span = f" ({text.span(*span_of(self.rules, first))})" * (members == 1)
            word = f"{self.noun.seat}s" if first.rule == "seats" else "load" + "s" * (members > 1)
            return f"the {word} of {subject}{span}"
        (name, quotas), quota = self._quotas(part), self.rules.terms.quotas[first.quota]
        name = f"the quota {name} ({text.span(quota.least, quota.most)})" if quotas == 1 else name
        return name if quota.per == "group" else f"{name} for {subject}"

    def _quotas(self, part: Sequence[Bound]) -> tuple[str, int]:
        quotas = sorted({bound.quota for bound in part if bound.quota is not None})
        return _some([self.rules.terms.quotas[quota].name for quota in quotas], "quota"), len(quotas)

    def _agents(self, agents: Iterable[int | None]) -> str:
        names = self.instance.name_agents(agent for agent in agents if agent is not None)
        return _some(names, self.noun.agent, len(self.instance.agents))

    def _clashes(self, part: Sequence[Bound]) -> str:
        pairs = [self.instance.name_goods(goods) for goods in sorted({bound.goods for bound in part})]
        if len(pairs) == 1:
            return " and ".join(map(text.quote, pairs[0]))
        return _some([" with ".join(text.shorten(name, 27) for name in pair) for pair in pairs], "clash")

    def _pins(self, pins: Sequence[Holding]) -> str:
        return f"{text.plural(len(pins), 'pin')} ({self._holdings(pins, len(pins))})"

    def _holdings(self, first: Sequence[Holding], count: int) -> str:
        agents, goods = self.instance.agents, self.instance.goods
        shown = [f"{text.shorten(agents[a])} on {text.shorten(goods[g])}" for a, g in first[:_FEW_NAMES]]
        return ", ".join(shown) + f" and {count - len(shown):,} more" * (count > len(shown))


def _is_about_one(first: Bound, second: Bound) -> bool:
    """Whether both are counts of the same agent, or of the same good."""
    return first.agent == second.agent and (first.agent is not None or first.goods == second.goods != ())


def _some(names: Sequence[str], noun: str, everyone: int = 0) -> str:
    if len(names) == 1:
        return text.quote(names[0])
    counted = text.plural(len(names), noun)
    shown = _FEW_NAMES + (len(names) == _FEW_NAMES + 1)
    return f"all {counted}" if shown < len(names) == everyone else f"{counted} ({text.listing(names, shown)})"


def _verb(verb: str, subjects: int) -> str:
    return verb + "s" * (subjects == 1)
