"""The ontology as its editors see it. A change is worked out and rehearsed first, and only then takes its turn."""

import asyncio
import contextlib
from collections.abc import Awaitable, Callable, Iterator, Mapping, Sequence
from itertools import islice
from operator import attrgetter
from typing import NamedTuple, TypeVar

from owlwire_reasoning import ReasoningError, TooHardError

from ..errors import BrokerError, StaleError
from ..log.records import Commented, Edited, Patch
from ..loop import running_loop
from ..settings import Settings
from .changes import Actor, Amend, Announce, Comment, Shelve
from .history import History
from .knowledge import Knowledge
from .patches import NO_PATCH, Edit, mentions, resolve
from .replica import Replica
from .sequencer import Sequencer
from .subscriptions import Difference
from .succession import Asked, Whose

T = TypeVar("T")


class Outcome(NamedTuple):
    edit: Edited
    warnings: Sequence[str] = ()


class Forecast(NamedTuple):
    """What a change would do."""

    version: int
    patch: Patch
    warnings: Sequence[str] = ()
    effects: Mapping[Whose, tuple[Asked, Difference | TooHardError]] = {}


class _OvertakenError(Exception):
    """Another change came first, so this one must be worked out again."""


class Editor:
    def __init__(self, replica: Replica, path: Callable[[], Sequencer], settings: Settings) -> None:
        self._replica = replica
        self._path = path
        self._settings = settings
        self._perform = running_loop().perform
        # Each rehearsal takes as much memory as the running knowledge base.
        self._one_at_a_time = asyncio.Lock()

    async def history(self) -> History:
        """As logged, and it changes as the log does."""
        await self._path().refresh()
        return self._replica.ledger.history

    async def turtle(self) -> tuple[int, str]:
        """The live ontology, after its version."""
        version, source = (await self.history()).version, self._replica.knowledge.source
        return version, await self._perform(lambda: source.statements.turtle())

    async def edits(
        self, most: int, before: int | None, state: str | None, term: str | None
    ) -> tuple[int, int, list[Edited]]:
        """A `seq`, the version at it, and the newest of the changes up to it that fit."""
        history = await self.history()
        seq, version = self._replica.ledger.seq, history.version
        edits = sorted(history.edits.values(), key=attrgetter("id"), reverse=True)
        older = (edit for edit in edits if state in (None, edit.state) and (before is None or edit.id < before))
        fitting = (edit for edit in older if term is None or mentions(edit.patch, term))
        return seq, version, await self._perform(lambda: list(islice(fitting, most)))

    async def change(self, edit: Edit, *, dry_run: bool = False) -> Outcome | Forecast:
        """A forecast if nothing is changed."""
        async with self._one_at_a_time:
            while True:
                await self._replica.rehearsals.vacancy()
                with contextlib.suppress(_OvertakenError), self._editing():
                    return await self._attempt(edit, dry_run)

    async def withdraw(self, id: int, by: Actor) -> Edited:
        await self._path().write(Shelve(id, by))
        return self._replica.ledger.history.edit(id)

    async def comment(self, about: str | int, text: str, by: Actor) -> Commented:
        receipt = await self._path().write(Comment(about, text, by))
        return self._replica.ledger.history.comments[int(receipt.id)]

    @contextlib.contextmanager
    def _editing(self) -> Iterator[None]:
        self._replica.is_editing = True
        try:
            yield
        finally:
            self._replica.is_editing = False

    async def _attempt(self, edit: Edit, dry_run: bool) -> Outcome | Forecast:
        history = await self.history()
        version, running = history.version, self._replica.knowledge
        approvers = () if edit.approves is None else history.approvers(edit.approves, edit.by)
        patch = await self._work_out(edit, history, running)
        if patch == NO_PATCH and edit.approves is not None:
            raise StaleError("the ontology already has all that the proposal adds")
        if patch == NO_PATCH:
            return Forecast(version, patch)
        if dry_run:
            return await self._forecast(version, patch, running)
        amend = Amend(version, patch, edit.comment, edit.reverts, edit.approves, edit.by)
        if len(approvers) >= self._settings.approvals:
            return Outcome(await self._apply(amend), self._replica.knowledge.warnings_beyond(running))
        warnings = () if approvers else (await self._forecast(version, patch, running)).warnings
        return Outcome(await self._write(amend), warnings)

    def _work_out(self, edit: Edit, history: History, running: Knowledge) -> asyncio.Future[Patch]:
        if edit.version is not None:
            history.require_version(edit.version)
        earlier = None
        if edit.approves is not None:
            earlier = history.edit(edit.approves, "proposed")
        elif edit.reverts is not None:
            earlier = history.edit(edit.reverts, "applied")
        source, prefixes, limits = running.source, running.kb.prefixes, self._settings.parse_limits
        return self._perform(lambda: resolve(edit, earlier, source.statements, prefixes, limits))

    async def _forecast(self, version: int, patch: Patch, running: Knowledge) -> Forecast:
        replica = self._replica
        rehearsal = replica.rehearsals.begin(running.source, patch)

        def compare() -> Forecast | None:
            if replica.knowledge is not running:
                return None
            handover = rehearsal.successor.finish(replica.contents(), replica.ledger.seq)
            handover.check(running)
            effects = {whose: (handover.contents.queries[whose], it) for whose, it in handover.effects.items()}
            return Forecast(version, patch, handover.knowledge.warnings_beyond(running), effects)

        try:
            await self._unless_overtaken(version, rehearsal.ready())
            if forecast := await self._path().read(compare):
                return forecast
            raise _OvertakenError
        finally:
            rehearsal.task.cancel()

    async def _apply(self, amend: Amend) -> Edited:
        rehearsals = self._replica.rehearsals
        await self._path().write(Announce(amend.version, amend.patch))
        if (rehearsal := rehearsals.of(amend.version, amend.patch)) is None:
            raise _OvertakenError
        try:
            await self._unless_overtaken(amend.version, rehearsal.ready())
            return await self._write(amend)
        except Exception:
            if rehearsals.of(amend.version, amend.patch):
                rehearsals.end()
                with contextlib.suppress(BrokerError):
                    await self._path().write(Announce(amend.version, None))
            raise

    async def _write(self, amend: Amend) -> Edited:
        receipt = await self._unless_overtaken(amend.version, self._path().write(amend))
        return self._replica.ledger.history.edit(int(receipt.id))

    async def _unless_overtaken(self, version: int, step: Awaitable[T]) -> T:
        """A refusal counts only if it is about the present ontology."""
        try:
            return await step
        except (ReasoningError, StaleError):
            if self._replica.ledger.history.version != version:
                raise _OvertakenError from None
            raise
