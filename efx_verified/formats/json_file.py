"""JSON: exact numbers, no repeated keys, and a layout that reads and compares well."""

import json
from collections.abc import Iterator
from functools import partial
from itertools import islice
from typing import Any

from efx_verified.formats.json_size import has_longer_list_than
from efx_verified.formats.objects import read_object
from efx_verified.formats.terms import Read
from efx_verified.model.instance import Instance
from efx_verified.model.names import expect_object
from efx_verified.model.numbers import Numeral
from efx_verified.model.parsing import MAX_COUNT, parse_full_form, too_many_names
from efx_verified.model.scaling import Memo
from efx_verified.model.terms import CONSTRAINTS
from efx_verified.support.errors import InputError
from efx_verified.support.text import quote

_LINE = 110
_MOST_LINES = 2000  # a larger object is written many entries to a line

_encode = json.JSONEncoder(ensure_ascii=False, check_circular=False).encode


class _RepeatedKey(dict[str, Any]):
    key: str


def parse_json(text: str) -> Any:
    if has_longer_list_than(text, MAX_COUNT):
        raise too_many_names()
    try:
        try:
            return _parse(text, int)
        except json.JSONDecodeError:
            raise
        except ValueError:  # an integer too long for int(); as a numeral it is refused with its place
            return _parse(text, Numeral)
    except json.JSONDecodeError as error:
        cut_short = error.pos >= len(text.rstrip()) or error.msg.startswith("Unterminated")
        cause = "the JSON ends too early. Is the file cut short?" if cut_short else f"not JSON: {error.msg}."
        raise InputError(cause, f"line {error.lineno}, column {error.colno}") from None
    except RecursionError:
        raise InputError("the JSON is nested too deeply to be an instance.") from None


def _parse(text: str, integer: type) -> Any:
    keys = 0

    def count_keys(parsed: dict[str, Any]) -> dict[str, Any]:
        nonlocal keys
        keys += len(parsed)
        return parsed

    numeral = Memo(Numeral).__getitem__
    read = partial(json.loads, text, parse_int=integer, parse_float=numeral, parse_constant=Numeral)
    document = read(object_hook=count_keys)
    # Every key has its colon. Any other colon is in a string or follows a repeated key, so look closer.
    if keys != text.count(":"):
        del document
        document = read(object_pairs_hook=_marking_repeats)
        _refuse_repeated_key(document, [])
    return document


def _marking_repeats(pairs: list[tuple[str, Any]]) -> dict[str, Any]:
    result = dict(pairs)
    if len(result) < len(pairs):
        keys = iter(result)
        result = _RepeatedKey(result)
        result.key = next(key for key, _ in pairs if key != next(keys, None))
    return result


def _refuse_repeated_key(node: Any, path: list[str]) -> None:
    if isinstance(node, _RepeatedKey):
        raise InputError(f"the key {quote(node.key)} appears twice. Keep one of them.", " > ".join(path))
    if isinstance(node, dict | list):
        for key, child in node.items() if isinstance(node, dict) else enumerate(node, start=1):
            if isinstance(child, dict | list):
                _refuse_repeated_key(child, [*path, quote(key) if isinstance(key, str) else f"item {key}"])


def read_json(document: Any) -> Read:
    """The short form or the full form."""
    fields = expect_object(document, "agents and their values")
    if not fields:
        raise InputError('the file names no agents, and has no HIF "incidences".')
    stated = fields.get("format")
    if isinstance(stated, str) and stated.startswith("efx-certificate/"):
        raise InputError("this is a certificate, not an instance. `efx verify` checks it.")
    if isinstance(stated, str) and stated.startswith("efx-ballot/"):
        raise InputError("this is one person's ballot. Put all the ballots in a folder, and name that.")
    if isinstance(stated, str) and stated.startswith("efx-job/"):
        raise InputError("this is a saved job. Drop it on the page of `efx app`.")
    if isinstance(stated, str) or isinstance(fields.get("agents"), list):
        parts, terms = parse_full_form(fields)
        return Read(
            Instance(parts), terms, [name for name in terms if name in CONSTRAINTS], is_full_form=True
        )
    return read_object(fields)


def json_chunks(document: Any) -> Iterator[str]:
    """The text of a JSON file, in pieces."""
    yield from _layout(document, "")
    yield "\n"


def compact(node: Any) -> str:
    """One line of JSON. Letters stay readable; control and invisible characters are escaped."""
    line = _encode(node)
    if (line.isascii() and "\x7f" not in line) or line.isprintable():
        return line
    return "".join(c if c.isprintable() else json.dumps(c).replace("\x7f", "\\u007f")[1:-1] for c in line)


def _layout(node: Any, indent: str) -> Iterator[str]:
    is_object = isinstance(node, dict)
    nested = is_object or (isinstance(node, list) and node and isinstance(node[0], dict | list))
    if not nested or (indent and _weight(node, _LINE) < _LINE and len(compact(node)) < _LINE):
        yield compact(node)
        return
    inner, separator = indent + " ", "\n"
    entries = iter(node.items() if is_object else node)
    yield "{" if is_object else "["
    if len(node) > _MOST_LINES or len(indent) >= 4:
        size = 100 if len(node) > _MOST_LINES else 8 if is_object else 1
        while batch := type(node)(islice(entries, size)):
            yield separator + inner + compact(batch)[1:-1]
            separator = ",\n"
    else:
        for entry in entries:
            yield separator + inner + (f"{compact(entry[0])}: " if is_object else "")
            yield from _layout(entry[1] if is_object else entry, inner)
            separator = ",\n"
    yield f"\n{indent}" + ("}" if is_object else "]")


def _weight(node: Any, limit: int) -> int:
    """The number of values in `node`, counted only as far as `limit`."""
    total = 1
    if isinstance(node, dict | list):
        for child in node.values() if isinstance(node, dict) else node:
            if total >= limit:
                break
            total += _weight(child, limit - total)
    return total
