"""The steps of a construction in words."""

from efx_verified.construct.holdings import Step
from efx_verified.model.instance import Instance
from efx_verified.support.text import braces, shorten


def describe(instance: Instance, step: Step) -> str:
    def show(goods: tuple[int, ...]) -> str:
        return braces(instance.name_goods(goods), 12)

    released = f" and releases {show(step.released)}" if step.released else ""
    agent = shorten(instance.agents[step.agent])
    change = f"takes {show(step.taken)}{released}" if step.taken else f"releases {show(step.released)}"
    return f"{step.rule.source}: {agent} {change} ({step.rule.action})"
