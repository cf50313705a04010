"""What waits to be sent on one socket, in order and within a bound.

Replies, snapshots and replays are asked for, so they are bounded by not reading further requests. Deltas are not, so
a client that lets too many pile up loses the socket. It is judged only when a further change arrives: no single
snapshot or change can overflow the queue, however large, and reconnecting cannot loop.
"""

import asyncio
from collections import deque
from collections.abc import Callable, Iterator

from ..bell import Bell

# A queued frame takes about as much memory as this many rows.
_FRAME_WEIGHT = 8


class Outbox:
    def __init__(self, limit: int) -> None:
        self.overflowed: asyncio.Future[None] = asyncio.get_running_loop().create_future()
        self.drained = Bell()
        self._limit = limit
        self._queue: deque[tuple[bytes | Iterator[bytes], int, int]] = deque()
        """A frame or several, with their part in the weight and in the lag."""
        self._weight = 0
        self.lag = 0
        """The part of the weight that is deltas."""
        self._latest_seq = 0
        self.is_closed = False
        self._filled = Bell()
        self.on_filled: Callable[[], object] = self._filled.ring
        """Called when it is about to hold something again, and when it closes. Set it to do without `take`."""

    def put(self, frames: bytes | Iterator[bytes], rows: int = 0) -> None:
        self._append(frames, rows + _FRAME_WEIGHT, 0)

    def put_delta(self, frames: bytes | Iterator[bytes], rows: int, seq: int) -> None:
        if self.lag > self._limit and seq != self._latest_seq and not self.is_closed:
            self.close()
            self._queue.clear()
            self.overflowed.set_result(None)
        self._latest_seq = seq
        self._append(frames, rows + _FRAME_WEIGHT, rows + _FRAME_WEIGHT)

    def close(self) -> None:
        """Take no more. What is queued can still be taken."""
        self.is_closed = True
        self.on_filled()

    @property
    def is_full(self) -> bool:
        return self._weight > self._limit

    async def take(self, enough: int) -> list[bytes]:
        """As `take_ready`, but it waits, and gives none only once it is closed. For one consumer."""
        while not (taken := self.take_ready(enough)) and not self.is_closed:
            await self._filled.wait()
        return taken

    def take_ready(self, enough: int) -> list[bytes]:
        """The next frames, up to the one that makes `enough` bytes."""
        taken: list[bytes] = []
        while enough > 0 and self._queue:
            frames, weight, lag = self._queue.popleft()
            self._weight -= weight
            self.lag -= lag
            if isinstance(frames, bytes):
                taken.append(frames)
                enough -= len(frames)
                continue
            for frame in frames:
                taken.append(frame)
                enough -= len(frame)
                if enough <= 0:
                    # What has begun to leave no longer counts as waiting.
                    self._queue.appendleft((frames, 0, 0))
                    break
        self.drained.ring()
        return taken

    def _append(self, frames: bytes | Iterator[bytes], weight: int, lag: int) -> None:
        if not self.is_closed:
            if not self._queue:
                self.on_filled()
            self._queue.append((frames, weight, lag))
            self._weight += weight
            self.lag += lag
