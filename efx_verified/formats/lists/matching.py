"""Finds the agent or the good that another file means: despite case and spacing, or by address or title."""

import difflib
import re
import unicodedata
from collections import Counter
from collections.abc import Collection, Mapping, Sequence
from functools import cached_property
from typing import NamedTuple

from efx_verified.formats.sheets.cell_kinds import is_address
from efx_verified.model.instance import Instance
from efx_verified.model.lookalikes import UNSEEN
from efx_verified.model.names import Names
from efx_verified.support.errors import InputError
from efx_verified.support.text import listing, quote

_UNSEEN = re.compile(UNSEEN)
_ONE_OF_SEVERAL = re.compile(r"(.+) (?:#[0-9]+|\([^()]+\))")  # a copy, or a good in one of its rounds
_MOST_COMPARISONS = 100_000

SPELLING, OTHERWISE = "despite case, spacing or order", "by address or another column"


class Match(NamedTuple):
    names: tuple[str, ...] = ()  # several only for the copies or rounds of one good
    how: str = ""  # if not to the letter


def squeeze(text: str) -> str:
    """Without case, spacing and a full stop. Digits stay apart, so that "1 11" is not "11 1"."""
    spaced = re.sub(r"(?<=[0-9])\s+(?=[0-9])", "\0", unicodedata.normalize("NFKC", text))
    return _UNSEEN.sub("", spaced).casefold().replace("\u2019", "'").removesuffix(".")


def _word_set(text: str) -> tuple[str, ...]:
    return tuple(sorted(map(squeeze, text.split())))


class Directory:
    """The names of one side. A spelling that fits two of them fits neither."""

    def __init__(self, noun: str, names: Sequence[str], details: Mapping[str, Mapping[str, str]]) -> None:
        self.noun, self.names, self.details = noun, names, details
        self._exact = set(names)
        self._found: dict[str, Match] = {"": Match()}

    @classmethod
    def of(cls, instance: Instance, noun: str) -> "Directory":
        if noun == "agent":
            return cls(noun, instance.agents, instance.agent_details)
        return cls(noun, instance.goods, instance.good_details)

    @cached_property
    def _spellings(self) -> dict[str, list[str]]:
        found: dict[str, list[str]] = {}
        for name in self.names:
            found.setdefault(squeeze(name), []).append(name)
        return found

    @cached_property
    def _word_sets(self) -> dict[tuple[str, ...], list[str]]:
        """A family name may come first."""
        found: dict[tuple[str, ...], list[str]] = {}
        for name in self.names if self.noun == "agent" else ():
            if not any(map(str.isdigit, name)):
                found.setdefault(_word_set(name), []).append(name)
        return found

    @cached_property
    def _families(self) -> dict[str, list[str]]:
        found: dict[str, list[str]] = {}
        for match in filter(None, map(_ONE_OF_SEVERAL.fullmatch, self.names if self.noun == "good" else ())):
            found.setdefault(squeeze(match[1]), []).append(match[0])
        return {stem: names for stem, names in found.items() if len(names) > 1}

    @cached_property
    def _aliases(self) -> dict[str, set[str]]:
        """Addresses, and the texts of a column in which everyone has one of her own."""
        columns: dict[str, dict[str, str]] = {}
        for name, row in self.details.items():
            for heading, cell in row.items() if name in self._exact else ():
                if cell:
                    columns.setdefault(heading, {})[name] = cell
        found: dict[str, set[str]] = {}
        for cells in columns.values():
            tells_apart = len(set(cells.values())) == len(cells) > len(self.names) / 2
            for name, cell in cells.items():
                if is_address(cell) or (tells_apart and len(cell) > 3):
                    found.setdefault(squeeze(cell), set()).add(name)
        return found

    def find(self, cell: str) -> Match:
        if (cell := str(cell)) in self._exact:
            return Match((cell,))
        if cell not in self._found:
            self._found[cell] = self._search(cell)
        return self._found[cell]

    def _search(self, cell: str) -> Match:
        if (composed := unicodedata.normalize("NFC", cell.strip())) in self._exact:
            return Match((composed,))
        family, _, given = cell.partition(",")
        for key in (squeeze(cell), squeeze(f"{given} {family}")):
            if alike := self._spellings.get(key):
                return Match((alike[0],), SPELLING) if len(alike) == 1 else Match()
        if len(turned := self._word_sets.get(_word_set(cell), [])) == 1:
            return Match((turned[0],), SPELLING)
        if several := self._families.get(squeeze(cell)):
            return Match(tuple(several))
        if mailbox := re.fullmatch(r"(.*)<([^<>]+)>", cell):
            return self.find(mailbox[2]) if self.find(mailbox[2]).names else self.find(mailbox[1].strip())
        owners = self._aliases.get(squeeze(cell), set())
        return Match(tuple(owners), OTHERWISE) if len(owners) == 1 else Match()

    def find_each(self, cell: str) -> list[Match]:
        """For a cell that may list several."""
        if (whole := self.find(cell)).names:
            return [whole]
        return [self.find(part) for part in self.parts(cell)]

    def parts(self, cell: str) -> list[str]:
        if self.find(cell).names:
            return [cell]
        parts = re.split(r"[;\n]" if re.search(r"[;\n]", cell) else ",", cell)
        return [part.strip() for part in parts if part.strip()]

    def refuse_ambiguous(self, cell: str) -> None:
        if len(alike := self._spellings.get(squeeze(cell), [])) > 1:
            raise InputError(f"{quote(cell)} may be any of {listing(alike)}. Spell it as one of them.")

    def unknown(self, cell: str) -> InputError:
        self.refuse_ambiguous(cell)
        try:
            Names.verbatim(self.noun, self.names).index(str(cell))
        except InputError as error:
            can_list = bool(cell) and self.noun in ("agent", "good") and "Did you mean" not in error.cause
            return InputError(error.cause + f" To add one, list it in --{self.noun}-list FILE." * can_list)
        return InputError(f"{quote(cell)} stands for several {self.noun}s.")


def nearest(name: str, others: Collection[str], cutoff: float, short: int) -> str | None:
    """The one that it may be a slip for. Names that differ in a number or a `short` word are a series."""
    words = re.findall(r"[0-9]+|[^\W\d_]+", name.casefold())
    best: tuple[float, str | None] = (cutoff, None)
    matcher = difflib.SequenceMatcher(None, b=squeeze(name))
    for other in others:
        matcher.set_seq1(squeeze(other))
        if other == name or matcher.real_quick_ratio() < cutoff or matcher.quick_ratio() < cutoff:
            continue
        own, its = Counter(words), Counter(re.findall(r"[0-9]+|[^\W\d_]+", other.casefold()))
        odd = [*(own - its), *(its - own)]
        is_series = bool(odd) and own & its and all(word.isdigit() or len(word) <= short for word in odd)
        if not is_series and (ratio := matcher.ratio()) >= best[0]:
            best = ratio, other
    return best[1]


def near_misses(
    names: Collection[str], others: Collection[str], cutoff: float, short: int = 3
) -> dict[str, str]:
    """Nothing if there are too many to compare."""
    if len(names) * len(others) > _MOST_COMPARISONS:
        return {}
    return {name: other for name in names if (other := nearest(name, others, cutoff, short))}
