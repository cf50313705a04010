"""Standing and one-off queries over a reasoner, and the changes to it that keep their answers exact."""

from collections.abc import Callable, Collection, Iterable, Mapping, Sequence, Set
from dataclasses import dataclass, replace
from math import inf
from typing import Any, TypeAlias

from .. import collector
from ..clauses.program import Definition
from ..errors import TooHardError
from ..graph.entailment.watches import Claim, Watch
from ..graph.store import Store
from ..owl.axioms import Assertion
from ..owl.terms import Term
from ..query.algebra.circuit import Circuit
from ..query.algebra.circuits import Circuits
from ..query.algebra.plan import variables_of
from ..query.matcher import Delta, Matcher, View
from ..query.model import Atom, Cells, Predicate, Query, Row
from ..reasoner import Reasoner
from .annexes import Annexes
from .strides import Strides
from .watchlist import Watchlist

Standing: TypeAlias = View | Circuit

_MOST_SPARE = 16
_LENIENCE = 10
"""A change that must go through gives the queries this many budgets, but not for ever."""


@dataclass(slots=True)
class Outcome:
    deltas: dict[Any, Delta]
    """By view or circuit. A circuit's may be empty."""
    affected: set[Term] | None
    """None stands for everyone."""
    population: int
    tests: int


class Answering:
    def __init__(
        self,
        reasoner: Reasoner,
        matcher: Matcher | None = None,
        strides: Strides | None = None,
        new_store: Callable[[], Store] = Store,
    ) -> None:
        """The options are for a reasoner on disk. `new_store` makes that of an annex."""
        self.reasoner = reasoner
        self.observers: list[Callable[[Iterable[str]], None]] = []
        """Called before each commit, with the ids of the new publications."""
        self.on_release: Callable[[Outcome], None] = lambda outcome: None
        """Called when a query's clauses have gone, and with them whatever leant on them."""
        self._graph = reasoner.graph
        self._matcher = matcher or Matcher()
        self._strides = strides
        self._circuits = Circuits(self.add_view, self.remove)
        self.watchlist = Watchlist(reasoner, self._matcher, strides, self._commit, self._release)
        self._entailment = self.watchlist.entailment
        self.annexes = Annexes(reasoner, self._entailment, new_store)
        self._spare: list[Predicate] = []
        """Those of the latest one-off queries, oldest first. They stay loaded until the next change."""
        self.inherited: list[Definition] = []
        """Those of the queries that stood when the reasoner was saved. They stay as long, since many come back."""

    @property
    def failed(self) -> Mapping[Any, TooHardError]:
        """The views and circuits that can no longer be kept exact. Remove them before the next change."""
        return {**self._matcher.failed, **self._circuits.failed} if self._circuits.failed else self._matcher.failed

    def add(self, query: Query, *, traced: bool = False) -> Standing:
        if query.pattern is None:
            return self.add_view(query)
        with collector.paused():
            return self._circuits.add(query, self.reasoner.allowance(), traced=traced)

    def add_view(self, query: Query) -> View:
        try:
            self._load(query.predicates)
            return self._matcher.add(query)
        except BaseException:
            self._unwatch(self._matcher.unused(query.predicates))
            raise

    def remove(self, standing: Standing) -> None:
        if isinstance(standing, Circuit):
            self._circuits.remove(standing)
        else:
            self._unwatch(self._matcher.remove(standing))

    def evaluate(self, query: Query) -> Set[Cells]:
        return self._evaluate(query) if query.pattern is None else self.run(query).rows

    def run(self, query: Query, *, traced: bool = False) -> Circuit:
        """A circuit that has the answers, and will not be kept fresh."""
        with collector.paused():
            try:
                self._load(query.predicates)
                circuit = Circuit(query, lambda part: (self._matcher.evaluate(part), None), traced=traced)
                circuit.advance(None, self.reasoner.allowance())
                return circuit
            finally:
                self._set_down(query.predicates)

    def claims(self, atoms: Iterable[Atom]) -> list[Claim]:
        """The rows that make these ground atoms of a standing query true."""
        return [claim for atom in atoms if (claim := self.watchlist.claim(atom))]

    def apply(
        self, publish: Mapping[str, Sequence[Assertion]], retract: Collection[str], forced: bool = False
    ) -> Outcome:
        if self._spare or self.inherited:
            self.drop_spares()
        reasoner, budget = self.reasoner, self.reasoner.allowance(sum(map(len, publish.values())))
        try:
            if not publish:
                reasoner.retract(retract)
            else:
                try:
                    reasoner.change(publish, retract, inf if forced else budget)
                except TooHardError:
                    if not self.watchlist.definitions():
                        raise
                    self._change_without_queries(publish, retract, budget)
            reasoner.leftovers.sweep(budget)
            hints = self.annexes.follow(publish, retract) if self.annexes.open else {}
            if self.watchlist.families:
                hints |= self.watchlist.name({**dict.fromkeys(retract, ()), **publish})
            outcome = self._judge(bool(publish), budget * _LENIENCE if forced else budget, hints)
            for observer in self.observers:
                observer(publish)
        finally:
            self._graph.store.commit()
        if outcome.tests:
            with collector.paused():
                self.annexes.review(self.watchlist.relations)
        return outcome

    def review(self, grew: bool, hints: Mapping[Watch, Iterable[Row]] | None = None) -> Outcome:
        """Judge and commit a change that was made to the graph directly."""
        try:
            return self._judge(grew, self.reasoner.allowance(), hints or {})
        finally:
            self._commit()

    def drop_spares(self) -> None:
        spare, self._spare = self._spare, []
        self._unwatch(self._matcher.unused(spare))
        inherited, self.inherited = self.inherited, []
        self._release(inherited)

    def _evaluate(self, query: Query) -> Set[Row]:
        with collector.paused():
            try:
                self._load(query.predicates)
                return self._matcher.evaluate(query)
            finally:
                self._set_down(query.predicates)

    def _change_without_queries(
        self, publish: Mapping[str, Sequence[Assertion]], retract: Collection[str], budget: float
    ) -> None:
        """A query's clauses may be what made a change too hard, and no query may keep a publisher out."""
        graph = self._graph
        defined = self.watchlist.definitions()
        self.reasoner.change(publish, retract, budget, release=defined.values())
        for watch, definition in defined.items():
            mark = graph.mark()
            try:
                graph.definitions.hold(definition)
                graph.settle(budget)
            except TooHardError as error:
                graph.roll_back(mark)
                watch.definition = None
                self.watchlist.fail(watch, error)

    def _judge(self, grew: bool, budget: float, hints: Mapping[Watch, Iterable[Row]]) -> Outcome:
        findings, matcher, watchlist = self._entailment.update(grew, budget, hints), self._matcher, self.watchlist
        for watch, error in findings.too_hard.items():
            watchlist.fail(watch, error)
        matcher.budget = budget
        deltas: dict[Any, Delta] = matcher.update(watchlist.changes(findings.verdicts)) if findings.verdicts else {}
        for view in matcher.failed:
            deltas.pop(view, None)
        if self._circuits.by_view:
            deltas.update(self._circuits.update(deltas, matcher.failed, budget))
        if watchlist.families:
            watchlist.sweep()
        population = len(self._graph.store.extent(self.reasoner.program.mentioned))
        return Outcome(deltas, findings.affected, population, findings.tests)

    def _load(self, predicates: Sequence[Predicate]) -> None:
        self._matcher.budget, broken = self.reasoner.allowance(), self.watchlist.broken
        for predicate in predicates:
            if broken and predicate in broken and predicate in self._spare:
                self._unwatch(self._matcher.unused([predicate]))
            if predicate not in self._matcher.relations:
                with collector.paused():
                    self.watchlist.load(predicate)
            elif broken and predicate in broken:
                raise broken[predicate]

    def _set_down(self, predicates: Sequence[Predicate]) -> None:
        """The next query often needs the same."""
        kept = list(filter(self.watchlist.is_light, predicates))
        spare = [*(predicate for predicate in self._spare if predicate not in kept), *kept]
        self._spare = spare[-_MOST_SPARE:]
        self._unwatch(self._matcher.unused(p for p in (*spare, *predicates) if p not in self._spare))

    def _unwatch(self, predicates: Iterable[Predicate]) -> None:
        watches = [watch for predicate in predicates for watch in self.watchlist.drop(predicate)]
        for watch in watches:
            self.annexes.close(watch)
        self._release([watch.definition for watch in watches if watch.definition])

    def _release(self, definitions: Sequence[Definition]) -> None:
        """Proofs of other rows may have leant on the names that go now, and must be found again."""

        def mend() -> None:
            self.on_release(self.review(False))

        at_once = []
        for definition in definitions:
            if self._strides and self._strides.suit(definition):
                self._strides.release(definition, mend)
            else:
                at_once.append(definition)
        if at_once:
            self.reasoner.retract((), at_once)
            mend()

    def _commit(self) -> None:
        for observer in self.observers:
            observer(())
        self._graph.store.commit()


def unprojected(query: Query) -> Query:
    """The conjunction with its other variables selected too, after its own. Its answers are the solutions."""
    return replace(query, variables=tuple(dict.fromkeys((*query.variables, *variables_of(query.atoms)))))


def grounded(query: Query, solution: Row) -> list[Atom]:
    """The atoms of an unprojected conjunction, under one of its answers."""
    binding = dict(zip(query.variables, solution, strict=True))
    return [atom.under(binding) for atom in query.atoms]
