"""Turns the flags that a message names into buttons, or into the names of the page's own fields."""

import re
import shlex
from typing import Any

_BUTTONS = {
    "--goods-in rows": "Things are in rows",
    "--goods-in columns": "Things are in columns",
    "--cells ranks": "They are ranks",
    "--cells values": "They are values",
    "--cells costs": "They are costs",
    "--decimal point": "The point is decimal",
    "--decimal comma": "The comma is decimal",
    "--totals drop": "Leave totals out",
    "--totals keep": "Keep totals",
    "--negative zero": "Count them as 0",
    "--unlisted zero": "Count them as 0",
}
_FIELDS = {
    "--role": "the menus beside the rows and columns",
    "--goods-in": "“Swap rows and columns”",
    "--cells": "“The numbers are”",
    "--scores": "“Values of words”",
    "--encoding": "“Encoding”",
    "--delimiter": "“Separator”",
    "--sheet": "“Sheet”",
    "--decimal": "“Decimal sign”",
    "--totals": "“A total row or column”",
    "--negative": "“Negative bids”",
    "--unlisted": "“Left out of a PrefLib vote”",
    "--ignore-constraints": "“Ignore the file's own limits”",
    "--columns": "the choice of columns",
    "--seats": "the number for each thing",
    "--load": "the number for each person",
    "--entitlements": "the shares",
}
# Where a field or a button cannot take the flag's place in the sentence, or the page has no such way.
_REWORDED = {
    ", and an exact --load.": ", and say in step 3 exactly how many each takes.",
    "--ignore-constraints drops a file's own constraints.": "To do without them, tick --ignore-constraints.",
    "pass --ignore-constraints, or ignore_constraints=True in Python": "tick --ignore-constraints",
    "name its columns with --columns AGENT,GOOD,VALUE": "head its columns Agent, Good and Value",
    "name the agent first, then the good and the value, as in": "say",
    "Name one with --role HEADING=names": "Set another column's menu to “names”",
    "say --role HEADING=entitlement": "set its menu to “share”",
    "with --scores WORD=N,...": "under --scores",
    "Give them with --seats FILE": "Give them in step 3",
    "; if everyone takes one, add --load 1": "",
    "with --conflicts FILE or --pins FILE": "on the command line",
    "Is --goods-in right?": "Are the rows and columns the wrong way round?",
    "is --delimiter needed?": "must --delimiter be set?",
    "which --cells ranks reads": "in which case say --cells ranks",
    "--chores: the cells": "the cells",
    "`efx verify` checks it": "The page verify.html checks it",
    "Only `efx hunt` takes several; give one": "Give one",
}
_NAME = r'"[^"]*"'  # in quotes is the user's own text, whatever it holds
_QUOTED_FOR_A_SHELL = r"""(?:'[^']*'|"'")+"""
_PHRASE = re.compile("|".join([_NAME, *map(re.escape, _REWORDED)]))
_HOW_MANY = re.compile(r", as in --seats [-0-9]+( --load 1)?, or for each with --seats FILE; .* --seats 1")
_PART = re.compile(
    rf"(?P<name>{_NAME})|--role (?P<role>{_QUOTED_FOR_A_SHELL}|[^\s=]+=[a-z]+)"
    rf"|--columns (?P<columns>{_QUOTED_FOR_A_SHELL}|[^\s,]+,[^\s,]+,[^\s;]*[^\s;.,])"
    rf"|--scores (?P<scores>{_QUOTED_FOR_A_SHELL}|\S+=\S*[0-9])"
    rf"|--sheet (?P<sheet>{_QUOTED_FOR_A_SHELL}|\S+)(?= --)"
    rf"|(?P<side>(?:--(?:good-list|agent-list|seats|load) {_QUOTED_FOR_A_SHELL}(?: (?=--))?)+)"
    r"|--encoding (?P<encoding>cp[0-9]+)"
    rf"|(?P<button>{'|'.join(_BUTTONS)}|--chores)|(?P<field>{'|'.join(_FIELDS)})"
)
_VERBS = {"scores": "enter ", "field": "use ", "side": "use "}  # for the rest, which are buttons, "choose"

Part = str | dict[str, Any]


def parts_of(message: str, line: str | None = None) -> list[Part]:
    """Text and buttons. A role goes to `line`, such as "row 3", if the message is about one."""
    message = _PHRASE.sub(lambda match: _REWORDED.get(match[0], match[0]), message)
    message = _HOW_MANY.sub(" in step 3", message)
    parts: list[Part] = []
    end = 0
    for match in _PART.finditer(message):
        before = message[end : match.start()]
        if not match["name"]:
            before = re.sub(r"\b(say|pass) $", _VERBS.get(str(match.lastgroup), "choose "), before)
        parts += [before, *_parts(match, line)]
        end = match.end()
    return [part for part in (*parts, message[end:]) if part]


def _parts(match: re.Match[str], line: str | None) -> list[Part]:
    if match["role"]:
        heading, _, role = _unquoted(match["role"]).rpartition("=")
        label = "Leave it out" if role == "ignore" else f"Read it as {role}"
        return [{"label": label, "roles": {line or heading: role}}]
    if match["columns"]:
        columns = _unquoted(match["columns"])
        label = f"Person, thing and value are the columns {columns.replace(',', ', ')}"
        return [{"label": label, "reading": {"columns": columns}}]
    if match["scores"]:
        return [f"{_unquoted(match['scores'])} under ", _FIELDS["--scores"]]
    if match["sheet"]:
        sheet = _unquoted(match["sheet"])
        return [{"label": f"Read the sheet {sheet}", "reading": {"sheet": sheet}}, ", or use"]
    if match["side"]:  # the page takes one sheet
        return [f"the command line, with {match['side']}"]
    if encoding := match["encoding"]:
        return [{"label": f"Read it as {encoding}", "reading": {"encoding": encoding}}]
    if button := match["button"]:
        button = button.replace("--chores", "--cells costs")
        name, value = button.removeprefix("--").split()
        return [{"label": _BUTTONS[button], "reading": {name.replace("-", "_"): value}}]
    return [match["name"] or _FIELDS[match["field"]]]


def _unquoted(argument: str) -> str:
    return shlex.split(argument)[0] if argument.startswith(("'", '"')) else argument
