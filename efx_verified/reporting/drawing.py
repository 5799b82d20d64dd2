"""Places agents and goods on a plane."""

import math
from collections.abc import Mapping, Sequence
from typing import NamedTuple

import numpy as np

_ROUNDS = 150
_SPACING = 46.0  # pixels that two nodes keep between them, about
_MARGIN = 60.0

Point = tuple[int, int]


class Layout(NamedTuple):
    agents: dict[int, Point]
    goods: dict[int, Point]
    width: int
    height: int


def lay_out(
    agents: Sequence[int], endpoints: Mapping[int, Sequence[int]], holder: Mapping[int, int]
) -> Layout:
    """Springs draw each good towards its endpoints, and most towards its holder. Nothing is random."""
    row = {agent: k for k, agent in enumerate(agents)}
    count = len(agents) + len(endpoints)
    springs = [
        (len(agents) + k, row[agent], strength)
        for k, (good, ends) in enumerate(endpoints.items())
        for agent, strength in [
            *((end, 1.6 / len(ends) ** 1.5) for end in ends),
            *([(holder[good], 1.2)] if good in holder else []),
        ]
    ]
    first, second = (np.array([spring[k] for spring in springs], dtype=int) for k in (0, 1))
    strength = np.array([spring[2] for spring in springs])
    turn = np.arange(count) * math.pi * (3 - math.sqrt(5))  # a sunflower, so that no two start together
    points = (np.sqrt(np.arange(count) + 1.0) * np.exp(1j * turn)).astype(np.complex64)
    for step in range(_ROUNDS):
        apart = points[:, None] - points[None, :]
        square = apart.real**2 + apart.imag**2 + 1e-3
        force = (apart / (square * (1 + square / 9))).sum(axis=1) - 0.06 * points
        pull = (points[first] - points[second]) * strength
        np.add.at(force, first, -pull)
        np.add.at(force, second, pull)
        limit = 0.3 * math.sqrt(count) * (1 - step / _ROUNDS) ** 2 + 0.02
        points += force * np.minimum(0.5, limit / (np.abs(force) + 1e-9))
    gaps = np.abs(points[:, None] - points[None, :]) + np.diag(np.full(count, np.inf))
    points *= 1.25 * _SPACING / max(0.2, min(3.0, float(np.median(gaps.min(axis=1)))))
    xs, ys = points.real - points.real.min() + _MARGIN, points.imag - points.imag.min() + _MARGIN / 2
    placed = [(round(float(x)), round(float(y))) for x, y in zip(xs, ys, strict=True)]
    return Layout(
        dict(zip(agents, placed, strict=False)),
        dict(zip(endpoints, placed[len(agents) :], strict=True)),
        round(float(xs.max()) + _MARGIN),
        round(float(ys.max()) + _MARGIN * 0.7),
    )
