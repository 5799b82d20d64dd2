"""The definitions of formats 2 and 3, written as directly as possible. Shares no code with the package."""

from fractions import Fraction
from itertools import combinations, permutations, product

import naive


def subsets(items):
    return (set(some) for size in range(len(items) + 1) for some in combinations(sorted(items), size))


def within(number, least, most):
    return least <= number and (most is None or number <= most)


class Definition:
    """An allocation maps every agent to a set of goods."""

    def __init__(self, instance, orientation=False):
        self.instance, self.orientation = instance, orientation
        self.agents, self.goods = instance["agents"], list(instance["goods"])

    def term(self, field, name, default):
        return self.instance.get(field, {}).get(name, default)

    def value(self, agent, bundle):
        return naive.value(self.instance, agent, bundle)

    def pins(self, agent):
        return set(self.term("pins", agent, []))

    def quotas(self, per):
        return [quota for quota in self.instance.get("quotas", []) if quota["per"] == per]

    def may_hold(self, agent, bundle):
        barred = [[good] for good in self.term("conflicts", agent, [])] + self.instance.get("clashes", [])
        return (
            within(len(bundle), 0, self.term("loads", agent, [0, None])[1])
            and not any(bundle.issuperset(some) for some in barred)
            and all(within(len(bundle & {*q["goods"]}), 0, q["bounds"][1]) for q in self.quotas("agent"))
        )

    def usable(self, agent, bundle):
        pins, most = self.pins(agent), self.term("loads", agent, [0, None])[1]
        goods = {good for good in bundle - pins if self.may_hold(agent, pins | {good})}
        parts = [part for part in subsets(goods) if not part or within(len(part | pins), 0, most)]
        return max(self.value(agent, part) for part in parts)

    def meets_quotas(self, x):
        numbers = [(q, sum(len(x[a] & {*q["goods"]}) for a in x)) for q in self.quotas("group")]
        numbers += [(q, len(x[a] & {*q["goods"]})) for q in self.quotas("agent") for a in x]
        numbers += [(q, sum(g in x[a] for a in q["agents"])) for q in self.quotas("good") for g in self.goods]
        return all(within(number, *quota["bounds"]) for quota, number in numbers)

    def feasible(self, x):
        counts = {good: sum(good in bundle for bundle in x.values()) for good in self.goods}
        return (
            all(self.may_hold(a, x[a]) and len(x[a]) >= self.term("loads", a, [0])[0] for a in self.agents)
            and all(
                least <= counts[g] <= most for g in counts for least, most in [self.term("seats", g, [1, 1])]
            )
            and all(self.pins(a) <= x[a] for a in self.agents)
            and self.meets_quotas(x)
            and (not self.orientation or naive.is_orientation(self.instance, x))
        )

    def envious_pairs(self, x, quantifier=all):
        """Those that break EFX; with `any`, those that break EF1."""
        pairs = []
        for i, j in permutations(self.agents, 2):
            hers, theirs = (Fraction(self.term("entitlements", agent, 1)) for agent in (i, j))
            if self.instance.get("chores"):
                fine = [self.value(i, x[i] - {g}) / hers <= self.value(i, x[j]) / theirs for g in x[i]]
            else:
                own, envied = self.value(i, x[i] - self.pins(i)), x[j] - self.pins(j)
                fine = [own / hers >= self.usable(i, envied - {g}) / theirs for g in envied - x[i]]
            pairs += [(i, j)] * bool(fine and not quantifier(fine))
        return pairs

    def left_out(self, x, floor=None):
        count = sum(self.value(a, x[a]) == 0 < self.value(a, self.goods) for a in x)
        for good in self.goods:
            values = [self.value(a, {good}) for a in x if good in x[a]]
            is_wanted = any(self.value(a, {good}) for a in x)
            count += (
                sum(values) < floor if floor is not None else bool(values) and not any(values) and is_wanted
            )
        return count

    def wasteful(self, x):
        return any(
            self.value(agent, new) > self.value(agent, x[agent]) and self.feasible(x | {agent: new})
            for agent in self.agents
            for good in set(self.goods) - x[agent]
            for new in [x[agent] | {good}, *(x[agent] - {other} | {good} for other in x[agent])]
        )

    def holds(self, claim, x):
        fairness = claim.partition("-")[0]
        return self.feasible(x) and (
            fairness == "feasible"
            or not (self.envious_pairs(x, any if fairness == "ef1" else all) or self.wasteful(x))
        )

    def allocations(self, claim):
        """All of which the claim holds."""
        seats = [self.term("seats", good, [1, 1]) for good in self.goods]
        choices = [[some for some in subsets(self.agents) if low <= len(some) <= high] for low, high in seats]
        for holders in product(*choices):
            x = {
                a: {g for g, some in zip(self.goods, holders, strict=True) if a in some} for a in self.agents
            }
            if self.holds(claim, x):
                yield x


def as_sets(allocation):
    return {agent: set(goods) for agent, goods in allocation.items()}
