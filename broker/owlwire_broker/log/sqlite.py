"""The embedded log: the live set in one SQLite file, synced before each commit returns."""

import asyncio
import contextlib
import os
import sqlite3
import sys
from collections.abc import Callable, Iterator, Sequence
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path
from typing import TypeVar

from ..locks import lock
from .interface import Commit, FormatError, LiveSet, LogError, UnknownOutcomeError, check_version

T = TypeVar("T")

VERSION = 1
FILE = "log.sqlite"

_ROWS_PER_STATEMENT = 32  # So few that a statement for each count stays compiled.
_APPLICATION_ID = int.from_bytes(b"OwlW")
_SCHEMA = f"""
    PRAGMA auto_vacuum = FULL;
    BEGIN;
    CREATE TABLE head (seq INTEGER NOT NULL);
    CREATE TABLE live (key TEXT PRIMARY KEY, record BLOB NOT NULL);
    INSERT INTO head VALUES (0);
    PRAGMA application_id = {_APPLICATION_ID};
    PRAGMA user_version = {VERSION};
    COMMIT;
"""
_DURABLY = """
    PRAGMA journal_mode = WAL;
    PRAGMA synchronous = FULL;
    PRAGMA fullfsync = ON;
    PRAGMA journal_size_limit = 8000000;
"""


class SqliteLog:
    """One process writes a folder at a time. Any number may open it `read_only` meanwhile."""

    def __init__(self, folder: Path, *, read_only: bool = False) -> None:
        self._file = folder.absolute() / FILE
        self._read_only = read_only
        self._thread = ThreadPoolExecutor(1, "sqlite")
        self._opened = contextlib.ExitStack()
        self._database: sqlite3.Connection | None = None

    async def load(self) -> LiveSet:
        return await self._run(self._load)

    async def append(self, commit: Commit) -> None:
        await self._run(lambda: self._append(commit))

    async def close(self) -> None:
        await self._run(self._opened.close)

    async def _run(self, work: Callable[[], T]) -> T:
        try:
            return await asyncio.get_running_loop().run_in_executor(self._thread, work)
        except OSError as error:
            raise LogError(f"{self._file.parent}: {error.strerror}") from error
        except sqlite3.Error as error:
            raise self._explain(error) from error

    def _load(self) -> LiveSet:
        database = self._database = self._database or self._open()
        with database:
            database.execute("BEGIN")
            [(seq,)] = database.execute("SELECT seq FROM head")
            return LiveSet(seq, dict(database.execute("SELECT key, record FROM live")))

    def _append(self, commit: Commit) -> None:
        assert self._database is not None
        gone = [key for key, record in commit.live.items() if record is None]
        kept = [value for pair in commit.live.items() if pair[1] is not None for value in pair]
        with self._database as database:
            database.execute("BEGIN IMMEDIATE")
            for rows, keys in _in_groups(gone, 1):
                database.execute(f"DELETE FROM live WHERE key IN ({','.join('?' * rows)})", keys)
            for rows, values in _in_groups(kept, 2):
                database.execute(f"REPLACE INTO live VALUES {','.join(['(?, ?)'] * rows)}", values)
            database.execute("UPDATE head SET seq = ?", (commit.seq,))

    def _open(self) -> sqlite3.Connection:
        if self._read_only:
            if not self._file.exists():
                raise LogError(f"there is no log in {self._file.parent}")
        else:
            self._file.parent.mkdir(mode=0o700, parents=True, exist_ok=True)
            self._lock()
        database = sqlite3.connect(self._file, timeout=5, isolation_level=None)
        self._opened.callback(database.close)
        if not self._read_only and not database.execute("SELECT 1 FROM sqlite_master").fetchall():
            database.executescript(_SCHEMA)
            _sync_name(self._file.parent)
        if database.execute("PRAGMA application_id").fetchall() != [(_APPLICATION_ID,)]:
            raise FormatError(f"{self._file} is not an Owlwire log")
        check_version(str(self._file), database.execute("PRAGMA user_version").fetchone()[0], VERSION)
        database.executescript("PRAGMA query_only = ON" if self._read_only else _DURABLY)
        return database

    def _lock(self) -> None:
        held = lock(self._file.with_name("lock"))
        if held is None:
            raise LogError(
                f"{self._file.parent} is in use by another Owlwire process; stop it, or choose another --data-dir"
            )
        self._opened.callback(held.close)

    def _explain(self, error: sqlite3.Error) -> LogError:
        match getattr(error, "sqlite_errorname", None):
            case "SQLITE_FULL" | "SQLITE_IOERR_WRITE" | "SQLITE_IOERR_SHMSIZE":
                return LogError(f"{self._file}: the disk is full, or does not take writes")
            case "SQLITE_IOERR_FSYNC":
                return UnknownOutcomeError(f"{self._file}: the disk did not confirm a write")
            case "SQLITE_CORRUPT" | "SQLITE_NOTADB":
                return FormatError(f"{self._file} is damaged, or is not an Owlwire log")
        return LogError(f"{self._file}: {error}")


def _in_groups(values: Sequence[T], width: int) -> Iterator[tuple[int, Sequence[T]]]:
    """Rows of `width` values, many to a statement: `executemany` would give up the GIL and wait for it at each row."""
    for start in range(0, len(values), _ROWS_PER_STATEMENT * width):
        group = values[start : start + _ROWS_PER_STATEMENT * width]
        yield len(group) // width, group


def _sync_name(folder: Path) -> None:
    """SQLite syncs the names of its files, but a power cut could still take a new folder away."""
    if sys.platform != "win32":
        with contextlib.suppress(PermissionError):
            descriptor = os.open(folder.parent, os.O_RDONLY)
            try:
                os.fsync(descriptor)
            finally:
                os.close(descriptor)
