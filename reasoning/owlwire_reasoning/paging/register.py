"""Numbers by which the disk refers to objects that stay in memory, such as predicates and clauses."""

from collections.abc import Hashable
from typing import Generic, TypeVar

T = TypeVar("T", bound=Hashable)


class Register(Generic[T]):
    """An object is kept for as long as something holds it. Numbers start at 1, and none is given twice."""

    def __init__(self) -> None:
        self.numbers: dict[T, int] = {}
        self.objects: dict[int, T] = {}
        self.holders: dict[T, int] = {}
        self._last = 0

    def hold(self, object: T) -> int:
        if object in self.holders:
            self.holders[object] += 1
            return self.numbers[object]
        self._last += 1
        self.holders[object], self.numbers[object], self.objects[self._last] = 1, self._last, object
        return self._last

    def release(self, object: T) -> None:
        self.holders[object] -= 1
        if not self.holders[object]:
            del self.holders[object], self.objects[self.numbers.pop(object)]
