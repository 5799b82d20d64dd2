"""An EFX allocation on a triangle-free multigraph, after Afshinmehr, Ashuri, Mahmoudkhan and Mehlhorn.

The goods of each pair of neighbours are cut once into two pieces, which then move only whole.
"""

from collections import defaultdict
from collections.abc import Iterator

from efx_verified.construct.holdings import FREE, Built, Holdings, Rule, Run, Stuck
from efx_verified.construct.subroutines import cut
from efx_verified.construct.watchlist import Watchlist
from efx_verified.model.preferences import Bundle

PICK = Rule("Phase 1", "her best free piece")
ADD_PIECES = Rule("Phase 2a", "she is not envied and held no piece of these pairs")
SWAP_PIECES = Rule("Phase 2b", "she is not envied and prefers her free pieces")
GIVE_UP = Rule("Phase 2c", "she makes way for her envier")
TRADE = Rule("Phase 2c", "a trade between an envied agent and her envier")
PARK_ON_ENVIER = Rule("Phase 3a", "parked on the envier of an endpoint")
TAKE_UNSHARED = Rule("Phase 3b", "goods that no pair shares")


def allocate(run: Run, _root: int) -> Built:
    state = Pieces(run)
    pick_first_pieces(state)
    state.note_envy()
    while add_missing_pieces(state) or swap_for_free_pieces(state) or trade_with_envier(state):
        pass
    park(state)
    return Built(state.bundles)


def pick_first_pieces(state: "Pieces") -> None:
    """Phase 1: everyone takes at most one piece, in an order that leaves no envier envied."""
    for agent in state.graph.vertices:
        if not state.to_do[agent]:
            continue
        favourites = state.leave(agent, as_cutter=True)
        while (piece := next(favourites, None)) is not None:
            chooser = piece.other_than(agent)
            if not state.to_do[chooser]:
                state.take(agent, [piece], PICK)
                break
            choice = next(state.leave(chooser, as_cutter=False))
            state.take(chooser, [choice], PICK)
            successor = choice.other_than(chooser)
            if successor != agent:
                state.take(agent, [piece], PICK)
                if not state.to_do[successor]:
                    break
                agent, favourites = successor, state.leave(successor, as_cutter=True)


def add_missing_pieces(state: "Pieces") -> bool:
    """A non-envied agent adds the better free piece of each pair of which she holds none."""
    while (agent := state.may_lack_pieces.pop()) is not None:
        if agent not in state.envier:
            lacking = [other for other in state.pair[agent] if other not in state.held[agent]]
            added = [next(state.best_free(agent, state.pair[agent][other])) for other in lacking]
            if added:
                state.take(agent, [*state.held[agent].values(), *added], ADD_PIECES)
                return True
    return False


def swap_for_free_pieces(state: "Pieces") -> bool:
    """A non-envied agent who prefers all her free pieces swaps her piece in each of their pairs."""
    while (agent := state.may_swap.pop()) is not None:
        if agent not in state.envier:
            free = {other: p for other, pair in state.pair[agent].items() for p in pair if p.holder == FREE}
            if state.wants(agent, goods_of(list(free.values()))):
                state.take(agent, list((state.held[agent] | free).values()), SWAP_PIECES)
                return True
    return False


def trade_with_envier(state: "Pieces") -> bool:
    """An envied agent takes her envier's piece of their pair, with free pieces, if she prefers that."""
    while (agent := state.may_trade.pop()) is not None:
        if (envier := state.envier.get(agent)) is None:
            continue
        for extra in state.leftovers_around(agent):
            bundle = [state.held[envier][agent], *extra]
            if state.wants(agent, goods_of(bundle)):
                exchanged = state.held[envier] | {agent: state.held[agent][envier]}
                state.take(agent, [], GIVE_UP)
                state.take(envier, list(exchanged.values()), TRADE)
                state.take(agent, bundle, TRADE)
                return True
    return False


def park(state: "Pieces") -> None:
    """Phase 3: each envied agent's leftovers go to her envier."""
    parked: dict[int, list[Piece]] = defaultdict(list)
    for agent, envier in state.envier.items():
        parked[envier] += state.leftovers_around(agent)[0]
    for envier, pieces in parked.items():
        state.add_to_bundle(envier, goods_of(pieces), PARK_ON_ENVIER)
    for agent in state.graph.vertices:
        if not state.pair[agent]:
            state.add_to_bundle(agent, state.free_goods_of(agent), TAKE_UNSHARED)
    if unwanted := state.free_goods():
        state.add_to_bundle(min(set(state.graph.vertices) - set(state.envier)), unwanted, TAKE_UNSHARED)


class Piece:
    __slots__ = ("ends", "goods", "holder")

    def __init__(self, goods: Bundle, ends: tuple[int, int]) -> None:
        self.goods, self.ends, self.holder = goods, ends, FREE

    def other_than(self, agent: int) -> int:
        return sum(self.ends) - agent


def goods_of(pieces: list[Piece]) -> Bundle:
    return tuple(good for piece in pieces for good in piece.goods)


class Pieces(Holdings):
    def __init__(self, run: Run) -> None:
        super().__init__(run)
        graph = run.graph
        self._uncut: list[dict[int, list[int]]] = [{} for _ in graph.vertices]
        for good, ends in enumerate(graph.edges):
            if len(ends) >= 2:
                a, b = ends[:2]
                self._uncut[b].setdefault(a, self._uncut[a].setdefault(b, [])).append(good)
        for good, ends in enumerate(graph.edges):
            if len(ends) == 1 and self._uncut[ends[0]]:  # a private good joins any pair at its owner
                next(iter(self._uncut[ends[0]].values())).append(good)
        self.to_do = [True for _ in graph.vertices]
        self.pair: list[dict[int, list[Piece]]] = [{} for _ in graph.vertices]  # by the other endpoint
        self.held: list[dict[int, Piece]] = [{} for _ in graph.vertices]  # likewise
        self.envier: dict[int, int] = {}
        self.may_lack_pieces, self.may_swap, self.may_trade = (Watchlist(graph) for _ in range(3))

    def leave(self, agent: int, as_cutter: bool) -> Iterator[Piece]:
        """Cut her pairs with those still to do. Returns her free pieces, best first."""
        self.to_do[agent] = False
        for other, goods in self._uncut[agent].items():
            if self.to_do[other]:
                parts = cut(self.run, agent if as_cutter else other, tuple(goods))
                self.pair[agent][other] = self.pair[other][agent] = [Piece(p, (agent, other)) for p in parts]
        return self.best_free(agent, [piece for pair in self.pair[agent].values() for piece in pair])

    def best_free(self, agent: int, pieces: list[Piece]) -> Iterator[Piece]:
        """Yields her best piece among those still free, again and again."""
        free = [piece for piece in pieces if piece.holder == FREE]
        for index in self.run.preferences.best_first(agent, [piece.goods for piece in free]):
            while free[index].holder == FREE:
                yield free[index]

    def note_envy(self) -> None:
        for agent, held in enumerate(self.held):
            for other in held:
                if self.wants(other, self.bundles[agent]):
                    self.envier[agent] = other
        if any(envier in self.envier for envier in self.envier.values()):
            raise Stuck("after phase 1 an envier is envied")

    def take(self, agent: int, pieces: list[Piece], rule: Rule) -> None:
        """Make these pieces her whole bundle. From phase 2 on, this creates no envy."""
        self.run.spend(len(self.pair[agent]))
        for other, piece in self.held[agent].items():
            piece.holder = FREE
            self.may_swap.add((other,))
        for piece in pieces:
            piece.holder = agent
        self.held[agent] = {piece.other_than(agent): piece for piece in pieces}
        if (goods := goods_of(pieces)) != self.bundles[agent]:
            self.replace_bundle(agent, goods, rule)
        neighbours = self.pair[agent]
        self.may_trade.add(neighbours)
        envied = [other for other in neighbours if self.envier.get(other) == agent]
        for relieved in [agent, *(other for other in envied if not self.wants(agent, self.bundles[other]))]:
            if self.envier.pop(relieved, None) is not None or relieved == agent:
                self.may_lack_pieces.add((relieved,))
                self.may_swap.add((relieved,))
                self.may_trade.add(self.pair[relieved])

    def leftovers_around(self, agent: int) -> tuple[list[Piece], list[Piece]]:
        """For an envied agent: her own leftovers, and the pieces left to her envied neighbours."""
        hers, theirs = [], []
        for other, pair in self.pair[agent].items():
            if other in self.envier:
                hers.append(pair[agent > other])
                theirs.append(pair[agent < other])
            else:
                hers += (piece for piece in pair if piece.holder == FREE)
        return hers, theirs
