"""The register of constructions. Solving, inspecting and the tests all read it."""

from collections.abc import Callable
from typing import NamedTuple

from efx_verified.construct import hypergraph, hypotheses, multi_hypergraph
from efx_verified.construct.holdings import Built, Run
from efx_verified.model.instance import Instance
from efx_verified.runtime import Deadline


class Guarantee(NamedTuple):
    title: str
    hypotheses: str
    # Returns the root, or raises NotApplicableError with the obstacle.
    admit: Callable[[Instance, int | None, Deadline], int]
    allocate: Callable[[Run, int], Built]
    theorem: int | None = None  # the paper's number; only its theorems have a root


GUARANTEES = {
    "hypergraph": Guarantee(
        "Theorem 1",
        "no two agents share more than one good, and the root lies on no 3-cycle",
        hypotheses.root_for_theorem_1,
        hypergraph.allocate,
        theorem=1,
    ),
    "multi-hypergraph": Guarantee(
        "Theorem 2",
        "no two agents share more than one patch, and the root's patches are thin and on no 3-cycle",
        hypotheses.root_for_theorem_2,
        multi_hypergraph.allocate,
        theorem=2,
    ),
}
