"""Build a successor beside the ordered path, so that the turn which changes the ontology has little left to do.

A change is announced through the log before it is made, and so every node prepares at the same time. Nothing but speed
depends on that: a node that has not prepared builds the successor during the turn.
"""

import asyncio
import gc
from collections.abc import Callable
from functools import partial
from itertools import count
from time import perf_counter

from owlwire_reasoning import ReasoningError

from ..log.records import Announced, Patch
from ..loop import running_loop
from .ontologies import Source
from .succession import Contents, Successor
from .workshop import Workshop

_CAUGHT_UP_SECONDS = 0.05
_MOST_ROUNDS = 5
_PAUSE_SECONDS = 0.25
# The node that announced a change may have died. It has this long, and twice as long as the build took here.
_PATIENCE_SECONDS = 30
_SWEEP_SECONDS = 1


class Rehearsal:
    """Keeps a successor close behind the running knowledge base, until it is ended or nobody has come for it."""

    def __init__(self, successor: Successor, contents: Callable[[], Contents]) -> None:
        self.successor = successor
        self._is_ready = asyncio.Event()
        self._refusal: Exception | None = None
        self.task = asyncio.create_task(self._run(contents))
        self.task.add_done_callback(lambda _: self._is_ready.set())

    async def ready(self) -> None:
        """Raises what the changed ontology has against the live publications and rules."""
        await self._is_ready.wait()
        if self._refusal is not None:
            raise self._refusal

    async def _run(self, contents: Callable[[], Contents]) -> None:
        loop, begun = running_loop(), perf_counter()
        try:
            for round in count(1):
                round_begun = perf_counter()
                await loop.perform(partial(self.successor.catch_up, contents()))
                if perf_counter() - round_begun < _CAUGHT_UP_SECONDS or round == _MOST_ROUNDS:
                    break
        except Exception as error:
            self._refusal = error
        self._is_ready.set()
        deadline = perf_counter() + _PATIENCE_SECONDS + 2 * (perf_counter() - begun)
        while perf_counter() < deadline:
            await asyncio.sleep(_PAUSE_SECONDS)
            try:
                if self._refusal is None:
                    await loop.perform(partial(self.successor.catch_up, contents()))
            except ReasoningError as error:
                self._refusal = error


class Rehearsals:
    """At most one for an announced change. The first to be announced keeps its place."""

    def __init__(self, contents: Callable[[], Contents], workshop: Workshop) -> None:
        self.contents = contents
        self._workshop = workshop
        self._current: tuple[Announced, Rehearsal] | None = None
        self._sweep: asyncio.TimerHandle | None = None

    def begin(self, source: Source, patch: Patch) -> Rehearsal:
        """One of the caller's own, whose task it must cancel."""
        rehearsal = Rehearsal(Successor(source, patch, self._workshop), self.contents)
        rehearsal.task.add_done_callback(lambda _: self.sweep_soon())
        return rehearsal

    def follow(self, announced: Announced, source: Source) -> None:
        if announced.patch is None:
            self.end()
        elif self._current is None or self._current[1].task.done():
            self._current = announced, self.begin(source, announced.patch)

    def of(self, version: int, patch: Patch) -> Rehearsal | None:
        current = self._current
        return current[1] if current and current[0] == (version, patch) else None

    def successor(self, source: Source, version: int, patch: Patch) -> Successor:
        """The one that is prepared, or else a new one."""
        rehearsal = self.of(version, patch)
        return rehearsal.successor if rehearsal else Successor(source, patch, self._workshop)

    async def vacancy(self) -> None:
        while self._current and not self._current[1].task.done():
            await asyncio.wait([self._current[1].task])

    def end(self) -> None:
        if self._current:
            self._current[1].task.cancel()
        self._current = None

    def sweep_soon(self) -> None:
        """A knowledge base that is dropped whole leaves cycles, and those that are frozen would stay for good."""
        self._sweep = self._sweep or running_loop().call_later(_SWEEP_SECONDS, self._sweep_now)

    def _sweep_now(self) -> None:
        self._sweep = None
        if self._current and self._current[1].task.done():
            self._current = None
        gc.unfreeze()
        gc.collect()
