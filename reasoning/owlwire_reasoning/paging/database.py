"""The cache's SQLite files. All that is written between two saves is one transaction, so a crash leaves the last save.

The rows of queries are never saved, and have a file of their own with no journal.
"""

import contextlib
import sqlite3
from collections.abc import Iterable, Iterator, Sequence
from itertools import chain
from pathlib import Path
from typing import Any

from ..errors import CacheError

VERSION = 1

_APPLICATION_ID = int.from_bytes(b"OwlC")
_SCHEMA = f"""
    CREATE TABLE nodes (age INTEGER PRIMARY KEY, term BLOB UNIQUE, record BLOB);
    CREATE TABLE facts (number INTEGER PRIMARY KEY, subject, predicate, object, tags, level, reason, premises);
    CREATE INDEX outward ON facts (subject, predicate, object);
    CREATE INDEX inward ON facts (object, predicate, subject) WHERE object IS NOT NULL;
    CREATE INDEX extents ON facts (predicate);
    CREATE TABLE supports (premise, dependent, PRIMARY KEY (premise, dependent)) WITHOUT ROWID;
    CREATE TABLE sources (number INTEGER PRIMARY KEY, id BLOB);
    CREATE TABLE statements (fact, source, PRIMARY KEY (fact, source)) WITHOUT ROWID;
    CREATE INDEX stated ON statements (source);
    CREATE TABLE saved (seal BLOB, state BLOB);
    PRAGMA application_id = {_APPLICATION_ID};
    PRAGMA user_version = {VERSION};
"""
_SCRATCH = """
    PRAGMA scratch.journal_mode = OFF;
    PRAGMA scratch.synchronous = OFF;
    CREATE TABLE scratch.entries (owner, key, value, PRIMARY KEY (owner, key, value)) WITHOUT ROWID;
"""
_ROWS = "-rows"
_SUFFIXES = ("-wal", _ROWS, "")
_FIRST_PAGE, _LARGEST_PAGE = 8, 2048


class Database:
    """After one failure every call raises it again, since memory and disk no longer agree."""

    def __init__(self, file: Path | None, memory: int) -> None:
        """Takes the file as it is if it is a whole cache of this version, and else starts it afresh.

        With None, SQLite makes temporary files that have no name, and so go with the process however that ends.
        """
        self._file = file
        self._name = f"the cache {file}" if file else "the temporary cache"
        self._kilobytes = max(memory // 2048, 64)
        self._failure: str | None = None
        self._connection: sqlite3.Connection | None = None
        try:
            if not self._open():
                self.empty()
        except (OSError, sqlite3.Error) as error:
            raise self._fail(error) from error

    def query(self, sql: str, *values: object) -> list[Any]:
        try:
            return self._cursor.execute(sql, values).fetchall()
        except sqlite3.Error as error:
            raise self._fail(error) from error

    def change(self, sql: str, rows: Iterable[Sequence[object]]) -> int:
        """Run it for each row of values, and count the rows that it changed."""
        try:
            return self._cursor.executemany(sql, rows).rowcount
        except sqlite3.Error as error:
            raise self._fail(error) from error

    def scan(self, sql: str, *values: object, start: object) -> Iterator[Any]:
        return chain.from_iterable(self.pages(sql, *values, start=start))

    def pages(self, sql: str, *values: object, start: object) -> Iterator[list[Any]]:
        """A long result, with no cursor left open between its pages.

        `sql` ends in two more parameters: the first column of the row before, which is `start` at first, and a limit.
        """
        size = _FIRST_PAGE
        while True:
            yield (rows := self.query(sql, *values, start, size))
            if len(rows) < size:
                return
            start, size = rows[-1][0], min(size * 4, _LARGEST_PAGE)

    def commit(self) -> None:
        self.query("COMMIT")
        self.query("BEGIN")

    def check(self) -> None:
        if self._failure:
            raise CacheError(self._failure)

    def damaged(self) -> CacheError:
        return self._fail(sqlite3.DatabaseError("it lacks something that it refers to"))

    def empty(self) -> None:
        try:
            self._disconnect()
            self._remove(*_SUFFIXES)
            self._open()
        except (OSError, sqlite3.Error) as error:
            raise self._fail(error) from error

    def close(self) -> None:
        """What has not been saved is lost."""
        if not self._failure:
            self._failure = f"{self._name} is closed"
            self._disconnect()
            with contextlib.suppress(OSError):
                self._remove(_ROWS)

    def _open(self) -> bool:
        file = self._file or ""
        if self._file:
            self._file.parent.mkdir(mode=0o700, parents=True, exist_ok=True)
        connection = self._connection = sqlite3.connect(file, 0, isolation_level=None, check_same_thread=False)
        self._cursor = connection.cursor()
        try:
            connection.executescript("PRAGMA locking_mode = EXCLUSIVE; BEGIN EXCLUSIVE; COMMIT")
            [(is_used,)] = connection.execute("SELECT count(*) FROM sqlite_master")
        except sqlite3.DatabaseError as error:
            if error.sqlite_errorcode in (sqlite3.SQLITE_CORRUPT, sqlite3.SQLITE_NOTADB):
                return False
            raise
        if is_used and connection.execute("PRAGMA application_id").fetchall() != [(_APPLICATION_ID,)]:
            raise sqlite3.OperationalError("it is some other database")
        if is_used and not _is_whole(connection):
            return False
        connection.executescript(f"PRAGMA journal_mode = {'WAL' if file else 'OFF'}; PRAGMA synchronous = NORMAL")
        connection.executescript("" if is_used else f"BEGIN; {_SCHEMA} COMMIT")
        self._remove(_ROWS)
        connection.execute("ATTACH ? AS scratch", (file and f"{file}{_ROWS}",))
        sizes = f"PRAGMA main.cache_size = -{self._kilobytes}; PRAGMA scratch.cache_size = -{self._kilobytes}"
        connection.executescript(f"{_SCRATCH} {sizes}; PRAGMA main.journal_size_limit = 64000000; BEGIN")
        return True

    def _disconnect(self) -> None:
        connection, self._connection = self._connection, None
        if connection:
            self._cursor.close()  # Its last statement would keep the file locked.
            connection.close()

    def _fail(self, error: OSError | sqlite3.Error) -> CacheError:
        if not self._failure:
            is_busy = getattr(error, "sqlite_errorcode", None) == sqlite3.SQLITE_BUSY
            cause = "it is in use" if is_busy else getattr(error, "strerror", None) or str(error)
            self._failure = f"cannot use {self._name}: {cause}"
            self._disconnect()
            if type(error) is sqlite3.DatabaseError:  # It is damaged, and would fail the next start too.
                with contextlib.suppress(OSError):
                    self._remove(*_SUFFIXES)
        return CacheError(self._failure)

    def _remove(self, *suffixes: str) -> None:
        for suffix in suffixes if self._file else ():
            Path(f"{self._file}{suffix}").unlink(missing_ok=True)


def _is_whole(connection: sqlite3.Connection) -> bool:
    with contextlib.suppress(sqlite3.DatabaseError):
        is_current = connection.execute("PRAGMA user_version").fetchall() == [(VERSION,)]
        return is_current and connection.execute("PRAGMA quick_check(1)").fetchall() == [("ok",)]
    return False
