"""A dense table, against the least that any reader must do with it."""

import csv
import random
import time

import efx_verified as efx

from measure import EFX, measure, table


def write_dense(path, agents=1000, goods=4000):
    rng = random.Random(0)
    with path.open("w", newline="") as file:
        writer = csv.writer(file)
        writer.writerow(["agent", *(f"g{good}" for good in range(goods))])
        writer.writerows([f"a{agent}", *rng.choices(range(101), k=goods)] for agent in range(agents))


def parse(path):
    with path.open(newline="") as file:
        rows = csv.reader(file)
        next(rows)
        return [[int(cell) for cell in row[1:]] for row in rows]


def seconds(work, path):
    start = time.perf_counter()
    kept = work(path)  # noqa: F841 (freeing it is not part of the work)
    return time.perf_counter() - start


def compare(folder):
    write_dense(path := folder / "dense.csv")
    steps = {"`csv.reader` and `int`": parse, "`efx.load`": efx.load}
    runs = [[seconds(work, path) for work in steps.values()] for _ in range(5)]
    best = [min(times) for times in zip(*runs, strict=True)]
    rows = [
        [label, f"{time:.2f} s", f"{time / best[0]:.1f}x"] for label, time in zip(steps, best, strict=True)
    ]
    whole = measure(*EFX, "solve", path, "-o", folder / "dense.json", repeat=2)
    rows.append(["`efx solve -o`, a whole process, best of two", whole, f"{whole.seconds / best[0]:.1f}x"])
    return table(["1,000 x 4,000 CSV", "Best of five", "Against parsing"], rows)
