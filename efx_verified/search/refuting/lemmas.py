"""Search by lemmas: a SAT solver proposes feasible allocations, and each breach of fairness becomes a clause.

It ends with an EFX allocation, or with clauses that contradict each other, which are a refutation.
Valuations are only ever evaluated, so it works for every kind.
"""

from collections.abc import Iterable
from itertools import combinations

from efx_verified.model.refutation import Lemma, OneHolder, ProofStep, Refutation, SeatsLemma
from efx_verified.model.terms import ONE_SEAT
from efx_verified.search.problem import Holders, Problem
from efx_verified.search.refuting.bounds import Bounds
from efx_verified.search.refuting.breaches import Breaches
from efx_verified.search.refuting.rup import trimmed_proof
from efx_verified.search.smt.session import ConflictsSpent, Session, any_of, between, declare, exactly_one
from efx_verified.support.errors import InternalError
from efx_verified.support.runtime import Deadline, progress

_CONFLICTS_PER_ROUND = 5000


class LemmaSearch:
    def __init__(self, problem: Problem, deadline: Deadline) -> None:
        problem.require_encodable("the search for a refutation")
        self.problem, self.deadline, self.breaches = problem, deadline, Breaches(problem, deadline)
        self.seats = self.breaches.rules.seats
        self.pairs = [(good, agent) for good, agents in enumerate(problem.candidates) for agent in agents]
        self.variable = {pair: number for number, pair in enumerate(self.pairs, start=1)}
        self.lemmas: dict[tuple[int, ...], Lemma] = {}  # by their clauses
        self.session = self._new_session()
        self.bounds = Bounds(problem, self.breaches.rules, deadline)
        self._learn(self.bounds.of_pairs())
        # Until there is something to prove, the solver keeps the counts in its own way.
        self.session.add(
            f"(assert {between(least, most, [f'x{self.variable[pair]}' for pair in pairs])})"
            for pairs, least, most, _ in self.bounds.counts
        )

    def _new_session(self) -> Session:
        session = Session(self.deadline, "QF_FD")
        session.add(declare(f"x{number}") for number in self.variable.values())
        choices = (self._choices(good) for good, seats in enumerate(self.seats) if seats == ONE_SEAT)
        session.add(f"(assert {exactly_one([f'x{n}' for n in numbers])})" for numbers in choices)
        session.add(map(_assertion, self.lemmas))
        return session

    def _choices(self, good: int) -> list[int]:
        return [self.variable[good, agent] for agent in self.problem.candidates[good]]

    def _learn(self, lemmas: Iterable[Lemma]) -> bool:
        new: dict[tuple[int, ...], Lemma] = {}
        for lemma in lemmas:
            literals = self.breaches.clause(lemma)
            clause = {self._number(good, agent) * (1 if held else -1): None for good, agent, held in literals}
            new[tuple(clause)] = lemma
        self.lemmas |= new
        self.session.add(map(_assertion, new))
        return bool(new)

    def _number(self, good: int, agent: int) -> int:
        """A pair that an orientation rules out gets its variable late, with a lemma against it."""
        if (good, agent) not in self.variable:
            self.pairs.append((good, agent))
            self.variable[good, agent] = len(self.pairs)
            self.session.add([declare(f"x{len(self.pairs)}")])
            self._learn([SeatsLemma(good, (agent,), True)])
        return self.variable[good, agent]

    def _proposal(self) -> list[set[int]]:
        bundles: list[set[int]] = [set() for _ in self.problem.instance.agents]
        for good, agent in sorted(self.pairs[int(name[1:]) - 1] for name in self.session.model()):
            bundles[agent].add(good)
        return bundles

    def finish(self) -> Holders | Refutation:
        while (outcome := self.advance()) is None:
            pass
        return outcome

    def advance(self) -> Holders | Refutation | None:
        """One round, of bounded work unless it ends in a proof. None means that more are needed."""
        progress.info("exact search: %d lemmas", len(self.lemmas))
        try:
            if not self.session.is_satisfiable(conflicts=_CONFLICTS_PER_ROUND):
                return self._refutation()
        except ConflictsSpent:
            return None
        bundles = self._proposal()
        if self.problem.fair and self._learn(self.breaches.of_fairness(bundles)):
            return None
        return self.problem.holders(bundles)

    def _spell_out_bounds(self) -> None:
        """Add lemmas about the counts until the clauses contradict each other with no counting."""
        self.session = self._new_session()
        self._learn(self.bounds.of_small_counts())
        while self.session.is_satisfiable():
            progress.info("spelling out the bounds: %d lemmas", len(self.lemmas))
            if not self._learn(self.bounds.broken_by(self._proposal())):
                raise InternalError("z3 first denied, and then found, a solution of the same lemmas")

    def _refutation(self) -> Refutation:
        if self.bounds.counts:
            self._spell_out_bounds()
        progress.info("extracting the proof")
        clauses, lemmas = list(map(list, self.lemmas)), list(self.lemmas.values())
        good_of: dict[int, int] = {}  # for the clauses that say that a good has one holder
        mentioned = {self.pairs[abs(literal) - 1][0] for clause in clauses for literal in clause}
        for good, candidates in enumerate(self.problem.candidates):
            self.deadline.check()
            if self.seats[good] == ONE_SEAT and (good in mentioned or not candidates):
                choices, start = self._choices(good), len(clauses)
                clauses += [choices, *([-a, -b] for a, b in combinations(choices, 2))]
                good_of.update(dict.fromkeys(range(start, len(clauses)), good))
        steps = trimmed_proof(clauses, self.deadline)

        used = sorted({hint for _, hints in steps.values() for hint in hints if hint < len(lemmas)})
        position = {index: number for number, index in enumerate([*used, *steps], start=1)}
        kept = sorted({abs(literal) for clause, _ in steps.values() for literal in clause})
        renamed = {sign * old: sign * new for new, old in enumerate(kept, start=1) for sign in (1, -1)}
        proof = []
        for clause, hints in steps.values():
            named = [position.get(hint) or OneHolder(good_of[hint]) for hint in hints]
            proof.append(ProofStep([renamed[literal] for literal in clause], named))
        variables = [self.pairs[old - 1] for old in kept]
        return Refutation(variables, [lemmas[index] for index in used], proof, not self.problem.fair)


def _assertion(clause: tuple[int, ...]) -> str:
    return f"(assert {any_of(f'x{n}' if n > 0 else f'(not x{-n})' for n in clause)})"
