"""Graphs with no values: graph6, sparse6, and lists of edges or hyperedges. Edges are goods."""

import re
from collections import Counter
from collections.abc import Sequence
from itertools import takewhile
from typing import NamedTuple

from efx_verified.formats import preflib
from efx_verified.formats.foreign import refuse_other_graph
from efx_verified.formats.hyperedges import endpoints_in
from efx_verified.model.instance import Instance
from efx_verified.support.errors import InputError, located
from efx_verified.support.text import quote

_CODED_SUFFIXES, _LIST_SUFFIXES = ("g6", "s6", "d6", "graph6", "sparse6"), ("edges", "edgelist", "el")
SUFFIXES = (*_CODED_SUFFIXES, *_LIST_SUFFIXES, "hyperedges")
_MOST_VERTICES = 1_000_000  # nine characters of sparse6 can announce billions
_MOST_IN_A_NAME = 8
_CODE = re.compile(r"(?:>>(?:graph|sparse|digraph)6<<)?([:;&]?[?-~]+)?")
_HEADINGS = {("source", "target"), ("from", "to"), ("node1", "node2"), ("vertex1", "vertex2")}
_SEPARATOR = re.compile(r"[\t,;|]")  # of a table


class Shape(NamedTuple):
    """A graph or hypergraph that is cheap to keep and to send."""

    vertices: Sequence[str]
    edges: dict[str, list[str]]
    code: str | None = None  # its line, if it was read as graph6

    @classmethod
    def of(cls, instance: Instance) -> "Shape":
        return cls(list(instance.agents), instance.name_endpoints())

    def instance(self) -> Instance:
        """Each edge is worth 1 to its ends."""
        values: dict[str, dict[str, int]] = {vertex: {} for vertex in self.vertices}
        for edge, ends in self.edges.items():
            for end in ends:
                values[end][edge] = 1
        return Instance.from_values(values, goods=self.edges)

    def graph6(self) -> str | None:
        """None unless it is a simple graph."""
        pairs = set(map(frozenset, self.edges.values()))
        if self.code or len(pairs) < len(self.edges) or any(len(pair) != 2 for pair in pairs):
            return self.code
        import networkx as nx

        graph = nx.empty_graph(self.vertices)
        graph.add_edges_from(map(tuple, pairs))
        return str(nx.to_graph6_bytes(graph, header=False).decode().strip())


def shape_of(vertices: Sequence[str], edges: Sequence[Sequence[str]], code: str | None = None) -> Shape:
    """Edges are named after their ends, such as "0-1", with primes for repeats."""
    named: dict[str, list[str]] = {}
    taken = Counter[str]()
    for ends in edges:
        stem = name = "-".join(ends if len(ends) <= _MOST_IN_A_NAME else [ends[0], "...", ends[-1]])
        while name in named:
            taken[stem] += 1
            name = f"{stem}'{taken[stem] + 1}"
        named[name] = list(dict.fromkeys(ends))
    return Shape(vertices, named, code)


def read_graphs(text: str, suffix: str, notes: list[str]) -> list[Shape] | None:
    """None if neither the suffix nor the content says that this is such a file."""
    if preflib.stated_type(text):
        return None
    refuse_other_graph(text)
    lines = {
        number: line.strip()
        for number, line in enumerate(re.split(r"\r\n?|\n", text), start=1)
        if line.strip()
    }
    if suffix == "hyperedges":
        edges = endpoints_in(lines, notes)
        return [shape_of(list(dict.fromkeys(end for ends in edges for end in ends)), edges)]
    if suffix in _CODED_SUFFIXES or (suffix not in SUFFIXES and _look_coded(list(lines.values()))):
        return _decoded(lines, notes)
    if not lines or (suffix not in _LIST_SUFFIXES and not _look_like_edges(list(lines.values()))):
        return None
    return [_from_rows({n: fields for n, line in lines.items() if (fields := _fields(line))}, notes)]


def only_one(shapes: list[Shape]) -> Shape:
    if len(shapes) > 1:
        raise InputError(f"it holds {len(shapes):,} graphs. Only `efx hunt` takes several; give one.")
    return shapes[0]


def _look_coded(lines: list[str]) -> bool:
    """Any word is made of the right characters, so the first line must also be a graph."""
    matches = list(takewhile(bool, map(_CODE.fullmatch, lines)))
    first = next((match[1] for match in matches if match and match[1]), None)
    if first is None or len(matches) < len(lines):
        return False
    try:
        _from_code(first)
    except InputError:
        return False
    return True


def _decoded(lines: dict[int, str], notes: list[str]) -> list[Shape]:
    shapes, kinds = [], dict[str, None]()
    for number, line in lines.items():
        with located(f"line {number}"):
            if not (match := _CODE.fullmatch(line)):
                raise InputError(
                    f"{quote(line)} is neither graph6 nor sparse6, which use only the characters ? to ~."
                )
            if code := match[1]:
                shapes.append(_from_code(code))
                kinds["sparse6" if code[0] == ":" else "graph6"] = None
    if not shapes:
        raise InputError("there is no graph in it.")
    notes.append(f"{' and '.join(kinds)}, with the vertices numbered from 0")
    return shapes


def _from_code(code: str) -> Shape:
    import networkx as nx

    if code[0] in ";&":
        kind = "digraph6, but edges have no direction here" if code[0] == "&" else "incremental sparse6"
        raise InputError(f"this is {kind}. Write graph6 or sparse6.")
    sparse = code[0] == ":"
    try:
        if (
            nx.readwrite.graph6.data_to_n([byte - 63 for byte in code[sparse:][:8].encode()])[0]
            > _MOST_VERTICES
        ):
            raise InputError(f"the graph has more than {_MOST_VERTICES:,} vertices.")
        graph = (nx.from_sparse6_bytes if sparse else nx.from_graph6_bytes)(code.encode())
    except (nx.NetworkXError, IndexError):
        kind = "sparse6" if sparse else "graph6"
        raise InputError(
            f"{quote(code)} is not {kind}: its length does not fit its number of vertices."
        ) from None
    edges = [list(map(str, ends)) for ends in sorted(map(sorted, graph.edges()))]
    return shape_of(list(map(str, range(len(graph)))), edges, None if sparse else code)


def _bare(line: str) -> str:
    """Less a comment, and the attributes that networkx writes."""
    return re.sub(r"(^|\s)#.*|^%.*|\s\{.*\}$", "", line).strip()


def _fields(line: str) -> list[str]:
    line = _bare(line)
    separator = next((mark for mark in "\t,;" if mark in line), None)
    return [re.sub(r'^"(.*)"$', r"\1", field.strip()) for field in line.split(separator)] if line else []


def _look_like_edges(lines: list[str]) -> bool:
    """What could be a table is one, unless it is pairs of integers or has the heading of an edge list."""
    first = next(filter(None, map(_fields, lines)), None)
    if first is None or first[0].startswith(("{", "[")):
        return False
    rows = filter(None, map(_fields, lines))
    if _is_heading(first):
        return all(len(row) <= 2 for row in rows)
    if any(_SEPARATOR.search(_bare(line)) for line in lines):
        return all(len(row) == 2 and all(map(str.isdigit, row)) for row in rows)
    return all(len(row) > 1 for row in rows)


def _is_heading(row: list[str]) -> bool:
    return tuple(field.casefold() for field in row) in _HEADINGS


def _from_rows(rows: dict[int, list[str]], notes: list[str]) -> Shape:
    for number, row in rows.items():
        if len(row) > 2:
            raise InputError(
                "an edge is two vertices, and a third field could be a weight or an endpoint. "
                "Drop the weights, or give a hypergraph in a file whose name ends in .hyperedges.",
                f"line {number}",
            )
        if not all(row):
            raise InputError("a vertex has no name.", f"line {number}")
    listed = list(rows.values())
    if skipped := bool(listed) and _is_heading(listed[0]):
        del listed[0]
    edges = [row for row in listed if len(row) == 2]
    if not edges:
        raise InputError("there is no edge in it.")
    notes.append("an edge list" + " under a heading" * skipped)
    if edges[0] == [str(len({v for row in listed[1:] for v in row})), str(len(edges) - 1)]:
        notes.append(
            "CHECK: the first line is read as an edge, but may count the vertices and edges. If so, delete it"
        )
    if repeated := [ends for ends, times in Counter(map(frozenset, edges)).items() if times > 1]:
        ends = " and ".join(map(quote, sorted(repeated[0])))
        notes.append(f"CHECK: an edge that is listed again, as that of {ends} is, counts as a second good")
    return shape_of(list(dict.fromkeys(vertex for row in listed for vertex in row)), edges)
