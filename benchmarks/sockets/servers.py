"""Brokers and a Redis as real processes, which end with the block that started them."""

import asyncio
import contextlib
import os
import re
import shutil
import signal
import socket
import sys
import tempfile
import time
from collections.abc import AsyncIterator
from pathlib import Path
from typing import NamedTuple

from ..checks import expect
from ..processes import environment

_PATIENCE = 120


class Node(NamedTuple):
    url: str
    pid: int


@contextlib.asynccontextmanager
async def broker(ontology: Path, *storage: str | Path, crashes: bool = True) -> AsyncIterator[Node]:
    """With default settings. `storage` is the flags that say where its state is."""
    command = [_beside_python("owlwire"), "serve", "--ontology", ontology, "--port", "0", *storage]
    async with _server(command, r"ready at (\S+)\n", crashes) as (pid, ready):
        yield Node(ready[1], pid)


@contextlib.asynccontextmanager
async def redis(folder: Path) -> AsyncIterator[str]:
    """Its URL. It syncs every write, as the embedded log does."""
    with socket.create_server(("127.0.0.1", 0)) as probe:
        port = probe.getsockname()[1]
    command: list[str | Path] = [shutil.which("redis-server") or _beside_python("redis-server")]
    command += "--bind", "127.0.0.1", "--port", str(port), "--dir", folder
    command += "--save", "", "--appendonly", "yes", "--appendfsync", "always"
    async with _server(command, "Ready to accept connections"):
        yield f"redis://127.0.0.1:{port}"


@contextlib.asynccontextmanager
async def _server(
    command: list[str | Path], ready: str, crashes: bool = True
) -> AsyncIterator[tuple[int, re.Match[str]]]:
    """At the end, the process is killed if it `crashes`, and is otherwise asked to stop."""
    with tempfile.TemporaryFile() as output:
        process = await asyncio.create_subprocess_exec(*command, env=environment(), stdout=output, stderr=output)
        try:
            deadline = time.monotonic() + _PATIENCE
            while not (found := re.search(ready, said := os.pread(output.fileno(), 2**16, 0).decode())):
                may_yet = process.returncode is None and time.monotonic() < deadline
                expect(may_yet, f"{command[0]} did not start: {said}")
                await asyncio.sleep(0.01)
            yield process.pid, found
        finally:
            with contextlib.suppress(ProcessLookupError):
                process.send_signal(signal.SIGKILL if crashes else signal.SIGTERM)
            await process.wait()


def _beside_python(program: str) -> Path:
    return Path(sys.executable).with_name(program)
