"""Multi-hypergraphs: agents are the vertices, goods the edges."""

from bisect import bisect_right
from collections.abc import Sequence
from functools import cached_property
from typing import NamedTuple

from efx_verified.model import bulk

_MOST_DENSE_ROWS = 20_000  # with more, deleting from a list costs more than it saves


class Hypergraph:
    """Both directions of the incidence relation. Every list is in increasing order."""

    def __init__(self, edges: Sequence[tuple[int, ...]], edges_at: Sequence[Sequence[int]]) -> None:
        self.edges = edges
        self.edges_at = edges_at

    @classmethod
    def from_edges(cls, edges: Sequence[tuple[int, ...]], vertex_count: int) -> "Hypergraph":
        return cls(edges, _transpose(edges, vertex_count))

    @classmethod
    def from_incidence(cls, edges_at: Sequence[Sequence[int]], edge_count: int) -> "Hypergraph":
        return cls(_transpose(edges_at, edge_count), edges_at)

    @property
    def vertices(self) -> range:
        return range(len(self.edges_at))

    def neighbours(self, vertex: int) -> set[int]:
        return {other for edge in self.edges_at[vertex] for other in self.edges[edge]} - {vertex}

    @cached_property
    def patches(self) -> "Patches":
        index: dict[tuple[int, ...], int] = {}
        patch_of = [index.setdefault(ends, len(index)) for ends in self.edges]
        goods: list[list[int]] = [[] for _ in index]
        for good, patch in enumerate(patch_of):
            goods[patch].append(good)
        if len(index) == len(self.edges):
            return Patches(self, goods, patch_of)
        return Patches(Hypergraph.from_edges(list(index), len(self.edges_at)), goods, patch_of)


class Patches(NamedTuple):
    """The goods grouped by their endpoints."""

    graph: Hypergraph  # the simple hypergraph, with one edge for each patch
    goods: list[list[int]]
    of_good: list[int]


def _gaps(row: Sequence[int], count: int) -> list[int]:
    """The numbers below `count` that are not in the increasing row."""
    if 50 * (count - len(row)) > count:
        return sorted(set(range(count)).difference(row))
    places = range(len(row))
    return [
        k + bisect_right(places, k, key=lambda place: row[place] - place) for k in range(count - len(row))
    ]


def _without(everyone: tuple[int, ...], absent: Sequence[int]) -> tuple[int, ...]:
    present = list(everyone)
    for index in reversed(absent):
        del present[index]
    return tuple(present)


def _transpose(rows: Sequence[Sequence[int]], column_count: int) -> list[tuple[int, ...]]:
    if (
        len(rows) <= _MOST_DENSE_ROWS and 4 * sum(map(len, rows)) > 3 * len(rows) * column_count
    ):  # mostly full: go by the gaps
        everyone, gaps = (
            tuple(range(len(rows))),
            _transpose([_gaps(row, column_count) for row in rows], column_count),
        )
        return [_without(everyone, absent) if absent else everyone for absent in gaps]
    if len(rows) + column_count >= bulk.LARGE:
        return bulk.transpose(rows, column_count)
    columns: list[list[int]] = [[] for _ in range(column_count)]
    for index, row in enumerate(rows):
        for column in row:
            columns[column].append(index)
    return list(map(tuple, columns))
