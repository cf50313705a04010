"""A lock on a file. It is SQLite's, which works on every platform and ends with the process however that ends."""

import sqlite3
from pathlib import Path


def lock(file: Path) -> sqlite3.Connection | None:
    """Close the result to unlock. None if it is locked already. Raises sqlite3.Error."""
    held = sqlite3.connect(file, 0, isolation_level=None, check_same_thread=False)
    try:
        held.executescript("PRAGMA journal_mode = OFF; BEGIN EXCLUSIVE")
    except sqlite3.Error as error:
        held.close()
        if error.sqlite_errorcode == sqlite3.SQLITE_BUSY:
            return None
        raise
    return held
