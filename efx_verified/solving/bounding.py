"""The stages that prove how good an answer is. They may find a better one on the way."""

import enum
import math
from dataclasses import replace
from fractions import Fraction

from efx_verified.certifying.certificate import ceiling_json
from efx_verified.heuristics.improvement import repaired
from efx_verified.model.ceiling import Among, Ceiling, Measure
from efx_verified.model.instance import Bundles, Instance
from efx_verified.model.rules import Rules
from efx_verified.model.welfare import WELFARE
from efx_verified.search.bounding import single_leaf
from efx_verified.search.bounding.division import Division, common_scale
from efx_verified.search.bounding.tree import Tree, suits
from efx_verified.search.optimising.optimum import EXACT
from efx_verified.solving.answer import Answer
from efx_verified.solving.request import Request
from efx_verified.support.runtime import Deadline

CHECKED = "a checked bound"
TOO_LARGE, OUT_OF_TIME = "the instance is too large", "the time ran out"
_MEASURES: dict[str, Measure] = {"nash": "nash", "utilitarian": "total"}

# Sizes are in pairs of a good and an agent. Effort is in linear programs solved.
_MOST_FOR_A_TREE, _MOST_WHEN_ASKED = 1000, 5000
_SOLVES, _SOLVES_PER_PAIR, _MOST_WORK = 150, 6, 1.2e6  # work is solves times pairs
_NARROW_GAP, _SOLVES_TO_SEE_THE_GAP = 2e-5, 150  # so narrow a gap means values that are nearly identical
_MOST_SOLVES = 200_000  # each leaves a case in memory
_MOST_STEPS = 10_000  # of a proof that is worth its size
_MOST_PRICED, _MOST_MARKETED, _MOST_GOODS = 4_000_000, 1_000_000, 20_000
_SHARE_FOR_A_TREE = 0.7  # of the time


class Effort(enum.Enum):
    """Each has the size of the largest instance that gets a tree."""

    KNOWN = 0  # only a bound that the answer has already
    BRIEF = _MOST_FOR_A_TREE
    TO_THE_END = _MOST_WHEN_ASKED


def _pairs(instance: Instance) -> int:
    return len(instance.agents) * len(instance.goods)


def _effort(instance: Instance) -> float:
    return min(_SOLVES + _SOLVES_PER_PAIR * _pairs(instance), _MOST_WORK / _pairs(instance))


def _tree(
    instance: Instance,
    measure: Measure,
    among: Among,
    bundles: Bundles,
    deadline: Deadline,
    most: int,
    orientation: bool = False,
) -> Tree | None:
    if _pairs(instance) > most or (scale := common_scale(instance)) is None:
        return None
    division = Division(instance, scale)
    if not suits(division) or (measure == "nash" and not all(division.own(bundles))):
        return None
    if orientation:
        division.bar_strangers()
    return Tree(division, measure, among, bundles, deadline)


def _with(instance: Instance, answer: Answer, ceiling: Ceiling) -> Answer:
    """Names outlast the lottery's renumbering, so the bound is written down at once."""
    bounds = [*answer.notes.get("bounds", ()), ceiling_json(instance, ceiling)]
    return answer.refined(answer.bundles, bounds=bounds)


def _is_plain(request: Request, answer: Answer) -> bool:
    """Whether the answer's rivals are all the complete EFX allocations, by their values alone."""
    is_complete = sum(map(len, answer.bundles)) == len(request.instance.goods)
    return is_complete and not (request.instance.terms or request.orientation or request.earlier)


def proved_best(
    request: Request, answer: Answer, deadline: Deadline, effort: Effort, envy_free: bool = False
) -> tuple[Answer, str | None]:
    """From a fair answer, seeks the best. If it has that for sure, it also returns what this rests on."""
    instance, measure = request.instance, _MEASURES.get(request.objective)
    among: Among = "envy-free" if envy_free else "efx"
    # No class of a bound is that of the orientations, so their tree is grown on request and not written.
    is_oriented = request.orientation and effort is Effort.TO_THE_END
    if measure is None or not _is_plain(
        replace(request, orientation=False) if is_oriented else request, answer
    ):
        return answer, None
    for bound in answer.notes.get("bounds", ()):
        if (bound["measure"], bound["among"]) == (measure, among):
            values = [instance.worth(*share) for share in enumerate(answer.bundles)]
            is_reached = WELFARE[request.objective](values)[-1] == Fraction(bound["at_most"])
            return answer, CHECKED if is_reached else None
    tree = _tree(
        instance, measure, among, answer.bundles, deadline.part(_SHARE_FOR_A_TREE), effort.value, is_oriented
    )
    if tree is None:
        return answer, None
    # At a total, CP-SAT is quicker than a large tree.
    solves = _MOST_SOLVES if effort is Effort.TO_THE_END and measure == "nash" else _effort(instance)
    is_done = tree.grow(_SOLVES_TO_SEE_THE_GAP) or (tree.gap > _NARROW_GAP and tree.grow(solves))
    answer = answer.refined(tree.better or answer.bundles)
    is_written = is_done and tree.size <= _MOST_STEPS and not is_oriented
    grounds = (CHECKED if is_written else EXACT) if is_done and tree.is_exact else None
    return _with(instance, answer, tree.ceiling()) if is_written else answer, grounds


def proved_envious(request: Request, answer: Answer, deadline: Deadline) -> tuple[Answer, bool]:
    """Seeks an envy-free allocation, and returns whether it has proved that there is none."""
    instance = request.instance
    if not _is_plain(request, answer) or Rules(instance).is_envy_free(answer.bundles):
        return answer, False
    if (tree := _tree(instance, "none", "envy-free", answer.bundles, deadline, _MOST_FOR_A_TREE)) is None:
        return answer, False
    if tree.grow(_effort(instance) * (10 if request.maximize else 1)):
        return _with(instance, answer, tree.ceiling()), True
    return answer.refined(tree.better or answer.bundles), False


def may_prove_undominated(instance: Instance) -> bool:
    return _pairs(instance) <= _MOST_WHEN_ASKED


def proved_undominated(instance: Instance, bundles: Bundles) -> Ceiling | None:
    """The proof that a feasible allocation is Pareto-optimal, if it is and a fixed effort finds one."""
    tree = _tree(instance, "total", "no-worse", bundles, Deadline(), _MOST_WHEN_ASKED)
    return tree.ceiling() if tree and tree.grow(_effort(instance)) else None


def bounded(request: Request, answer: Answer, deadline: Deadline) -> Answer:
    """Gives an answer that has no bound on its measure yet one among all feasible allocations."""
    instance, measured = request.instance, {bound["measure"] for bound in answer.notes.get("bounds", ())}
    if measured - {"none"} or not (instance.terms.constrained or request.objective in _MEASURES):
        return answer
    if (request.orientation and not instance.terms) or (scale := common_scale(instance)) is None:
        return answer
    is_large = len(instance.goods) > _MOST_GOODS or (
        _pairs(instance) > _MOST_PRICED
        if instance.terms
        else sum(map(len, instance.graph.edges_at)) > _MOST_MARKETED
    )
    ceiling = None
    if not is_large and deadline.remaining() and suits(division := Division(instance, scale)):
        if instance.terms:
            ceiling = _under_constraints(instance, answer.bundles, deadline)
        elif request.objective == "nash":
            answer, ceiling = _by_market(request, division, answer, deadline)
        ceiling = ceiling or single_leaf.on_total(division, answer.bundles, deadline)
    if ceiling is None:
        return answer.refined(answer.bundles, no_bound=TOO_LARGE if deadline.remaining() else OUT_OF_TIME)
    return _with(instance, answer, ceiling)


def _under_constraints(instance: Instance, bundles: Bundles, deadline: Deadline) -> Ceiling | None:
    """Where counts overlap, only a tree reaches the highest total itself."""
    tree = _tree(instance, "total", "feasible", bundles, deadline, _MOST_FOR_A_TREE)
    return tree.ceiling() if tree and tree.grow(_SOLVES) else None


def _by_market(
    request: Request, division: Division, answer: Answer, deadline: Deadline
) -> tuple[Answer, Ceiling | None]:
    ceiling, own = single_leaf.on_product_exactly(division, answer.bundles), division.own(answer.bundles)
    if ceiling or not all(own):
        return answer, ceiling
    from efx_verified.search.bounding.market import clear_market

    market = clear_market(division, deadline)
    is_settled = answer.notes.get("optimal") or answer.notes.get("envy_free_search") == "found"
    if _is_plain(request, answer) and not is_settled:
        rounded = repaired(request.instance, market.bundles, request.seed, deadline)
        if rounded and math.prod(division.own(rounded)) > math.prod(own):
            answer = replace(answer, bundles=rounded)
    return answer, single_leaf.on_product(division, market.draft)
