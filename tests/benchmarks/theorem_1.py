"""100,000 goods on 20,000 agents: read, solved by Theorem 1, checked and written."""

import tempfile
from pathlib import Path

from measure import EFX, measure

with tempfile.TemporaryDirectory() as folder:
    instance, certificate = Path(folder, "instance.json"), Path(folder, "certificate.json")
    measure(*EFX, "generate", "hypergraph", "--agents", 20_000, "--goods", 100_000, "-o", instance)
    print("solve: ", measure(*EFX, "solve", instance, "--method", "hypergraph", "-o", certificate, repeat=3))
    print("verify:", measure(*EFX, "verify", certificate, repeat=3))
