"""Totals, which are recognised by their label and their sums together."""

from efx_verified.formats.options import Options
from efx_verified.formats.sheets.headings import is_total
from efx_verified.model.numbers import Number
from efx_verified.support import text
from efx_verified.support.errors import InputError

_DIGITS_KEPT = 10**12  # a spreadsheet's own sums are rounded


def is_dropped_total(
    label: str, sums: list[tuple[Number, Number]], options: Options, notes: list[str]
) -> bool:
    """`sums` pairs each stated total with the true one."""
    if options.totals == "keep":
        return False
    for stated, true in sums if options.totals is None else ():
        if max(stated - true, true - stated) * _DIGITS_KEPT > true:
            if not is_total(label):
                notes.append(
                    f"CHECK: {text.quote(label)} is not the sum of the others, so it counts as a name"
                )
                return False
            raise InputError(
                f"{text.quote(label)} looks like a total, but gives "
                f"{text.shorten(text.number(stated))} where the "
                f"others add up to {text.shorten(text.number(true))}. Correct it, or say --totals drop or "
                "--totals keep."
            )
    if (note := f"{text.quote(label)} left out as a total") not in notes:
        notes.append(note)
    return True
