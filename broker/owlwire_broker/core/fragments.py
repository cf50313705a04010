"""The knowledge of a node that is a fragment: it collects from the logged publications what it comes to need."""

from collections.abc import Collection, Mapping
from typing import Any, NamedTuple, cast

from owlwire_reasoning import Cache, Document, Fragment, Ontology, Rule, Share, TooHardError, Update

from ..errors import SetupError
from ..log import BehindError, records
from ..settings import Settings
from .knowledge import Knowledge
from .ledger import Publication, document_of
from .ontologies import Source

LINGER_SECONDS = 30.0
"""What nothing needs any more is held for between one and two of these, in case the question is asked again."""


class Holding(NamedTuple):
    held: int
    live: int
    share: Share


class FragmentKnowledge(Knowledge):
    kb: Fragment

    def __init__(self, source: Source, settings: Settings, cache: Cache | None, *, decides: bool) -> None:
        self._shelf: dict[str, bytes] = {}
        """The record of each publication, as the knowledge base has it. The ledger shares the bytes, but lags behind
        during a commit and runs ahead of a successor."""
        super().__init__(source, settings, cache)
        self.kb.decides = self.decides = decides

    def lead(self) -> None:
        """Raises SetupError, which stops the node, so that it never decides without a rule."""
        try:
            self.kb.decides = self.decides = True
        except TooHardError as error:
            raise SetupError(
                f"this fragment cannot take over deciding, as the rules are too hard here: {error}. "
                "Nothing was changed; start it with a larger budget"
            ) from None

    def step_down(self) -> None:
        """Subscribers to a durable subscription are served from the log, so a follower needs no query for it."""
        self.kb.decides = self.decides = False
        for id in list(self.watched.values()):
            self.unwatch(id)

    @property
    def counts(self) -> tuple[int, int]:
        """Of the assertions that it holds, and those that are live. Reading them needs no turn."""
        return self.kb.assertions, self.kb.live_assertions

    def holding(self) -> Holding:
        return Holding(*self.counts, self.kb.share())

    def restate(
        self,
        publications: Mapping[str, Publication],
        leaving: Collection[str] = (),
        rules: Mapping[str, Rule | None] | None = None,
        *,
        forced: bool,
    ) -> Update:
        update = super().restate(publications, leaving, rules, forced=forced)
        self._unshelve(leaving)
        self._shelf |= {id: publication.record for id, publication in publications.items()}
        return update

    def note(self, record: records.Record, packed: bytes) -> None:
        match record:
            case records.Published():
                self._unshelve(record.displaced)
                self._shelf[record.id] = packed
            case records.Withdrawn():
                self._unshelve([record.id])
            case records.Combined():
                for part in record.parts:
                    self.note(records.decode(part), part)

    def follow(self, record: records.Record) -> Update | None:
        try:
            return super().follow(record)
        except TooHardError as error:
            raise BehindError(f"this fragment could not follow a change: {error}") from None

    def _start(self, ontology: Ontology, **options: Any) -> Fragment:
        return Fragment(ontology, self._stored, decides=False, **options)

    def _stored(self, id: str) -> Document:
        return document_of(cast(records.Published, records.decode(self._shelf[id])))

    def _unshelve(self, ids: Collection[str]) -> None:
        for id in ids:
            self._shelf.pop(id, None)
