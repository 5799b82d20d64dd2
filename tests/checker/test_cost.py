"""Work grows in step with the certificate. It is counted in lines run and bytes held, never in seconds."""

import sys
import tracemalloc

import pytest

import efx_verified as efx
from efx_verified import checker

import costly
import format_3

KINDS = costly.KINDS | format_3.COSTLY


def cost(action):
    lines = 0

    def count(*_):
        nonlocal lines
        lines += 1
        return count

    tracemalloc.start()
    sys.settrace(count)
    try:
        assert action()
        return lines, tracemalloc.get_traced_memory()[1]
    finally:
        sys.settrace(None)
        tracemalloc.stop()


def grows_in_step(action_of_size):
    action_of_size(3)()  # imports what it needs
    small, large = cost(action_of_size(100)), cost(action_of_size(800))
    return all(after < 20 * before for before, after in zip(small, large, strict=True))


@pytest.mark.parametrize("kind", KINDS)
def test_the_checker_is_near_linear(kind):
    def checking(size):
        certificate = KINDS[kind](size)
        return lambda: checker.check(certificate)

    assert grows_in_step(checking)


@pytest.mark.parametrize("kind", costly.ENVIED)
def test_the_audit_and_the_explanations_are_too(kind):
    def auditing(size):
        certificate = costly.KINDS[kind](size)
        instance = efx.Instance.from_dict(certificate["instance"])
        return lambda: efx.check(instance, certificate["allocation"]) and efx.explain(certificate)

    assert grows_in_step(auditing)


def test_many_may_envy_one_large_bundle_up_to_one_good():
    def checking(size):
        wishes = dict(zip(costly.names("a", size), costly.names("g", size), strict=True))
        valuations = {agent: {"kind": "additive", "values": {good: 1}} for agent, good in wishes.items()}
        goods, allocation = {good: [agent] for agent, good in wishes.items()}, {"a0": [*wishes.values()]}
        certificate = costly.certificate(goods, valuations, claim="ef1-allocation", allocation=allocation)
        return lambda: checker.check(certificate | {"format": "efx-certificate/2"})

    assert grows_in_step(checking)


def dense(size):
    """Everyone values every good, in decimals, and holds two. Each good has a free seat."""
    agents, goods = costly.names("a", size), costly.names("g", size)
    allocation = {agent: [goods[k - 1], goods[k]] for k, agent in enumerate(agents)}
    values = {good: f"0.{k:04}" for k, good in enumerate(goods)}
    valuations = {
        agent: {"kind": "additive", "values": values | dict.fromkeys(allocation[agent], "0.5")}
        for agent in agents
    }
    certificate = costly.certificate(dict.fromkeys(goods, agents), valuations, allocation=allocation)
    certificate["instance"] |= {"format": "efx-instance/2", "seats": {good: [0, 3] for good in goods}}
    certificate["instance"]["loads"] = {agent: [0, 2] for agent in agents}
    return certificate | {"format": "efx-certificate/2", "claim": "efx-allocation"}


def test_a_dense_table_of_decimals_is_not_copied_and_takes_few_lines_for_each_value():
    certificate = dense(150)
    lines, peak = cost(lambda: checker.check(certificate))
    assert lines < 25 * 150**2 and peak < 25 * 150**2
