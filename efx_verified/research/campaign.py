"""Cross-validation of many instances: in parallel, resumable, and with each disagreement shrunk."""

import os
import random
from collections import Counter
from collections.abc import Iterator, Mapping
from functools import partial
from typing import Any

from efx_verified.model.instance import Instance
from efx_verified.research.comparison import Findings, compare
from efx_verified.research.generators import DISTRIBUTIONS, FAMILIES, KINDS, draw_instance, instance_on
from efx_verified.research.resuming import Record, ResultsFile, Where, digest_of, run_cases
from efx_verified.research.shrinking import shrink
from efx_verified.research.term_families import QUOTA_FAMILIES, TERM_FAMILIES
from efx_verified.support.errors import InputError
from efx_verified.support.runtime import Deadline, plain_options, progress

DEFAULT_COUNT = 100
TIME_LIMIT_PER_RUN = 30.0
_SHRINK_SECONDS = 60
_MOST_GOODS = {2: 7, 3: 5, 4: 5, 5: 4}  # by the number of agents; keeps full enumeration quick

_FIELDS = {"case", "disagreements", "undecided", "constructions", "shrunk"}

Case = tuple[str, tuple[str, dict[str, Any]]]  # a digest, a name and the full form


@plain_options
def crosscheck(
    instances: Mapping[str, Instance] | None = None,
    *,
    count: int = DEFAULT_COUNT,
    seed: int = 0,
    time_limit: float | None = TIME_LIMIT_PER_RUN,
    jobs: int | None = None,
    scheduler: str | None = None,
    results: str | os.PathLike[str] | None = None,
    terms: bool = False,
) -> dict[str, Any]:
    """Compare constructions and back ends on named instances, or on `count` generated ones.

    With `terms`, those have constraints, chores or entitlements, and every second one pins or quotas.
    Returns the summary that `efx crosscheck --json` prints.
    """
    Deadline(time_limit)  # refuses a bad limit here, not in a worker
    if instances is None and count < 1:
        raise InputError("expected 1 or more.", "count")
    total = count if instances is None else len(instances)
    named = (
        (_generated_with_terms if terms else _generated)(count, seed)
        if instances is None
        else instances.items()
    )
    log = (
        None
        if results is None
        else ResultsFile(results, "crosscheck", lambda record: record.keys() >= _FIELDS)
    )
    names, records = [], {}

    def cases() -> Iterator[Case]:
        for name, instance in named:
            names.append(name)
            yield digest_of(name, document := instance.to_dict()), (name, document)

    def keep(record: Record) -> None:
        records[record["case"]] = record
        progress.info("crosscheck: %d of %d cases", len(records), total)

    why = run_cases(partial(_run_case, time_limit), cases(), log, Where(jobs, scheduler, time_limit), keep)
    stopped = {"stopped": why} if why else {}
    not_run = Findings([], ["not run"], [], {})._asdict()
    return _summary([records.get(name) or {"case": name, **not_run} for name in names]) | stopped


def _generated(count: int, seed: int) -> Iterator[tuple[str, Instance]]:
    for number in range(count):
        rng = random.Random(f"{seed}/{number}")
        family = rng.choice(list(FAMILIES))
        agents = rng.randint(3 if family in ("multi-hypergraph", "graph") else 2, 5)
        most = _MOST_GOODS[agents]
        goods = rng.randint(most - 2, most + (agents > 2 and rng.random() < 0.15))
        if family == "graph":
            goods = min(goods, agents * (agents - 1) // 2)
        edges = FAMILIES[family](rng, agents, goods, rng.randint(3 if family == "multi-hypergraph" else 2, 4))
        kind, values = rng.choice(["additive", *KINDS]), rng.choice(["prizes", *DISTRIBUTIONS])
        yield f"{seed}-{number}", instance_on(edges, agents, rng, kind, values)


def _generated_with_terms(count: int, seed: int) -> Iterator[tuple[str, Instance]]:
    for number in range(count):
        rng = random.Random(f"terms/{seed}/{number}")
        families = (
            [*QUOTA_FAMILIES, *["quotas"] * 8] if number % 2 else [*TERM_FAMILIES, *["constraints"] * 5]
        )
        family, agents = rng.choice(families), rng.choice([2, 2, 3, 3, 3, 4])
        goods, values = rng.randint(2, 7 - agents), rng.choice(["prizes", *DISTRIBUTIONS])
        edge_size = rng.choice([agents, agents, agents - 1])
        yield (
            f"terms-{seed}-{number}",
            draw_instance(rng, family, agents, goods, edge_size, "additive", values),
        )


def _run_case(time_limit: float | None, case: Case) -> dict[str, Any]:
    digest, (name, document) = case
    instance = Instance.from_dict(document)
    findings, shrunk = compare(instance, time_limit), None
    if findings.disagreements:
        smallest = shrink(
            instance, lambda i: bool(compare(i, time_limit).disagreements), Deadline(_SHRINK_SECONDS)
        )
        shrunk = smallest.to_dict()
    return {"case": name, "digest": digest, **findings._asdict(), "shrunk": shrunk}


def _summary(records: list[dict[str, Any]]) -> dict[str, Any]:
    disagreements = [
        {"case": record["case"], "findings": record["disagreements"], "shrunk": record["shrunk"]}
        for record in records
        if record["disagreements"]
    ]
    undecided = [
        {"case": record["case"], "findings": record["undecided"]}
        for record in records
        if record["undecided"] and not record["disagreements"]
    ]
    applied = Counter(name for record in records for name in record["constructions"])
    return {
        "cases": len(records),
        "agreed": len(records) - len(disagreements) - len(undecided),
        "constructions": dict(sorted(applied.items())),
        "undecided": undecided,
        "disagreements": disagreements,
    }
