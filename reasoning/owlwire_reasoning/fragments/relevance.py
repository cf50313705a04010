"""Which assertions and rules can matter to some goals, given the class expressions and the rules that are live.

`closure` has the argument for clauses. The rest comes to this:

- A merge hands on any fact. So equality is always needed, and if it is doubtful everything is.
- An answer may hold only names that are mentioned. A needed fact about a name rests on a needed assertion that mentions
  it, unless it follows from being a Thing, and then all mentions are needed; or unless the goal itself has the name,
  and then the assertions that mention it are kept.
- While no clause, rule or assertion can equate two individuals, and none but the role hierarchy concludes a property,
  it relates just the names that it is stated of. A goal that fixes one end then needs only the edges at that end.
- A `derive` rule asserts what its body's answers call for. If one of its heads is needed, its body becomes a goal. Any
  other is out of force, for with a part of its input missing it could conclude what is not so.
"""

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass, field

from ..clauses.clausify import Clausifier
from ..clauses.compile import Compiled, compile_question
from ..clauses.normalise import individuals, parts
from ..clauses.roles import name_of
from ..clauses.shapes import Concept
from ..owl.axioms import Assertion, PropertyAssertion
from ..owl.expressions import All, AtLeast, AtMost, ClassExpression, HasSelf, HasValue, Some
from ..owl.terms import TYPE, Name, Variable
from ..query.index import Index
from ..query.model import Link
from ..rules.definitions import Reading
from .closure import Closure
from .directory import DIFFERENT, SAME, Form, form_of, names_in
from .goals import Anchored, Goal, Purpose, Satisfiable, goals_of
from .implications import Abstraction, Implication, Key

_NEW_NAMES = ("the names that only a rule's conclusion mentions",)
_MOST_ANCHORS = 256
"""Each takes a search of the publications, so with more for one property it is quicker to hold all its edges."""
_WITH_PROPERTY = Link, Some, All, AtLeast, AtMost, HasValue, HasSelf


@dataclass(slots=True)
class Growth:
    """What has come to matter."""

    forms: list[Form] = field(default_factory=list)
    names: list[Name] = field(default_factory=list)
    rules: list[Reading] = field(default_factory=list)
    is_everywhere: bool = False
    """Whether any publication may have more to give."""


class Relevance:
    """It only grows, and needs no more for being told less. A method that raises UnsupportedError has added nothing."""

    def __init__(self, ontology: Compiled) -> None:
        self.goals: set[Goal] = set()
        self.forms: set[Form] = set()
        self.rules: set[Reading] = set()
        self.names: set[Name] = set()
        """Those whose every assertion is kept."""
        self.anchors: dict[Name, set[Name]] = {}
        """For a property, the names at which its edges are kept."""
        self._asked: Index[Link, Name] = Index()
        self._anchored: dict[Link, set[Key]] = {}
        """For each link that anchors stand in for, what must never be concluded if they are to."""
        self._program = ontology.program
        self._abstraction = Abstraction(ontology.program)
        self._closure = Closure()
        self._growth = Growth()
        assert ontology.ground.definition is not None
        self._abstraction.include(ontology.ground.definition)
        if any(role is ontology.program.same for role, _, _ in ontology.ground.edges):
            self._abstraction.concluded.add(SAME)

    @property
    def is_whole(self) -> bool:
        return Purpose.EVERYTHING in self._closure.needed

    @property
    def needs_all_names(self) -> bool:
        return self._program.mentioned in self._closure.needed

    def names_beyond(self, other: "Relevance") -> set[Name]:
        """Those about which it may keep an assertion that the other does not."""
        unshared = (names.difference(other.anchors.get(property, ())) for property, names in self.anchors.items())
        return (self.names - other.names).union(*unshared)

    def needs(self, what: Form | Reading) -> bool:
        return what in self._closure.needed or (self.is_whole and not isinstance(what, Reading))

    def sift(self, assertions: Sequence[Assertion]) -> Sequence[Assertion]:
        """Those that can matter. Their forms must have been added."""
        if self.is_whole:
            return assertions
        needed = self._closure.needed
        return [each for each in assertions if form_of(each) in needed or self._is_about_a_kept_name(each)]

    def add_goal(self, goal: Goal) -> None:
        if goal not in self.goals:
            self._pursue(goal)
            self.goals.add(goal)

    def add_form(self, form: Form) -> None:
        if form not in self.forms:
            self._define(form)
            self.forms.add(form)

    def add_rule(self, rule: Reading) -> None:
        for goal in goals_of(rule.body):
            if isinstance(goal, ClassExpression):
                compile_question(self._program, goal)  # Refuse it now, and not when it comes to matter.
        self.rules.add(rule)
        self._closure.add(Implication((rule,), (served,)) for served in [Purpose.DECIDING, *self._served_by(rule)])

    def grow(self) -> Growth:
        """Draw the consequences of what has been added, and say what is new since the last call."""
        closure, growth = self._closure, self._growth
        while news := self._news():
            for key in news:
                if isinstance(key, Reading):
                    growth.rules.append(key)
                    for goal in goals_of(key.body):
                        self._pursue(goal)
                elif isinstance(key, Form):
                    growth.forms.append(key)
                elif key in (Purpose.EVERYTHING, self._program.mentioned):
                    growth.is_everywhere = True
                    closure.need([_NEW_NAMES])
        self._growth = Growth()
        return growth

    def _is_about_a_kept_name(self, assertion: Assertion) -> bool:
        if isinstance(assertion, PropertyAssertion):
            anchors = self.anchors.get(assertion.property, ())
            if assertion.subject in anchors or assertion.value in anchors:
                return True
        return bool(self.names) and not self.names.isdisjoint(names_in((assertion,)))

    def _news(self) -> list[Key]:
        self._closure.add(self._abstraction.take())
        concluded = self._abstraction.concluded
        for link in [link for link, spoilers in self._anchored.items() if not spoilers.isdisjoint(concluded)]:
            del self._anchored[link]
            self._closure.need([link])
        if SAME in self._closure.doubtful:
            self._closure.doubt_all()
        return self._closure.take_news()

    def _pursue(self, goal: Goal) -> None:
        closure, program = self._closure, self._program
        if isinstance(goal, Purpose):
            closure.need([goal])
            if goal is Purpose.DECIDING:
                closure.doubt_all()
        elif isinstance(goal, Link):
            # Each name is the same as itself.
            closure.need([program.mentioned if goal == SAME else self._link(goal.property)])
        elif isinstance(goal, Anchored):
            self._anchor(goal)
        elif isinstance(goal, Satisfiable):
            closure.doubt([self._implied(goal.expression)])
            self._keep_names_in(goal.expression)
        else:
            concept, definition = compile_question(program, goal)
            self._abstraction.include(definition)
            closure.need([program.mentioned if concept is program.thing else concept])
            self._keep_names_in(goal)
        closure.need([SAME])

    def _anchor(self, goal: Anchored) -> None:
        link, subroles = self._link(goal.link.property), self._program.roles.role(goal.link.property).subroles
        self._asked.add(goal.link, goal.name)
        if link in self._closure.needed or len(self._asked[goal.link]) > _MOST_ANCHORS:
            self._closure.need([link])
            return
        self._anchored[goal.link] = {SAME, *map(self._abstraction.link, subroles)}
        for role in subroles:
            self.anchors.setdefault(str(role.name), set()).add(goal.name)
        self._growth.names.append(goal.name)

    def _keep_names_in(self, expression: ClassExpression) -> None:
        if names := set(individuals(expression)) - self.names - self._program.signature.individuals:
            self.names |= names
            self._growth.names += names
            self._closure.need([_NEW_NAMES])

    def _define(self, form: Form) -> None:
        """Make the form itself the key of its assertions."""
        if not isinstance(form, Link):
            found = [Implication((form,), (self._implied(form),))]
            if not isinstance(form, str) and (undeclared := tuple(self._undeclared(parts(form)))):
                found.append(Implication((form, *undeclared), (Purpose.NEW_TERMS,)))
            self._closure.add(found)
        elif form == SAME:
            self._abstraction.concluded.add(SAME)
        elif form != DIFFERENT:
            self._link(form.property)

    def _implied(self, expression: ClassExpression) -> Concept:
        clausifier = Clausifier(self._program)
        concept = clausifier.implying(expression)
        self._abstraction.include(clausifier.definition)
        return concept

    def _link(self, property: Name) -> Key:
        return self._abstraction.link(self._program.roles.role(property))

    def _served_by(self, rule: Reading) -> Iterator[Key]:
        heads = list(map(form_of, rule.sample()))
        self._abstraction.concluded.update(heads)
        for form in heads:
            self._define(form)
            yield from (form, Purpose.EVERYTHING)
        if any(self._undeclared(heads)):
            yield Purpose.NEW_TERMS
        if self._may_name_anew(rule):
            yield from (_NEW_NAMES, Purpose.NEW_TERMS)

    def _may_name_anew(self, rule: Reading) -> bool:
        signature = self._program.signature
        known = {Variable(rule.body.variables[column]) for column in rule.matched}
        ends = [subject for subject, _, _ in rule.head]
        ends += (value for _, by, value in rule.head if by != TYPE and by not in signature.data_properties)
        return any(
            end not in known if isinstance(end, Variable) else isinstance(end, str) and end not in signature.individuals
            for end in ends
        )

    def _undeclared(self, pieces: Iterable[object]) -> Iterator[Key]:
        """The classes and properties that these can put into use, and that the ontology does not have."""
        program, signature = self._program, self._program.signature
        for piece in pieces:
            if isinstance(piece, str) and piece not in signature.classes:
                concept = program.concept(piece)
                yield from [concept] * (concept not in (program.thing, program.nothing))
            elif isinstance(piece, _WITH_PROPERTY) and piece not in (SAME, DIFFERENT):
                name = name_of(piece.property)
                if name not in signature.object_properties and name not in signature.data_properties:
                    yield self._abstraction.any_edge(program.roles.role(name))
