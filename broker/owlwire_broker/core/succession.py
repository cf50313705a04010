"""A second knowledge base under a changed ontology, which catches up with the running one and then takes its place.

The running one is never touched, so a refusal or a failed commit has nothing to undo.
"""

import contextlib
import threading
from collections.abc import Mapping, Set
from functools import cached_property
from typing import NamedTuple, Self, TypeAlias

from owlwire_reasoning import ConstraintError, ReasoningError, Row, Rule, TooHardError

from ..log.records import Patch
from ..wording import quoted
from .calls import action_of
from .knowledge import Knowledge, rules_in_force
from .ledger import Ledger, Publication
from .ontologies import Source
from .subscriptions import Difference, Handle, Query, Subscription, Subscriptions
from .workshop import Workshop

Whose: TypeAlias = Subscription | str
"""A subscription with a query of its own, or the id of a durable one."""


class Asked(NamedTuple):
    query: str
    match: str
    owner: str
    answers: Set[Row]
    """That its subscribers have. They hold still only during a turn."""


class Contents(NamedTuple):
    """All that a knowledge base has beside its ontology, at one moment."""

    publications: Mapping[str, Publication]
    rules: Mapping[str, Rule]
    queries: Mapping[Whose, Asked]
    decides: bool = True
    """If not, it is a following fragment's, which checks no change and has no query for a durable subscription."""

    @classmethod
    def of(cls, ledger: Ledger, subscriptions: Subscriptions, *, decides: bool) -> Self:
        queries: dict[Whose, Asked] = {
            id: Asked(each.definition.query, each.definition.match, each.definition.owner, each.answers)
            for id, each in ledger.durables.items()
            if decides and each.failure is None
        }
        for own in subscriptions.with_own_queries():
            if own.handle and isinstance(own.to, Query):
                queries[own] = Asked(own.to.text, own.to.match, own.to.by.name, own.handle.answers)
        return cls(ledger.publications.copy(), rules_in_force(ledger), queries, decides)


class Handover(NamedTuple):
    knowledge: Knowledge
    contents: Contents
    handles: Mapping[Subscription, Handle]
    effects: Mapping[Whose, Difference | TooHardError]
    """Only of those whose answers change, or can no longer be kept."""

    def check(self, running: Knowledge) -> None:
        """A change may end a subscription, but neither break a constraint nor stop an action."""
        broken: dict[str, tuple[tuple[str, ...], list[Row]]] = {}
        for id, rule in self.contents.rules.items():
            if rule.kind == "constraint":
                found, old = self.knowledge.kb.violations(id), set(running.kb.violations(id).rows)
                if rows := [row for row in found.rows if row not in old]:
                    broken[id] = found.variables, rows
        if broken:
            id, *others = sorted(broken)
            raise ConstraintError.of(id, self.contents.rules[id].message, *broken[id], others)
        for whose, effect in self.effects.items():
            if isinstance(whose, str) and isinstance(effect, TooHardError) and (action := action_of(whose)):
                raise TooHardError(f"the action {quoted(action)}: {effect}")


class Successor:
    """Its methods are jobs. One that is called while another runs waits for it."""

    def __init__(self, predecessor: Source, patch: Patch, workshop: Workshop) -> None:
        self._predecessor = predecessor
        self._patch = patch
        self._workshop = workshop
        self._busy = threading.Lock()
        self._is_finished = False
        self._knowledge: Knowledge | None = None
        self._has = Contents({}, {}, {})
        self._handles: dict[Whose, Handle] = {}
        self._failures: dict[Whose, TooHardError] = {}

    def catch_up(self, contents: Contents) -> None:
        """Raises what the changed ontology has against `contents`."""
        with self._busy:
            if not self._is_finished:
                self._become(contents, forced=False)

    def finish(self, contents: Contents, seq: int, *, forced: bool = False) -> Handover:
        """As `catch_up`, for the last time and during a turn. `forced` lifts the budget."""
        with self._busy:
            self._is_finished = True
            self._failures.clear()
            knowledge = self._become(contents, forced)
            own = {whose: handle for whose, handle in self._handles.items() if isinstance(whose, Subscription)}
            return Handover(knowledge, contents, own, {**self._differences(contents, seq), **self._failures})

    @cached_property
    def _source(self) -> Source:
        return self._predecessor.after(self._patch)

    def _become(self, contents: Contents, forced: bool) -> Knowledge:
        knowledge, self._knowledge = self._knowledge, None
        if knowledge is None or knowledge.decides < contents.decides or not self._follow(knowledge, contents, forced):
            # Only a fresh start can say which publications are at fault.
            knowledge, self._handles = self._workshop.begin(self._source, decides=contents.decides), {}
            knowledge.admit(contents.publications.values(), forced=forced)
            knowledge.load_rules(contents.rules)
        self._subscribe(knowledge, contents.queries)
        self._knowledge, self._has = knowledge, contents
        return knowledge

    def _follow(self, knowledge: Knowledge, contents: Contents, forced: bool) -> bool:
        """Make all that has changed meanwhile as one change, and say whether that went through."""
        old, new = self._has, contents
        arrivals = {id: it for id, it in new.publications.items() if old.publications.get(id) is not it}
        leaving = old.publications.keys() - new.publications.keys()
        rules = {id: new.rules.get(id) for id in {**old.rules, **new.rules} if old.rules.get(id) != new.rules.get(id)}
        with contextlib.suppress(ReasoningError):
            try:
                update = knowledge.restate(arrivals, leaving, rules, forced=forced)
            except ConstraintError:  # Violations count only against those of the running knowledge base.
                update = knowledge.restate(arrivals, leaving, rules, forced=True)
            update = knowledge.bounded(update)
            knowledge.release_casualties(update)
            self._handles = {whose: handle for whose, handle in self._handles.items() if handle not in update.ended}
            return not update.suspended
        return False

    def _subscribe(self, knowledge: Knowledge, queries: Mapping[Whose, Asked]) -> None:
        for whose in self._handles.keys() - queries.keys():
            self._unsubscribe(knowledge, whose)
        for whose, (query, match, _, _) in queries.items():
            if whose in self._failures:
                continue
            try:
                if isinstance(whose, str):
                    self._handles[whose] = knowledge.watch(whose, query, match)
                elif whose not in self._handles:
                    self._handles[whose] = knowledge.subscribe(query, match)
            except ReasoningError as error:
                self._failures[whose] = TooHardError(f"under the changed ontology, {error}")
                self._unsubscribe(knowledge, whose)

    def _unsubscribe(self, knowledge: Knowledge, whose: Whose) -> None:
        handle = self._handles.pop(whose, None)
        if isinstance(whose, str):
            knowledge.unwatch(whose)
        elif handle:
            knowledge.kb.unsubscribe(handle)

    def _differences(self, contents: Contents, seq: int) -> dict[Whose, Difference]:
        differences: dict[Whose, Difference] = {}
        shared: dict[object, Difference] = {}
        for whose, (query, match, _, old) in contents.queries.items():
            if whose in self._failures:
                continue
            key, handle = whose if isinstance(whose, str) else (query, match), self._handles[whose]
            if key in shared:
                shared[key].encodings = {}
            else:
                new = handle.answers
                shared[key] = Difference(seq, handle.variables, list(new - old), list(old - new))
            if shared[key].size:
                differences[whose] = shared[key]
        return differences
