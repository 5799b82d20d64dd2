"""Search by envy lemmas: a SAT solver proposes allocations, and each breach of EFX becomes a clause.

It ends with an EFX allocation, or with clauses that contradict each other, which are a refutation.
Valuations are only ever evaluated, so it works for every kind.
"""

from collections import defaultdict
from collections.abc import Iterator
from itertools import combinations

from efx_verified.model.refutation import Lemma, OneHolder, ProofStep, Refutation
from efx_verified.search.problem import Holders, Problem
from efx_verified.search.rup import trimmed_proof
from efx_verified.search.z3_session import ConflictsSpent, Session, any_of, declare, exactly_one
from efx_verified.support.errors import InternalError
from efx_verified.support.runtime import Deadline, progress

_CONFLICTS_PER_ROUND = 5000
_FEW_AGENTS = 8  # up to this many, a lemma is stated at once for every possible holder


class LemmaSearch:
    def __init__(self, problem: Problem, deadline: Deadline) -> None:
        problem.require_encodable("the search for a refutation")
        self.problem, self.deadline = problem, deadline
        self.pairs = [(good, agent) for good, agents in enumerate(problem.candidates) for agent in agents]
        self.variable = {pair: number for number, pair in enumerate(self.pairs, start=1)}
        self.lemmas: dict[Lemma, list[int]] = {}
        self.session = Session(deadline, "QF_FD")
        self.session.add(declare(f"x{number}") for number in self.variable.values())
        choices = map(self._choices, range(len(problem.candidates)))
        self.session.add(f"(assert {exactly_one([f'x{n}' for n in numbers])})" for numbers in choices)

    def _choices(self, good: int) -> list[int]:
        return [self.variable[good, agent] for agent in self.problem.candidates[good]]

    def finish(self) -> Holders | Refutation:
        while (outcome := self.advance()) is None:
            pass
        return outcome

    def advance(self) -> Holders | Refutation | None:
        """One round, of bounded work. None means that more are needed."""
        progress.info("exact search: %d envy lemmas", len(self.lemmas))
        try:
            if not self.session.is_satisfiable(conflicts=_CONFLICTS_PER_ROUND):
                return self._refutation()
        except ConflictsSpent:
            return None
        holders = tuple(
            agent for _, agent in sorted(self.pairs[int(x[1:]) - 1] for x in self.session.model())
        )
        new = {lemma: self._clause(lemma) for lemma in self._breaches(holders)}
        self.lemmas |= new
        self.session.add(
            f"(assert {any_of(f'x{n}' if n > 0 else f'(not x{-n})' for n in clause)})"
            for clause in new.values()
        )
        return None if new else holders

    def _breaches(self, holders: Holders) -> Iterator[Lemma]:
        problem, bundles = self.problem, self.problem.bundles(holders)
        for agent, valuation in enumerate(problem.instance.valuations):
            self.deadline.check()
            shares = defaultdict(list)
            for good in problem.valued[agent]:
                shares[holders[good]].append(good)
            own = shares.pop(agent, [])
            own_value = valuation.value(own)
            for other, share in shares.items():
                if (
                    valuation.value(share) > own_value
                    and valuation.value_less_one(bundles[other]) > own_value
                ):
                    yield from self._generalise(agent, other, bundles[other], share, own)
                    break

    def _generalise(
        self, agent: int, other: int, held: list[int], share: list[int], own: list[int]
    ) -> Iterator[Lemma]:
        """Shrink the envied bundle and grow the agent's own, so that the lemma rules out more."""
        problem, value = self.problem, self.problem.instance.valuations[agent].value
        bundle, own_value = share, value(own)
        for good in sorted(share, key=lambda good: value((good,))):
            self.deadline.check()
            if value(smaller := [g for g in bundle if g != good]) > own_value:
                bundle = smaller
        if len(bundle) == len(held):
            raise InternalError("a breach of EFX has no envied proper subset")
        extra = min(set(held) - set(bundle))
        within, envied_value = list(own), value(bundle)
        for good in sorted(
            set(problem.valued[agent]) - {*own, *bundle, extra}, key=lambda g: (value((g,)), g)
        ):
            self.deadline.check()
            if value([*within, good]) < envied_value:
                within.append(good)
        within += set(problem.instance.graph.edges_at[agent]).difference(problem.valued[agent], [extra])
        others = problem.candidates[extra] if len(problem.candidates[extra]) <= _FEW_AGENTS else [other]
        for holder in others:
            if holder != agent and all((good, holder) in self.variable for good in bundle):
                yield Lemma(agent, holder, tuple(bundle), extra, tuple(sorted(within)))

    def _clause(self, lemma: Lemma) -> list[int]:
        taken = [*lemma.bundle, lemma.good]
        beyond = set(self.problem.instance.graph.edges_at[lemma.agent]).difference(taken, lemma.within)
        return [-self.variable[good, lemma.other] for good in taken] + [
            self.variable[good, lemma.agent] for good in sorted(beyond)
        ]

    def _refutation(self) -> Refutation:
        progress.info("extracting the proof")
        clauses: list[list[int]] = list(self.lemmas.values())
        origins: list[Lemma | OneHolder] = list(self.lemmas)
        mentioned = {self.pairs[abs(literal) - 1][0] for clause in clauses for literal in clause}
        for good, candidates in enumerate(self.problem.candidates):
            self.deadline.check()
            if good in mentioned or not candidates:
                choices = self._choices(good)
                clauses += [choices, *([-a, -b] for a, b in combinations(choices, 2))]
                origins += [OneHolder(good)] * (len(clauses) - len(origins))
        steps = trimmed_proof(clauses, self.deadline)

        used = sorted({hint for _, hints in steps.values() for hint in hints if hint < len(self.lemmas)})
        position = {index: number for number, index in enumerate([*used, *steps], start=1)}
        kept = sorted({abs(literal) for clause, _ in steps.values() for literal in clause})
        renamed = {sign * old: sign * new for new, old in enumerate(kept, start=1) for sign in (1, -1)}
        proof = []
        for clause, hints in steps.values():
            named = [position.get(hint) or OneHolder(origins[hint].good) for hint in hints]
            proof.append(ProofStep([renamed[literal] for literal in clause], named))
        lemmas = list(self.lemmas)
        return Refutation([self.pairs[old - 1] for old in kept], [lemmas[index] for index in used], proof)
