"""The evidence that no allocation, or no orientation, is EFX or even feasible."""

from typing import NamedTuple

# What the fields of a lemma name. But for "quota" and "held", the others name goods.
NAMING_AGENTS = ("agent", "other", "agents", "without", "keepers")
NAMING_PAIRS = ("pairs", "absent", "present")

Pair = tuple[int, int]  # a good and an agent


class EnvyLemma(NamedTuple):
    """`agent` values `within` below `bundle`.

    So in no EFX allocation does `other` hold `bundle` and `good` while her own edges lie in `within`.
    With chores the two change places.
    """

    agent: int
    other: int
    bundle: tuple[int, ...]
    good: int
    within: tuple[int, ...]


class SeatsLemma(NamedTuple):
    """These agents may not all hold the good; or, unless `held`, one of them is needed for its seats."""

    good: int
    agents: tuple[int, ...]
    held: bool


class LoadLemma(NamedTuple):
    """The agent may not hold all these goods; or, unless `held`, she needs one of them for her load."""

    agent: int
    goods: tuple[int, ...]
    held: bool


class PinLemma(NamedTuple):
    agent: int
    good: int


class QuotaLemma(NamedTuple):
    """These pairs of one count of a quota may not all hold; or, unless `held`, it needs one of them."""

    quota: int  # its place among the instance's quotas
    agent: int | None  # whose count it is, if each agent has one
    good: int | None  # likewise
    pairs: tuple[Pair, ...]
    held: bool


class WasteLemma(NamedTuple):
    """The agent would gain by taking `good` and giving up `instead`, which is one good or none.

    She could, if she and those `without` lack `good`, she holds none of `lacks`, and she and the `keepers`
    hold `instead`. No quota stops her, if the `absent` pairs do not hold and the `present` ones do.
    """

    agent: int
    good: int
    instead: tuple[int, ...]
    without: tuple[int, ...]
    lacks: tuple[int, ...]
    keepers: tuple[int, ...]
    absent: tuple[Pair, ...] = ()
    present: tuple[Pair, ...] = ()


Lemma = EnvyLemma | SeatsLemma | LoadLemma | PinLemma | QuotaLemma | WasteLemma


class OneHolder(NamedTuple):
    """The fact that a good has exactly one holder."""

    good: int


class ProofStep(NamedTuple):
    clause: list[int]
    hints: list[int | OneHolder]  # an integer counts from 1 through the lemmas and then the steps


class Refutation(NamedTuple):
    variables: list[Pair]  # variable k says that the k-th pair's good goes to its agent
    lemmas: list[Lemma]
    proof: list[ProofStep]
    of_feasibility: bool = False  # whether it shows that nothing even meets the constraints


class Bound(NamedTuple):
    """The least or the most of one count, or in a leaf a fact about values, taken some number of `times`."""

    rule: str  # "seats", "load", "clash" or "quota"; or "efx", "envy-free" or "no-worse"
    agent: int | None = None
    goods: tuple[int, ...] = ()  # those of a clash, the one whose holders are counted, or the one removed
    quota: int | None = None  # its place among the instance's quotas
    times: int = 1
    other: int | None = None  # whom the agent does not envy


class Cut(NamedTuple):
    """Some goods need more holders than there can be, or some agents need more goods.

    A cut of "counts" has no members. The leasts in its `need` exceed what the mosts in `allow` and the pins
    leave room for. Only an instance with pins or quotas may have one.
    """

    side: str  # "goods", "agents" or "counts"
    members: tuple[int, ...] = ()
    need: tuple[Bound, ...] = ()
    allow: tuple[Bound, ...] = ()
