"""Choosing a media type, and writing a response in it."""

import time
from collections.abc import Sequence
from datetime import UTC, datetime
from email.utils import formatdate
from functools import lru_cache
from http import HTTPStatus
from typing import Any

import orjson
from aiohttp import HttpVersion11, web

from ..core import Receipt
from ..errors import NotAcceptableError


class JsonResponse(web.StreamResponse):
    """A success, written in one step. aiohttp's own way takes an eighth of the time from a request to its delta.

    Header values go out as they are, so none may hold a client's text unencoded.
    """

    def __init__(self, body: object, *, created: str | None = None) -> None:
        """`created` is the path of what the request has made."""
        super().__init__(status=200 if created is None else 201, reason="OK" if created is None else "Created")
        self._content = orjson.dumps(body)
        self._fields = "" if created is None else f"Location: {created}\r\n"
        self._stays_open = False

    @property
    def keep_alive(self) -> bool:
        return self._stays_open

    async def prepare(self, request: web.BaseRequest) -> None:
        self._stays_open = request.keep_alive and request.version == HttpVersion11
        fields = self._fields if self._stays_open else self._fields + "Connection: close\r\n"
        if headers := self.headers:
            fields += "".join(f"{name}: {value}\r\n" for name, value in headers.items())
        head = _head(self.status, int(time.time()))
        content = b"" if request.method == "HEAD" else self._content
        await request.writer.write_eof(head % (len(self._content), fields.encode(), content))

    async def write_eof(self, data: bytes = b"") -> None:
        """`prepare` has written it all."""


@lru_cache(maxsize=2)
def _head(status: int, second: int) -> bytes:
    """With gaps for the length, further fields and the content."""
    return (
        f"HTTP/1.1 {status} {HTTPStatus(status).phrase}\r\nDate: {formatdate(second, usegmt=True)}\r\n"
        "Content-Type: application/json\r\nContent-Length: %d\r\n%b\r\n%b"
    ).encode()


def timestamp(seconds: float | None) -> str | None:
    """RFC 3339, in UTC."""
    if seconds is None:
        return None
    return datetime.fromtimestamp(seconds, UTC).isoformat(timespec="milliseconds").replace("+00:00", "Z")


def receipt_fields(receipt: Receipt) -> dict[str, Any]:
    """What HTTP and the WebSocket both say of an accepted publication."""
    described = {
        "seq": receipt.seq,
        "expires_at": receipt.expires_at and timestamp(receipt.expires_at),
        "replaced": receipt.replaced,
        "retracted": receipt.retracted,
        "affected": receipt.affected,
    }
    return described if receipt.items is None else described | {"items": receipt.items}


def negotiate(request: web.BaseRequest, offers: Sequence[str]) -> str:
    """The offer that the Accept header rates highest, and the earliest among equals."""
    ratings = dict(map(_rating, (request.headers.get("Accept") or "*/*").lower().split(",")))

    def quality(offer: str) -> float:
        ranges = (offer, offer.partition("/")[0] + "/*", "*/*")
        return next((ratings[media_range] for media_range in ranges if media_range in ratings), 0.0)

    best = max(offers, key=quality)
    if not quality(best) > 0:
        raise NotAcceptableError(f"the Accept header allows none of {', '.join(offers)}")
    return best


def _rating(item: str) -> tuple[str, float]:
    media_range, *parameters = (part.strip() for part in item.split(";"))
    try:
        return media_range, next((float(part[2:]) for part in parameters if part.startswith("q=")), 1.0)
    except ValueError:
        return media_range, 1.0
