"""The lone checker on certificates that are built to be costly."""

import json
import sys
from pathlib import Path

from efx_verified import checker

from measure import measure, table

sys.path.append(str(Path(__file__).parent.parent))

import costly


def compare(folder):
    rows = []
    for name, make in costly.KINDS.items():
        if name in costly.PROOFS or name.endswith("bonus"):
            costs = []
            for size in (10_000, 100_000):
                (path := folder / "c.json").write_text(json.dumps(make(size)))
                costs.append(measure(sys.executable, checker.__file__, path))
            rows.append([name.capitalize(), *costs, f"{path.stat().st_size / 1e6:.1f} MB"])
    return table(["Certificate", "Size 10,000", "Size 100,000", "Its file"], rows)
