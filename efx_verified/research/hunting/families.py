"""The small shapes on which `hunt --agents` hunts."""

from collections import Counter
from collections.abc import Sequence
from typing import NamedTuple

from efx_verified.construct.guarantees import GUARANTEES
from efx_verified.formats.graphs import Shape, shape_of
from efx_verified.model.instance import Instance
from efx_verified.research.proving.shapes import GIRTH_3, METHODS, Edge, goods_bound, shapes
from efx_verified.support.errors import InputError, NotApplicableError
from efx_verified.support.runtime import Deadline, progress


class Family(NamedTuple):
    """With no method, two agents share at most one patch, and edges repeat only if `multiplicity` says so."""

    agents: int | None = None
    goods: int | None = None
    multiplicity: int | None = None
    edge_size: int | None = None
    method: str | None = None
    past_bound: bool = False
    uncovered: bool = False

    def shapes(self, orientation: bool) -> list[Shape]:
        assert self.agents is not None
        if self.method not in (None, *METHODS):
            raise InputError(f"the method {self.method!r} has no shapes. Choose from {', '.join(METHODS)}.")
        name = self.method or ("multi-hypergraph" if self.past_bound else GIRTH_3)
        multiplicity = 1 if name == GIRTH_3 and self.multiplicity is None else self.multiplicity
        goods, found = goods_bound(name, self.agents, self.goods, multiplicity), []
        for count in range(2, self.agents + 1):
            progress.info("listing the shapes on %d agents", count)
            names = list(map(str, range(count)))
            for edges in shapes(name, count, goods, multiplicity, self.edge_size):
                if self.past_bound and not _is_one_copy_past_bound(edges):
                    continue
                shape = shape_of(names, [[names[end] for end in ends] for ends in edges])
                if not (self.uncovered and _is_covered(shape.instance(), orientation)):
                    found.append(shape)
        if not found:
            raise InputError(
                "a guarantee covers every shape within these bounds."
                if self.uncovered
                else "no shape is within these bounds."
            )
        return found


def _is_one_copy_past_bound(edges: Sequence[Edge]) -> bool:
    """Theorem 2's root needs 2 more endpoints than goods in each patch. The best has 1 good too many."""
    excess = Counter[int]()
    for ends, copies in Counter(edges).items():
        excess.update(dict.fromkeys(ends, max(0, copies - (len(ends) - 2))))
    return min(excess.values()) == 1


def _is_covered(shape: Instance, orientation: bool) -> bool:
    for guarantee in GUARANTEES.values():
        if guarantee.orients if orientation else guarantee.complete:
            try:
                guarantee.admit(shape, None, Deadline())
            except NotApplicableError:
                continue
            return True
    return False
