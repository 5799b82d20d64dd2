"""What `efx solve` tells a reader about its result."""

from efx_verified.certifying.certificate import Certificate
from efx_verified.certifying.reading import involved_in
from efx_verified.cli import terminal
from efx_verified.construct.guarantees import GUARANTEES
from efx_verified.model.instance import Bundles, Instance
from efx_verified.model.rules import Rules
from efx_verified.reporting.fine_print import unequal_treatment
from efx_verified.reporting.overview import floor_in
from efx_verified.reporting.parking import parked_goods, why_parked
from efx_verified.reporting.quality import UNCERTIFIED
from efx_verified.reporting.words import Obstacle, nouns, obstacle_in, verdict_words
from efx_verified.solving.request import Request
from efx_verified.solving.routing import NO_GUARANTEE
from efx_verified.solving.solver import Result, Status
from efx_verified.support import text
from efx_verified.support.lots import merged, whole_name

_MOST_PARKED = 5
_SEARCHED = f"{NO_GUARANTEE} to this shape of instance, so it was found by search"


def show_solution(request: Request, result: Result, bundles: Bundles) -> None:
    terminal.show_reading(request.instance)
    obstacle = obstacle_in(request.instance, result.certificate) if result.certificate else None
    if obstacle:
        terminal.field("Obstacle", obstacle.words)
    if result.certificate is None:
        terminal.field("Method", result.method)
        reseed = " or another --seed" if result.method == "local-search" else ""
        terminal.field("Verdict", f"undecided: {result.reason}. Try a longer --time-limit{reseed}.")
    else:
        _show_answer(request, result, result.certificate, bundles)
    terminal.show_doubts(request.instance)
    if result.status is not Status.FOUND and (hint := _hint(request, obstacle)):
        terminal.field("Hint", hint)


def _hint(request: Request, obstacle: Obstacle | None) -> str:
    if obstacle:
        return obstacle.advice
    if request.partial or request.relax or request.method == "charity":
        return ""
    partial = "" if request.instance.terms else "--partial allocates all but a few goods instead. "
    return f"{partial}--relax accepts EF1, or failing that any feasible result, with few envious pairs."


def _show_answer(request: Request, result: Result, certificate: Certificate, bundles: Bundles) -> None:
    instance, notes, method = request.instance, certificate["notes"], result.method
    if "refutation" in certificate:
        _show_proof(instance, certificate)
    elif "allocation" in certificate:
        terminal.show_allocation(instance, bundles, floor_in(notes))
        _show_parked(instance, bundles)
        if left := merged(result.unallocated):
            remark = f" (the search found that no fewer is possible; {UNCERTIFIED})"
            remark *= bool(notes.get("fewest_left_over"))
            terminal.field("Left over", f"{text.plural(len(left), 'good')}: {text.listing(left)}{remark}")
    if construction := certificate.get("construction"):
        method += f" ({GUARANTEES[result.method].title}, root {text.quote(construction['root'])})"
    terminal.field("Method", method)
    # What stands in each theorem's way is for `inspect`, and stays in the certificate's notes.
    terminal.field("Why", _SEARCHED if result.reason.startswith(f"{NO_GUARANTEE}. ") else result.reason)
    if result.quality:
        terminal.field("Quality", result.quality)
    for label, words in remarks(request, certificate):
        terminal.field(label, words)
    terminal.field("Verdict", verdict_words(certificate))
    is_infeasible = certificate["claim"].startswith("no-feasible")
    for warning in [] if is_infeasible else unequal_treatment(certificate, nouns(instance)):
        terminal.field("Warning", warning)


def remarks(request: Request, certificate: Certificate) -> list[tuple[str, str]]:
    """On what was asked for and not found, and on what was left to chance."""
    notes, found = certificate["notes"], []
    if request.envy_free and "allocation" in certificate and not notes.get("envy_free"):
        fallback = f"so this falls back on {'EFX' if certificate['claim'].startswith('efx') else 'less'}"
        within = " within the terms" * bool(request.instance.terms)
        words = f"no envy-free allocation was found{within}, {fallback}"
        if any(bound["measure"] == "none" for bound in notes.get("bounds", ())):
            words = f"the checker confirmed that no envy-free allocation exists, {fallback}"
        elif notes.get("envy_free_search") == "none exists":
            words = f"the search found that no envy-free allocation exists{within}, {fallback}; {UNCERTIFIED}"
        found.append(("Envy", words))
    if (lottery := notes.get("lottery")) and lottery["mattered"]:
        found.append(
            (
                "Lottery",
                f"other allocations are just as good, and a lottery with --seed {request.seed} chose this "
                "one",
            )
        )
    elif lottery and lottery["mattered"] is None:
        found.append(
            (
                "Seed",
                f"{request.seed}. It draws the lottery for any ties, so another seed may give another result",
            )
        )
    return found


def _show_parked(instance: Instance, bundles: Bundles) -> None:
    if not (parked := parked_goods(instance, bundles)):
        return
    shown, rules = f"; the first {_MOST_PARKED}" * (len(parked) > _MOST_PARKED), Rules(instance)
    terminal.field("Parked", f"{text.plural(len(parked), 'good')} of no value to the holder{shown}:")
    for good, agent in parked[:_MOST_PARKED]:
        where = f"{text.quote(whole_name(instance.goods[good]))} is with {text.quote(instance.agents[agent])}"
        terminal.field("", f"{where}: {why_parked(rules, bundles, good)}.")


def _show_proof(instance: Instance, certificate: Certificate) -> None:
    refutation, (agents, goods) = certificate["refutation"], involved_in(certificate)
    size = text.plural(len(refutation["lemmas"]), "lemma" if instance.terms.constrained else "envy lemma")
    size += ", " + text.plural(len(refutation["proof"]), "step")
    about = [
        f"{text.plural(len(names), noun)} ({text.listing(names, 12)})"
        for noun, names in (("agent", agents), ("chore" if instance.terms.chores else "good", goods))
        if names
    ]
    terminal.field("Proof", f"{size}, about {' and '.join(about)}")
