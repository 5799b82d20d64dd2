"""The lone checker on certificates that are built to be costly."""

import json
import sys
import tempfile
from pathlib import Path

sys.path.append(str(Path(__file__).parent.parent))

from efx_verified import checker

import costly
from measure import measure

if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as folder:
        for name, make in costly.KINDS.items():
            costs = []
            for size in (10_000, 100_000):
                (path := Path(folder, "c.json")).write_text(json.dumps(make(size)))
                costs.append(measure(sys.executable, checker.__file__, path))
            print(f"| {name} | {path.stat().st_size / 1e6:.1f} MB | {costs[0]} | {costs[1]} |", flush=True)
