"""Z3's view of facts about one monotone valuation, which shares no reasoning with the explorer."""

from efx_verified.research.proving.symbolic import Facts
from efx_verified.search.smt.session import Session, declare
from efx_verified.support.errors import InternalError
from efx_verified.support.runtime import Deadline


class Z3Referee:
    """Only the sets that are mentioned get values. "Best listed subset" extends those monotonically."""

    def __init__(self, deadline: Deadline) -> None:
        self._session = Session(deadline)
        self._session.add([declare("v0", "Int"), "(assert (= v0 0))"])
        self._sets = [0]
        self._clashes: set[Facts] = set()
        self._named: set[str] = set()

    def confirm_impossible(self, facts: Facts, clashing: Facts) -> None:
        """Many cases share their few clashing facts, so Z3 is asked about each clash once."""
        if not set(clashing).issubset(facts) or (
            clashing not in self._clashes and self._are_possible(clashing)
        ):
            raise InternalError("Z3 finds a valuation for a case that the explorer ruled out")
        self._clashes.add(clashing)

    def valuation(self, facts: Facts) -> dict[int, int]:
        """Small values, by mask, that make the facts true."""
        if not self._are_possible(facts):
            raise InternalError("Z3 finds no valuation for a case that the explorer reached")
        model = self._session.model()
        values = {mask: model.get(f"v{mask}", 0) for fact in facts for mask in fact[:2]}
        ranks = sorted({0, *values.values()})
        return {mask: ranks.index(value) for mask, value in sorted(values.items()) if mask}

    def _are_possible(self, facts: Facts) -> bool:
        names = []
        for high, low, strict in facts:
            names.append(name := f"{'gt' if strict else 'ge'}_{high}_{low}")
            if name not in self._named:
                self._named.add(name)
                self._introduce(high)
                self._introduce(low)
                self._session.add(
                    [declare(name), f"(assert (=> {name} ({'>' if strict else '>='} v{high} v{low})))"]
                )
        return self._session.is_satisfiable(*names)

    def _introduce(self, mask: int) -> None:
        if mask not in self._sets:
            nested = [(mask | other, mask & other) for other in self._sets if mask | other in (mask, other)]
            self._session.add([declare(f"v{mask}", "Int"), *(f"(assert (>= v{a} v{b}))" for a, b in nested)])
            self._sets.append(mask)
