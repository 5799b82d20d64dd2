"""The format that a file's name asks for, and an instance in it."""

from collections.abc import Iterable, Sequence
from pathlib import Path

from efx_verified.formats.hif import hif_chunks
from efx_verified.formats.json_file import json_chunks
from efx_verified.formats.loading import is_hif_name
from efx_verified.model.instance import Instance
from efx_verified.support.errors import InputError, located
from efx_verified.support.files import source_name

# The suffixes that promise a format. Any other gets the usual one for what is written.
_OURS = {"json": "JSON", "hif": "HIF", "csv": "CSV", "html": "HTML", "htm": "HTML", "py": "Python"}
_OURS |= {"dot": "DOT", "gv": "DOT", "tex": "LaTeX", "tikz": "TikZ", "xlsx": "XLSX"}
_OTHERS = (
    "bz2 cat cnf doc docx eps g6 gexf gif gml graphml gz jpeg jpg md ods odt parquet pdf pickle pkl "
    "png ps rtf s6 soc soi svg tar toc toi toml tsv xls xlsb xlsm xml xz yaml yml zip"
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
