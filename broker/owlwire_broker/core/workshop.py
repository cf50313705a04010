"""Where knowledge is made: whole or a fragment, in memory or on a cache, and new or from the last save."""

import logging
from functools import partial

from ..settings import Settings
from .caches import Caches, mismatch
from .fragments import FragmentKnowledge
from .knowledge import Knowledge
from .ledger import Ledger
from .ontologies import Source

logger = logging.getLogger(__name__)


class Workshop:
    """A node that is no fragment is always fit to decide."""

    def __init__(self, settings: Settings) -> None:
        self.caches = Caches(settings)
        self._settings = settings

    def begin(self, source: Source, *, decides: bool) -> Knowledge:
        """Only the ontology."""
        if self._settings.fragment:
            return self.caches.lend(partial(FragmentKnowledge, source, self._settings, decides=decides))
        return self.caches.lend(partial(Knowledge, source, self._settings))

    def restore(self, source: Source, ledger: Ledger, *, decides: bool) -> Knowledge:
        """All that is live. Raises SetupError if the ontology does not admit it."""
        if self._settings.fragment:
            knowledge = self.begin(source, decides=decides)
        else:
            knowledge = self.caches.lend(partial(Knowledge, source, self._settings), kept=True)
        agreeing, stale, missing = mismatch(knowledge.kb, ledger.publications)
        if len(stale) > agreeing:
            logger.info("the cache does not match the log, and is being rebuilt")
            knowledge, stale, missing = self.begin(source, decides=decides), [], list(ledger.publications.values())
        elif self.caches.lasts and ledger.publications:
            logger.info("the cache has %d of the %d live publications", agreeing, len(ledger.publications))
        for warning in knowledge.kb.warnings:
            logger.warning("%s", warning)
        knowledge.restore(ledger, stale, missing)
        return knowledge
