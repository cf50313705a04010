import asyncio
import socket as sockets

import aiohttp
import msgpack
import pytest

from owlwire_broker.api import websocket
from owlwire_broker.core import Publish
from tests.broker.newsroom import JUNK, RISKY, SAFE, SELL, STORIES, row, stories
from tests.broker.running import PATIENCE, Socket, serving, until


async def test_a_composite_match_comes_and_expires(running):
    socket = await running.socket()
    snapshot = await socket.ask("subscribe", "s", query=RISKY)
    assert snapshot == {"type": "snapshot", "id": "s", "seq": 0, "vars": ["x"], "added": []}
    await running.publish("sell", SELL)
    await running.publish("junk", JUNK, ttl="50ms")
    assert await socket.receive() == {"type": "delta", "id": "s", "seq": 2, "added": [row("Zephyr")], "removed": []}
    assert await socket.receive() == {"type": "delta", "id": "s", "seq": 3, "added": [], "removed": [row("Zephyr")]}


async def test_requests_sent_without_waiting_keep_their_order(running):
    socket = await running.socket()
    await socket.send("publish", 1, publication="sell", data=SELL)
    await socket.send("publish", 2, publication="junk", data=JUNK, format="text/turtle")
    await socket.send("subscribe", "s", query=RISKY)
    await socket.send("publish", 3, data=SAFE)
    await socket.send("unsubscribe", "s")
    await socket.send("retract", 4, publication="junk")
    await socket.send("subscribe", "s", query=RISKY)
    frames = await socket.drain()
    assert [(frame["type"], frame["id"], frame.get("seq")) for frame in frames] == [
        ("ack", 1, 1),
        ("ack", 2, 2),
        ("snapshot", "s", 2),
        ("error", 3, None),
        ("end", "s", None),
        ("ack", 4, 3),
        ("snapshot", "s", 3),
    ]
    assert (frames[2]["added"], frames[6]["added"]) == ([row("Zephyr")], [])
    assert (frames[3]["code"], sorted(frames[3]["conflicts"])) == ("inconsistent", ["junk", "sell"])
    assert (await socket.ask("unsubscribe", "s"))["reason"] == "unsubscribed"


async def test_more_requests_than_may_be_in_flight(running):
    socket = await running.socket()
    for n in range(2500):
        await socket.send("publish", n, publication="p", data="")
    assert [frame["seq"] for frame in await socket.drain()] == list(range(1, 2501))


async def test_subscribers_who_join_under_load_miss_and_repeat_nothing(running):
    async def publish() -> None:
        for n in range(150):
            await running.publish(f"p{n}", f":s{n} a :Story .")

    publishing = asyncio.create_task(publish())
    joined = []
    while not publishing.done() and len(joined) < 40:
        joined.append(await running.socket())
        await joined[-1].send("subscribe", "s", query=STORIES)
    await publishing
    for socket in joined:
        values = [added["x"]["value"] for frame in await socket.drain() for added in frame["added"]]
        assert len(values) == len(set(values)) == 150


async def test_a_subscription_expires(running):
    socket = await running.subscriber(STORIES, ttl=0.05)
    assert await socket.receive() == {"type": "end", "id": "s", "reason": "expired"}
    await running.publish("p", stories(1))
    assert await socket.drain() == []


async def test_sync_waits_for_a_later_seq(running):
    socket = await running.subscriber(STORIES)
    await socket.send("sync", "later", seq=1)
    assert await socket.drain() == []
    await running.publish("p", stories(1))
    assert (await socket.receive())["type"] == "delta"
    assert await socket.receive() == {"type": "synced", "id": "later", "seq": 1}


async def test_publication_matches(running):
    socket = await running.subscriber(RISKY, match="publications")
    for id, data in [("sell", SELL), ("junk", JUNK), ("again", JUNK)]:
        await running.publish(id, data)
    await running.broker.retract("junk")
    first, second = (row("Zephyr") | {"@publications": [id, "sell"]} for id in ("junk", "again"))
    changes = [(frame["added"], frame["removed"]) for frame in await socket.drain()]
    assert changes == [([first], []), ([second], []), ([], [first])]


async def test_matches_past_the_cap_say_so(running):
    for n in range(17):
        await running.publish(f"p{n}", stories(1))
    snapshot = await (await running.socket()).ask("subscribe", "s", query=STORIES, match="publications")
    assert [added["@truncated"] for added in snapshot["added"]] == [True] * 16


@pytest.mark.parametrize(
    ("frame", "id", "code", "detail"),
    [
        ("{", None, "syntax", "not JSON"),
        ("[]", None, "syntax", "must be an object"),
        ('{"op": "sync"}', None, "syntax", "needs an id"),
        ('{"op": "sync", "id": true}', None, "syntax", "needs an id"),
        ('{"id": "r"}', "r", "syntax", "op is missing"),
        ('{"op": "subscibe", "id": "r"}', "r", "syntax", "did you mean 'subscribe'?"),
        ('{"op": "subscribe", "id": "r", "query": 1}', "r", "syntax", "query must be a string"),
        ('{"op": "subscribe", "id": "r", "query": "SELECT"}', "r", "syntax", ""),
        ('{"op": "subscribe", "id": "r", "query": "", "match": []}', "r", "syntax", "unknown match"),
        ('{"op": "subscribe", "id": "r", "query": "", "ttl": -1}', "r", "syntax", "not a duration"),
        ('{"op": "subscribe", "id": "r", "subscription": "risky"}', "r", "not_found", "durable"),
        ('{"op": "subscribe", "id": "r", "query": "", "since": 1}', "r", "syntax", "since needs"),
        ('{"op": "subscribe", "id": "r", "query": "", "subscription": "s"}', "r", "syntax", "neither"),
        ('{"op": "subscribe", "id": "s", "query": ""}', "s", "duplicate", "already has"),
        ('{"op": "unsubscribe", "id": "r"}', "r", "not_found", "no subscription"),
        ('{"op": "publish", "id": "r"}', "r", "syntax", "data is missing"),
        ('{"op": "publish", "id": "r", "data": "", "tll": 1}', "r", "syntax", "did you mean 'ttl'?"),
        ('{"op": "publish", "id": "r", "data": "", "publication": ".."}', "r", "syntax", "publication must be"),
        ('{"op": "retract", "id": "r", "publication": "p"}', "r", "not_found", "no live publication"),
        ('{"op": "sync", "id": "r", "seq": "1"}', "r", "syntax", "whole number"),
    ],
)
async def test_a_bad_frame_gets_an_error_and_spoils_nothing(running, frame, id, code, detail):
    socket = await running.subscriber(STORIES)
    await socket.ws.send_str(frame)
    error = await socket.receive()
    assert (error["type"], error["id"], error["code"]) == ("error", id, code)
    assert detail in error["detail"]
    assert (await socket.ask("subscribe", "r", query=RISKY))["type"] == "snapshot"
    await running.publish("p", stories(1))
    assert (await socket.receive())["added"] == [row("s0")]


async def test_messagepack_carries_the_same_frames(running):
    text = await running.subscriber(STORIES)
    ws = await running.http.ws_connect("/v1/ws", protocols=["owlwire.v1.msgpack"])

    async def ask(data: bytes) -> dict:
        await ws.send_bytes(data)
        return msgpack.unpackb(await ws.receive_bytes(timeout=PATIENCE))

    assert (await ask(b"\xc1"))["code"] == (await ask(b"\x81\x01\x01"))["code"] == "syntax"
    assert (await ask(msgpack.packb({"op": "subscribe", "id": "s", "query": STORIES})))["vars"] == ["x"]
    delta = await ask(msgpack.packb({"op": "publish", "id": "r", "data": stories(1).encode("utf-16")}))
    assert delta == await text.receive()


async def test_equal_queries_keep_their_own_ids_and_variables(running):
    socket = await running.socket()
    for id, variable in [("a", "x"), ("b", "x"), ("c", "y")]:
        await socket.ask("subscribe", id, query=f"SELECT ?{variable} {{ ?{variable} a :Story }}")
    await running.publish("p", stories(1))
    assert {frame["id"]: list(frame["added"][0]) for frame in await socket.drain()} == {
        "a": ["x"],
        "b": ["x"],
        "c": ["y"],
    }


async def test_large_snapshots_and_deltas_are_split_and_never_overflow_the_queue():
    async with serving(send_queue=10) as running:
        await running.publish("p", stories(2500, "old"))
        socket = await running.socket()
        for id in "ab":
            await socket.send("subscribe", id, query=STORIES)
        snapshots = await socket.drain()
        await running.publish("p", stories(1200, "new"))
        deltas = await socket.drain()
    assert [(frame["seq"], frame.get("more")) for frame in snapshots] == [(1, True), (1, True), (1, None)] * 2
    assert [(frame["seq"], frame.get("more")) for frame in deltas] == [(2, True), (2, True), (2, True), (2, None)] * 2

    def distinct(frames: list[dict], side: str) -> int:
        return len({(frame["id"], changed["x"]["value"]) for frame in frames for changed in frame[side]})

    assert (distinct(snapshots, "added"), distinct(deltas, "removed"), distinct(deltas, "added")) == (5000, 5000, 2400)


async def test_frames_of_long_literals_stay_under_a_megabyte(running):
    ws = await running.http.ws_connect("/v1/ws", max_msg_size=2**20)
    await running.publish("p", "".join(f':s{n} rdfs:comment "{"x" * 50_000}" ; a :Story .' for n in range(40)))
    await Socket(ws).send("subscribe", "s", query="SELECT * { ?x a :Story ; rdfs:comment ?text }")
    assert sum(len(frame["added"]) for frame in await Socket(ws).drain()) == 40


def narrow(address: tuple) -> sockets.socket:
    connection = sockets.socket(*address[:3])
    connection.setsockopt(sockets.SOL_SOCKET, sockets.SO_RCVBUF, 4096)
    return connection


async def test_a_client_that_never_reads_again_loses_its_connection(monkeypatch):
    monkeypatch.setattr(websocket, "_CLOSING_SECONDS", 0.05)
    async with (
        serving(send_queue=50) as running,
        aiohttp.ClientSession(connector=aiohttp.TCPConnector(socket_factory=narrow)) as http,
    ):
        slow = Socket(await http.ws_connect(running.url + "/v1/ws"))
        await slow.ask("subscribe", "s", query="SELECT ?text { :s0 rdfs:comment ?text }")
        for n in range(60):
            await running.broker.publish(Publish("p", f':s0 rdfs:comment "{n}{"x" * 200_000}" .'))
        await until(lambda: not running.api.server.connections)


async def test_a_client_that_does_not_read_is_closed_after_an_unbroken_prefix():
    query = "SELECT ?text { :s0 rdfs:comment ?text }"
    async with (
        serving(send_queue=50) as running,
        aiohttp.ClientSession(connector=aiohttp.TCPConnector(socket_factory=narrow)) as http,
    ):
        slow = Socket(await http.ws_connect(running.url + "/v1/ws"))
        await slow.ask("subscribe", "s", query=query)
        quick = await running.subscriber(query)
        for n in range(1, 61):
            await running.publish("p", f':s0 rdfs:comment "{n}{"x" * 200_000}" .')
            assert (await quick.receive())["seq"] == n
        seqs = [message.json()["seq"] async for message in slow.ws]
    assert slow.ws.close_code == 4008
    assert seqs == list(range(1, len(seqs) + 1)) and len(seqs) < 60


async def test_a_client_that_lags_for_a_while_gets_everything_in_order(running):
    async with aiohttp.ClientSession(connector=aiohttp.TCPConnector(socket_factory=narrow)) as http:
        slow = Socket(await http.ws_connect(running.url + "/v1/ws"))
        await slow.ask("subscribe", "s", query="SELECT ?text { :s0 rdfs:comment ?text }")
        for n in range(60):
            await running.broker.publish(Publish("p", f':s0 rdfs:comment "{n}{"x" * 200_000 * (n % 3 == 0)}" .'))
        assert [frame["seq"] for frame in await slow.drain()] == list(range(1, 61))


async def test_a_frame_that_cannot_be_encoded_closes_the_socket(running, monkeypatch):
    monkeypatch.setattr(websocket, "on_the_wire", lambda *_: 1 / 0)
    socket = await running.socket()
    await socket.send("sync", "r")
    assert (await socket.ws.receive(PATIENCE)).data == 1011


async def test_an_oversized_message_closes_the_socket():
    async with serving(max_body=1000) as running:
        socket = await running.socket()
        await socket.send("publish", "r", data=" " * 2000)
        assert (await socket.ws.receive(PATIENCE)).data == 1009


async def test_a_socket_that_closes_keeps_its_changes_and_loses_its_subscriptions(running, log):
    socket = await running.subscriber(STORIES)
    log.hold()
    await socket.send("publish", "r", data=stories(1))
    await log.entered.wait()
    await socket.ws.close()
    await running.api.close(PATIENCE)
    log.gate.set()
    assert await running.rows(STORIES) == [row("s0")]
    assert not running.broker._replica.subscriptions._by_handle


async def test_pings_are_answered_while_a_change_is_stuck(running, log):
    socket = Socket(await running.http.ws_connect("/v1/ws", autoping=False))
    log.hold()
    await socket.send("publish", "r", data=SELL)
    await log.entered.wait()
    await socket.ws.ping()
    assert (await socket.ws.receive(PATIENCE)).type is aiohttp.WSMsgType.PONG


async def test_a_client_that_ignores_pings_is_dropped():
    async with serving(heartbeat=0.05) as running:
        ws = await running.http.ws_connect("/v1/ws", autoping=False)
        assert (await ws.receive(PATIENCE)).type is aiohttp.WSMsgType.PING
        assert (await ws.receive(PATIENCE)).type in (aiohttp.WSMsgType.CLOSE, aiohttp.WSMsgType.CLOSED)
