"""The matcher, against an evaluator that tries every combination of rows."""

import random
import sys
from collections.abc import Callable
from functools import partial
from types import FrameType

import pytest

from owlwire_reasoning.owl.expressions import And, HasValue, Slot, Some
from owlwire_reasoning.owl.terms import XSD, Literal, Variable
from owlwire_reasoning.paging import multimaps
from owlwire_reasoning.paging.database import Database
from owlwire_reasoning.paging.relations import paged_matcher
from owlwire_reasoning.query.filters import Call
from owlwire_reasoning.query.matcher import Delta, Matcher, View
from owlwire_reasoning.query.model import Atom, Link, Predicate, Query, Row, arity

X, Y, Z, W = map(Variable, "xyzw")
TAKES, KNOWS = Link("takes"), Link("knows")
Facts = dict[Predicate, set[Row]]


def naive(query: Query, facts: Facts) -> set[Row]:
    bindings: list[dict] = [{}]
    for atom in query.atoms:
        extended = []
        for binding in bindings:
            for row in facts[atom.predicate]:
                trial = dict(binding)
                pairs = zip(atom.arguments, row, strict=True)
                if all((trial.setdefault(a, t) if isinstance(a, Variable) else a) == t for a, t in pairs):
                    extended.append(trial)
        bindings = extended
    for condition in query.filters:
        first, second = condition.arguments
        bindings = [binding for binding in bindings if binding[first] != binding.get(second, second)]
    return {tuple(binding[Variable(name)] for name in query.variables) for binding in bindings}


class Walk:
    """Random queries and changes over few terms. `copies` sets how many predicates there are of each width."""

    def __init__(self, seed: int, copies: int, size: int, matcher: Matcher) -> None:
        self.random = random.Random(seed)
        self.terms = [*(f"i{n}" for n in range(size)), Literal("1", XSD + "integer")]
        self.kinds: list[list[Predicate]] = [
            [f"C{n}" for n in range(copies)],
            [Link(f"p{n}") for n in range(copies)],
            [Some(f"q{n}", And((Some("a", Slot()), Some("b", Slot())))) for n in range(copies)],
        ]
        self.facts: Facts = {p: {self.row(p) for _ in range(3)} for kind in self.kinds for p in kind}
        self.matcher = matcher
        self.live: list[tuple[Query, View]] = []

    def row(self, predicate: Predicate) -> Row:
        return tuple(self.random.choices(self.terms, k=arity(predicate)))

    def query(self) -> Query:
        if self.live and self.random.random() < 0.8:
            return self.variant(self.random.choice(self.live)[0])
        atoms = []
        for kind in self.random.choices(self.kinds, (3, 4, 1), k=self.random.randint(0, 4)):
            arguments = self.random.choices([X, Y, Z, W, *self.terms[:2]], (4, 4, 2, 1, 1, 1), k=arity(kind[0]))
            atoms.append(Atom(self.random.choice(kind), tuple(arguments)))
        used = sorted({a for atom in atoms for a in atom.arguments if isinstance(a, Variable)})
        selected = self.random.sample(used, self.random.randint(0, len(used)))
        filters = [Call("!=", (v, self.random.choice([*used, "i0"]))) for v in used if self.random.random() < 0.1]
        return Query(tuple(variable.name for variable in selected), tuple(atoms), tuple(filters))

    def variant(self, query: Query) -> Query:
        """The same structure, with other predicates and constants."""
        atoms = [
            Atom(
                self.random.choice(self.kinds[len(atom.arguments) - 1]),
                tuple(a if isinstance(a, Variable) else self.random.choice(self.terms) for a in atom.arguments),
            )
            for atom in query.atoms
        ]
        return Query(query.variables, tuple(atoms), query.filters if self.random.random() < 0.7 else ())

    def loaded_query(self) -> Query:
        query = self.query()
        for predicate in query.predicates:
            if predicate not in self.matcher.relations:
                self.matcher.load(predicate, self.facts[predicate])
        return query

    def subscribe(self) -> None:
        query = self.loaded_query()
        self.live.append((query, self.matcher.add(query)))

    def unsubscribe(self) -> None:
        if self.live:
            query, view = self.live.pop(self.random.randrange(len(self.live)))
            assert set(self.matcher.remove(view)) == set(query.predicates) - self.needed()

    def ask(self) -> None:
        query = self.loaded_query()
        assert self.matcher.evaluate(query) == naive(query, self.facts)
        assert set(self.matcher.unused(query.predicates)) == set(query.predicates) - self.needed()

    def change(self) -> None:
        before = {view: set(view.rows) for _, view in self.live}
        changes = {}
        for predicate in self.random.sample(list(self.facts), self.random.randint(1, len(self.facts))):
            rows = {self.row(predicate): self.random.random() < 0.6 for _ in range(self.random.randint(0, 4))}
            rows |= {row: False for row in sorted(self.facts[predicate], key=repr) if self.random.random() < 0.1}
            self.facts[predicate] = {row for row in self.facts[predicate] | set(rows) if rows.get(row, True)}
            if predicate in self.matcher.relations:
                changes[self.matcher.relations[predicate]] = rows
        deltas = self.matcher.update(changes)
        assert set(deltas) == {view for view, rows in before.items() if rows != view.rows}
        for view, (added, removed) in deltas.items():
            assert sorted(added, key=repr) == sorted(view.rows - before[view], key=repr)
            assert sorted(removed, key=repr) == sorted(before[view] - view.rows, key=repr)

    def needed(self) -> set[Predicate]:
        return {predicate for query, _ in self.live for predicate in query.predicates}

    def check(self) -> None:
        assert set(self.matcher.relations) == self.needed()
        for query, view in self.live:
            assert view.rows == naive(query, self.facts), query
        for predicate, relation in self.matcher.relations.items():
            assert set(relation) == self.facts[predicate]
            assert set(self.matcher.views_of(predicate)) == {v for q, v in self.live if predicate in q.predicates}


@pytest.mark.parametrize(("copies", "size", "crowd"), [(1, 2, 1), (2, 3, 4), (12, 2, 40), (1, 11, 20)])
@pytest.mark.parametrize(("seed", "is_paged"), [(seed, seed >= 12) for seed in range(15)])
def test_random_walk(seed: int, is_paged: bool, copies: int, size: int, crowd: int, tmp_path, monkeypatch) -> None:
    monkeypatch.setattr(multimaps, "_FEW", 2)
    walk = Walk(seed, copies, size, paged_matcher(Database(tmp_path / "cache", 0)) if is_paged else Matcher())
    for _ in range(crowd):
        walk.subscribe()
    for step in walk.random.choices([walk.subscribe, walk.unsubscribe, walk.ask, walk.change], (2, 2, 1, 5), k=40):
        step()
        walk.check()
    while walk.live:
        walk.unsubscribe()
    assert not walk.matcher.relations


def subscribe(matcher: Matcher, variables: str, *atoms: Atom) -> View:
    for atom in atoms:
        if atom.predicate not in matcher.relations:
            matcher.load(atom.predicate, [])
    return matcher.add(Query(tuple(variables), atoms))


def test_names_and_order_do_not_stop_sharing() -> None:
    matcher = Matcher()
    first = subscribe(matcher, "x", Atom("A", (X,)), Atom("B", (X,)), Atom(KNOWS, (X, Y)), Atom(KNOWS, (Y, Z)))
    second = subscribe(matcher, "w", Atom(KNOWS, (Z, X)), Atom("B", (W,)), Atom(KNOWS, (W, Z)), Atom("A", (W,)))
    assert first is second
    assert matcher.remove(first) == []
    assert set(matcher.remove(second)) == {"A", "B", KNOWS}
    with pytest.raises(ValueError, match="already removed"):
        matcher.remove(first)


def test_an_answer_that_changes_its_support_is_no_change() -> None:
    matcher = Matcher()
    knows = matcher.load(KNOWS, [("ann", "bob")])
    view = subscribe(matcher, "x", Atom(KNOWS, (X, Y)))
    assert matcher.update({knows: {("ann", "bob"): False, ("ann", "cy"): True}}) == {}
    assert matcher.update({knows: {("ann", "cy"): False}}) == {view: Delta([], [("ann",)])}


def test_a_wide_star_is_exact() -> None:
    chance, matcher = random.Random(0), Matcher()
    atoms = [Atom(Link(f"p{n}"), (X, Variable(f"y{n}"))) for n in range(12)]
    view = subscribe(matcher, "x", *atoms)
    for subject in map(str, range(30)):
        sizes = chance.choices((0, 1, 2, 6), (1, 20, 4, 1), k=len(atoms))
        for atom, size in chance.sample(list(zip(atoms, sizes, strict=True)), len(atoms)):
            matcher.update({matcher.relations[atom.predicate]: {(subject, f"v{n}"): True for n in range(size)}})
        assert ((subject,) in view.rows) == all(sizes)


def test_a_predicate_is_loaded_once() -> None:
    matcher = Matcher()
    matcher.load("A", [])
    with pytest.raises(ValueError, match="already loaded"):
        matcher.load("A", [])


def lines_run(action: Callable[[], object]) -> int:
    """A measure of work that does not depend on the machine."""
    lines = 0

    def trace(frame: FrameType, event: str, argument: object) -> Callable:
        nonlocal lines
        lines += 1
        return trace

    previous = sys.gettrace()
    sys.settrace(trace)
    try:
        action()
    finally:
        sys.settrace(previous)
    return lines


def cost_of_toggling(matcher: Matcher, facts: dict[Predicate, Row]) -> int:
    def toggle() -> None:
        for holds in (True, False):
            assert len(matcher.update({matcher.relations[p]: {row: holds} for p, row in facts.items()})) == 1

    toggle()  # compiles the steps
    return lines_run(toggle)


CROWDS = {
    "constants": lambda n: [Atom("Student", (X,)), Atom(TAKES, (X, f"course{n}"))],
    "classes": lambda n: [Atom(f"Class{n}", (X,)), Atom(TAKES, (X, Y))],
    "properties": lambda n: [Atom("Student", (X,)), Atom(Link(f"p{n}"), (X, Y))],
    "class expressions": lambda n: [Atom("Student", (X,)), Atom(HasValue("partOf", f"unit{n}"), (X,))],
    "pairs of constants": lambda n: [Atom(TAKES, (X, f"course{n % 40}")), Atom(KNOWS, (X, f"tutor{n // 40}"))],
}


@pytest.mark.parametrize("crowd", CROWDS)
@pytest.mark.parametrize("direction", [1, -1])
def test_cost_does_not_grow_with_subscriptions(crowd: str, direction: int) -> None:
    def cost(subscriptions: int) -> int:
        matcher = Matcher()
        for n in range(subscriptions):
            subscribe(matcher, "x", *CROWDS[crowd](n))
        atoms = CROWDS[crowd](0)[::direction]
        rows = {a.predicate: tuple(t.name if isinstance(t, Variable) else t for t in a.arguments) for a in atoms}
        return cost_of_toggling(matcher, rows)

    assert cost(1600) < 1.2 * cost(100) < 3 * cost(3)


@pytest.mark.parametrize("subscribed_first", [True, False])
def test_a_triangle_walks_around_its_hubs(subscribed_first: bool) -> None:
    member, part, degree = Link("memberOf"), Link("partOf"), Link("degreeFrom")

    def cost(size: int) -> int:
        matcher = Matcher()
        atoms = Atom(member, (X, Z)), Atom(part, (Z, Y)), Atom(degree, (X, Y))
        data = {
            member: [(f"student{n}", "unit0") for n in range(size)],
            part: [(f"unit{n}", "university") for n in range(size)],
            degree: [(f"student{n}", "university") for n in range(size)],
        }
        relations = {matcher.load(p, [] if subscribed_first else rows): rows for p, rows in data.items()}
        view = subscribe(matcher, "xyz", *atoms)
        loading = partial(matcher.update, {r: dict.fromkeys(rows, True) for r, rows in relations.items()})
        assert lines_run(loading) < 300 * size + 10_000
        assert len(view.rows) == size
        return cost_of_toggling(matcher, {member: ("new", "unit0"), degree: ("new", "university")})

    assert cost(2000) == cost(20)
