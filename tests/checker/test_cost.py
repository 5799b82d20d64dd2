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


def checking_bounds(make):
    def checking(size):
        certificate = make(size)
        return lambda: checker.establish(certificate)[1]

    return checking


@pytest.mark.slow
@pytest.mark.parametrize("kind", costly.BOUNDS)
def test_bounds_are_too_if_the_leaves_are_few_or_the_instance_is_small(kind):
    assert grows_in_step(checking_bounds(costly.BOUNDS[kind]))


@pytest.mark.slow
@pytest.mark.parametrize("kind", costly.OVERPRICED)
def test_a_leaf_that_would_cost_more_is_rejected_before_it_does(kind):
    def rejecting(size):
        certificate = costly.OVERPRICED[kind](max(130, size))

        def reject():
            with pytest.raises(checker.Rejected, match="would cost too much"):
                checker.check(certificate)
            return True

        return reject

    assert grows_in_step(rejecting)


def test_each_further_leaf_costs_about_one_pass_over_the_values():
    def lines(leaves):
        certificate = dense(20)
        splits = [[good, "a0"] for good in costly.names("g", leaves - 1)]
        proof = [*splits, *[costly.leaf()] * leaves]
        return cost(lambda: checker.check(costly.bounded(certificate, "1e9", proof)))[0]

    lines(1)  # fills the caches
    assert 20**2 < (lines(9) - lines(1)) / 8 < 15 * 20**2


@pytest.mark.parametrize("measure", ["total", "nash"])
def test_a_power_of_ten_is_never_written_out(measure):
    small, *vast = (
        cost(checking_bounds(lambda exponent: costly.powers_of_ten(measure, exponent))(exponent))
        for exponent in (9, 999_999, 99_999_999)
    )
    assert all(lines < 2 * small[0] and peak < 2 * small[1] for lines, peak in vast)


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
