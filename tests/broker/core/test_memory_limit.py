"""A broker whose facts are on disk, with room in memory for a few individuals."""

import asyncio
import gc
import logging
import shutil

import pytest

from owlwire_broker.core import Broker
from owlwire_broker.core.knowledge import Knowledge
from owlwire_broker.log import MemoryLog
from owlwire_broker.settings import Settings
from owlwire_broker.storage import open_log
from owlwire_reasoning import CacheError
from tests.broker.newsroom import JUNK, ONTOLOGY, RISKY, SAFE, SCOOPS, SELL, STORIES, row, stories
from tests.broker.running import PATIENCE, GatedLog, serving, until

TINY = 500_000


def node(folder, **options):
    return serving(open_log(Settings(data_dir=folder)), **{"data_dir": folder, "memory_limit": TINY, **options})


@pytest.fixture
def reasoned(monkeypatch):
    """The logged publications that have been reasoned over again."""
    ids, restate = [], Knowledge.restate

    def noting(self, publications, *arguments, **options):
        ids.extend(publications)
        return restate(self, publications, *arguments, **options)

    monkeypatch.setattr(Knowledge, "restate", noting)
    return ids


def caches(folder):
    return sorted(file.name for file in folder.glob("cache/*.sqlite"))


async def fill(folder, **publications):
    async with node(folder) as running:
        for id, data in publications.items():
            await running.publish(id, data)


async def test_a_restart_reasons_over_nothing_that_was_saved(tmp_path, reasoned):
    await fill(tmp_path, sell=SELL, junk=JUNK, stories=stories(100))
    async with node(tmp_path) as running:
        assert (reasoned, await running.rows(RISKY), len(await running.rows(STORIES))) == ([], [row("Zephyr")], 100)
        assert (await running.put("safe", SAFE))[1]["conflicts"] == ["junk", "sell"]
        await running.broker.retract("junk")
        assert await running.rows(RISKY) == []


async def test_what_changed_since_the_save_is_made_up(tmp_path, reasoned):
    await fill(tmp_path, a=stories(1, "a"), b=stories(1, "b"), c=stories(1, "c"), d=stories(1, "d"))
    async with node(tmp_path, memory_limit=None) as running:
        await running.broker.retract("a")
        await running.publish("b", stories(1, "other"))
        await running.publish("e", stories(1, "e"))
    reasoned.clear()
    async with node(tmp_path) as running:
        assert await running.rows(STORIES) == [row("c0"), row("d0"), row("e0"), row("other0")]
        assert reasoned == ["b", "e"]


async def test_the_cache_of_another_log_is_rebuilt(tmp_path, caplog):
    """The two logs have the same ids at the same seqs."""
    await fill(tmp_path / "ours", a=stories(1, "ours"))
    await fill(tmp_path / "theirs", a=stories(1, "theirs"))
    shutil.rmtree(tmp_path / "ours" / "cache")
    shutil.copytree(tmp_path / "theirs" / "cache", tmp_path / "ours" / "cache")
    with caplog.at_level(logging.INFO):
        async with node(tmp_path / "ours") as running:
            assert await running.rows(STORIES) == [row("ours0")]
    assert "does not match the log" in caplog.text
    assert len(caches(tmp_path / "ours")) == 1


async def test_a_start_with_other_ontology_files_reasons_again(tmp_path, reasoned):
    await fill(tmp_path, a=":a a :Scoop .")
    (other := tmp_path / "other.ttl").write_text(ONTOLOGY.read_text() + SCOOPS)
    async with node(tmp_path, ontology=(other,)) as running:
        assert (await running.rows(STORIES), reasoned) == ([row("a")], ["a"])


async def test_a_changed_ontology_gets_a_cache_that_takes_the_place_of_the_old(tmp_path, reasoned):
    async with node(tmp_path, ontology=(ONTOLOGY,)) as running:
        await running.publish("a", ":a a :Scoop .")
        socket = await running.subscriber(STORIES)
        assert (await running.change(add=":Scoop rdfs:subClassOf owl:Nothing ."))[0] == 409
        await running.edit(add=SCOOPS)
        assert (await socket.receive())["added"] == [row("a")]
    reasoned.clear()
    async with node(tmp_path) as running:
        assert (await running.rows(STORIES), reasoned, len(caches(tmp_path))) == ([row("a")], [], 1)


async def test_rules_and_durable_subscriptions_go_on_after_a_restart(tmp_path):
    async with node(tmp_path) as running:
        await running.rule("lead", "derive", "CONSTRUCT { ?x a :Lead } WHERE { ?x a :Story }")
        await running.register("leads", "SELECT ?x { ?x a :Lead ; :about [] }")
        seq = (await running.publish("a", ":a a :Story ; :about :Zephyr ."))["seq"]
    async with node(tmp_path) as running:
        assert running.broker.seq == seq
        socket = await running.attached("leads")
        assert (await socket.receive())["added"] == [row("a")]
        await running.broker.retract("a")
        assert (await socket.receive())["removed"] == [row("a")]


async def test_a_change_that_the_log_refused_is_never_saved(tmp_path):
    log = GatedLog()
    async with serving(log, in_memory=True, memory_limit=TINY, cache_dir=tmp_path) as running:
        await running.publish("a", stories(1, "logged"))
        log.failures_left = 1
        assert (await running.put("a", stories(1, "refused")))[0] == 503
    again = MemoryLog()
    for commit in log.commits:
        await again.append(commit)
    async with serving(again, in_memory=True, memory_limit=TINY, cache_dir=tmp_path) as running:
        assert await running.rows(STORIES) == [row("logged0")]


async def test_a_restart_heals_a_change_that_failed_halfway(tmp_path, monkeypatch):
    async with node(tmp_path) as running:
        await running.publish("a", stories(1, "logged"))
        with monkeypatch.context() as patch:
            patch.setattr("owlwire_broker.core.decisions.publishing.from_now", lambda ttl: 1 / 0)
            assert (await running.put("a", stories(1, "lost")))[0] == 500
        await running.publish("b", SELL)
    async with node(tmp_path) as running:
        assert await running.rows(STORIES) == [row("logged0")]


async def test_two_nodes_cannot_share_a_cache(tmp_path):
    """After a change to the ontology, the file that a start would take is not the one in use."""
    options = {"in_memory": True, "memory_limit": TINY, "cache_dir": tmp_path}
    async with serving(**options) as first:
        await first.publish("a", stories(1))
        await first.edit(add=SCOOPS)
        gc.collect()
        with pytest.raises(CacheError, match="in use; give each node its own"):
            await Broker(MemoryLog(), Settings(**options)).open()
        assert await first.rows(STORIES) == [row("s0")]


async def test_an_ontology_that_is_refused_leaves_no_file(tmp_path):
    async with node(tmp_path) as running:
        assert (await running.change(add=":a a owl:Nothing ."))[0] == 409
        assert caches(tmp_path) == ["facts-first.sqlite"]


async def test_a_cache_with_no_lasting_place_has_no_file_that_a_kill_could_leave():
    async with serving(in_memory=True, memory_limit=TINY) as running:
        await running.publish("a", stories(100))
        _, files = await running.broker.ask(lambda kb: kb._paging._database.query("PRAGMA database_list"))
        assert ({path for _, _, path in files}, len(await running.rows(STORIES))) == ({""}, 100)


async def test_a_cache_that_a_reload_has_rebuilt_is_saved(tmp_path, reasoned):
    async with node(tmp_path) as running:
        await running.publish("a", stories(1))
    async with node(tmp_path) as running:
        broker = running.broker
        await until(lambda: broker._chores._saved_at)
        await broker.sync()  # That save has only begun, and the reload below does not queue behind it.
        (tmp_path / "cache" / "facts-first.sqlite").unlink()
        await broker._replica.restore(await broker._log.load(), insist=False)
    async with node(tmp_path) as running:
        assert (await running.rows(STORIES), reasoned) == ([row("s0")], ["a"])


async def test_when_the_cache_fails_the_broker_stops_and_nothing_acknowledged_is_lost(tmp_path):
    async with node(tmp_path) as running:
        await running.publish("a", stories(1))
        await running.broker.ask(lambda kb: kb._paging._database.query("PRAGMA main.max_page_count = 1"))
        assert (await running.put("b", stories(3000, "b")))[0] >= 500
        with pytest.raises(CacheError, match="full"):
            await asyncio.wait_for(running.broker.watch(), PATIENCE)
    async with node(tmp_path) as running:
        assert await running.rows(STORIES) == [row("s0")]


async def test_it_says_when_it_is_over_its_limit(tmp_path, caplog):
    async with node(tmp_path):
        await until(lambda: "over the limit" in caplog.text)


async def test_followers_whole_or_fragments_can_have_a_limit(redis, tmp_path, reasoned):
    def member(**options):
        return serving(open_log(Settings(redis=redis.url)), redis=redis.url, **options)

    async with member() as deciding, member(memory_limit=TINY, fragment=True) as fragment:
        async with member(memory_limit=TINY, cache_dir=tmp_path) as whole:
            await deciding.publish("sell", SELL)
            assert await whole.rows(RISKY) == await fragment.rows(RISKY) == []
        await deciding.publish("junk", JUNK)
        async with member(memory_limit=TINY, cache_dir=tmp_path) as whole:
            assert await whole.rows(RISKY) == await fragment.rows(RISKY) == [row("Zephyr")]
    assert reasoned == ["junk"]
