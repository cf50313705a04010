"""Fragments and whole nodes in one cluster, on a real Redis."""

import asyncio

import pytest

from owlwire_broker.core import fragments
from owlwire_broker.errors import SetupError
from owlwire_broker.settings import Settings, load_settings
from owlwire_broker.storage import open_log
from tests.broker.newsroom import JUNK, NS, ONTOLOGY, RISKY, SAFE, SCOOPS, SELL, STORIES, row, stories
from tests.broker.running import PATIENCE, serving, until

GOSSIP = ':Ada :knows :Bob ; rdfs:label "Ada Quill" . :Bob a :Reporter .'
REPORTERS = "SELECT ?x { ?x a :Reporter }"


def node(url, **options):
    return serving(open_log(Settings(redis=url)), redis=url, **options)


async def holding(running):
    return (await running.call("GET", "/v1/node"))[1]["fragment"]


async def held(running):
    return (await holding(running))["assertions"]


async def comes_to_hold(running, count):
    async def holds():
        return await held(running) == count

    await until(holds)


async def takes_over(successor, predecessor):
    await predecessor.broker.close(60)
    await until(lambda: successor.broker.decides)


@pytest.fixture
async def nodes(redis):
    """A whole node that decides, and a fragment that follows."""
    async with node(redis.url) as whole, node(redis.url, fragment=True) as fragment:
        yield whole, fragment


@pytest.fixture
def forgetful(monkeypatch):
    monkeypatch.setattr(fragments, "LINGER_SECONDS", 0.02)


def test_a_fragment_needs_redis():
    with pytest.raises(SetupError, match="fragment needs redis"):
        load_settings({"fragment": True}, {})
    assert load_settings({"fragment": True}, {"OWLWIRE_REDIS": "redis://127.0.0.1"}).fragment


async def test_a_follower_holds_what_its_subscriptions_need_for_as_long_as_they_last(forgetful, nodes):
    whole, fragment = nodes
    await whole.register("durable", "SELECT ?x { ?x a :Memo }")
    await whole.publish("news", ":m1 a :Memo . :m2 a :Memo ." + GOSSIP)
    assert (await (await fragment.attached("durable")).receive())["added"] != []
    assert (await holding(whole), await held(fragment)) == (None, 0)

    socket = await fragment.subscriber(REPORTERS)
    await fragment.publish("more", ":Cy a :Reporter ; :knows :Ada .")
    assert [frame["added"] for frame in await socket.drain()] == [[row("Cy")]]
    await comes_to_hold(fragment, 2)
    share = {"classes": [NS + "Reporter"], "properties": [], "individuals": [], "rules": []}
    assert await holding(fragment) == {"assertions": 2, "live_assertions": 7, **share}
    metrics = await fragment.metrics()
    assert (metrics["fragment_assertions held"], metrics["fragment_assertions left"]) == (2, 5)

    await socket.ask("unsubscribe", "s")
    await comes_to_hold(fragment, 0)


async def test_a_fragment_answers_each_route_as_a_whole_node_does(redis):
    async with node(redis.url) as whole:
        await whole.publish("sell", SELL)
        await whole.publish("junk", JUNK + GOSSIP)
        await whole.rule("acquainted", "derive", "CONSTRUCT { ?y a :Source } { ?x :knows ?y }", input="Reporter")
        await whole.rule("unsourced", "constraint", "SELECT ?x { ?x a :Source }")
        for method, path, options in [
            ("GET", "/sparql", {"params": {"query": "SELECT * { :Bob ?p ?o }"}}),
            ("GET", "/sparql", {"params": {"query": "SELECT * { :Adda :knows ?y . ?y a :Reportr, :Source }"}}),
            ("GET", "/v1/individuals", {"params": {"iri": ":Zephyr"}}),
            ("GET", "/v1/terms", {"params": {"q": "quill"}}),
            ("GET", "/v1/rules/unsourced", {}),
            ("GET", "/v1/rules", {"params": {"publication": "junk"}}),
            ("POST", "/v1/explain", {"json": {"query": RISKY, "answer": row("Zephyr")}}),
        ]:
            options["headers"] = {"Accept": "application/json"}
            async with node(redis.url, fragment=True) as fragment:
                expected = await whole.call(method, path, **options)
                assert expected[0] == 200 and await fragment.call(method, path, **options) == expected


async def test_a_fragment_that_takes_over_first_collects_what_deciding_needs(nodes):
    whole, fragment = nodes
    await whole.publish("risk", SELL + JUNK)
    await whole.publish("gossip", GOSSIP)
    await whole.rule("known", "constraint", "SELECT ?x { ?x :knows ?y . ?y a :Spy }")
    await whole.register("durable", REPORTERS)
    socket = await fragment.attached("durable", since=3)
    assert await held(fragment) == 0
    await takes_over(fragment, whole)

    assert (await fragment.put("p", SAFE))[1]["conflicts"] == ["risk"]
    assert (await fragment.put("p", ":Bob a :Spy ."))[1]["code"] == "constraint"
    await fragment.publish("p", ":Cy a :Reporter .")
    assert [(frame["seq"], frame["added"]) for frame in await socket.drain()] == [(4, [row("Cy")])]
    share = await holding(fragment)
    assert (share["assertions"], share["live_assertions"], share["rules"]) == (5, 6, ["known"])


async def test_a_fragment_for_which_a_rule_is_too_hard_stops_rather_than_decide_without_it(redis):
    async with node(redis.url) as whole, node(redis.url, fragment=True, budget=10) as fragment:
        await whole.publish("crowd", " ".join(f":r{n} a :Reporter ." for n in range(120)))
        await whole.rule("pairs", "derive", "CONSTRUCT { ?x :knows ?y } { ?x a :Reporter . ?y a :Reporter }")
        await whole.broker.close(60)
        with pytest.raises(SetupError, match="cannot take over deciding, as the rules are too hard"):
            await asyncio.wait_for(fragment.broker.watch(), PATIENCE)
    async with node(redis.url, fragment=True) as abler:
        await abler.publish("late", ":Cy a :Reporter .")
        assert len(await abler.rows("SELECT ?x { :Cy :knows ?x }")) == 121


async def test_a_fragment_collects_from_a_publication_of_the_same_commit(redis):
    async with node(redis.url, fragment=True) as first, node(redis.url, fragment=True) as second:
        sockets = [await each.subscriber(REPORTERS) for each in (first, second)]
        writer = await first.socket()
        rule = ":Ada a [ a owl:Restriction ; owl:onProperty :knows ; owl:allValuesFrom :Reporter ] ."
        for id, data in [("p", ":Ada :knows :Bob ."), ("p", ":Ada :knows :Cy ."), ("q", rule)]:
            await writer.send("publish", id, publication=id, data=data, format="text/turtle")
        await writer.drain()
        for socket in sockets:
            assert [frame["added"] for frame in await socket.drain()] == [[row("Cy")]]


@pytest.mark.parametrize("deciding_a_fragment", [False, True])
async def test_a_change_to_the_ontology_is_checked_against_all_and_makes_more_matter(redis, deciding_a_fragment):
    async with node(redis.url, fragment=deciding_a_fragment) as deciding, node(redis.url, fragment=True) as following:
        await deciding.publish("p", ":scoop a :Scoop .")
        await deciding.publish("q", ":scoop a :Rumour .")
        await deciding.register("durable", STORIES)
        sockets = [await each.subscriber(STORIES) for each in (deciding, following)]
        sockets.append(await following.attached("durable", since=2))

        refusals = [await each.change(add=":Scoop owl:disjointWith :Rumour .") for each in (deciding, following)]
        assert refusals[0] == refusals[1] and refusals[0][1]["conflicts"] == ["p", "q"]
        _, forecast = await following.change(add=SCOOPS, dry_run=True)
        effects = {(each["kind"], each["gains"]) for each in forecast["subscriptions"]}
        assert effects == {("durable", 1), ("socket", 1)}

        made = await deciding.edit(add=SCOOPS)
        assert await held(following) == 1
        await following.edit(revert=made["id"])
        await following.publish("r", stories(1))
        for socket in sockets:
            seen = [(frame["added"], frame["removed"]) for frame in await socket.drain()]
            assert seen == [([row("scoop")], []), ([], [row("scoop")]), ([row("s0")], [])]


async def test_a_fragment_that_starts_with_other_files_checks_them_against_all(redis, nodes, tmp_path):
    await nodes[0].publish("p", ":scoop a :Scoop , :Rumour .")
    file = tmp_path / "amended.ttl"
    file.write_text(ONTOLOGY.read_text() + ":Scoop owl:disjointWith :Rumour .")
    with pytest.raises(SetupError, match="'p'"):
        async with node(redis.url, ontology=(file,), fragment=True):
            pass


async def test_a_deposed_fragment_lets_go_of_what_deciding_needed(forgetful, redis):
    async with node(redis.url, fragment=True) as first:
        await first.publish("p", SELL + GOSSIP)
        await first.register("durable", REPORTERS)
        await comes_to_hold(first, 2)
        usurper = open_log(Settings(redis=redis.url))
        await usurper.load()
        await usurper.lead(seize=True)
        await comes_to_hold(first, 0)
        await usurper.close()
        assert (await first.put("q", JUNK + SAFE))[1]["conflicts"] == ["p"]


async def test_a_fragment_collects_from_the_items_of_a_feed_as_they_now_are(nodes):
    whole, fragment = nodes
    for titles in (("Old", "Kept"), ("Kept", "New")):
        items = "".join(f"<item><guid>urn:{title}</guid><title>{title}</title></item>" for title in titles)
        feed = f"<rss><channel><title>Desk</title>{items}</channel></rss>"
        status, receipt = await whole.call("PUT", "/v1/publications/feed", data=feed)
        assert status < 300, receipt
    query = "SELECT ?text { ?item ?has ?text FILTER isLiteral(?text) }"
    assert await held(fragment) == 0
    assert {each["text"]["value"] for each in await fragment.rows(query)} & {"Old", "Kept", "New"} == {"Kept", "New"}


async def test_a_fragment_never_collects_from_a_change_that_could_not_be_logged(log):
    async with serving(log, fragment=True) as fragment:
        await fragment.publish("p", ":Bob a :Reporter .")
        for id in ("p", "q"):
            log.failures_left = 1
            assert (await fragment.put(id, ":Cy a :Reporter ."))[0] == 503
        assert await held(fragment) == 0
        assert await fragment.rows(REPORTERS) == [row("Bob")]
