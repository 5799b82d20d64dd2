"""The formula of a monotone hunt as a DIMACS file, with a legend."""

import json
import os
import textwrap
from collections.abc import Iterator
from contextlib import contextmanager
from itertools import chain

from efx_verified.research.hunting.adversary import every_allocation
from efx_verified.research.hunting.formula import Formula, Transcript
from efx_verified.research.hunting.orders import Orders, is_ordered_in_full
from efx_verified.research.hunting.question import Question
from efx_verified.search.problem import Problem
from efx_verified.support.errors import UndecidedError
from efx_verified.support.files import write_atomically
from efx_verified.support.runtime import Deadline, progress

_MOST_ALLOCATIONS = 100_000  # of a whole formula

_WHOLE = "This is the whole formula. If it is satisfiable, there are monotone valuations with no such {noun}."
_PART = (
    "The whole formula is too large, so this is the part that the hunt used. "
    "If it is satisfiable, nothing follows."
)
_KEY = (
    "Agents and goods are numbered from 0. Only an agent's own edges matter to her, so her bundles list no "
    "others. Breaking ties makes no allocation EFX, so each agent is taken to order her bundles strictly, "
    "every bundle above its subsets. Such comparisons have no variable. The negation of a variable says the "
    "opposite preference. An allocation lists the holder of each good, with - for one that is left over. Its "
    "clause says that some agent prefers another's bundle, less some good, to her own. An allocation has no "
    "clause if it always breaks EFX."
)


@contextmanager
def written(
    path: str | os.PathLike[str] | None, problem: Problem, question: Question
) -> Iterator[Transcript | None]:
    """Around a hunt. A small formula is written whole, and first. Otherwise what the hunt uses is kept."""
    if path is None:
        yield None
        return
    kept, graph = Transcript(), problem.instance.graph
    small = all(map(is_ordered_in_full, graph.edges_at))
    if small and (allocations := every_allocation(problem, _MOST_ALLOCATIONS)) is not None:
        progress.info("writing the formula")
        Orders(problem, Formula(None, kept), Deadline()).rule_out(allocations)
        write_atomically(os.fspath(path), _lines(kept, problem, question, _WHOLE))
        yield None
        return
    try:
        yield kept
    except UndecidedError:
        write_atomically(os.fspath(path), _lines(kept, problem, question, _PART))
        raise
    write_atomically(os.fspath(path), _lines(kept, problem, question, _PART))


def _lines(kept: Transcript, problem: Problem, question: Question, extent: str) -> Iterator[str]:
    legend = (f"c {line}".rstrip() + "\n" for line in _legend(kept, problem, question, extent))
    return chain(legend, [f"p cnf {len(kept.variables)} {len(kept.lines)}\n"], kept.lines)


def _legend(kept: Transcript, problem: Problem, question: Question, extent: str) -> Iterator[str]:
    shape = problem.instance
    claim = "If this formula is unsatisfiable, all monotone valuations on this hypergraph admit an "
    for paragraph in (f"{claim}{question.sought}.", extent.format(noun=question.noun), _KEY):
        yield from (*textwrap.wrap(paragraph, 100), "")
    yield from (f"agent {number}: {json.dumps(name)}" for number, name in enumerate(shape.agents))
    for number, (name, ends) in enumerate(zip(shape.goods, shape.graph.edges, strict=True)):
        yield f"good {number}: {json.dumps(name)}, with the endpoints {list(ends)}"
    for (agent, *masks), number in kept.variables.items():
        edges = shape.graph.edges_at[agent]
        high, low = ([good for k, good in enumerate(edges) if mask >> k & 1] for mask in masks)
        yield f"variable {number}: agent {agent} prefers {high} to {low}"
    lasts = [first - 1 for first, _ in kept.sources[1:]] + [len(kept.lines)]
    for (first, source), last in zip(kept.sources, lasts, strict=False):
        yield f"clause {first}: {source}" if first == last else f"clauses {first} to {last}: {source}"
