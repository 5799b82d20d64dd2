"""Joins the terms that an input states with those that flags give."""

from collections.abc import Callable, Collection, Mapping, Sequence
from typing import Any, NamedTuple

from efx_verified.formats.lists.flags import TermFlags
from efx_verified.formats.lists.sources import Sources
from efx_verified.model.instance import Instance
from efx_verified.model.lookalikes import doubts_about
from efx_verified.model.parsing_terms import parse_terms
from efx_verified.model.terms import CONSTRAINTS
from efx_verified.support.errors import InputError


class Read(NamedTuple):
    """What an input holds."""

    bids: Instance  # the values alone
    fields: Mapping[str, Any] = {}  # its terms, as the fields of the full form
    labels: Sequence[str] = ()  # its own words for what --ignore-constraints drops
    unmodelled: Sequence[str] = ()
    marked: Collection[tuple[str, str]] = ()  # the conflicts that it marks with that word
    is_full_form: bool = False
    is_ranked: bool = False
    has_fixed_goods: bool = False  # as ballots have, so that a list of other goods is refused
    # A sheet's second opinion. It takes the finished instance, the headings that quotas use, and whether
    # the seats are as she wants them, and gives all the notes.
    review: Callable[[Instance, Collection[str], bool], tuple[str, ...]] | None = None


def settle(
    read: Read, flags: TermFlags, ignore_constraints: bool, files: Sources, notes: Sequence[str] = ()
) -> Instance:
    """The finished instance, with the reader's `notes` before its own."""
    bids, fields = read.bids, dict(read.fields)
    if ignore_constraints:
        fields = {
            name: raw
            for name, raw in fields.items()
            if name not in CONSTRAINTS and (read.is_full_form or name == "chores")
        }
        bids.notes += (f"ignored: {', '.join(read.labels)}",) * bool(read.labels)
    elif read.unmodelled:
        raise InputError(
            f"it has {', '.join(read.unmodelled)}, which are not modelled, so the result could break them. "
            "Remove them; or, to divide one of each good regardless, pass --ignore-constraints, or "
            "ignore_constraints=True in Python."
        )
    flagged = any(value is not None and value is not False for value in flags)
    if flagged:
        from efx_verified.formats.lists.joining import Joining

        stated = parse_terms(fields, bids.agent_names, bids.good_names).to_json(bids.agents, bids.goods)
        bids, fields = Joining(bids, stated, flags, files, read.has_fixed_goods).finished()
    instance = bids.under(fields) if fields else bids
    instance.is_ranked = read.is_ranked
    if ignore_constraints:
        instance.ignored_conflicts = frozenset(read.marked)
    if instance is not bids and not (flagged or read.is_full_form or instance.terms.chores):
        instance.unconstrained = bids
    instance.notes = (*notes, *instance.notes, *doubts_about(instance.agents, instance.goods))
    if read.review:
        instance.notes = read.review(
            instance, flags.grouping(), flags.seats is not None or ignore_constraints
        )
    if flags.divisible:
        from efx_verified.formats.dividing import divided

        return divided(instance, flags.divisible)
    return instance
