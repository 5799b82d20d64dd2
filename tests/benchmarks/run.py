"""Measures the named sections, or all, and rewrites the tables and the plot of docs/performance.md."""

import argparse
import re
import subprocess
import sys
import tempfile
from functools import cache
from pathlib import Path

import matplotlib.pyplot as plt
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


def plot(panels):
    figure, axes = plt.subplots(len(panels), figsize=(8, 3 * len(panels)), layout="constrained")
    for axis, (title, seconds, scaling) in zip(axes, panels, strict=True):
        labels = [label.replace("`", "") for label in seconds]
        colours = ["#999999" if re.match("json|fairpyx|The|A ", label) else "#2166ac" for label in labels]
        axis.bar_label(axis.barh(labels, list(seconds.values()), color=colours), fmt="%.3g", padding=3)
        axis.set(title=title, xscale=scaling, xlabel="seconds" + " (logarithmic)" * (scaling == "log"))
        axis.margins(x=0.12)
        axis.invert_yaxis()
    figure.savefig(PAGE.with_name("performance.png"), dpi=100)


def small(_folder, _fairpyx):
    cost = measure(*EFX, "solve", PROJECT / "docs" / "examples" / "estate.csv", repeat=5)
    return f"A small `efx solve` takes {cost} as a whole process, and imports no solver.\n"


def peers_and_scale(folder, fairpyx):
    """They share the plot."""
    content, seconds = peers.compare(folder, fairpyx())
    publish("peers", content)
    content, costs = scale.compare(folder)
    workload = list(seconds)[-1]
    million = {label: cost.seconds for label, cost in costs.items()}
    plot([(workload, seconds[workload], "log"), ("A million goods, whole process", million, "linear")])
    return content


SECTIONS = {
    "small": small,
    "scale": peers_and_scale,
    "sheets": lambda folder, fairpyx: sheets.compare(folder),
    "welfare": lambda folder, fairpyx: welfare.compare(folder, fairpyx()),
    "rows": lambda folder, fairpyx: welfare.first_and_last(),
    "stalls": lambda folder, fairpyx: ordinary_tables.compare(),
    "awkward": lambda folder, fairpyx: awkward.compare(),
    "bids": lambda folder, fairpyx: assignments.real_bids(folder, fairpyx()),
    "dense": lambda folder, fairpyx: assignments.dense(folder, fairpyx()),
    "quotas": lambda folder, fairpyx: assignments.quotas(folder),
    "conference": lambda folder, fairpyx: assignments.large(folder),
    "orientations": lambda folder, fairpyx: orientations.compare(folder),
    "hunts": lambda folder, fairpyx: orientations.hunts(folder),
    "checker": lambda folder, fairpyx: checking.compare(folder),
}

parser = argparse.ArgumentParser(description=__doc__)
parser.add_argument("sections", nargs="*", metavar="SECTION", help=f"of {', '.join(SECTIONS)}")
parser.add_argument(
    "--fairpyx", metavar="PYTHON", help="an interpreter that has fairpyx; by default one is set up"
)
options = parser.parse_args()
with tempfile.TemporaryDirectory() as scratch:
    interpreter = cache(lambda: options.fairpyx or install_fairpyx(Path(scratch, "fairpyx")))
    for section in options.sections or SECTIONS:
        publish(section, SECTIONS[section](Path(scratch), interpreter))
