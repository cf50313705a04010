"""The shared incremental matcher: it joins relations of entailed rows, and knows no logic.

Between calls, every view holds exactly the answers of its query over the relations.
"""

from collections import defaultdict
from collections.abc import Callable, Iterable, Mapping, Set
from math import inf
from typing import NamedTuple

from ..errors import TooHardError
from ..owl.terms import Variable
from .filters import Expression
from .index import Index
from .layout import Layout, Structure, lay_out
from .model import Predicate, Query, Row
from .plans import OutOfFuelError, Solution
from .relation import Directory, Relation
from .shape import Parameters, Shape, Trigger
from .view import Delta, View

__all__ = ["Delta", "Matcher", "View"]


class _Identity(NamedTuple):
    """What two queries have in common when they share a view."""

    structure: Structure
    parameters: Parameters
    selected: tuple[int, ...]
    filters: frozenset[Expression] | None


class Matcher:
    def __init__(
        self,
        new_relation: Callable[[Predicate, Iterable[Row]], Relation] = Relation.of,
        new_directory: Callable[[], Directory] = Index,
    ) -> None:
        self._new_relation = new_relation
        self.relations: dict[Predicate, Relation] = {}
        self.budget = inf
        """How many candidates one join may try."""
        self.failed: dict[View, TooHardError] = {}
        """Views that can no longer be kept exact. They get no more deltas."""
        self._unsettled: dict[View, None] = {}
        self._views: dict[_Identity, View] = {}
        self._shapes: dict[Structure, Shape] = {}
        self._triggers: Index[Relation, Trigger] = Index()
        self._directories: dict[int, Directory] = defaultdict(new_directory)

    def load(self, predicate: Predicate, rows: Iterable[Row]) -> Relation:
        """Create a predicate's relation. Load all that a query lacks before you add or evaluate it."""
        if predicate in self.relations:
            raise ValueError(f"{predicate} is already loaded")
        relation = self.relations[predicate] = self._new_relation(predicate, rows)
        return relation

    def add(self, query: Query) -> View:
        """Keep a query's answers fresh until its view is removed as often as it was added."""
        layout = lay_out(query)
        identity = self._identify(layout)
        view = self._views.get(identity)
        if view is None:
            shape = self._shape(layout.structure)
            view = self._views[identity] = _answer(query, layout, shape.solve(identity.parameters, self.budget))
            self._shapes[layout.structure] = shape
            for relation, trigger in shape.add(identity.parameters, view):
                self._triggers.add(relation, trigger)
        elif view in self.failed:
            raise self.failed[view]
        view.references += 1
        return view

    def remove(self, view: View) -> list[Predicate]:
        """Drop one reference. Return the predicates that no view needs any more, whose relations are dropped."""
        if not view.references:
            raise ValueError("the view is already removed")
        view.references -= 1
        if view.references:
            return []
        identity = self._identify(lay_out(view.query))
        del self._views[identity]
        self.failed.pop(view, None)
        shape = self._shapes[identity.structure]
        for relation, trigger in shape.remove(identity.parameters, view):
            self._triggers.discard(relation, trigger)
        if not shape.views:
            del self._shapes[identity.structure]
        return self.unused(view.query.predicates)

    def evaluate(self, query: Query) -> Set[Row]:
        """Answer once. Pass the query's predicates to `unused` afterwards."""
        layout = lay_out(query)
        solutions = self._shape(layout.structure).solve(self._identify(layout).parameters, self.budget)
        return _answer(query, layout, solutions).rows

    def unused(self, predicates: Iterable[Predicate]) -> list[Predicate]:
        """Drop the relations of those predicates that no view needs, and return them."""
        dropped = []
        for predicate in list(predicates):
            relation = self.relations.get(predicate)
            if relation is not None and relation not in self._triggers:
                self.relations.pop(predicate).drop()
                dropped.append(predicate)
        return dropped

    def views_of(self, predicate: Predicate) -> list[View]:
        relation = self.relations.get(predicate)
        if relation is None:
            return []
        triggers = self._triggers.get(relation, ())
        return list(dict.fromkeys(view for shape, place, _ in triggers for view in shape.views_with(relation, place)))

    def update(self, changes: Mapping[Relation, Mapping[Row, bool]]) -> dict[View, Delta]:
        """Set whether each row holds, and return the net change of each view that has one.

        A lost solution is found through the first of its rows to go, just before it goes, and a new one through the
        last of its rows to come, just after. All removals come first, so no solution is found that never held.
        """
        lost: dict[View, list[Row]] = {}
        gained: dict[View, list[Row]] = {}
        additions = []
        for relation, rows in changes.items():
            added, removed = relation.sift(rows)
            if removed:
                self._join(relation, removed, View.lose, lost)
                relation.delete(removed)
            if added:
                additions.append((relation, added))
        for relation, added in additions:
            relation.insert(added)
            self._join(relation, added, View.gain, gained)
        while self._unsettled:
            self._recount(self._unsettled.popitem()[0], gained, lost)
        return _net(gained, lost)

    def _recount(self, view: View, gained: dict[View, list[Row]], lost: dict[View, list[Row]]) -> None:
        """A shared join ran out of budget. Solving each of its views alone shows which of them are to blame."""
        layout = lay_out(view.query)
        before = set(view.rows).difference(gained.pop(view, ())).union(lost.pop(view, ()))
        try:
            view.reset(self._shapes[layout.structure].solve(self._identify(layout).parameters, self.budget))
        except TooHardError as error:
            self.failed[view] = error
        else:
            gained[view], lost[view] = list(view.rows - before), list(before - view.rows)

    def _join(
        self,
        relation: Relation,
        rows: list[Row],
        count: Callable[[View, Solution], Row | None],
        changed: dict[View, list[Row]],
    ) -> None:
        """Count each solution that uses one of the rows, and note the answers that this changes."""
        found: dict[Shape, list[Solution]] = {}
        for shape, place, start in self._triggers.get(relation, ()):
            solutions: list[Solution] = []
            shape.fuel[0] = self.budget
            try:
                start(solutions, relation, rows)
            except OutOfFuelError:
                self._unsettled.update(dict.fromkeys(shape.views_with(relation, place)))
                continue
            if solutions:
                # In a self-join, two atoms may find the same solution.
                found[shape] = list({*found[shape], *solutions}) if shape in found else solutions
        for shape, solutions in found.items():
            views, width, unsettled, failed = shape.views, shape.width, self._unsettled, self.failed
            for solution in solutions:
                for view in views[solution[:width]]:
                    try:
                        if view not in unsettled and view not in failed and (row := count(view, solution)) is not None:
                            changed.setdefault(view, []).append(row)
                    except TooHardError as error:
                        failed[view] = error

    def _shape(self, structure: Structure) -> Shape:
        return self._shapes.get(structure) or Shape(structure, self._directories)

    def _identify(self, layout: Layout) -> _Identity:
        parameters: list[object] = []
        for atom in layout.atoms:
            parameters.append(self.relations[atom.predicate])
            parameters += [argument for argument in atom.arguments if not isinstance(argument, Variable)]
        return _Identity(layout.structure, tuple(parameters), layout.selected, layout.filters)


def _answer(query: Query, layout: Layout, solutions: list[Solution]) -> View:
    view = View(query, layout)
    view.reset(solutions)
    return view


def _net(gained: dict[View, list[Row]], lost: dict[View, list[Row]]) -> dict[View, Delta]:
    """An answer that lost its last solution and gained another has not changed."""
    deltas = {}
    for view, added in gained.items():
        if removed := lost.pop(view, []):
            kept = set(added).intersection(removed)
            added = [row for row in added if row not in kept]
            removed = [row for row in removed if row not in kept]
        if added or removed:
            deltas[view] = Delta(added, removed)
    for view, removed in lost.items():
        deltas[view] = Delta([], removed)
    return deltas
