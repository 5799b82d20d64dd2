"""A matrix whose bids are codes or words, and the columns of numbers that stand beside it."""

from efx_verified.formats.sheets.inferring.draft import Draft


def judge_codes(draft: Draft) -> None:
    pass
