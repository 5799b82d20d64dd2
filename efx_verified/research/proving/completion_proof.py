"""The completion lemmas: from every partial orientation with the four properties, reachable or not.

The shipped completion step runs on each orientation. Z3 then shows that no monotone valuation gives the
orientation its properties, leads the step down one of its paths, and breaks EFX at the end.
"""

from collections.abc import Iterable, Iterator
from itertools import islice, product

from efx_verified.certifying.certificate import allocation_certificate
from efx_verified.certifying.verification import verify
from efx_verified.construct import hypergraph, multi_hypergraph
from efx_verified.construct.guarantees import GUARANTEES
from efx_verified.construct.holdings import Rule, Run, Stuck
from efx_verified.model.preferences import Bundle, Preferences, ValuedPreferences
from efx_verified.research.proving import obligations
from efx_verified.research.proving.mask_tables import MOST_EDGES, monotone_variables, tables_in, with_tables
from efx_verified.research.proving.obligations import Breach
from efx_verified.research.proving.referee import Z3Referee
from efx_verified.research.proving.symbolic import Knowledge, Masks, explore
from efx_verified.research.proving.task import PROVED, REFUTED, UNDECIDED, Outcome, Task
from efx_verified.search.smt.session import Session, all_of, any_of, declare
from efx_verified.support.errors import InternalError, UndecidedError
from efx_verified.support.runtime import Deadline
from efx_verified.support.text import braces, shorten

_GIVEN = Rule("Premise", "the partial orientation")
_BATCH = 100

Orientation = list[Bundle]


def prove_completion(task: Task) -> Outcome:
    lemma, cases = _Lemma(task), 0
    if max(map(len, lemma.graph.edges_at), default=0) > MOST_EDGES:
        return Outcome(UNDECIDED, 0, f"an agent has more than {MOST_EDGES} edges")
    orientations = lemma.orientations()
    try:
        while batch := list(islice(orientations, _BATCH)):
            cases += len(batch)
            if found := lemma.countermodel(batch):
                return lemma.confirmed(cases, *found)
    except UndecidedError as error:
        return Outcome(UNDECIDED, cases, str(error))
    return Outcome(PROVED, cases)


class _Lemma:
    def __init__(self, task: Task) -> None:
        self.task, self.graph, self.deadline = task, task.shape().graph, Deadline(task.time_limit)
        self.theorem = GUARANTEES[task.method].theorem or 0
        self.masks = Masks(self.graph)
        self.nothing_known = Knowledge((), Z3Referee(self.deadline).confirm_impossible)

    def orientations(self) -> Iterator[Orientation]:
        for holders in product(*[(None, *ends) for ends in self.graph.edges]):
            yield [tuple(g for g, holder in enumerate(holders) if holder == i) for i in self.graph.vertices]

    def complete(self, orientation: Orientation, preferences: Preferences) -> Orientation | None:
        run, root = Run(self.graph, preferences, self.deadline), self.task.root
        edges = self.theorem == 1
        state = (
            hypergraph.EdgeOrientation(run, root) if edges else multi_hypergraph.PatchOrientation(run, root)
        )
        for agent, bundle in enumerate(orientation):
            state.add_to_bundle(agent, bundle, _GIVEN)
        try:
            if isinstance(state, hypergraph.EdgeOrientation):
                hypergraph.complete(state)
            else:
                multi_hypergraph.complete(state)
        except Stuck:
            return None
        return state.bundles

    def premises(self, orientation: Orientation) -> list[Breach]:
        found = obligations.of_orientation(self.graph, orientation, self.theorem, self.task.root)
        return [breach for breach in found if breach.broken != self.task.without]

    def some(self, breaches: Iterable[Breach]) -> str:
        mask = self.masks
        terms = (
            all_of(
                f"(> v{i}_{mask(i, bundle)} v{i}_{mask(i, over)})" for i, bundle, over in breach.preferences
            )
            for breach in breaches
        )
        return any_of(dict.fromkeys(terms))

    def failure(self, orientation: Orientation) -> str:
        """The orientation has the properties, and completing it fails."""
        ways = []
        for result, knowledge in explore(
            self.graph, self.nothing_known, lambda p: self.complete(orientation, p)
        ):
            path = [
                f"({'>' if strict else '>='} v{agent}_{high} v{agent}_{low})"
                for agent, known in enumerate(knowledge)
                for high, low, strict in known.facts
            ]
            fails = "true" if result is None else self.some(obligations.of_result(self.graph, result))
            ways.append(all_of([*path, fails]))
        return f"(and (not {self.some(self.premises(orientation))}) {any_of(ways)})"

    def countermodel(self, batch: list[Orientation]) -> tuple[Orientation, dict[str, int]] | None:
        session = Session(self.deadline)
        session.add(monotone_variables(self.graph))
        for number, orientation in enumerate(batch):
            session.add(
                [declare(f"fails{number}"), f"(assert (=> fails{number} {self.failure(orientation)}))"]
            )
        session.add([f"(assert {any_of(f'fails{number}' for number in range(len(batch)))})"])
        if not session.is_satisfiable():
            return None
        model = session.model()
        return next(x for number, x in enumerate(batch) if f"fails{number}" in model), model

    def confirmed(self, cases: int, orientation: Orientation, model: dict[str, int]) -> Outcome:
        """The countermodel as an instance, once the completion has been seen to fail on it."""
        instance = with_tables(self.task.shape(), tables_in(model, self.graph))
        preferences = ValuedPreferences(instance.valuations)
        result = self.complete(orientation, preferences)
        unmet = any(all(preferences.prefers(*p) for p in b.preferences) for b in self.premises(orientation))
        if unmet or (result is not None and verify(allocation_certificate(instance, result, {}))):
            raise InternalError("a countermodel does not fail on concrete values")
        held = [
            f"{shorten(a)} holds {braces(goods)}"
            for a, goods in instance.name_bundles(orientation).items()
            if goods
        ]
        detail = f"the completion fails when {', '.join(held) or 'nobody holds anything'}"
        return Outcome(REFUTED, cases, detail, instance.to_dict())
