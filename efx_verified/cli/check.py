"""Audit an allocation made elsewhere."""

import argparse
import sys

from efx_verified.certifying.audit import check
from efx_verified.cli import common, output, reading, terminal
from efx_verified.cli.common import Exit
from efx_verified.formats.allocations import load_allocation
from efx_verified.model.numbers import to_json
from efx_verified.solving.bounding import may_prove_undominated
from efx_verified.solving.pareto import certify_audited, pareto_verdict
from efx_verified.support import text
from efx_verified.support.errors import InputError

_CANNOT_TELL = "could not tell: it is too large for a quick search"
_LABELS = {
    "feasible": "Feasible",
    "complete": "Complete",
    "orientation": "Orientation",
    "no_waste": "No waste",
    "envy_free": "Envy-free",
    "efx": "EFX",
    "efx_ignoring_zeros": "EFX ignoring zeros",
    "ef1": "EF1",
}
_FAIRNESS = ("envy_free", "efx", "efx_ignoring_zeros", "ef1")


def configure(parser: argparse.ArgumentParser) -> None:
    reading.add_instance_argument(parser)
    parser.add_argument(
        "allocation", metavar="ALLOCATION", help="{agent: [good, ...]}, or CSV with agent,good"
    )
    output.add_option(parser, "CERT", "write a certificate of what holds here")


def execute(options: argparse.Namespace) -> Exit:
    if options.output == "-":
        raise InputError("the audit goes to standard output, so -o needs a file.")
    inputs = reading.input_files(options, options.file, options.allocation)
    output.check(options.output, "the certificate", ["JSON"], *inputs)
    instance = reading.read_instance(options, options.file, shown=not options.json)
    allocation = load_allocation(options.allocation, instance, options.encoding)
    audit = check(instance, allocation)
    verdicts = {name: verdict for name in _LABELS if (verdict := getattr(audit, name)) is not None}
    bundles = instance.index_bundles(allocation)
    is_wanted = options.output is not None or may_prove_undominated(instance)
    certificate = certify_audited(instance, bundles, audit) if is_wanted else None
    pareto = pareto_verdict(instance, bundles, certificate)
    if options.output is not None and certificate is not None:
        output.write_json(options.output, certificate)
    elif options.output is not None:
        print("efx: no certificate is written, since the allocation is not feasible.", file=sys.stderr)
    if options.json:
        facts = {name: common.verdict_json(verdict) for name, verdict in verdicts.items()}
        facts["pareto_optimal"] = (
            {"valid": None, "message": _CANNOT_TELL} if pareto is None else common.verdict_json(pareto)
        )
        output.write_json(None, facts | {"alpha": to_json(audit.alpha), "envious_pairs": audit.envious_pairs})
    else:
        terminal.show_reading(instance)
        terminal.show_overview(instance, bundles)
        print()
        aside = " and with pins set aside" * bool(instance.terms.pins)
        within = dict.fromkeys(_FAIRNESS if instance.terms else (), f", within the terms{aside}")
        rows = [
            (_LABELS[name], f"yes{within.get(name, '')}" if v else f"no: {v.message}")
            for name, v in verdicts.items()
        ]
        rows += [("Pairs that break EFX", f"{audit.envious_pairs:,}")] * bool(audit.envious_pairs)
        rows.append(
            (
                "Pareto-optimal",
                _CANNOT_TELL if pareto is None else pareto.message if pareto else f"no: {pareto.message}",
            )
        )
        terminal.table([*rows, ("Best alpha for alpha-EFX", text.number(audit.alpha))])
        if pareto is not None and not pareto:
            print("\nThe better allocation, which need not be EFX:")
            terminal.show_shares(instance, instance.index_bundles(pareto.witness["allocation"]))
        terminal.show_doubts(instance)
    return Exit.YES if audit else Exit.NO
