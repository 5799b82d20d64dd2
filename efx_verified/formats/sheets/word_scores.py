"""What bids in words are worth, and which bids are conflicts."""

from collections.abc import Callable, Collection, Iterable

from efx_verified.formats.options import CONFLICT, WORTH_NOTHING, Options, fold
from efx_verified.formats.sheets.cell_kinds import label_of_number
from efx_verified.formats.sheets.marks import CONFLICT_WORDS, TICKS, declines
from efx_verified.formats.sheets.notation import read_number
from efx_verified.model.numbers import Number, exact
from efx_verified.support.errors import InputError, located
from efx_verified.support.text import listing, numeral, quote

MOST_WORDS = 10  # more different words than this are no scale of bids

# The bids of EasyChair and of polls, of OpenReview, and of CMT. A missing bid is 0, and so is a neutral one.
_USUAL = {
    "yes": 2,
    "maybe": 1,
    "if need be": 1,
    "ifneedbe": 1,
    "under reserve": 1,
    "(yes)": 1,
    "ok": 2,
    "(ok)": 1,
    "x": 1,
    **dict.fromkeys(TICKS, 1),
    "very high": 2,
    "high": 1,
    "neutral": 0,
    "low": 0,
    "very low": 0,
    "no bid": 0,
    "eager": 3,
    "willing": 2,
    "in a pinch": 1,
    "not willing": 0,
    "not entered": 0,
}


def scores_wanted(words: list[str]) -> str:
    return f"Give a value to {listing(words, MOST_WORDS)} with --scores WORD=N,... (N may be {CONFLICT})"


class WordScores:
    def __init__(self, options: Options, notes: list[str]) -> None:
        self._options, self._notes = options, notes
        numbers = {word: value for word in options.barring if (value := _plain_number(word)) is not None}
        self.barred_numbers = set(numbers.values())
        self._barred_words = {
            *(word for word in CONFLICT_WORDS if word == CONFLICT or not options.points.get(word)),
            *(word for word in options.barring if word not in numbers),
        }
        # Given scores replace the usual ones, unless they are only for other words.
        usual = {} if any(map(_USUAL.get, options.points)) else _USUAL
        self.worth: dict[str, Number] = {
            **dict.fromkeys(WORTH_NOTHING, 0),
            **usual,
            **options.points,
            **dict.fromkeys(self._barred_words, 0),
        }

    def bars(self, cell: str) -> bool:
        """By its word, which may label a number, as in "0 - Conflict"."""
        word = fold(cell)
        return word in self._barred_words or (
            word not in self.worth and fold(label_of_number(cell)) in self._barred_words
        )

    def _is_given(self, word: str) -> bool:
        return word in self._options.points or word in self._options.barring

    def note_usual(self, cells: Iterable[str], among_numbers: bool, place: Callable[[str], str]) -> None:
        found = {fold(cell): cell for cell in cells}
        usual = {word: _USUAL[word] for word in found if word in _USUAL and not self._is_given(word)}
        usual = dict(sorted(usual.items(), key=lambda pair: -pair[1]))
        positive = [cell for word, cell in found.items() if usual.get(word)]
        if positive and among_numbers:
            advice = self._options.scores_flag(usual)
            if list(usual) == ["x"]:
                advice += f"; if it bars the good, say {self._options.scores_flag({'x': CONFLICT})}"
            raise InputError(
                f"{quote(positive[0])} is not a number, and other cells are. Correct it, or give the words "
                f"values on their scale, as in {advice}.",
                place(positive[0]),
            )
        if "x" in usual and not found.keys().isdisjoint(TICKS):
            no, yes = (self._options.scores_flag(usual | {"x": score}) for score in (0, 1))
            raise InputError(
                f'beside ticks, "x" may mean no. If so, say {no}; if it is a tick too, {yes}.',
                place(found["x"]),
            )
        if usual:
            scores = [f"{word}={value}" for word, value in usual.items()]
            self._notes.append(f"words scored {listing(scores)} (to change that, use --scores)")

    def doubt_refusals(self, bids: dict[str, Number]) -> None:
        """A bid that refuses a good does not keep it from her, unless it is a conflict."""
        found = {
            fold(cell): (cell, value)
            for cell, value in bids.items()
            if not self._is_given(fold(cell)) and declines(label_of_number(cell) or cell)
        }
        if found:
            barred = self._options.scores_flag(dict.fromkeys(found, CONFLICT))
            kept = self._options.scores_flag({word: numeral(value) for word, (_, value) in found.items()})
            self._notes.append(
                f"CHECK: whoever bid {quote(next(iter(found.values()))[0])} may still get that good. "
                f"To rule that out, say {barred}; to allow it, {kept}"
            )

    def doubt_unused(self, cells: Callable[[], Collection[str]], numbers_used: Collection[Number]) -> None:
        """A misspelt word would leave its conflicts open. One with a comma may be two words run together."""
        wanted = [*self._options.barring, *(word for word in self._options.points if "," in word)]
        wanted = [word for word in wanted if _plain_number(word) not in numbers_used]
        there = {fold(text) for cell in cells() for text in (cell, label_of_number(cell))} if wanted else ()
        if unused := [word for word in wanted if word not in there]:
            self._notes.append(
                f"CHECK: no cell says {listing(unused)}, so its score changes nothing. "
                "Correct it in --scores, or leave it out"
            )


def _plain_number(word: str) -> Number | None:
    plain, unit = read_number(word)
    if not plain or unit or not word[-1].isdigit():
        return None
    text = plain.get("point") or plain["comma"]
    with located(f"--scores, {quote(word)}"):
        return -exact(text[1:]) if text.startswith("-") else exact(text)
