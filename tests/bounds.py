"""Bounds on tiny instances: the truth by enumeration, a naive prover, and tampering. No checker, no solver.

`honest(rng)` gives a certificate with one true bound, and `tampered(rng, certificate)` a near miss of it.
`Oracle(certificate).is_true(bound)` says whether a well-formed bound holds, whatever its proof.
"""

import json
import math
from fractions import Fraction
from functools import cached_property
from itertools import combinations, permutations, product

import costly
import format_3
import naive
from naive_terms import Definition, as_sets, subsets
from samples import some

MEASURES = ("total", "nash", "none")
CLASSES = ("feasible", "efx", "envy-free", "no-worse")
EMPTY = -1  # the limit of a leaf that leaves no allocation in its case


def read(at_most):
    digits, _, exponent = at_most.partition("e")
    return Fraction(digits) * Fraction(10) ** int(exponent or 0)


def with_bounds(certificate, *bounds):
    return certificate | {"notes": {"bounds": list(bounds)}}


def has_terms(raw):
    return any(map(raw.get, ("seats", "loads", "conflicts", "clashes", "pins", "quotas")))


class Oracle:
    """The definitions, by enumeration. Under terms, no class asks for fairness: a bound may not use it."""

    def __init__(self, certificate):
        self.raw, self.definition = certificate["instance"], Definition(certificate["instance"])
        self.own = as_sets(dict.fromkeys(self.raw["agents"], ()) | certificate["allocation"])

    @cached_property
    def feasible(self):
        return list(self.definition.allocations("feasible"))

    def is_among(self, among, x):
        if among == "no-worse":
            return all(self.definition.value(a, x[a]) >= self.definition.value(a, self.own[a]) for a in x)
        if among == "feasible" or has_terms(self.raw):
            return True
        if among == "efx":
            return naive.is_efx(self.raw, x)
        return not any(naive.is_envied(self.raw, x, agent) for agent in x)

    def measure(self, measure, x):
        return (math.prod if measure == "nash" else sum)(self.definition.value(a, x[a]) for a in x)

    def optimum(self, measure, among):
        """None if the class is empty."""
        return max((self.measure(measure, x) for x in self.feasible if self.is_among(among, x)), default=None)

    def is_true(self, bound):
        best = self.optimum(bound["measure"], bound["among"])
        return best is None or (bound["measure"] != "none" and best <= read(bound["at_most"]))


class Prover:
    """The rule of docs/certificates.md, pair by pair. A case says of some (good, agent) whether they hold."""

    def __init__(self, certificate, measure, among):
        self.raw = raw = certificate["instance"]
        self.measure, self.among, self.agents, self.goods = measure, among, raw["agents"], list(raw["goods"])
        values = {(g, a): naive.value(raw, a, [g]) for g, a in format_3.pairs_in(raw)}
        scale = math.lcm(*(value.denominator for value in values.values()))
        self.values = {pair: int(value * scale) for pair, value in values.items()}
        self.step = Fraction(1, scale ** (len(self.agents) if measure == "nash" else 1))  # of the measure
        self.own = {
            a: sum(self.values[g, a] for g in certificate["allocation"].get(a, ())) for a in self.agents
        }
        fields = {"pins": True, "conflicts": False}
        self.root = {(g, a): fields[f] for f in fields for a, goods in raw.get(f, {}).items() for g in goods}
        self.counts = list(format_3.counts(raw))
        clashes = set(map(frozenset, raw.get("clashes", [])))
        for agent, goods in product(self.agents, map(sorted, subsets(self.goods))):
            if len(goods) > 2 and clashes.issuperset(map(frozenset, combinations(goods, 2))):
                name = {"rule": "clash", "agent": agent, "goods": goods}
                self.counts.append((name, [(good, agent) for good in goods], 0, 1))

    def rows(self, case):
        """What a leaf may cite: its side, its entry, and the weights and constant of a sum of 0 or more."""
        for name, pairs, least, most in self.counts:
            yield "need", name, dict.fromkeys(pairs, 1), -least
            yield "allow", name, dict.fromkeys(pairs, -1), most
        for i in self.agents if self.among == "no-worse" else ():
            weights = {(g, i): self.values[g, i] for g in self.goods}
            yield "need", {"rule": "no-worse", "agent": i}, weights, -self.own[i]
        for i, j in () if has_terms(self.raw) else permutations(self.agents, 2):
            name = {"rule": self.among, "agent": i, "other": j}
            weights = {(g, a): sign * self.values[g, i] for g in self.goods for a, sign in ((i, 1), (j, -1))}
            if self.among == "envy-free":
                yield "need", name, weights, 0
            for good in self.goods if self.among == "efx" else ():
                if case.get((good, j)):
                    yield "need", name | {"good": good}, weights, self.values[good, i]

    def holders(self, case, good):
        least, most = self.raw.get("seats", {}).get(good, [1, 1])
        sized = (chosen for chosen in subsets(self.agents) if least <= len(chosen) <= most)
        return [s for s in sized if all(case.get((good, a), a in s) == (a in s) for a in self.agents)]

    def leaf(self, case, unit, weights, cited):
        """A leaf that cites pairs of a row and its times, and the least bound that it shows, in steps."""
        leaf, is_nash = {"unit": unit, "need": [], "allow": []}, self.measure == "nash"
        bids = {(g, a): value * (weights[a] if is_nash else unit) for (g, a), value in self.values.items()}
        choices, premiums, highest = {good: self.holders(case, good) for good in self.goods}, [], 0
        if is_nash:
            leaf["weights"] = weights
            for good in self.goods:
                sure = [a for a in self.agents if case.get((good, a))]
                bidders = sure or [a for a in self.agents if (good, a) not in case]
                premiums += [bid for bid in [max((bids[good, a] for a in bidders), default=0)] if bid > unit]
            bids = {pair: min(bid, unit) for pair, bid in bids.items()}
        for (side, name, row, constant), times in cited:
            leaf[side].append(name | {"times": times})
            bids |= {pair: bids[pair] + times * weight for pair, weight in row.items()}
            highest += times * constant
        for good, options in choices.items():
            highest += max((sum(bids[good, a] for a in chosen) for chosen in options), default=-math.inf)
        above, below, n = highest, unit * (self.measure != "none"), len(self.agents)
        if is_nash and highest >= 0:
            above = highest**n * math.prod(premiums)
            below = n**n * math.prod(weights.values()) * unit ** len(premiums)
        return leaf, EMPTY if highest < 0 else above // below if below else math.inf

    def any_leaf(self, rng, case):
        rows = list(self.rows(case))
        telling = [row for row in rows if row[1]["rule"] not in ("seats", "load")] or rows
        cited = [(rng.choice(pool), rng.randint(0, 3)) for pool in some(rng, [rows, telling, telling], 0.5)]
        weights = {agent: rng.choice([0, *[1, 2, 3] * 9]) for agent in self.agents}
        return self.leaf(case, rng.choice([0, *[1, 2, 3, 5] * 5]), weights, cited)

    def exact_leaf(self, rng, case):
        """For a case that settles every pair: it cites what the allocation breaks, or gives its measure."""
        held = [pair for pair in case if case[pair]]
        broken = [row for row in self.rows(case) if sum(row[2].get(pair, 0) for pair in held) + row[3] < 0]
        if broken:
            return self.leaf(case, 0, dict.fromkeys(self.agents, 0), [(rng.choice(broken), 1)])
        values = {a: sum(self.values[g, a] for g in self.goods if case[g, a]) for a in self.agents}
        common = math.prod(filter(None, values.values()))
        weights = {a: common // value if value else common**2 + 1 for a, value in values.items()}
        return self.leaf(case, common, weights, [])

    def tree(self, rng, case, leaves, is_enough):
        """The steps in preorder, and the bound that they show. It splits until a leaf is enough."""
        unsettled = [pair for pair in self.values if pair not in case]
        if not all(self.holders(case, good) for good in self.goods):
            tries = [self.any_leaf(rng, case)]
        else:
            tries = [self.any_leaf(rng, case) for _ in range(leaves)]
            tries += [] if unsettled else [self.exact_leaf(rng, case)]
        leaf, limit = min(tries, key=lambda found: found[1])
        if is_enough(limit) or not unsettled:
            return [leaf], limit
        pair = rng.choice([pair for pair in unsettled if pair[0] == unsettled[0][0]])
        (first, one), (second, other) = (
            self.tree(rng, case | {pair: held}, leaves, is_enough) for held in (True, False)
        )
        return [list(pair), *first, *second], max(one, other)

    def bound(self, proof, steps):
        at_most = str(max(0, steps) * self.step)
        return {"measure": self.measure, "among": self.among, "at_most": at_most, "proof": proof}

    def prove(self, rng, best):
        """The bound `best`, which must be true. With None, a proof that the class is empty."""
        steps = EMPTY if best is None else math.floor(best / self.step)
        proof, limit = self.tree(rng, self.root, 2, lambda limit: limit <= steps)
        assert limit <= steps, "the bound is false"
        return self.bound(proof, steps)

    def any_bound(self, rng):
        """A small random tree, with the least bound that it shows. That need not be the optimum."""
        proof, limit = self.tree(rng, self.root, 1, lambda limit: limit < math.inf and rng.random() < 0.7)
        return self.bound(proof, limit)


def plain(rng, agents, goods):
    """An EFX allocation, orientation or partial allocation of an instance with no terms."""
    ends = {good: some(rng, agents, rng.choice([0.6, 1, 1])) for good in goods}
    pool = rng.choice([[0, 1, 1, 2, 3, 8], [0, 1, 2, "3/2", "0.2", "4"], [1, 2]])
    values = {a: {g: rng.choice(pool) for g in goods if a in ends[g]} for a in agents}
    certificate = costly.certificate(ends, {a: {"kind": "additive", "values": values[a]} for a in agents})
    raw, left = certificate["instance"], some(rng, goods, 0.08)
    given = raw | {"goods": {good: ends[good] for good in goods if good not in left}}
    x = rng.choice(list(naive.efx_allocations(given)))
    if left:
        return certificate | {"claim": "efx-partial", "allocation": x, "unallocated": left}
    claim = "efx-orientation" if naive.is_orientation(raw, x) else "efx-allocation"
    return certificate | {"format": f"efx-certificate/{rng.choice('11123')}", "claim": claim, "allocation": x}


def any_certificate(rng):
    """It holds, is of an allocation in one of formats 1 to 3, and has no bound yet."""
    agents, goods = rng.choice([("ab", "xyz"), ("ab", "wxyz"), ("abc", "xyz")])
    if rng.random() < 0.45:
        return plain(rng, agents, goods)
    raw, x = format_3.close_call(rng, agents, goods)
    if rng.random() < 0.5:  # one seat each, which Nash welfare needs
        x = {a: {g for g in x[a] if not any(g in x[b] for b in x if b < a)} for a in x}
        raw["seats"] = {g: [rng.randint(0, sum(g in x[a] for a in x)), 1] for g in goods}
    if rng.random() < 0.3:
        raw["clashes"] = [[g, h] for g, h in combinations(goods, 2) if not any({g, h} <= x[a] for a in x)]
    certificate = format_3.certificate(raw, "feasible-allocation", allocation={a: sorted(x[a]) for a in x})
    if rng.random() < 0.3:
        del raw["pins"], raw["quotas"]
        raw["format"], certificate["format"] = "efx-instance/2", "efx-certificate/2"
    return certificate if Definition(raw).feasible(x) else any_certificate(rng)


def any_claim(rng, certificate):
    """A measure, but not "none", and a class that the instance allows."""
    raw = certificate["instance"]
    is_shared = any(most > 1 for _, most in raw.get("seats", {}).values())
    among = rng.choice(["feasible", "no-worse"] if has_terms(raw) else [*CLASSES, "efx", "envy-free"])
    return "total" if is_shared else rng.choice(["total", "nash"]), among


def honest(rng, is_exact=True):
    """A certificate with one true bound, whose proof shows no lower one. If exact, it is the optimum."""
    certificate = any_certificate(rng)
    measure, among = any_claim(rng, certificate)
    if not is_exact:
        return with_bounds(certificate, Prover(certificate, measure, among).any_bound(rng))
    best = Oracle(certificate).optimum(measure, among)
    measure = "none" if best is None and rng.random() < 0.8 else measure
    return with_bounds(certificate, Prover(certificate, measure, among).prove(rng, best))


def lowered(certificate):
    """The same proof, for a bound that is a hair lower. None if it is 0 already."""
    (bound,) = certificate["notes"]["bounds"]
    at_most = read(bound["at_most"]) * Fraction(999_999_999, 10**9)
    return with_bounds(certificate, bound | {"at_most": str(at_most)}) if at_most else None


def tamper_with_claim(rng, certificate, bound):
    """It often becomes false: a lower bound, a wider class, higher values, looser terms or a worse share."""
    raw, kind = certificate["instance"], rng.randrange(7)
    values = raw["valuations"][rng.choice(raw["agents"])]["values"]
    if kind == 0:
        bound["among"] = rng.choice(CLASSES)
    elif kind == 1:
        bound["measure"] = measure = rng.choice(MEASURES)
        for leaf in (step for step in bound["proof"] if isinstance(step, dict)):
            weights = leaf.pop("weights", dict.fromkeys(raw["agents"], 1))
            leaf |= {"weights": weights} if measure == "nash" else {}
    elif kind == 2 and values:
        good = rng.choice(list(values))
        values[good] = str(Fraction(values[good]) + rng.choice([1, 5, Fraction(1, 3)]))
    elif kind == 3 and has_terms(raw):
        raw.pop(rng.choice(["loads", "conflicts", "clashes", "pins", "quotas"]), None)
    elif kind == 4 and has_terms(raw):
        raw["seats"][rng.choice(list(raw["goods"]))] = [0, len(raw["agents"])]
    else:
        below = read(bound["at_most"]) * rng.choice([Fraction(999, 1000), Fraction(9, 10), 0])
        bound["at_most"] = rng.choice([str(below), f"{below * 100}e-2", f"{below / 10}e1"])


def tamper_with_proof(rng, raw, proof):
    k, kind = rng.randrange(len(proof)), rng.randrange(8)
    step, names = proof[k], {"agent": raw["agents"], "other": raw["agents"], "good": list(raw["goods"])}
    if kind == 0 and len(proof) > 1:
        del proof[k : k + rng.choice([1, 2]) * (k > 0)]
    elif kind == 1:
        proof[k] = json.loads(json.dumps(rng.choice(proof)))
    elif isinstance(step, list):
        proof[k] = [rng.choice(names["good"]), rng.choice(names["agent"])]
    elif kind == 2:
        step["need"], step["allow"] = step["allow"], step["need"]
    elif kind == 3:
        step["unit"] = rng.choice([0, 1, -1, step["unit"] + 1])
    elif kind == 4 and "weights" in step:
        step["weights"][rng.choice(raw["agents"])] = rng.choice([0, -1, 1, 1000])
    else:
        entries = step[rng.choice(["need", "allow"])]
        if not entries or rng.random() < 0.4:
            fields = [("load", "agent"), ("seats", "good"), ("no-worse", "agent")]
            rule, *fields = rng.choice([*fields, ("envy-free", "agent", "other"), ("efx", *names)])
            entries.append({"rule": rule} | dict.fromkeys(fields, rng.choice(names[fields[0]])))
        entry = rng.choice(entries)
        entry |= {field: rng.choice(names[field]) for field in names if field in entry}
        entry["times"] = rng.choice([-1, 0, 1, 2, 50])
        if entry["rule"] == "clash" and rng.random() < 0.5:
            entry["goods"] = some(rng, names["good"], 0.7)


def tampered(rng, certificate):
    """A copy whose claim, proof or both differ a little. It may still hold. The bound's four fields stay."""
    certificate, kind = json.loads(json.dumps(certificate)), rng.random()
    (bound,) = certificate["notes"]["bounds"]
    if kind < 0.8:
        tamper_with_claim(rng, certificate, bound)
    for _ in range(rng.randint(1, 2) if kind > 0.4 else 0):
        tamper_with_proof(rng, certificate["instance"], bound["proof"])
    return certificate
