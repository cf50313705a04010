"""A change under rules, as one transaction: the publications, then the fixpoint, then the constraints.

Rounds commit as they go, so a refused change is undone by its inverse. One that only takes away cannot be refused: if
it makes a rule fire into a clash, or too hard, that rule is *suspended*, which removes it.
"""

from collections.abc import Callable, Collection, Iterator, Mapping, Sequence
from contextlib import contextmanager
from math import inf
from typing import Any

from ..answering.answers import Answering, Outcome, Standing
from ..errors import ConstraintError, ReasoningError, TooHardError
from ..graph.store import Budget
from ..owl.axioms import Assertion
from ..owl.render import printable
from ..owl.terms import Name
from ..query.index import Index
from ..query.matcher import Delta
from ..query.model import Cells
from ..query.ordering import sort_rows
from ..reasoner import ConflictError
from .definitions import Reading
from .inference import Fixpoint, RuleError

Publications = Mapping[str, Sequence[Assertion]]
Rules = Mapping[str, Reading | None]
"""None takes a rule away."""

_LENIENCE = 100
"""Rules that grew with the data, each change within its budget, may have to be loaded over all of it at once."""


class Rulebook:
    def __init__(
        self,
        answering: Answering,
        end_failed: Callable[[], None],
        put_in_words: Callable[[ConflictError], ReasoningError],
    ) -> None:
        """`end_failed` must remove the other owners of what is in `answering.failed`."""
        self.readings: dict[str, Reading] = {}
        self.suspended: dict[str, ReasoningError] = {}
        """For the owner to read and clear."""
        self.derived: Index[Name, str] = Index()
        """The classes, properties and individuals in heads, each with its rules."""
        self.fixpoint = Fixpoint(answering, self._absorb)
        self._answering = answering
        self._end_failed = end_failed
        self._put_in_words = put_in_words
        self._sources: dict[str, Standing] = {}
        self._by_source: Index[Standing, str] = Index()
        self._flipped: dict[Any, dict[Cells, bool]] = {}
        self._outcome = Outcome({}, set(), 0, 0)
        self._is_busy = False
        answering.on_release = self._mend

    def violations(self, id: str) -> list[Cells]:
        return sort_rows(self._sources[id].rows, (), ())

    def apply(self, publish: Publications, retract: Collection[str], rules: Rules, forced: bool) -> Outcome:
        unreported = {source: set(rows) for source, rows in self._flipped.items()}
        with self._change(publish, retract, rules, forced):
            if not forced and (publish or any(rules.values())):
                self._check_constraints(rules, unreported)
        deltas = {
            source: Delta([row for row in rows if rows[row]], [row for row in rows if not rows[row]])
            for source, rows in self._flipped.items()
            if rows
        }
        outcome, self._outcome, self._flipped = self._outcome, Outcome({}, set(), 0, 0), {}
        outcome.deltas = deltas
        return outcome

    def apply_quietly(self, publish: Publications, rules: Rules, forced: bool) -> None:
        """A change that alters no answer. What subscribers are still to hear of an earlier one is kept for them."""
        unreported, self._flipped = self._flipped, {}
        try:
            self.apply(publish, (), rules, forced)
        finally:
            self._flipped = unreported

    def try_out(self, publish: Publications, retract: Collection[str]) -> ConflictError | None:
        """The clash that a change would meet. Nothing is changed."""
        try:
            with self._change(publish, retract, {}, False):
                raise _TriedError
        except ConflictError as error:
            return error
        except _TriedError:
            return None

    @contextmanager
    def _change(self, publish: Publications, retract: Collection[str], rules: Rules, forced: bool) -> Iterator[None]:
        """Make a change, and undo it if that or the block raises."""
        reasoner = self._answering.reasoner
        can_refuse = not forced and bool(publish or any(rules.values()))
        live = [id for id in (*publish, *retract) if id in reasoner.publications and (publish or rules)]
        old_publications = {id: reasoner.assertions_of(id) for id in live}
        old_rules = {id: self.readings.get(id) for id in rules}
        allowance = reasoner.allowance(sum(map(len, publish.values())))
        is_published, self._is_busy = False, True
        try:
            self._remove(rules)
            self._absorb(self._answering.apply(publish, retract, forced))
            is_published = True
            with self._lenience(_LENIENCE if forced and any(rules.values()) else 1):
                for reading in filter(None, rules.values()):
                    self._add(reading)
                self._settle(inf if forced else allowance, allowance, can_refuse)
            yield
        except (ConflictError, ReasoningError, _TriedError):
            self._remove(old_rules)
            if is_published:
                new = [id for id in publish if id not in old_publications]
                self._absorb(self._answering.apply(old_publications, new, forced=True))
            self._put_back(old_rules)
            raise
        finally:
            self._is_busy = False

    def _put_back(self, rules: Rules) -> None:
        """With no budget, since they all held in this very state before."""
        failed = {id: self.readings[id] for id in self._failed()}
        with self._lenience(None):
            self._remove(failed)
            self._end_failed()
            for reading in filter(None, {**failed, **rules}.values()):
                self._add(reading)
            self._settle(inf, inf, False)
        self._flipped = {source: rows for source, rows in self._flipped.items() if rows and source.references}
        if not self._flipped:
            self._outcome = Outcome({}, set(), 0, 0)

    @contextmanager
    def _lenience(self, times: int | None) -> Iterator[None]:
        reasoner = self._answering.reasoner
        budget, reasoner.budget = reasoner.budget, reasoner.budget and times and reasoner.budget * times
        try:
            yield
        finally:
            reasoner.budget = budget

    def _settle(self, steps: float, patience: float, can_refuse: bool) -> None:
        while True:
            try:
                self.fixpoint.run(Budget(self._answering.reasoner.graph.store, steps), patience, self._require_whole)
                return
            except RuleError as failure:
                id, cause = failure.id, failure.cause
            if not isinstance(cause, ConflictError):
                cause = type(cause)(f"the rule {printable(id)}: {cause}")
            if can_refuse:
                raise cause
            self.suspended[id] = self._put_in_words(cause) if isinstance(cause, ConflictError) else cause
            self._remove([id])

    def _add(self, reading: Reading) -> None:
        id, derives = reading.id, reading.rule.kind == "derive"
        if derives:
            self.fixpoint.order(reading)
        try:
            source = self._answering.add(reading.body, traced=derives)
        except TooHardError:
            if derives:
                self.fixpoint.disorder(id)
            raise
        self.readings[id], self._sources[id] = reading, source
        self._by_source.add(source, id)
        for name in reading.names:
            self.derived.add(name, id)
        if derives:
            self.fixpoint.add(reading, source)

    def _remove(self, ids: Collection[str]) -> None:
        for id in [id for id in ids if id in self.readings]:
            source = self._sources.pop(id)
            self._by_source.discard(source, id)
            for name in self.readings[id].names:
                self.derived.discard(name, id)
            if self.readings.pop(id).rule.kind == "derive":
                self.fixpoint.remove(id)
                self.fixpoint.disorder(id)
            self._answering.remove(source)

    def _absorb(self, outcome: Outcome) -> None:
        total = self._outcome
        total.population, total.tests = outcome.population, total.tests + outcome.tests
        if total.affected is None or outcome.affected is None:
            total.affected = None
        else:
            total.affected |= outcome.affected
        for id in self._failed():
            if self.readings[id].rule.kind == "derive":
                self.fixpoint.silence(id)
        for source, delta in outcome.deltas.items():
            flipped = self._flipped.setdefault(source, {})
            for rows, holds in ((delta.removed, False), (delta.added, True)):
                for row in rows:
                    if flipped.pop(row, None) is None:
                        flipped[row] = holds
            for id in self._by_source.get(source, ()):
                if self.readings[id].rule.kind == "derive":
                    self.fixpoint.follow(id, delta)

    def _mend(self, outcome: Outcome) -> None:
        """Conclusions that leant on a query's clauses have gone with them, and are drawn again."""
        if not self.readings and not self._is_busy:
            return
        self._absorb(outcome)
        if not self._is_busy:
            self._is_busy = True
            try:
                self._settle(inf, inf, False)
            finally:
                self._is_busy = False

    def _failed(self) -> dict[str, TooHardError]:
        return {id: why for source, why in self._answering.failed.items() for id in self._by_source.get(source, ())}

    def _require_whole(self) -> None:
        """A subscription that has failed ends now, or it would spend a budget in each round."""
        self._end_failed()
        for id, why in self._failed().items():
            raise RuleError(id, TooHardError(str(why)))

    def _check_constraints(self, new: Collection[str], unreported: Mapping[Any, set[Cells]]) -> None:
        """The `unreported` rows flipped before this change, as when a refusal put a constraint back."""
        broken = {
            id: added
            for source, rows in self._flipped.items()
            for id in self._by_source.get(source, ())
            if self.readings[id].rule.kind == "constraint" and id not in new
            if (added := [row for row in rows if rows[row] and row not in unreported.get(source, ())])
        }
        if broken:
            id, *others = sorted(broken)
            reading, rows = self.readings[id], sort_rows(broken[id], (), ())
            raise ConstraintError.of(id, reading.rule.message, reading.body.variables, rows, others)


class _TriedError(Exception):
    pass
