"""Rewords our sentences for people who speak of pupils and workshops, not of agents and goods."""

import re
from collections.abc import Iterable
from typing import Any

from efx_verified.model.instance import Instance
from efx_verified.reporting.words import GENERAL, Nouns, nouns

_EVERYDAY = Nouns("item", "place", "person")
_PROTECTED_START = 40  # characters of a name, since a long one is shown cut short


def everyday_nouns(instance: Instance) -> Nouns:
    pairs = zip(nouns(instance), GENERAL, _EVERYDAY, strict=True)
    return Nouns(*(everyday if own == general else own for own, general, everyday in pairs))


def _swaps(noun: Nouns) -> dict[str, str]:
    """A phrase comes before its parts. One that maps to itself is thereby left alone."""

    def one(word: str) -> str:
        return f"{'an' if word[0] in 'aeiou' or word == 'heir' else 'a'} {word}"

    goods, agents = f"{noun.good}s", "people" if noun.agent == "person" else f"{noun.agent}s"
    return {
        "as good": "as good",
        "how good": "how good",
        "a feasible, waste-free efx allocation": "a fair result that keeps every rule",
        "a feasible, waste-free ef1 allocation": "a nearly fair result that keeps every rule",
        "a complete efx allocation": "a fair result that gives out everything",
        "a weaker claim than efx": "a weaker claim",
        "a feasible": "a permitted",
        "feasible": "permitted",
        "nash welfare (the geometric mean of everyone's value)": "everyone's values multiplied together",
        "its nash welfare (the geometric mean of everyone's value)": "the geometric mean of everyone's value",
        "nash welfare": "geometric mean of values",
        "an allocation": "a result",
        "allocation": "result",
        "an agent": one(noun.agent),
        "agents'": f"{agents}'" + "s" * (agents == "people"),
        "agents": agents,
        "persons": "people",
        "agent": noun.agent,
        "a good": one(noun.good),
        **{f"a {word}": one(word) for word in (noun.good, noun.agent) if one(word) != f"a {word}"},
        "goods": goods,
        "good": noun.good,
        "seats": f"{noun.seat}s",
        "seat": noun.seat,
        "the usual load": f"the usual number of {goods}",
        "her load": f"her number of {goods}",
        "load of each": f"{goods} for each",
        "loads": f"{goods} each",
        "load": f"number of {goods}",
        "pinned": "promised",
        "pins": "promises",
        "pin": "promise",
        "parked": "unwanted",
        "entitlements": "shares due",
        "entitlement": "share due",
        "an instance": "a job",
        "instance": "job",
        "matrix": "table",
        "constraints": "rules",
        "constraint": "rule",
        "no bound on how near it is to the best was proved": "how near it is to the best was not proved",
        "bounds": "limits",
        "bound": "limit",
        '"no waste"': "The check",
        "rests on a solver and is not certified": "was not confirmed by the checker",
        "higher nash welfare": "a higher geometric mean of values",
        "holdings that could": "placements that could",
        "a bundle": "a share",
        "bundles": "shares",
        "bundle": "share",
        "is not efx": "is not fully fair",
        "is efx": "is fair",
        "is ef1": "is nearly fair",
        "beyond efx": "by more than is fair",
        "breaks efx": "breaks the rule of fairness",
        "efx": "fair",
    }


class Vocabulary:
    """Users' `names` stay as they are, whatever words they hold. `templates/personal.js` does so too."""

    def __init__(self, noun: Nouns, names: Iterable[str]) -> None:
        self.noun, self.swaps = noun, _swaps(noun)
        phrases = sorted(self.swaps, key=len, reverse=True)
        ours = rf"(?<![\w-])(?:{'|'.join(map(_escaped, phrases))})(?![\w-])"
        self._pattern = re.compile(ours, re.IGNORECASE)
        starts = {name[:_PROTECTED_START] for name in names if self._pattern.search(name)}
        self._kept = sorted(starts, key=lambda name: (-len(name), name))
        self._names = re.compile(rf"(?<!\w)({'|'.join(map(_escaped, self._kept)) or '(?!)'})")

    @classmethod
    def of(cls, instance: Instance) -> "Vocabulary":
        names = [*instance.agents, *instance.goods, *(quota.name for quota in instance.terms.quotas)]
        return cls(everyday_nouns(instance), names)

    def sparing(self, name: str) -> "Vocabulary":
        return Vocabulary(self.noun, [*self._kept, name]) if self._pattern.search(name) else self

    def __call__(self, words: str) -> str:
        """
        >>> Vocabulary(Nouns("item", "place", "heir"), ["Agent Orange"])("Agent Orange is an agent")
        'Agent Orange is an heir'
        """
        parts = self._names.split(words)
        parts[::2] = (self._pattern.sub(self._swap, part) for part in parts[::2])
        return "".join(parts)

    def _swap(self, match: re.Match[str]) -> str:
        found = match[0]
        swap = self.swaps.get(found.lower(), found)  # some foreign letters match ours, but lower otherwise
        is_capital = found[0].isupper() and not found.startswith(("EF", "Nash"))
        return swap[0].upper() + swap[1:] if is_capital else swap

    def for_a_script(self) -> dict[str, Any]:
        letter = r"\p{L}\p{N}_"  # there, \w is ASCII alone
        names = self._names.pattern.replace(r"\w", f"[{letter}]", 1)
        return {"names": names, "ours": self._pattern.pattern.replace(r"\w", letter), "swaps": self.swaps}


def _escaped(words: str) -> str:
    """For a pattern that JavaScript reads too."""
    return re.sub(r"[\\^$.*+?()[\]{}|]", r"\\\g<0>", words)
