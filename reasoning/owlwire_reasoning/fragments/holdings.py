"""Keep the reasoner supplied with the assertions and the rules that can matter, and with little else.

Collecting and letting go alter no answer of a standing query: it has all that it needs both before and after.
"""

from collections.abc import Callable, Collection, Iterable, Mapping, Sequence
from contextlib import suppress
from itertools import chain

from .. import collector
from ..clauses.compile import Compiled
from ..errors import ReasoningError, TooHardError
from ..owl.axioms import Assertion, ClassAssertion
from ..owl.render import printable
from ..owl.terms import THING, Name
from ..query.index import Index
from ..query.model import Link
from ..reasoner import ConflictError
from ..results import Update
from ..rules.definitions import Reading
from ..rules.rulebook import Publications, Rules
from ..subscriptions import Subscriptions
from .directory import SAME, Directory, Listing, names_in
from .goals import Goal
from .relevance import Relevance

_MOST_IDLE_FORMS = 1000


class Holdings:
    """Methods that collect raise ConflictError if the whole is inconsistent, and TooHardError unless `forced`."""

    def __init__(
        self, ontology: Compiled, subscriptions: Subscriptions, read: Callable[[str], Sequence[Assertion]]
    ) -> None:
        self.directory = Directory()
        self.relevance = Relevance(ontology)
        self.rules: dict[str, Reading] = {}
        """All that are live, whether or not they are in force here."""
        self.derived: Index[Name, str] = Index()
        """The terms in their heads."""
        self._ontology = ontology
        self._subscriptions = subscriptions
        self._rulebook = subscriptions.rulebook
        self._read = read
        self._claims: dict[object, Collection[Goal]] = {}
        self._recent: set[Goal] = set()
        """The goals that have been in use since the last `let_go`, and that nothing may claim any more."""

    def complete(self, goals: Collection[Goal], *, forced: bool = False) -> None:
        """Collect what the goals need. It stays until the second `let_go` from now."""
        if not self.relevance.goals.issuperset(goals):
            try:
                for goal in goals:
                    self.relevance.add_goal(goal)
            finally:  # Those before one that is refused now count as complete.
                self._collect(forced)
        self._recent.update(goals)

    def claim(self, owner: object, goals: Collection[Goal]) -> None:
        """Keep goals that are complete so, until `release`."""
        self._claims[owner] = goals

    def release(self, owner: object) -> None:
        self._recent.update(self._claims.pop(owner, ()))

    def let_go(self) -> None:
        goals, self._recent = self._claimed(), set()
        if self.relevance.goals != goals or self.relevance.rules != set(self.rules.values()) or self._has_idle_forms():
            self._narrow(goals)

    def apply(self, publish: Publications, retract: Collection[str], rules: Rules | None, forced: bool) -> Update:
        rules = rules or {}
        listings = self._prepare(publish, rules, forced)
        kept = {id: self.relevance.sift(assertions) for id, assertions in publish.items()}
        stated = {id: self._with_mentions(kept[id], listings[id]) for id in publish}
        in_force = {id: rule if rule and self.relevance.needs(rule) else None for id, rule in rules.items()}
        update = self._subscriptions.apply(stated, retract, in_force, forced)
        self._record(listings, retract, rules, update)
        for id in publish:
            self.directory.note_held(id, len(kept[id]))
        return update

    def displace(self, id: str, assertions: Sequence[Assertion], publish_whole: Callable[[], Update]) -> Update:
        listings = self._prepare({id: assertions}, {}, forced=False)
        update = publish_whole()
        self._record(listings, update.retracted, {}, update)
        self.directory.note_held(id, len(assertions))
        if len(self.relevance.sift(assertions)) < len(assertions):
            self._trim(id, assertions)
        return update

    def _prepare(self, publish: Publications, rules: Rules, forced: bool) -> dict[str, Listing]:
        """A new class expression or rule can make older assertions matter, and they must be there before it is."""
        listings = {id: self.directory.listing_of(assertions) for id, assertions in publish.items()}
        try:
            for form in chain.from_iterable(listing.forms for listing in listings.values()):
                self.relevance.add_form(form)
            for rule in filter(None, rules.values()):
                self.relevance.add_rule(rule)
        finally:
            self._collect(forced)
        return listings

    def _record(self, listings: Mapping[str, Listing], retract: Iterable[str], rules: Rules, update: Update) -> None:
        for id in retract:
            self.directory.remove(id)
        for id, listing in listings.items():
            self.directory.enter(id, listing)
        for id, rule in {**rules, **dict.fromkeys(update.suspended)}.items():
            for name in self.rules.pop(id).names if id in self.rules else ():
                self.derived.discard(name, id)
            if rule:
                self.rules[id] = rule
                for name in rule.names:
                    self.derived.add(name, id)
        for subscription in update.ended:
            self.release(subscription)

    def _collect(self, forced: bool) -> None:
        """One publication at a time, so that no more than one is unpacked."""
        directory, growth = self.directory, self.relevance.grow()
        if not (growth.forms or growth.names or growth.rules or growth.is_everywhere):
            return
        ids = directory.listings.keys() if growth.is_everywhere else directory.having(growth.forms, growth.names)
        try:
            with collector.paused():
                for id in directory.oldest_first(ids):
                    if directory.listings[id].held < directory.listings[id].size:
                        self._hold(id, self._read(id), forced)
            self._enforce([rule for rule in growth.rules if self.rules.get(rule.id) is rule])
        except (ConflictError, ReasoningError):
            self._narrow(self._claimed())
            raise

    def _enforce(self, rules: Collection[Reading]) -> None:
        """All at once, since one may be what keeps another from a clash."""
        if rules:
            self._rulebook.apply_quietly({}, {rule.id: rule for rule in rules}, forced=True)
            suspended = self._rulebook.suspended
            for id, error in {rule.id: suspended.pop(rule.id) for rule in rules if rule.id in suspended}.items():
                raise TooHardError(f"the rule {printable(id)} cannot be put in force here: {error}")

    def _narrow(self, goals: Iterable[Goal]) -> None:
        """Start over from goals that are complete, and drop what only the others needed."""
        directory, old, new = self.directory, self.relevance, Relevance(self._ontology)
        for form in directory.by_form:
            new.add_form(form)
        for rule in self.rules.values():
            new.add_rule(rule)
        for goal in goals:
            new.add_goal(goal)
        new.grow()
        self.relevance = new
        if idle := [id for id, rule in self._rulebook.readings.items() if not new.needs(rule)]:
            self._rulebook.apply_quietly({}, dict.fromkeys(idle), forced=True)
        forms = (form for form in directory.by_form if old.needs(form) and not new.needs(form))
        drops_names = old.needs_all_names and not new.needs_all_names
        ids = directory.listings.keys() if drops_names else directory.having(forms, old.names_beyond(new))
        with collector.paused():
            for id in directory.oldest_first(ids):
                self._trim(id, self._read(id))

    def _trim(self, id: str, assertions: Sequence[Assertion]) -> None:
        with suppress(TooHardError):  # The smaller model can be the harder one to find, and holding more does no harm.
            self._hold(id, assertions, forced=False)

    def _hold(self, id: str, assertions: Sequence[Assertion], forced: bool) -> None:
        kept = self.relevance.sift(assertions)
        self._rulebook.apply_quietly({id: self._with_mentions(kept, self.directory.listings[id])}, {}, forced)
        self.directory.note_held(id, len(kept))

    def _with_mentions(self, kept: Sequence[Assertion], listing: Listing) -> Sequence[Assertion]:
        if len(kept) == listing.size or not self.relevance.needs_all_names:
            return kept
        mentioned = set(names_in(kept))
        return [*kept, *(ClassAssertion(name, THING) for name in listing.names if name not in mentioned)]

    def _claimed(self) -> set[Goal]:
        return self._recent.union(*self._claims.values())

    def _has_idle_forms(self) -> bool:
        """A plain class or property that nothing asserts any more makes nothing else matter, and only takes room."""
        idle = self.relevance.forms.difference(self.directory.by_form)
        return len(idle) > _MOST_IDLE_FORMS or SAME in idle or not all(isinstance(form, str | Link) for form in idle)
