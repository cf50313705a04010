import asyncio
import contextlib

import aiohttp
import pytest

from tests.broker.running import PATIENCE
from tests.faults.load import Load
from tests.faults.nodes import Node


@pytest.fixture
async def http():
    # aiohttp repeats a PUT when a reused connection breaks, and each operation must be sent only once.
    async with aiohttp.ClientSession(
        connector=aiohttp.TCPConnector(force_close=True), timeout=aiohttp.ClientTimeout(total=2 * PATIENCE)
    ) as http:
        yield http


@pytest.fixture
def under_load(http, tmp_path):
    """Start that many nodes with those settings, and a load on them."""

    @contextlib.asynccontextmanager
    async def start(count, *, padding=0, **settings):
        def node(number):
            own = {"cache_dir": tmp_path / f"cache{number}"} if {"redis", "memory_limit"} <= settings.keys() else {}
            variables = {f"OWLWIRE_{name.upper()}": str(value) for name, value in (settings | own).items()}
            return Node(http, tmp_path / f"node{number}.txt", variables)

        nodes = list(map(node, range(count)))
        load = Load(http, nodes, padding)
        async with contextlib.AsyncExitStack() as stack:
            for node in nodes:
                stack.push_async_callback(node.kill)
                stack.callback(lambda node=node: print(node.output))
            stack.push_async_callback(load.stop)
            await asyncio.gather(*(node.start() for node in nodes))
            await load.start()
            yield nodes, load

    return start
