"""Open a reasoner on a cache, and save it there. What is saved is used only by the same code and the same ontology."""

from collections.abc import Mapping, Sequence
from hashlib import blake2b
from pathlib import Path
from typing import NamedTuple
from weakref import WeakSet

from ..answering.answers import Answering
from ..answering.strides import Strides
from ..clauses.compile import compile_axioms
from ..errors import TooHardError
from ..owl.axioms import Axiom
from ..owl.ontology import Ontology, Signature
from ..reasoner import Reasoner
from .database import Database
from .freezing import fingerprint, freeze, thaw
from .relations import paged_matcher
from .store import PagedStore

_SQLITE_SHARE = 0.4
_BYTES_PER_FACT = 600
_ANNEX_SHARE = 0.5
"""Of the memory, and on top of it."""
_FACTS_PER_STRIDE, _LONGEST_STRIDE = 20, 1000
"""A stride is short enough that the nodes which it reaches stay loaded until it is over."""


class Cache(NamedTuple):
    """Where a knowledge base keeps its facts, and the bytes of memory that it may fill with those in use."""

    file: Path | str | None
    """None is a temporary one, which cannot be saved."""
    memory: int


class Paging:
    def __init__(self, cache: Cache, ontology: Ontology, budget: int | None) -> None:
        self.stamps: dict[str, bytes] = {}
        """For each publication in the save that it went on from."""
        self._ontology = ontology
        self._room = int(max(cache.memory, 0) * (1 - _SQLITE_SHARE) / _BYTES_PER_FACT)
        self._memory = cache.memory
        self._annexes = WeakSet[PagedStore]()
        self._lasts = cache.file is not None
        self._database = Database(None if cache.file is None else Path(cache.file), int(cache.memory * _SQLITE_SHARE))
        self._store = PagedStore(self._database, self._room)
        try:
            self.answering = self._resume(budget) or self._begin(budget)
        except BaseException:
            self.close()
            raise

    def save(self, stamps: Mapping[str, bytes]) -> bool:
        answering = self.answering
        if answering.reasoner.leftovers or not self._lasts:
            return False
        self._store.commit()
        asked = [*answering.inherited, *answering.watchlist.definitions().values()]
        told = self._ontology.axioms, self._ontology.signature
        stamped = {id: stamps.get(id, b"") for id in answering.reasoner.publications}
        state = freeze((told, answering.reasoner, asked, self._store.write_all(), stamped), self._store)
        self._database.query("DELETE FROM saved")
        self._database.query("INSERT INTO saved VALUES (?, ?)", _seal(state), state)
        self._database.commit()
        return True

    def close(self) -> None:
        for store in (self._store, *self._annexes):
            store.dissolve()

    def _begin(self, budget: int | None) -> Answering:
        if self._database.query("SELECT 1 FROM saved"):
            self._store.nodes.forget_all()
            self._database.empty()
            self._store = PagedStore(self._database, self._room)
        return self._answering_by(Reasoner(self._ontology.axioms, self._ontology.signature, budget, self._store))

    def _resume(self, budget: int | None) -> Answering | None:
        saved = [state for seal, state in self._database.query("SELECT * FROM saved") if seal == _seal(state)]
        if not saved:
            return None
        (axioms, signature), reasoner, asked, state, stamps = thaw(saved[0], self._store)
        if not self._means_the_same(axioms, signature, {axiom for axiom, _ in reasoner.set_aside}):
            return None
        self._store.resume(state)
        reasoner.budget = budget
        try:
            conclusions = self._store.facts.concluded()
            reasoner.graph.withdraw(conclusions)
            reasoner.settle(reasoner.allowance(len(conclusions)))
        except TooHardError:
            return None
        self._store.commit()
        answering = self._answering_by(reasoner)
        answering.inherited, self.stamps = asked, stamps
        return answering

    def _means_the_same(self, axioms: Sequence[Axiom], signature: Signature, set_aside: set[Axiom]) -> bool:
        """The order of the axioms matters only in that, of two chains which define each other, the first stays."""
        ours = self._ontology
        if set(axioms) != set(ours.axioms) or signature != ours.signature:
            return False
        if axioms == ours.axioms or not set_aside:
            return True
        return set_aside == {axiom for axiom, _ in compile_axioms(ours.axioms, signature).set_aside}

    def _answering_by(self, reasoner: Reasoner) -> Answering:
        return Answering(
            reasoner,
            paged_matcher(self._database),
            Strides(reasoner, min(1 + self._room // _FACTS_PER_STRIDE, _LONGEST_STRIDE)),
            self._store_for_annex,
        )

    def _store_for_annex(self) -> PagedStore:
        """It is never saved."""
        database = Database(None, int(self._memory * _ANNEX_SHARE * _SQLITE_SHARE))
        self._annexes.add(store := PagedStore(database, int(self._room * _ANNEX_SHARE)))
        return store


def _seal(state: bytes) -> bytes:
    return blake2b(state, key=fingerprint(), digest_size=16).digest()
