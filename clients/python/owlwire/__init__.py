"""The Python client of an Owlwire broker.

    with owlwire.Client() as client:
        client.publish(":Zephyr a :Airline .", ttl="10m")
        for delta in client.subscribe("SELECT ?x { ?x a :Company }"):
            print(delta.added, delta.removed)

`AsyncClient` has the same calls for asyncio. The names in `__all__` are the whole public interface.
"""

from importlib import import_module
from typing import TYPE_CHECKING

from ._errors import DisconnectedError, InconsistentError, NotFoundError, OwlwireError, RefusedError
from ._individual import Individual
from ._ontology import Change, Comment, Effect, Forecast, Ontology
from ._results import (
    Answers,
    Assertion,
    Delta,
    Entry,
    Explanation,
    Fragment,
    Justification,
    Node,
    Page,
    Publication,
    PublicationSummary,
    Receipt,
    Registration,
    Status,
    Step,
    WebhookStatus,
)
from ._rules import ConstraintError, Rule, RuleReceipt, Trouble
from ._terms import IRI, BlankNode, Literal, Row, Term

if TYPE_CHECKING:
    from ._blocking import Client
    from ._client import AsyncClient
    from ._view import View
else:
    # These need asyncio and aiohttp, which take far longer to load than all the rest.
    _LAZY = {"AsyncClient": "._client", "Client": "._blocking", "View": "._view"}

    def __getattr__(name: str) -> object:
        if name not in _LAZY:
            raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
        return getattr(import_module(_LAZY[name], __name__), name)

    def __dir__() -> list[str]:
        return __all__


__all__ = [
    "IRI",
    "Answers",
    "Assertion",
    "AsyncClient",
    "BlankNode",
    "Change",
    "Client",
    "Comment",
    "ConstraintError",
    "Delta",
    "DisconnectedError",
    "Effect",
    "Entry",
    "Explanation",
    "Forecast",
    "Fragment",
    "InconsistentError",
    "Individual",
    "Justification",
    "Literal",
    "Node",
    "NotFoundError",
    "Ontology",
    "OwlwireError",
    "Page",
    "Publication",
    "PublicationSummary",
    "Receipt",
    "RefusedError",
    "Registration",
    "Row",
    "Rule",
    "RuleReceipt",
    "Status",
    "Step",
    "Term",
    "Trouble",
    "View",
    "WebhookStatus",
]
