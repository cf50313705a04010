"""WebSocket frames as bytes, in JSON or MessagePack. Rows that several subscriptions get are encoded once."""

import struct
from collections.abc import Iterable, Iterator
from typing import Any, Protocol

import msgpack
import orjson
from aiohttp import WSMsgType

from ..core import Difference
from ..errors import MalformedError
from .bindings import bindings

# Common WebSocket libraries refuse a frame over 1 MiB unless told otherwise.
_MOST_BYTES = 512_000
_MOST_ROWS = 1000

_FEW_ROWS = 4
_FEW_BYTES = 2000

_FINAL = 0x80
_SHORT_HEAD, _MEDIUM_HEAD, _LONG_HEAD = (struct.Struct(layout).pack for layout in ("!BB", "!BBH", "!BBQ"))


class Codec(Protocol):
    opcode: WSMsgType

    def encode(self, fields: dict[str, Any], /) -> bytes: ...

    def decode(self, data: str | bytes) -> object:
        """Raises MalformedError."""

    def merge(self, head: bytes, body: bytes) -> bytes:
        """One object with the fields of two encoded ones."""


class _Json:
    opcode = WSMsgType.TEXT
    encode = staticmethod(orjson.dumps)

    def decode(self, data: str | bytes) -> object:
        if not isinstance(data, str):
            raise MalformedError("a binary frame needs the subprotocol owlwire.v1.msgpack")
        try:
            return orjson.loads(data)
        except orjson.JSONDecodeError as error:
            raise MalformedError(f"the frame is not JSON: {error}") from None

    def merge(self, head: bytes, body: bytes) -> bytes:
        return b"%b,%b" % (head[:-1], body[1:])


class _MessagePack:
    opcode = WSMsgType.BINARY

    def encode(self, fields: dict[str, Any]) -> bytes:
        return msgpack.packb(fields)

    def decode(self, data: str | bytes) -> object:
        if isinstance(data, str):
            raise MalformedError("under the subprotocol owlwire.v1.msgpack every frame is binary")
        try:
            # No request holds a long array or map, and a few bytes can claim one.
            return msgpack.unpackb(data, max_array_len=64, max_map_len=64)
        except (ValueError, TypeError) as error:
            raise MalformedError(f"the frame is not MessagePack: {error or 'it is damaged'}") from None

    def merge(self, head: bytes, body: bytes) -> bytes:
        # A map of up to 15 fields starts with one byte: 0x80 plus their number.
        return b"%c%b%b" % (head[0] + body[0] - 0x80, head[1:], body[1:])


JSON: Codec = _Json()
SUBPROTOCOLS: dict[str, Codec] = {"owlwire.v1.json": JSON, "owlwire.v1.msgpack": _MessagePack()}


def on_the_wire(frames: Iterable[bytes], opcode: int) -> bytes:
    """Each frame behind its header, as in RFC 6455 section 5.2. aiohttp would make a system call for each."""
    first = _FINAL | opcode
    pieces: list[bytes] = []
    for frame in frames:
        if (size := len(frame)) < 126:
            pieces += _SHORT_HEAD(first, size), frame
        else:
            pieces += _MEDIUM_HEAD(first, 126, size) if size < 2**16 else _LONG_HEAD(first, 127, size), frame
    return b"".join(pieces)


def delta_frames(codec: Codec, id: str | int, difference: Difference) -> bytes | Iterator[bytes]:
    """As `row_frames`. Most deltas are a row or two for one subscription, and take no more room encoded."""
    variables, added, removed = difference.variables, difference.added, difference.removed
    if difference.encodings is None and len(added) + len(removed) <= _FEW_ROWS:
        frame = codec.encode(
            {
                "type": "delta",
                "id": id,
                "seq": difference.seq,
                "added": added and bindings(variables, added),
                "removed": removed and bindings(variables, removed),
            }
        )
        if len(frame) <= _FEW_BYTES:
            return frame
    return row_frames(codec, "delta", id, difference)


def row_frames(codec: Codec, kind: str, id: str | int, difference: Difference) -> Iterator[bytes]:
    """A snapshot or a delta, as frames of which all but the last say `more`. Each is encoded when it is asked for."""
    head, shared = {"type": kind, "id": id}, difference.encodings
    start: int | None = 0
    while start is not None:
        if shared is None:
            frame, start = _part(codec, kind, head, difference, start)
            yield frame
        else:
            if (codec, start) not in shared:
                shared[codec, start] = _part(codec, kind, {}, difference, start)
            body, start = shared[codec, start]
            yield codec.merge(codec.encode(head), body)


def _part(
    codec: Codec, kind: str, head: dict[str, Any], difference: Difference, start: int
) -> tuple[bytes, int | None]:
    """`head` with the rows that begin at `start`, counting removed rows first, and where the next part begins."""
    variables, added, removed = difference.variables, difference.added, difference.removed
    gone = len(removed)
    total = gone + len(added)
    count = min(_MOST_ROWS, total - start)
    while True:
        end = start + count
        fields = {**head, "seq": difference.seq}
        if kind == "snapshot":
            fields["vars"] = variables
            if difference.warnings and not start:
                fields["warnings"] = difference.warnings
        fields["added"] = bindings(variables, added[max(start - gone, 0) : end - gone]) if end > gone else ()
        if kind == "delta":
            fields["removed"] = bindings(variables, removed[start:end]) if start < gone else ()
        if end < total:
            fields["more"] = True
        body = codec.encode(fields)
        if len(body) <= _MOST_BYTES or count == 1:
            return body, end if end < total else None
        count = max(1, min(count // 2, count * _MOST_BYTES // len(body)))
