"""Rewrites the tables of docs/performance.md, or those named. A section that is not there is only printed."""

import argparse
import re
import subprocess
import sys
import tempfile
from functools import cache
from pathlib import Path

import ordinary_tables
import orientations
import sheets
import welfare

import assignments
import awkward
import checking
import peers
import scale
from measure import EFX, measure

PROJECT = Path(__file__).resolve().parents[2]
PAGE = PROJECT / "docs" / "performance.md"


def install_fairpyx(folder):
    """It pins numpy below 2, so it gets an environment of its own, of about 1 GB."""
    subprocess.check_call([sys.executable, "-m", "venv", folder])
    subprocess.check_call([folder / "bin" / "pip", "install", "--quiet", "fairpyx"])
    return folder / "bin" / "python"


def publish(name, content):
    print(content, flush=True)
    pattern = rf"(<!-- {name} -->\n).*?(<!-- end -->)"
    page = re.sub(
        pattern, lambda match: f"{match[1]}\n{content}\n{match[2]}", PAGE.read_text(), flags=re.DOTALL
    )
    PAGE.write_text(page)


def small(_folder, _fairpyx):
    cost = measure(*EFX, "solve", PROJECT / "docs" / "examples" / "estate.csv", repeat=5)
    return f"A small `efx solve` takes {cost} as a whole process, and imports no solver.\n"


SECTIONS = {
    "small": small,
    "scale": lambda folder, fairpyx: scale.compare(folder),
    "peers": lambda folder, fairpyx: peers.compare(folder, fairpyx()),
    "sheets": lambda folder, fairpyx: sheets.compare(folder),
    "welfare": lambda folder, fairpyx: welfare.compare(folder, fairpyx()),
    "bounds": lambda folder, fairpyx: welfare.bounds(),
    "rows": lambda folder, fairpyx: welfare.first_and_last(),
    "stalls": lambda folder, fairpyx: ordinary_tables.compare(),
    "awkward": lambda folder, fairpyx: awkward.compare(),
    "bids": lambda folder, fairpyx: assignments.real_bids(folder, fairpyx()),
    "dense": lambda folder, fairpyx: assignments.dense(folder, fairpyx()),
    "quotas": lambda folder, fairpyx: assignments.quotas(folder),
    "conference": lambda folder, fairpyx: assignments.large(folder),
    "pages": lambda folder, fairpyx: assignments.pages(folder),
    "orientations": lambda folder, fairpyx: orientations.compare(folder),
    "hunts": lambda folder, fairpyx: orientations.hunts(folder),
    "checker": lambda folder, fairpyx: checking.compare(folder, checking.LARGE),
    "costly": lambda folder, fairpyx: checking.compare(folder, checking.COSTLY),
}

parser = argparse.ArgumentParser(description=__doc__)
parser.add_argument("sections", nargs="*", metavar="SECTION", help=f"of {', '.join(SECTIONS)}")
parser.add_argument(
    "--fairpyx", metavar="PYTHON", help="an interpreter that has fairpyx; by default one is set up"
)
options = parser.parse_args()
with tempfile.TemporaryDirectory() as scratch:
    interpreter = cache(lambda: options.fairpyx or install_fairpyx(Path(scratch, "fairpyx")))
    for section in options.sections or re.findall(r"<!-- (?!end)(\w+) -->", PAGE.read_text()):
        publish(section, SECTIONS[section](Path(scratch), interpreter))
