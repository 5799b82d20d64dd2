"""The definitions of format 2, written as directly as possible. Shares no code with the package."""

from fractions import Fraction
from itertools import combinations, permutations, product

import naive


def subsets(items):
    return (set(some) for size in range(len(items) + 1) for some in combinations(sorted(items), size))


class Definition:
    """An allocation maps every agent to a set of goods."""

    def __init__(self, instance, orientation=False):
        self.instance, self.orientation = instance, orientation
        self.agents, self.goods = instance["agents"], list(instance["goods"])

    def term(self, field, name, default):
        return self.instance.get(field, {}).get(name, default)

    def value(self, agent, bundle):
        return naive.value(self.instance, agent, bundle)

    def may_hold(self, agent, bundle):
        most = self.term("loads", agent, [0, None])[1]
        barred = [[good] for good in self.term("conflicts", agent, [])] + self.instance.get("clashes", [])
        return (most is None or len(bundle) <= most) and not any(bundle.issuperset(some) for some in barred)

    def usable(self, agent, bundle):
        return max(self.value(agent, part) for part in subsets(bundle) if self.may_hold(agent, part))

    def feasible(self, x):
        counts = {good: sum(good in bundle for bundle in x.values()) for good in self.goods}
        return (
            all(self.may_hold(a, x[a]) and len(x[a]) >= self.term("loads", a, [0])[0] for a in self.agents)
            and all(
                least <= counts[g] <= most for g in counts for least, most in [self.term("seats", g, [1, 1])]
            )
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
                fine = [
                    self.value(i, x[i]) / hers >= self.usable(i, x[j] - {g}) / theirs for g in x[j] - x[i]
                ]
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
