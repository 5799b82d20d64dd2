"""Check certificates, or folders of them."""

import argparse
import os
import re
import sys
from collections.abc import Iterator
from pathlib import Path
from typing import Any, NamedTuple

from efx_verified.certifying.verification import Verdict, parse_certificate, verify
from efx_verified.checker import Rejected, statement
from efx_verified.cli import common, output, reading
from efx_verified.cli.common import Exit
from efx_verified.model.instance import Instance
from efx_verified.reporting.fine_print import FinePrint, fine_print
from efx_verified.support.errors import InputError, located
from efx_verified.support.files import read_bytes, source_name
from efx_verified.support.text import plural

_CERTIFICATE_FIELDS = {"claim", "allocation", "refutation", "instance"}


class _Finding(NamedTuple):
    verdict: Verdict
    is_certificate: bool = True  # whether the file is meant as one
    ending: str = ""  # what the checker says beyond the claim
    fine_print: FinePrint = FinePrint()


def configure(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("paths", nargs="+", metavar="PATH", help="a certificate, a folder, or - for input")
    parser.add_argument("--instance", metavar="FILE", help="also confirm that they speak of this instance")
    reading.add_options(parser)


def execute(options: argparse.Namespace) -> Exit:
    instance = None if options.instance is None else reading.read_instance(options, options.instance)
    code, skipped = Exit.YES, 0
    findings: list[tuple[str, _Finding]] = []
    for given in options.paths:
        in_folder, before = given != "-" and Path(given).is_dir(), len(findings)
        for path, hidden in _files_in(given, set()) if in_folder else [(given, False)]:
            name = source_name(path)
            try:
                finding = _check(path, hidden, instance)
            except InputError as error:
                print(f"efx: {error}", file=sys.stderr)
                findings.append((path, _Finding(Verdict(False, error.cause))))
                code = Exit.BAD_INPUT
                continue
            if in_folder and not finding.is_certificate:
                skipped += 1
                continue
            code = max(code, Exit.YES if finding.verdict else Exit.NO)
            findings.append((path, finding))
            if not options.json:
                _show(name, finding)
        if len(findings) == before:
            raise InputError("this folder holds no certificates.", source_name(given))
    if options.json:
        entries = [
            {"path": path, **common.verdict_json(found.verdict), **found.fine_print._asdict()}
            | {"bounds": [reach.words() for reach in found.verdict.bounds]}
            for path, found in findings
        ]
        output.write_json(None, entries)
    elif len(findings) > 1 or skipped:
        valid = sum(finding.verdict.valid for _, finding in findings)
        others = f"; {plural(skipped, 'other JSON file')} skipped" if skipped else ""
        print(f"{valid} of {plural(len(findings), 'certificate')} valid{others}.")
    return code


def _show(name: str, finding: _Finding) -> None:
    print(f"{name}: {'valid' if finding.verdict else 'REJECTED'}: {finding.verdict.message}{finding.ending}")
    for label, sentences in (("WARNING", finding.fine_print.warnings), ("Terms", finding.fine_print.terms)):
        for sentence in sentences:
            print(f"  {label}: {sentence}")


def _check(path: str, hidden: bool, instance: Instance | None) -> _Finding:
    with located(source_name(path)):
        data = read_bytes(path)
        # Hidden folders are full of other tools' files, some of them not even JSON.
        if hidden and not re.search(rb"efx-(certificate|instance)", data.replace(b"\0", b"")):
            return _Finding(Verdict(False, "not a certificate"), False)
        try:
            document = parse_certificate(data)
        except Rejected as error:
            return _Finding(Verdict(False, str(error)))
    del data
    if not isinstance(document, dict):
        return _Finding(
            Verdict(False, "a certificate must be an object"), _looks_like_a_certificate(path, {})
        )
    if not (verdict := verify(document, instance=instance)):
        return _Finding(verdict, _looks_like_a_certificate(path, document))
    ending = statement(document, verdict.envy_free, verdict.bounds).removeprefix(statement(document))
    return _Finding(verdict, True, ending, fine_print(document))


def _files_in(folder: str, seen: set[str], hidden: bool = False) -> Iterator[tuple[str, bool]]:
    """Each JSON file, also behind links, and whether it is hidden. A folder that cannot be listed is given
    too, so that reading it fails in words.
    """
    seen.add(os.path.realpath(folder))
    try:
        paths = sorted(Path(folder).iterdir())
    except OSError:
        yield folder, hidden
        return
    for path in paths:
        is_hidden = hidden or path.name.startswith(".")
        if path.is_dir():
            if os.path.realpath(path) not in seen:
                yield from _files_in(str(path), seen, is_hidden)
        elif path.suffix.lower() == ".json" and (path.is_file() or not (is_hidden or path.exists())):
            yield str(path), is_hidden
        elif not is_hidden and (path.suffix.lower() == ".json" or not path.exists()):
            print(f"efx: {source_name(path)}: skipped, since it leads to no file or folder.", file=sys.stderr)


def _looks_like_a_certificate(path: str, document: dict[str, Any]) -> bool:
    """Instances and schemas may lie beside certificates, but a damaged certificate must not pass for one."""
    named_so = "cert" in Path(path).name.lower() and "$schema" not in document
    return (
        named_so
        or "certificate" in str(document.get("format"))
        or not _CERTIFICATE_FIELDS.isdisjoint(document)
    )
