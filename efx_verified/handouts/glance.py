"""What an owner asks first of a result: who got which choice, who got nothing, what is unfilled, how good."""

from collections import Counter
from collections.abc import Iterator
from fractions import Fraction
from typing import NamedTuple

from efx_verified.certifying.certificate import Certificate
from efx_verified.handouts.lists import in_order
from efx_verified.model.instance import Bundles, Instance
from efx_verified.reporting.choices import Choices, ordinal
from efx_verified.reporting.fine_print import fine_print
from efx_verified.reporting.moves import lines_about_moves
from efx_verified.reporting.overview import overview
from efx_verified.reporting.vocabulary import Vocabulary
from efx_verified.support import text
from efx_verified.support.lots import whole_name

_MOST_NAMED, _MOST_RANKS, _FEW_AGENTS = 30, 5, 8
_MANY = Fraction(1, 10)
_FROM_THE_OVERVIEW = {"Top bid": "Choices", "Worst chore": "Worst chores", "Unasked": "Not asked for"}


class Glance(NamedTuple):
    """All in the owner's words."""

    headline: str
    is_clean: bool  # whether it deserves a green tick
    meaning: str
    facts: list[tuple[str, str]]
    warnings: list[str]
    moves: list[str]
    terms: list[str]


def glance(instance: Instance, certificate: Certificate, quality: str) -> Glance:
    say, notes = Vocabulary.of(instance), certificate["notes"]
    bundles, small = instance.index_bundles(certificate["allocation"]), fine_print(certificate, say.noun)
    without = [] if instance.terms.chores else [*_without_anything(instance, bundles)]
    headline, meaning = _verdict(instance, certificate)
    if is_grave := bool(without) and len(without) >= _MANY * len(bundles):
        get = "gets" if len(without) == 1 else "get"
        lack = f"{len(without):,} of {text.plural(len(bundles), 'agent')} {get} nothing that they asked for"
        headline, meaning = lack, f"{headline}, but that says little where there is too little. {meaning}"
    facts = [
        *_who_got_what(instance, bundles),
        *[("Got nothing", _nothing(instance, bundles, without))] * (not instance.terms.chores),
        *_unfilled(instance, bundles, certificate),
        ("How close to the best", quality or "Nothing is claimed about that."),
    ]
    moves = lines_about_moves(notes["keep"], instance) if "keep" in notes else ()
    return Glance(
        say(headline),
        certificate["claim"] == "efx-allocation" and not (is_grave or small.warnings),
        say(meaning),
        [(label, say(words)) for label, words in facts],
        list(map(say, small.warnings)),
        [say(f"{label.capitalize()}: {words}" if label else words) for label, words in moves],
        list(map(say, small.terms)),
    )


def _verdict(instance: Instance, certificate: Certificate) -> tuple[str, str]:
    claim, terms = certificate["claim"], instance.terms
    if claim == "feasible-allocation":
        return "The result keeps the rules, and is not claimed to be fair", "The checker confirmed only that."
    which = "the one good that matters most" if claim == "ef1-allocation" else "any one good"
    envy = (
        f"nobody prefers another's share once {which} is taken out of {'her own' if terms.chores else 'it'}"
    )
    if certificate["notes"].get("envy_free"):
        envy = "nobody prefers another's share"
    within = ", within the rules" * bool(terms.constrained or terms.entitlements)
    headline = {
        "ef1-allocation": "The result is only nearly fair",
        "efx-partial": "The result is fair, but leaves something over",
    }.get(claim, "The result is fair")
    return headline + within, f"The checker confirmed that, by her own numbers, {envy}{within}."


def _without_anything(instance: Instance, bundles: Bundles) -> Iterator[int]:
    for agent, bundle in enumerate(bundles):
        if not bundle or (instance.valuations[agent].valued_goods() and not instance.worth(agent, bundle)):
            yield agent


def _names(instance: Instance, agents: list[int]) -> str:
    return text.listing(sorted(instance.name_agents(agents), key=in_order), _MOST_NAMED)


def _nothing(instance: Instance, bundles: Bundles, without: list[int]) -> str:
    silent = [a for a, bundle in enumerate(bundles) if bundle and not instance.valuations[a].valued_goods()]
    groups = {
        "Nothing at all": [agent for agent in without if not bundles[agent]],
        "Nothing that they asked for": [agent for agent in without if bundles[agent]],
        "Asked for nothing, and got what was left": silent,
    }
    found = [f"{what} ({len(who):,}): {_names(instance, who)}." for what, who in groups.items() if who]
    return " ".join(["Nobody."] * (not without) + found)


def _who_got_what(instance: Instance, bundles: Bundles) -> Iterator[tuple[str, str]]:
    choices = Choices(instance)
    if choices.are_ranks:
        # A share of a divisible good counts once.
        held = ({whole_name(instance.goods[good]): good for good in bundle} for bundle in bundles)
        ranks = (rank for a, goods in enumerate(held) for rank in choices.ranks(a, [*goods.values()]))
        counts = Counter(min(rank, _MOST_RANKS + 1) if rank else 0 for rank in ranks)
        names = {0: "not asked for", _MOST_RANKS + 1: "a later choice"}
        order = sorted(counts, key=lambda rank: (not rank, rank))
        tally = (f"{names.get(rank) or f'{ordinal(rank)} choice'}: {counts[rank]:,}" for rank in order)
        yield "Choices", f"{'; '.join(tally) or 'none'}."
        return
    if len(bundles) <= _FEW_AGENTS and not instance.terms.loads:
        shares = [
            f"{text.shorten(name)} {round(100 * Fraction(instance.worth(agent, bundles[agent])) / whole)}%"
            for agent, name in enumerate(instance.agents)
            if (whole := instance.worth(agent, instance.graph.edges_at[agent]))
        ]
        yield "Shares", f"{', '.join(shares) or 'Nothing'} of the whole, each by her own numbers."
    for label, words in overview(instance, bundles).facts if bundles else ():
        if label in _FROM_THE_OVERVIEW and (label != "Unasked" or instance.terms.seats):
            yield _FROM_THE_OVERVIEW[label], f"{words}."


def _unfilled(instance: Instance, bundles: Bundles, certificate: Certificate) -> Iterator[tuple[str, str]]:
    if left := certificate.get("unallocated"):
        yield "Left over", f"{text.listing(left, _MOST_NAMED)}."
    if instance.terms.seats:
        held = Counter(good for bundle in bundles for good in bundle)
        free = {
            good: most - held[good] for good, (_, most) in instance.terms.seats.items() if most > held[good]
        }
        listed = [f"{instance.goods[good]} ({free[good]:,})" for good in sorted(free, key=lambda g: -free[g])]
        words = f"{text.plural(sum(free.values()), 'seat')}: {text.listing(listed, _MOST_NAMED)}."
        yield "Unfilled", words if free else "Nothing."
