"""The tests tell the Sentinel when to fail over, so that a busy machine cannot make it do so on its own."""

import contextlib

import pytest

from tests.broker.redis_servers import DURABLE, redis_server
from tests.broker.running import until
from tests.faults.nodes import KINDS


@contextlib.asynccontextmanager
async def replica_of(master):
    async def is_in_step():
        return (await replica.call("INFO", "replication"))["master_link_status"] == "up"

    async with redis_server(*DURABLE, f"replicaof 127.0.0.1 {master.port}") as replica:
        await until(is_in_step)
        yield replica


@pytest.fixture
async def watched():
    """A master, its replica, their Sentinel, and the URL for the nodes."""
    async with redis_server(*DURABLE) as master, replica_of(master) as replica:
        lines = [f"sentinel monitor news 127.0.0.1 {master.port} 1", "sentinel down-after-milliseconds news 600000"]
        async with redis_server(*lines, password="hush") as sentinel:
            yield master, replica, sentinel, f"redis+sentinel://127.0.0.1:{sentinel.port}/news?sentinel_password=hush"


async def fail_over(sentinel, replica):
    async def is_promoted():
        await sentinel.try_to("SENTINEL", "FAILOVER", "news")
        return int((await sentinel.call("SENTINEL", "GET-MASTER-ADDR-BY-NAME", "news"))[1]) == replica.port

    await until(is_promoted)


async def test_a_failover_loses_nothing_that_a_replica_confirmed(under_load, watched):
    master, replica, sentinel, url = watched
    async with under_load(2, redis=url, redis_replicas=1) as (_, load):
        master.kill()
        await fail_over(sentinel, replica)
        async with replica_of(replica):
            assert (await load.verify()).lost, "seq did not leap"


@pytest.mark.parametrize(("old_master", "kind"), [*(("dies", kind) for kind in KINDS), ("lingers", "whole")])
async def test_a_failover_that_loses_the_tail(under_load, watched, old_master, kind):
    master, replica, sentinel, url = watched
    async with under_load(2, redis=url, **KINDS[kind]) as (nodes, load):
        await master.call("ACL", "SETUSER", "default", "-psync", "-sync")
        await master.call("CLIENT", "KILL", "TYPE", "replica")
        await load.progress()
        if old_master == "dies":
            master.kill()
        await fail_over(sentinel, replica)
        await until(lambda: all("loading the state again" in node.output for node in nodes))
        history = await load.verify(may_lose=True)
        assert len(history.check_operations(load.operations)) > 50
        assert all([frame.kind for frame in frames].count("snapshot") > 1 for frames in load.resuming)
