"""An incremental OWL 2 DL reasoner with continuous queries.

Only the names in `__all__` are public. Those imported as `name as name` are for the broker, which is released with it.
"""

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
    Assertion,
    Entry,
    Explanation,
    Individual,
    Justification,
    Match,
    Rule,
    Step,
    Subscription,
    Update,
)
from .syntax.editing import Statements as Statements
from .syntax.feeds import Feed
from .syntax.files import gather_ontology as gather_ontology
from .syntax.files import load_ontology, parse_ontology
from .syntax.files import restore_ontology as restore_ontology
from .syntax.formats import MEDIA_TYPES
from .syntax.limits import DEEPEST_NESTING as DEEPEST_NESTING
from .syntax.limits import DEFAULT_LIMITS as DEFAULT_LIMITS
from .syntax.limits import ParseLimits
from .syntax.publication import parse_publication, with_feed_prefixes
from .syntax.rdf import Document, parse_rdf, to_ntriples
from .syntax.sources import Sources as Sources

__all__ = [
    "DEFAULT_BUDGET",
    "MEDIA_TYPES",
    "Affected",
    "Answers",
    "Assertion",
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
    "Step",
    "Subscription",
    "Term",
    "TooHardError",
    "TooManyRowsError",
    "Triple",
    "UnknownFormatError",
    "UnsupportedError",
    "Update",
    "load_ontology",
    "parse_ontology",
    "parse_publication",
    "parse_rdf",
    "short_name",
    "to_ntriples",
    "with_feed_prefixes",
]
