"""The numbers behind an explanation, worked out from the certificate alone."""

from fractions import Fraction

from naive_terms import Definition, as_sets


class Viewpoint:
    """Of one agent."""

    def __init__(self, certificate, agent):
        self.certificate, self.instance, self.me = certificate, certificate["instance"], agent
        self.terms = Definition(self.instance)
        self.x = {a: set() for a in self.terms.agents} | as_sets(certificate["allocation"])
        self.mine, self.others = self.x[agent], [a for a in self.x if a != agent]
        self.least, self.most = self.terms.term("loads", agent, [0, None])
        self.conflicts = set(self.terms.term("conflicts", agent, []))
        self.pins, self.any_pins = self.terms.pins(agent), any(map(self.terms.pins, self.x))
        self.chores, self.own = bool(self.instance.get("chores")), self.value(self.mine - self.pins)
        self.room = None if self.most is None else self.most - len(self.pins)
        self.envies_told, self.worths_told, self.vacancies_told = set(), set(), set()

    # The numbers

    def value(self, goods):
        return self.terms.value(self.me, goods)

    def usable(self, goods):
        return self.terms.usable(self.me, goods)

    def full(self, other):
        return self.value(self.theirs(other))

    def theirs(self, other):
        return self.x[other] - self.terms.pins(other)

    def shut(self):
        valued = {good for good in self.terms.goods if self.value({good})}
        return {good for good in valued if not self.terms.may_hold(self.me, self.pins | {good})}

    def favoured(self):
        return [other for other in self.others if self.value(self.terms.pins(other))]

    def quota(self, name):
        (quota,) = (quota for quota in self.instance["quotas"] if quota["name"] == name)
        return quota

    def counted_with(self, quota, good):
        """The holdings that the quota would count together with hers of that good."""
        agents = {"agent": [self.me], "good": quota.get("agents"), "group": self.x}[quota["per"]]
        goods = quota.get("goods", [good])
        assert self.me in agents and good in goods
        return {(agent, held) for agent in agents for held in self.x[agent].intersection(goods)}

    def entitlement(self, agent):
        return Fraction(self.terms.term("entitlements", agent, 1))

    def measured(self, other):
        return self.usable(self.theirs(other)) / self.entitlement(other) * self.entitlement(self.me)

    def envied(self):
        sign = -1 if self.chores else 1
        return {other for other in self.others if sign * self.measured(other) > sign * self.own}

    def rests(self, other):
        if self.chores:
            return {good: self.value(self.mine - {good}) for good in self.mine}
        return {good: self.usable(self.theirs(other) - {good}) for good in self.theirs(other) - self.mine}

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
        assert ("pins set aside" in (measure or "")) == self.any_pins
        if measure in (None, "With pins set aside, "):
            assert all(self.measured(other) == self.full(other) for other in self.others)
        elif "your pins" in measure:
            assert self.pins
        else:
            assert self.most is not None if "limit" in measure else self.instance["entitlements"]

    def check_worth(self, other, worth, theirs, hers, usable=None, cap=None, addable=None):
        self.worths_told.add(other)
        assert other != self.me and worth == self.full(other)
        assert self.usable(self.theirs(other)) == (worth if usable is None else usable)
        assert cap in (None, self.room) and (self.pins or not addable)
        if usable is not None:
            goods = self.theirs(other) - (self.pins | self.shut() if addable else set())
            assert usable == sum(sorted((self.value({g}) for g in goods), reverse=True)[: cap and int(cap)])
        entitlements = self.entitlement(other), self.entitlement(self.me)
        assert (theirs, hers) == entitlements if hers else len(set(entitlements)) == 1

    def check_envy(self, other, apart=None, **worth):
        assert bool(apart) == bool(self.terms.pins(other))
        self.check_worth(other, **worth)
        assert other in self.envied() - self.envies_told
        self.envies_told.add(other)

    def check_rest(self, other, good, rest, bar, bar_words, unpinned, counted=None):
        assert bool(unpinned) == bool(self.pins)
        assert rest == self.rests(other)[good] == max(self.rests(other).values())
        assert self.chores or counted or rest == self.value(self.theirs(other) - {good})
        assert bar == self.fair(other)
        assert bar_words == "the " or bar == (self.own if bar_words else self.full(other))

    def check_common(self, others, common):
        assert self.chores or common or not any(self.theirs(other) & self.mine for other in others)

    def check_vacant(self, good, worth, state):
        assert good in self.vacant() - self.vacancies_told and worth == self.value({good})
        assert (state == "goes to nobody") == (self.holders(good) == 0)
        self.vacancies_told.add(good)
