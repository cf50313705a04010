"""A second model, for a predicate whose rows only a very different model refutes.

On UOBM, showing that nobody is sure to have three hobbies takes a model in which the hobbies are merged, and so
everybody likes everything. The cached model cannot be that one, and building it anew after each addition takes
seconds. An annex is a reasoner of its own that stays at such a model, and is mended as cheaply as the first.
"""

from collections.abc import Callable, Collection, Iterable, Mapping, Sequence
from itertools import chain

from ..errors import CacheError, ReasoningError, TooHardError
from ..graph.entailment.tracking import Entailment
from ..graph.entailment.watches import Claim, Row, Watch, watch_for
from ..graph.store import Budget, Store
from ..owl.axioms import Assertion
from ..owl.terms import Term
from ..query.model import Listed, Predicate, Wildcard
from ..query.relation import Relation
from ..reasoner import ConflictError, Reasoner

_MOST = 2
"""Each annex is as large as the knowledge base."""
_LEAST_WASTE = 20_000
_MOST_REFUTED = 100
_FAILURES = ReasoningError, ConflictError, CacheError
"""The first reasoner can do without an annex."""


class Annexes:
    def __init__(self, reasoner: Reasoner, entailment: Entailment, new_store: Callable[[], Store]) -> None:
        self._reasoner = reasoner
        self._new_store = new_store
        self._entailment = entailment
        self.open: dict[Watch, _Annex] = {}
        self.barred = False
        """An annex follows publications only, so there can be none while rules draw conclusions."""

    def follow(
        self, publish: Mapping[str, Sequence[Assertion]], retract: Collection[str]
    ) -> dict[Watch, Iterable[Row]]:
        """Make a change that the first reasoner has accepted. Returns the rows which that one must look at again."""
        hints: dict[Watch, Iterable[Row]] = {}
        for watch, annex in list(self.open.items()):
            try:
                hints[watch] = annex.follow(publish, retract)
            except _FAILURES:
                hints[watch] = self._give_up(watch)
        return hints

    def bar(self) -> dict[Watch, Iterable[Row]]:
        """Returns the rows which the first reasoner must look at again."""
        self.barred = True
        return {watch: self._give_up(watch) for watch in list(self.open)}

    def review(self, relations: Mapping[Watch, Relation]) -> None:
        """Open an annex once rebuilding counter-models has cost as much as one would."""
        for watch, wasted in list(self._entailment.wasted.items()):
            has_room = len(self.open) < _MOST and watch not in self.open and watch in relations and not self.barred
            if has_room and wasted > _LEAST_WASTE and wasted > self._reasoner.graph.store.size / 2:
                self._try_to_open(watch, relations[watch].predicate)

    def close(self, watch: Watch) -> None:
        if annex := self.open.pop(watch, None):
            annex.dissolve()

    def _give_up(self, watch: Watch) -> Iterable[Row]:
        self.close(watch)
        self._entailment.rely_on(watch, None)
        self._postpone(watch)
        return chain.from_iterable(map(watch.rows_of, self._entailment.facts_of(watch)))

    def _try_to_open(self, watch: Watch, predicate: Predicate) -> None:
        try:
            annex = self.open[watch] = _Annex(self._reasoner, predicate, self._new_store())
            annex.load(self._reasoner)
        except _FAILURES:
            self.close(watch)
            self._postpone(watch)
        else:
            del self._entailment.wasted[watch]
            self._entailment.rely_on(watch, annex.rows)

    def _postpone(self, watch: Watch) -> None:
        """After a failure, far more must be wasted before the next try."""
        self._entailment.wasted[watch] = -10 * max(_LEAST_WASTE, self._reasoner.graph.store.size)


class _Annex:
    """Raises TooHardError if it cannot go on, or if no one model refutes nearly all the rows."""

    def __init__(self, first: Reasoner, predicate: Predicate, store: Store) -> None:
        self._reasoner = Reasoner(first.axioms, first.program.signature, first.budget, store)
        assert not isinstance(predicate, Listed | Wildcard)
        self._watch = watch_for(self._reasoner.program, predicate)
        self._entailment = Entailment(self._reasoner.graph, self._entailed_about, keeps_merges=True)
        self._entailment.watch(self._watch)
        self.rows = Relation.of(predicate)

    def load(self, first: Reasoner) -> None:
        reasoner, steps = self._reasoner, first.allowance(first.graph.store.size)
        budget = Budget(reasoner.graph.store, steps)
        if self._watch.definition:
            reasoner.graph.definitions.hold(self._watch.definition)
            reasoner.settle(budget.left)
        for id in first.publications:
            reasoner.change({id: first.assertions_of(id)}, (), budget.left)
            reasoner.graph.store.commit()
        self.rows.insert(list(self._entailment.survey(self._watch, steps)))
        self._commit()

    def dissolve(self) -> None:
        self._reasoner.publications.clear()
        self._reasoner.graph.store.dissolve()

    def follow(self, publish: Mapping[str, Sequence[Assertion]], retract: Collection[str]) -> list[Row]:
        """Returns the rows that have become entailed."""
        budget = self._reasoner.allowance(sum(map(len, publish.values())))
        self._reasoner.change(publish, retract, budget)
        findings = self._entailment.update(bool(publish), budget, {})
        if findings.too_hard:
            raise findings.too_hard[self._watch]
        added, removed = self.rows.sift(findings.verdicts.get(self._watch, {}))
        self.rows.delete(removed)
        self.rows.insert(added)
        self._commit()
        return added

    def _commit(self) -> None:
        self._reasoner.graph.store.commit()
        if len(self._entailment.refuted) > _MOST_REFUTED:
            raise TooHardError("no one model refutes the rows")

    def _entailed_about(self, name: Term) -> list[Claim]:
        return [(self._watch, row) for row in self.rows.rows_about(name)]
