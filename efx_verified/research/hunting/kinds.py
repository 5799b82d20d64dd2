"""Bundles and allocations where only the number of goods of each kind matters.

An agent's *view* of a bundle is one number, whose digits count the goods of each kind at her.
"""

import math
from collections.abc import Iterator, Sequence
from itertools import chain, combinations, combinations_with_replacement, product
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from efx_verified.model.instance import Instance
from efx_verified.research.hunting.symmetries import Kind
from efx_verified.search.problem import NOBODY, Problem
from efx_verified.support.errors import UndecidedError
from efx_verified.support.runtime import Deadline

_CELLS_AT_ONCE = 50_000
_MOST_ROWS = 100_000  # of the tables that spell out a counterexample

Numbers = NDArray[np.intp]
Values = list[list[int]]  # by agent and view


class Allocations(NamedTuple):
    """Of the kinds so far, one in each row."""

    views: Numbers  # by viewer and holder
    sizes: Numbers  # by holder, and last the goods left over


class Kinds:
    def __init__(self, problem: Problem, kinds: Sequence[Kind]) -> None:
        self.problem, self.kinds = problem, kinds
        graph = problem.instance.graph
        self.steps = np.zeros((len(kinds), len(graph.vertices)), np.intp)  # what one good adds to a view
        self.counts: list[list[dict[int, int]]] = [[{}] for _ in graph.vertices]  # by agent, view and kind
        for index, kind in enumerate(kinds):
            for agent in graph.edges[kind[0]]:
                views = self.counts[agent]
                self.steps[index, agent] = len(views)
                views += [held | {index: count} for count in range(1, len(kind) + 1) for held in views]
        self.less_one = [
            [[view - int(self.steps[kind, agent]) for kind in held] for view, held in enumerate(views)]
            for agent, views in enumerate(self.counts)
        ]
        self.sizes = [[sum(held.values()) for held in views] for views in self.counts]
        self._shares = list(map(self._ways_to_share, kinds))
        self._random = np.random.default_rng(0)

    def _ways_to_share(self, kind: Kind) -> Numbers:
        holders = [*self.problem.candidates[kind[0]], *[NOBODY] * (self.problem.leftover > 0)]
        ways = np.array(list(combinations_with_replacement(holders, len(kind))), np.intp)
        shares = np.zeros((len(ways), len(self.counts) + 1), np.intp)
        np.add.at(shares, (np.arange(len(ways))[:, None], ways), 1)
        return shares[shares[:, NOBODY] <= self.problem.leftover]

    def fair(self, values: Values, most: int, deadline: Deadline) -> Allocations | None:
        """Up to `most` of the EFX allocations, drawn from all over; None if there is none.

        A branch ends once an agent would envy someone even if she got all the goods that are still to come.
        """
        agents = len(values)
        viewer = np.arange(agents)
        threats = [
            [max((worth[less] for less in lesser), default=0) for lesser in views]
            for worth, views in zip(values, self.less_one, strict=True)
        ]
        worth, threat, size = _padded(values), _padded(threats), _padded(self.sizes)
        all_of_kind = self.steps * np.array(list(map(len, self.kinds)), np.intp)[:, None]

        def completions(rows: Allocations, kind: int) -> Iterator[Allocations]:
            if kind == len(self.kinds):
                yield rows
                return
            shares, to_come = self._shares[kind], all_of_kind[kind + 1 :].sum(axis=0)
            if not len(shares):
                return
            for pairs in self._scattered(
                len(rows.sizes) * len(shares), 1 + _CELLS_AT_ONCE // (1 + agents**2)
            ):
                deadline.check()
                row, share = np.divmod(pairs, len(shares))
                views = rows.views[row] + self.steps[kind][:, None] * shares[share, None, :agents]
                sizes, seen = rows.sizes[row] + shares[share], (viewer[:, None], views)
                # If the bundle has a good that she does not see, that is the one to remove.
                need = np.where(sizes[:, None, :agents] > size[seen], worth[seen], threat[seen]).max(axis=2)
                hope = worth[viewer, views[:, viewer, viewer] + to_come]
                alive = (need <= hope).all(axis=1) & (sizes[:, NOBODY] <= self.problem.leftover)
                if alive.any():
                    yield from completions(Allocations(views[alive], sizes[alive]), kind + 1)

        found, count = [], 0
        nothing = Allocations(np.zeros((1, agents, agents), np.intp), np.zeros((1, agents + 1), np.intp))
        for rows in completions(nothing, 0):
            found.append(rows)
            if (count := count + len(rows.sizes)) >= most:
                break
        return (
            Allocations(*(np.concatenate(part)[:most] for part in zip(*found, strict=True)))
            if found
            else None
        )

    def _scattered(self, count: int, at_once: int) -> Iterator[Numbers]:
        """Each number below `count` once, in batches. A list of them all could fill the memory."""
        first = int(self._random.integers(count))
        stride = next(k for k in range(int(count * 0.618), count + 1) if math.gcd(k, count) == 1)
        for done in range(0, count, at_once):
            yield ((first + done * stride) % count + np.arange(min(at_once, count - done)) * stride) % count

    def is_counterexample(self, values: Values, deadline: Deadline) -> bool:
        if list(map(len, values)) != list(map(len, self.counts)):
            return False
        is_monotone = all(
            worth[0] == 0
            and all(worth[less] <= worth[view] for view, lesser in enumerate(views) for less in lesser)
            for worth, views in zip(values, self.less_one, strict=True)
        )
        return is_monotone and self.fair(values, 1, deadline) is None

    def instance(self, values: Values) -> Instance:
        """With tables that list only the bundles which beat all their subsets."""
        shape = self.problem.instance
        listed = [
            (agent, self.counts[agent][view], worth[view])
            for agent, worth in enumerate(values)
            for view, lesser in enumerate(self.less_one[agent])
            if lesser and all(worth[less] < worth[view] for less in lesser)
        ]
        rows = sum(math.prod(math.comb(len(self.kinds[k]), held[k]) for k in held) for _, held, _ in listed)
        if rows > _MOST_ROWS:
            raise UndecidedError(
                f"a candidate was found, but its tables of {rows:,} rows are too long to certify"
            )
        tables: list[list[object]] = [[] for _ in values]
        for agent, held, value in listed:
            for goods in product(*(combinations(self.kinds[kind], count) for kind, count in held.items())):
                tables[agent].append({"goods": shape.name_goods(chain(*goods)), "value": value})
        valuations = {
            agent: {"kind": "table", "bundles": table}
            for agent, table in zip(shape.agents, tables, strict=True)
        }
        return Instance.from_values(valuations, goods=shape.name_endpoints())


def _padded(rows: list[list[int]]) -> Numbers:
    width = max(map(len, rows), default=0)
    return np.array([row + [0] * (width - len(row)) for row in rows], np.intp)
