"""The bookkeeping that both of the paper's theorems share.

Both rest on one fact: no agent's value ever falls. So an agent who once declines a good declines it for
ever, and an agent needs a second look only when a good of hers is released.
"""

from collections.abc import Sequence

from efx_verified.construct.holdings import Run
from efx_verified.construct.watchlist import WatchedHoldings
from efx_verified.model.hypergraph import Hypergraph


def label_vertices(graph: Hypergraph, root: int) -> list[int]:
    """The vertices from the paper's label 0 upwards: the root, its neighbours, the rest."""
    neighbours = graph.neighbours(root)
    return [root, *sorted(neighbours), *(v for v in graph.vertices if v != root and v not in neighbours)]


class PartialOrientation(WatchedHoldings):
    """A partial orientation in which agents with higher labels have priority."""

    def __init__(self, run: Run, root: int) -> None:
        super().__init__(run)
        self.root = root
        self.by_label = label_vertices(run.graph, root)
        self.label = [0] * len(self.by_label)
        for label, agent in enumerate(self.by_label):
            self.label[agent] = label
        # Each good's endpoints by rising label, which away from the root is their own order.
        # The first `_undecided[good]` of them have not declined it yet.
        self._queues: list[Sequence[int]] = list(run.graph.edges)
        self._undecided = list(map(len, self._queues))
        for good in {
            good for agent in (root, *run.graph.neighbours(root)) for good in run.graph.edges_at[agent]
        }:
            self._queues[good] = sorted(self._queues[good], key=self.label.__getitem__)

    def keenest_for(self, good: int) -> int | None:
        """The agent with the highest label who prefers this good alone to her bundle."""
        queue, undecided, bundle = self._queues[good], self._undecided, (good,)
        while undecided[good]:
            if self.wants(agent := queue[undecided[good] - 1], bundle):
                return agent
            undecided[good] -= 1
        return None
