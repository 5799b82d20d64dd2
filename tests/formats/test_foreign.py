"""A file that no reader takes is refused for what it is, whatever its name and wherever it is given."""

import bz2
import csv
import gzip
import io
import lzma
import random
import tarfile
import zipfile

import networkx as nx
import pytest

import efx_verified as efx

from support import FAULTS, LAB_SPACE

NOISE = random.Random(0).randbytes(3000)
TABLE = b"Item,Ana,Ben\ndesk,3,2\n"
PATH = nx.path_graph(3)


def zipped(members):
    with zipfile.ZipFile(out := io.BytesIO(), "w") as archive:
        for name, content in members.items():
            archive.writestr(name, content)
    return out.getvalue()


BINARY = {
    "a PDF document": b"%PDF-1.7\n%\xe2\xe3\xcf\xd3\n1 0 obj\n" + NOISE,
    "a PDF": b"%PDF-1.4\n1 0 obj\n<< /Type /Catalog >>\nendobj\n",
    "an RTF document": rb"{\rtf1\ansi desk}",
    "a PNG picture": b"\x89PNG\r\n\x1a\n" + NOISE,
    "a JPEG picture": b"\xff\xd8\xff\xe0\0\x10JFIF" + NOISE,
    "a GIF picture": b"GIF89a\x10\0\x10\0" + NOISE,
    "a WebP picture": b"RIFF\n\0\0\0WEBP" + NOISE,
    "a gzip archive": gzip.compress(TABLE),
    "a bzip2 archive": bz2.compress(TABLE),
    "an xz archive": lzma.compress(TABLE),
    "a tar archive": tarfile.TarInfo("t.csv").tobuf(),
    "a zip archive": zipped({"t.csv": TABLE}),
    "an empty zip archive": zipped({}),
    "a Word document": zipped({"[Content_Types].xml": "", "word/document.xml": ""}),
    "a Word": b"\xd0\xcf\x11\xe0" + NOISE + "WordDocument\0".encode("utf-16-le"),
    "a PowerPoint presentation": zipped({"ppt/presentation.xml": ""}),
    "an OpenDocument text": zipped(
        {"mimetype": "application/vnd.oasis.opendocument.text", "content.xml": ""}
    ),
    "binary data": NOISE,
}
GRAPHS = {
    "a DIMACS file": (FAULTS / "triangle.col").read_text(),
    "a DIMACS": "p cnf 2 1\r\n1 -2 0\r\n",
    "a Matrix Market file": "%%MatrixMarket matrix coordinate pattern symmetric\n3 3 2\n2 1\n3 2\n",
    "a Pajek file": "\n".join(nx.generate_pajek(PATH)),
    "a GML file": "\n".join(nx.generate_gml(PATH)),
    "a GraphML": "\n".join(nx.generate_graphml(PATH)),
    "a DOT file": "graph G {\n  a -- b;\n}\n",
}


@pytest.mark.parametrize("kind", BINARY | GRAPHS)
def test_the_kind_is_named(kind, efx_command, write):
    for name in ("f", "f.csv", "f.json", "f.xlsx", "f.soi", "f.edges"):
        path = write(name, (BINARY | GRAPHS)[kind])
        for command in ("solve", "inspect", "hunt"):
            outcome = efx_command(command, path)
            assert outcome.code == 2 and f"this is {kind}" in outcome.err, (name, command)


@pytest.mark.parametrize("kind", BINARY)
def test_it_is_named_as_an_allocation_or_as_terms(kind, efx_command, write):
    path = write("f.csv", BINARY[kind])
    assert f"this is {kind}" in efx_command("check", LAB_SPACE, path).err
    assert f"this is {kind}" in efx_command("solve", LAB_SPACE, "--conflicts", path).err


@pytest.mark.parametrize("corner", ["BMW", "GIF89a", "BZh9", "PAR1", "RIFF", "graph", "p edge"])
def test_a_table_that_starts_alike_is_read(corner, write):
    assert efx.load(write("t", f"{corner},Ana,Ben\ndesk,3,2\n"), goods_in="rows").agents == ("Ana", "Ben")


def test_an_edge_list_that_starts_alike_is_read(write):
    assert efx.load(write("g.edges", "graph x {'weight': 1}\n")).agents == ("graph", "x")


def test_text_in_another_code_page_is_not_binary(write):
    with pytest.raises(efx.InputError, match="name its code page"):
        efx.load(write("t.csv", "Item,Иван,Ольга\ndesk,3,2\n\x1a".encode("cp1251")))


@pytest.mark.parametrize(
    ("cell", "words"),
    [
        ("x" * 140_000, 'the cell "xxx.* is longer than the limit of 131,072 characters'),
        ('"' + 'a ""b"",\n' * 20_000 + '"', "the cell .* is longer than the limit"),
        ('"lamp,1,2\n' + "desk,3,2\n" * 20_000, "not CSV: a quote is opened and not closed"),
    ],
    ids=["plain", "quoted", "unclosed"],
)
def test_a_long_cell_is_told_from_an_open_quote(cell, words, write):
    with pytest.raises(efx.InputError, match=f"line 3: {words}"):
        efx.load(write("t.csv", f'Item,Ana,Ben\r\n"rug",1,2\r\n{cell},3,2\r\n'))
    assert csv.field_size_limit() == 131_072
