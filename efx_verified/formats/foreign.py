"""Names the kinds of file that no reader takes, so that a refusal gives the true cause."""

import re
from typing import TYPE_CHECKING

from efx_verified.support.errors import InputError

if TYPE_CHECKING:
    from zipfile import ZipFile

_SAMPLE = 1 << 16
_COPY = "Put what it shows into a spreadsheet, and give that."
_UNPACK = "Unpack it, and give the file that it holds."
_SAVE = "Open it in a spreadsheet program, and save it as xlsx or CSV."
_EXPORT = "Give a spreadsheet, or text such as CSV or JSON."

# Each is long or odd enough that no table starts with it.
_SIGNATURES = (
    (rb"\s*%PDF-\d", "a PDF document", _COPY),
    (rb"%!PS", "a PostScript document", _COPY),
    (rb"\{\\rtf\d", "an RTF document", _COPY),
    (rb"\x89PNG\r?\n", "a PNG picture", _COPY),
    (rb"\xff\xd8\xff", "a JPEG picture", _COPY),
    (rb"GIF8[79]a.{0,7}[\x00-\x08]", "a GIF picture", _COPY),
    (rb"II\*\0|MM\0\*", "a TIFF picture", _COPY),
    (rb"BM.{4}\0{4}", "a BMP picture", _COPY),
    (rb"RIFF.{4}WEBP", "a WebP picture", _COPY),
    (rb"\0\0\0.ftyp(?:hei[cx]|mif1|avif)", "a HEIF picture", _COPY),
    (rb"\x1f\x8b", "a gzip archive", _UNPACK),
    (rb"BZh[1-9]1AY&SY", "a bzip2 archive", _UNPACK),
    (rb"\xfd7zXZ\0", "an xz archive", _UNPACK),
    (rb"\x28\xb5\x2f\xfd", "a Zstandard archive", _UNPACK),
    (rb"7z\xbc\xaf\x27\x1c", "a 7z archive", _UNPACK),
    (rb"Rar!\x1a\x07", "a RAR archive", _UNPACK),
    (rb".{257}ustar(?:\0|  \0)", "a tar archive", _UNPACK),
    (rb"PK\x05\x06", "an empty zip archive", _EXPORT),
    (rb"SQLite format 3\0", "an SQLite database", _EXPORT),
    (rb"PAR1\x15", "a Parquet file", _EXPORT),
    (rb"\x93NUMPY", "a NumPy array", _EXPORT),
)
_ZIPPED = (  # by the start of a member's name
    ("word/document", "a Word document", _COPY),
    ("ppt/presentation", "a PowerPoint presentation", _COPY),
    ("index/document.iwa", "an Apple Numbers, Pages or Keynote document", "Export it as xlsx or CSV."),
)
_STREAMS = {"WordDocument": "a Word document", "PowerPoint Document": "a PowerPoint presentation"}
_GRAPHS = {
    "a DIMACS file": r"(?:c(?:[ \t].*)?\n\s*)*+p +[a-z]+ +\d+ +\d+ *\n",
    "a Matrix Market file": r"%%MatrixMarket ",
    "a Pajek file": r"(?:%.*\n\s*)*+(?i:\*network.*\n\s*)?(?i:\*vertices) +\d",
    "a GML file": r"(?:(?:Creator|Version) .*\n\s*)*+graph\s*\[\s+[a-z]+\s",
    "a DOT file": r"""(?://.*\n\s*)*+(?:strict )?(?:di)?graph(?: +(?:\w+|".*"))?\s*\{(?!['}])""",
    "a GraphML or GEXF file": r"(?:<[?!][^>]*>\s*)*+<(?:graphml|gexf)\b",
}

_TABLE = "Export a table instead, as CSV or xlsx."
_TEXTS = (  # the first that fits
    (r"(?is:<.{0,2000}urn:schemas-microsoft-com:office:spreadsheet)", "an Excel 2003 XML workbook", _SAVE),
    (r"(?is:<\?xml.{0,2000}<office:document\s)", "a flat OpenDocument file", _SAVE),
    (r"(?i:MIME-Version: ?1)", "a web archive or an e-mail", _COPY),
    (
        r"(?:<[?!][^>]*>\s*)*+(?i:<(?:html|head|meta|body|table|div|style)[\s>])|(?i:<!doctype html)",
        "a web page in HTML",
        _SAVE,
    ),
    (r"<\?xml\s|<!--|<[\w:.-]+(?:\s[^<>]*)?>\s*<[\w!]", "an XML document", _TABLE),
    (r"(?:%.*\n\s*)*+\\(?:documentclass|begin\{tab)", "a LaTeX document", _COPY),
    (r"ID;P\w.*\n[A-Z];", "a SYLK workbook", _SAVE),
    (r'TABLE\n0,1\n"', "a DIF workbook", _SAVE),
    (r"BEGIN:V(?:CALENDAR|CARD)\n", "a calendar or an address card", _TABLE),
    (r"(?:--.*\n\s*)*+(?:CREATE TABLE|INSERT INTO|DROP TABLE|BEGIN TRANSACTION;)\s", "an SQL script", _TABLE),
    (
        r"(?:#.*\n\s*)*+(?:%YAML|---\n(?:- )?[\w ]+:\s"
        r"|[^\n,;\t:]+: *\n(?: *- | +[^\n,;\t:]+:\s)|- [\w ]+: .*\n +[\w ]+:\s)",
        "YAML",
        "Give it as JSON.",
    ),
)


def _unreadable(kind: str, advice: str) -> InputError:
    return InputError(f"this is {kind}, which cannot be read. {advice}")


def refuse_by_signature(data: bytes) -> None:
    for signature, kind, advice in _SIGNATURES:
        if re.match(signature, data, re.DOTALL):
            raise _unreadable(kind, advice)


def refuse_binary(data: bytes) -> None:
    """For what is not text in Unicode. In no code page has text more than a stray control character."""
    sample = data[:_SAMPLE]
    if len(re.findall(rb"[\x00-\x08\x0e-\x1a\x1c-\x1f]", sample)) > 1 + len(sample) // 50:
        raise InputError(f"this is binary data, not a text file. {_EXPORT}")


def refuse_other_archive(archive: "ZipFile") -> None:
    """Unless it may be an xlsx or ods workbook."""
    names = [name.lower().replace("\\", "/").lstrip("/") for name in archive.namelist()]
    if "mimetype" in archive.namelist():
        with archive.open("mimetype") as member:
            if kind := re.search(rb"opendocument\.(text|presentation|graphics)", member.read(100)):
                raise _unreadable(f"an OpenDocument {kind[1].decode()} file", _COPY)
    if not any(name == "content.xml" or name.startswith("xl/") for name in names):
        for start, what, advice in _ZIPPED:
            if any(name.startswith(start) for name in names):
                raise _unreadable(what, advice)
        raise _unreadable("a zip archive", _UNPACK)


def refuse_other_compound(data: bytes) -> None:
    """Word and PowerPoint once shared the container of xls. A workbook may embed their documents."""
    for stream, kind in _STREAMS.items():
        if f"{stream}\0".encode("utf-16-le") in data:
            raise _unreadable(kind, _COPY)


def _start(text: str) -> str:
    return re.sub(r"\r\n?", "\n", text[:_SAMPLE]).lstrip() + "\n"


def refuse_other_text(text: str) -> None:
    """Of a text that would be read as a table."""
    start = _start(text)
    for pattern, kind, advice in _TEXTS:
        if re.match(pattern, start):
            raise _unreadable(kind, advice)


def refuse_other_graph(text: str) -> None:
    start = _start(text)
    for kind, pattern in _GRAPHS.items():
        if re.match(pattern, start):
            raise _unreadable(
                kind, "Give a graph as graph6, or as an .edges file with only two vertices on each line."
            )
