"""Check certificates, or folders of them."""

import argparse
import sys
from collections.abc import Iterator
from pathlib import Path
from typing import Any

from efx_verified.certifying.verification import Verdict, parse_certificate, verify
from efx_verified.checker import Rejected
from efx_verified.cli import common, reading
from efx_verified.cli.common import Exit
from efx_verified.model.instance import Instance
from efx_verified.support.errors import InputError, located
from efx_verified.support.files import read_bytes, source_name
from efx_verified.support.runtime import collector_paused
from efx_verified.support.text import plural

_CERTIFICATE_FIELDS = {"claim", "allocation", "refutation", "instance"}


def configure(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("paths", nargs="+", metavar="PATH", help="a certificate, a folder, or - for input")
    parser.add_argument("--instance", metavar="FILE", help="also confirm that they speak of this instance")
    reading.add_options(parser)


@collector_paused()
def execute(options: argparse.Namespace) -> Exit:
    instance = None if options.instance is None else reading.read_instance(options, options.instance)
    code, skipped = Exit.YES, 0
    verdicts: list[tuple[str, Verdict]] = []
    for given in options.paths:
        in_folder, before = given != "-" and Path(given).is_dir(), len(verdicts)
        for path in _files_in(given) if in_folder else [given]:
            name = source_name(path)
            try:
                verdict, is_certificate = _check(path, instance)
            except InputError as error:
                print(f"efx: {error}", file=sys.stderr)
                verdicts.append((path, Verdict(False, error.cause)))
                code = Exit.BAD_INPUT
                continue
            if in_folder and not is_certificate:
                skipped += 1
                continue
            code = max(code, Exit.YES if verdict else Exit.NO)
            verdicts.append((path, verdict))
            if not options.json:
                print(f"{name}: {'valid' if verdict else 'REJECTED'}: {verdict.message}")
        if len(verdicts) == before:
            raise InputError("this folder holds no certificates.", source_name(given))
    if options.json:
        common.write_json(None, [{"path": path, **common.verdict_json(v)} for path, v in verdicts])
    elif len(verdicts) > 1 or skipped:
        valid = sum(verdict.valid for _, verdict in verdicts)
        others = f"; {plural(skipped, 'other JSON file')} skipped" if skipped else ""
        print(f"{valid} of {plural(len(verdicts), 'certificate')} valid{others}.")
    return code


def _check(path: str, instance: Instance | None) -> tuple[Verdict, bool]:
    with located(source_name(path)):
        try:
            document = parse_certificate(read_bytes(path))
        except Rejected as error:
            return Verdict(False, str(error)), True
    if not isinstance(document, dict):
        return Verdict(False, "a certificate must be an object"), _looks_like_a_certificate(path, {})
    return verify(document, instance=instance), _looks_like_a_certificate(path, document)


def _files_in(folder: str) -> Iterator[str]:
    for path in sorted(Path(folder).rglob("*")):
        hidden = any(part.startswith(".") for part in path.relative_to(folder).parts)
        if path.suffix.lower() == ".json" and not hidden and not path.is_dir():
            yield str(path)


def _looks_like_a_certificate(path: str, document: dict[str, Any]) -> bool:
    """Instances and schemas may lie beside certificates, but a damaged certificate must not pass for one."""
    named_so = "cert" in Path(path).name.lower() and "$schema" not in document
    return (
        named_so
        or "certificate" in str(document.get("format"))
        or not _CERTIFICATE_FIELDS.isdisjoint(document)
    )
