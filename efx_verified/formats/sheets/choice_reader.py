"""Applies the layout of a sheet whose cells name goods."""

from collections import Counter, defaultdict

from efx_verified.formats.options import fold
from efx_verified.formats.sheets import marks
from efx_verified.formats.sheets.cell_lists import ranked, tier
from efx_verified.formats.sheets.grids.sheet import Line
from efx_verified.formats.sheets.line_reader import OF_PAIRS, LineReader, names_in
from efx_verified.formats.sheets.notation import narrow
from efx_verified.model.names import suggestion
from efx_verified.support.errors import InputError, located
from efx_verified.support.text import listing, quote

Wish = tuple[str, int, str]  # a round, a rank and a good


class ChoiceReader(LineReader):
    def read(self) -> None:
        bids, layout = self.bids, self.layout
        self._spelling: dict[str, str] = {}  # by folded name, since each agent typed the names herself
        self._offers: dict[str, list[int]] = defaultdict(list)  # the goods of one name, in several rounds
        agents, places = [Line("row", row) for row in self.rows], layout.columns("choice")
        if layout.goods_in == "rows":
            agents = [Line("column", column) for column in layout.columns("values")]
            places = sorted(at for (_, at), choice in layout.roles.items() if choice.what == "choice")
        wishes = [self._wishes(agent, layout.rounds or {"": places}) for agent in agents]
        # A form with a section for each year repeats its headings too, but nobody fills in two.
        if all(len({wish[0] for wish in own}) < 2 for own in wishes):
            wishes = [[("", rank, name) for _, rank, name in own] for own in wishes]
        goods = self._add_goods(wishes, agents)
        largest = max((rank for own in wishes for _, rank, _ in own), default=0)
        for agent, own in zip(agents, wishes, strict=True):
            with located(self.sheet.address(agent)):
                values = bids.values[bids.add_agent(self.label(agent))]
            for period, rank, name in own:
                worth = self.cells.worth_of_rank(rank, largest) if layout.cells.what == "ranks" else 1
                values.setdefault(goods[period, name], worth)
        for line, role in self.further_lines():
            if role in OF_PAIRS:
                self._read_pairs(
                    line, role, [[goods[p, name] for p, rank, name in own if rank == 1] for own in wishes]
                )
            for index, row in enumerate(self.rows if role not in OF_PAIRS else ()):
                with located(self.place(row, line.at)):
                    self.state(line, False, index, self.sheet.rows[row][line.at])
        if not places:
            self._welcome_the_rest()
        if layout.goods_in != "rows":
            self.keep_details(bids.agent_details, range(len(self.rows)))

    def _wishes(self, agent: Line, rounds: dict[str, list[int]]) -> list[Wish]:
        found, separator = [], self.layout.separator
        for period, places in rounds.items():
            cells = [self.sheet.cell(agent, at) for at in places]
            is_one_tier = len(rounds) > 1 and len(cells) == 1
            named = (
                [(1, name) for name in tier(cells[0], separator)] if is_one_tier else ranked(cells, separator)
            )
            for rank, name in named:
                found.append((period, rank, self._spelling.setdefault(fold(narrow(name)), name)))
        return found

    def _add_goods(self, wishes: list[list[Wish]], agents: list[Line]) -> dict[tuple[str, str], int]:
        """A workshop that is offered in two rounds is two goods, and they clash."""
        bids, goods = self.bids, {}
        offers = {(p, name): agent for agent, own in zip(agents, wishes, strict=True) for p, _, name in own}
        times = Counter(name for _, name in offers)
        for (period, name), agent in offers.items():
            with located(self.sheet.address(agent)):
                good = goods[period, name] = bids.goods.index(
                    f"{name} ({period})" if times[name] > 1 else name
                )
            bids.clashes.update((other, good) for other in self._offers[name] if other != good)
            self._offers[name].append(good)
            if period:
                bids.rounds.setdefault(period, []).append(good)
                bids.good_details.setdefault("Round", {})[good] = period
            if times[name] > 1:
                bids.good_details.setdefault("Offered as", {})[good] = name
        if bids.rounds:
            bids.rounds = {
                period: bids.rounds[period] for period in self.layout.rounds if period in bids.rounds
            }
            bids.notes.append(f"everyone gets one good in each of {listing(list(bids.rounds))}")
        if twice := [name for name in times if times[name] > 1]:
            bids.notes.append(f"offered in several rounds, and given to nobody twice: {listing(twice)}")
        return goods

    def _read_pairs(self, line: Line, role: str, firsts: list[list[int]]) -> None:
        """A column that names goods, also ones that nobody chose. A mark pins her first choice."""
        bids, cells = self.bids, [self.sheet.rows[row][line.at] for row in self.rows]
        chosen = list(self._spelling.values())
        known = {fold(name): name for name in bids.goods.names} | self._spelling
        marked = self.marks_in(line) if self._are_marks(set(cells), known) else None
        unchosen = []
        for agent, (row, cell) in enumerate(zip(self.rows, cells, strict=True)):
            with located(self.place(row, line.at)):
                if marked is not None and cell in marked:
                    bids.pins.update((agent, good) for good in _pinned_by_mark(cell, role, firsts[agent]))
                for typed in names_in(cell, known) if marked is None else ():
                    name = self._spelling.get(fold(narrow(typed)), typed)
                    if fold(name) not in known:
                        known[fold(name)] = name
                        unchosen.append(name)
                    goods = self._offers.get(name) or [bids.goods.index(name)]
                    if role == "pin" and len(goods) > 1:
                        example = quote(bids.goods.names[goods[0]])
                        raise InputError(f"{quote(name)} is in several rounds. Say which, as in {example}.")
                    self.pairs(role).update((agent, good) for good in goods)
        if unchosen and chosen:
            self._note_unchosen(line, unchosen, chosen)

    def _are_marks(self, cells: set[str], known: dict[str, str]) -> bool:
        said = {cell for cell in cells if not marks.says_none(cell)}
        if said == {"1"}:
            return "0" in cells or not any(map(str.isdigit, known))
        return bool(said) and all(
            fold(cell) not in known
            and not any(map(str.isdigit, cell))
            and (
                marks.says_yes(cell)
                or not any(map(str.isalnum, cell))
                or fold(cell) in self.cells.options.points
            )
            for cell in said
        )

    def _note_unchosen(self, line: Line, unchosen: list[str], chosen: list[str]) -> None:
        """A misspelt veto would bar nothing."""
        notes, title = self.bids.notes, quote(self.label(line))
        notes.append(f"chosen by nobody, but goods since {title} names them: {listing(unchosen)}")
        people = set(map(fold, self.bids.agents.names))
        for name in [name for name in unchosen if not any(map(str.isdigit, name))][:8]:
            if fold(name) in people:
                notes.append(
                    f"CHECK: {quote(name)} under {title} is read as a good, but is an agent. Clear it"
                )
            elif close := suggestion(
                name, [other for other in chosen if other[:1].lower() == name[:1].lower()]
            ):
                notes.append(
                    f"CHECK: {quote(name)} under {title} is read as a good of its own.{close} "
                    "If so, correct it"
                )

    def _welcome_the_rest(self) -> None:
        bids = self.bids
        for agent, values in enumerate(bids.values):
            values |= {
                good: 1 for good in range(len(bids.goods.names)) if (agent, good) not in bids.conflicts
            }
        bids.notes.append(
            "each good is worth 1 to all who may have it; one that nobody rules out needs --good-list"
        )


def _pinned_by_mark(cell: str, role: str, first_choices: list[int]) -> list[int]:
    if role != "pin":
        raise InputError(f"{quote(cell)} is a mark, but does not say what she must not get. Name the goods.")
    if not first_choices:
        raise InputError("the mark pins her first choice, but she has none. Name the good instead.")
    return first_choices
