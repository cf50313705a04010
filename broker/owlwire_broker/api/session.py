"""The conversation on one WebSocket: requests in, frames into an outbox. It does no I/O.

Requests join the broker's order as they are read, so a client may send many without waiting.
"""

import asyncio
from collections.abc import Callable
from functools import partial
from typing import Any, TypeAlias, TypeVar

from ..bell import Bell
from ..core import Attachment, Broker, Difference, Query, Receipt, Subscription
from ..errors import BrokerError, DuplicateError, MalformedError, NotFoundError, TooLargeError
from ..wording import LONGEST_NAME, quoted, unknown
from . import fields
from .access import Client, Quotas
from .fields import Fields
from .frames import Codec, delta_frames, row_frames
from .outbox import Outbox
from .problems import problem
from .responses import receipt_fields

T = TypeVar("T")
Id: TypeAlias = str | int
Reply: TypeAlias = Callable[[Id, T], dict[str, Any]]

_MOST_IN_FLIGHT = 1024
_FIELDS = {
    "subscribe": {"op", "id", "query", "match", "subscription", "since", "ttl"},
    "unsubscribe": {"op", "id"},
    "publish": {"op", "id", "publication", "format", "data", *fields.PUBLISH_OPTIONS},
    "retract": {"op", "id", "publication"},
    "sync": {"op", "id", "seq"},
}
_ROLES = {"subscribe": "subscribe", "publish": "publish", "retract": "publish"}


class Session:
    def __init__(
        self, broker: Broker, client: Client, quotas: Quotas, codec: Codec, outbox: Outbox, max_bytes: int
    ) -> None:
        self._broker = broker
        self._client = client
        self._quotas = quotas
        self._codec = codec
        self._outbox = outbox
        self._max_bytes = max_bytes
        self._subscriptions: dict[Id, Subscription] = {}
        self._syncs: set[asyncio.Future[int]] = set()
        self._in_flight = 0
        self._bytes_in_flight = 0
        self._answered = Bell()

    def receive(self, data: str | bytes) -> None:
        """Act on one frame. A bad one gets an error frame, and the session goes on."""
        id = None
        try:
            frame = self._codec.decode(data)
            if not isinstance(frame, dict):
                raise MalformedError('a frame must be an object, such as {"op": "sync", "id": "r1"}')
            id = _frame_id(frame)
            self._quotas.count_request(self._client)
            self._dispatch(id, frame, len(data))
        except BrokerError as error:
            self._refuse(id, error)

    @property
    def is_busy(self) -> bool:
        """Whether the next request must wait for `room`."""
        return self._in_flight >= _MOST_IN_FLIGHT or self._bytes_in_flight >= self._max_bytes or self._outbox.is_full

    async def room(self) -> None:
        while self.is_busy:
            await (self._outbox.drained if self._outbox.is_full else self._answered).wait()

    def close(self) -> None:
        """End the subscriptions. Changes that were already read still take effect."""
        self._outbox.close()
        for waiting in self._syncs:
            waiting.cancel()
        for id in list(self._subscriptions):
            self._unsubscribe(id)

    def snapshot(self, subscription: Subscription, answers: Difference) -> None:
        self._outbox.put(row_frames(self._codec, "snapshot", subscription.id, answers), len(answers.added))

    def replay(self, subscription: Subscription, difference: Difference) -> None:
        frames = row_frames(self._codec, "delta", subscription.id, difference)
        self._outbox.put(frames, difference.size)

    def delta(self, subscription: Subscription, difference: Difference) -> None:
        self._outbox.put_delta(delta_frames(self._codec, subscription.id, difference), difference.size, difference.seq)

    def end(self, subscription: Subscription, reason: str, error: Exception | None) -> None:
        self._forget(subscription)
        if error is not None:
            self._refuse(subscription.id, error)
        self._send({"type": "end", "id": subscription.id, "reason": reason})

    def _dispatch(self, id: Id, frame: Fields, size: int) -> None:
        op = fields.text(frame, "op")
        if op not in _FIELDS:
            raise MalformedError(unknown("op", op, _FIELDS))
        fields.only(frame, _FIELDS[op])
        if op in _ROLES:
            self._client.require(_ROLES[op])
        match op:
            case "subscribe":
                self._subscribe(id, frame, size)
            case "unsubscribe":
                self._unsubscribe(id)
            case "publish":
                self._publish(id, frame, size)
            case "retract":
                self._retract(id, frame, size)
            case "sync":
                self._sync(id, frame)

    def _subscribe(self, id: Id, frame: Fields, size: int) -> None:
        if id in self._subscriptions:
            raise DuplicateError(f"this socket already has a subscription {quoted(id)}")
        subscription = Subscription(id, _subject(frame, self._client), self, fields.ttl(frame))
        self._quotas.require_room(self._client)
        started = self._broker.subscribe(subscription)
        self._quotas.count_subscriptions(self._client, +1)
        self._subscriptions[id] = subscription

        def forget_if_refused(done: asyncio.Future[Any]) -> None:
            if done.exception():
                self._forget(subscription)

        started.add_done_callback(forget_if_refused)
        self._track(id, started, size, None)

    def _unsubscribe(self, id: Id) -> None:
        if id not in self._subscriptions:
            raise NotFoundError(f"this socket has no subscription {quoted(id)}")
        self._broker.unsubscribe(self._subscriptions[id])
        self._forget(self._subscriptions[id])

    def _publish(self, id: Id, frame: Fields, size: int) -> None:
        publication = None if frame.get("publication") is None else fields.name(frame, "publication")
        data = frame.get("data")
        if not isinstance(data, bytes):
            data = fields.text(frame, "data")
        change = fields.publish_change(publication, data, fields.optional_text(frame, "format"), frame, self._client)
        self._track(id, self._broker.publish(change), size, _published)

    def _retract(self, id: Id, frame: Fields, size: int) -> None:
        self._track(id, self._broker.retract(fields.text(frame, "publication"), self._client.actor), size, _retracted)

    def _sync(self, id: Id, frame: Fields) -> None:
        seq = fields.seq(frame, "seq") or 0
        if seq > self._broker.seq and len(self._syncs) >= _MOST_IN_FLIGHT // 2:
            # They would fill the session, and the change they wait for may be a later frame of this very socket.
            raise TooLargeError(f"{len(self._syncs)} syncs are already waiting on this socket")
        reached = self._broker.sync(seq)
        self._syncs.add(reached)
        reached.add_done_callback(self._syncs.discard)
        self._track(id, reached, 0, _synced)

    def _track(self, id: Id, request: asyncio.Future[T], size: int, reply: Reply[T] | None) -> None:
        self._in_flight += 1
        self._bytes_in_flight += size
        request.add_done_callback(partial(self._answer, id, size, reply))

    def _answer(self, id: Id, size: int, reply: Reply[T] | None, request: asyncio.Future[T]) -> None:
        self._in_flight -= 1
        self._bytes_in_flight -= size
        self._answered.ring()
        if request.cancelled():
            return
        if error := request.exception():
            self._refuse(id, error)
        elif reply is not None:
            self._send(reply(id, request.result()))

    def _forget(self, subscription: Subscription) -> None:
        # The id may already belong to a newer subscription.
        if self._subscriptions.get(subscription.id) is subscription:
            del self._subscriptions[subscription.id]
            self._quotas.count_subscriptions(self._client, -1)

    def _refuse(self, id: Id | None, error: BaseException) -> None:
        described = problem(error)
        self._broker.measures.refusals[described["code"]] += 1
        self._send({"type": "error", "id": id, **described})

    def _send(self, frame: dict[str, Any]) -> None:
        self._outbox.put(self._codec.encode(frame))


def _published(id: Id, receipt: Receipt) -> dict[str, Any]:
    return {"type": "ack", "id": id, "publication": receipt.id, **receipt_fields(receipt)}


def _retracted(id: Id, receipt: Receipt) -> dict[str, Any]:
    return {"type": "ack", "id": id, "publication": receipt.id, "seq": receipt.seq, "affected": receipt.affected}


def _synced(id: Id, seq: int) -> dict[str, Any]:
    return {"type": "synced", "id": id, "seq": seq}


def _subject(frame: Fields, client: Client) -> Query | Attachment:
    if frame.get("subscription") is None:
        if frame.get("since") is not None:
            raise MalformedError("since needs a durable subscription, named in the field subscription")
        return Query(fields.text(frame, "query"), fields.match(frame), client.actor)
    if frame.get("query") is not None or frame.get("match") is not None:
        raise MalformedError("a durable subscription has its own query and match, so give neither")
    return Attachment(fields.name(frame, "subscription"), fields.seq(frame, "since"), client.actor)


def _frame_id(frame: Fields) -> Id:
    id = frame.get("id")
    if (isinstance(id, str) and 0 < len(id) <= LONGEST_NAME) or type(id) is int:
        return id
    raise MalformedError(f"a frame needs an id: a whole number, or a string of 1 to {LONGEST_NAME} characters")
