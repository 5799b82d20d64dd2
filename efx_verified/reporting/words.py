"""Terms, verdicts and proofs in the owner's words."""

import re
from collections import Counter
from collections.abc import Sequence
from typing import Any, NamedTuple

from efx_verified.certifying.certificate import Certificate
from efx_verified.checker import statement
from efx_verified.model.instance import Instance
from efx_verified.model.numbers import from_units
from efx_verified.model.rules import Rules
from efx_verified.reporting.obstacle import Blame, blame_of_cut, blame_of_lemmas
from efx_verified.reporting.obstacle_words import Wording
from efx_verified.support import text
from efx_verified.support.lots import divisibles


class Nouns(NamedTuple):
    good: str
    seat: str
    agent: str


GENERAL = Nouns("good", "seat", "agent")
_REVIEWING = Nouns("paper", "review", "reviewer")
_TRADES = {
    "paper": _REVIEWING,
    "submission": _REVIEWING._replace(good="submission"),
    "project": Nouns("project", "place", "agent"),
    "topic": Nouns("topic", "place", "student"),
    "workshop": Nouns("workshop", "place", "participant"),
    "course": Nouns("course", "place", "agent"),
}


def nouns(instance: Instance) -> Nouns:
    """From the heading over the goods, or from names such as "Paper 7"."""
    if instance.nouns:
        return Nouns(*instance.nouns)
    if instance.terms.chores:
        return Nouns("chore", "holder", "agent")
    openings = {re.split(r"[^a-z]", good.lower())[0] for good in instance.goods[:20]}
    word = instance.good_noun.removesuffix("s") or (min(openings) if len(openings) == 1 else "")
    return _TRADES.get(word, GENERAL)


def verdict_words(certificate: Certificate) -> str:
    claim = statement(certificate)
    claim = claim if certificate["format"].endswith("1") else claim.partition("; ")[0]
    remarks = statement(certificate, bool(certificate["notes"].get("envy_free"))).removeprefix(claim)
    words = f"{claim}, confirmed by the checker{remarks}"
    if wholes := divisibles(certificate["instance"]["goods"]):
        steps = text.listing([whole.share(1) for whole in wholes])
        words += f". Fairness holds to within one lot, which is {steps}" * ("allocation" in certificate)
    if (pairs := certificate["notes"].get("envious_pairs")) is not None:
        words += f". {pairs_breaking_efx(pairs)}"
    return words


def pairs_breaking_efx(pairs: int) -> str:
    if not pairs:
        return "No pair of agents breaks EFX"
    return f"It is not EFX: {text.plural(pairs, 'pair')} of agents {'breaks' if pairs == 1 else 'break'} that"


def describe_terms(instance: Instance) -> list[str]:
    terms, noun, parts = instance.terms, nouns(instance), []
    if terms.constrained and not divisibles(instance.goods):
        seats = [text.span(*terms.seats_of(good)) for good in range(len(instance.goods))]
        loads = [text.span(*terms.loads[a]) if a in terms.loads else "any" for a in instance.graph.vertices]
        parts += [
            f"{noun.seat}s for each {noun.good}: {_tally(seats)}",
            f"load of each {noun.agent}: {_tally(loads)}",
        ]
    if terms.conflicts:
        parts.append(text.plural(sum(map(len, terms.conflicts.values())), "conflict"))
    if terms.clashes:
        parts.append(text.plural(len(terms.clashes), "clash"))
    if terms.pins:
        parts.append(text.plural(sum(map(len, terms.pins.values())), "pin"))
    if terms.quotas:
        names = text.listing([quota.name for quota in terms.quotas], 4)
        parts.append(f"{text.plural(len(terms.quotas), 'quota')}: {names}")
    if terms.chores:
        parts.append("chores: the values are costs")
    if terms.entitlements:
        shares = [
            f"{name} {text.number(terms.entitlements.get(a, 1))}" for a, name in enumerate(instance.agents)
        ]
        parts.append(f"entitlements: {text.listing(shares)}")
    return parts


def _tally(entries: Sequence[str]) -> str:
    counts = Counter(entries).most_common()
    return (
        counts[0][0] if len(counts) == 1 else text.listing([f"{entry} (for {n})" for entry, n in counts], 4)
    )


class Obstacle(NamedTuple):
    words: str  # with no capital and no full stop
    advice: str


def obstacle_in(instance: Instance, certificate: Certificate) -> Obstacle | None:
    """Which few terms are at odds, if the certificate claims that they cannot be met."""
    if not certificate["claim"].startswith("no-feasible"):
        return None
    rules, orientation = Rules(instance), certificate["claim"].endswith("orientation")
    if "cut" in certificate:
        return obstacle_of_cut(instance, certificate["cut"], orientation)
    return _worded(rules, blame_of_lemmas(rules, certificate["refutation"], orientation))


def obstacle_of_cut(instance: Instance, cut: dict[str, Any], orientation: bool) -> Obstacle:
    if "need" not in cut:
        return Obstacle(_cut_words(instance, cut, orientation), _cut_advice(cut))
    return _worded(rules := Rules(instance), blame_of_cut(rules, cut, orientation))


def _worded(rules: Rules, blame: Blame) -> Obstacle:
    wording = Wording(rules, nouns(rules.instance))
    return Obstacle(wording.of(blame), wording.advice(blame))


def _cut_words(instance: Instance, cut: dict[str, Any], orientation: bool) -> str:
    """Such as "these 2 papers need 6 reviews, and those who may take them can do 5"."""
    rules, noun, graph = Rules(instance), nouns(instance), instance.graph
    ((side, names),) = cut.items()
    of_goods = side == "goods"
    members = set((instance.good_names if of_goods else instance.agent_names).indices(names))
    own, across = (rules.seats, rules.loads) if of_goods else (rules.loads, rules.seats)
    partners = [0 if orientation else len(members)] * len(across)
    for agent, edges in enumerate(graph.edges_at):
        for good in set(edges) - rules.conflicts(agent) if orientation else rules.conflicts(agent):
            if (good if of_goods else agent) in members:
                partners[agent if of_goods else good] += 1 if orientation else -1
    need = sum(own[member][0] for member in members)
    supply = sum(min(most, count) for (_, most), count in zip(across, partners, strict=True))
    one, listed = len(members) == 1, text.listing(names)
    these = noun.good if of_goods else noun.agent
    subject = (
        f"this {these} ({listed}) needs"
        if one
        else f"these {text.plural(len(members), these)} ({listed}) need"
    )
    if of_goods:
        able = f"those who may take {'it' if one else 'them'} can {'do' if noun.seat == 'review' else 'fill'}"
        return f"{subject} {text.plural(need, noun.seat)}, and {able} {supply:,}"
    open_to = f"the {noun.good}s that {'she' if one else 'they'} may take offer"
    return f"{subject} {text.plural(need, noun.seat)}, and {open_to} {supply:,}"


def _cut_advice(cut: dict[str, Any]) -> str:
    if "goods" in cut:
        return "Ask for fewer --seats, allow a higher --load, or bring in more agents who may take them."
    return "Ask for a lower --load, allow more --seats, or lift some conflicts."


def lemma_words(rules: Rules, lemma: dict[str, Any]) -> str:
    if "rule" not in lemma:
        return _envy_words(rules, lemma)
    agent, good = (text.shorten(lemma.get(role, "")) for role in ("agent", "good"))
    if lemma["rule"] == "waste":
        instead = f" in place of {text.listing(lemma['instead'])}" if lemma["instead"] else ""
        return f"{agent} would gain by taking {good}{instead}, so that must not be open to her."
    if lemma["rule"] == "pin":
        return f"{good} is pinned to {agent}."
    if lemma["rule"] == "quota":
        name, pairs = text.quote(rules.terms.quotas[lemma["quota"] - 1].name), lemma["pairs"]
        holdings = text.braces([f"{holder} with {held}" for held, holder in pairs])
        return (
            f"{name} does not allow all of {holdings}."
            if lemma["held"]
            else f"{name} needs one of {holdings}."
        )
    if lemma["rule"] == "seats":
        agents = text.braces(lemma["agents"])
        return (
            f"{good} cannot be with all of {agents}."
            if lemma["held"]
            else f"{good} needs one of {agents} to fill its seats."
        )
    goods = text.braces(lemma["goods"])
    return (
        f"{agent} may not hold all of {goods}."
        if lemma["held"]
        else f"{agent} needs one of {goods} to reach her load."
    )


def _envy_words(rules: Rules, lemma: dict[str, Any]) -> str:
    instance = rules.instance
    agent, other, good = (text.shorten(lemma[role]) for role in ("agent", "other", "good"))
    valuation = rules.usable[instance.agent_names.index(lemma["agent"])]
    high, low = (
        text.number(from_units(valuation.value(instance.good_names.indices(lemma[part])), valuation.scale))
        for part in ("bundle", "within")
    )
    bundle, within = text.braces(lemma["bundle"]), text.braces(lemma["within"])
    shares = ", which is too much for their entitlements" * bool(instance.terms.entitlements)
    if rules.chores:
        holding = (
            f"nothing that would cost her beyond {within}"
            if lemma["within"]
            else "nothing that would cost her"
        )
        return (
            f"{agent} cannot do {bundle} with {good} while {other} does {holding}: even without {good}, hers "
            f"would cost {agent} {high}, against at most {low}{shares}."
        )
    holding = f"nothing of hers beyond {within}" if lemma["within"] else "none of her goods"
    if instance.terms.seats_of(instance.good_names.index(lemma["good"]))[1] > 1:
        holding += f", and not {good}"
    if rules.pins(instance.agent_names.index(lemma["agent"])):
        shares += ", with her pins set aside"
    return (
        f"{other} cannot hold {bundle} with {good} while {agent} holds {holding}: even without {good}, "
        f"{agent} would see {high} there, against at most {low}{shares}."
    )
