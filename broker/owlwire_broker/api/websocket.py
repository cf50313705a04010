"""`/v1/ws`: moves frames between sockets and their sessions, and closes each socket with a code that says why."""

import asyncio
import contextlib
from functools import partial

from aiohttp import WSCloseCode, WSMsgType, web

from ..core import Broker
from ..errors import MalformedError
from ..settings import Settings
from .access import Client, Quotas
from .frames import JSON, SUBPROTOCOLS, Codec, on_the_wire
from .outbox import Outbox
from .session import Session

TOO_SLOW = 4008

# The close frame waits behind what the socket has buffered, so a slow client needs time to reach it.
_CLOSING_SECONDS = 30

# Frames that are ready together share one system call, up to this many bytes. Then other tasks get a turn.
_BYTES_PER_TURN = 65_536

_DATA = frozenset({WSMsgType.TEXT, WSMsgType.BINARY})


class Sockets:
    """All open sockets."""

    def __init__(self, broker: Broker, settings: Settings, quotas: Quotas) -> None:
        self._broker = broker
        self._quotas = quotas
        self._settings = settings
        self._open: set[_Socket] = set()
        self._none_open = asyncio.Event()

    async def accept(self, request: web.BaseRequest, client: Client) -> web.StreamResponse:
        self._broker.require_open()
        # Compression is per socket, which would undo encoding a delta once for all.
        ws = web.WebSocketResponse(
            protocols=tuple(SUBPROTOCOLS),
            compress=False,
            heartbeat=self._settings.heartbeat,
            max_msg_size=self._settings.max_body,
        )
        if not ws.can_prepare(request):
            raise MalformedError("/v1/ws takes only a WebSocket handshake")
        await ws.prepare(request)
        codec, outbox = SUBPROTOCOLS.get(ws.ws_protocol or "", JSON), Outbox(self._settings.send_queue)
        session = Session(self._broker, client, self._quotas, codec, outbox, self._settings.max_body)
        socket = _Socket(request, ws, codec, outbox, session)
        self._open.add(socket)
        self._none_open.clear()
        try:
            await socket.run()
        finally:
            self._open.remove(socket)
            if not self._open:
                self._none_open.set()
        return ws

    def outboxes(self) -> list[Outbox]:
        return [socket.outbox for socket in self._open]

    async def close(self, grace: float) -> None:
        """Send what is queued and say goodbye. Sockets that take longer than `grace` seconds are cut."""
        for socket in self._open:
            socket.outbox.close()
        if self._open:
            with contextlib.suppress(TimeoutError):
                await asyncio.wait_for(self._none_open.wait(), grace)
        for socket in self._open:
            socket.cut()


class _Socket:
    def __init__(
        self, request: web.BaseRequest, ws: web.WebSocketResponse, codec: Codec, outbox: Outbox, session: Session
    ) -> None:
        self._transport = request.transport
        self._ws = ws
        self._writer = _Writer(request, ws, codec, outbox)
        self.outbox = outbox
        self._session = session

    async def run(self) -> None:
        reading = asyncio.create_task(self._read())
        parts = reading, self._writer.done
        try:
            await asyncio.wait([*parts, self.outbox.overflowed], return_when=asyncio.FIRST_COMPLETED)
            # The writer is left alone: stopping it would cancel the wait for room, which the close frame shares.
            self._session.close()
            reading.cancel()
            await asyncio.wait([reading])
            await self._close([error for part in parts if (error := _failure(part))])
        finally:
            self._session.close()
            reading.cancel()
            self._writer.stop()
            # A transport that is merely closed keeps its unsent bytes for as long as the client does not read.
            if self._transport is not None and self._transport.get_write_buffer_size():
                self.cut()

    def cut(self) -> None:
        if self._transport is not None:
            self._transport.abort()

    async def _read(self) -> None:
        with contextlib.suppress(ConnectionError):
            while (message := await self._ws.receive()).type in _DATA:
                self._session.receive(message.data)
                if self._session.is_busy:
                    await self._session.room()

    async def _close(self, failures: list[BaseException]) -> None:
        """Sends nothing if the client closed first."""
        code: int
        if self.outbox.overflowed.done():
            code, reason = TOO_SLOW, b"too slow: deltas piled up unread"
        elif failures:
            code, reason = WSCloseCode.INTERNAL_ERROR, b"the broker failed on this socket"
        else:
            code, reason = WSCloseCode.GOING_AWAY, b"the broker is shutting down"
        with contextlib.suppress(TimeoutError):
            await asyncio.wait_for(self._ws.close(code=code, message=reason), _CLOSING_SECONDS)
        if failures:
            raise failures[0]


class _Writer:
    """Empties an outbox into a socket. It is a callback, and needs a task only while the client lags."""

    def __init__(self, request: web.BaseRequest, ws: web.WebSocketResponse, codec: Codec, outbox: Outbox) -> None:
        self._loop = asyncio.get_running_loop()
        self._transport = request.transport
        self._stream = request.writer
        self._ws = ws
        self._opcode = codec.opcode
        self._outbox = outbox
        self._waiting: asyncio.Task[None] | None = None
        self.done: asyncio.Future[None] = self._loop.create_future()
        """Once the outbox is closed and empty, or the socket takes no more."""
        outbox.on_filled = partial(self._loop.call_soon, self._write)

    def stop(self) -> None:
        self.done.cancel()
        if self._waiting:
            self._waiting.cancel()

    def _write(self) -> None:
        if self._waiting or self.done.done():
            return
        transport = self._transport
        if self._ws.closed or transport is None or transport.is_closing():
            self.done.set_result(None)
            return
        try:
            data = on_the_wire(self._outbox.take_ready(_BYTES_PER_TURN), self._opcode)
            transport.write(data)
        except Exception as error:
            self.done.set_exception(error)
            return
        if len(data) >= _BYTES_PER_TURN or (data and transport.get_write_buffer_size()):
            self._waiting = asyncio.create_task(self._write_later())
        elif self._outbox.is_closed:
            self.done.set_result(None)

    async def _write_later(self) -> None:
        with contextlib.suppress(ConnectionError):
            await self._stream.drain()
        self._waiting = None
        self._write()


def _failure(part: asyncio.Future[None]) -> BaseException | None:
    return part.exception() if part.done() and not part.cancelled() else None
