"""The changes of one commit, between the reasoner's yes and the log's.

The knowledge base has them; nothing else does until the log has stored them. All of this runs outside the loop.
"""

import time
from collections.abc import Sequence
from typing import NamedTuple, TypeAlias

from owlwire_reasoning import ReasoningError, Row, TooHardError, Update

from ..log import Commit, records
from ..log.records import answer_key, key, publication_key
from ..settings import Settings
from .actions import Actions
from .calls import Calls, action_of
from .knowledge import Knowledge, in_force
from .ledger import Durable, Ledger, Publication
from .rehearsals import Rehearsals
from .subscriptions import Difference, Handle
from .succession import Handover

Live: TypeAlias = records.Published | Publication


class Step(NamedTuple):
    """A record, and what it did to the knowledge base."""

    record: records.Record
    packed: bytes
    update: Update | None = None


class Draft:
    def __init__(self, knowledge: Knowledge, ledger: Ledger, settings: Settings, rehearsals: Rehearsals) -> None:
        self.seq = ledger.seq
        self.steps: list[Step] = []
        self.knowledge = knowledge
        self.kb = knowledge.kb
        self.ledger = ledger
        self.settings = settings
        self.rehearsals = rehearsals
        self.handover: Handover | None = None
        """If it changes the ontology. The knowledge base that it began with is then untouched."""
        self.live: dict[str, bytes | None] = {}
        self.publications: dict[str, records.Published | None] = {}
        self.new_items: dict[str, set[str]] = {}
        self.rules: set[str] = set()
        """Those that it has changed."""
        self.round = 1
        """Of the matches that the present change gives to actions: one more than that of the reply that it is."""
        self._history_growth: dict[str, int] = {}

    @property
    def actions(self) -> Actions:
        return Actions(self.knowledge, self.ledger, self.settings, self.add, self.live, self.seq, self.round)

    def reconcile(self) -> None:
        """Log whatever the knowledge base says and the log does not: its ontology, and answers that differ.

        If this adds any step, it needs the draft to itself.
        """
        ledger, knowledge, seq = self.ledger, self.knowledge, self.seq + 1
        knowledge.lead()
        if knowledge.source.record != ledger.ontology:
            self.add(knowledge.source.record, key(records.Defined))
            if patch := knowledge.source.from_files:
                self.seq, now = seq, time.time()
                self.add(records.Edited(seq, seq, "applied", patch, None, now, now), key(records.Edited, seq))
        knowledge.calls = Calls(ledger.calls)
        running = {id: durable for id, durable in ledger.durables.items() if durable.failure is None}
        for id in set(knowledge.watched.values()) - running.keys():
            knowledge.unwatch(id)
        for id, durable in running.items():
            try:
                answers = knowledge.watch(id, durable.definition.query, durable.definition.match).answers
            except ReasoningError as error:
                self.add(records.Failed(self.seq, id, str(error)), key(records.Failed, id))
                continue
            if answers != durable.answers:
                self.seq = seq
                self._change(id, list(answers - durable.answers), list(durable.answers.difference(answers)))

    def adopt(self, handover: Handover) -> None:
        """Go on with another knowledge base, and log what that does to the durable subscriptions."""
        self.handover, self.knowledge, self.kb = handover, handover.knowledge, handover.knowledge.kb
        self.knowledge.calls = Calls(self.ledger.calls)
        for id, effect in handover.effects.items():
            if isinstance(id, str) and isinstance(effect, Difference):
                self._change(id, effect.added, effect.removed)
            elif isinstance(id, str):
                self.add(records.Failed(self.seq, id, str(effect)), key(records.Failed, id))

    def skip(self, after: int, beyond: int) -> None:
        """Leap over every `seq` that a lost part of the log may have used. No log takes a change each microsecond."""
        self.seq = max(self.seq + 1, beyond + 1, time.time_ns() // 1000)
        self.add(records.Skipped(self.seq, after), key(records.Skipped, self.seq))

    def finish(self) -> Commit:
        for id, growth in self._history_growth.items():
            self._prune(self.ledger.durables[id], growth)
        return Commit(self.seq, self.live, [step.packed for step in self.steps])

    def undo(self) -> dict[Handle, TooHardError | None]:
        """Put the publications and the rules back as the log has them. The next draft must `reconcile`.

        Gives the standing queries that did not come through: with an error if they became too hard, and with None if
        their rows are not those they had before. That happens where more sets of publications match than are listed.
        """
        logged = self.ledger.publications
        restored = {id: logged[id] for id in self.publications if id in logged}
        new = [id for id, published in self.publications.items() if published and id not in logged]
        rules = {id: in_force(self.ledger.rules.get(id)) for id in self.rules}
        update = self.knowledge.restate(restored, new, rules, forced=True)
        self.knowledge.release_casualties(update)
        updates = [*(step.update for step in self.steps if step.update), update]
        strayed = _changed_in_sum(updates) - self.knowledge.watched.keys()
        for handle in strayed:
            self.kb.unsubscribe(handle)
        return dict.fromkeys(strayed) | {handle: error for each in updates for handle, error in each.ended.items()}

    def add(self, record: records.Record, place: str | None, update: Update | None = None) -> bytes:
        update = update and self.knowledge.bounded(update)
        packed = records.encode(record)
        self.knowledge.note(record, packed)
        if place is not None:
            self.live[place] = packed
        self.steps.append(
            self._suspending(record, update) if update and update.suspended else Step(record, packed, update)
        )
        if update and self.knowledge.watched:
            self._follow_up(update)
        return packed

    def enter_rule(self, record: records.Ruled | records.Unruled) -> bytes:
        """As a part of a `Combined`, which is yet to be added."""
        packed = records.encode(record)
        self.live[key(records.Ruled, record.id)] = packed if isinstance(record, records.Ruled) else None
        self.rules.add(record.id)
        return packed

    def _suspending(self, record: records.Record, update: Update) -> Step:
        """The rules that a change suspends are in its record, so that no node has one without the other."""
        parts = [*record.parts] if isinstance(record, records.Combined) else [records.encode(record)]
        for id, error in update.suspended.items():
            parts.append(self.enter_rule(self.ledger.rules[id]._replace(suspension=str(error))))
        combined = records.Combined(self.seq, parts)
        return Step(combined, records.encode(combined), update)

    def _follow_up(self, update: Update) -> None:
        """Log what a change did to the durable subscriptions."""
        for handle, delta in update.deltas.items():
            if id := self.knowledge.watched.get(handle):
                self._change(id, delta.added, delta.removed)
        for id, error in self.knowledge.release_casualties(update).items():
            self.add(records.Failed(self.seq, id, str(error)), key(records.Failed, id))

    def _change(self, id: str, added: Sequence[Row], removed: Sequence[Row]) -> None:
        changed = records.Changed(self.seq, id, time.time(), added, removed)
        packed = self.add(changed, key(records.Changed, self.seq, id))
        self._history_growth[id] = self._history_growth.get(id, 0) + len(packed)
        for row in removed:
            self.live[answer_key(id, row)] = None
        for row in added:
            self.live[answer_key(id, row)] = records.encode(records.Answer(id, row))
        if (action := action_of(id)) is not None:
            self.actions.follow(self.ledger.rules[action], added, removed)

    def _prune(self, durable: Durable, growth: int) -> None:
        """Drop the oldest deltas that are past the retention. Those of this commit stay, whatever their size."""
        id, floor = durable.definition.id, None
        excess = durable.history_bytes + growth - self.settings.retention_size
        horizon = time.time() - self.settings.retention
        for kept in durable.history:
            if excess <= 0 and kept.time >= horizon:
                break
            excess -= len(kept.record)
            floor = kept.seq
            self.live[key(records.Changed, kept.seq, id)] = None
        if floor is not None:
            self.add(records.Forgotten(floor, id), key(records.Forgotten, id))

    def drop(self, id: str) -> None:
        self.publications[id] = self.live[publication_key(id)] = None

    def current(self, id: str) -> Live | None:
        return self.publications[id] if id in self.publications else self.ledger.publications.get(id)


def _changed_in_sum(updates: Sequence[Update]) -> set[Handle]:
    flipped: dict[Handle, set[Row]] = {}
    for update in updates:
        for handle, delta in update.deltas.items():
            flipped.setdefault(handle, set()).symmetric_difference_update((*delta.added, *delta.removed))
    return {handle for handle, rows in flipped.items() if rows}


def from_now(ttl: float | None) -> float | None:
    return None if ttl is None else time.time() + ttl
