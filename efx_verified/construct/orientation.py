"""The bookkeeping that both of the paper's theorems share.

Both rest on one fact: no agent's value ever falls. So an agent who once declines a good declines it for
ever, and an agent needs a second look only when a good of hers is released.
"""

from heapq import heappop, heappush

from efx_verified.construct.holdings import FREE, Holdings, Rule, Run
from efx_verified.model.hypergraph import Hypergraph
from efx_verified.model.preferences import Bundle


def label_vertices(graph: Hypergraph, root: int) -> list[int]:
    """The vertices from the paper's label 0 upwards: the root, its neighbours, the rest."""
    neighbours = graph.neighbours(root)
    return [root, *sorted(neighbours), *(v for v in graph.vertices if v != root and v not in neighbours)]


class PartialOrientation(Holdings):
    """A partial orientation in which agents with higher labels have priority."""

    def __init__(self, run: Run, root: int) -> None:
        super().__init__(run)
        self.root = root
        self.by_label = label_vertices(run.graph, root)
        self.label = [0] * len(self.by_label)
        for label, agent in enumerate(self.by_label):
            self.label[agent] = label
        # For each good, the endpoints who have not declined it yet; the last has the highest label.
        label_of = self.label.__getitem__
        self._queues = [sorted(ends, key=label_of) for ends in run.graph.edges]
        self._recently_freed: list[int] = []
        self._is_suspect = [True] * len(self.by_label)
        self._suspects = sorted((len(edges), agent) for agent, edges in enumerate(run.graph.edges_at))

    def keenest_for(self, good: int) -> int | None:
        """The agent with the highest label who prefers this good alone to her bundle."""
        queue, bundle = self._queues[good], (good,)
        while queue and not self.wants(queue[-1], bundle):
            queue.pop()
        return queue[-1] if queue else None

    def replace_bundle(self, agent: int, bundle: Bundle, rule: Rule) -> Bundle:
        released = super().replace_bundle(agent, bundle, rule)
        self._recently_freed += released
        self._suspect(agent)
        return released

    def next_suspect(self) -> int | None:
        """An agent who may have come to break Property (4) since she was last returned.

        Low degrees come first, so a hub is looked at once for many changes around it.
        """
        for good in set(self._recently_freed):
            if self.holder[good] == FREE:
                for agent in self.graph.edges[good]:
                    self._suspect(agent)
        self._recently_freed.clear()
        if not self._suspects:
            return None
        _, agent = heappop(self._suspects)
        self._is_suspect[agent] = False
        return agent

    def _suspect(self, agent: int) -> None:
        if not self._is_suspect[agent]:
            self._is_suspect[agent] = True
            heappush(self._suspects, (len(self.graph.edges_at[agent]), agent))
