"""The manual's commands and examples run, its links lead somewhere, and it covers the public surface."""

import json
import os
import re
import shutil
import subprocess
import sys
from pathlib import Path

import pytest
from jsonschema import Draft202012Validator

import efx_verified as efx
from efx_verified import checker

import costly
from support import CORPUS, PROJECT, command_parsers

PAGES = [PROJECT / "README.md", *sorted((PROJECT / "docs").glob("*.md"))]
every_page = pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)


def blocks(page, language):
    return re.findall(
        rf"^```{language}\n(.*?)^```", page.read_text(encoding="utf-8"), re.DOTALL | re.MULTILINE
    )


def script_of(page):
    """Of a line that installs the package, only a run of `efx` is kept."""
    script = re.sub(r"(?m)^python3 -m venv .*\.venv/bin/(?=efx )", "", "".join(blocks(page, "sh")))
    return re.sub(r"(?m)^python3 -m venv .*\n", "", script)


def is_evidence(document):
    """Whether it is a lemma, a cut or a bound, by the certificate's schema."""
    schema = json.loads((CORPUS / "certificate.schema.json").read_text())
    fields = schema["properties"]
    parts = [fields["refutation"]["properties"]["lemmas"]["items"], fields["cut"], schema["$defs"]["bound"]]
    return Draft202012Validator({"anyOf": parts, "$defs": schema["$defs"]}).is_valid(document)


def has_examples(page):
    return script_of(page) or blocks(page, "python") or blocks(page, "json")


@pytest.mark.parametrize("page", list(filter(has_examples, PAGES)), ids=lambda page: page.name)
@pytest.mark.slow
def test_the_examples_run(page, tmp_path, write):
    """`.ci/run` covers the README's install lines. `bash` blocks are long runs, and are left out."""
    for folder in ("certificates", "docs"):
        shutil.copytree(PROJECT / folder, tmp_path / folder, ignore=shutil.ignore_patterns("coq"))
    (tmp_path / "efx_verified").mkdir()
    shutil.copy(PROJECT / "efx_verified" / "checker.py", tmp_path / "efx_verified")
    environment = os.environ | {"PATH": f"{Path(sys.executable).parent}{os.pathsep}{os.environ['PATH']}"}
    printed = ""
    for command in (["sh", "-ec", script_of(page)], [sys.executable, "-c", "".join(blocks(page, "python"))]):
        done = subprocess.run(command, cwd=tmp_path, env=environment, capture_output=True, text=True)
        assert done.returncode == 0, done.stderr
        printed += done.stdout
    assert all(shown in printed for shown in blocks(page, "text"))
    for document in map(json.loads, blocks(page, "json")):
        assert is_evidence(document) or efx.load(write("example.json", document)).agents


def test_the_example_of_a_bound_holds_and_has_the_verdict_shown():
    page = PROJECT / "docs" / "certificates.md"
    (bound,) = (document for document in map(json.loads, blocks(page, "json")) if "at_most" in document)
    rows = {"ana": {"maps": 5, "bees": 4}, "ben": {"maps": 3, "bees": 1}}
    valuations = {agent: {"kind": "additive", "values": values} for agent, values in rows.items()}
    bare = costly.certificate({good: [*rows] for good in rows["ana"]}, valuations)
    loads = {"loads": {agent: [0, 1] for agent in rows}}
    certificate = costly.under_terms(bare, {"ana": ["bees"], "ben": ["maps"]}, loads)
    (reach,) = checker.establish(certificate | {"notes": {"bounds": [bound]}})[1]
    assert f'The verdict then ends with "{reach.words()}"' in page.read_text(encoding="utf-8")


@every_page
def test_the_links_lead_somewhere(page):
    for target, anchor in re.findall(r"\]\((?!http)([^)#]*)#?([^)]*)\)", page.read_text(encoding="utf-8")):
        linked = page.parent / target if target else page
        assert linked.exists()
        if anchor:
            titles = re.findall(r"^#+ (.*)", linked.read_text(encoding="utf-8"), re.MULTILINE)
            assert anchor in [re.sub(r"[^\w -]", "", title).lower().replace(" ", "-") for title in titles]


@every_page
def test_no_example_escapes_being_run(page):
    """A block with another label would be passed over, and shown output must come from a command."""
    labels = re.findall(r"^```(.*)\n", page.read_text(encoding="utf-8"), re.MULTILINE)[::2]
    assert set(labels) <= {"sh", "python", "json", "text", "bash", "yaml"}
    assert "text" not in labels or has_examples(page)
    for script in re.findall(r"python (tests/\S+\.py)", page.read_text(encoding="utf-8")):
        assert (PROJECT / script).is_file()


def test_every_public_name_and_flag_is_in_the_manual():
    manual = "".join(page.read_text(encoding="utf-8") for page in PAGES)
    commands = command_parsers()
    flags = [action.option_strings for command in commands.values() for action in command._actions[1:]]
    assert [names for names in flags if names and not any(name in manual for name in names)] == []
    assert [name for name in efx.__all__ if not re.search(rf"`{name}\b", manual)] == []
