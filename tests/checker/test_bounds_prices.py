"""What each part of a leaf costs, at the boundary of the 32 passes that a leaf may take."""

import pytest

from efx_verified import checker

import costly
from costly import bounded, leaf
from edits import edited

QUOTAS = [
    {"per": "agent", "goods": ["g0", "g1", "g2"], "bounds": [0, 3]},
    {"per": "group", "goods": ["g0", "g1"], "bounds": [0, 2]},
    {"per": "good", "agents": ["a0", "a1"], "bounds": [0, 1]},
]
CLIQUE = costly.one_each(3, quotas=QUOTAS, clashes=[["g0", "g1"], ["g0", "g2"], ["g1", "g2"]])
LOAD = {"rule": "load", "agent": "a0", "times": 0}


def holds_until(last, first_too_costly, step):
    assert checker.check(last)
    with pytest.raises(checker.Rejected, match=f"^step {step} of bound 1 would cost too much to check$"):
        checker.check(first_too_costly)


@pytest.mark.parametrize(
    ("cited", "price"),
    [
        (LOAD, 1),
        ({"rule": "seats", "good": "g0"}, 1),
        ({"rule": "quota", "quota": 1, "agent": "a0"}, 3),
        ({"rule": "quota", "quota": 2}, 2),
        ({"rule": "quota", "quota": 3, "good": "g0"}, 2),
        ({"rule": "clash", "agent": "a0", "goods": ["g0", "g1", "g2"]}, 9),
        ({"rule": "no-worse", "agent": "a0"}, 1),
    ],
)
def test_an_entry_has_its_price(cited, price):
    """A pass is 3 agents, 3 goods, 3 values and 7 members of quotas. Each seat and each split costs 1."""
    entries = [cited | {"times": 0}] * 30 + [LOAD] * (32 * 16 - 3 - 1 - 30 * price)
    proofs = ([["g0", "a0"], leaf(1, entries + more), leaf()] for more in ([], [LOAD, "never read"]))
    holds_until(*(bounded(CLIQUE, 3, proof, among="no-worse") for proof in proofs), 2)


def test_a_fact_of_envy_costs_her_values():
    edits = {"instance.goods.g1": ["a0", "a1"], "instance.valuations.a0.values.g1": 0}
    certificate = edited(costly.one_each(2), edits)
    fact = {"rule": "envy-free", "agent": "a0", "other": "a1", "times": 0}
    proofs = ([leaf(1, [fact] * count)] for count in (111, 112))  # 2 each, of 32 * 7 less 2 seats
    holds_until(*(bounded(certificate, 2, proof, among="envy-free") for proof in proofs), 1)


def test_seats_and_splits_alone_can_cost_too_much():
    certificate = costly.every_good_seats_everyone(96)  # 96 * 96 seats are 32 * 3 * 96
    holds_until(certificate, bounded(certificate, 96, [["g0", "a0"], leaf(), leaf()]), 2)
