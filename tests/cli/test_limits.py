"""Input past a limit is refused within a small amount of memory."""

import subprocess
import sys

import pytest

CAP = 400 << 20


def oversized(path):
    with path.open("wb") as file:
        file.truncate(600 << 20)


@pytest.mark.skipif(sys.platform != "linux", reason="needs a working limit on address space")
@pytest.mark.parametrize(
    ("name", "make", "words"),
    [
        ("big.json", oversized, "limit of 512 MB"),
        ("deep.json", lambda path: path.write_text('{"a":' * 2_000_000), "nested too deeply"),
        ("digits.json", lambda path: path.write_text('{"a": {"x": ' + "7" * 20_000_000 + "}}"), "too long"),
        ("wide.csv", lambda path: path.write_text("a,b\n" + "," * 20_000_000), "limit of 10,000,000 cells"),
        (
            "copies.csv",
            lambda path: path.write_text("item,copies,a\n" + "".join(f"g{k},100000,1\n" for k in range(999))),
            "limit",
        ),
    ],
)
def test_a_limit_holds_under_a_memory_cap(name, make, words, tmp_path):
    make(tmp_path / name)
    script = f"import resource; resource.setrlimit(resource.RLIMIT_AS, ({CAP}, {CAP}));"
    script += "from efx_verified.cli.main import run; run()"
    done = subprocess.run(
        [sys.executable, "-c", script, "solve", tmp_path / name], capture_output=True, text=True
    )
    assert done.returncode == 2 and words in done.stderr
