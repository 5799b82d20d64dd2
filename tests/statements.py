"""Reads an explanation as an outsider would, and works each sentence out again from the certificate."""

import re
from fractions import Fraction

from naive_terms import Definition, as_sets

NUMBER, NAME, NAMES = r"[\d./]+", r"\w+", r"\w+(?:, \w+)*?"
PLACEHOLDERS = {"#": NUMBER, "@": NAME, "*": NAMES}
PARTS = {
    "MEASURE": "(?P<measure>With each share divided by its holder's entitlement, |Within your limit, )?",
    "RATIO": r"(?: \(for an entitlement of <#theirs> against your <#hers>\))?",
    "CAP": "(?: in full, or <#usable> counting only the best <#cap> goods?)?",
    "COMMON": "(?P<common> that you do not hold too)?",
    "COUNTED": "(?P<counted> counted that way)?",
    "BAR": "(?P<bar_words>your |the )?<#bar>(?: that would match (?:yours|it))?",
    "VERDICT": r" That breaks EFX, (?:and the removal of no single (?:good|chore)COMMON ends it"
    r"|though the envy ends without <@cure>)\.",
    "VACANT": "<@good>, worth <#worth> to you, (?P<state>has a free place|goes to nobody),",
}
RULES = {}


def rule(pattern):
    """`<#x>` is a number, `<@x>` a name and `<*x>` a list of names."""
    while found := next((part for part in PARTS if part in pattern), None):
        pattern = pattern.replace(found, PARTS[found])
    kinds = {name: kind for kind, name in re.findall(r"<([#@*])(\w+)>", pattern)}
    pattern = re.sub(r"<([#@*])(\w+)>", lambda m: f"(?P<{m[2]}>{PLACEHOLDERS[m[1]]})", pattern)

    def register(method):
        RULES[method.__name__] = re.compile(pattern + "(?: |$)"), kinds
        return method

    return register


def convert(kind, words):
    if words is None or kind not in "#*":
        return words
    return Fraction(words) if kind == "#" else set(words.split(", "))


class Reader:
    """For one agent. Each rule asserts what its sentence says."""

    def __init__(self, certificate, agent):
        self.certificate, self.instance, self.me = certificate, certificate["instance"], agent
        self.terms = Definition(self.instance)
        self.x = {a: set() for a in self.terms.agents} | as_sets(certificate["allocation"])
        self.mine, self.others = self.x[agent], [a for a in self.x if a != agent]
        self.least, self.most = self.terms.term("loads", agent, [0, None])
        self.conflicts = set(self.terms.term("conflicts", agent, []))
        self.chores, self.own = bool(self.instance.get("chores")), self.value(self.mine)
        self.envies_told, self.worths_told, self.vacancies_told = set(), set(), set()

    def read(self, paragraph):
        """Returns the rules that applied. Fails unless they cover every word, and nothing is kept back."""
        used = []
        while paragraph:
            matches = [(name, m) for name, (pattern, _) in RULES.items() if (m := pattern.match(paragraph))]
            assert len(matches) == 1, paragraph
            name, match = matches[0]
            kinds = RULES[name][1]
            getattr(self, name)(**{k: convert(kinds.get(k, "@"), v) for k, v in match.groupdict().items()})
            used.append(name)
            paragraph = paragraph[match.end() :]
        self.nothing_is_kept_back(set(used))
        return used

    def nothing_is_kept_back(self, used):
        assert ("within_the_terms" in used) == (self.instance["format"] == "efx-instance/2")
        assert ("load" in used) == ((self.least, self.most) != (0, None))
        assert ("barred" in used) == bool(self.conflicts)
        assert ("entitled" in used) == bool(self.instance.get("entitlements"))
        assert self.envies_told == self.envied() or "more_envy" in used
        if self.most is not None and (best := max(map(self.full, self.others), default=0)) > self.own:
            assert best in map(self.full, self.worths_told)
        floor = min((self.value({good}) for good in self.mine), default=0)
        untold = {good for good in self.vacant() - self.vacancies_told if self.value({good}) > floor}
        assert not untold or "more_vacancies" in used

    # The numbers

    def value(self, goods):
        return self.terms.value(self.me, goods)

    def usable(self, goods):
        return self.terms.usable(self.me, goods)

    def full(self, other):
        return self.value(self.x[other])

    def entitlement(self, agent):
        return Fraction(self.terms.term("entitlements", agent, 1))

    def measured(self, other):
        return self.usable(self.x[other]) / self.entitlement(other) * self.entitlement(self.me)

    def envied(self):
        sign = -1 if self.chores else 1
        return {other for other in self.others if sign * self.measured(other) > sign * self.own}

    def rests(self, other):
        if self.chores:
            return {good: self.value(self.mine - {good}) for good in self.mine}
        return {good: self.usable(self.x[other] - {good}) for good in self.x[other] - self.mine}

    def fair(self, other):
        if self.chores:
            return self.measured(other)
        return self.own / self.entitlement(self.me) * self.entitlement(other)

    def holders(self, good):
        return sum(good in bundle for bundle in self.x.values())

    def seats(self, good):
        return self.terms.term("seats", good, [1, 1])

    def vacant(self):
        lacked = set(self.terms.goods) - self.mine
        return {g for g in lacked if self.value({g}) and self.holders(g) < max(1, self.seats(g)[1])}

    def may_take(self, good, given_up=()):
        return self.terms.feasible(self.x | {self.me: self.mine - set(given_up) | {good}})

    def no_gain_from(self, good):
        lesser = [[held] for held in self.mine if self.value({held}) < self.value({good})]
        return not any(self.may_take(good, given_up) for given_up in [[], *lesser])

    # Parts of sentences

    def check_measure(self, measure):
        if not measure:
            assert all(self.measured(other) == self.full(other) for other in self.others)
        else:
            assert self.most is not None if "limit" in measure else self.instance["entitlements"]

    def check_worth(self, other, worth, theirs, hers, usable=None, cap=None):
        self.worths_told.add(other)
        assert other != self.me and worth == self.full(other)
        assert self.usable(self.x[other]) == (worth if usable is None else usable)
        assert cap in (None, self.most)
        entitlements = self.entitlement(other), self.entitlement(self.me)
        assert (theirs, hers) == entitlements if hers else len(set(entitlements)) == 1

    def check_envy(self, other, **worth):
        self.check_worth(other, **worth)
        assert other in self.envied() - self.envies_told
        self.envies_told.add(other)

    def check_rest(self, other, good, rest, bar, bar_words, counted=None):
        assert rest == self.rests(other)[good] == max(self.rests(other).values())
        assert self.chores or counted or rest == self.value(self.x[other] - {good})
        assert bar == self.fair(other)
        assert bar_words == "the " or bar == (self.own if bar_words else self.full(other))

    def check_common(self, others, common):
        assert self.chores or common or not any(self.x[other] & self.mine for other in others)

    def check_vacant(self, good, worth, state):
        assert good in self.vacant() - self.vacancies_told and worth == self.value({good})
        assert (state == "goes to nobody") == (self.holders(good) == 0)
        self.vacancies_told.add(good)

    # Her share and her terms

    @rule(r"You (?:get|do) <*goods>, (?P<verb>worth|at a cost of) <#worth> to you\.")
    def share(self, goods, verb, worth):
        assert (goods, worth, verb != "worth") == (self.mine, self.own, self.chores)

    @rule(r"You (?P<words>get nothing|have nothing to do)\.")
    def nothing(self, words):
        assert not self.mine and ("to do" in words) == self.chores

    @rule(r"You (?P<words>may hold no|m\w+ hold (?:exactly|at most|at least|<#low> to)) (?:<#n> )?goods?\.")
    def load(self, words, low, n):
        bounds = {"no": (0, 0), "exactly": (n, n), "most": (0, n), "least": (n, None), "to": (low, n)}
        assert bounds[words.split()[-1]] == (self.least, self.most)

    @rule(r"Conflicts bar you from <*goods>, counted as 0 for you\.")
    def barred(self, goods):
        assert goods == self.conflicts and not self.value(goods)

    @rule(r"Your entitlement is <#hers>, out of <#total> for everyone together\.")
    def entitled(self, hers, total):
        assert (hers, total) == (self.entitlement(self.me), sum(map(self.entitlement, self.x)))

    @rule(r"Fairness is judged only within the terms, which are taken as given\.")
    def within_the_terms(self):
        pass

    # With no envy

    @rule(r"Yours is the only share\.")
    def alone(self):
        assert not self.others

    @rule(r"No other share is worth anything to you(?P<aside>, leaving aside your conflicts)?\.")
    def worthless(self, aside):
        assert not any(map(self.full, self.others)) and bool(aside) == bool(self.conflicts)

    @rule(r"With a limit of 0, every other share is counted as 0\.")
    def no_load(self):
        assert self.most == 0

    @rule(r"In full, the best other share is <@other>'s, worth <#worth> to you\.")
    def in_full(self, other, worth):
        assert worth == self.full(other) == max(map(self.full, self.others))
        self.worths_told.add(other)

    @rule(
        "MEASURE[Nn]o share is worth more to you than yours: "
        r"the best other share, <@other>'s, is worth <#worth> to youRATIOCAP\."
    )
    def best(self, measure, other, **worth):
        self.check_measure(measure)
        self.check_worth(other, **worth)
        assert self.own >= self.measured(other) == max(map(self.measured, self.others))

    @rule(r"No share would cost you less than yours\.")
    def no_cost(self):
        assert all(self.full(other) >= self.own for other in self.others)

    @rule(
        "MEASURE[Nn]o share would cost you less than yours: "
        r"the lightest other share, <@other>'s, would cost you <#worth>RATIO\."
    )
    def lightest(self, measure, other, **worth):
        self.check_measure(measure)
        self.check_worth(other, **worth)
        assert self.own <= self.measured(other) == min(map(self.measured, self.others))

    # With envy

    @rule(
        r"<@other>'s share is worth <#worth> to youRATIO, "
        r"but it is a single good, <@good>, which cannot be split\."
    )
    def single_good(self, other, good, **worth):
        self.check_envy(other, **worth)
        assert self.x[other] == {good} and self.seats(good)[1] == 1

    @rule(
        r"<@other>'s share is worth <#worth> to youRATIO, "
        r"but it is a single place in <@good>, and without that it is empty\."
    )
    def single_place(self, other, good, **worth):
        self.check_envy(other, **worth)
        assert self.x[other] == {good} and self.seats(good)[1] > 1

    @rule(
        r"<@other>'s share would cost you <#worth>RATIO, "
        r"but yours is a single chore, which cannot be split\."
    )
    def single_chore(self, other, **worth):
        self.check_envy(other, **worth)
        assert len(self.mine) == 1

    @rule(
        "<@other>'s share is worth <#worth> to youRATIOCAP, but take any one goodCOMMON from it, "
        r"even <@good>, and it is worth at most <#rest>COUNTED, no more than BAR\."
    )
    def up_to_any_good(self, other, good, rest, bar, bar_words, common=None, counted=None, **worth):
        self.check_envy(other, **worth)
        self.check_rest(other, good, rest, bar, bar_words, counted)
        self.check_common([other], common)
        assert rest <= bar

    @rule(
        "<@other>'s share would cost you <#worth>RATIO, but drop any one of your chores, even <@good>, "
        r"and yours costs at most <#rest>, no more than BAR\."
    )
    def up_to_any_chore(self, **parts):
        self.up_to_any_good(**parts)

    @rule(
        "<@other>'s share is worth <#worth> to youRATIOCAP, and without <@good> still <#rest>COUNTED, "
        r"more than BAR\.VERDICT"
    )
    def breach(self, other, good, rest, bar, bar_words, cure, common, counted=None, **worth):
        self.check_envy(other, **worth)
        self.check_rest(other, good, rest, bar, bar_words, counted)
        assert rest > bar and (self.me, other) in self.terms.envious_pairs(self.x)
        if cure:
            assert self.rests(other)[cure] <= bar
        else:
            self.check_common([other], common)
            assert min(self.rests(other).values()) > bar

    @rule(
        "<@other>'s share would cost you <#worth>RATIO, and without <@good> yours still costs <#rest>, "
        r"more than BAR\.VERDICT"
    )
    def breach_by_chores(self, **parts):
        self.breach(**parts)

    @rule(
        "MEASURE[Yy]ou envy <#count> more shares?, (?:<#breaches> of them beyond EFX|but not once "
        r"(?:any one goodCOMMON is taken from (?:each|it)|(?P<drop>you drop) any one of your chores))\."
    )
    def more_envy(self, measure, count, breaches, common, drop):
        self.check_measure(measure)
        more = self.envied() - self.envies_told
        assert count == len(more)
        assert (breaches or 0) == sum(max(self.rests(other).values()) > self.fair(other) for other in more)
        if not breaches:
            self.check_common(more, common)
            assert bool(drop) == self.chores

    # Goods with a free place or no holder

    @rule(
        "The allocation is partial: the goods left over include <*goods>, "
        r"with which your share would be worth <#worth> to you\."
    )
    def left_over(self, goods, worth):
        assert goods <= set(self.certificate["unallocated"]) and worth == self.value(self.mine | goods)
        assert worth == self.value(self.mine | set(self.certificate["unallocated"]))
        self.vacancies_told |= goods

    @rule(r"VACANT because the terms let nobody hold it\.")
    def withheld(self, good, **parts):
        self.check_vacant(good, **parts)
        assert self.seats(good)[1] == 0

    @rule(r"VACANT but you may hold nothing\.")
    def no_room_at_all(self, good, **parts):
        self.check_vacant(good, **parts)
        assert self.most == 0

    @rule(r"VACANT and you (?:could take it|would gain by taking it in place of <@held>), which is waste\.")
    def waste(self, good, held, **parts):
        self.check_vacant(good, **parts)
        given_up = {held} - {None}
        assert given_up <= self.mine and self.may_take(good, given_up)
        assert self.value({good}) > self.value(given_up) and self.certificate["claim"].startswith("feasible")

    @rule(
        "VACANT but it clashes with your <*goods>,(?: together)? worth <#price> to you"
        "(?:(?P<several>; the rule against waste covers giving up one good, not several)"
        r"|(?P<needed>, which would have too few holders without you; "
        r"the rule against waste asks nobody to step in))?\."
    )
    def clash(self, good, goods, price, several, needed, **parts):
        self.check_vacant(good, **parts)
        clashes = list(map(set, self.instance["clashes"]))
        assert goods == {held for held in self.mine if {held, good} in clashes} and price == self.value(goods)
        assert self.no_gain_from(good) and bool(several or needed) == (price < self.value({good}))
        assert not several or len(goods) > 1
        assert not needed or all(self.holders(held) == self.seats(held)[0] for held in goods)

    @rule(
        "VACANT but you are at your limit, and each good of yours that is worth less would have too few "
        r"holders without you; the rule against waste asks nobody to step in\."
    )
    def at_her_limit(self, good, **parts):
        self.check_vacant(good, **parts)
        lesser = [held for held in self.mine if self.value({held}) < self.value({good})]
        assert len(self.mine) == self.most and self.no_gain_from(good)
        assert lesser and all(self.holders(held) == self.seats(held)[0] for held in lesser)

    @rule(r"There is also a free place or no holder for <#count> more goods? that you value and lack\.")
    def more_vacancies(self, count):
        assert count == len(self.vacant() - self.vacancies_told)
