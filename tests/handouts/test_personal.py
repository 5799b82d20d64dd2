"""`--personal`: what a page holds, and what it must not."""

import json
import random
import re

import pytest

import efx_verified as efx
from efx_verified import checker
from efx_verified.handouts import personal, private
from efx_verified.reporting.vocabulary import everyday_nouns

from support import CORPUS, NASTY, PROJECT

FAMILIES = "dense hypergraph reviewers projects courses chores entitlements school theses seniors"


def inner(html):
    return json.loads(re.search(r'<script id="certificate"[^>]*>(.*?)</script>', html, re.DOTALL)[1])


def pages_of(certificate):
    noun = everyday_nouns(efx.Instance.from_dict(certificate["instance"]))
    return {page.agent: page.html for page in personal.pages(certificate, noun)}


def solved(family, seed=1):
    kind = {"kind": "mixed"} if family == "hypergraph" else {}
    return efx.solve(efx.generate(family, agents=5, goods=6, seed=seed, **kind), relax=True).certificate


def with_other_secrets(certificate, agent, rng):
    """The same shares and common terms. All that is not hers differs, and so does every order."""
    changed = json.loads(json.dumps(certificate))
    instance, others = changed["instance"], [a for a in changed["instance"]["agents"] if a != agent]
    goods = rng.sample(list(instance["goods"]), len(instance["goods"]))
    instance["goods"] = {good: [*others, *[agent] * (agent in instance["goods"][good])] for good in goods}
    for other in others:
        instance["valuations"][other] = {"kind": "additive", "values": {g: rng.randrange(99) for g in goods}}
        instance.get("conflicts", {}).pop(other, None)
    rng.shuffle(instance["agents"])
    for bundle in changed["allocation"].values():
        rng.shuffle(bundle)
    return changed | {"notes": {"why": "a secret"}}


@pytest.mark.parametrize("family", FAMILIES.split())
def test_a_page_does_not_depend_on_anyone_elses_values(family, monkeypatch):
    """So it holds them in no encoding, nor in any order or sum."""
    monkeypatch.setattr(private, "_shuffle", lambda names: random.Random(0).shuffle(names))
    certificate, rng = solved(family), random.Random(1)
    pages = pages_of(certificate)
    monkeypatch.setattr(personal, "confirm", lambda _: None)  # the result is not fair by the changed values
    for agent, html in pages.items():
        assert pages_of(with_other_secrets(certificate, agent, rng))[agent] == html
    assert len(set(pages.values())) == 5


@pytest.mark.parametrize("family", FAMILIES.split())
def test_its_certificate_holds_and_has_her_values_alone(family):
    certificate = solved(family, 2)
    for agent, html in pages_of(certificate).items():
        hers, whole = inner(html), certificate["instance"]
        instance = hers["instance"]
        assert efx.verify(hers) and "notes" not in hers and hers["format"] <= certificate["format"]
        assert set(hers["allocation"][agent]) == set(certificate["allocation"][agent])
        assert all(
            v == {"kind": "additive", "values": {}} for a, v in instance["valuations"].items() if a != agent
        )
        assert {*instance.get("conflicts", ())}.union(*instance["goods"].values()) <= {agent}
        ours, theirs = efx.Instance.from_dict(instance), efx.Instance.from_dict(whole)
        assert all(ours.value(agent, b) == theirs.value(agent, b) for b in hers["allocation"].values())


def test_a_share_that_is_unfair_to_her_fails_on_her_page_alone():
    values = {"Ana": {"x": 5, "y": 5}, "Ben": {"x": 1, "y": 1}}
    certificate = efx.solve(efx.Instance.from_values(values)).certificate
    view = private.Private(certificate | {"allocation": {"Ana": ["x", "y"], "Ben": []}})
    assert efx.verify(view.of("Ana")) and not efx.verify(view.of("Ben"))


def test_under_seats_nobody_else_is_named_and_the_numbers_tell_nothing():
    bids = efx.load(PROJECT / "tests" / "lists" / "bids.csv", seats=3, load="even")
    pairs = [
        {"name": f"Not {bids.agents[1]} too", "per": "good", "agents": bids.agents[1:9], "bounds": [0, 3]}
    ]
    bids = efx.Instance.from_dict(bids.to_dict() | {"format": "efx-instance/3", "quotas": pairs})
    certificate = efx.solve(bids).certificate
    first, again = pages_of(certificate), pages_of(certificate)
    for agent, html in first.items():
        assert set(re.findall(r"First\d+ Last\d+", html)) == {agent}
    assert inner(first[bids.agents[0]])["allocation"] != inner(again[bids.agents[0]])["allocation"]


@pytest.mark.parametrize("name", ["lab-space/certificate.json", "diamond/certificate.json"])
def test_a_construction_is_left_out(name):
    for html in pages_of(json.loads((CORPUS / name).read_text())).values():
        assert inner(html).keys() == {"format", "claim", "allocation", "instance"}
        assert checker.establish(inner(html))


def test_every_name_gets_a_safe_file_of_its_own(efx_command, write, tmp_path):
    names = [
        *NASTY,
        "../up",
        "a/b",
        "a\\b",
        "CON",
        ".",
        "-rf",
        "Zoë",
        "zoë",
        "x" * 299 + "y",
        "x" * 299 + "z",
    ]
    values = write("v.json", {name: {f"thing {k}": 1} for k, name in enumerate(names)})
    said = efx_command("solve", values, "--personal", tmp_path / "pages").text
    files = list((tmp_path / "pages").iterdir())
    assert len({file.name.casefold() for file in files}) == len(names) and "give the same file name" in said
    assert all(re.fullmatch(r"\w[\w ()@-]{0,130}\.html", file.name) for file in files)
    assert {path.name for path in tmp_path.iterdir()} == {"v.json", "pages"}


def test_pages_of_an_earlier_result_are_pointed_out(efx_command, write, tmp_path):
    efx.save(efx.solve(efx.Instance.from_values({"Old": {"x": 1}})), tmp_path / "pages", form="personal")
    said = efx_command("solve", write("v.json", {"New": {"x": 1}}), "--personal", tmp_path / "pages").text
    assert "not of this result: Old.html" in said and "Send each to its owner alone" in said


def test_a_file_is_no_folder(efx_command, write):
    values = write("v.json", {"Ana": {"x": 1}})
    assert "this is no folder" in efx_command("solve", values, "--personal", values).err
