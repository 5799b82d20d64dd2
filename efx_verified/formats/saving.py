"""Chooses the writer for an instance or a result, by the file's name."""

import os
from collections.abc import Iterable, Sequence
from pathlib import Path
from typing import Any, Protocol

from efx_verified.formats.allocations import allocation_csv
from efx_verified.formats.hif import hif_chunks
from efx_verified.formats.json_file import json_chunks
from efx_verified.formats.loading import is_hif_name
from efx_verified.model.instance import Instance
from efx_verified.support.errors import InputError, located
from efx_verified.support.files import source_name, write_atomically

# The suffixes that promise a format. Any other gets the usual one for what is written.
_OURS = {"json": "JSON", "hif": "HIF", "csv": "CSV", "html": "HTML", "htm": "HTML", "py": "Python"}
_OURS |= {"dot": "DOT", "gv": "DOT", "tex": "LaTeX", "tikz": "TikZ"}
_OTHERS = (
    "bz2 cat cnf doc docx eps g6 gexf gif gml graphml gz jpeg jpg md ods odt parquet pdf pickle pkl "
    "png ps rtf s6 soc soi svg tar toc toi toml tsv xls xlsb xlsm xlsx xml xz yaml yml zip"
)


class Result(Protocol):
    """What is written of the result of `solve`."""

    @property
    def certificate(self) -> dict[str, Any] | None: ...


def save(item: Instance | Result, path: str | os.PathLike[str]) -> None:
    """Write an instance or a result's certificate as JSON, whole or not at all.

    An instance is written as HIF if the name ends in .hif or .hif.json, and a result's allocation as CSV
    if the name ends in .csv. A name that promises another format, such as .xlsx, is refused.
    """
    name = os.fspath(path)
    write_atomically(
        name, instance_chunks(item, name) if isinstance(item, Instance) else _result_chunks(item, name)
    )


def format_named_by(name: str) -> str | None:
    suffix = "hif" if is_hif_name(name) else Path(name).suffix[1:].lower()
    return f".{suffix}" if suffix in _OTHERS.split() else _OURS.get(suffix)


def require_format(name: str, what: str, formats: Sequence[str]) -> str:
    """The one of `formats` that the name asks for, by default the first."""
    named = format_named_by(name) or formats[0]
    if named not in formats:
        suffixes = (next(f".{s}" for s, f in _OURS.items() if f == wanted) for wanted in formats)
        raise InputError(
            f"{what} is written as {' or '.join(formats)}, not {named}. Name a {' or '.join(suffixes)} file."
        )
    return named


def instance_chunks(instance: Instance, name: str) -> Iterable[str]:
    with located(source_name(name)):
        as_hif = require_format(name, "an instance", ["JSON", "HIF"]) == "HIF"
        return list(hif_chunks(instance)) if as_hif else json_chunks(instance.to_dict())


def _result_chunks(result: Result, name: str) -> Iterable[str]:
    with located(source_name(name)):
        if result.certificate is None:
            raise InputError("an undecided result has nothing to write.")
        if require_format(name, "a result", ["JSON", "CSV"]) == "JSON":
            return json_chunks(result.certificate)
        if "allocation" not in result.certificate:
            raise InputError("there is no allocation to write.")
        return [allocation_csv(result.certificate)]
