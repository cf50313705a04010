"""Clauses with their variables forgotten: which predicates can lead to which, and which can clash.

Equality is a predicate like any other. A property is two: its `Link` has the edges that no existential restriction
made up, and its role has them all. A data range is none, since a value is in it or not whatever is asserted. So a
clause that concludes a range can only clash, and one that demands a value offers a choice among values.
"""

from collections.abc import Hashable, Iterable, Iterator
from typing import NamedTuple, TypeAlias

from ..clauses.program import Definition, Program
from ..clauses.shapes import (
    Arc,
    Clause,
    Closure,
    Concept,
    Demand,
    Flow,
    Join,
    Limit,
    Local,
    Loop,
    Rivalry,
    Role,
    Rule,
)
from ..owl.datatypes.ranges import ValueSet
from ..query.model import Link
from .directory import DIFFERENT, SAME

Key: TypeAlias = Hashable
"""A predicate, or whatever else can be needed."""

_MOST_SAMPLES = 100


class Implication(NamedTuple):
    """With no head it is a clash."""

    body: tuple[Key, ...]
    heads: tuple[Key, ...] = ()
    is_choice: bool = False


class Abstraction:
    """Gives the implications of each definition and each property once."""

    def __init__(self, program: Program) -> None:
        self.concluded: set[Key] = set()
        """The heads of the clauses."""
        self._program = program
        self._definitions: set[Definition] = set()
        self._properties: dict[Role, Link] = {}
        self._merges_unnamed = False
        self._found = [
            Implication((program.nothing,)),
            Implication((SAME, DIFFERENT)),
            *(Implication((program.mentioned,), (each,)) for each in (program.thing, program.named, program.slot)),
        ]

    def take(self) -> list[Implication]:
        """Those found since the last call."""
        found, self._found = self._found, []
        return found

    def include(self, definition: Definition) -> None:
        pending = [definition]
        for each in pending:
            if each not in self._definitions:
                self._definitions.add(each)
                pending += each.uses
                found = [implication for clause in each.clauses for implication in self._of_clause(clause)]
                self._found += found
                self.concluded.update(head for implication in found for head in implication.heads)

    def any_edge(self, role: Role) -> Key:
        link = self.link(role)
        return role.family if role.family in self._properties else link

    def link(self, role: Role) -> Key:
        program, role = self._program, role.family
        if role in self._properties:
            return self._properties[role]
        if not program.roles.is_property(role):
            return SAME if role is program.same else DIFFERENT if role is program.different else role
        link = self._properties[role] = Link(str(role.name))
        self._found.append(Implication((link,), (role,)))
        if self._merges_unnamed:
            self._found.append(Implication((role,), (link,)))
        for sub in role.subroles:
            self._found.append(Implication((self.link(sub),), (link,)))
            self._found.append(Implication((sub.family,), (role,)))
        return link

    def _of_clause(self, clause: Clause) -> Iterator[Implication]:
        """A `Seed` has none: what a nominal stands for depends on no assertion."""
        program = self._program
        match clause:
            case Local(body, (_, _, *_) as heads):
                if not any(map(_is_range, heads)):  # Or else it says only that a value is in a range or outside.
                    yield Implication(body, heads, is_choice=True)
            case Local(body, heads):
                yield Implication(body, self._keys(heads))
            case Rivalry(predicates):
                yield Implication(self._keys(predicates))
            case Flow(source, role, target):
                # The name in a slot is at the end of the edge, so whatever states the edge mentions it.
                yield Implication(self._keys((None if source is program.slot else source, role)), self._keys((target,)))
            case Demand(concept, count, role, Concept(values=ValueSet() as values)):
                yield Implication((concept,), (self.link(role),), is_choice=True)
                if len(values.sample(min(count, _MOST_SAMPLES))) < count:  # There may be too few to choose from.
                    yield Implication((concept,))
            case Demand(concept, count, role, filler):
                made = (*self._keys((role, filler, program.thing)), *[DIFFERENT] * (count > 1))
                yield from (Implication((concept,), (each,)) for each in made)
            case Limit(concept, _, role, filler) if _is_range(filler) or self._takes_only_values(role):
                yield Implication(self._keys((concept, role)))
            case Limit(concept, count, role, filler):
                self._allow_merges()
                yield Implication(self._keys((concept, role, filler)), (SAME,), is_choice=count > 1)
            case Arc(concept, role):
                if role is program.same:
                    self._allow_merges()
                yield Implication((concept,), (self.link(role),))
            case Loop(role, concept):
                yield Implication(self._keys((role,)), (concept,))
            case Join(body, head):
                yield Implication(body, (head,))
            case Closure(family, role):
                yield Implication((family,), (role,))
            case Rule():
                yield self._of_rule(clause)

    def _of_rule(self, rule: Rule) -> Implication:
        body = self._keys(atom.predicate for atom in rule.body)
        head = rule.head.predicate if rule.head else None
        if head is self._program.undecided:
            return Implication(body, (SAME, DIFFERENT), is_choice=True)
        return Implication(body, (self.link(head),) if isinstance(head, Role) else self._keys((head,)))

    def _keys(self, predicates: Iterable[object]) -> tuple[Key, ...]:
        stored = (each for each in predicates if isinstance(each, Concept | Role) and not _is_range(each))
        return tuple(self.any_edge(each) if isinstance(each, Role) else each for each in stored)

    def _takes_only_values(self, role: Role) -> bool:
        signature = self._program.signature
        return role.name in signature.data_properties and role.name not in signature.object_properties

    def _allow_merges(self) -> None:
        """An unnamed individual may now turn out to have a name, and an edge to it to be a link."""
        if not self._merges_unnamed:
            self._merges_unnamed = True
            self._found += (Implication((role,), (link,)) for role, link in self._properties.items())


def _is_range(predicate: object) -> bool:
    return isinstance(predicate, Concept) and predicate.values is not None
