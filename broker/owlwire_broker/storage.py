"""Which log the settings name, and moving a whole state into or out of it."""

import contextlib
import os
import sys
from pathlib import Path
from typing import TYPE_CHECKING

from .errors import SetupError
from .log import Commit, LiveSet, Log, MemoryLog, SharedLog, SqliteLog, read_archive, write_archive
from .settings import Settings

if TYPE_CHECKING:
    from .log.redis import Address


def open_log(settings: Settings, *, read_only: bool = False) -> Log:
    if settings.in_memory:
        return MemoryLog()
    if settings.redis is not None:
        from .log.redis import RedisLog  # Slow to import, and a single process has no use for it.

        return RedisLog(_address(settings.redis), backlog=settings.redis_backlog, replicas=settings.redis_replicas)
    return SqliteLog(_folder(settings), read_only=read_only)


def describe(settings: Settings) -> str:
    """Where the state is, fit to be shown."""
    if settings.redis is not None:
        return str(_address(settings.redis))
    return "memory" if settings.in_memory else str(_folder(settings))


def check_storage(settings: Settings) -> None:
    """Raise SetupError if the log's URL or folder cannot be used. Nothing is made or called."""
    if settings.redis is not None:
        _address(settings.redis)
    elif not settings.in_memory:
        _check_folder("data_dir", _folder(settings))
    if settings.memory_limit and settings.cache_dir:
        _check_folder("cache_dir", settings.cache_dir)


def cache_folder(settings: Settings) -> Path | None:
    """None if the settings give it no lasting place."""
    is_embedded = settings.redis is None and not settings.in_memory
    return settings.cache_dir or (_folder(settings) / "cache" if is_embedded else None)


async def export_state(settings: Settings, file: Path) -> LiveSet:
    async with contextlib.AsyncExitStack() as stack:
        log = _lasting_log(settings, stack, read_only=True)
        live_set = await log.load()
    if not any(live_set):
        raise SetupError(f"there is no log in {describe(settings)}")
    write_archive(live_set, file)
    return live_set


async def import_state(settings: Settings, file: Path) -> LiveSet:
    """All of it in one commit, into a log that has never been used."""
    live_set = read_archive(file)
    async with contextlib.AsyncExitStack() as stack:
        log = _lasting_log(settings, stack, read_only=False)
        if any(await log.load()):
            raise SetupError(f"{describe(settings)} already holds a broker's state; import into an empty log")
        if isinstance(log, SharedLog):
            await log.lead(seize=False)
        await log.append(Commit(live_set.seq, live_set.records))
    return live_set


def _check_folder(setting: str, folder: Path) -> None:
    nearest = next(each for each in (folder.absolute(), *folder.absolute().parents) if os.path.lexists(each))
    if not (nearest.is_dir() and os.access(nearest, os.W_OK | os.X_OK)):
        raise SetupError(f"{setting}: {nearest} is not a folder that this user can write to")


def _lasting_log(settings: Settings, stack: contextlib.AsyncExitStack, *, read_only: bool) -> Log:
    if settings.in_memory:
        raise SetupError("in_memory is set, so there is no stored state")
    log = open_log(settings, read_only=read_only)
    stack.push_async_callback(log.close)
    return log


def _address(url: str) -> "Address":
    from .log.redis import read_address

    try:
        return read_address(url)
    except ValueError as error:
        raise SetupError(f"redis: {error}") from None


def _folder(settings: Settings) -> Path:
    if settings.data_dir is not None:
        return settings.data_dir
    if named := os.environ.get("XDG_DATA_HOME"):
        return Path(named, "owlwire")
    usual = {"win32": "AppData/Local", "darwin": "Library/Application Support"}.get(sys.platform, ".local/share")
    return Path.home() / usual / "owlwire"
