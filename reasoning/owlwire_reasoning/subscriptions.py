"""Who is subscribed to what: subscriptions with equal queries share one view, one circuit, or one feed of matches."""

from collections.abc import Callable, Collection
from typing import Any

from .answering.answers import Answering, Standing
from .errors import ReasoningError, TooHardError, TooManyRowsError, UnsupportedError
from .explain.matches import Feed, Matches
from .query.matcher import Delta
from .query.model import Query
from .reasoner import ConflictError
from .results import Affected, MatchKind, Subscription, Update
from .rules.rulebook import Publications, Rulebook, Rules


class Subscriptions:
    def __init__(
        self, answering: Answering, match_cap: int, put_in_words: Callable[[ConflictError], ReasoningError]
    ) -> None:
        self.rulebook = Rulebook(answering, self._end_failed, put_in_words)
        self._answering = answering
        self._matches = Matches(answering, self.rulebook.fixpoint, match_cap)
        self._sources: dict[Subscription, Standing | Feed] = {}
        self._subscribers: dict[Standing | Feed, dict[Subscription, None]] = {}
        self._ended: dict[Subscription, TooHardError] = {}

    def add(self, query: Query, match: MatchKind, most: int | None) -> Subscription:
        if match == "publications" and query.pattern is not None:
            raise UnsupportedError(
                "publication matches need a query of triples, VALUES and plain filters only; "
                "put the rest in a derive rule, and subscribe to what it derives"
            )
        if most is not None and match == "publications" and len(self._answering.evaluate(query)) > most:
            raise TooManyRowsError(most)
        source = self._matches.add(query) if match == "publications" else self._answering.add(query)
        rows = source.rows.keys() if isinstance(source, Feed) else source.rows
        subscription = Subscription(query.variables, rows, match)
        self._sources[subscription] = source
        self._subscribers.setdefault(source, {})[subscription] = None
        if most is not None and len(rows) > most:
            self.remove(subscription)
            raise TooManyRowsError(most)
        return subscription

    def remove(self, subscription: Subscription) -> None:
        self._ended.pop(subscription, None)
        source = self._sources.pop(subscription, None)
        if source is None:
            return
        del self._subscribers[source][subscription]
        if not self._subscribers[source]:
            del self._subscribers[source]
        if isinstance(source, Feed):
            self._matches.remove(source)
        else:
            self._answering.remove(source)

    def apply(self, publish: Publications, retract: Collection[str], rules: Rules | None, forced: bool) -> Update:
        self._end_failed()
        rulebook, suspended = self.rulebook, {}
        if rules or rulebook.readings or rulebook.suspended:
            outcome = rulebook.apply(publish, retract, rules or {}, forced)
            suspended, rulebook.suspended = rulebook.suspended, {}
            if rules or suspended:
                self._matches.start_over()
        else:
            outcome = self._answering.apply(publish, retract, forced)
        changes: dict[Any, Delta] = outcome.deltas
        if of_feeds := self._matches.update(changes, (*publish, *retract)):
            changes = {**changes, **of_feeds}
        self._end_failed()
        deltas = {}
        for source, delta in changes.items():
            for subscription in self._subscribers.get(source, ()) if delta.added or delta.removed else ():
                deltas[subscription] = delta
        ended, self._ended = self._ended, {}
        return Update(deltas, ended, Affected(outcome.affected, outcome.population), outcome.tests, (), suspended)

    def _end_failed(self) -> None:
        """Ending one can make another fail, since its query's classes may have served in the other's proofs."""
        while self._matches.failed or self._answering.failed:
            failed: list[tuple[Any, TooHardError]] = [*self._matches.failed.items()]
            for view, why in self._answering.failed.items():
                failed += [(view, why), *((feed, why) for feed in self._matches.feeds_of(view))]
            doomed = {each: why for source, why in failed for each in self._subscribers.get(source, ())}
            if not doomed:
                return
            for subscription, why in doomed.items():
                self.remove(subscription)
                self._ended[subscription] = why
