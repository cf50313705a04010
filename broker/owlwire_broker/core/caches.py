"""Under a memory limit, a file for each knowledge base, and which of them the next start should go on from.

A save notes a stamp of each publication. What a knowledge base entails follows from its ontology and those alone, so
a save fits any log as far as the stamps agree, and nothing else in it is believed.
"""

import contextlib
import secrets
import sqlite3
import weakref
from collections.abc import Callable, Mapping
from hashlib import blake2b
from pathlib import Path
from typing import NamedTuple

from owlwire_reasoning import Cache, CacheError, KnowledgeBase

from ..locks import lock
from ..settings import Settings
from ..storage import cache_folder
from .knowledge import Knowledge
from .ledger import Publication

_FIXED_BYTES = 100_000_000
"""The interpreter, the libraries and a request of ordinary size."""
_SHARE = 0.4
"""Of the rest. A change to the ontology runs two knowledge bases, and the ledger needs room too."""
_KEPT = "kept"
_LOCK = "facts.lock"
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
        self._folder = _Folder(path) if limit is not None and (path := cache_folder(settings)) else None

    @property
    def lasts(self) -> bool:
        """Whether a save could be of use to a later start."""
        return self._folder is not None

    def lend(self, build: Callable[[Cache | None], Knowledge], *, kept: bool = False) -> Knowledge:
        """A new file, or else the one that was saved last. It is closed once the knowledge is dropped."""
        if self._memory is None:
            return build(None)
        if self._folder:
            return self._folder.lend(build, self._memory, kept)
        knowledge = build(Cache(None, self._memory))
        weakref.finalize(knowledge, knowledge.kb.close).atexit = False
        return knowledge

    def save(self, knowledge: Knowledge, publications: Mapping[str, Publication]) -> None:
        """Between commits, when it has just these publications."""
        if self._folder and knowledge.kb.save({id: _stamp(each) for id, each in publications.items()}):
            self._folder.keep(knowledge.kb)

    def close(self) -> None:
        if self._folder:
            self._folder.unlock()


class _Folder:
    """It holds the file that was saved last, and those that are lent. The rest are deleted, so it is never shared."""

    def __init__(self, path: Path) -> None:
        self._path = path
        self._lock: sqlite3.Connection | None = None
        self._lent: dict[str, KnowledgeBase | None] = {}
        """By the names of their files. None while it is being built."""

    def lend(self, build: Callable[[Cache], Knowledge], memory: int, kept: bool) -> Knowledge:
        self._lock = self._lock or self._take_lock()
        name = self._kept() if kept else f"facts-{secrets.token_hex(6)}.sqlite"
        earlier, self._lent[name] = self._lent.get(name), None
        if earlier:
            earlier.close()
        self._sweep()
        try:
            knowledge = build(Cache(self._path / name, memory))
        except BaseException:
            self._forget(name)
            raise
        self._lent[name] = knowledge.kb
        weakref.finalize(knowledge, self._take_back, name, knowledge.kb).atexit = False
        return knowledge

    def keep(self, saved: KnowledgeBase) -> None:
        name = next(name for name, kb in self._lent.copy().items() if kb is saved)
        if name != self._kept():
            try:
                (self._path / _KEPT).write_text(name)
            except OSError as error:
                raise self._unusable(error.strerror) from error
            self._sweep()

    def unlock(self) -> None:
        held, self._lock = self._lock, None
        if held:
            held.close()

    def _take_lock(self) -> sqlite3.Connection:
        try:
            self._path.mkdir(mode=0o700, parents=True, exist_ok=True)
            held = lock(self._path / _LOCK)
        except OSError as error:
            raise self._unusable(error.strerror) from error
        except sqlite3.Error as error:
            raise self._unusable(error) from error
        if held is None:
            raise self._unusable("it is in use; give each node its own cache_dir")
        return held

    def _kept(self) -> str:
        with contextlib.suppress(OSError, ValueError):
            name = (self._path / _KEPT).read_text()
            if name in (file.name for file in self._path.glob("facts-*.sqlite")):
                return name
        return _FIRST

    def _take_back(self, name: str, kb: KnowledgeBase) -> None:
        if self._lent.get(name) is kb:
            kb.close()
            self._forget(name)

    def _forget(self, name: str) -> None:
        del self._lent[name]
        self._sweep()

    def _sweep(self) -> None:
        with contextlib.suppress(OSError):
            files = list(self._path.glob("facts-*.sqlite*")) if self._lock else []
            wanted = (self._kept(), *self._lent.copy())
            for file in files:
                if not file.name.startswith(wanted):
                    file.unlink(missing_ok=True)

    def _unusable(self, cause: object) -> CacheError:
        return CacheError(f"cannot use the cache {self._path}: {cause}")


def mismatch(kb: KnowledgeBase, publications: Mapping[str, Publication]) -> Mismatch:
    saved = kb.resumed
    agreeing = {id for id, stamp in saved.items() if id in publications and stamp == _stamp(publications[id])}
    stale = [id for id in saved if id not in agreeing]
    return Mismatch(len(agreeing), stale, [each for id, each in publications.items() if id not in agreeing])


def _stamp(publication: Publication) -> bytes:
    return blake2b(publication.record, digest_size=16).digest()
