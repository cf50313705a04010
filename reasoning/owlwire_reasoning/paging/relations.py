"""The matcher's relations and directories, on disk. A join reads only the rows that it reaches."""

from collections.abc import Collection, Iterable, Iterator
from typing import Any

from ..batches import batches
from ..owl.terms import Term
from ..query.matcher import Matcher
from ..query.model import Listed, Predicate, Row, arity
from ..query.relation import Relation
from .database import Database
from .keys import key_of, key_of_all, term_of, terms_of
from .multimaps import Multimap
from .register import Register


def paged_matcher(database: Database) -> Matcher:
    def relation(predicate: Predicate, rows: Iterable[Row]) -> Relation:
        """What a query lists is in memory anyway."""
        if isinstance(predicate, Listed):
            return Relation.of(predicate, rows)
        return _PagedRelation(database, predicate, rows)

    return Matcher(relation, lambda: _Directory(database))


class _PagedRelation(Relation):
    """Of any width. It has the attributes that the join plans read of each: see `Members`, `Pairs` and `Table`."""

    def __init__(self, database: Database, predicate: Predicate, rows: Iterable[Row]) -> None:
        super().__init__(predicate)
        self.columns: dict[int, Multimap[Any]] = {}
        self._database = database
        self._width = arity(predicate)
        self._size = 0
        self.forward = self.columns[0] = self._new_index(0)
        for batch in batches(rows):
            self._insert(batch)

    @property
    def terms(self) -> Collection[Term]:
        return _Terms(self)

    @property
    def backward(self) -> Multimap[Any]:
        return self.columns[1]

    @property
    def rows(self) -> Relation:
        return self

    def __contains__(self, row: Row) -> bool:
        return self.forward.has(*self._pair(row, 0))

    def __iter__(self) -> Iterator[Row]:
        return (self._row(key, value, 0) for key, value in self.forward.pairs())

    def __len__(self) -> int:
        return self._size

    def rows_about(self, term: Term) -> list[Row]:
        columns = range(self._width)
        return list({self._row(term, value, n): None for n in columns for value in self.index(n).get(term, ())})

    def index(self, column: int) -> Multimap[Any]:
        if column not in self.columns:
            index = self.columns[column] = self._new_index(column)
            for batch in batches(self):
                index.add(self._pair(row, column) for row in batch)
        return self.columns[column]

    def drop(self) -> None:
        super().drop()
        for index in self.columns.values():
            index.clear()

    def _insert(self, rows: Iterable[Row]) -> None:
        rows = list(rows)
        self._size += max([index.add(self._pair(row, n) for row in rows) for n, index in self.columns.items()])

    def _delete(self, rows: Iterable[Row]) -> None:
        rows = list(rows)
        self._size -= max([index.discard(self._pair(row, n) for row in rows) for n, index in self.columns.items()])

    def _new_index(self, column: int) -> Multimap[Any]:
        """A pair's value is its other term, and any other row's is the row."""
        if self._width == 2:
            return Multimap(self._database, key_of, lambda _, value: term_of(value))

        def unpack(key: Term, value: bytes) -> Row:
            others = terms_of(value)
            return *others[:column], key, *others[column:]

        return Multimap(self._database, lambda row: key_of_all(row[:column] + row[column + 1 :]), unpack)

    def _pair(self, row: Row, column: int) -> tuple[Term, Any]:
        return row[column], row[1 - column] if self._width == 2 else row

    def _row(self, key: Term, value: Any, column: int) -> Row:
        row: Row = value if self._width != 2 else (value, key) if column else (key, value)
        return row


class _Terms(Collection[Term]):
    __slots__ = ("_relation",)

    def __init__(self, relation: _PagedRelation) -> None:
        self._relation = relation

    def __contains__(self, term: object) -> bool:
        return term in self._relation.forward

    def __iter__(self) -> Iterator[Term]:
        return iter(self._relation.forward)

    def __len__(self) -> int:
        return len(self._relation)


class _Directory:
    def __init__(self, database: Database) -> None:
        register = self._register = Register[Relation]()
        self._listings = Multimap[Relation](
            database,
            lambda relation: register.numbers.get(relation, 0).to_bytes(8),
            lambda _, number: register.objects[int.from_bytes(number)],
        )
        self.get = self._listings.get

    def add(self, term: Term, relation: Relation) -> None:
        self._register.hold(relation)
        if not self._listings.add([(term, relation)]):
            self._register.release(relation)

    def discard(self, term: Term, relation: Relation) -> None:
        if self._listings.discard([(term, relation)]):
            self._register.release(relation)
