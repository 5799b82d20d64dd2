import json
import os
import subprocess
import sys

import pytest

import efx_verified as efx
from efx_verified.construct import hypergraph
from efx_verified.formats.json_file import json_chunks
from efx_verified.research.generators import FAMILIES, KINDS

import naive
from support import CORPUS, LAB_SPACE, TRAPS


def process(*arguments, **options):
    command = [sys.executable, "-m", "efx_verified", *map(str, arguments)]
    return subprocess.run(command, capture_output=True, **options)


def test_solve_shows_the_table_the_method_and_the_verdict(efx_command):
    outcome = efx_command("solve", LAB_SPACE, "--method", "hypergraph", "--root", "ben", "--trace")
    assert outcome.code == 0
    assert "1. Algorithm 1, line 3: eli takes {microscope} (her best free good)" in outcome.out
    assert "dee 6 8 75% server rack" in outcome.text
    assert 'Method: hypergraph (Theorem 1, root "ben")' in outcome.text
    assert (
        "the recorded orientation has Properties (1)-(4) of Theorem 1, confirmed by the checker"
        in outcome.text
    )


def test_parked_goods_are_named_and_names_stay_inert(efx_command, write):
    outcome = efx_command("solve", write("i.json", {"\x1b[31mana": {"x": 1, "junk\x07": 0}}), "--trace")
    assert '"junk\\x07" is with "\\x1b[31mana": nobody values it' in outcome.text
    assert "\x1b" not in outcome.out and "\x07" not in outcome.out


@pytest.mark.slow
def test_long_output_is_summarised(efx_command, write):
    path = write("i.json", efx.generate("hypergraph", agents=300, goods=900).to_dict())
    outcome = efx_command("solve", path)
    assert "260 more agents" in outcome.out and outcome.out.count("\n") < 70


@pytest.mark.parametrize(
    ("name", "agents", "goods"),
    [
        ("good-missing-from-first-row.json", ["ana", "ben"], ["x", "y"]),
        ("agent-values-nothing.json", ["ana", "ben"], ["x", "y"]),
        ("decimals.json", ["ana", "ben"], ["w", "x", "y", "z"]),
        ("zero-valued-good.json", ["ana", "ben"], ["x", "y"]),
        ("beyond-floats.json", ["ana", "ben"], ["x", "y", "z"]),
        ("comma-in-name.csv", ["Doe, J", "Roe"], ["clock", "piano"]),
    ],
)
def test_traps_are_solved(efx_command, name, agents, goods):
    assert efx_command("solve", TRAPS / name).code == 0
    certificate = efx_command("solve", TRAPS / name, "--json").json()
    assert list(certificate["allocation"]) == agents
    assert sorted(naive.given_out(certificate["allocation"])) == goods
    assert naive.is_efx(certificate["instance"], certificate["allocation"])


def test_large_values_are_not_rounded():
    allocation = efx.solve(efx.load(TRAPS / "beyond-floats.json")).allocation
    assert sorted(allocation.values()) == [["x"], ["y", "z"]]


@pytest.mark.slow
def test_certificates_do_not_depend_on_the_hash_seed(write):
    mixed = efx.generate("sparse", agents=9, goods=25, kind="mixed", values="binary").to_dict()
    for path in (TRAPS / "ties.json", write("mixed.json", mixed)):
        runs = [process("solve", path, "--json", env=os.environ | {"PYTHONHASHSEED": s}) for s in "123"]
        assert [run.returncode for run in runs] == [0, 0, 0]
        assert len({run.stdout for run in runs}) == 1


def test_commands_chain_through_pipes():
    instance = process("generate", "hypergraph").stdout
    solved = process("solve", "-", "--json", "--trace", "--method", "hypergraph", input=instance)
    assert b"Algorithm 1" in solved.stderr
    assert process("verify", "-", input=solved.stdout).returncode == 0


def test_a_small_solve_imports_no_solver():
    script = (
        "import sys; from efx_verified.cli.main import main; main(['solve', sys.argv[1]]);"
        "sys.exit(len({'z3', 'ortools', 'numpy', 'openpyxl'} & set(sys.modules)))"
    )
    assert subprocess.run([sys.executable, "-c", script, LAB_SPACE], capture_output=True).returncode == 0


@pytest.mark.parametrize("kind", KINDS)
@pytest.mark.parametrize("family", FAMILIES)
def test_generated_files_repeat_and_can_be_solved(efx_command, tmp_path, family, kind):
    path = tmp_path / "i.json"
    assert efx_command("generate", family, "--kind", kind, "--seed", 3, "-o", path).code == 0
    assert json.loads(path.read_text()) == efx.generate(family, kind=kind, seed=3).to_dict()
    assert efx_command("solve", path).code == 0


def test_large_documents_survive_the_layout():
    document = efx.solve(efx.generate("hypergraph", agents=2100, goods=2500, kind="mixed")).certificate
    assert json.loads("".join(json_chunks(document))) == document


def test_running_out_of_time_is_undecided_and_writes_nothing(efx_command, tmp_path):
    outcome = efx_command("solve", LAB_SPACE, "--time-limit", 0, "-o", tmp_path / "c.json")
    assert outcome.code == 3 and "undecided" in outcome.out
    assert list(tmp_path.iterdir()) == []


def test_a_result_that_the_checker_rejects_is_never_shown(efx_command, tmp_path, monkeypatch):
    monkeypatch.setattr(hypergraph, "complete", lambda state: None)
    outcome = efx_command("solve", LAB_SPACE, "--method", "hypergraph", "--trace", "-o", tmp_path / "c.json")
    assert (outcome.code, outcome.out) == (70, "")
    assert list(tmp_path.iterdir()) == []


def test_verify_reads_folders_and_skips_only_what_is_no_certificate(efx_command, write, tmp_path):
    assert efx_command("verify", CORPUS).code == 0
    write("instance.json", LAB_SPACE.read_text())
    assert efx_command("verify", tmp_path).code == 2
    certificate = efx.solve(efx.load(LAB_SPACE)).certificate
    write("good.json", certificate)
    assert "1 of 1 certificate valid; 1 other JSON file skipped" in efx_command("verify", tmp_path).out
    write("damaged.json", certificate | {"format": "efx-instance/1"})
    outcome = efx_command("verify", tmp_path, "--json")
    assert (outcome.code, [report["valid"] for report in outcome.json()]) == (1, [False, True])


@pytest.mark.parametrize("place", ["folder/.hidden/c.json", "folder/.c.json", "outside/c.json"])
def test_verify_passes_over_no_certificate_of_a_folder(place, efx_command, write, tmp_path):
    for folder in ("folder/.hidden", "outside"):
        (tmp_path / folder).mkdir(parents=True)
    for name, target in (("linked", "../outside"), ("up", "."), ("loop", "loop")):
        (tmp_path / "folder" / name).symlink_to(target)
    certificate = efx.solve(efx.load(LAB_SPACE)).certificate
    write("folder/good.json", certificate)
    write("folder/.hidden/settings.json", "// another tool's")
    write(place, certificate | {"allocation": {}})
    outcome = efx_command("verify", tmp_path / "folder")
    assert outcome.code == 1 and "1 of 2 certificates valid; 1 other JSON file skipped" in outcome.out
    assert "loop: skipped" in outcome.err


def test_an_identical_instance_is_confirmed_whatever_the_reader_tidies(write):
    bonus = {"kind": "bonus", "base": {"kind": "additive", "values": {"x": 1}}, "good": "x", "bonus": 0}
    instance = {"format": "efx-instance/1", "agents": ["ana "], "goods": {"x": ["ana "]}}
    instance["valuations"] = {"ana ": bonus}
    certificate = {"format": "efx-certificate/1", "claim": "efx-allocation", "allocation": {"ana ": ["x"]}}
    loaded = efx.load(write("i.json", instance))
    assert efx.verify(certificate | {"instance": instance}, instance=loaded)
    bonus["bonus"] = 1
    assert "differs" in efx.verify(certificate | {"instance": instance}, instance=loaded).message


def test_verify_confirms_the_instance_whatever_its_order_and_form(efx_command, write):
    certificate = write(
        "c.json", efx.solve(efx.load(write("a.csv", ",x,y\nana,1.5,0\nben,2,3\n"))).certificate
    )
    same = write("same.json", {"ben": {"y": 3, "x": 2}, "ana": {"x": "3/2"}})
    other = write("other.json", {"ben": {"y": 3, "x": 2}, "ana": {"x": 1}})
    assert efx_command("verify", certificate, "--instance", same).code == 0
    outcome = efx_command("verify", certificate, "--instance", other)
    assert outcome.code == 1 and 'the valuation of "ana" differs' in outcome.out


def test_inspect_shows_the_cycle_and_each_guarantee(efx_command):
    outcome = efx_command("inspect", LAB_SPACE)
    assert "Girth: 4: ana -[" in outcome.text
    assert 'hypergraph (Theorem 1) applies, with root "ana"' in outcome.out
    assert "multi-hypergraph (Theorem 2) does not apply" in outcome.out
    assert efx_command("inspect", LAB_SPACE, "--json").json() == efx.inspect(efx.load(LAB_SPACE))


def test_an_interrupt_that_lands_in_a_finaliser_still_ends_the_command():
    script = """
import time
from efx_verified.cli import generate, main

class Fragile:
    def __del__(self):
        raise KeyboardInterrupt

def execute(options):
    Fragile()
    for _ in range(3000):
        time.sleep(0.01)
    return 0

import signal
signal.signal(signal.SIGINT, signal.default_int_handler)
generate.execute = execute
main.run()
"""
    done = subprocess.run([sys.executable, "-c", script, "generate", "dense"], capture_output=True, text=True)
    assert (done.returncode, done.stderr) == (130, "efx: interrupted.\n")
