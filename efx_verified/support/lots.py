"""The equal lots that a divisible good is cut into. Their names say all, so they need no field of a format.

A lot is called "Cash (1% of 12000) #7", or with no amount "Cash (1%) #7". People are shown what lots come to.
`templates/lots.js` does the same for pages.
"""

import re
from collections import Counter
from collections.abc import Iterable, Sequence
from decimal import Context, Decimal
from itertools import filterfalse
from typing import NamedTuple

LOTS = 100
AMOUNT = re.compile(r"([^0-9().,\-]{0,8})([0-9]{1,30}(?:\.[0-9]{1,10})?)([^0-9().,]{0,12})")
_LOT = re.compile(rf"(.+) \(1%(?: of ({AMOUNT.pattern}))?\) #(?:100|[1-9][0-9]?)", re.DOTALL)


class Divisible(NamedTuple):
    name: str
    amount: str | None  # such as "12000" or "€950.50"

    def lots(self) -> list[str]:
        of = f" of {self.amount}" if self.amount else ""
        return [f"{self.name} (1%{of}) #{number}" for number in range(1, LOTS + 1)]

    def portion(self, lots: int) -> str:
        """Such as "4200", "€332.675" or "35%"."""
        if not (match := AMOUNT.fullmatch(self.amount or "")):
            return f"{lots}%"
        whole, _, decimals = f"{Context(50).multiply(Decimal(match[2]), Decimal(lots) / LOTS):f}".partition(
            "."
        )
        if decimals := decimals.rstrip("0"):  # never three places, which could be taken for thousands
            whole += "." + decimals + "0" * (len(decimals) in (1, 3))
        return f"{match[1]}{whole}{match[3]}"

    def share(self, lots: int) -> str:
        return f"{self.name} ({self.portion(lots)})"


def divisible_of(good: str) -> Divisible | None:
    match = _LOT.fullmatch(good) if "(1%" in good else None
    return Divisible(match[1], match[2]) if match else None


def divisibles(goods: Iterable[str]) -> Counter[Divisible]:
    """How many lots of each there are."""
    return Counter(filter(None, (divisible_of(good) for good in goods if "(1%" in good)))


def merged(goods: Sequence[str]) -> Sequence[str]:
    """The same list, without lots, and after what the lots of each divisible good come to.

    >>> merged(["Piano", *Divisible("Cash", "12000").lots()[:35]])
    ['Cash (4200)', 'Piano']
    """
    if not (counts := divisibles(goods)):
        return goods
    return [*(whole.share(lots) for whole, lots in counts.items()), *filterfalse(divisible_of, goods)]


def shown(good: str) -> str:
    return merged([good])[0]


def whole_name(good: str) -> str:
    return whole.name if (whole := divisible_of(good)) else good


class Dealer:
    """Turns shares such as "Cash (4200)" back into lots, and deals no lot twice."""

    def __init__(self, goods: Sequence[str]) -> None:
        self._left = {whole: whole.lots() for whole in divisibles(goods)}
        self._shares = {whole.share(k): (whole, k) for whole in self._left for k in range(1, LOTS + 1)}
        for good in goods if self._shares else ():
            self._shares.pop(good, None)

    def deal(self, share: str) -> list[str] | None:
        """Any other name comes back as it is. None if too little is left."""
        if share not in self._shares:
            return [share]
        whole, count = self._shares[share]
        dealt, self._left[whole] = self._left[whole][:count], self._left[whole][count:]
        return dealt if len(dealt) == count else None
