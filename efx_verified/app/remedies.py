"""Puts a message in its reader's words. The flags that it names become buttons, or the page's own fields."""

import re
import shlex
from typing import Any

from efx_verified.reporting.vocabulary import Vocabulary

_BUTTONS = {
    "--goods-in rows": "Goods are in rows",
    "--goods-in columns": "Goods are in columns",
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
_ROLES = {
    "ignore": "Leave it out",
    "header": "Read it as headings",
    "load": "Read it as how many each agent takes",
    "least": "Read it as the fewest",
}
_FIELDS = {
    "--role": "the menus beside the rows and columns",
    "--goods-in": "“Swap rows and columns”",
    "--cells": "“The numbers are”",
    "--chores": "“Share chores”",
    "--scores": "“Values of words”",
    "--encoding": "“Encoding”",
    "--delimiter": "“Separator”",
    "--sheet": "the menus in step 1",
    "--decimal": "“Decimal sign”",
    "--totals": "“A total row or column”",
    "--negative": "“Negative bids”",
    "--unlisted": "“Left out of a PrefLib vote”",
    "--ignore-constraints": "“Ignore the file's own limits”",
    "--columns": "the choice of columns",
    "--seats": "the seats for each good",
    "--load": "the goods for each agent",
    "--entitlements": "the shares",
    "--good-list": "the list of goods",
    "--agent-list": "the list of agents",
    "--conflicts": "the list of conflicts",
    "--pins": "the list of promises",
    "--per-agent": "a rule",
    "--per-good": "a rule",
    "--per-group": "a rule",
    "--divisible": "the rule on cash",
    "--keep": "the earlier result",
    "--relax": "“Accept a weaker kind of fairness”",
    "--partial": "“Leave a few things over”",
    "--csv": "the plain list",
}
# Where a field or a button cannot take the flag's place in the sentence, or the page has no such way.
_REWORDED = {
    ", and an exact --load.": ", and say in step 3 exactly how many each takes.",
    "--ignore-constraints drops a file's own constraints.": "To do without them, tick --ignore-constraints.",
    "pass --ignore-constraints, or ignore_constraints=True in Python": "tick --ignore-constraints",
    "name its columns with --columns AGENT,GOOD,VALUE": "head its columns Person, Item and Value",
    "name the agent first, then the good and the value, as in": "say",
    "Name one with --role HEADING=names": "Set another column's menu to “names”",
    "say --role HEADING=entitlement": "set its menu to “share”",
    "say where with --role HEADING=values": "set their menus to “values”",
    "with --scores WORD=N,...": "under --scores",
    "--scores WORD=N,...": "give their values under --scores",
    "Give them with --seats FILE": "Give them in step 3",
    "--seats FILE gives it": "You can give it in step 3",
    "; if everyone takes one, add --load 1": "",
    "with --conflicts FILE or --pins FILE": "in a file of their own, or as rules in step 3",
    "-list FILE": "-list",
    "Give --good-list a file": "Add a file in step 1",
    "Give --agent-list a file": "Add a file in step 1",
    "Give --agent-list the file": "Add, in step 1, the file",
    "Give the same --seats": "Give the same seats",
    "more --seats": "more seats",
    "fewer --seats": "fewer seats",
    "a higher --load": "more goods for each agent",
    "a lower --load": "fewer goods for each agent",
    "Is --goods-in right?": "Are the rows and columns the wrong way round?",
    "is --delimiter needed?": "must --delimiter be set?",
    "which --cells ranks reads": "in which case say --cells ranks",
    "--chores: the cells": "the cells",
    "a flag says so": "that is chosen on this page",
    "entitlements cannot": "unequal shares cannot",
    "it is not JSON": "it is damaged, or no table",
    "`efx verify` checks it": "Set it to “an earlier result” in step 1",
    "on the page of `efx app`": "on this page by itself",
    "Only `efx hunt` takes several; give one": "Give one",
}
_NAME = r'"[^"]*"'  # in quotes is the user's own text, whatever it holds
_QUOTED_FOR_A_SHELL = r"""(?:'[^']*'|"'")+"""
_PHRASE = re.compile("|".join([_NAME, *map(re.escape, _REWORDED)]))
_HOW_MANY = re.compile(r", as in --seats [-0-9]+( --load 1)?, or for each with --seats FILE; .* --seats 1")
_PLACE = re.compile(r"(?:^|(?<=, ))--(?:seats|load|[a-z]+-list|conflicts|pins|per-[a-z]+|divisible)(?:, |: )")
_PART = re.compile(
    rf"(?P<name>{_NAME})|--role[ =](?P<role>{_QUOTED_FOR_A_SHELL}|[^\s=]+=[a-z]+)"
    rf"|--columns (?P<columns>{_QUOTED_FOR_A_SHELL}|[^\s,]+,[^\s,]+,[^\s;]*[^\s;.,])"
    rf"|--scores (?P<scores>{_QUOTED_FOR_A_SHELL}|\S+=\S*[0-9])"
    rf"|--(?P<list>good-list|agent-list|seats|load)[ =](?P<path>{_QUOTED_FOR_A_SHELL})"
    r"|--encoding (?P<encoding>cp[0-9]+)"
    rf"|--delimiter (?P<delimiter>{_QUOTED_FOR_A_SHELL}|[,:](?= ))"
    rf"|(?P<button>{'|'.join(_BUTTONS)}|(?:(?<=say )|(?<=pass ))--chores)|(?P<field>{'|'.join(_FIELDS)})"
)
_VERBS = {"scores": "enter ", "field": "use "}  # for the rest, which are buttons, "choose"

Part = str | dict[str, Any]


def parts_of(message: str, say: Vocabulary, line: str | None = None) -> list[Part]:
    """Text and buttons. A role goes to `line`, such as "row 3", if the message is about one."""
    message = _PHRASE.sub(lambda match: _REWORDED.get(match[0], match[0]), message)
    message = _PLACE.sub("", _HOW_MANY.sub(" in step 3", message))
    parts: list[Part] = []
    end = 0
    for match in _PART.finditer(message):
        before = message[end : match.start()]
        if not match["name"]:
            before = re.sub(r"\b(say|pass) $", _VERBS.get(str(match.lastgroup), "choose "), before)
            before = re.sub(r"\bSay $", "Choose ", before)
        parts += [say(before), _part(match, say, line)]
        end = match.end()
    return [part for part in (*parts, say(message[end:])) if part]


def plain(message: str, say: Vocabulary) -> str:
    """Where there can be no button."""
    return "".join(part if isinstance(part, str) else f"“{part['label']}”" for part in parts_of(message, say))


def _part(match: re.Match[str], say: Vocabulary, line: str | None) -> Part:
    if match["role"]:
        heading, _, role = _unquoted(match["role"]).rpartition("=")
        return {"label": say(_ROLES.get(role, f"Read it as {role}")), "roles": {line or heading: role}}
    if match["columns"]:
        columns = _unquoted(match["columns"])
        label = say("Agent, good and value are the columns ") + columns.replace(",", ", ")
        return {"label": label, "reading": {"columns": columns}}
    if match["scores"]:
        return f"{_unquoted(match['scores'])} under {_FIELDS['--scores']}"
    if match["path"]:
        use, side = ("things", "goods") if match["list"] in ("good-list", "seats") else ("people", "agents")
        return {"label": say(f"It is the list of {side}"), "uses": {_unquoted(match["path"]): use}}
    if encoding := match["encoding"]:
        return {"label": f"Read it as {encoding}", "reading": {"encoding": encoding}}
    if match["delimiter"]:
        delimiter = _unquoted(match["delimiter"])
        return {"label": f"Split lines at “{delimiter}”", "reading": {"delimiter": delimiter}}
    if button := match["button"]:
        button = button.replace("--chores", "--cells costs")
        name, value = button.removeprefix("--").split()
        return {"label": say(_BUTTONS[button]), "reading": {name.replace("-", "_"): value}}
    return match["name"] or say(_FIELDS[match["field"]])


def _unquoted(argument: str) -> str:
    return shlex.split(argument)[0] if argument.startswith(("'", '"')) else argument
