"""What a node does now and then between commits, so as to use less memory."""

import asyncio
import contextlib
import logging
import sys
from collections.abc import Callable
from time import perf_counter
from weakref import WeakKeyDictionary

from ..errors import UnavailableError
from ..settings import Settings
from . import fragments
from .fragments import FragmentKnowledge
from .knowledge import Knowledge
from .replica import Replica
from .sequencer import Sequencer

logger = logging.getLogger(__name__)

_PATIENCE = 20
"""A chore that takes long waits this many times as long before its next turn."""


class Chores:
    def __init__(self, replica: Replica, sequencer: Sequencer, settings: Settings) -> None:
        self.tasks: list[asyncio.Task[None]] = []
        self._replica = replica
        self._sequencer = sequencer
        self._settings = settings
        self._saved_at = WeakKeyDictionary[Knowledge, int]()
        """A node that loads its state again has other knowledge at the same seq."""
        self._has_warned = False

    def start(self) -> None:
        if self._settings.fragment:
            self.tasks.append(asyncio.create_task(self._repeat(self._let_go, fragments.LINGER_SECONDS)))
        if self._settings.memory_limit:
            self.tasks.append(asyncio.create_task(self._repeat(self._save, self._settings.cache_interval)))

    def stop(self) -> None:
        for task in self.tasks:
            task.cancel()

    def finish(self) -> None:
        """The last job of all."""
        if self._settings.memory_limit:
            self._save()
            self._replica.knowledge.kb.close()

    async def _repeat(self, chore: Callable[[], None], interval: float) -> None:
        def timed() -> float:
            begun = perf_counter()
            chore()
            return perf_counter() - begun

        while True:
            with contextlib.suppress(UnavailableError):  # The sequencer has stopped, and says why itself.
                pause = max(interval, _PATIENCE * await self._sequencer.read(timed))
                await asyncio.sleep(pause)

    def _let_go(self) -> None:
        if not self._sequencer.decides:
            self._replica.step_down()
        assert isinstance(self._replica.knowledge, FragmentKnowledge)
        self._replica.knowledge.kb.let_go()

    def _save(self) -> None:
        replica, limit, peak = self._replica, self._settings.memory_limit, _peak_bytes()
        if limit and peak > limit and not self._has_warned:
            self._has_warned = True
            logger.warning(
                "memory has reached %d MB, over the limit of %d MB; the ontology, each change, the answers "
                "and the packed publications must fit in memory",
                peak / 1e6,
                limit / 1e6,
            )
        knowledge, ledger = replica.knowledge, replica.ledger
        if not (replica.may_be_ahead or knowledge.is_suspect) and self._saved_at.get(knowledge) != ledger.seq:
            self._saved_at[knowledge] = ledger.seq
            replica.caches.save(knowledge, ledger.publications)


def _peak_bytes() -> int:
    if sys.platform == "win32":
        return 0
    import resource

    return resource.getrusage(resource.RUSAGE_SELF).ru_maxrss * (1 if sys.platform == "darwin" else 1024)
