"""The checker for EFX certificates. Usage: python checker.py CERTIFICATE...

This file is all that you have to trust. It needs only the standard library, so a lone copy works.
It checks every field of a certificate except `notes`, with exact arithmetic.

An allocation X is EFX if v_i(X_i) >= v_i(X_j - g) for all agents i, j and every good g in X_j.

Exit code: 0 if every certificate holds, 1 if one is rejected, 2 if one cannot be read as JSON.
"""

import gc
import json
import math
import re
import sys
from collections import Counter
from collections.abc import Collection
from fractions import Fraction
from functools import cache
from pathlib import Path
from typing import Any

Number = int | Fraction
Goods = Collection[str]

NUMBER_LIMIT = 10**400
DENOMINATOR_LIMIT = 10**2000  # on the common denominator of one agent's numbers


class Rejected(Exception):
    """The certificate does not hold. `witness` gives the facts of the message by name."""

    def __init__(self, message: str, **witness: object) -> None:
        super().__init__(message)
        self.witness = witness


# Reading JSON values strictly


def show(value: object) -> str:
    """A value as it may safely appear in a message."""
    if type(value) is not str:
        return f"a value of type {type(value).__name__}"
    printable = "".join(c if c.isprintable() else ascii(c)[1:-1] for c in value[:80])
    return f'"{printable}{"..." * (len(value) > 80)}"'


def require(condition: object, message: str) -> None:
    if not condition:
        raise Rejected(message)


def record(value: Any, where: str, required: set[str], optional: Collection[str] = ()) -> None:
    """Require an object with the required fields and no unknown ones."""
    if not (isinstance(value, dict) and value.keys() == required):
        require(isinstance(value, dict), f"{where} must be an object")
        for field in value:
            require(field in required or field in optional, f"{where} has the unknown field {show(field)}")
        for field in sorted(required):
            require(field in value, f"{where} lacks the field {show(field)}")


def names(value: Any, where: str, known: set[str] | None, container: Any = list) -> set[str]:
    """The distinct names in a list, or the keys of an object, all among the `known` ones."""
    if not (type(value) is container and {str}.issuperset(map(type, value))):
        raise Rejected(f"{where} must be {'a list of' if container is list else 'an object keyed by'} names")
    found = set(value)
    if len(found) < len(value):
        raise Rejected(f"{where} names {show(Counter(value).most_common(1)[0][0])} twice")
    if known is not None and not found <= known:
        raise Rejected(f"{where} names {show(min(found - known))}, which does not belong there")
    return found


def number(value: Any, where: str) -> Number:
    """A non-negative JSON integer, or a string such as "7/2" or "0.25"."""
    if type(value) is str and re.fullmatch(r"[0-9]{1,400}(\.[0-9]{1,399}|/[1-9][0-9]{0,399})?", value):
        return Fraction(value)
    if type(value) is int and 0 <= value < NUMBER_LIMIT:
        return value
    raise Rejected(f'{where} must be 0 or more, in at most 400 digits: an integer, or a string like "7/2"')


def numbers(values: dict[Any, Any], where: str) -> dict[Any, Number]:
    """The same object with exact numbers as its values."""
    given = values.values()
    if set(map(type, given)) == {int} and min(given) >= 0 and max(given) < NUMBER_LIMIT:
        return values
    exact = {key: number(value, f"each number in {where}") for key, value in values.items()}
    common = 1
    for denominator in {value.denominator for value in exact.values()}:
        common = math.lcm(common, denominator)
        require(common < DENOMINATOR_LIMIT, f"the common denominator of {where} is too long")
    return exact


# Valuations. Each is monotone, is 0 on the empty set, and mentions only its agent's own edges.


class Valuation:
    def value(self, goods: Goods) -> Number:
        raise NotImplementedError

    def least_missed(self, goods: Goods) -> str:
        """A good whose removal leaves the most value."""
        return max(goods, key=lambda good: self.value([other for other in goods if other != good]))

    def singles_above(self, edges: Goods, level: Number) -> list[str]:
        """The edges that are worth more than `level` alone."""
        return [good for good in edges if self.value([good]) > level]

    def value_by_holder(self, edges: Goods, holder: dict[str, str]) -> dict[str | None, Number]:
        """The value of each bundle with some of these edges in it. None stands for the free goods."""
        shares: dict[str | None, list[str]] = {}
        for good in edges:
            shares.setdefault(holder.get(good), []).append(good)
        return {agent: self.value(share) for agent, share in shares.items()}


class Weighted(Valuation):
    """A valuation that rises with a weight for each good."""

    def __init__(self, raw: dict[str, Any], edges: set[str], *more_fields: str) -> None:
        record(raw, "the valuation", {"kind", "values", *more_fields})
        if not (type(raw["values"]) is dict and edges.issuperset(raw["values"])):
            names(raw["values"], '"values", which may name only her own edges,', edges, dict)  # rejects
        self.weights = numbers(raw["values"], '"values"')

    def value(self, goods: Goods) -> Number:
        return sum([self.weights.get(good, 0) for good in goods])

    def least_missed(self, goods: Goods) -> str:
        return min(goods, key=lambda good: self.weights.get(good, 0))


class Additive(Weighted):
    """The two methods give what the general ones do, only faster."""

    def value_by_holder(self, edges: Goods, holder: dict[str, str]) -> dict[str | None, Number]:
        totals: dict[str | None, Number] = {}
        for agent, weight in zip(list(map(holder.get, self.weights)), self.weights.values(), strict=True):
            totals[agent] = totals[agent] + weight if agent in totals else weight
        return totals

    def singles_above(self, edges: Goods, level: Number) -> list[str]:
        return [good for good, weight in self.weights.items() if weight > level]


class BudgetAdditive(Weighted):
    def __init__(self, raw: dict[str, Any], edges: set[str]) -> None:
        super().__init__(raw, edges, "budget")
        self.budget = number(raw["budget"], '"budget"')

    def value(self, goods: Goods) -> Number:
        return min(self.budget, super().value(goods))


class KDemand(Weighted):
    def __init__(self, raw: dict[str, Any], edges: set[str]) -> None:
        super().__init__(raw, edges, "k")
        self.k = raw["k"]
        require(type(self.k) is int and self.k >= 1, '"k" must be an integer, 1 or more')

    def value(self, goods: Goods) -> Number:
        return sum(sorted((self.weights.get(good, 0) for good in goods), reverse=True)[: self.k])


class Coverage(Valuation):
    def __init__(self, raw: dict[str, Any], edges: set[str]) -> None:
        record(raw, "the valuation", {"kind", "covers", "weights"})
        elements = names(raw["weights"], '"weights"', None, dict)
        self.weights = numbers(raw["weights"], '"weights"')
        names(raw["covers"], '"covers", which may name only her own edges,', edges, dict)
        self.covers = {good: names(listed, "a cover", elements) for good, listed in raw["covers"].items()}

    def value(self, goods: Goods) -> Number:
        return sum(self.weights[e] for e in {e for good in goods for e in self.covers.get(good, ())})

    def least_missed(self, goods: Goods) -> str:
        times = Counter(e for good in goods for e in self.covers.get(good, ()))
        return min(goods, key=lambda g: sum(self.weights[e] for e in self.covers.get(g, ()) if times[e] == 1))


class Table(Valuation):
    """A bundle is worth its best listed subset, or 0."""

    def __init__(self, raw: dict[str, Any], edges: set[str]) -> None:
        record(raw, "the valuation", {"kind", "bundles"})
        require(type(raw["bundles"]) is list, '"bundles" must be a list')
        rows = {}
        for row in raw["bundles"]:
            record(row, "a bundle", {"goods", "value"})
            rows[frozenset(names(row["goods"], "a bundle of her own edges", edges))] = row["value"]
        require(len(rows) == len(raw["bundles"]), "the table lists a bundle twice")
        self.rows = numbers(rows, "the table")
        require(self.rows.pop(frozenset(), 0) == 0, "the empty bundle must be worth 0")
        # Each row is filed under one of its goods, best rows first.
        frequency = Counter(good for row in self.rows for good in row)
        self.filed: dict[str, list[frozenset[str]]] = {good: [] for good in frequency}
        for row in sorted(self.rows, key=self.rows.__getitem__, reverse=True):
            self.filed[min(row, key=frequency.__getitem__)].append(row)
        self.nearly_full = 2 ** len(frequency) <= 16 * len(self.rows)
        self.known: dict[frozenset[str], Number] = {frozenset(): 0, **self.rows}
        for row, value in self.rows.items():
            if self.best_below(row) > value:
                subset = next(other for other in self.rows if other < row and self.rows[other] > value)
                listed = [", ".join(map(show, sorted(goods))) for goods in (row, subset)]
                raise Rejected("the table is not monotone: [{}] is worth less than [{}]".format(*listed))

    def best_below(self, goods: frozenset[str]) -> Number:
        """The value of the best listed proper subset."""
        if self.nearly_full:
            return max(self.look_up(goods - {good}) for good in goods)
        best = (next(filter(goods.__gt__, self.filed[good]), None) for good in goods)
        return max((self.rows[row] for row in best if row), default=0)

    def look_up(self, goods: frozenset[str]) -> Number:
        if goods not in self.known:
            self.known[goods] = self.best_below(goods)
        return self.known[goods]

    def value(self, goods: Goods) -> Number:
        return self.look_up(frozenset(good for good in goods if good in self.filed))


class Bonus(Valuation):
    """A base valuation, plus a bonus for one good in any bundle of positive base value."""

    def __init__(self, raw: dict[str, Any], edges: set[str]) -> None:
        record(raw, "the valuation", {"kind", "base", "good", "bonus"})
        require(
            type(raw["base"]) is dict and raw["base"].get("kind") != "bonus", '"base" must be another kind'
        )
        self.base = read_valuation(raw["base"], edges)
        (self.good,) = names([raw["good"]], '"good", one of her own edges,', edges)
        self.bonus = number(raw["bonus"], '"bonus"')

    def value(self, goods: Goods) -> Number:
        value = self.base.value(goods)
        return value + self.bonus if value > 0 and self.good in goods else value


KINDS = {
    "additive": Additive,
    "budget-additive": BudgetAdditive,
    "k-demand": KDemand,
    "coverage": Coverage,
    "table": Table,
    "bonus": Bonus,
}


def read_valuation(raw: Any, edges: set[str]) -> Valuation:
    kind = raw.get("kind") if type(raw) is dict else None
    if type(kind) is not str or kind not in KINDS:
        raise Rejected(f'the valuation must be an object whose "kind" is one of {", ".join(KINDS)}')
    valuation: Valuation = KINDS[kind](raw, edges)
    return valuation


class Instance:
    def __init__(self, raw: Any) -> None:
        record(raw, '"instance"', {"format", "agents", "goods", "valuations"})
        require(raw["format"] == "efx-instance/1", 'the format of the instance must be "efx-instance/1"')
        self.agents = names(raw["agents"], '"agents"', None)
        self.goods = names(raw["goods"], '"goods"', None, dict)
        self.endpoints: dict[str, list[str]] = raw["goods"]
        self.incident: dict[str, list[str]] = {agent: [] for agent in raw["agents"]}
        for good, endpoints in self.endpoints.items():
            if type(endpoints) is not list:
                raise Rejected(f"the endpoints of {show(good)} must be a list")
            for agent in endpoints:
                try:
                    self.incident[agent].append(good)
                except (KeyError, TypeError):
                    raise Rejected(f"the endpoint {show(agent)} of {show(good)} is not an agent") from None
        self.edges = cache(lambda agent, incident=self.incident: set(incident[agent]))
        valued = names(raw["valuations"], '"valuations"', self.agents, dict)
        require(valued == self.agents, "every agent must have a valuation")
        self.valuations: dict[str, Valuation] = {}
        for agent, listed in self.incident.items():
            try:
                require(len(edges := set(listed)) == len(listed), "she is an endpoint of one good twice")
                self.valuations[agent] = read_valuation(raw["valuations"][agent], edges)
            except Rejected as error:
                raise Rejected(f"agent {show(agent)}: {error}") from None


# Allocations


class Allocation:
    """Disjoint bundles. Making one checks that they are EFX, and notes who is envied."""

    def __init__(self, instance: Instance, raw: Any, where: str) -> None:
        names(raw, where, instance.agents, dict)
        self.instance = instance
        self.bundles: dict[str, list[str]] = raw
        require({list}.issuperset(map(type, raw.values())), f"each bundle of {where} must be a list")
        given = [good for bundle in raw.values() for good in bundle]
        require({str}.issuperset(map(type, given)), f"each bundle of {where} must hold only names")
        self.holder: dict[str, str] = {good: agent for agent, bundle in raw.items() for good in bundle}
        if len(self.holder) < len(given) or not instance.goods.issuperset(given):
            names(given, where, instance.goods)  # rejects, naming the repeated or unknown good
        self.own: dict[str, Number] = {}
        self.envier: dict[str, str] = {}
        self.prefer_free_goods: list[str] = []
        for agent, edges in instance.incident.items():
            # Other goods add nothing for her, so she can envy only the holders of her own edges.
            values = instance.valuations[agent].value_by_holder(edges, self.holder)
            own = self.own[agent] = values.get(agent, 0)
            for other, value in values.items():
                if value <= own:
                    continue
                if other is None:
                    self.prefer_free_goods.append(agent)
                else:
                    self.envier[other] = agent
                    self.check_envy_is_up_to_any_good(agent, other, where)

    def check_envy_is_up_to_any_good(self, agent: str, other: str, where: str) -> None:
        bundle, valuation = self.bundles[other], self.instance.valuations[agent]
        if len(bundle) == 1:
            return
        irrelevant = set(bundle) - self.instance.edges(agent)
        dropped = min(irrelevant) if irrelevant else valuation.least_missed(bundle)
        own, rest = self.own[agent], valuation.value([good for good in bundle if good != dropped])
        if rest > own:
            message = (
                f"{where} is not EFX: {show(agent)} envies {show(other)} even without {show(dropped)}; "
                f"she values her own bundle at {own} and the rest of the other at {rest}"
            )
            raise Rejected(message, agent=agent, envies=other, without=dropped, own_value=own, value=rest)

    def check_orientation(self, where: str) -> None:
        for good, agent in self.holder.items():
            if agent not in self.instance.endpoints[good]:
                message = f"{where} is not an orientation: {show(agent)} is not an endpoint of {show(good)}"
                raise Rejected(message, agent=agent, good=good)


def check_allocation(instance: Instance, certificate: dict[str, Any]) -> None:
    allocation = Allocation(instance, certificate["allocation"], "the allocation")
    left_over = names(certificate.get("unallocated", []), '"unallocated"', instance.goods)
    if len(allocation.holder) + len(left_over) != len(instance.goods) or left_over & allocation.holder.keys():
        good = min(instance.goods.difference(allocation.holder) ^ left_over)
        state = "both allocated and unallocated" if good in left_over else "given to nobody"
        raise Rejected(f"{show(good)} is {state}", good=good)
    if certificate["claim"] == "efx-orientation":
        allocation.check_orientation("the allocation")


def check_construction(instance: Instance, raw: Any) -> None:
    """Properties (1)-(4) of Lianeas, Sgouritsa and Sotiriou, in the version of the stated theorem."""
    record(raw, '"construction"', {"theorem", "root", "orientation"})
    theorem, root = raw["theorem"], raw["root"]
    require(type(theorem) is int and theorem in (1, 2), '"theorem" must be 1 or 2')
    require(type(root) is str and root in instance.agents, f"the root {show(root)} is not an agent")

    where = "Property (1) fails: the partial orientation"
    partial = Allocation(instance, raw["orientation"], where)
    partial.check_orientation(where)

    def fail(item: int, agent: str, what: str) -> Rejected:
        return Rejected(f"Property ({item}) fails: {show(agent)} {what}", property=item, agent=agent)

    if root in partial.envier:
        raise fail(2, root, f"is the root, and {show(partial.envier[root])} envies her")
    holders_at_root = {partial.holder.get(good) for good in instance.incident[root]}
    for good in instance.incident[root]:
        for agent in instance.endpoints[good]:
            if agent in partial.envier and agent not in holders_at_root:
                raise fail(2, agent, "is an envied neighbour of the root, but holds no edge of the root")

    # By monotonicity, only an agent who prefers all her free goods together can break (3) or (4).
    patch_of = cache(lambda good: frozenset(instance.endpoints[good]))
    for agent in partial.prefer_free_goods:
        valuation, edges, own = instance.valuations[agent], instance.incident[agent], partial.own[agent]
        if theorem == 1:  # single free goods
            preferred = [[good] for good in valuation.singles_above(edges, own) if good not in partial.holder]
        else:  # all the free goods with the same endpoints
            patches: dict[frozenset[str], list[str]] = {}
            for good in edges:
                if good not in partial.holder:
                    patches.setdefault(patch_of(good), []).append(good)
            preferred = [goods for goods in patches.values() if valuation.value(goods) > own]
        if preferred:
            raise fail(3, agent, f"prefers the free {', '.join(map(show, preferred[0][:9]))} to her bundle")
    for agent in partial.prefer_free_goods:
        if (agent in partial.envier) if theorem == 1 else (agent != root):
            raise fail(4, agent, "prefers all her free goods together to her bundle")


# Refutations. A literal is a triple (good, agent, whether the good goes to that agent).

Literal = tuple[str, str, bool]


def lemma_clause(instance: Instance, raw: Any, where: str) -> set[Literal]:
    """The clause that a true envy lemma gives. Every EFX allocation satisfies it.

    If the other holds `bundle` and `good`, and the agent's own edges lie in `within`, then by
    monotonicity she prefers the other's bundle without `good` to her own.
    """
    record(raw, where, {"agent", "other", "bundle", "good", "within"})
    agent, other = raw["agent"], raw["other"]
    names([agent, other], f"{where}, which needs two agents,", instance.agents)
    bundle = names(raw["bundle"], f"the bundle of {where}", instance.goods)
    taken = names([*raw["bundle"], raw["good"]], f"the bundle and the good of {where}", instance.goods)
    within = names(raw["within"], f'"within" of {where}', instance.goods)
    low, high = instance.valuations[agent].value(within), instance.valuations[agent].value(bundle)
    if not low < high:
        raise Rejected(f'{where} is false: {show(agent)} values "within" at {low} and "bundle" at {high}')
    beyond = instance.edges(agent) - within - taken
    return {(good, other, False) for good in taken} | {(good, agent, True) for good in beyond}


def follows(clause: set[Literal], hints: list[set[Literal] | tuple[str, Goods]]) -> bool:
    """Whether assuming the clause false leads, by unit propagation along the hints, to a conflict.

    A hint is an earlier clause, or a good with the agents of whom exactly one holds it.
    """
    false = set(clause)
    for hint in hints:
        if isinstance(hint, tuple):
            good, candidates = hint
            holders = [agent for agent in candidates if (good, agent, False) in false]
            if len(holders) > 1:
                return True
            false.update((good, agent, True) for agent in candidates if holders and agent != holders[0])
            hint = {(good, agent, True) for agent in candidates}
        remaining = hint - false
        if not remaining:
            return True
        if len(remaining) > 1:
            return False
        good, agent, held = remaining.pop()
        false.add((good, agent, not held))
    return False


def check_refutation(instance: Instance, raw: Any, orientation: bool) -> None:
    record(raw, '"refutation"', {"lemmas", "variables", "proof"})
    require(all(type(part) is list for part in raw.values()), "the parts of a refutation must be lists")
    clauses = [lemma_clause(instance, lemma, f"lemma {k}") for k, lemma in enumerate(raw["lemmas"], 1)]
    literals: dict[int, Literal] = {}
    for k, pair in enumerate(raw["variables"], 1):
        require(type(pair) is list and len(pair) == 2, f"variable {k} must be a good and an agent")
        (good,) = names(pair[:1], f"variable {k}", instance.goods)
        (agent,) = names(pair[1:], f"variable {k}", instance.agents)
        literals[k], literals[-k] = (good, agent, True), (good, agent, False)
    for k, step in enumerate(raw["proof"], 1):
        where = f"step {k} of the proof"
        record(step, where, {"clause", "hints"})
        require(all(type(part) is list for part in step.values()), f"the parts of {where} must be lists")
        require(all(type(x) is int and x in literals for x in step["clause"]), f"{where} has a bad literal")
        hints: list[set[Literal] | tuple[str, Goods]] = []
        for hint in step["hints"]:
            if type(hint) is str and hint in instance.goods:
                hints.append((hint, instance.endpoints[hint] if orientation else instance.agents))
            else:
                require(type(hint) is int and 1 <= hint <= len(clauses), f"{where} has a bad hint")
                hints.append(clauses[hint - 1])
        clauses.append({literals[x] for x in step["clause"]})
        require(follows(clauses[-1], hints), f"{where} does not follow from its hints")
    require(raw["proof"] and not clauses[-1], "the proof does not end with the empty clause")


# Certificates

CLAIMS = {
    "efx-allocation": ({"allocation"}, "a complete EFX allocation"),
    "efx-orientation": ({"allocation"}, "a complete EFX orientation"),
    "efx-partial": ({"allocation", "unallocated"}, "a partial EFX allocation"),
    "no-efx-allocation": ({"refutation"}, "no complete EFX allocation exists"),
    "no-efx-orientation": ({"refutation"}, "no complete EFX orientation exists"),
}


def check(certificate: Any) -> str:
    """Return what the certificate establishes, or raise `Rejected`."""
    require(type(certificate) is dict, "a certificate must be an object")
    require(certificate.get("format") == "efx-certificate/1", '"format" must be "efx-certificate/1"')
    claim = certificate.get("claim")
    require(type(claim) is str and claim in CLAIMS, f'"claim" must be one of {", ".join(CLAIMS)}')
    evidence, statement = CLAIMS[claim]
    optional = ["notes", "construction"] if "allocation" in evidence else ["notes"]
    record(certificate, "the certificate", {"format", "instance", "claim", *evidence}, optional)
    require(type(certificate.get("notes", {})) is dict, '"notes" must be an object')
    instance = Instance(certificate["instance"])
    if "refutation" in evidence:
        check_refutation(instance, certificate["refutation"], orientation=claim == "no-efx-orientation")
    else:
        check_allocation(instance, certificate)
    if "construction" in certificate:
        check_construction(instance, certificate["construction"])
        statement += f"; Properties (1)-(4) of Theorem {certificate['construction']['theorem']} hold"
    return statement


def parse(data: bytes | str) -> Any:
    """Parse JSON. Raises `Rejected` for a repeated key, and `ValueError` for what is not JSON."""

    def unique(pairs: list[tuple[str, Any]]) -> dict[str, Any]:
        result = dict(pairs)
        if len(result) < len(pairs):
            names([key for key, _ in pairs], "an object", None)
        return result

    def refuse(constant: str) -> None:
        raise ValueError(f"{constant} is not a JSON number")

    try:
        return json.loads(data, object_pairs_hook=unique, parse_constant=refuse)
    except RecursionError:
        raise ValueError("it is nested too deeply") from None


def main(paths: list[str]) -> int:
    if not paths or paths[0] in ("-h", "--help"):
        print(__doc__, file=sys.stderr)
        return 2
    exit_code = 0
    for path in paths:
        try:
            data = sys.stdin.buffer.read() if path == "-" else Path(path).read_bytes()
            verdict = f"valid: {check(parse(data))}"
        except Rejected as error:
            verdict, exit_code = f"REJECTED: {error}", max(exit_code, 1)
        except (OSError, ValueError) as error:
            verdict, exit_code = f"UNREADABLE: {error}", 2
        line = f"{path if path.isprintable() else show(path)}: {verdict}"
        print(line.encode(sys.stdout.encoding, "backslashreplace").decode(sys.stdout.encoding))
    return exit_code


if __name__ == "__main__":
    gc.disable()  # nothing here forms cycles, and collecting doubles the time on large files
    sys.exit(main(sys.argv[1:]))
