"""The promises of the ordered path, seen by holding commits open and making them fail."""

import asyncio
import contextlib
from unittest.mock import Mock

import pytest

from owlwire_broker.core import Actor, Publish, Receipt, Register, replica, sequencer
from owlwire_broker.core.decisions import publishing
from owlwire_broker.errors import ForbiddenError, InDoubtError, NotFoundError, UnavailableError
from owlwire_broker.log.records import Withdrawn, decode
from owlwire_reasoning import InconsistentError, ParseError
from tests.broker.newsroom import JUNK, RISKY, SAFE, SELL, STORIES, row, stories
from tests.broker.running import PATIENCE, serving


async def test_nothing_shows_before_the_log_has_it(running, log):
    await running.publish("sell", SELL)
    socket = await running.subscriber(RISKY)
    log.hold()
    change, query = running.broker.publish(Publish("junk", JUNK)), running.broker.query(RISKY)
    await log.entered.wait()
    # A malformed frame is answered out of turn, so its error would come after a delta that was pushed too early.
    assert (await socket.ask("shout", "r"))["type"] == "error"
    assert (await running.get("junk"))[0] == 404
    assert not change.done() and not query.done()
    log.gate.set()
    assert (await socket.receive())["added"] == [row("Zephyr")]
    assert (await change).seq == (await query)[0] == 2


async def test_changes_that_arrive_together_share_commits(running, log):
    receipts = await asyncio.gather(*(running.broker.publish(Publish(f"p{n}", stories(1, f"s{n}"))) for n in range(50)))
    assert [receipt.seq for receipt in receipts] == [decode(r).seq for commit in log.commits for r in commit.records]
    assert [receipt.seq for receipt in receipts] == list(range(1, 51))
    assert len(log.commits) < 25


async def test_a_bulky_change_does_not_hold_back_the_one_before_it(running, log):
    await asyncio.gather(*map(running.broker.publish, [Publish("small", SELL), Publish("bulky", " " * 200_000)]))
    assert [len(commit.records) for commit in log.commits] == [1, 1]


async def test_the_loop_goes_on_while_a_large_commit_is_taken_in(running):
    await running.publish("p", stories(5000))
    registered, sizes = running.broker.register(Register("s", STORIES)), set()
    while not registered.done():
        await asyncio.sleep(0)
        sizes.update(len(durable.answers) for durable in running.broker._replica.ledger.durables.values())
    assert min(sizes) < max(sizes) == 5000


async def test_a_read_that_does_not_queue_never_sees_half_a_commit(running):
    await running.publish("p", stories(5000))
    registered, seen = running.broker.register(Register("s", STORIES)), set()
    while not registered.done():
        await asyncio.sleep(0)
        with contextlib.suppress(NotFoundError):
            seen.add(len((await running.broker.durable("s")).answers))
    assert seen == {5000}


async def test_a_read_that_does_not_queue_holds_at_the_present_seq(running, monkeypatch):
    monkeypatch.setattr(replica, "_STEPS_PER_TURN", 1)
    broker = running.broker
    published = asyncio.gather(*(broker.publish(Publish(f"p{n}", stories(1, f"s{n}"))) for n in range(50)))
    while not published.done():
        await asyncio.sleep(0)
        live, _ = await broker.publications(1, None, None)
        assert live == broker.seq


async def test_changes_in_one_commit_see_each_other(running):
    broker = running.broker
    first, second, _, _, clash, gone, again = await asyncio.gather(
        broker.publish(Publish("p", stories(1))),
        broker.publish(Publish("p", SAFE)),
        broker.publish(Publish("sell", SELL)),
        broker.publish(Publish("other", stories(1))),
        broker.publish(Publish("junk", JUNK)),
        broker.retract("p"),
        broker.retract("p"),
        return_exceptions=True,
    )
    assert (first.replaced, second.replaced, gone.seq) == (False, True, 5)
    assert isinstance(clash, InconsistentError) and isinstance(again, NotFoundError)


async def test_documents_that_are_read_ahead_keep_their_own_outcomes(running):
    await running.broker.publish(Publish("theirs", SELL, by=Actor("quay")))
    relative = "<s> a :Story ."
    changes = [
        Publish("first", SELL),
        Publish("here", relative, base="http://example.org/here/"),
        Publish("there", relative, base="http://example.org/there/"),
        Publish("nowhere", relative),
        Publish("theirs", "not Turtle", by=Actor("other")),
        Publish("one", "[] a :Story ."),
        Publish("another", "[] a :Story ."),
    ]
    outcomes = await asyncio.gather(*map(running.broker.publish, changes), return_exceptions=True)
    assert list(map(type, outcomes)) == [Receipt] * 3 + [ParseError, ForbiddenError] + [Receipt] * 2
    assert len(await running.rows(STORIES)) == 4


async def test_documents_are_parsed_once_though_reasoning_cuts_every_batch_short(running, monkeypatch):
    monkeypatch.setattr(sequencer, "_SLICE_SECONDS", 0)
    monkeypatch.setattr(sequencer, "_WRITE_SECONDS", 0.001)
    parse = Mock(wraps=publishing.parse_publication)
    monkeypatch.setattr(publishing, "parse_publication", parse)
    await asyncio.gather(*(running.broker.publish(Publish(f"p{n}", stories(1, f"s{n}"))) for n in range(200)))
    assert parse.call_count == len(await running.rows(STORIES)) == 200


async def test_a_failed_commit_of_many_slices_is_undone_whole(running, log, monkeypatch):
    monkeypatch.setattr(sequencer, "_SLICE_TURNS", 2)
    monkeypatch.setattr(sequencer, "_WRITE_SECONDS", PATIENCE)
    socket = await running.subscriber(STORIES)
    log.failures_left = 1
    changes = [running.broker.publish(Publish(f"p{n}", stories(1, f"s{n}"))) for n in range(9)]
    assert set(map(type, await asyncio.gather(*changes, return_exceptions=True))) == {UnavailableError}
    assert (await socket.drain(), await running.rows(STORIES)) == ([], [])
    assert (await running.publish("next", SELL))["seq"] == 1


async def test_a_failed_commit_is_undone_and_pushes_nothing(running, log):
    await running.publish("sell", SELL)
    await running.publish("junk", JUNK)
    await running.publish("story", "[] a :Story .")
    before = await running.rows(STORIES)
    sockets = [await running.subscriber(RISKY), await running.subscriber(STORIES)]
    log.failures_left = 1000
    outcomes = await asyncio.gather(
        running.broker.retract("junk"),
        running.broker.publish(Publish("safe", SAFE)),
        running.broker.publish(Publish("story", stories(2))),
        return_exceptions=True,
    )
    assert [type(outcome) for outcome in outcomes] == [UnavailableError] * 3
    assert (await running.put("late", SELL))[0] == 503
    log.failures_left = 0
    assert [await socket.drain() for socket in sockets] == [[], []]
    assert (await running.rows(RISKY), await running.rows(STORIES)) == ([row("Zephyr")], before)
    assert (await running.broker.retract("story")).seq == 4
    assert (await sockets[1].receive())["removed"] == before


async def test_a_failed_commit_leaves_no_subscriber_with_other_rows_than_the_reasoner(running, log):
    """Past the cap on sets of publications, which ones are listed depends on the order in which they came."""
    for n in range(20):
        await running.publish(f"p{n}", stories(1))
    socket = await running.socket()
    snapshot = await socket.ask("subscribe", "s", query=STORIES, match="publications")
    log.failures_left = 1
    with pytest.raises(UnavailableError):
        await running.broker.retract(snapshot["added"][0]["@publications"][0])
    await asyncio.gather(*(running.broker.retract(f"p{n}") for n in range(20)))
    rows, frames = snapshot["added"], await socket.drain()
    for frame in frames:
        assert all(added not in rows for added in frame.get("added", ()))
        assert all(removed in rows for removed in frame.get("removed", ()))
        rows = [kept for kept in rows if kept not in frame.get("removed", ())] + frame.get("added", [])
    assert not rows or frames[-1]["reason"] == "reset"


async def test_a_change_is_made_though_its_caller_gives_up(running):
    running.broker.publish(Publish("story", stories(1))).cancel()
    assert await running.rows(STORIES) == [row("s0")]


async def test_expiry_is_an_entry_and_is_retried_until_logged(running, log, monkeypatch):
    monkeypatch.setattr("owlwire_broker.core.deadlines._RETRY_SECONDS", 0.05)
    socket = await running.subscriber(STORIES)
    await running.broker.publish(Publish("brief", stories(1), ttl=0.05))
    log.failures_left = 1
    assert (await socket.receive())["added"] == (await socket.receive())["removed"] == [row("s0")]
    assert (log.failures_left, decode(log.commits[-1].records[0])) == (0, Withdrawn(2, "brief", expired=True))


async def test_an_expiry_that_queues_behind_a_replacement_spares_it(running, log):
    await running.broker.publish(Publish("p", stories(1), ttl=0.02))
    log.hold()
    replaced = running.broker.publish(Publish("p", stories(1)))
    await asyncio.sleep(0.1)
    log.gate.set()
    await replaced
    assert await running.rows(STORIES) == [row("s0")]


async def test_a_broker_starts_from_the_live_set_of_its_log(log):
    async with serving(log) as first:
        await first.publish("sell", SELL, publisher="quay", ttl="1h")
        await first.publish("junk", JUNK)
        await first.publish("gone", stories(1))
        await first.broker.retract("gone")
        kept = await first.get("sell")
        await first.publish("brief", stories(2), ttl="0.2")
    await asyncio.sleep(0.2)
    async with serving(log) as second:
        assert (await second.rows(RISKY), await second.rows(STORIES)) == ([row("Zephyr")], [])
        assert await second.get("sell") == kept
        assert (await second.publish("next", SELL))["seq"] == 7


async def test_closing_finishes_what_was_taken_and_refuses_the_rest(running, log):
    log.hold()
    taken = running.broker.publish(Publish("sell", SELL))
    closing = asyncio.create_task(running.broker.close(60))
    await log.entered.wait()
    assert (await running.put("junk", JUNK))[0] == 503
    log.gate.set()
    await closing
    assert (await taken).seq == 1


async def test_closing_gives_up_on_a_stuck_log(running, log):
    log.hold()
    stuck = running.broker.publish(Publish("sell", SELL))
    await log.entered.wait()
    await running.broker.close(0.01)
    with pytest.raises(InDoubtError):
        await stuck
