"""Which predicates are needed, as implications and goals are added. Nothing is ever taken away.

Two sets are closed together. A predicate is *doubtful* if a choice that matters can lead to it.

1. If all the heads of an implication are needed, so is its body.
2. If one head of a choice is needed, all its heads are doubtful.
3. If a part of a body is doubtful, so are the heads. If there is none, the body is needed.

The facts of the needed predicates then entail all that the whole does about them, provided that the whole has a model.
Take the ground instances of the clauses, a model J of the whole, and a model I of those facts in which some needed atom
is false. Make a third: a predicate that is needed and doubtful is as in I, one that is only needed holds where it does
in both, one that is only doubtful holds everywhere, and the rest are as in J. By 1 to 3 it satisfies each clause and
each fact, and the atom is still false in it. If every predicate is doubtful J is not used, so those facts are also
consistent exactly when the whole is.
"""

from collections.abc import Iterable

from ..query.index import Index
from .implications import Implication, Key


class Closure:
    def __init__(self) -> None:
        self.needed: set[Key] = set()
        self.doubtful: set[Key] = set()
        self._doubts_all = False
        self._news: list[Key] = []
        self._implications: list[Implication] = []
        self._by_head: Index[Key, int] = Index()
        self._by_body: Index[Key, int] = Index()

    def take_news(self) -> list[Key]:
        """What has come to be needed since the last call."""
        news, self._news = self._news, []
        return news

    def add(self, implications: Iterable[Implication]) -> None:
        first = len(self._implications)
        self._implications += implications
        new = range(first, len(self._implications))
        for number in new:
            for key in self._implications[number].heads:
                self._by_head.add(key, number)
            for key in self._implications[number].body:
                self._by_body.add(key, number)
        self._review(list(new))

    def need(self, keys: Iterable[Key]) -> None:
        self._review(self._mark_needed(keys))

    def doubt(self, keys: Iterable[Key]) -> None:
        self._review(self._mark_doubtful(keys))

    def doubt_all(self) -> None:
        if not self._doubts_all:
            self._doubts_all = True
            self._review(list(range(len(self._implications))))

    def _review(self, pending: list[int]) -> None:
        while pending:
            body, heads, is_choice = self._implications[pending.pop()]
            in_doubt = self._doubts_all or not self.doubtful.isdisjoint(body)
            if self.needed.issuperset(heads) if heads else in_doubt:
                pending += self._mark_needed(body)
            if not self._doubts_all and (in_doubt or (is_choice and not self.needed.isdisjoint(heads))):
                pending += self._mark_doubtful(heads)

    def _mark_needed(self, keys: Iterable[Key]) -> list[int]:
        """Returns the implications to look at again."""
        new = [key for key in dict.fromkeys(keys) if key not in self.needed]
        self.needed.update(new)
        self._news += new
        return [number for key in new for number in self._by_head.get(key, ())]

    def _mark_doubtful(self, keys: Iterable[Key]) -> list[int]:
        new = [key for key in keys if key not in self.doubtful]
        self.doubtful.update(new)
        return [number for key in new for number in self._by_body.get(key, ())]
