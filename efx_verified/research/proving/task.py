"""One unit of proof: a construction, a labelled hypergraph and a root."""

from collections.abc import Sequence
from typing import Any, NamedTuple

from efx_verified.model.instance import Instance

PROVED, REFUTED, UNDECIDED = "proved", "refuted", "undecided"


class Task(NamedTuple):
    method: str
    agents: Sequence[str]
    goods: dict[str, list[str]]  # with their endpoints
    root: int
    time_limit: float | None
    without: int | None = None  # for the completion lemma: a property that is not assumed

    def shape(self) -> Instance:
        return Instance.from_values({agent: {} for agent in self.agents}, goods=self.goods)


class Outcome(NamedTuple):
    verdict: str
    cases: int  # paths of the code, or partial orientations
    detail: str = ""
    counterexample: dict[str, Any] | None = None
