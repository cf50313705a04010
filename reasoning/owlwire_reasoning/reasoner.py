"""Publications as sets of assertions, applied to the completion graph one transaction at a time."""

from collections.abc import Callable, Collection, Iterable, Mapping, Sequence
from dataclasses import dataclass
from math import inf
from typing import Any

from .clauses.compile import compile_assertions, compile_axioms
from .clauses.program import Definition
from .errors import TooHardError
from .graph.completion import CompletionGraph
from .graph.entailment.proofs import Proof, as_assertion, trace
from .graph.facts import Fact, Source
from .graph.leftovers import Leftovers
from .graph.store import Store
from .owl.axioms import Assertion, Axiom
from .owl.ontology import Signature

_STEPS_PER_ITEM = 20
"""The budget bounds search, not size: it grows by this much for each assertion of a change and each known term."""

Conflict = dict[Axiom, tuple[str, ...]]
"""Axioms and assertions that contradict each other, each with its publications: none if the ontology states it."""


class ConflictError(Exception):
    """The knowledge base would have no model. The face puts it in words, as an InconsistentError."""

    def __init__(self, conflict: Conflict, ontology: Sequence[Axiom]) -> None:
        self.conflict = conflict
        self.ontology = ontology


@dataclass(slots=True)
class Publication:
    source: Source
    definition: Definition | None


class Reasoner:
    def __init__(
        self, axioms: Sequence[Axiom], signature: Signature, budget: int | None, store: Store | None = None
    ) -> None:
        self.budget = budget
        compiled = compile_axioms(axioms, signature)
        self.set_aside = compiled.set_aside
        strays = {axiom for axiom, _ in self.set_aside}
        self.axioms = [axiom for axiom in axioms if axiom not in strays] if strays else axioms
        """Those in force."""
        self.program = compiled.program
        self.graph = CompletionGraph.of(compiled, store)
        self.leftovers = Leftovers(self.graph)
        self.publications: dict[str, Publication] = {}
        self.make_way: Callable[[list[Fact]], bool] = _stand_firm
        """Given the conclusions behind a clash, withdraws those that may be out of date and says if there were any."""
        self.settle(self.allowance(len(axioms)))
        self.graph.store.commit()
        self.properties = frozenset(self.program.roles.used)
        """Those that the ontology uses, whether or not it declares them."""

    def __getstate__(self) -> dict[str, Any]:
        """Rules are not saved with it."""
        return {**vars(self), "make_way": _stand_firm}

    def allowance(self, assertions: int = 0) -> float:
        if self.budget is None:
            return inf
        return self.budget + _STEPS_PER_ITEM * (assertions + len(self.graph.store.nodes))

    def change(
        self,
        publish: Mapping[str, Sequence[Assertion]],
        retract: Collection[str],
        budget: float,
        release: Collection[Definition] = (),
    ) -> None:
        """Make a change and leave it for the caller to commit. If this raises, it has been rolled back."""
        graph, store = self.graph, self.graph.store
        mark = graph.mark()
        try:
            leaving = self._take([*retract, *publish])
            # Add first, so that what the old and the new content share is never withdrawn.
            for id, assertions in publish.items():
                ground = compile_assertions(self.program, assertions)
                publication = Publication(Source(id), ground.definition)
                graph.state(ground, publication.source)
                store.insert(self.publications, id, publication)
            if leaving or release:
                graph.unstate([publication.source for publication in leaving], [*_definitions(leaving), *release])
            self.settle(budget)
        except BaseException:
            graph.roll_back(mark)
            raise

    def retract(self, ids: Collection[str], release: Sequence[Definition] = ()) -> None:
        """A change that only takes away, and so always goes through."""
        try:
            self.change({}, ids, self.allowance(), release)
        except TooHardError:
            leaving = self._take(ids)
            self.leftovers.abandon([publication.source for publication in leaving], [*_definitions(leaving), *release])

    def admits(self, assertions: Sequence[Assertion], budget: float) -> bool:
        """Whether the knowledge base would be consistent with these assertions too."""
        with self.graph.supposing():
            return self.suppose(assertions, budget)

    def suppose(self, assertions: Sequence[Assertion], budget: float) -> bool:
        """Add assertions inside `graph.supposing()`, and say whether there is still a model."""
        self.graph.state(compile_assertions(self.program, assertions), Source())
        return self.graph.settle(budget) is None

    def insist(self, id: str, assertions: Sequence[Assertion], budget: float) -> None:
        """Add assertions in a publication's name inside `graph.supposing()`, or else raise and add none."""
        mark = self.graph.mark()
        try:
            self.graph.state(compile_assertions(self.program, assertions), Source(id))
            self.settle(budget)
        except ConflictError:
            self.graph.roll_back(mark)
            raise

    def assertions_of(self, id: str) -> list[Assertion]:
        stated = (as_assertion(self.program, fact) for fact in self.publications[id].source.facts)
        return list(dict.fromkeys(filter(None, stated)))

    def _take(self, ids: Iterable[str]) -> list[Publication]:
        leaving = []
        for id in ids:
            if id in self.publications:
                leaving.append(self.publications[id])
                self.graph.store.delete(self.publications, id)
        return leaving

    def settle(self, budget: float) -> None:
        """Raises ConflictError or TooHardError, after which the caller must roll back."""
        while clash := self.graph.settle(budget):
            proof = trace(clash.premises, clash.reason)
            if not self.make_way(proof.concluded):
                raise ConflictError(self._conflict(proof), self.axioms)

    def _conflict(self, proof: Proof) -> Conflict:
        conflict: Conflict = dict.fromkeys(proof.axioms, ())
        for fact in proof.stated:
            ids = tuple(source.id for source in fact.sources if source.id is not None)
            if assertion := as_assertion(self.program, fact):
                conflict[assertion] = ids if len(ids) == len(fact.sources) else ()
        return conflict


def _stand_firm(conclusions: list[Fact]) -> bool:
    return False


def _definitions(publications: Iterable[Publication]) -> list[Definition]:
    return [publication.definition for publication in publications if publication.definition]
