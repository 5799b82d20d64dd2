"""Rows that are scaled whole hold the numbers that were written."""

import json
import random
from fractions import Fraction

import pytest

import efx_verified as efx
from efx_verified.certifying.reading import embedded_instance
from efx_verified.model import bulk, scaling
from efx_verified.solving.lottery import Lottery


@pytest.mark.parametrize("remembered", [3, 1000])
@pytest.mark.parametrize("seed", range(5))
def test_every_reader_gives_each_agent_her_least_scale(seed, remembered, tmp_path, monkeypatch):
    monkeypatch.setattr(scaling, "_MOST_REMEMBERED", remembered)
    rng, goods = random.Random(seed), [f"g{k}" for k in range(9)]
    rows = {f"a{k}": [f"{3 * rng.random():.{k % 5}f}" for _ in goods] for k in range(12)}
    floats = {agent: dict(zip(goods, map(float, row), strict=True)) for agent, row in rows.items()}
    lines = [["name", *goods], *([agent, *row] for agent, row in rows.items())]
    (tmp_path / "t.csv").write_text("\n".join(map(",".join, lines)))
    (tmp_path / "t.json").write_text(json.dumps(floats))
    expected = efx.Instance.from_values(
        {agent: dict(zip(goods, map(Fraction, row), strict=True)) for agent, row in rows.items()}
    )
    for instance in (
        efx.load(tmp_path / "t.csv"),
        efx.load(tmp_path / "t.json"),
        efx.Instance.from_values(floats),
        efx.Instance.from_dict(expected.to_dict()),
        embedded_instance({"instance": expected.to_dict()}),
    ):
        assert [(v.weights, v.scale) for v in instance.valuations] == [
            (v.weights, v.scale) for v in expected.valuations
        ]
    for agent, valuation in expected.to_dict()["valuations"].items():
        written = [valuation["values"].get(good, 0) for good in goods]
        assert list(map(str, written)) == [str(Fraction(cell)) for cell in rows[agent]]


@pytest.mark.parametrize(
    ("cells", "outcome"),
    [
        ("0.0;0.50;1.250;12.5", "0 1/2 5/4 25/2"),
        ("1.0;2.00;0.000;007.5", "1 2 0 15/2"),
        ("1.250;2.500;3;4", "Say which"),
        ("0.0;0.5;0.25;1,5", 'but "0.0" in row 2'),
        ("0.0;0.5;0.25;5%", 'same unit as "0.5" in row 2'),
        ("0.5;0.25;-0.75;1", "-0.75 is negative"),
    ],
)
def test_plain_decimals_are_weighed_with_the_other_cells(cells, outcome, tmp_path):
    (tmp_path / "t.csv").write_text(f"agent;w;x;y;z\nana;{cells}\n")
    try:
        instance = efx.load(tmp_path / "t.csv")
        assert " ".join(str(instance.value("ana", [good])) for good in "wxyz") == outcome
    except efx.InputError as error:
        assert outcome in str(error)


def test_a_float_is_not_taken_for_the_integer_that_it_equals():
    instance = efx.Instance.from_values({"ana": {"x": 1e23, "y": int(1e23)}})
    assert (instance.value("ana", ["x"]), instance.value("ana", ["y"])) == (10**23, int(1e23))


@pytest.mark.parametrize("wrong", [-0.5, "1/0", float("nan"), True])
def test_a_wrong_number_among_decimals_is_given_its_place(wrong):
    with pytest.raises(efx.InputError, match='agent "ana", good "y"'):
        efx.Instance.from_values({"ana": {"x": 1.0, "y": wrong}})


@pytest.mark.parametrize("top", [5, 10**12])
def test_a_dense_table_is_renumbered_as_any_other(top, monkeypatch):
    rng = random.Random(1)
    rows = [[rng.randint(0, top) for _ in range(9)] for _ in range(7)]
    plain = Lottery(efx.Instance.from_values(rows), 3).instance
    monkeypatch.setattr(bulk, "LEAST_DENSE", 0)
    dense = Lottery(efx.Instance.from_values(rows), 3).instance
    assert dense.matrix is not None
    assert json.dumps(dense.to_dict()) == json.dumps(plain.to_dict())
