"""The steps of the construction that a certificate records, found by running it again."""

from typing import Any

from efx_verified.construct.guarantees import GUARANTEES
from efx_verified.construct.holdings import Run, Step, Stuck, TooSlow
from efx_verified.construct.narration import describe
from efx_verified.model.instance import Instance
from efx_verified.model.preferences import ValuedPreferences
from efx_verified.support.errors import NotApplicableError
from efx_verified.support.runtime import Deadline

_MOST_STEPS = 10_000
_MOST_WORK = 2_000_000


def replay(instance: Instance, construction: dict[str, Any]) -> list[dict[str, Any]]:
    """Empty unless the run is short and reaches the recorded partial orientation."""
    guarantee = next(g for g in GUARANTEES.values() if g.theorem == construction["theorem"])
    steps: list[Step] = []
    run = Run(
        instance.graph, ValuedPreferences(instance.valuations), on_step=steps.append, work_left=_MOST_WORK
    )
    try:
        root = guarantee.admit(instance, instance.agent_names.index(construction["root"]), Deadline())
        built = guarantee.allocate(run, root)
    except (NotApplicableError, Stuck, TooSlow):
        return []
    recorded = instance.index_bundles(construction["orientation"])
    if len(steps) > _MOST_STEPS or list(map(set, built.orientation or ())) != list(map(set, recorded)):
        return []
    return [
        {
            "text": describe(instance, step),
            "agent": step.agent,
            "taken": step.taken,
            "released": step.released,
        }
        for step in steps
    ]
