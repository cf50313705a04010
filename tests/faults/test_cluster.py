import signal

import pytest

from tests.broker.redis_servers import DURABLE, proxy_to, redis_server
from tests.broker.running import until
from tests.faults.nodes import KINDS, decider


@pytest.mark.parametrize("kind", KINDS)
async def test_kill_9_of_the_deciding_node(under_load, kind):
    async with redis_server(*DURABLE) as redis, under_load(3, redis=redis.url, **KINDS[kind]) as (nodes, load):
        victim = await decider(nodes)
        await victim.kill()
        await load.progress()
        await victim.start()
        assert not (await load.verify()).lost


async def test_the_deciding_node_is_paused_past_its_lease(under_load):
    async with redis_server(*DURABLE) as redis, under_load(2, redis=redis.url) as (nodes, load):
        sleeper = await decider(nodes)
        sleeper.process.send_signal(signal.SIGSTOP)
        await decider([node for node in nodes if node is not sleeper])
        await load.progress()
        sleeper.process.send_signal(signal.SIGCONT)
        await until(lambda: "no longer decides" in sleeper.output)
        assert not (await load.verify()).lost


async def test_redis_is_killed_and_restarted(under_load):
    async with redis_server(*DURABLE) as redis, under_load(2, redis=redis.url) as (nodes, load):
        redis.kill()
        await until(lambda: load.count("unavailable") > 20 and all("is away" in node.output for node in nodes))
        assert [await node.is_ready() for node in nodes] == [False, False]
        await redis.start()
        assert not (await load.verify()).lost


async def test_replies_to_appends_are_lost(under_load):
    async with (
        redis_server(*DURABLE) as redis,
        proxy_to(redis) as proxy,
        under_load(2, redis=f"redis://127.0.0.1:{proxy.port}") as (_, load),
    ):
        for lost in range(5):
            proxy.lose_reply_to = b"published"
            await until(lambda lost=lost: proxy.replies_lost > lost)
            await load.progress(20)
        await load.verify()
        assert load.count("in_doubt") == 0
