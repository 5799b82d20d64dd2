"""The evidence that no EFX allocation, or no EFX orientation, exists."""

from typing import NamedTuple


class Lemma(NamedTuple):
    """`agent` values `within` below `bundle`.

    So in no EFX allocation does `other` hold `bundle` and `good` while her own edges lie in `within`.
    """

    agent: int
    other: int
    bundle: tuple[int, ...]
    good: int
    within: tuple[int, ...]


class OneHolder(NamedTuple):
    """The fact that a good has exactly one holder."""

    good: int


class ProofStep(NamedTuple):
    clause: list[int]
    hints: list[int | OneHolder]  # an integer counts from 1 through the lemmas and then the steps


class Refutation(NamedTuple):
    variables: list[tuple[int, int]]  # variable k says that the k-th pair's good goes to its agent
    lemmas: list[Lemma]
    proof: list[ProofStep]
