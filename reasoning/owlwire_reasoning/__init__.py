"""An incremental OWL 2 DL reasoner with continuous queries. Only the names listed here are public."""

from .errors import (
    CacheError,
    ConstraintError,
    InconsistentError,
    ParseError,
    ReasoningError,
    TooHardError,
    TooManyRowsError,
    UnknownFormatError,
    UnsupportedError,
)
from .fragments.fragment import Fragment, Share
from .knowledge_base import DEFAULT_BUDGET, KnowledgeBase
from .owl.ontology import Ontology
from .owl.render import short_name
from .owl.terms import Literal, Term, Triple
from .paging.cache import Cache
from .query.model import Cells as Row
from .query.view import Delta
from .results import (
    Affected,
    Answers,
    Entry,
    Explanation,
    Individual,
    Justification,
    Match,
    Rule,
    Stated,
    Step,
    Subscription,
    Update,
)
from .syntax.editing import Statements
from .syntax.feeds import Feed
from .syntax.files import gather_ontology, load_ontology, parse_ontology, restore_ontology
from .syntax.formats import MEDIA_TYPES
from .syntax.limits import DEEPEST_NESTING, DEFAULT_LIMITS, ParseLimits
from .syntax.publication import parse_publication, with_feed_prefixes
from .syntax.rdf import Document, parse_rdf, to_ntriples
from .syntax.sources import Sources

__all__ = [
    "DEEPEST_NESTING",
    "DEFAULT_BUDGET",
    "DEFAULT_LIMITS",
    "MEDIA_TYPES",
    "Affected",
    "Answers",
    "Cache",
    "CacheError",
    "ConstraintError",
    "Delta",
    "Document",
    "Entry",
    "Explanation",
    "Feed",
    "Fragment",
    "InconsistentError",
    "Individual",
    "Justification",
    "KnowledgeBase",
    "Literal",
    "Match",
    "Ontology",
    "ParseError",
    "ParseLimits",
    "ReasoningError",
    "Row",
    "Rule",
    "Share",
    "Sources",
    "Stated",
    "Statements",
    "Step",
    "Subscription",
    "Term",
    "TooHardError",
    "TooManyRowsError",
    "Triple",
    "UnknownFormatError",
    "UnsupportedError",
    "Update",
    "gather_ontology",
    "load_ontology",
    "parse_ontology",
    "parse_publication",
    "parse_rdf",
    "restore_ontology",
    "short_name",
    "to_ntriples",
    "with_feed_prefixes",
]
