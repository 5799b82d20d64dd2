"""The overview shows the goods that fared badly, as it does the agents."""

from fractions import Fraction

import pytest

import efx_verified as efx
from efx_verified.certifying.certificate import allocation_certificate
from efx_verified.cli.solution import show_solution
from efx_verified.reporting.overview import overview
from efx_verified.solving.request import Request

from support import WRONG_EVERYWHERE

VALUES = {
    "ana": {"w": "0.9", "x": "0.25"},
    "ben": {"w": "1/2", "x": "0.25"},
    "cai": {"w": 1, "y": "0.1"},
}
SEATS = {"w": 2, "x": 2, "y": 1, "z": 1, "spare": (0, 1)}
INSTANCE = efx.Instance.from_values(VALUES, goods=list(SEATS), seats=SEATS)
BUNDLES = INSTANCE.index_bundles({"ana": ["w", "x"], "ben": ["x", "y", "z"], "cai": ["w"]})
BELOW = "add up to less than 0.6 for 4 of 5 goods: y (0), z (0), spare (0), x (0.5)"


def certificate(notes):
    return allocation_certificate(INSTANCE, BUNDLES, notes, fairness="feasible")


def test_the_worst_served_goods_are_named():
    shown = overview(INSTANCE, BUNDLES)
    facts = dict(shown.facts)
    assert facts["Lowest"] == "y (0), z (0), spare (0), x (0.5), w (1.9)"
    assert facts["No bidder"] == "1 of 5 goods go only to holders who did not ask, though someone else did: y"
    assert shown.served == [("0", 3), ("0.5", 1), ("1.9", 1)]
    assert "Floor" not in facts


def test_a_good_at_the_floor_is_not_below_it():
    assert "for 3 of 5 goods" in dict(overview(INSTANCE, BUNDLES, Fraction(1, 2)).facts)["Floor"]
    assert dict(overview(INSTANCE, BUNDLES, 0).facts)["Floor"].endswith("for 0 of 5 goods")


@pytest.mark.parametrize("floor", ["0.6", "3/5", 0.6])
def test_the_page_and_the_terminal_name_the_goods_below_the_floor(floor, capsys):
    document = certificate({"floor": floor})
    assert BELOW in efx.report(document)
    result = efx.Result(efx.Status.FOUND, "auto", "", document["allocation"], document)
    show_solution(Request(INSTANCE), result, BUNDLES)
    assert BELOW in " ".join(capsys.readouterr().out.split())


@pytest.mark.parametrize(
    "floor", [*WRONG_EVERYWHERE, "1e999999999", "<b>", "\ud800", "9" * 5000], ids=lambda f: ascii(f)[:12]
)
def test_the_page_survives_any_floor(floor):
    assert ("<dt>Floor" in efx.report(certificate({"floor": floor}))) == (floor in (1.5, "1e9"))
