"""Reads an explanation as an outsider would, and works each sentence out again from the certificate."""

import re
from fractions import Fraction

from viewpoint import Viewpoint

NUMBER, NAME, NAMES = r"[\d./]+", r"\w+", r"\w+(?:, \w+)*?"
PLACEHOLDERS = {"#": NUMBER, "@": NAME, "*": NAMES}
PARTS = {
    "MEASURE": "(?P<measure>With each share divided by its holder's entitlement, |Within your limit, "
    "|With pins set aside, (?:and (?:within your limit|counting only what you could add to your pins), )?)?",
    "SHARE": "<@other>'s share(?P<apart> apart from its pins)?",
    "QUOTA": 'the quota "<@name>"',
    "RATIO": r"(?: \(for an entitlement of <#theirs> against your <#hers>\))?",
    "CAP": "(?: in full, or <#usable> counting only the (?:best <#cap> )?goods?"
    "(?P<addable> that you could add to your pins)?)?",
    "COMMON": "(?P<common> that you do not hold too)?",
    "COUNTED": "(?P<counted> counted that way)?",
    "BAR": "(?P<bar_words>your |the )?<#bar>(?: that would match (?:yours|it))?"
    "(?P<unpinned> apart from your pins)?",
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


class Reader(Viewpoint):
    """For one agent. Each rule asserts what its sentence says."""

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
        assert ("within_the_terms" in used) == (self.instance["format"] != "efx-instance/1")
        assert ("pinned" in used) == bool(self.pins)
        assert bool(used & {"shut_out", "no_room"}) == bool(self.pins and (self.room == 0 or self.shut()))
        assert ("with_pins" in used) == any(
            self.value(self.x[a]) > self.value(self.mine) for a in self.favoured()
        )
        assert ("load" in used) == ((self.least, self.most) != (0, None))
        assert ("barred" in used) == bool(self.conflicts)
        assert ("entitled" in used) == bool(self.instance.get("entitlements"))
        assert self.envies_told == self.envied() or "more_envy" in used
        if (self.most is not None or self.pins) and (
            best := max(map(self.full, self.others), default=0)
        ) > self.own:
            assert best in map(self.full, self.worths_told)
        floor = min((self.value({good}) for good in self.mine), default=0)
        untold = {good for good in self.vacant() - self.vacancies_told if self.value({good}) > floor}
        assert not untold or "more_vacancies" in used

    # Her share and her terms

    @rule(r"You (?:get|do) <*goods>, (?P<verb>worth|at a cost of) <#worth> to you\.")
    def share(self, goods, verb, worth):
        assert (goods, worth, verb != "worth") == (self.mine, self.value(self.mine), self.chores)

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

    @rule(r"<*goods> (?:is|are) pinned to you and set aside, so in comparisons your share counts as <#own>\.")
    def pinned(self, goods, own):
        assert (goods, own) == (self.pins, self.own)

    @rule(r"Your pins leave you no room for more\.")
    def no_room(self):
        assert self.pins and self.room == 0

    @rule(r"Beside your pins you may not hold <*goods>, counted as 0 for you\.")
    def shut_out(self, goods):
        assert goods == self.shut() and not self.usable(goods)

    @rule(r"With pins counted, <@other>'s share is worth <#worth> to you, against your <#own>\.")
    def with_pins(self, other, worth, own):
        assert worth == self.value(self.x[other]) == max(self.value(self.x[a]) for a in self.favoured())
        assert own == self.value(self.mine) < worth

    @rule(r"Fairness is judged only within the terms, which are taken as given\.")
    def within_the_terms(self):
        pass

    # With no envy

    @rule(r"Yours is the only share\.")
    def alone(self):
        assert not self.others

    @rule(r"MEASURE[Nn]o other share is worth anything to you(?P<aside>, leaving aside your conflicts)?\.")
    def worthless(self, measure, aside):
        self.check_measure(measure)
        assert not any(map(self.full, self.others)) and bool(aside) == bool(self.conflicts)

    @rule(r"With a limit of 0, every other share is counted as 0\.")
    def no_load(self):
        assert self.most == 0

    @rule(r"With pins set aside, no other share has a good that you value and could add to your pins\.")
    def nothing_to_add(self):
        assert self.pins and not any(map(self.measured, self.others))

    @rule(
        "(?:In full|(?P<aside>With pins set aside but all else counted)), "
        r"the best other share is <@other>'s, worth <#worth> to you\."
    )
    def in_full(self, aside, other, worth):
        assert bool(aside) == self.any_pins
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
        r"SHARE is worth <#worth> to youRATIO, "
        r"but it is a single good, <@good>, which cannot be split\."
    )
    def single_good(self, other, good, **worth):
        self.check_envy(other, **worth)
        assert self.theirs(other) == {good} and self.seats(good)[1] == 1

    @rule(
        r"SHARE is worth <#worth> to youRATIO, "
        r"but it is a single place in <@good>, and without that it is empty\."
    )
    def single_place(self, other, good, **worth):
        self.check_envy(other, **worth)
        assert self.theirs(other) == {good} and self.seats(good)[1] > 1

    @rule(
        r"<@other>'s share would cost you <#worth>RATIO, "
        r"but yours is a single chore, which cannot be split\."
    )
    def single_chore(self, other, **worth):
        self.check_envy(other, **worth)
        assert len(self.mine) == 1

    @rule(
        "SHARE is worth <#worth> to youRATIOCAP, but take any one goodCOMMON from it, "
        r"even <@good>, and it is worth at most <#rest>COUNTED, no more than BAR\."
    )
    def up_to_any_good(self, other, good, rest, bar, bar_words, unpinned, common=None, counted=None, **worth):
        self.check_envy(other, **worth)
        self.check_rest(other, good, rest, bar, bar_words, unpinned, counted)
        self.check_common([other], common)
        assert rest <= bar

    @rule(
        "<@other>'s share would cost you <#worth>RATIO, but drop any one of your chores, even <@good>, "
        r"and yours costs at most <#rest>, no more than BAR\."
    )
    def up_to_any_chore(self, **parts):
        self.up_to_any_good(**parts)

    @rule(
        "SHARE is worth <#worth> to youRATIOCAP, and without <@good> still <#rest>COUNTED, "
        r"more than BAR\.VERDICT"
    )
    def breach(self, other, good, rest, bar, bar_words, unpinned, cure, common, counted=None, **worth):
        self.check_envy(other, **worth)
        self.check_rest(other, good, rest, bar, bar_words, unpinned, counted)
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

    @rule(r"VACANT but QUOTA bars you from it\.")
    def barred_by_quota(self, good, name, **parts):
        self.check_vacant(good, **parts)
        assert not self.counted_with(self.quota(name), good) and self.quota(name)["bounds"][1] == 0

    @rule(
        "VACANT but (?:(?P<agent>you have all that)|(?P<holders>it has all the holders that)|it falls under) "
        "QUOTA(?: allows(?:, and you would count as one)?|, which is full)"
        r"(?P<hers>, and nothing that you hold under that quota is worth less)?\."
    )
    def quota_is_full(self, good, name, agent, holders, hers, **parts):
        self.check_vacant(good, **parts)
        quota = self.quota(name)
        counted = self.counted_with(quota, good)
        assert quota["per"] == ("agent" if agent else "good" if holders else "group")
        assert len(counted) == quota["bounds"][1] and self.no_gain_from(good)
        worths = [self.value({held}) for who, held in counted if who == self.me]
        assert bool(hers) == bool(worths) and all(worth >= self.value({good}) for worth in worths)

    @rule(
        "VACANT but the terms let you neither add it nor take it in place of one good that is worth less"
        "(?:: (?:<@pin> is pinned to you|<@few> would have too few holders without you"
        r"|your place in <@needed> is needed for QUOTA))?\."
    )
    def no_way(self, good, pin, few, needed, name, **parts):
        self.check_vacant(good, **parts)
        assert self.no_gain_from(good) and {pin, few, needed} - {None} <= self.mine
        assert not pin or pin in self.pins
        assert not few or self.holders(few) == self.seats(few)[0]
        assert not needed or len(self.counted_with(self.quota(name), needed)) == self.quota(name)["bounds"][0]

    @rule(r"There is also a free place or no holder for <#count> more goods? that you value and lack\.")
    def more_vacancies(self, count):
        assert count == len(self.vacant() - self.vacancies_told)
