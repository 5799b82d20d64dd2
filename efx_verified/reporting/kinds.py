"""The kinds of job that owners bring, the words of each, and which one an instance looks like."""

from typing import NamedTuple

from efx_verified.model.instance import Instance
from efx_verified.reporting.choices import is_of_ranks
from efx_verified.reporting.words import Nouns, nouns


class Kind(NamedTuple):
    noun: Nouns
    seats: str = ""  # the usual, as the flags take them
    load: str = ""


KINDS = {
    "things": Kind(Nouns("item", "place", "heir")),
    "chores": Kind(Nouns("chore", "place", "person")),
    "reviewers": Kind(Nouns("paper", "review", "reviewer"), "3", "even"),
    "places": Kind(Nouns("workshop", "place", "pupil"), "1", "1"),
}
_STUDIED = ("project", "course", "topic", "seminar", "module")
AGENT_WORDS = ("heir", "person", "pupil", "student", "participant", "reviewer", "team")
GOOD_WORDS = ("item", "thing", "room", "chore", "paper", "submission", "workshop", *_STUDIED)
_FEW_AGENTS = 5


def _good_word(instance: Instance) -> str:
    word = instance.good_noun.removesuffix("s")
    return word if word in GOOD_WORDS else nouns(instance).good


def kind_of(instance: Instance) -> tuple[str, str]:
    """With the reason."""
    terms, word = instance.terms, _good_word(instance)
    if terms.chores:
        return "chores", "the numbers are read as costs"
    if word in ("paper", "submission"):
        return "reviewers", f"the sheet speaks of {word}s"
    if word in ("workshop", *_STUDIED):
        return "places", f"the sheet speaks of {word}s"
    if terms.seats or terms.loads or terms.quotas:
        return "places", "the file gives limits"
    if is_of_ranks(instance) and 2 * len(instance.agents) >= len(instance.goods):
        return "places", "the answers rank a few choices"
    if terms.conflicts and len(instance.agents) > _FEW_AGENTS:
        return "reviewers", "there are bids and conflicts"
    return "things", "each has given values, and no limits are stated"


def nouns_of(kind: str, instance: Instance) -> Nouns:
    """The kind's own, unless the sheet has others that suit it."""
    usual, word = KINDS[kind].noun, _good_word(instance)
    if kind == "places" and word in _STUDIED:
        return usual._replace(good=word, agent="student")
    if kind in ("things", "places") and word in ("thing", "room"):
        return usual._replace(good=word, agent="person")
    return usual._replace(good=word) if (kind, word) == ("reviewers", "submission") else usual
