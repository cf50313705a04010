"""The part of a reasoner that stays in memory, as bytes: its program, and what the graph keeps beside its facts.

It is a pickle, so it fits only the code that wrote it. `fingerprint` tells which that was.
"""

import dataclasses
import io
import pickle
import sys
from functools import cache
from hashlib import blake2b
from itertools import count
from pathlib import Path
from typing import Any
from weakref import WeakValueDictionary

from ..clauses.program import Definition
from ..clauses.shapes import Clause, Concept, Role
from ..graph.facts import Conclusion, Source
from ..owl.axioms import Axiom
from ..reasoner import Publication
from .ghosts import FactLoader, PagedNode
from .statements import Stated
from .store import PagedStore

_TANGLED = (Concept, Role, Clause, Definition)
"""These refer to each other in chains as long as the ontology, so each is written by itself and not by recursion."""


@cache
def fingerprint() -> bytes:
    digest = blake2b(repr(sys.version_info[:2]).encode(), digest_size=16)
    for file in sorted(Path(__file__).parents[1].rglob("*.py")):
        digest.update(file.read_bytes())
    return digest.digest()


def freeze(value: object, store: PagedStore) -> bytes:
    file = io.BytesIO()
    pickler = _Pickler(file, store)
    pickler.dump(value)
    for each in pickler.tangled:
        pickler.dump([getattr(each, field.name) for field in dataclasses.fields(each)])
    return file.getvalue()


def thaw(frozen: bytes, store: PagedStore) -> Any:
    unpickler = _Unpickler(io.BytesIO(frozen), store)
    value = unpickler.load()
    for each in unpickler.tangled:
        for field, content in zip(dataclasses.fields(each), unpickler.load(), strict=True):
            setattr(each, field.name, content)
        if isinstance(each, Concept):
            each.watched = False
    return value


class Lapsed(Conclusion):
    """Stands for a rule's firing, which is not saved."""

    __slots__ = ()

    @property
    def axioms(self) -> tuple[Axiom, ...]:
        return ()


def _publication(id: str, number: int, definition: Definition | None, facts: FactLoader) -> Publication:
    return Publication(Source(id, Stated(facts, number), number), definition)


class _Pickler(pickle.Pickler):
    def __init__(self, file: io.BytesIO, store: PagedStore) -> None:
        super().__init__(file, pickle.HIGHEST_PROTOCOL)
        self.tangled: list[Any] = []
        self._places: dict[object, int] = {}
        self._store = store

    def persistent_id(self, value: object) -> object:
        if isinstance(value, _TANGLED):
            if value not in self._places:
                self._places[value] = len(self.tangled)
                self.tangled.append(value)
            return type(value), self._places[value]
        if type(value) is PagedNode:
            return PagedNode, value.age
        return "store" if value is self._store else "facts" if value is self._store.facts else None

    def reducer_override(self, value: Any) -> Any:
        if type(value) is Publication:  # They are many, and three objects each would all stay in the pickler's memo.
            return _publication, (value.source.id, value.source.number, value.definition, self._store.facts)
        if type(value) is WeakValueDictionary:
            return WeakValueDictionary, (dict(value),)
        if type(value) is count:  # It shows where it is only in print.
            return count, tuple(map(int, repr(value).removeprefix("count(").removesuffix(")").split(",")))
        return (Lapsed, ()) if isinstance(value, Conclusion) else NotImplemented


class _Unpickler(pickle.Unpickler):
    def __init__(self, file: io.BytesIO, store: PagedStore) -> None:
        super().__init__(file)
        self.tangled: list[Any] = []
        self._store = store

    def persistent_load(self, id: Any) -> object:
        if isinstance(id, str):
            return self._store if id == "store" else self._store.facts
        kind, place = id
        if kind is PagedNode:
            return self._store.nodes.by_age(place)
        if place == len(self.tangled):
            self.tangled.append(kind.__new__(kind))
        return self.tangled[place]
