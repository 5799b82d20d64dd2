"""Audit an allocation made elsewhere."""

import argparse

from efx_verified.certifying.audit import CRITERIA, check
from efx_verified.cli import common, output, reading, terminal
from efx_verified.cli.common import Exit
from efx_verified.formats.allocations import load_allocation
from efx_verified.model.numbers import to_json
from efx_verified.support import text

_LABELS = ("Complete", "Orientation", "Envy-free", "EFX", "EFX ignoring zeros", "EF1")


def configure(parser: argparse.ArgumentParser) -> None:
    reading.add_instance_argument(parser)
    parser.add_argument(
        "allocation", metavar="ALLOCATION", help="{agent: [good, ...]}, or CSV with agent,good"
    )


def execute(options: argparse.Namespace) -> Exit:
    instance = reading.read_instance(options, options.file, shown=not options.json)
    audit = check(instance, load_allocation(options.allocation, instance, options.encoding))
    verdicts = {name: getattr(audit, name) for name in CRITERIA}
    if options.json:
        facts = {name: common.verdict_json(verdict) for name, verdict in verdicts.items()}
        output.write_json(None, facts | {"alpha": to_json(audit.alpha)})
    else:
        terminal.show_reading(instance)
        print()
        rows = [
            (label, "yes" if v else f"no: {v.message}")
            for label, v in zip(_LABELS, verdicts.values(), strict=True)
        ]
        terminal.table([*rows, ("Best alpha for alpha-EFX", text.number(audit.alpha))])
    return Exit.YES if audit else Exit.NO
