"""Finds the flags that doubts and refusals name, and reads a sheet with them."""

import re
import shlex

import efx_verified as efx

_FLAG = r"--(?:role|cells|goods-in|columns|seats|load|scores|decimal) (?:'[^']*'|[^\s;]*[^\s;.,])"
_ADVICE = re.compile(rf"{_FLAG}(?: {_FLAG})*")  # flags in a row go together
_PLACEHOLDER = re.compile("HEADING|FILE|AGENT|WORD|=N")


def advice_in(message):
    return [flags for flags in _ADVICE.findall(message) if not _PLACEHOLDER.search(flags)]


def pairs_in(*advice):
    """Each flag with its argument."""
    words = shlex.split(" ".join(advice))
    return list(zip(words[::2], words[1::2], strict=True))


def read(path, *advice):
    """The instance and its doubts, or None and the refusal."""
    options = {}
    for name, value in pairs_in(*advice):
        if name == "--role":
            options.setdefault("role", []).append(value)
        else:
            options[name[2:].replace("-", "_")] = value.split(",") if name == "--columns" else value
    try:
        instance = efx.load(path, **options)
    except efx.InputError as error:
        return None, [str(error)]
    return instance, instance.doubts
