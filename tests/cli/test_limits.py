"""Input past a limit is refused within a small amount of memory."""

import json
import shutil
import subprocess
import sys

import pytest
from hypothesis import given
from hypothesis import strategies as st

from efx_verified.formats.json_size import has_longer_list_than

from support import FAULTS

CAP = 400 << 20
PREFLIB = "# NUMBER ALTERNATIVES: {}\n# NUMBER VOTERS: {}\n{}: 1"


def oversized(path):
    with path.open("wb") as file:
        file.truncate(1200 << 20)


@pytest.mark.skipif(sys.platform != "linux", reason="needs a working limit on address space")
@pytest.mark.parametrize(
    ("name", "make", "words"),
    [
        ("big.json", oversized, "limit of 1,024 MB"),
        ("deep.json", lambda path: path.write_text('{"a":' * 2_000_000), "nested too deeply"),
        ("digits.json", lambda path: path.write_text('{"a": {"x": ' + "7" * 20_000_000 + "}}"), "too long"),
        (
            "cells.xlsx",
            lambda path: shutil.copy(FAULTS / "cells-11M.xlsx", path),
            "limit of 10,000,000 cells",
        ),
        ("far.xlsx", lambda path: shutil.copy(FAULTS / "far-row.xlsx", path), "limit of 10,000,000 cells"),
        (
            "goods.soi",
            lambda path: path.write_text(PREFLIB.format(2_000_000, 1, 1)),
            "more alternatives than",
        ),
        ("voters.soi", lambda path: path.write_text(PREFLIB.format(1, 900_000, 900_000)), "more voters than"),
        ("wide.csv", lambda path: path.write_text("a,b\n" + "," * 20_000_000), "limit of 16,000,000 cells"),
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


NAMES = st.text('a,"\\{[]}', max_size=4)
ROWS = st.lists(NAMES, max_size=6) | st.dictionaries(NAMES, st.lists(NAMES, max_size=9), max_size=6)


@given(st.dictionaries(NAMES, ROWS, max_size=6))
def test_the_size_of_json_is_told_from_its_punctuation(document):
    longest = max(map(len, [document, *document.values()]))
    assert has_longer_list_than(json.dumps(document), 4) == (longest > 4)


def test_hif_may_have_more_values_than_nodes():
    assert not has_longer_list_than(json.dumps({"incidences": [{"edge": 1, "node": 1}] * 5}), 4)
    assert has_longer_list_than(json.dumps({"nodes": [{"node": 1}] * 5}), 4)
