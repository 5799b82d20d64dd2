"""How good an allocation is, in the owner's words: what the checker confirmed, and what a search found."""

from collections.abc import Mapping, Sequence
from fractions import Fraction
from typing import Any

from efx_verified.checker import Reach
from efx_verified.model.instance import Bundles, Instance
from efx_verified.support import text

UNCERTIFIED = "that rests on a solver and is not certified"
_RIVALS = {
    "feasible": "feasible {noun}, fair or not,",
    "efx": "fair {noun}",
    "envy-free": "envy-free {noun}",
    "no-worse": "feasible {noun} that is as good for everyone",
}
_MEASURES = {"total": "total value", "nash": "Nash welfare (the geometric mean of everyone's value)"}
_OBJECTIVES = {"nash": "nash", "utilitarian": "total"}
_COSTS = {
    "relative-cost": "sum of costs, each as a share of the agent's own total",
    "utilitarian": "sum of costs",
}


def confirmed(instance: Instance, reaches: Sequence[Reach]) -> list[str]:
    """A sentence for each bound that the checker has passed. No note goes into these."""
    noun = "assignment" if instance.terms.constrained else "division"
    return [_sentence(reach, _RIVALS[reach.among].format(noun=noun)) for reach in reaches]


def _sentence(reach: Reach, rival: str) -> str:
    if reach.measure == "none":
        return f"No {rival} exists; the checker confirmed that."
    if reach.measure == "nash" and reach.is_zero:
        return f"Every {rival} leaves someone with nothing of value; the checker confirmed that."
    measure = _MEASURES[reach.measure]
    if reach.thousandths < 1000:
        share, rival = text.number(Fraction(reach.thousandths, 10)), rival.rstrip(",")
        return f"Its {measure} is at least {share}% of that of any {rival}; the checker confirmed that."
    if (reach.measure, reach.among) == ("total", "no-worse"):
        return "Nobody can gain unless someone loses; the checker confirmed that."
    return f"No {rival} does better; the checker confirmed that. The measure is {measure}."


def quality(
    instance: Instance,
    bundles: Bundles,
    notes: Mapping[str, Any],
    reaches: Sequence[Reach],
    orientation: bool = False,
) -> str:
    """For a result of our own, whose notes can be believed."""
    sentences = confirmed(instance, reaches)
    if not any(reach.measure == "total" for reach in reaches):
        sentences += _share_of_total(instance, bundles, notes)
    if "objective" in notes and not _is_confirmed_best(notes, reaches):
        sentences.append(_searched(instance, notes, _rivals(instance, bundles, notes, orientation)))
    if why := notes.get("no_bound"):
        sentences.append(f"No bound on how near it is to the best was proved, since {why}.")
    return " ".join(sentences)


def _is_confirmed_best(notes: Mapping[str, Any], reaches: Sequence[Reach]) -> bool:
    measure = _OBJECTIVES.get(notes["objective"])
    return "keep" not in notes and any(
        (reach.measure, reach.thousandths) == (measure, 1000) and not (reach.is_zero and measure == "nash")
        for reach in reaches
    )


def _share_of_total(instance: Instance, bundles: Bundles, notes: Mapping[str, Any]) -> list[str]:
    if not (ceiling := Fraction(notes.get("total_without_fairness", 0))):
        return []
    total = sum(instance.worth(agent, bundle) for agent, bundle in enumerate(bundles))
    highest = max(total, ceiling)
    share = f"The total is {text.number(Fraction(1000 * total // highest, 10))}% of {text.number(highest)}"
    if notes.get("total_is_upper_bound"):
        return [f"{share}, which no feasible allocation exceeds; {UNCERTIFIED}."]
    return [f"{share}, the best found without fairness; {UNCERTIFIED}."]


def _rivals(instance: Instance, bundles: Bundles, notes: Mapping[str, Any], orientation: bool) -> str:
    """Names the allocations that were searched."""
    fairness = "envy-free" if notes.get("envy_free_search") == "found" else "EFX"
    rivals = f"{fairness} {'orientation' if orientation else 'allocation'}"
    if not instance.terms.constrained:
        is_complete = sum(map(len, bundles)) == len(instance.goods)
        rivals = f"complete {rivals}" if is_complete else f"{rivals} with as few left over"
    return rivals + " within the terms" * bool(instance.terms)


def _searched(instance: Instance, notes: Mapping[str, Any], rivals: str) -> str:
    objective, chores = notes["objective"].replace("nash", "Nash"), instance.terms.chores
    better, best = f"higher {objective} welfare", f"highest {objective} welfare"
    if "keep" in notes:
        better = "fewer changes" if chores else "fewer left out, or as few and fewer changes"
        best = "nearest to the earlier allocation that was"
    elif chores:
        better, best = (f"{word} {_COSTS.get(objective, 'highest cost')}" for word in ("a lower", "lowest"))
    elif objective == "inclusive-total":
        better, best = "fewer left out, or as few and a higher total", "best result"
    if notes["optimal"]:
        return f"Exact search found that no {rivals} has {better}; {UNCERTIFIED}."
    return f"This is the {best} found before the search reached its limit."
