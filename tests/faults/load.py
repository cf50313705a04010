"""Publishers and subscribers that carry on through any fault, and note all that they are told."""

import asyncio
import contextlib
import itertools
import os
import random
from collections.abc import AsyncIterator, Collection, Sequence

import aiohttp

from tests.broker.newsroom import NS, STORIES
from tests.broker.running import PATIENCE, until
from tests.faults.history import Frame, History, Operation
from tests.faults.nodes import Node

SEED = os.environ.get("FAULT_SEED", "1")

_PUBLISHERS = 6
_PAUSE = 0.02
_OUTCOMES = {"acknowledged", "inconsistent", "not_found", "unavailable", "in_doubt"}


async def frames_of(ws: aiohttp.ClientWebSocketResponse) -> AsyncIterator[Frame]:
    """Whole snapshots and deltas, until any other frame or the end of the socket."""
    parts = []
    async for message in ws:
        if message.type is not aiohttp.WSMsgType.TEXT or message.json()["type"] not in ("snapshot", "delta"):
            return
        parts.append(message.json())
        if not parts[-1].get("more"):
            yield Frame.join(parts)
            parts = []


class Load:
    def __init__(self, http: aiohttp.ClientSession, nodes: Sequence[Node], padding: int = 0) -> None:
        """`padding` makes each story's name that much longer."""
        self.operations: list[Operation] = []
        self.resuming: list[list[Frame]] = [[] for _ in nodes]
        """What each subscriber to the durable subscription got, over all its connections."""
        self._resubscribing: list[list[Frame]] = [[] for _ in nodes]
        self._http = http
        self._nodes = nodes
        self._padding = "x" * padding
        self._acknowledged = self._highest = 0
        self._stopping = False
        self._publishers: list[asyncio.Task[None]] = []
        self._subscribers: list[asyncio.Task[None]] = []

    async def start(self) -> None:
        async with self._http.put(self._nodes[0].url + "/v1/subscriptions/all", json={"query": STORIES}) as response:
            assert response.status == 201
        for home in range(len(self._nodes)):
            self._subscribers.append(asyncio.create_task(self._listen(home, self.resuming[home], durable=True)))
            self._subscribers.append(asyncio.create_task(self._listen(home, self._resubscribing[home], durable=False)))
        await until(lambda: all(self.resuming + self._resubscribing))
        self._publishers = [asyncio.create_task(self._publish(number)) for number in range(_PUBLISHERS)]
        await self.progress()

    async def progress(self, changes: int = 100) -> None:
        """Wait for that many more acknowledgements."""
        goal = self._acknowledged + changes
        while self._acknowledged < goal:
            await until(lambda so_far=self._acknowledged: self._acknowledged > so_far)

    def count(self, outcome: str) -> int:
        return sum(each.outcome == outcome for each in self.operations)

    async def verify(self, *, may_lose: bool = False, edits: Collection[int] = ()) -> History:
        """Stop publishing, and check everything that anyone was told, and what every node now answers.

        `edits` has the `seq` of each change that was made to the ontology meanwhile.
        """
        await self.progress()
        self._stopping = True
        await asyncio.wait_for(asyncio.gather(*self._publishers), PATIENCE)
        history = History(await self._replay(self._nodes[0]), edits)
        lost = history.check_operations(self.operations)
        assert may_lose or not lost
        assert {each.outcome for each in self.operations} <= _OUTCOMES
        streams = self.resuming + self._resubscribing
        await until(lambda: all(frames[-1].seq == history.last for frames in streams))
        for frames in streams:
            history.check_stream(frames)
        for frames in self.resuming:
            for before, frame in itertools.pairwise(frames):
                excused = before.seq in history.lost or frame.seq in history.lost
                assert frame.kind == "delta" or excused, "a snapshot came in place of a replay"
        for node in self._nodes:
            assert await self._replay(node) == list(history.deltas.values())
            assert await self.select(node, STORIES) == {NS + story for story in history.state_at(history.last)}
            assert len(await self.select(node, "SELECT ?x { :Zephyr :sharePrice ?x }")) <= 1
            assert "Traceback" not in node.output, node.output
        return history

    async def stop(self) -> None:
        for task in self._publishers + self._subscribers:
            task.cancel()
        outcomes = await asyncio.gather(*self._publishers, *self._subscribers, return_exceptions=True)
        assert not [outcome for outcome in outcomes if isinstance(outcome, Exception)]

    async def _publish(self, number: int) -> None:
        choices = random.Random(f"{SEED}/{number}")
        for count in itertools.count():
            url = await self._reach(number)
            if self._stopping:
                return
            id = f"p{choices.randrange(12)}"
            story = None if choices.random() < 0.25 else f"{id}_{number}_{count}{self._padding}"
            # A company has one price, so these contradict whichever other publication has one.
            price = f":Zephyr :sharePrice {number}{count} ." if choices.random() < 0.2 else ""
            operation = Operation(id, story, after=self._highest)
            self.operations.append(operation)
            with contextlib.suppress(aiohttp.ClientError):
                await self._send(url, operation, f":{story} a :Story . {price}")
            if operation.outcome in ("unavailable", "in_doubt"):
                await asyncio.sleep(_PAUSE)

    async def _send(self, url: str, operation: Operation, data: str) -> None:
        method, content = ("PUT", data) if operation.story else ("DELETE", None)
        async with self._http.request(
            method, f"{url}/v1/publications/{operation.publication}", data=content
        ) as response:
            body = await response.json(content_type=None)
        operation.outcome, operation.seq = body.get("code", "acknowledged"), body.get("seq")
        if operation.seq is not None:
            self._acknowledged += 1
            self._highest = max(self._highest, operation.seq)

    async def _listen(self, home: int, frames: list[Frame], *, durable: bool) -> None:
        for attempt in itertools.count(home):
            url = await self._reach(attempt)
            resuming = {"subscription": "all", "since": frames[-1].seq if frames else None}
            with contextlib.suppress(aiohttp.ClientError, ConnectionError):
                async with self._http.ws_connect(url + "/v1/ws") as ws:
                    await ws.send_json({"op": "subscribe", "id": 1, **(resuming if durable else {"query": STORIES})})
                    async for frame in frames_of(ws):
                        frames.append(frame)
            await asyncio.sleep(_PAUSE)

    async def _reach(self, preferred: int) -> str:
        await until(lambda: any(node.url for node in self._nodes))
        urls = [node.url for node in self._nodes if node.url]
        return urls[preferred % len(urls)]

    async def _replay(self, node: Node) -> list[Frame]:
        await until(node.is_ready)
        async with self._http.ws_connect(node.url + "/v1/ws") as ws:
            await ws.send_json({"op": "subscribe", "id": 1, "subscription": "all", "since": 0})
            await ws.send_json({"op": "sync", "id": 2})
            return [frame async for frame in frames_of(ws)]

    async def select(self, node: Node, query: str) -> set[str]:
        async with self._http.get(node.url + "/sparql", params={"query": query}) as response:
            return {row["x"]["value"] for row in (await response.json(content_type=None))["results"]["bindings"]}
