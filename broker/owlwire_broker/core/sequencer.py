"""The one ordered path. Writes and reads take turns in the order they arrive.

A run of writes is reasoned over, logged in one commit, and only then pushed and acknowledged. A read runs between
commits, so it never sees a change that the log lacks.
"""

import asyncio
import logging
from collections import deque
from collections.abc import Callable
from functools import partial
from itertools import takewhile
from time import perf_counter
from typing import Any, TypeVar

from ..bell import Bell
from ..errors import InDoubtError, InternalError, UnavailableError
from ..log import Commit, Log, LogError
from ..loop import running_loop
from .changes import Change, Publish, Receipt, Withdraw
from .decisions import decide, read_ahead, stands_alone
from .draft import Draft
from .replica import Replica
from .turns import Turn

T = TypeVar("T")

logger = logging.getLogger(__name__)

# Turns that are done wait for the rest of their batch, so a batch closes after this many seconds, or before a body
# of this many bytes. Writes wait longer, since a commit costs as much as a dozen of them even on a quick disk.
_READ_SECONDS = 0.02
_WRITE_SECONDS = 0.04
_BULKY = 100_000

# Writes are decided in jobs that are too short to make the loop change threads. Between them, it reads more requests.
_SLICE_SECONDS = 0.008
_SLICE_TURNS = 50

_TIMED = (Publish, Withdraw)


class Sequencer:
    """A turn takes effect even if its caller stops waiting. Callbacks on its future run before the next batch."""

    def __init__(self, replica: Replica, log: Log) -> None:
        self._replica = replica
        self._log = log
        self._loop = running_loop()
        self._waiting: deque[Turn] = deque()
        self._batch: list[Turn] = []
        self._arrival = Bell()
        self._awaited: dict[asyncio.Future[int], int] = {}
        self._reconciled = False
        self._complaint: str | None = None

    @property
    def decides(self) -> bool:
        """Whether changes are decided here, so that expiry is this process's job."""
        return True

    @property
    def trouble(self) -> str | None:
        """Why clients had better go to another node for now."""
        return None

    def backlog(self) -> list[Turn]:
        """The turns that are not over."""
        return [*self._batch, *self._waiting.copy()]

    def write(self, change: Change) -> asyncio.Future[Receipt]:
        return self._enqueue(Turn(change, self._loop.create_future(), perf_counter()))

    def read(self, work: Callable[[], T], then: Callable[[T], object] | None = None) -> asyncio.Future[T]:
        """Call `work` outside the loop, and `then` with its result on the loop before any later change."""
        return self._enqueue(Turn(work, self._loop.create_future(), perf_counter(), then))

    def reach(self, seq: int) -> asyncio.Future[int]:
        """The current `seq`, once it is at least the given one and every turn before this call is over."""
        reached: asyncio.Future[int] = self._loop.create_future()

        def check(current: int) -> None:
            if reached.done():
                return
            if current >= seq:
                reached.set_result(current)
            else:
                self._awaited[reached] = seq
                reached.add_done_callback(self._awaited.pop)

        self.read(lambda: self._replica.ledger.seq, check)
        return reached

    async def refresh(self) -> None:
        """Return once the ledger has every change that was acknowledged before this call, and no half commit."""
        while self._replica.absorbing:
            await self._replica.absorbing.wait()

    async def start(self) -> None:
        """Bring the replica and the log into agreement, before `run`."""
        await self._replica.restore(await self._log.load(), insist=True)
        await self._commit_batch()

    async def run(self) -> None:
        """Serve turns until cancelled. It raises only if the knowledge base can no longer be trusted."""
        try:
            while True:
                while self._is_idle():
                    await self._arrival.wait()
                await self._advance()
                self._answer_batch()
                if not self._is_idle():
                    await asyncio.sleep(0)
        finally:
            self._abandon()

    def _is_idle(self) -> bool:
        return not self._waiting

    async def _advance(self) -> None:
        """Work through the next batch."""
        if callable(self._waiting[0].task):
            await self._read_batch(len(self._waiting))
            return
        try:
            await self._commit_batch()
        except LogError as error:
            self._fail_batch(error)

    def _enqueue(self, turn: Turn) -> asyncio.Future[Any]:
        self._waiting.append(turn)
        self._arrival.ring()
        return turn.reply

    async def _commit_batch(self) -> None:
        """Raises LogError, having undone the batch."""
        begun, draft, commit = perf_counter(), self._replica.draft(), None
        while commit is None:
            commit = await self._loop.perform(partial(self._decide_slice, draft, begun + _WRITE_SECONDS))
        decided = perf_counter()
        try:
            await self._store(commit)
        except LogError:
            await self._undo(draft)
            raise
        stored, takes_over, self._reconciled = perf_counter(), not self._reconciled, True
        await self._replica.absorb(commit.seq, draft.steps, draft.handover)
        if takes_over:
            self._replica.wake_webhooks()
        pushed, moments = perf_counter(), self._replica.measures.moments
        for turn in self._batch:
            if turn.error is None and type(turn.task) in _TIMED:
                # A turn can join a batch that has begun.
                moments += turn.arrived, turn.arrived if turn.arrived > begun else begun, decided, stored, pushed
        if self._awaited:
            self._release_awaited()

    async def _store(self, commit: Commit) -> None:
        if commit.records:
            await self._log.append(commit)
            if self._complaint:
                self._complain(None)

    async def _undo(self, draft: Draft) -> None:
        self._reconciled = False
        for handle, error in (await self._loop.perform(draft.undo)).items():
            if error is None:
                lapse = UnavailableError("a change that could not be logged has disturbed its rows; subscribe anew")
                self._replica.subscriptions.end_own(handle, "reset", lapse)
            else:
                self._replica.subscriptions.end_own(handle, error.code, error)

    def _decide_slice(self, draft: Draft, deadline: float) -> Commit | None:
        """Gives None while more writes may join the batch."""
        if not self._batch:
            if not self._reconciled:
                self._reconcile(draft)
            if draft.steps or not self._waiting or callable(change := self._waiting[0].task):
                return draft.finish()
            self._next_turn().take(decide, draft, change)
            if not self._waiting or stands_alone(change):
                return draft.finish()
        # The loop may be adding turns on another thread, which iterating would not survive.
        tasks = (self._waiting[place].task for place in range(min(len(self._waiting), _SLICE_TURNS)))
        if perf_counter() > deadline or not (changes := list(takewhile(_can_join, tasks))):
            return draft.finish()
        pause = perf_counter() + _SLICE_SECONDS
        read_ahead(draft, changes)
        for task in changes:
            self._next_turn().take(decide, draft, task)
            if perf_counter() > pause:
                break
        return None

    def _reconcile(self, draft: Draft) -> None:
        draft.reconcile()

    async def _read_batch(self, most: int) -> None:
        def read() -> None:
            deadline = perf_counter() + _READ_SECONDS
            while len(self._batch) < most and self._waiting and callable(work := self._waiting[0].task):
                if self._batch and perf_counter() > deadline:
                    break
                self._next_turn().take(work)

        await self._loop.perform(read)

    def _next_turn(self) -> Turn:
        self._batch.append(self._waiting.popleft())
        return self._batch[-1]

    def _writes_next(self) -> bool:
        return bool(self._waiting) and not callable(self._waiting[0].task)

    def _fail_batch(self, cause: LogError) -> None:
        """Refusals fail too, as they may rest on a change that now never happened."""
        self._complain(str(cause))
        if not self._batch:
            while self._writes_next():
                self._next_turn()
        for turn in self._batch:
            turn.fail(cause)

    def _complain(self, complaint: str | None) -> None:
        """One line when the log starts to fail and one when it recovers, however many writes fail between."""
        if complaint and not self._complaint:
            logger.error("cannot use the log: %s", complaint)
        elif self._complaint and not complaint:
            logger.info("the log works again")
        self._complaint = complaint

    def _release_awaited(self) -> None:
        current = self._replica.ledger.seq
        for reached, seq in self._awaited.items():
            if seq <= current and not reached.done():
                reached.set_result(current)

    def _answer_batch(self) -> None:
        for turn in self._batch:
            if type(turn.error) is InternalError:
                self._replica.knowledge.is_suspect = True
            turn.answer()
        self._batch.clear()

    def _abandon(self) -> None:
        # A job may still be moving turns from one queue to the other, so copy the source first.
        waiting, begun = self._waiting.copy(), self._batch.copy()
        self._waiting.clear()
        for turn in begun:
            if not callable(turn.task) and not turn.reply.done():
                turn.reply.set_exception(InDoubtError("the broker stopped, and may or may not have made the change"))
        for reply in [*(turn.reply for turn in (*waiting, *begun)), *self._awaited]:
            if not reply.done():
                reply.set_exception(UnavailableError("the broker stopped before it could answer"))


def _can_join(task: Change | Callable[[], Any]) -> bool:
    """Whether it is a change that may follow others in a batch."""
    if type(task) is Publish:
        return len(task.data) <= _BULKY
    return not (callable(task) or stands_alone(task))
