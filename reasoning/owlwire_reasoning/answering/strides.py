"""Put a query's clauses in force, and take them out, in many small transactions.

Their labels can be as many as the data, and a transaction is in memory whole. In between, some are missing or are left
over. That does no harm: a fresh name only ever means its expression, and nobody reads it until it is complete.
"""

from collections.abc import Callable

from ..batches import batches
from ..clauses.program import Definition
from ..clauses.shapes import Seed
from ..errors import TooHardError
from ..graph.store import Budget
from ..reasoner import Reasoner


class Strides:
    """The graph's extents must bear being read while they change, as those on disk do."""

    def __init__(self, reasoner: Reasoner, size: int) -> None:
        self._reasoner = reasoner
        self._graph = reasoner.graph
        self._size = size

    def suit(self, definition: Definition) -> bool:
        """A nominal cannot be left over. But then it is anchored at its name, and reaches little."""
        found, seen = [definition], {definition}
        for each in found:
            found += (new := [used for used in each.uses if used not in seen])
            seen.update(new)
        return not any(isinstance(clause, Seed) for each in found for clause in each.clauses)

    def hold(self, definition: Definition, commit: Callable[[], None]) -> None:
        """If it raises, roll back, and then release the definition before anybody else holds a part of it."""
        graph, budget = self._graph, Budget(self._graph.store, self._reasoner.allowance())
        triggers = graph.definitions.begin(definition)
        commit()
        for stride in batches(triggers, self._size):
            graph.store.fresh += stride
            graph.settle(budget.left)
            commit()

    def release(self, definition: Definition, commit: Callable[[], None]) -> None:
        """This always goes through: what is too hard to take away is left over, until its premises go."""
        graph = self._graph
        unsupported = graph.definitions.release(definition)
        commit()
        for stride in batches(unsupported, self._size):
            mark = graph.mark()
            try:
                graph.withdraw(stride)
                graph.settle(self._reasoner.allowance())
            except TooHardError:
                graph.roll_back(mark)
            commit()
