"""A loaded node's edges stay on disk, so that loading a hub, or giving it one more edge, costs what any node does."""

from collections.abc import ItemsView, Iterator, MutableMapping, ValuesView
from itertools import chain

from ..clauses.shapes import Role
from ..graph.facts import Fact, Node
from .facts import COLUMNS, Facts

_ORDERS = {False: ("> ? ORDER BY 1", 0), True: ("< ? ORDER BY 1 DESC", float("inf"))}


class Neighbours(MutableMapping[Node, Fact]):
    """The edges of one role at one node, oldest neighbour first. It only counts: the facts themselves get written."""

    __slots__ = ("_age", "_facts", "_role", "_size")

    def __init__(self, facts: Facts, age: int, role: Role, size: int) -> None:
        self._facts = facts
        self._age = age
        self._role = role
        self._size = size

    def __len__(self) -> int:
        return self._size

    def __getitem__(self, other: Node) -> Fact:
        for here, there in self._columns():
            where = f"WHERE {here} = ? AND predicate = ? AND {there} = ?"
            for fact in self._facts.search(where, self._age, self._facts.code_of(self._role), other.age):
                return fact
        raise KeyError(other.age)

    def __setitem__(self, other: Node, fact: Fact) -> None:
        self._size += 1

    def __delitem__(self, other: Node) -> None:
        self._size -= 1

    def __iter__(self) -> Iterator[Node]:
        return (other for other, _ in self.pairs(backwards=False))

    def __reversed__(self) -> Iterator[Node]:
        return (other for other, _ in self.pairs(backwards=True))

    def items(self) -> ItemsView[Node, Fact]:
        return _Items(self)

    def values(self) -> ValuesView[Fact]:
        return dict(self.pairs(backwards=False)).values()

    def pairs(self, *, backwards: bool) -> Iterator[tuple[Node, Fact]]:
        return chain.from_iterable(self._side(here, there, backwards) for here, there in self._columns())

    def _columns(self) -> tuple[tuple[str, str], ...]:
        """Those that this node and its neighbour are in. An edge of a symmetric role is stored either way."""
        role, outward, inward = self._role, ("subject", "object"), ("object", "subject")
        return (outward, inward) if role.inverse is role else (outward,) if role.family is role else (inward,)

    def _side(self, here: str, there: str, backwards: bool) -> Iterator[tuple[Node, Fact]]:
        facts, (order, start) = self._facts, _ORDERS[backwards]
        facts.write()
        sql = f"SELECT {there}, {COLUMNS} FROM facts WHERE {here} = ? AND predicate = ? AND {there} {order} LIMIT ?"
        has_had_loop = self._role.inverse is self._role and here == "object"
        for age, *row in facts.database.scan(sql, self._age, facts.code_of(self._role), start=start):
            if age != self._age or not has_had_loop:
                fact = facts.read(row)
                yield getattr(fact, there), fact


class _Items(ItemsView[Node, Fact]):
    _mapping: Neighbours

    def __iter__(self) -> Iterator[tuple[Node, Fact]]:
        return self._mapping.pairs(backwards=False)

    def __reversed__(self) -> Iterator[tuple[Node, Fact]]:
        return self._mapping.pairs(backwards=True)
