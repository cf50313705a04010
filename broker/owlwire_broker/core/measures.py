"""What this node counts and times. The path of a change only appends numbers; they are put in buckets in bulk."""

from bisect import bisect_right
from collections import Counter
from collections.abc import Iterable, Sequence
from operator import sub
from typing import NamedTuple

_SECONDS = (*(float(f"{digit}e{power}") for power in range(-5, 1) for digit in (1, 2.5, 5)), 10, 30, 60)
_INDIVIDUALS = (0, 1, 2, 5, 10, 20, 50, 100, 1000, 10_000, 100_000, 1_000_000)

# Each stage lies between two of a change's moments: arrived, begun, decided, stored, pushed.
_STAGES = {"queue": (0, 1), "reason": (1, 2), "log": (2, 3), "push": (3, 4), "total": (0, 4)}
_MOMENTS = 5
_MOST_RAW = 1024


class Histogram:
    def __init__(self, bounds: Sequence[float]) -> None:
        self.at_most = dict.fromkeys((*bounds, float("inf")), 0)
        """How many values were at or below each bound."""
        self.sum = 0.0

    def add(self, values: Iterable[float]) -> None:
        ordered = sorted(values)
        self.sum += sum(ordered)
        for bound in self.at_most:
            self.at_most[bound] += bisect_right(ordered, bound)


class Levels(NamedTuple):
    """How things stand at one moment."""

    seq: int = 0
    decides: bool = False
    publications: int = 0
    subscriptions: int = 0
    queue_depth: int = 0
    queue_lag: float = 0
    webhooks: int = 0
    failing_webhooks: int = 0
    webhook_lag: float = 0
    assertions: tuple[int, int] | None = None
    """On a fragment, how many it holds and how many are live."""


class Measures:
    """For the event loop only. Call `settle` before reading `changes` or a histogram."""

    def __init__(self) -> None:
        self.changes = 0
        self.deltas = 0
        self.refusals: Counter[str] = Counter()
        self.affected = Histogram(_INDIVIDUALS)
        self.stages = {stage: Histogram(_SECONDS) for stage in _STAGES}
        self.moments: list[float] = []
        """Five for each change. The list is flat, as tuples would keep the collector busy."""
        self._affected: list[int] = []

    def count_change(self, affected: int, deltas: int) -> None:
        self.deltas += deltas
        self._affected.append(affected)
        if len(self._affected) >= _MOST_RAW:
            self.settle()

    def settle(self) -> None:
        for stage, (start, end) in _STAGES.items():
            self.stages[stage].add(map(sub, self.moments[end::_MOMENTS], self.moments[start::_MOMENTS]))
        self.moments.clear()
        self.changes += len(self._affected)
        self.affected.add(self._affected)
        self._affected.clear()
