"""The nodes on disk, and which of them are in memory.

A clock ticks for each node and fact that comes into memory, and a node is evicted once it has been there for as many
ticks as there is room for. All that it holds came after it did, so that bounds the memory. One that is in use comes
back at once, and a cold one stays out. The last few *heavy* nodes stay on, since loading one costs a good part of the
room or more: the root of a transitive property has a tagged label for all that is below it.

Eviction can happen at any look at a ghost, in the midst of any loop. That is safe because a node stays for as long as
somebody, be it the journal, holds one of its tables.
"""

import sys
from collections import deque
from collections.abc import Iterator, Mapping
from typing import Any, cast
from weakref import WeakValueDictionary

import msgpack

from ..clauses.shapes import Role
from ..graph.facts import Node
from ..owl.terms import Term
from .database import Database
from .facts import Facts, number_of
from .ghosts import EVICTED, PagedNode
from .keys import key_of, term_of
from .neighbours import Neighbours

_TICKS_PER_NODE = 3
_MOST_HEAVY, _LIGHTEST_HEAVY = 8, 100


class Nodes(Mapping[Term, Node]):
    """The named ones, by their terms."""

    def __init__(self, database: Database, room: int) -> None:
        self.facts = Facts(database, self.by_age)
        self.named = 0
        self.clock = 0
        self.known: WeakValueDictionary[int, PagedNode] = WeakValueDictionary()
        """All that anybody holds, so that no node has two objects."""
        self._database = database
        self._room = room
        self._loaded: deque[tuple[int, PagedNode]] = deque()
        self._heavy: deque[PagedNode] = deque()
        self._heavy_from = max(room // _MOST_HEAVY, _LIGHTEST_HEAVY)
        self._by_term: dict[Term, PagedNode] = {}
        self._newborn: dict[PagedNode, None] = {}

    def __len__(self) -> int:
        return self.named

    def __iter__(self) -> Iterator[Term]:
        self.write_newborn()
        rows = self._database.scan("SELECT age, term FROM nodes WHERE age > ? ORDER BY age LIMIT ?", start=0)
        return (term_of(key) for _, key in rows if key is not None)

    def __contains__(self, term: Any) -> bool:
        return term in self._by_term or bool(self._database.query("SELECT 1 FROM nodes WHERE term = ?", key_of(term)))

    def __getitem__(self, term: Term) -> Node:
        node: Node | None = self.get(term)
        if node is None:
            raise KeyError(term)
        return node

    def get(self, term: Term, default: Any = None) -> Any:
        if node := self._by_term.get(term):
            return node
        for age, record in self._database.query("SELECT age, record FROM nodes WHERE term = ?", key_of(term)):
            self._fill(node := self.by_age(age), term, record)
            return node
        return default

    def by_age(self, age: int) -> PagedNode:
        node = self.known.get(age)
        if node is None:
            node = self.known[age] = PagedNode(self, age)
        return node

    def create(self, term: Term | None, sort: int, age: int, parent: Node | None = None) -> Node:
        self.make_room()
        node = self.known[age] = PagedNode(self, age)
        Node.__init__(node, term, sort, age, parent)
        node.record = None
        self._newborn[node] = None
        self.named += term is not None
        self._admit(node)
        return node

    def load(self, node: PagedNode) -> None:
        for key, record in self._database.query("SELECT term, record FROM nodes WHERE age = ?", node.age):
            return self._fill(node, None if key is None else term_of(key), record)
        raise self._database.damaged()

    def drop(self, node: PagedNode) -> None:
        if node.is_dropped:
            return
        node.is_dropped = True
        if node.term is not None:
            del self._by_term[node.term]
            self.named -= 1
        if node.record is None:
            del self._newborn[node]
        else:
            self._release_demands(node.record)
            self._database.query("DELETE FROM nodes WHERE age = ?", node.age)

    def make_room(self) -> None:
        loaded, horizon = self._loaded, self.clock - self._room
        while loaded and loaded[0][0] < horizon:
            _, node = loaded.popleft()
            if _weight(node) >= self._heavy_from:
                self._heavy.append(node)
                if len(self._heavy) <= _MOST_HEAVY:
                    continue
                node = self._heavy.popleft()
            if not node.is_dropped and not self._evict(node):
                loaded.append((self.clock, node))

    def write_newborn(self) -> None:
        for node in list(self._newborn):
            self._write(node)

    def write_all(self) -> None:
        for node in self._residents():
            self._write(node)

    def forget_all(self) -> None:
        """Break the cycles of a graph that is done with, and write nothing."""
        for node in self._residents():
            for name in EVICTED:
                delattr(node, name)
        self._loaded.clear()
        self._heavy.clear()
        self._by_term.clear()
        self._newborn.clear()
        self.facts.unwritten.clear()

    def _residents(self) -> list[PagedNode]:
        return [node for node in (*self._heavy, *(node for _, node in self._loaded)) if not node.is_dropped]

    def _admit(self, node: PagedNode) -> None:
        self._loaded.append((self.clock, node))
        self.clock += _TICKS_PER_NODE + _weight(node)
        if node.term is not None:
            self._by_term[node.term] = node

    def _evict(self, node: PagedNode) -> bool:
        if _holders(node) > _UNUSED:
            return False
        self._write(node)
        for name in (*EVICTED, "record"):
            delattr(node, name)
        if node.parent:
            del node.parent
        if node.term is not None:
            del self._by_term[node.term]
        return True

    def _fill(self, node: PagedNode, term: Term | None, record: bytes) -> None:
        self.make_room()
        facts, by_age = self.facts, self.by_age
        node.term, node.record = term, record
        children, aliases, synonyms, parent, merge, degrees, has_labels, *rest = msgpack.unpackb(record)
        node.sort, node.live, node.open = rest
        node.parent = by_age(parent) if parent else None
        node.merge = facts.fact(merge) if merge else None
        demands: Any = facts.reasons.objects
        node.children = None if children is None else {by_age(age): demands[code] for age, code in children}
        node.aliases = None if aliases is None else dict.fromkeys(map(by_age, aliases))
        node.synonyms = None if synonyms is None else dict.fromkeys(map(by_age, synonyms))
        labels = facts.search("WHERE subject = ? AND predicate < 0 ORDER BY +number", node.age) if has_labels else ()
        node.labels = {cast(Any, label.predicate): label for label in labels}
        node.edges = {}
        for code, size in degrees:
            family = cast(Role, facts.predicates.objects[abs(code)])
            role = family if code > 0 else family.inverse
            node.edges[role] = cast(Any, Neighbours(facts, node.age, role, size))
        self._admit(node)

    def _write(self, node: PagedNode) -> None:
        old, new = node.record, self._record_of(node)
        if old is None:
            del self._newborn[node]
            key = None if node.term is None else key_of(node.term)
            self._database.query("INSERT INTO nodes VALUES (?, ?, ?)", node.age, key, new)
        else:
            self._release_demands(old)
            if new != old:
                self._database.query("UPDATE nodes SET record = ? WHERE age = ?", new, node.age)
        node.record = new

    def _record_of(self, node: PagedNode) -> bytes:
        """It holds the demands of the node's children."""
        hold, numbers = self.facts.reasons.hold, self.facts.predicates.numbers
        degrees = [(numbers[r] if r.family is r else -numbers[r.family], len(near)) for r, near in node.edges.items()]
        return msgpack.packb(
            (
                None if node.children is None else [(child.age, hold(d)) for child, d in node.children.items()],
                None if node.aliases is None else [alias.age for alias in node.aliases],
                None if node.synonyms is None else [synonym.age for synonym in node.synonyms],
                node.parent.age if node.parent else 0,
                number_of(node.merge) if node.merge else 0,
                degrees,
                bool(node.labels),
                node.sort,
                node.live,
                node.open,
            )
        )

    def _release_demands(self, record: bytes) -> None:
        reasons = self.facts.reasons
        for _, code in msgpack.unpackb(record)[0] or ():
            reasons.release(reasons.objects[code])


def _weight(node: Node) -> int:
    return len(node.labels) + len(node.children or ()) + len(node.aliases or ())


def _holders(node: Node) -> int:
    """The most references that one of its tables has."""
    tables = node.labels, node.edges, node.children, node.aliases, node.synonyms
    return max([sys.getrefcount(table) for table in tables if table is not None])


_UNUSED = _holders(Node(None, 0, 0))
