"""The entailed rows of one predicate, stored as tightly as their width allows.

A column is indexed only once something asks for it. Only the matcher changes a relation.
"""

from __future__ import annotations

from abc import ABC, abstractmethod
from collections import defaultdict
from collections.abc import Collection, Iterable, Iterator, Mapping
from operator import itemgetter
from typing import Protocol

from ..owl.terms import Term
from .index import Index
from .model import Predicate, Row, arity


class Directory(Protocol):
    """For one column: which of the listed relations have a given term there."""

    def get(self, term: Term, default: tuple[()], /) -> Collection[Relation]: ...

    def add(self, term: Term, relation: Relation, /) -> None: ...

    def discard(self, term: Term, relation: Relation, /) -> None: ...


class Relation(ABC):
    """Relations compare by identity."""

    __slots__ = ("_listings", "predicate")

    def __init__(self, predicate: Predicate) -> None:
        self.predicate = predicate
        self._listings: dict[int, Directory] = {}

    @staticmethod
    def of(predicate: Predicate, rows: Iterable[Row] = ()) -> Relation:
        width = arity(predicate)
        relation = Members(predicate) if width == 1 else Pairs(predicate) if width == 2 else Table(predicate, width)
        relation._insert(rows)
        return relation

    @abstractmethod
    def __contains__(self, row: Row) -> bool: ...

    @abstractmethod
    def __iter__(self) -> Iterator[Row]: ...

    @abstractmethod
    def __len__(self) -> int: ...

    @abstractmethod
    def rows_about(self, term: Term) -> list[Row]:
        """The rows that hold the term in any place. The first call indexes every column."""

    @abstractmethod
    def index(self, column: int) -> Collection[Term]:
        """Keep the column indexed from now on, and return a live collection of its terms."""

    @abstractmethod
    def _insert(self, rows: Iterable[Row]) -> None: ...

    @abstractmethod
    def _delete(self, rows: Iterable[Row]) -> None: ...

    def sift(self, changes: Mapping[Row, bool]) -> tuple[list[Row], list[Row]]:
        """The rows that these changes would really add, and those they would really remove."""
        added: list[Row] = []
        removed: list[Row] = []
        contains = self.__contains__
        for row, holds in changes.items():
            if holds != contains(row):
                (added if holds else removed).append(row)
        return added, removed

    def insert(self, rows: Collection[Row]) -> None:
        self._insert(rows)
        if self._listings:
            for column, directory in self._listings.items():
                for row in rows:
                    directory.add(row[column], self)

    def delete(self, rows: Collection[Row]) -> None:
        """Remove rows, all of which are present."""
        self._delete(rows)
        if self._listings:
            for column, directory in self._listings.items():
                remaining = self.index(column)
                for row in rows:
                    if row[column] not in remaining:
                        directory.discard(row[column], self)

    def list_in(self, directory: Directory, column: int) -> None:
        """Keep the column's directory informed from now on."""
        if column not in self._listings:
            self._listings[column] = directory
            for term in self.index(column):
                directory.add(term, self)

    def drop(self) -> None:
        """It will not be used again."""
        for column, directory in self._listings.items():
            for term in self.index(column):
                directory.discard(term, self)
        self._listings.clear()


class Members(Relation):
    """One column, kept as bare terms."""

    __slots__ = ("terms",)

    def __init__(self, predicate: Predicate) -> None:
        super().__init__(predicate)
        self.terms: set[Term] = set()

    def __contains__(self, row: Row) -> bool:
        return row[0] in self.terms

    def __iter__(self) -> Iterator[Row]:
        return zip(self.terms)

    def __len__(self) -> int:
        return len(self.terms)

    def rows_about(self, term: Term) -> list[Row]:
        return [(term,)] if term in self.terms else []

    def index(self, column: int) -> Collection[Term]:
        return self.terms

    def _insert(self, rows: Iterable[Row]) -> None:
        self.terms.update(map(itemgetter(0), rows))

    def _delete(self, rows: Iterable[Row]) -> None:
        for (term,) in rows:
            self.terms.remove(term)


class Pairs(Relation):
    """Two columns, kept as the values of each subject, with no tuple for a row."""

    __slots__ = ("_size", "backward", "forward")

    def __init__(self, predicate: Predicate) -> None:
        super().__init__(predicate)
        self.forward: Index[Term, Term] = Index()
        self.backward: Index[Term, Term] | None = None
        self._size = 0

    def __contains__(self, row: Row) -> bool:
        return row[1] in self.forward.get(row[0], ())

    def __iter__(self) -> Iterator[Row]:
        return ((subject, value) for subject, values in self.forward.items() for value in values)

    def __len__(self) -> int:
        return self._size

    def rows_about(self, term: Term) -> list[Row]:
        rows: list[Row] = [(term, value) for value in self.forward.get(term, ())]
        return rows + [(subject, term) for subject in self.index(1).get(term, ()) if subject != term]

    def index(self, column: int) -> Index[Term, Term]:
        if column == 0:
            return self.forward
        if self.backward is None:
            subjects: defaultdict[Term, list[Term]] = defaultdict(list)
            for subject, values in self.forward.items():
                for value in values:
                    subjects[value].append(subject)
            self.backward = Index.of(subjects)
        return self.backward

    def _insert(self, rows: Iterable[Row]) -> None:
        forward, backward = self.forward, self.backward
        for subject, value in rows:
            known = forward.get(subject)
            if known is None:
                forward[subject] = (value,)
            elif value in known:
                continue
            else:
                forward.add(subject, value)
            self._size += 1
            if backward is not None:
                backward.add(value, subject)

    def _delete(self, rows: Iterable[Row]) -> None:
        for subject, value in rows:
            self._size -= 1
            self.forward.discard(subject, value)
            if self.backward is not None:
                self.backward.discard(value, subject)


class Table(Relation):
    """Three columns or more, kept as whole rows."""

    __slots__ = ("_width", "columns", "rows")

    def __init__(self, predicate: Predicate, width: int) -> None:
        super().__init__(predicate)
        self.rows: set[Row] = set()
        self.columns: dict[int, Index[Term, Row]] = {}
        self._width = width

    def __contains__(self, row: Row) -> bool:
        return row in self.rows

    def __iter__(self) -> Iterator[Row]:
        return iter(self.rows)

    def __len__(self) -> int:
        return len(self.rows)

    def rows_about(self, term: Term) -> list[Row]:
        return list({row for column in range(self._width) for row in self.index(column).get(term, ())})

    def index(self, column: int) -> Index[Term, Row]:
        if column not in self.columns:
            index = self.columns[column] = Index()
            for row in self.rows:
                index.add(row[column], row)
        return self.columns[column]

    def _insert(self, rows: Iterable[Row]) -> None:
        for row in rows:
            self.rows.add(row)
            for column, index in self.columns.items():
                index.add(row[column], row)

    def _delete(self, rows: Iterable[Row]) -> None:
        for row in rows:
            self.rows.remove(row)
            for column, index in self.columns.items():
                index.discard(row[column], row)
