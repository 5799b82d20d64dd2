"""`auto` solves the instance in an order that is drawn by lot, so the order of the file cannot matter."""

from collections.abc import Iterable, Sequence
from dataclasses import replace
from hashlib import sha256
from typing import Any

from efx_verified.model import bulk
from efx_verified.model.instance import Bundles, Instance
from efx_verified.model.refutation import (
    NAMING_AGENTS,
    NAMING_PAIRS,
    Bound,
    Cut,
    Lemma,
    OneHolder,
    Pair,
    ProofStep,
    Refutation,
)
from efx_verified.model.renumbering import Order, renumbered
from efx_verified.solving.answer import Answer


def drawn_order(names: Sequence[str], seed: int, noun: str) -> Order:
    """By the SHA-256 of texts such as "7:agent:Ana", which anyone can compute."""
    lots = [sha256(f"{seed}:{noun}:{name}".encode(errors="surrogatepass")).digest() for name in names]
    return Order(
        names,
        bulk.order_of_digests(lots)
        if len(lots) >= bulk.LARGE
        else sorted(range(len(lots)), key=lots.__getitem__),
    )


class Lottery:
    def __init__(self, instance: Instance, seed: int) -> None:
        self._agents = drawn_order(instance.agents, seed, "agent")
        self._goods = drawn_order(instance.goods, seed, "good")
        self.instance = renumbered(instance, self._agents, self._goods)

    def restored(self, answer: Answer) -> Answer:
        """An answer for `self.instance`, in the indices of the original."""
        agents, goods, construction = self._agents, self._goods, answer.construction
        return replace(
            answer,
            bundles=self._bundles(answer.bundles),
            refutation=answer.refutation and self._refutation(answer.refutation),
            construction=construction
            and construction._replace(
                root=agents.old[construction.root], orientation=self._bundles(construction.orientation)
            ),
            steps=[
                step._replace(
                    agent=agents.old[step.agent],
                    taken=goods.back(step.taken),
                    released=goods.back(step.released),
                )
                for step in answer.steps
            ],
        )

    def _bundles(self, bundles: Bundles) -> Bundles:
        old = self._goods.old.__getitem__
        return [[*map(old, bundles[agent])] for agent in self._agents.new] if bundles else bundles

    def _refutation(self, refutation: Refutation | Cut) -> Refutation | Cut:
        agents, goods = self._agents, self._goods
        if isinstance(refutation, Cut):
            side, members, need, allow = refutation
            members = (goods if side == "goods" else agents).back(members)
            return Cut(side, members, self._bounds(need), self._bounds(allow))
        return refutation._replace(
            variables=self._pairs(refutation.variables),
            lemmas=list(map(self._lemma, refutation.lemmas)),
            proof=[
                ProofStep(
                    clause,
                    [hint if isinstance(hint, int) else OneHolder(goods.old[hint.good]) for hint in hints],
                )
                for clause, hints in refutation.proof
            ],
        )

    def _bounds(self, bounds: Sequence[Bound]) -> tuple[Bound, ...]:
        agents, back = self._agents.old, self._goods.back
        restored = [
            bound._replace(
                agent=None if bound.agent is None else agents[bound.agent], goods=back(bound.goods)
            )
            for bound in bounds
        ]
        return tuple(sorted(restored, key=lambda bound: (bound.rule, bound.quota or 0, bound)))

    def _pairs(self, pairs: Iterable[Pair]) -> list[Pair]:
        return [(self._goods.old[good], self._agents.old[agent]) for good, agent in pairs]

    def _lemma(self, lemma: Lemma) -> Lemma:
        fields: dict[str, Any] = lemma._asdict()
        for field, value in fields.items():
            order = self._agents if field in NAMING_AGENTS else self._goods
            if field in NAMING_PAIRS:
                fields[field] = tuple(self._pairs(value))
            elif field not in ("quota", "held") and value is not None:
                fields[field] = order.back(value) if isinstance(value, tuple) else order.old[value]
        return type(lemma)(**fields)
