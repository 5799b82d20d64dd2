"""The lines of a matrix that are no agent or no good, told by their labels and their numbers together."""

import math
import re
from itertools import permutations

from efx_verified.formats.sheets.grids.sheet import Line
from efx_verified.formats.sheets.inferring import evidence, headings
from efx_verified.formats.sheets.inferring.draft import is_count
from efx_verified.formats.sheets.inferring.matrix_shape import MOST_WEIGHED_CELLS, Matrix
from efx_verified.formats.sheets.inferring.summaries import either
from efx_verified.support.errors import InputError
from efx_verified.support.text import quote

_FEW_LINES = 12
_APPRAISAL = "an appraisal"
_BARE_BOUNDS = {"min": "least", "minimum": "least", "max": "capacity", "maximum": "capacity"}


def judge_lines(matrix: Matrix) -> None:
    """Numbers alone only raise a doubt. With a label that agrees, they change the reading."""
    small = len(matrix.agents) * len(matrix.goods) <= MOST_WEIGHED_CELLS
    _read_agents_labels(matrix, small)
    _read_goods_labels(matrix)
    _read_bare_least(matrix, matrix.agents, matrix.goods, "seats")
    _read_bare_least(matrix, matrix.goods, matrix.agents, "load")
    if small:
        _follow_appraisals(matrix)
        _weigh_agents(matrix)
        _weigh_goods(matrix)
    draft, agents, goods = matrix.draft, matrix.agents, matrix.goods
    for lines, across in ((agents, goods), (goods if matrix.goods_in == "rows" else [], agents)):
        for line in lines if across else ():
            if not any(draft.sheet.cell(line, other.at) for other in across):
                draft.doubt(
                    line, f"is read as a name, but every value is blank for it. {either(draft, line)}"
                )


def _are_counts(matrix: Matrix, line: Line, across: list[Line]) -> bool:
    return all(is_count(matrix.draft.sheet.cell(line, other.at)) for other in across)


def _are_small_counts(matrix: Matrix, line: Line, across: list[Line], most: int) -> bool:
    return _are_counts(matrix, line, across) and not any(x > most for x in matrix.numbers(line, across))


def _offer_of_load(matrix: Matrix, line: Line) -> str:
    fits = _are_small_counts(matrix, line, matrix.agents, len(matrix.goods))
    return f"; if it is the most that each may get, {matrix.draft.flag(line, 'load')}" * fits


def _bounds_named(labels: dict[Line, str]) -> dict[Line, str | None]:
    """Alone, "Max" is a name. Beside "Min" it is a bound."""
    keys = {line: headings.key(label) for line, label in labels.items()}
    paired = {_BARE_BOUNDS.get(key) for key in keys.values()} >= {"least", "capacity"}
    return {
        line: headings.bound_named(label) or (_BARE_BOUNDS.get(keys[line]) if paired else None)
        for line, label in labels.items()
    }


def _read_agents_labels(matrix: Matrix, small: bool) -> None:
    draft, agents, goods = matrix.draft, matrix.agents, matrix.goods
    labels = {line: draft.label(line) for line in agents}
    sums = {line: sum(matrix.numbers(line, goods)) for line in agents} if small else {}
    common = evidence.budget(list(sums.values()))
    bounds = _bounds_named(labels)
    appraising = [
        line
        for line, label in labels.items()
        if line.axis == "column" and headings.ends_in_value(label) and not headings.may_be_total(label)
    ]
    for line, label in labels.items():
        bound = bounds[line]
        if headings.key(label) in headings.COPIES:
            draft.assign(line, "copies", "its heading says so")
        elif bound in ("seats", "capacity", "least") and _are_counts(matrix, line, goods):
            role = "least" if bound == "least" else "seats"
            draft.assign(line, role, "its heading says so, and it holds whole numbers")
        elif bound == "least":
            draft.set_aside_in_doubt(line, "a lower bound needs whole numbers")
        elif bound == "load" and len(label.split()) > 1 and _are_counts(matrix, line, goods):
            draft.assign(line, "seats", "its heading says so, and it holds whole numbers")  # "Reviews needed"
        elif headings.may_bound(label) and _are_small_counts(matrix, line, goods, len(agents)):
            role = "least" if headings.is_least(label) else "seats"
            draft.doubt(
                line,
                f"is read as an agent, but may count the holders of each good. If so, say "
                f"{draft.flag(line, role)}. {either(draft, line)}",
            )
        elif (
            line in appraising
            and len(appraising) < len(agents)
            and not (common and evidence.close(sums[line], common))
        ):
            draft.assign(
                line,
                "ignore",
                _APPRAISAL,
                "values"
                if 1 < len(appraising) >= len(agents) / 2
                and len({labels[other].split()[0] for other in agents}) < len(agents)
                else None,
            )


def _read_goods_labels(matrix: Matrix) -> None:
    draft = matrix.draft
    is_ranked = not headings.RANK.isdisjoint(headings.tokens(draft.question))
    labels = {line: draft.label(line) for line in matrix.goods}
    for line, bound in _bounds_named(labels).items():
        label, gist = labels[line], headings.key(labels[line])
        if line in draft.stated:
            continue
        if gist == "copies":
            raise InputError(
                '"copies" must stand in the place of an agent. '
                f"If it is a good, say {draft.flag(line, 'values')}; "
                f"if the goods are on the other side, --goods-in {matrix.agent_axis}s.",
                draft.sheet.address(line),
            )
        if gist in headings.ENTITLEMENT:
            draft.assign(line, "entitlement", "its heading says so")
        elif bound or gist in headings.MAY_BE_SHARE:
            _judge_bound_or_good(matrix, line, bound)
        elif headings.may_bound(label) and _are_small_counts(matrix, line, matrix.agents, len(matrix.goods)):
            role = "least" if headings.is_least(label) else "load"
            has_words = any(draft.kinds(column)["word"] for column in draft.columns("values"))
            instead = "ignore" if has_words else "values"
            draft.assign(line, role, "its heading suggests a bound, and it holds small counts", instead)
        elif line in matrix.off_question and (draft.is_form or is_ranked):
            draft.assign(line, "ignore", "it answers another question than the goods do")
            draft.doubt(
                line,
                "is left out, since it answers another question than the goods do. If that is wrong, say "
                f"{draft.flag(line, 'values')}{_offer_of_load(matrix, line)}; "
                f"to confirm it, {draft.flag(line, 'ignore')}",
            )
        elif re.search(r"\(\s*(max\w*\.? )?[0-9]+ (seat|place|spot|slot)s?\)", label.casefold()):
            draft.doubt(
                line,
                "names its seats, which are not read. Give them with --seats FILE, and confirm it with "
                f"{draft.flag(line, 'values')}",
            )


def _read_bare_least(matrix: Matrix, lines: list[Line], across: list[Line], bound: str) -> None:
    """Alone, "Min" is a name. Beside an upper bound that it never passes, it is the lower one."""
    draft = matrix.draft
    axes = {line.axis for line in lines}
    uppers = [line for line, choice in draft.roles.items() if choice.what == bound and line.axis in axes]
    for line in lines if uppers else ():
        if _BARE_BOUNDS.get(headings.key(draft.label(line))) == "least" and _are_counts(matrix, line, across):
            pairs = zip(matrix.numbers(line, across), matrix.numbers(uppers[0], across), strict=True)
            if not any(least > most for least, most in pairs):
                draft.assign(line, "least", f"it never passes {quote(draft.label(uppers[0]))}", "values")


def _judge_bound_or_good(matrix: Matrix, line: Line, bound: str | None) -> None:
    draft, agents, goods = matrix.draft, matrix.agents, matrix.goods
    own, sums = matrix.numbers(line, agents), [sum(matrix.numbers(agent, goods)) for agent in agents]
    even_without = evidence.is_even([total - x for total, x in zip(sums, own, strict=True)])
    if evidence.is_even(sums) and not even_without:
        return
    options = (
        f"say {draft.flag(line, 'entitlement')} for unequal shares, {draft.flag(line, 'load')} for the most "
        f"goods of each, or {draft.flag(line, 'values')} for a good"
    )
    if bound in ("load", "capacity", "least") and _are_small_counts(matrix, line, agents, len(goods)):
        role = "least" if bound == "least" else "load"
        draft.assign(line, role, "its heading says so, and it holds small whole numbers")
    elif bound == "seats" and even_without:
        raise InputError(
            f"{draft.mention(line)} is ambiguous, since each agent's values add up to the same without it. "
            f"To settle it, {options}.",
            draft.header_place(),
        )
    elif (
        bound
        or even_without
        or round(sum(own), 2) in (1, 100)
        or all(x.is_integer() and 0 < x <= 5 < max(sums) / 10 for x in own)
    ):
        draft.doubt(line, f"is read as a good, but may describe the agents. To settle it, {options}")


def _follow_appraisals(matrix: Matrix) -> None:
    """What adds up with an appraisal, such as a loan, is no agent either."""
    draft = matrix.draft
    appraisals = [line for line, choice in draft.roles.items() if choice.why == _APPRAISAL]
    lines = [*matrix.agents, *appraisals]
    if not appraisals or len(lines) > _FEW_LINES:
        return
    numbers = {line: matrix.numbers(line, matrix.goods) for line in lines}
    for three in permutations(lines, 3):
        places, involved = (
            list(zip(*(numbers[line] for line in three), strict=True)),
            set(three).intersection(appraisals),
        )
        if (
            involved
            and sum(map(all, places)) > len(involved) % 2
            and all(evidence.close(x, y + z) for x, y, z in places)
        ):
            for line in three:
                why = f"it is part of the sum that gives {quote(draft.label(three[0]))}"
                draft.assign(line, "ignore", why, None if len(involved) > 1 else "values")


def _weigh_agents(matrix: Matrix) -> None:
    """An agent whose numbers are unlike the others' may be a fact about the goods."""
    draft, goods = matrix.draft, matrix.goods
    sums = {line: sum(matrix.numbers(line, goods)) for line in matrix.agents}
    totals = list(sums.values())
    if len(sums) > 1000 or any(map(math.isnan, totals)):
        return
    for line, total in sums.items():
        if line in draft.doubted.values():
            continue
        worded = not headings.GOOD_FACTS.isdisjoint(
            headings.tokens(draft.label(line))
        ) and total != evidence.budget(totals)
        if worded or evidence.is_on_another_scale(total, totals):
            clue = "its heading may describe the goods" if worded else "its numbers are on another scale"
            small = total < max(totals) / 3 and _are_counts(matrix, line, goods) and not worded
            small &= all(matrix.numbers(line, goods))
            counts = (
                f"; if it counts them, {draft.flag(line, 'copies')} or {draft.flag(line, 'seats')}" * small
            )
            draft.doubt(line, f"is read as an agent, but {clue}. {either(draft, line)}{counts}")


def _weigh_goods(matrix: Matrix) -> None:
    """A good whose numbers are unlike the others' may be a fact about the agents."""
    draft, agents = matrix.draft, matrix.agents
    numbers = {good: matrix.numbers(good, agents) for good in matrix.goods}
    rows = list(zip(*numbers.values(), strict=True))
    sums = list(map(math.fsum, rows))
    if len(numbers) < 3 or not rows or any(map(math.isnan, sums)):
        return
    even, ranks, few = evidence.is_even(sums), evidence.are_ranks(rows, 0.6), len(numbers) <= 5 * _FEW_LINES
    for k, (good, own) in enumerate(numbers.items()):
        label, rests = draft.label(good), [total - x for total, x in zip(sums, own, strict=True)]
        others = [row[:k] + row[k + 1 :] for row in rows] if few else []
        largest = max(map(max, others), default=math.inf)
        if any(draft.mention(good) in doubt for doubt in draft.doubts):
            continue
        if not headings.AGENT_FACTS.isdisjoint(headings.tokens(label)[-1:]) or (
            draft.is_form
            and label.endswith("?")
            and not all(draft.label(other).endswith("?") for other in numbers)
        ):
            clue = "its heading may describe the agents"
        elif even and not ranks:
            continue
        elif not ranks and len(numbers) > 3 and len(rows) > 2 and evidence.are_ranks(others):
            clue = "without it the numbers look like ranks"
        elif not ranks and evidence.is_even(rests) and rests[0] >= 10:
            clue = f"without it each agent's values add up to {max(rests):g}"
        elif len(own) > 2 and evidence.are_identifiers(own) and (len(own) > 4 or min(own) > 10 * max(rests)):
            clue = "its numbers look like identifiers"
        elif len(own) > 3 and largest <= 10 and min(own) > 3 * largest:
            clue = "its numbers are on another scale"
        elif len(own) > 1 and all(own) and round(sum(own), 2) == 1 and largest > 5:
            clue = "its numbers add up to 1"
        else:
            continue
        draft.doubt(
            good,
            f"is read as a good, but {clue}. {either(draft, good)}; "
            f"if it holds shares, {draft.flag(good, 'entitlement')}{_offer_of_load(matrix, good)}",
        )
