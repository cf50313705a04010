import owlwire
from owlwire_broker.settings import Settings
from owlwire_broker.storage import open_log
from tests.broker.newsroom import NS
from tests.broker.redis_servers import redis_server
from tests.broker.running import serving


async def test_a_whole_node_has_no_fragment(client):
    assert await client.node() == owlwire.Node(seq=0, decides=True, fragment=None)


async def test_a_fragment_says_what_it_holds():
    async with (
        redis_server() as redis,
        serving(open_log(Settings(redis=redis.url)), redis=redis.url, fragment=True) as running,
        owlwire.AsyncClient(running.url) as client,
    ):
        await client.publish(":Ada a :Reporter ; :knows :Bob .")
        await client.query("SELECT ?x { ?x a :Reporter }")
        held = (await client.node()).fragment
    assert (held.assertions, held.live_assertions, held.classes, held.properties) == (1, 2, (NS + "Reporter",), ())
