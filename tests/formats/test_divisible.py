"""`--divisible`: lots inside, and amounts in whatever a person reads."""

import re
from fractions import Fraction

import pytest

import efx_verified as efx
from efx_verified.support.lots import Divisible

ESTATE = "Item,Ana,Ben\nPiano,700,900\nClock,300,100\nCash,2000,2000\n"
VALUES = {"Ana": {"Piano": 7, "Cash": 20}, "Ben": {"Piano": 9, "Cash": "20/3"}}
A_LOT = re.compile(r"\(1%[^)]*\) #\d")


@pytest.mark.parametrize(
    ("amount", "lots", "portion"),
    [(None, 35, "35%"), ("12000", 100, "12000"), ("€950.50", 35, "€332.6750"), ("50 kg", 1, "0.50 kg")],
)
def test_a_portion_is_exact(amount, lots, portion):
    assert Divisible("x", amount).portion(lots) == portion


@pytest.mark.parametrize("given", ["cash=2000", ["Cash=2000"], {"Cash": 2000}])
def test_the_lots_add_up_to_each_value_and_need_no_new_format(given):
    instance = efx.Instance.from_values(VALUES, divisible=given)
    lots = [good for good in instance.goods if good != "Piano"]
    assert len(lots) == 100 and instance.to_dict()["format"] == "efx-instance/1"
    assert (instance.value("Ben", lots), instance.value("Ben", lots[:1])) == (
        Fraction(20, 3),
        Fraction(1, 15),
    )


@pytest.mark.parametrize("pins", ["", "Ana,Clock"])
def test_no_output_names_a_lot_and_the_csv_is_read_back(efx_command, write, tmp_path, pins):
    path, flags = write("e.csv", ESTATE), ["--divisible", "Cash=2000"]
    flags += ["--pins", write("pins.csv", pins)] if pins else []
    shares, certificate = tmp_path / "shares.csv", tmp_path / "c.json"
    said = efx_command("solve", path, *flags, "--csv", shares, "-o", certificate, "--explain").text
    page, checked = efx.report(certificate), efx_command("check", path, shares, *flags)
    again = efx_command("solve", path, *flags, "--keep", shares).text
    assert not any(map(A_LOT.search, (said, page, shares.read_text(), checked.out, again)))
    assert all("to within one lot" in words for words in (said, page, efx_command("verify", certificate).out))
    amounts = re.findall(r"Cash \((\d+)\)", shares.read_text())
    assert len(amounts) == 2 and sum(map(int, amounts)) == 2000
    assert all(f"Cash ({amount})" in words for amount in amounts for words in (said, page))
    assert checked.code == 0 and "Moved: 0 of 2" in again


def test_shares_of_more_than_the_whole_are_refused(efx_command, write):
    shares = write("shares.csv", "agent,good\nAna,Cash (60%)\nBen,Cash (50%)\n")
    outcome = efx_command("check", write("e.csv", ESTATE), shares, "--divisible", "Cash")
    assert outcome.code == 2 and "row 3" in outcome.err and "more than the whole" in outcome.err


def test_a_conflict_bars_every_lot():
    instance = efx.Instance.from_values(VALUES, divisible="Cash", conflicts={"Ben": ["Cash"]})
    assert efx.solve(instance).allocation["Ben"] == ["Piano"]


@pytest.mark.parametrize(
    ("options", "words"),
    [
        ({"divisible": "Csah"}, "needs a value from each agent"),
        ({"divisible": "Cash=12,000"}, "is no amount"),
        ({"divisible": "Cash=-5"}, "is no amount"),
        ({"divisible": "Cash=0"}, "is no amount"),
        ({"divisible": "Cash=12.000"}, "Write 12000 or 12.0000"),
        ({"divisible": ["Cash=1", "Cash=2"]}, "two amounts"),
        ({"divisible": "Cash", "load": "0-1"}, "would count each lot"),
        ({"divisible": "Cash", "seats": 2}, "cannot have seats"),
        ({"divisible": "Cash", "pins": {"Ana": ["Cash"]}}, "cannot be pinned"),
        ({"divisible": "Cash", "clashes": [["Cash", "Piano"]]}, "in a clash"),
    ],
)
def test_what_cannot_be_divided_is_refused(options, words):
    with pytest.raises(efx.InputError, match=words):
        efx.Instance.from_values(VALUES, **options)
