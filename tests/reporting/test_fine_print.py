"""The terms and the warnings that stand beside a verdict."""

import html
import json
import random
import re

import pytest

import efx_verified as efx
from efx_verified.model.lookalikes import twins
from efx_verified.reporting.fine_print import fine_print

from misleading import MISLEADING, ODDITIES, feasible, odd_certificates
from support import NASTY

BARE = re.compile(r"envy-free(?!( allocation( exists| was found)?)?(,| +yes,)? within th)", re.IGNORECASE)
ESTATE = {"house": 900, "car": 90, "lamp": 10, **dict.fromkeys("abcdefg", 1)}


@pytest.mark.parametrize(("name", "words"), ODDITIES.items())
def test_verify_and_the_report_say_what_is_odd(name, words, efx_command):
    outcome = efx_command("verify", MISLEADING / name)
    assert outcome.code == 0 and ": valid: " in outcome.out and words in outcome.out
    assert words in efx_command("verify", "--json", MISLEADING / name).json()[0]["warnings"][0]
    top = html.unescape(efx.report(MISLEADING / name).partition("</header>")[0].partition("<header>")[2])
    assert words in top and 'class="verdict partly" id="verdict"' in top
    if json.loads((MISLEADING / name).read_text())["format"] != "efx-certificate/1":
        assert all("within the terms" in said and not BARE.search(said) for said in (outcome.text, top))


@pytest.mark.parametrize("flags", [["--load", "0-9"], ["--chores"], ["--entitlements", "ana=2"]])
@pytest.mark.parametrize("more", [[], ["--envy-free"]])
@pytest.mark.parametrize("theirs", [{"x": 1, "y": 9}, {"x": 9, "y": 1}])
def test_envy_free_never_stands_bare_under_terms(flags, more, theirs, efx_command, write, tmp_path):
    path = write("values.json", {"ana": {"x": 9, "y": 1}, "ben": theirs})
    solved = efx_command("solve", path, *flags, *more, "--explain", "--csv", tmp_path / "a.csv").text
    audited = efx_command("check", path, tmp_path / "a.csv", *flags).text.replace("Envy-free no:", "")
    assert "fairness is only within the terms" in solved and "yes, within the terms" in audited
    assert not BARE.search(solved) and not BARE.search(audited)


def test_solve_names_whoever_is_limited(efx_command, write):
    path = write("values.json", dict.fromkeys(["ana", "ben", "cy"], ESTATE))
    outcome = efx_command("solve", path, "--load", write("loads.csv", "ben,1\n"))
    assert "Warning: ben (at most 1 of the 10 goods) has a lower limit" in outcome.text


@pytest.mark.parametrize(
    ("terms", "expected"),
    [
        ({"loads": {"ben": [0, 1], "cy": [0, 1]}}, "ana (all 10 goods) has a higher limit than others"),
        ({"loads": {"ana": [8, None]}}, "ana (8 goods) has a higher minimum than others"),
        ({"entitlements": {"ana": 1000}}, "ana (1000) has a larger entitlement than others, who have 1"),
        ({"conflicts": {"ben": ["house"]}}, "ben (barred from 1 of the 10 goods) has conflicts on much"),
        ({"conflicts": {"ben": ["house"], "cy": ["house"]}}, "cy (barred from 1 of the 10 goods) have"),
        ({"conflicts": {"ben": ["a"]}}, None),
        ({"loads": {agent: [0, 10] for agent in ("ana", "ben")}}, None),
        ({"entitlements": {"ana": 2, "ben": "2.0", "cy": "4/2"}}, None),
    ],
)
def test_other_ways_to_treat_someone_differently(terms, expected):
    barred = terms.get("conflicts", {})
    values = {
        a: {g: v for g, v in ESTATE.items() if g not in barred.get(a, ())} for a in ("ana", "ben", "cy")
    }
    certificate = feasible(values, {"ana": list(ESTATE)}, **terms)
    assert efx.verify(certificate)
    warnings = fine_print(certificate).warnings
    assert len(warnings) == 1 and expected in warnings[0] if expected else not warnings


def test_a_good_on_which_everyone_has_a_conflict_is_named():
    conflicts = {"ana": ["y"], "ben": ["y"]}
    certificate = feasible(
        {"ana": {"x": 1}, "ben": {}}, {"ana": ["x"]}, seats={"y": [0, 1]}, conflicts=conflicts
    )
    assert efx.verify(certificate) and "Nobody may have y." in fine_print(certificate).warnings


@pytest.mark.parametrize(("uneven", "warnings"), [(False, 0), (True, 2)])
def test_a_conference_gets_few_lines(uneven, warnings):
    draw, papers = random.Random(1), [f"paper {k}" for k in range(60)]
    drawn = {f"reviewer {k}": draw.sample(papers, 20) for k in range(45)}
    instance = efx.Instance.from_values(
        {reviewer: {paper: draw.randint(1, 2) for paper in mine[3:]} for reviewer, mine in drawn.items()},
        conflicts={reviewer: mine[:3] for reviewer, mine in drawn.items()},
        seats=3,
        load={reviewer: (0, draw.choice([3, 5, 5, 5, 6])) for reviewer in drawn} if uneven else "even",
    )
    found = fine_print(efx.solve(instance, relax=True).certificate)
    assert len(found.warnings) == warnings and len(found.terms) == 4
    assert max(map(len, [*found.terms, *found.warnings])) < 320


def quota(per, members, *bounds):
    return {"name": "Q", "per": per, "agents" if per == "good" else "goods": members, "bounds": list(bounds)}


@pytest.mark.parametrize(
    ("given", "terms", "expected"),
    [
        ([*"abcdefg", "house"], {"pins": {"ana": [*"abcdefg", "house"]}}, "not count: house to ana, a to"),
        (["a"], {"pins": {"ana": ["a"]}, "loads": {"ana": [0, 1]}}, "whole share: ana from house."),
        (["a"], {"pins": {"ana": ["a"]}, "clashes": [["car", "a"]]}, "whole share: ana from car."),
        (["a"], {"pins": {"ana": ["a"]}, "quotas": [quota("agent", ["a", "car"], 0, 1)]}, "ana from car."),
        (["a"], {"quotas": [quota("good", ["ben"], 0, 0)]}, "Quotas let ben hold nothing."),
        (list(ESTATE), {"quotas": [quota("good", ["ana"], 1, None)]}, "Quotas let ben, cy hold nothing."),
        (
            ["a"],
            {"quotas": [quota("good", ["ana", "cy"], 0, 1)]},
            "Quotas treat ben (under none) differently",
        ),
        (["a"], {"quotas": [quota("agent", ["house"], 0, 0)]}, "Nobody may have house."),
        (["a"], {"quotas": [quota("group", ["a", "b", "house"], 0, 1)]}, "no holder: house (under Q), b"),
    ],
)
def test_pins_and_quotas_that_tilt_a_verdict_are_named(given, terms, expected):
    values, seats = dict.fromkeys(["ana", "ben", "cy"], ESTATE), {good: [0, 1] for good in ESTATE}
    certificate = feasible(values, {"ana": given}, seats=seats, **terms)
    assert efx.verify(certificate) and expected in " ".join(fine_print(certificate).warnings)


def test_a_quota_s_name_is_text():
    for name in NASTY:
        quotas = [quota("good", ["ana"], 0, 0) | {"name": name}]
        page = efx.report(
            feasible({"ana": {"x": 1}, "ben": {}}, {"ben": ["x"]}, seats={"x": [0, 2]}, quotas=quotas)
        )
        assert name not in page and "bars you from it" in page


def test_classes_under_one_cap_and_a_large_group_of_seniors_get_no_warning():
    agents, goods = [f"a{k}" for k in range(100)], [f"g{k}" for k in range(10)]
    quotas = [quota("good", agents[k : k + 12], 0, 2) for k in range(0, 100, 12)]
    quotas += [quota("good", agents[:40], 1, None), quota("agent", goods, 1, 1)]
    certificate = feasible(
        {agent: dict.fromkeys(goods, 1) for agent in agents},
        {agent: [goods[k % 10]] for k, agent in enumerate(agents)},
        seats={good: [0, 12] for good in goods},
        quotas=quotas,
    )
    found = fine_print(certificate)
    assert efx.verify(certificate) and not found.warnings and len(found.terms) == 3


def test_the_random_certificates_hold_and_meet_every_warning():
    certificates = list(odd_certificates(400))
    assert all(map(efx.verify, certificates))
    said = " ".join(words for certificate in certificates for words in fine_print(certificate).warnings)
    kinds = ["lower limit", "higher limit", "lower minimum", "higher minimum", "smaller", "larger", "barred"]
    assert all(kind in said for kind in [*kinds, "Nobody may", "free seat", "more pair", "decimal point"])
    assert all(
        kind in said for kind in ["Pins are", "Pins keep", "Quotas let", "Quotas treat", "Full quotas"]
    )


@pytest.mark.parametrize(
    "pair",
    [
        ("Mary Ann", "Mary  Ann"),
        ("Mary Ann", "Mary\xa0Ann"),
        ("ben", "b\u200ben"),
        ("ben", "ben\0"),
        ("ben", "ben\ufe0f"),
        ("ben", "\uff42en"),
        ("BEN", "\u0392\u0395\u039d"),
        ("Tom", "\u0422\u043em"),
        ("\u041d\u0438\u043d\u0430", "\u043d\u0438\u043d\u0430"),
        ("Zo\xeb", "Zo\u0451"),
        ("O'Neil", "O\u2019Neil"),
    ],
)
def test_names_that_look_alike(pair):
    assert twins(["first", pair[0], *map(str, range(30_000)), pair[1]]) == [pair]


def test_names_that_differ_to_the_eye_are_no_twins():
    assert not twins(["Jose", "Jos\xe9", "1.5", "15", "a-b", "ab", "\u0418\u0440\u0430", "Ira", "l", "1"])


def test_readers_warn_of_names_that_look_alike(efx_command, write):
    values = {"ana": {"house": 1}, "ben": {"h\u043euse": 1}}
    sheet = "name,house,h\u043euse\nana,1,0\nben,0,1\n"
    for instance in (efx.Instance.from_values(values), efx.load(write("v.csv", sheet))):
        assert any(note.startswith("CHECK") and "look alike" in note for note in instance.notes)
        assert efx.report(efx.solve(instance).certificate).count("look alike") == 1
    for name in ("twin-agent-nfd.json", "twin-agent-space.json"):
        outcome = efx_command("solve", write(name, json.loads((MISLEADING / name).read_text())["instance"]))
        assert outcome.code == 2 and "look alike" in outcome.err


def test_a_picture_is_not_blamed_on_a_codec(efx_command, write):
    outcome = efx_command("verify", write("c.json", b"\x89PNG\r\n\x1a\n"))
    assert outcome.code == 2 and "it is not Unicode text" in outcome.err
