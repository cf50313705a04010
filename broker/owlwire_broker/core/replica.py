"""One node's copy of the broker: the ledger, the knowledge that follows from it, and who is listening."""

import asyncio
import gc
import logging
from collections.abc import Callable, Sequence

from owlwire_reasoning import ReasoningError, TooHardError

from ..errors import UnavailableError
from ..log import BehindError, Commit, LiveSet, records
from ..loop import running_loop
from ..settings import Settings
from ..wording import quoted
from . import ontologies
from .calls import action_of, feed_of
from .changes import Expiry, Unregister, Withdraw
from .deadlines import Deadlines
from .draft import Draft, Step
from .fragments import FragmentKnowledge
from .knowledge import Knowledge
from .ledger import Ledger
from .measures import Measures
from .rehearsals import Rehearsals
from .subscriptions import Carrier, Difference, Subscription, Subscriptions
from .succession import Contents, Handover
from .workshop import Workshop

logger = logging.getLogger(__name__)

# Between these the loop writes to the sockets, so clients read a commit's first deltas while its last are being made.
_STEPS_PER_TURN = 40


class Replica:
    """`ledger` and `knowledge` exist once `restore` has returned."""

    ledger: Ledger
    knowledge: Knowledge

    def __init__(self, settings: Settings, on_due: Callable[[Expiry], None]) -> None:
        self._loop = running_loop()
        self.subscriptions = Subscriptions()
        self.measures = Measures()
        self.carrier: Carrier | None = None
        self.is_editing = False
        """Whether a change to the ontology is being tried here. Even a following fragment then checks it in full."""
        self.may_be_ahead = False
        """Whether the knowledge has begun on a commit that the ledger has not taken in, and perhaps never will."""
        self.absorbing: asyncio.Event | None = None
        """While the ledger has only a part of a commit, what is set once it has the rest."""
        self._settings = settings
        self._workshop = Workshop(settings)
        self.caches = self._workshop.caches
        self.rehearsals = Rehearsals(self.contents, self._workshop)
        self._files: ontologies.Files | None = None
        self._deadlines = Deadlines(on_due)

    @property
    def proposes_ontology(self) -> bool:
        """Whether it reasons with an ontology that the log does not have yet."""
        return self.knowledge.source.record != self.ledger.ontology

    async def restore(self, live_set: LiveSet, *, insist: bool) -> None:
        """Start over from `live_set`. With `insist`, an ontology in the settings wins over the stored one."""
        self.ledger, self.knowledge = await self._loop.perform(lambda: self._build(live_set, insist))
        self.may_be_ahead = False
        # A knowledge base that is dropped whole leaves cycles, which would stay for good if they were frozen.
        gc.unfreeze()
        self.rehearsals.end()
        self.subscriptions.end_all("reset", UnavailableError("this node had to load its state again; subscribe anew"))
        self._deadlines.clear()
        for expiry in self.ledger.expiries():
            self._deadlines.set(type(expiry), expiry.id, expiry.due)

    def draft(self) -> Draft:
        self.may_be_ahead = True
        return Draft(self.knowledge, self.ledger, self._settings, self.rehearsals)

    def contents(self) -> Contents:
        return Contents.of(self.ledger, self.subscriptions, decides=self.knowledge.decides or self.is_editing)

    async def follow(self, commit: Commit) -> None:
        """Take in another node's commit, or raise BehindError if only `restore` can."""
        if not (commit.records or commit.replies):
            raise BehindError("a state has been imported")
        self.may_be_ahead = True
        await self.absorb(commit.seq, *await self._loop.perform(lambda: self._retrace(commit)))

    async def absorb(self, seq: int, steps: Sequence[Step], handover: Handover | None) -> None:
        """Take in what the log has stored, and tell the listeners."""
        if handover:
            self._take_over(handover)
        self._enter(steps[:_STEPS_PER_TURN])
        if len(steps) > _STEPS_PER_TURN:
            self.absorbing = absorbing = asyncio.Event()
            try:
                for start in range(_STEPS_PER_TURN, len(steps), _STEPS_PER_TURN):
                    await asyncio.sleep(0)
                    self._enter(steps[start : start + _STEPS_PER_TURN])
            finally:
                self.absorbing = None
                absorbing.set()
        self.ledger.seq, self.may_be_ahead = seq, False

    def step_down(self) -> None:
        """A job. A fragment no longer keeps what only deciding takes, unless it has an ontology to put to the rest."""
        if isinstance(self.knowledge, FragmentKnowledge) and self.knowledge.decides and not self.proposes_ontology:
            self.knowledge.step_down()

    def wake_webhooks(self) -> None:
        for id in self.ledger.durables:
            self._wake(id)

    def stop(self) -> None:
        self.rehearsals.end()
        self._deadlines.clear()
        self.caches.close()

    def _build(self, live_set: LiveSet, insist: bool) -> tuple[Ledger, Knowledge]:
        ledger, settings = Ledger(live_set), self._settings
        _ = settings.context_copies  # A file that cannot be used stops the start, not a later publication.
        if ledger.ontology is None or (insist and settings.ontology):
            self._files = self._files or ontologies.Files.named_in(settings)
        elif self._files is None or self._files.record != ledger.ontology:
            self._files = ontologies.Files(ledger.ontology, settings)
        source = ontologies.source_of(self._files, ledger)
        # No other node has checked the live publications against an ontology that the log does not have.
        return ledger, self._workshop.restore(source, ledger, decides=source.record != ledger.ontology)

    def _retrace(self, commit: Commit) -> tuple[list[Step], Handover | None]:
        self.step_down()
        knowledge, steps, handover = self.knowledge, [], None
        for packed in commit.records:
            record = records.decode(packed)
            if isinstance(record, records.Defined) and record != knowledge.source.record:
                raise BehindError("another node has started with other ontology files")
            if isinstance(record, records.Edited) and record.state == "applied" and record.author is not None:
                handover = self._succeed(record)
                knowledge = handover.knowledge
            steps.append(Step(record, packed, knowledge.follow(record)))
            knowledge.note(record, packed)
        return steps, handover

    def _succeed(self, edit: records.Edited) -> Handover:
        """A change to the ontology begins its commit, so the ledger is as that change found it."""
        if self.proposes_ontology:
            raise BehindError("the ontology has been edited while this node started")
        successor = self.rehearsals.successor(self.knowledge.source, self.ledger.history.version, edit.patch)
        try:
            return successor.finish(self.contents(), edit.seq, forced=True)
        except ReasoningError as error:
            raise BehindError(f"this node could not follow a change to the ontology: {error}") from None

    def _take_over(self, handover: Handover) -> None:
        for warning in handover.knowledge.warnings_beyond(self.knowledge):
            logger.warning("%s", warning)
        self.knowledge = handover.knowledge
        for subscription, handle in handover.handles.items():
            self.subscriptions.move(subscription, handle)
        for whose, effect in handover.effects.items():
            if isinstance(whose, Subscription) and isinstance(effect, Difference):
                whose.listener.delta(whose, effect)
            elif isinstance(whose, Subscription) and isinstance(effect, TooHardError):
                self.subscriptions.end(whose, effect.code, effect)
        self.rehearsals.sweep_soon()

    def _enter(self, steps: Sequence[Step]) -> None:
        for record, packed, update in steps:
            self.ledger.enter(record, packed)
            self._react(record)
            if update is not None:
                assert isinstance(record, (records.Published, records.Withdrawn, records.Combined))
                self.subscriptions.push(record.seq, update)
                self.measures.count_change(len(update.affected), len(update.deltas))

    def _react(self, record: records.Record) -> None:
        match record:
            case records.Published():
                for id in record.displaced:
                    self._deadlines.set(Withdraw, id, None)
                self._deadlines.set(Withdraw, record.id, record.expires_at)
            case records.Withdrawn():
                self._deadlines.set(Withdraw, record.id, None)
            case records.Combined():
                for part in record.parts:
                    self._react(records.decode(part))
            case records.Announced():
                if record.version == self.ledger.history.version:
                    self.rehearsals.follow(record, self.knowledge.source)
            case records.Edited(state="applied"):
                self.rehearsals.end()
            case records.Subscribed():
                self._deadlines.set(Unregister, record.id, record.expires_at)
                self._hurry(record.id)
            case records.Unsubscribed():
                self._deadlines.set(Unregister, record.id, None)
                self.subscriptions.end_attached(record.id, record.reason)
                self._hurry(record.id)
            case records.Changed():
                variables = self.ledger.durables[record.id].definition.variables
                difference = Difference(record.seq, variables, record.added, record.removed)
                self.subscriptions.push_attached(record.id, difference)
                self._wake(record.id)
            case records.Failed():
                self.subscriptions.end_attached(record.id, TooHardError.code, TooHardError(record.detail))
                self._wake(record.id)
            case records.Hooked():
                self._wake(record.id)
            case records.Call(stage="due"):
                self._wake(feed_of(record.id))
            case records.Ruled():
                self._hurry(feed_of(record.id))
                if record.suspension:
                    logger.error("the rule %s is suspended: %s", quoted(record.id), record.suspension)

    def _wake(self, id: str) -> None:
        if self.carrier and (action_of(id) is not None or self.ledger.durables[id].hook):
            self.carrier.wake(id)

    def _hurry(self, id: str) -> None:
        if self.carrier:
            self.carrier.hurry(id)
