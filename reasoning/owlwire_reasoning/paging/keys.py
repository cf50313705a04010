"""Terms as bytes, which are equal exactly when the terms are. The separators are bytes that UTF-8 never has."""

from collections.abc import Iterable

from ..owl.terms import XSD, Literal, Term

_LITERAL, _NEXT = b"\xff", b"\xfe"
_ANY_TEXT = "surrogatepass"


def key_of(term: Term) -> bytes:
    if isinstance(term, str):
        return term.encode("utf-8", _ANY_TEXT)
    lexical, datatype, language = term
    datatype = datatype[len(XSD) - 1 :] if datatype.startswith(XSD) else f"<{datatype}"
    parts = (lexical, datatype) if language is None else (lexical, datatype, language)
    return _LITERAL.join([part.encode("utf-8", _ANY_TEXT) for part in parts])


def term_of(key: bytes) -> Term:
    if _LITERAL[0] not in key:
        return key.decode("utf-8", _ANY_TEXT)
    lexical, datatype, *language = [part.decode("utf-8", _ANY_TEXT) for part in key.split(_LITERAL)]
    return Literal(lexical, datatype[1:] if datatype[0] == "<" else XSD + datatype[1:], *language)


def key_of_all(terms: Iterable[Term]) -> bytes:
    return b"".join([key_of(term) + _NEXT for term in terms])


def terms_of(key: bytes) -> tuple[Term, ...]:
    return tuple(map(term_of, key.split(_NEXT)[:-1]))
