"""Brokers as real processes, which a test can kill, pause and start again."""

import asyncio
import signal
from collections.abc import Sequence
from pathlib import Path

import aiohttp

from tests.broker.newsroom import ONTOLOGY
from tests.broker.processes import OWLWIRE, environment
from tests.broker.running import until

PAGING = {"memory_limit": "500kB", "cache_interval": "50ms"}
KINDS = {"whole": {}, "paging": PAGING, "fragments": {"fragment": True}}
"""The settings of each kind of node."""


class Node:
    process: asyncio.subprocess.Process

    def __init__(self, http: aiohttp.ClientSession, output: Path, variables: dict[str, str]) -> None:
        self.url = ""
        """Empty while it is down."""
        self._http = http
        self._output = output
        self._variables = environment(OWLWIRE_ONTOLOGY=str(ONTOLOGY), OWLWIRE_PORT="0", **variables)

    @property
    def output(self) -> str:
        return self._output.read_text()

    async def start(self) -> None:
        with self._output.open("a") as output:
            start = output.tell()
            self.process = await asyncio.create_subprocess_exec(
                OWLWIRE, "serve", env=self._variables, stdout=output, stderr=output
            )
        await until(lambda: "ready at" in self.output[start:] or self.process.returncode is not None)
        assert self.process.returncode is None, self.output
        self.url = self.output[start:].partition("ready at ")[2].split()[0]

    async def kill(self) -> None:
        self.url = ""
        if self.process.returncode is None:
            self.process.send_signal(signal.SIGKILL)
        await self.process.wait()

    async def readiness(self) -> dict[str, object]:
        async with self._http.get(self.url + "/readyz") as response:
            return await response.json(content_type=None)

    async def is_ready(self) -> bool:
        return (await self.readiness())["status"] == "ready"


async def decider(nodes: Sequence[Node]) -> Node:
    """Wait until one of `nodes` decides."""
    found = []

    async def look() -> bool:
        found.extend([node for node in nodes if (await node.readiness()).get("decides")])
        return bool(found)

    await until(look)
    return found[0]
