"""Under a memory limit, a file for each knowledge base, and which of them the next start should go on from.

A save notes a stamp of each publication. What a knowledge base entails follows from its ontology and those alone, so
a save fits any log as far as the stamps agree, and nothing else in it is believed.
"""

import contextlib
import secrets
import tempfile
import weakref
from collections.abc import Callable, Mapping
from functools import cached_property
from hashlib import blake2b
from pathlib import Path
from typing import NamedTuple

from owlwire_reasoning import Cache, CacheError, KnowledgeBase

from ..settings import Settings
from ..storage import cache_folder
from .knowledge import Knowledge
from .ledger import Publication

_FIXED_BYTES = 100_000_000
"""The interpreter, the libraries and a request of ordinary size."""
_SHARE = 0.4
"""Of the rest. A change to the ontology runs two knowledge bases, and the ledger needs room too."""
_KEPT = "kept"
_FIRST = "facts-first.sqlite"


class Mismatch(NamedTuple):
    """Between the publications that a knowledge base began with and the log's."""

    agreeing: int
    stale: list[str]
    missing: list[Publication]


class Caches:
    """All but `close` are jobs."""

    def __init__(self, settings: Settings) -> None:
        limit = settings.memory_limit
        self._memory = None if limit is None else int(max(limit - _FIXED_BYTES, limit / 10) * _SHARE)
        self._lasting = cache_folder(settings)
        self._temporary = contextlib.ExitStack()
        self._lent: dict[str, KnowledgeBase | None] = {}
        """By the names of their files. None while it is being built."""

    @property
    def lasts(self) -> bool:
        """Whether a save could be of use to a later start."""
        return self._memory is not None and self._lasting is not None

    def lend(self, build: Callable[[Cache | None], Knowledge], *, kept: bool = False) -> Knowledge:
        """A new file, or else the one that was saved last. It is closed once the knowledge is dropped."""
        if self._memory is None:
            return build(None)
        name = self._kept() if kept else f"facts-{secrets.token_hex(6)}.sqlite"
        if earlier := self._lent.get(name):
            earlier.close()
        self._lent[name] = None
        try:
            knowledge = build(Cache(self._folder / name, self._memory))
        except BaseException:
            del self._lent[name]
            raise
        self._lent[name] = knowledge.kb
        weakref.finalize(knowledge, self._take_back, name, knowledge.kb).atexit = False
        self._sweep()
        return knowledge

    def save(self, knowledge: Knowledge, publications: Mapping[str, Publication]) -> None:
        """Between commits, when it has just these publications."""
        if not knowledge.kb.save({id: _stamp(each) for id, each in publications.items()}):
            return
        name = next(name for name, kb in self._lent.copy().items() if kb is knowledge.kb)
        if name != self._kept():
            try:
                (self._folder / _KEPT).write_text(name)
            except OSError as error:
                raise CacheError(f"cannot use the cache {self._folder}: {error.strerror}") from error
            self._sweep()

    def close(self) -> None:
        self._temporary.close()

    @cached_property
    def _folder(self) -> Path:
        if self._lasting:
            return self._lasting
        temporary = tempfile.TemporaryDirectory(prefix="owlwire-", ignore_cleanup_errors=True)
        return Path(self._temporary.enter_context(temporary))

    def _kept(self) -> str:
        with contextlib.suppress(OSError, ValueError):
            name = (self._folder / _KEPT).read_text()
            if name in (file.name for file in self._folder.glob("facts-*.sqlite")):
                return name
        return _FIRST

    def _take_back(self, name: str, kb: KnowledgeBase) -> None:
        if self._lent.get(name) is kb:
            kb.close()
            del self._lent[name]
            self._sweep()

    def _sweep(self) -> None:
        with contextlib.suppress(OSError):
            files = list(self._folder.glob("facts-*.sqlite*"))
            wanted = (self._kept(), *self._lent.copy())
            for file in files:
                if not file.name.startswith(wanted):
                    file.unlink(missing_ok=True)


def mismatch(kb: KnowledgeBase, publications: Mapping[str, Publication]) -> Mismatch:
    saved = kb.resumed
    agreeing = {id for id, stamp in saved.items() if id in publications and stamp == _stamp(publications[id])}
    stale = [id for id in saved if id not in agreeing]
    return Mismatch(len(agreeing), stale, [each for id, each in publications.items() if id not in agreeing])


def _stamp(publication: Publication) -> bytes:
    return blake2b(publication.record, digest_size=16).digest()
