import asyncio
import contextlib
import itertools
import random
import resource
import signal
import socket

import aiohttp
import pytest

from tests.broker.newsroom import NS, STORIES
from tests.broker.running import until
from tests.faults.load import SEED, frames_of
from tests.faults.nodes import PAGING


@pytest.mark.parametrize("paging", [{}, PAGING])
async def test_kill_9_under_load(under_load, tmp_path, paging):
    moments = random.Random(SEED)
    async with under_load(1, data_dir=tmp_path / "state", **paging) as ([node], load):
        for _ in range(3):
            await load.progress(moments.randrange(20, 200))
            await node.kill()
            await node.start()
        assert not (await load.verify()).lost


async def test_kill_9_while_the_ontology_changes(under_load, tmp_path, http):
    async def change(n):
        body = {"add": f":Kind{n} rdfs:subClassOf :Kind . :sample{n} a :Kind{n} ."}
        with contextlib.suppress(aiohttp.ClientError):
            async with http.post(node.url + "/v1/ontology/changes", json=body) as response:
                return response.status == 201
        return False

    async def keep_changing():
        while await change(n := next(numbers)):
            acknowledged.add(n)

    moments, numbers, acknowledged = random.Random(SEED), itertools.count(), set()
    async with under_load(1, data_dir=tmp_path / "state") as ([node], load):
        for _ in range(2):
            changing = asyncio.create_task(keep_changing())
            await until(lambda before=frozenset(acknowledged): acknowledged > before)
            await load.progress(moments.randrange(1, 40))
            await node.kill()
            await changing
            await node.start()
        async with http.get(node.url + "/v1/ontology/changes", params={"limit": 1000}) as response:
            history = (await response.json())["changes"]
        assert not (await load.verify(edits={each["seq"] for each in history})).lost
        samples = await load.select(node, "SELECT ?x { ?x a :Kind }")
        assert samples >= {f"{NS}sample{n}" for n in acknowledged}
        assert len(samples) == len(history), "a change was half made"


async def test_sigterm_under_load(under_load, tmp_path):
    async with under_load(1, data_dir=tmp_path / "state") as ([node], load):
        node.process.send_signal(signal.SIGTERM)
        node.url = ""
        assert await node.process.wait() == 0
        await node.start()
        history = await load.verify()
        assert len(history.deltas) == load.count("acknowledged"), "a change was made and not acknowledged"


async def test_a_full_disk(under_load, tmp_path):
    async with under_load(1, data_dir=tmp_path / "state") as ([node], load):
        # No file can be written beyond this size, which leaves room for the node's output and none for its log.
        usual = resource.prlimit(node.process.pid, resource.RLIMIT_FSIZE)
        resource.prlimit(node.process.pid, resource.RLIMIT_FSIZE, (8192, usual[1]))
        await until(lambda: load.count("unavailable") > 30)
        assert "the disk is full" in node.output
        resource.prlimit(node.process.pid, resource.RLIMIT_FSIZE, usual)
        await load.progress()
        await node.kill()
        await node.start()
        assert not (await load.verify()).lost


async def test_a_subscriber_that_never_reads(under_load):
    def narrow(address_info):
        opened = socket.socket(*address_info[:3])
        opened.setsockopt(socket.SOL_SOCKET, socket.SO_RCVBUF, 4096)
        return opened

    settings = {"in_memory": True, "send_queue": 2000, "retention_size": "1GB", "heartbeat": "1h"}
    async with (
        under_load(1, padding=8000, **settings) as ([node], load),
        aiohttp.ClientSession(connector=aiohttp.TCPConnector(socket_factory=narrow)) as http,
    ):
        idle = await http.ws_connect(node.url + "/v1/ws")
        await idle.send_json({"op": "subscribe", "id": 1, "query": STORIES})
        await load.progress(1000)
        history = await load.verify()
        frames = [frame async for frame in frames_of(idle)]
        history.check_stream(frames)
        assert idle.closed and frames[-1].seq < history.last
