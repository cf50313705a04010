"""The broker as its interfaces see it. Each request takes its place in the order when the method is called."""

import asyncio
import contextlib
import time
from collections.abc import Callable, Mapping
from heapq import nlargest
from operator import attrgetter
from typing import Any, TypeVar

from owlwire_reasoning import Answers, KnowledgeBase, ReasoningError, TooHardError

from ..errors import BrokerError, ForbiddenError, SetupError, TooLargeError, UnavailableError
from ..log import Log, SharedLog
from ..log.records import Hooked, Progress, RuleText
from ..settings import Settings
from ..wording import quoted
from .arrivals import Arrivals, arrivals
from .changes import (
    ANONYMOUS,
    Actor,
    Conclude,
    Expiry,
    Publish,
    Receipt,
    Register,
    Report,
    SetRules,
    Unregister,
    Withdraw,
)
from .chores import Chores
from .cluster import ClusterSequencer
from .discovery import Inquiry, discover
from .editor import Editor
from .fragments import FragmentKnowledge, Holding
from .ledger import Durable, Publication, no_such_publication
from .measures import Levels
from .parcels import Parcel, next_parcel
from .replica import Replica
from .rulings import Errand, Standing, next_errand, standing_of
from .sequencer import Sequencer
from .subscriptions import Attachment, Carrier, Difference, Handle, Query, Subscription

T = TypeVar("T")


class Broker:
    """It needs a `Loop`. Before `open` has returned and after `close` is called, requests raise UnavailableError."""

    def __init__(self, log: Log, settings: Settings) -> None:
        self._log = log
        self._max_query = settings.max_query
        self._replica = Replica(settings, on_due=self._expire)
        self.measures = self._replica.measures
        self._sequencer = (
            ClusterSequencer(self._replica, log) if isinstance(log, SharedLog) else Sequencer(self._replica, log)
        )
        self.ontology = Editor(self._replica, lambda: self._path, settings)
        self._running: asyncio.Task[None] | None = None
        self._chores = Chores(self._replica, self._sequencer, settings)
        self._unavailable: str | None = "the broker is still loading"
        self._expiring: set[tuple[type[Expiry], str]] = set()

    async def open(self, rules: Mapping[str, RuleText] | None = None) -> None:
        """Build the knowledge base off the event loop, at the state of the log. `rules` are those of the files."""
        await self._sequencer.start()
        # What lapsed while nothing ran must be gone before anyone can look.
        now = time.time()
        for expiry in self._replica.ledger.expiries():
            if expiry.due is not None and expiry.due <= now:
                self._write_expiry(expiry)
        self._running = asyncio.create_task(self._sequencer.run())
        try:
            if rules is not None:
                await self._sequencer.write(SetRules(tuple(rules.items()), are_the_files=True))
        except (ReasoningError, BrokerError) as error:
            raise SetupError(f"cannot load the files' rules: {error}") from error
        await self._sequencer.reach(0)
        self._unavailable = None
        self._replica.wake_webhooks()
        self._chores.start()

    async def watch(self) -> None:
        """Wait for as long as the open broker works, and raise whatever stops it."""
        if self._running is not None:
            done, _ = await asyncio.wait([self._running, *self._chores.tasks], return_when=asyncio.FIRST_COMPLETED)
            (self._running if self._running in done else done.pop()).result()

    async def close(self, grace: float) -> None:
        """Refuse new requests, give those under way `grace` seconds to finish, and release the log."""
        self._unavailable = "the broker is shutting down"
        self._chores.stop()
        if (running := self._running) and not running.done():
            with contextlib.suppress(TimeoutError, UnavailableError):
                await asyncio.wait_for(self._sequencer.read(self._chores.finish, lambda _: running.cancel()), grace)
            running.cancel()
            await asyncio.wait([running])
        self._replica.stop()
        await self._log.close()

    @property
    def seq(self) -> int:
        self.require_open()
        return self._replica.ledger.seq

    @property
    def decides(self) -> bool:
        return self._path.decides

    @property
    def prefixes(self) -> Mapping[str, str]:
        self.require_open()
        return self._replica.knowledge.kb.prefixes

    def levels(self) -> Levels:
        """It never waits, so that a busy broker can be watched. All is zero unless it is open."""
        if self._unavailable:
            return Levels()
        ledger, backlog, now = self._replica.ledger, self._sequencer.backlog(), time.perf_counter()
        knowledge = self._replica.knowledge
        hooked = [(durable, durable.hook.progress) for durable in ledger.durables.values() if durable.hook]
        owed = [d.history[place].time for d, at in hooked if (place := d.place_after(at.seq)) < len(d.history)]
        return Levels(
            seq=ledger.seq,
            decides=self._sequencer.decides,
            publications=len(ledger.publications) - sum(map(len, ledger.items.values())),
            subscriptions=len(ledger.durables) - ledger.durables_by_owner[""] + self._replica.subscriptions.own_queries,
            queue_depth=len(backlog),
            queue_lag=now - backlog[0].arrived if backlog else 0,
            webhooks=len(hooked),
            failing_webhooks=sum(progress.failures > 0 for _, progress in hooked),
            webhook_lag=max(time.time() - min(owed), 0) if owed else 0,
            assertions=knowledge.counts if isinstance(knowledge, FragmentKnowledge) else None,
        )

    def holding(self) -> asyncio.Future[tuple[int, Holding | None]]:
        """What this node holds if it is a fragment, with the `seq` at which it does."""

        def look() -> tuple[int, Holding | None]:
            knowledge, seq = self._replica.knowledge, self._replica.ledger.seq
            return seq, knowledge.holding() if isinstance(knowledge, FragmentKnowledge) else None

        return self._path.read(look)

    def publish(self, change: Publish) -> asyncio.Future[Receipt]:
        return self._path.write(change)

    def retract(self, id: str, by: Actor = ANONYMOUS) -> asyncio.Future[Receipt]:
        return self._path.write(Withdraw(id, by=by))

    def register(self, change: Register) -> asyncio.Future[Receipt]:
        self.check_size(change.query)
        return self._path.write(change)

    def unregister(self, id: str, by: Actor = ANONYMOUS) -> asyncio.Future[Receipt]:
        return self._path.write(Unregister(id, by=by))

    async def publication(self, id: str) -> tuple[Publication, list[Publication]]:
        """As logged, with its items if it is a feed. Outside a cluster, this does not queue behind other changes."""
        await self._path.refresh()
        ledger = self._replica.ledger
        if publication := ledger.publications.get(id):
            return publication, [ledger.publications[item] for item in sorted(ledger.items.get(id, ()))]
        raise no_such_publication(id)

    async def publications(self, most: int, before: int | None, publisher: str | None) -> tuple[int, list[Publication]]:
        """How many are live, and the newest of those that came before a `seq`. A feed counts as one."""
        await self._path.refresh()
        everything = self._replica.ledger.publications.values()
        live = [each for each in everything if each.feed is None and publisher in (None, each.publisher)]
        older = live if before is None else [each for each in live if each.seq < before]
        return len(live), nlargest(most, older, key=attrgetter("seq"))

    async def durable(self, id: str, by: Actor = ANONYMOUS) -> Durable:
        """As logged, and it changes as the log does."""
        await self._path.refresh()
        return self._replica.ledger.durable(id, by)

    def arrivals(self, id: str, most: int, by: Actor = ANONYMOUS) -> asyncio.Future[Arrivals]:
        """A durable subscription's newest answers."""
        return self._path.read(lambda: arrivals(self._replica.ledger.durable(id, by), most))

    def send_parcels_by(self, carrier: Carrier) -> None:
        self._replica.carrier = carrier

    @property
    def sends_parcels(self) -> bool:
        """Whether calling webhooks is this node's job."""
        return not self._unavailable and self._sequencer.decides

    def next_parcel(self, id: str) -> asyncio.Future[Parcel | None]:
        """In a cluster this follows a poll, so `sends_parcels` is then up to date."""
        return self._path.read(lambda: next_parcel(self._replica.ledger, id))

    def report(self, hook: Hooked, progress: Progress) -> asyncio.Future[Receipt]:
        return self._path.write(Report(hook.id, hook.stream, hook.progress, progress))

    def next_errand(self, action: str) -> asyncio.Future[Errand | None]:
        """As `next_parcel`."""
        return self._path.read(lambda: next_errand(self._replica.ledger, action))

    def conclude(self, change: Conclude) -> asyncio.Future[Receipt]:
        return self._path.write(change)

    def set_rule(self, id: str, text: RuleText | None, by: Actor = ANONYMOUS) -> asyncio.Future[Receipt]:
        """None deletes it."""
        if by.namespaces is not None:
            raise ForbiddenError(f"the token of {quoted(by.name)} is limited to namespaces, so it cannot change rules")
        for each in (text.query, *text.inputs, *text.outputs) if text else ():
            self.check_size(each)
        return self._path.write(SetRules(((id, text),), by=by))

    def rule(self, id: str) -> asyncio.Future[Standing]:
        replica = self._replica
        return self._path.read(lambda: standing_of(replica.ledger.rule(id), replica.ledger, replica.knowledge.kb))

    def rules(
        self, inquiry: Inquiry, publication: str | None, page: slice
    ) -> asyncio.Future[tuple[int, list[tuple[Standing, bool | None]]]]:
        """How many fit, and apply to the publication if there is one. Then a page, with whether each fits exactly."""

        def find() -> tuple[int, list[tuple[Standing, bool | None]]]:
            ledger, kb, asked = self._replica.ledger, self._replica.knowledge.kb, inquiry
            if publication is not None:
                if publication not in ledger.publications:
                    raise no_such_publication(publication)
                asked = inquiry._replace(publications=[publication, *ledger.items.get(publication, ())])
            found = discover(kb, ledger.rules.values(), asked)
            return len(found), [(standing_of(rule, ledger, kb), fit) for rule, fit in found[page]]

        return self._path.read(find)

    def query(self, text: str) -> asyncio.Future[tuple[int, Answers]]:
        """The answers, with the `seq` at which they hold."""
        self.check_size(text)
        replica = self._replica
        return self._path.read(lambda: (replica.ledger.seq, replica.knowledge.query(text)))

    def lint(self, query: str) -> asyncio.Future[list[str]]:
        """Warnings about the terms of a query."""
        self.check_size(query)
        return self._path.read(lambda: self._replica.knowledge.kb.lint(query))

    def ask(self, question: Callable[[KnowledgeBase], T]) -> asyncio.Future[tuple[int, T]]:
        """The answer to a question that changes nothing, with the `seq` at which it holds."""
        replica = self._replica
        return self._path.read(lambda: (replica.ledger.seq, question(replica.knowledge.kb)))

    def sync(self, seq: int = 0) -> asyncio.Future[int]:
        """The current `seq`, once listeners have been told of every change asked for so far, and of `seq`."""
        return self._path.reach(seq)

    def subscribe(self, subscription: Subscription) -> asyncio.Future[Any]:
        """If it is refused the future raises, and the listener hears nothing."""
        if isinstance(subscription.to, Query):
            return self._subscribe(subscription, subscription.to)
        return self._attach(subscription, subscription.to)

    def unsubscribe(self, subscription: Subscription, reason: str = "unsubscribed") -> None:
        """The listener gets the deltas of earlier changes, then its end. Harmless if it has ended or never began."""

        def release() -> None:
            handle, subscription.handle = subscription.handle, None
            if handle is not None:
                self._replica.knowledge.kb.unsubscribe(handle)

        if not self._unavailable:
            self._path.read(release, lambda _: self._replica.subscriptions.end(subscription, reason))

    def check_size(self, query: str) -> None:
        if len(query) > self._max_query:
            raise TooLargeError(
                f"the query is over the limit of {self._max_query:,} characters; "
                "shorten it, or raise the setting max_query"
            )

    def require_open(self) -> None:
        if self._unavailable:
            raise UnavailableError(self._unavailable)

    def require_ready(self) -> None:
        """Raise unless it is open and in touch with its log."""
        if trouble := self._path.trouble:
            raise UnavailableError(trouble)

    @property
    def _path(self) -> Sequencer:
        self.require_open()
        return self._sequencer

    def _subscribe(self, subscription: Subscription, query: Query) -> asyncio.Future[Any]:
        self.check_size(query.text)

        def register() -> tuple[Handle, Difference]:
            knowledge, seq = self._replica.knowledge, self._replica.ledger.seq
            warnings = knowledge.kb.lint(query.text)
            handle = subscription.handle = knowledge.subscribe(query.text, query.match)
            return handle, Difference(seq, handle.variables, list(handle.answers), warnings=warnings)

        def start(registered: tuple[Handle, Difference]) -> None:
            self._start(subscription, registered[0])
            subscription.listener.snapshot(subscription, registered[1])

        return self._path.read(register, start)

    def _attach(self, subscription: Subscription, to: Attachment) -> asyncio.Future[Any]:
        """The past is read and the listener added in one turn, so that no change can fall between the two."""

        def recall() -> Difference | list[Difference]:
            ledger = self._replica.ledger
            durable = ledger.durable(to.id, to.by)
            variables = durable.definition.variables
            if to.since is not None and ledger.can_resume(durable, to.since):
                return [Difference(d.seq, variables, d.added, d.removed) for d in durable.deltas_after(to.since)]
            if to.since is not None and to.since > ledger.seq:
                self.require_ready()  # Or else a snapshot could take the listener back in time.
            if durable.failure is not None:
                raise TooHardError(durable.failure)
            return Difference(ledger.seq, variables, list(durable.answers))

        def start(past: Difference | list[Difference]) -> None:
            self._start(subscription, to.id)
            if isinstance(past, Difference):
                subscription.listener.snapshot(subscription, past)
                return
            for difference in past:
                subscription.listener.replay(subscription, difference)
            if (failure := self._replica.ledger.durables[to.id].failure) is not None:
                self._replica.subscriptions.end(subscription, TooHardError.code, TooHardError(failure))

        return self._path.read(recall, start)

    def _start(self, subscription: Subscription, source: Handle | str) -> None:
        self._replica.subscriptions.start(subscription, source)
        if subscription.ttl is not None:
            loop = asyncio.get_running_loop()
            subscription.timer = loop.call_later(subscription.ttl, self.unsubscribe, subscription, "expired")

    def _expire(self, expiry: Expiry) -> None:
        if self._sequencer.decides and self._running and not self._running.done():
            self._write_expiry(expiry)

    def _write_expiry(self, expiry: Expiry) -> None:
        key = type(expiry), expiry.id

        def finish(written: asyncio.Future[Receipt]) -> None:
            self._expiring.remove(key)
            written.exception()  # If it failed and is still due, its deadline rings again.

        if key not in self._expiring:
            self._expiring.add(key)
            self._sequencer.write(expiry).add_done_callback(finish)
