"""Nodes and facts that are backed by the disk. To the reasoner they are like any others.

An evicted node is a *ghost*: whoever holds it keeps it, and the first look at it loads it again. A fact refers to
others by number, so a fact in memory keeps no proof there.
"""

from __future__ import annotations

from collections.abc import Collection
from typing import Any, Protocol

from ..graph.facts import Fact, Node, Premises, Source
from ..graph.store import CHILD, UNNAMED_ROOT

EVICTED = ("aliases", "children", "edges", "labels", "live", "merge", "open", "synonyms")
"""What a ghost lacks, beside any parent. It keeps its signature, since blocking holds every node that has one."""


class NodeLoader(Protocol):
    def load(self, node: PagedNode) -> None: ...


class FactLoader(Protocol):
    def fact(self, number: int) -> Fact: ...

    def search(self, rest: str, *values: object) -> list[Fact]: ...

    def dependents(self, fact: PagedFact) -> list[Fact]: ...

    def sources(self, fact: PagedFact) -> Collection[Source]: ...


class PagedNode(Node):
    __slots__ = ("__weakref__", "is_dropped", "loader", "record")

    record: bytes | None
    """What the disk has of it, while it is loaded."""

    def __init__(self, loader: NodeLoader, age: int) -> None:
        """A ghost."""
        self.loader = loader
        self.age = age
        self.signature = None
        if age < CHILD:
            self.parent = None
        if age >= UNNAMED_ROOT:
            self.term = None
        self.is_dropped = False
        """It has lost its last fact. It is gone from the disk, and stays as it is for whoever holds it."""

    def __getattr__(self, name: str) -> Any:
        if name not in _LOADED:
            raise AttributeError(name)
        self.loader.load(self)
        return object.__getattribute__(self, name)


_LOADED = frozenset((*EVICTED, "parent", "sort", "term"))


class PagedFact(Fact):
    __slots__ = ("__weakref__", "grounds", "loader", "number", "stored")

    loader: FactLoader
    number: int
    grounds: tuple[int, ...] | None
    """The numbers of its premises, or None once it is withdrawn."""
    stored: tuple[int, tuple[int, ...]] | None
    """The reason and the grounds that the disk has, if it has the fact."""

    def __init__(self) -> None:
        """Blank."""

    @property
    def premises(self) -> Premises | None:  # type: ignore[override]
        return None if self.grounds is None else tuple(map(self.loader.fact, self.grounds))

    @property
    def dependents(self) -> list[Fact]:  # type: ignore[override]
        return self.loader.dependents(self)

    @property
    def sources(self) -> Collection[Source]:  # type: ignore[override]
        return self.loader.sources(self)
