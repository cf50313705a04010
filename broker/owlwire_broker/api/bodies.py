"""Request bodies, held to one size limit both as sent and as inflated, and given up when they stall."""

import asyncio
import gzip
import io
import zlib
from collections.abc import Callable, Iterator
from typing import Any

import orjson
from aiohttp import HttpVersion11, StreamReader, web

from ..errors import MalformedError, StalledError, TooLargeError, UnreadableError
from ..settings import Settings
from ..wording import quoted

_PIECE = 2**20


async def read_body(request: web.BaseRequest, settings: Settings) -> bytes:
    limit, content, headers = settings.max_body, request.content, request.headers
    if content.is_eof() and "Content-Encoding" not in headers and not content.exception():
        # Most bodies have come whole with their head.
        _check_size(len(body := content.read_nowait()), limit)
        return body
    encoding = headers.get("Content-Encoding", "").strip().lower() or "identity"
    if encoding != "identity" and encoding not in _INFLATERS:
        raise UnreadableError(f"cannot read the Content-Encoding {quoted(encoding)}; use gzip, deflate or none")
    _check_size(request.content_length or 0, limit)
    if "Expect" in headers:
        await _invite_body(request)
    chunks, size = [], 0
    try:
        while chunk := await _next_chunk(content, settings.body_timeout):
            size += len(chunk)
            _check_size(size, limit)
            chunks.append(chunk)
    except web.RequestPayloadError as error:
        raise MalformedError("the body's chunks or length are not valid HTTP") from error
    body = b"".join(chunks)
    return body if encoding == "identity" else await asyncio.to_thread(_inflate, body, encoding, limit)


async def read_object(request: web.BaseRequest, settings: Settings) -> dict[str, Any]:
    try:
        value = orjson.loads(await read_body(request, settings))
    except orjson.JSONDecodeError as error:
        raise MalformedError(f"the body is not JSON: {error}") from None
    if not isinstance(value, dict):
        raise MalformedError("the body must be a JSON object")
    return value


async def _next_chunk(content: StreamReader, patience: float) -> bytes:
    try:
        async with asyncio.timeout(patience):
            return await content.readany()
    except TimeoutError:
        raise StalledError(f"no more of the body came for {patience:g} s; see the setting body_timeout") from None


async def _invite_body(request: web.BaseRequest) -> None:
    """A client that asks first, as curl does for a large body, is spared sending one that would be refused."""
    if request.headers["Expect"].lower() == "100-continue" and request.version >= HttpVersion11:
        await request.writer.write(b"HTTP/1.1 100 Continue\r\n\r\n")
        request.writer.output_size = 0  # Or aiohttp would take the response to have begun.


def _check_size(size: int, limit: int) -> None:
    if size > limit:
        raise TooLargeError(f"the body is over the limit of {limit:,} bytes; split it, or raise the setting max_body")


def _inflate(body: bytes, encoding: str, limit: int) -> bytes:
    inflated = io.BytesIO()
    try:
        for piece in _INFLATERS[encoding](body):
            _check_size(inflated.tell() + len(piece), limit)
            inflated.write(piece)
    except (OSError, EOFError, zlib.error) as error:
        raise MalformedError(f"the body is not valid {encoding}: {error}") from None
    return inflated.getvalue()


def _gzip_pieces(body: bytes) -> Iterator[bytes]:
    with gzip.GzipFile(fileobj=io.BytesIO(body)) as file:
        while piece := file.read(_PIECE):
            yield piece


def _deflate_pieces(body: bytes) -> Iterator[bytes]:
    # HTTP's "deflate" means the zlib format, whose first byte names method 8, but some clients send a bare stream.
    wrapped = bool(body) and body[0] & 0x0F == 8
    stream = zlib.decompressobj(zlib.MAX_WBITS if wrapped else -zlib.MAX_WBITS)
    while not stream.eof:
        piece = stream.decompress(body, _PIECE)
        body = stream.unconsumed_tail
        if not (piece or body or stream.eof):
            raise EOFError("it ends early")
        yield piece


_INFLATERS: dict[str, Callable[[bytes], Iterator[bytes]]] = {
    "gzip": _gzip_pieces,
    "x-gzip": _gzip_pieces,
    "deflate": _deflate_pieces,
}
