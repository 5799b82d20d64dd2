"""One scale on which heuristics weigh all the agents' goods. It is in floats, and decides no claim."""

from fractions import Fraction

from efx_verified.model.instance import Instance
from efx_verified.model.valuations import Additive

Gains = list[dict[int, float]]  # for each agent, what each of her edges adds to the total, if anything


def gains_of(instance: Instance) -> Gains:
    """Values as shares of the largest. A chore's gain is negative: its cost as a share of her own total."""
    rows = [
        {g: w for g, w in v.weights.items() if w}
        if isinstance(v, Additive)
        else {g: v.value((g,)) for g in v.valued_goods()}
        for v in instance.valuations
    ]
    if instance.terms.chores:
        units = [Fraction(-1, sum(row.values()) or 1) for row in rows]
    else:
        units = [Fraction(1, valuation.scale) for valuation in instance.valuations]
    top = max(
        (abs(unit) * max(row.values(), default=0) for row, unit in zip(rows, units, strict=True)), default=0
    )
    factors = [(unit / (top or 1)).as_integer_ratio() for unit in units]
    return [
        {good: float(weight * above / below) for good, weight in row.items()}
        for row, (above, below) in zip(rows, factors, strict=True)
    ]
