"""The knowledge base, with a standing query for each durable subscription. One job at a time comes here."""

import contextlib
import dataclasses
from collections.abc import Collection, Iterable, Mapping
from operator import attrgetter
from typing import Any, cast

from owlwire_reasoning import (
    Answers,
    Cache,
    Document,
    Feed,
    InconsistentError,
    KnowledgeBase,
    Ontology,
    ReasoningError,
    Rule,
    TooHardError,
    TooManyRowsError,
    Update,
)

from ..errors import SetupError
from ..log import BehindError, records
from ..settings import Settings
from ..wording import quoted
from .calls import Calls
from .changes import MatchKind
from .ledger import Ledger, Publication, document_of
from .ontologies import Source
from .subscriptions import Handle

_MOST_REFUSALS = 20


def in_force(record: records.Ruled | records.Unruled | None) -> Rule | None:
    """What the reasoner has of a rule."""
    if not isinstance(record, records.Ruled) or record.suspension or record.text.kind == "action":
        return None
    return Rule("derive" if record.text.kind == "derive" else "constraint", record.text.query, record.text.message)


def rules_in_force(ledger: Ledger) -> dict[str, Rule]:
    return {id: rule for id, ruled in ledger.rules.items() if (rule := in_force(ruled))}


class Knowledge:
    decides = True
    """Whether it has all that deciding takes. Only a fragment may not."""
    is_suspect = False
    """Whether a request has failed in it unforeseen. It is then never saved, so that a restart puts it right."""

    def __init__(self, source: Source, settings: Settings, cache: Cache | None = None) -> None:
        """Only the ontology so far, and whatever was saved in the cache."""
        self.source = source
        self.kb = self._start(source.ontology(), strict=settings.strict, budget=settings.budget, cache=cache)
        self.watched: dict[Handle, str] = {}
        """The durable subscription that each standing query is for."""
        self.calls = Calls()
        """On the node that decides, the ledger's calls and those of the draft."""
        self.parsed: dict[object, tuple[Document | Feed, bytes | None]] = {}
        """What was read with its prefixes ahead of its turn. A document comes with its packed triples."""
        self._watches: dict[str, tuple[tuple[str, str], Handle]] = {}
        self._max_answers = settings.max_answers

    def restore(self, ledger: Ledger, stale: Iterable[str], missing: Iterable[Publication]) -> None:
        """Come to have all that is live. Raises SetupError if the ontology does not admit it."""
        # The classes of a query are saved too, and last only if it comes back before the first change.
        early = self._subscribe_durables(ledger) if self.kb.resumed else []
        for id in stale:
            self.kb.retract(id)
        try:
            # They were accepted once, and a budget is no reason to lose them.
            self.admit(missing, forced=True)
        except ReasoningError as error:
            raise SetupError(
                f"{error}. Nothing was changed; start without --ontology to use the stored one, and retract them"
            ) from None
        try:
            self.load_rules(rules_in_force(ledger))
        except ReasoningError as error:
            raise SetupError(
                f"the stored rules cannot be kept under this ontology and budget: {error}. "
                "Nothing was changed; start as before, and change the rules first"
            ) from None
        for durable in ledger.durables.values():
            if durable.failure is None:
                self.follow(durable.definition)
        for handle in early:
            self.kb.unsubscribe(handle)

    def admit(self, publications: Iterable[Publication], *, forced: bool) -> None:
        """Oldest first. Those that clash, or no longer read, are all named in one InconsistentError."""
        refusals: dict[str, ReasoningError] = {}
        for publication in sorted(publications, key=attrgetter("seq")):
            try:
                self.restate({publication.id: publication}, forced=forced)
            except TooHardError as error:
                raise TooHardError(f"the live publication {quoted(publication.id)}: {error}") from None
            except ReasoningError as error:
                refusals[publication.id] = error
                if len(refusals) == _MOST_REFUSALS:
                    break
        if refusals:
            raise _conflict(refusals)

    def restate(
        self,
        publications: Mapping[str, Publication],
        leaving: Collection[str] = (),
        rules: Mapping[str, Rule | None] | None = None,
        *,
        forced: bool,
    ) -> Update:
        """One change, of publications that the log already has."""
        documents = {id: publication.document() for id, publication in publications.items()}
        return self.kb.apply(documents, leaving, rules=rules, forced=forced)

    def note(self, record: records.Record, packed: bytes) -> None:
        """Hear how a change that the knowledge base has just taken is logged. A fragment will collect from that."""

    def lead(self) -> None:
        """Get all that deciding takes."""

    def load_rules(self, rules: Mapping[str, Rule]) -> None:
        """All at once, since one may be what keeps another from a clash."""
        for id, error in self.kb.apply(rules=rules, forced=True).suspended.items() if rules else ():
            if isinstance(error, InconsistentError):
                raise InconsistentError(f"the rule {quoted(id)}: {error}", error.conflicts, error.axioms, error.rules)
            raise error

    def follow(self, record: records.Record) -> Update | None:
        """Apply what was decided earlier or elsewhere."""
        match record:
            case records.Published():
                return self._followed(self.kb.apply({record.id: document_of(record)}, record.displaced, forced=True))
            case records.Withdrawn():
                return self._followed(self.kb.apply(retract=[record.id], forced=True))
            case records.Combined():
                parts = list(map(records.decode, record.parts))
                arrivals = {part.id: document_of(part) for part in parts if isinstance(part, records.Published)}
                leaving = [part.id for part in parts if isinstance(part, records.Withdrawn)]
                leaving += (id for part in parts if isinstance(part, records.Published) for id in part.displaced)
                rules = {part.id: in_force(part) for part in parts if isinstance(part, records.Ruled | records.Unruled)}
                return self._followed(self.kb.apply(arrivals, leaving, rules=rules, forced=True))
            case records.Subscribed() if self.decides:
                # Its subscribers are served from the log, so a failure matters only once this node decides.
                with contextlib.suppress(ReasoningError):
                    self.watch(record.id, record.query, record.match)
            case records.Unsubscribed() | records.Failed():
                self.unwatch(record.id)
        return None

    def warnings_beyond(self, other: "Knowledge") -> list[str]:
        return [warning for warning in self.kb.warnings if warning not in other.kb.warnings]

    def query(self, text: str) -> Answers:
        try:
            return self.kb.query(text, max_rows=self._max_answers)
        except TooManyRowsError:
            raise self._too_many() from None

    def subscribe(self, query: str, match: str) -> Handle:
        try:
            return self.kb.subscribe(query, match=cast(MatchKind, match), max_rows=self._max_answers)
        except TooManyRowsError:
            raise self._too_many() from None

    def watch(self, id: str, query: str, match: str) -> Handle:
        """The standing query of a durable subscription. A refusal leaves its earlier one in place."""
        asked, handle = self._watches.get(id, (None, None))
        if handle is None or asked != (query, match):
            handle = self.subscribe(query, match)
            self.unwatch(id)
            self._watches[id] = (query, match), handle
            self.watched[handle] = id
        return handle

    def unwatch(self, id: str) -> None:
        if id in self._watches:
            _, handle = self._watches.pop(id)
            del self.watched[handle]
            self.kb.unsubscribe(handle)

    def bounded(self, update: Update) -> Update:
        """`update`, with the subscriptions that it made too large among those that it ended."""
        outgrown = {}
        for handle in update.deltas:
            if len(handle.answers) > self._max_answers:
                outgrown[handle] = self._too_many()
        if not outgrown:
            return update
        for handle in outgrown:
            self.kb.unsubscribe(handle)
        deltas = {handle: delta for handle, delta in update.deltas.items() if handle not in outgrown}
        return dataclasses.replace(update, deltas=deltas, ended={**update.ended, **outgrown})

    def release_casualties(self, update: Update) -> dict[str, TooHardError]:
        """Forget the standing queries that `update` ended, and say which durable subscriptions they were for."""
        casualties = {self.watched[handle]: error for handle, error in update.ended.items() if handle in self.watched}
        for id in casualties:
            self.unwatch(id)
        return casualties

    def _subscribe_durables(self, ledger: Ledger) -> list[Handle]:
        handles: list[Handle] = []
        for durable in ledger.durables.values():
            with contextlib.suppress(ReasoningError):
                handles += () if durable.failure else [self.subscribe(durable.definition.query, "answers")]
        return handles

    def _start(self, ontology: Ontology, **options: Any) -> KnowledgeBase:
        return KnowledgeBase(ontology, **options)

    def _too_many(self) -> TooHardError:
        return TooHardError(
            f"the query has more than {self._max_answers:,} answers; narrow it, or raise the setting max_answers"
        )

    def _followed(self, update: Update) -> Update:
        if update.suspended:
            raise BehindError("a rule that the deciding node kept was too hard here")
        update = self.bounded(update)
        self.release_casualties(update)
        return update


def _conflict(refusals: Mapping[str, ReasoningError]) -> InconsistentError:
    clashes = [error for error in refusals.values() if isinstance(error, InconsistentError)]
    ids = sorted({*refusals, *(id for clash in clashes for id in clash.conflicts)})
    axioms = dict.fromkeys(axiom for clash in clashes for axiom in clash.axioms)
    named = ", ".join(map(quoted, ids[:_MOST_REFUSALS]))
    named += ", and perhaps more" if len(ids) >= _MOST_REFUSALS else ""
    first = next(iter(refusals.values()))
    return InconsistentError(f"the ontology conflicts with the live publications {named}: {first}", ids, list(axioms))
