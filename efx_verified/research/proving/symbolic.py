"""Symbolic monotone valuations, and the exploration of every way in which a run on them can go."""

from collections.abc import Callable, Iterator
from fractions import Fraction
from typing import NamedTuple, TypeVar

from efx_verified.model.hypergraph import Hypergraph
from efx_verified.model.preferences import Bundle, Preferences
from efx_verified.support.errors import InternalError

T = TypeVar("T")


class Fact(NamedTuple):
    """v(high) > v(low) if `strict`, else v(high) >= v(low). Sets are bit masks over one agent's edges."""

    high: int
    low: int
    strict: bool


Facts = tuple[Fact, ...]
# Told of each case that is ruled out, and of those of its facts that clash. It raises if it disagrees.
Referee = Callable[[Facts, Facts], None]


class Knowledge:
    """What is known of one agent's valuation: monotonicity and some facts.

    Any further fact is possible unless a chain of known ones contradicts it, because every consistent
    order of bundles is realised by some monotone valuation.
    """

    def __init__(self, facts: Facts, referee: Referee) -> None:
        self.facts = facts
        self._referee = referee
        self._outcomes: dict[tuple[int, int], tuple[Knowledge | None, Knowledge | None]] = {}

    def outcomes(self, bundle: int, other: int) -> tuple["Knowledge | None", "Knowledge | None"]:
        """What is known if she does not prefer `bundle` to `other`, and if she does. None is impossible."""
        known = self._outcomes.get((bundle, other))
        if known is None:
            no, yes = (*self.facts, Fact(other, bundle, False)), (*self.facts, Fact(bundle, other, True))
            if (chain := self.chain_for(no[-1])) is not None:
                self._referee(yes, (*chain, yes[-1]))
                known = self, None
            elif (chain := self.chain_for(yes[-1])) is not None:
                self._referee(no, (*chain, no[-1]))
                known = None, self
            else:
                known = Knowledge(no, self._referee), Knowledge(yes, self._referee)
            self._outcomes[bundle, other] = known
        return known

    def chain_for(self, goal: Fact) -> Facts | None:
        """Known facts from which the goal follows, if there are any."""
        # Sets worth at most goal.high, with whether strictly less; and the facts that lead to each.
        reached: list[tuple[int, bool]] = [(goal.high, False)]
        chains: list[Facts] = [()]
        for (current, strictly), chain in zip(reached, chains, strict=True):
            if not goal.low & ~current and strictly >= goal.strict:
                return chain
            for fact in self.facts:
                if not fact.high & ~current and (step := (fact.low, strictly or fact.strict)) not in reached:
                    reached.append(step)
                    chains.append((*chain, fact))
        return None


class Masks:
    """Turns a bundle into the mask of an agent's own edges in it."""

    def __init__(self, graph: Hypergraph) -> None:
        self._bits = [{good: 1 << k for k, good in enumerate(edges)} for edges in graph.edges_at]
        self._known: list[dict[Bundle, int]] = [{} for _ in graph.vertices]

    def __call__(self, agent: int, bundle: Bundle) -> int:
        known = self._known[agent]
        if bundle not in known:
            known[bundle] = sum({self._bits[agent].get(good, 0) for good in bundle})
        return known[bundle]


class SymbolicPreferences(Preferences):
    """Answers an open comparison as `script` says, and "no" once the script has run out."""

    def __init__(self, masks: Masks, knowledge: list[Knowledge], script: list[bool]) -> None:
        self.knowledge, self.script = knowledge, script
        self.forks: list[tuple[int, int, int]] = []
        self._masks = masks

    def prefers(self, agent: int, bundle: Bundle, other: Bundle) -> bool:
        first, second = self._masks(agent, bundle), self._masks(agent, other)
        no, yes = self.knowledge[agent].outcomes(first, second)
        if no is None or yes is None:
            return no is None
        if len(self.forks) == len(self.script):
            self.script.append(False)
        answer = self.script[len(self.forks)]
        self.forks.append((agent, first, second))
        self.knowledge[agent] = yes if answer else no
        return answer


def explore(
    graph: Hypergraph, start: Knowledge, run: Callable[[Preferences], T]
) -> Iterator[tuple[T, list[Knowledge]]]:
    """The outcome of `run` on every path, with what the path says of each agent's valuation."""
    masks, script = Masks(graph), list[bool]()
    expected: list[tuple[int, int, int]] = []
    covered = Fraction(0)
    while True:
        preferences = SymbolicPreferences(masks, [start] * len(graph.edges_at), script)
        outcome = run(preferences)
        if preferences.forks[: len(expected)] != expected:
            raise InternalError(
                "the same answers led to different questions, so the run is not deterministic"
            )
        covered += Fraction(1, 1 << len(script))
        yield outcome, preferences.knowledge
        if not advance(script):
            break
        expected = preferences.forks[: len(script)]
    # The leaves of a binary tree weigh 1 in all, so a skipped branch cannot go unnoticed.
    if covered != 1:
        raise InternalError("the explored paths do not cover every case")


def advance(script: list[bool]) -> bool:
    """Turn the script into the start of the next path, depth first. Returns False after the last."""
    while script and script[-1]:
        script.pop()
    if script:
        script[-1] = True
    return bool(script)
