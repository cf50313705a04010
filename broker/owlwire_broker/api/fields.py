"""Checks on the fields of a request, the same for URL parameters, JSON bodies and frames.

An unknown field is refused: `tll=60` would otherwise make a publication live forever. A null counts as absent.
"""

import uuid
from collections.abc import Callable, Collection, Mapping
from typing import Literal, TypeAlias, TypeVar

from aiohttp import web

from ..core import Publish
from ..errors import MalformedError
from ..quantities import duration
from ..webhooks import read_secret
from ..wording import LONGEST_NAME, is_name, quoted, unknown
from .access import Client

Fields: TypeAlias = Mapping[str, object]
Word = TypeVar("Word", bound=str)

LAST_SEQ = 2**63 - 1
PUBLISH_OPTIONS = frozenset({"ttl", "publisher", "on_conflict", "base"})


def parameters(request: web.BaseRequest, known: Collection[str] = (), lists: Collection[str] = ()) -> Fields:
    """The parameters in the URL, each known and given once. Those that are `lists` may be given more often."""
    if not request.rel_url.raw_query_string:
        return {}
    only(request.query, (*known, *lists), "parameter")
    if repeated := [name for name in request.query if len(request.query.getall(name)) > 1 and name not in lists]:
        raise MalformedError(f"the parameter {repeated[0]} is given more than once")
    return {**request.query, **{name: request.query.getall(name, []) for name in lists}} if lists else request.query


def only(fields: Fields, known: Collection[str], kind: str = "field") -> None:
    for field in fields:
        if field not in known:
            raise MalformedError(unknown(kind, field, known))


def text(fields: Fields, field: str) -> str:
    value = fields.get(field)
    if not isinstance(value, str):
        raise MalformedError(f"{field} is missing" if value is None else f"{field} must be a string")
    return value


def optional_text(fields: Fields, field: str) -> str | None:
    return None if fields.get(field) is None else text(fields, field)


def name(fields: Fields, field: str) -> str:
    return checked_name(text(fields, field), field)


def checked_name(value: str, field: str) -> str:
    if not is_name(value):
        raise MalformedError(
            f"{field} must be 1 to {LONGEST_NAME} printable characters, other than '.' and '..'; got {quoted(value)}"
        )
    return value


def choice(fields: Fields, field: str, words: tuple[Word, ...]) -> Word:
    """One of `words`, and the first by default."""
    value = fields.get(field)
    for word in words:
        if value is None or value == word:
            return word
    raise MalformedError(unknown(field, value, words))


def flag(fields: Fields, field: str) -> bool:
    value = fields.get(field)
    if value is not None and not isinstance(value, bool):
        raise MalformedError(f"{field} must be true or false; got {quoted(value)}")
    return bool(value)


def whole(fields: Fields, field: str, default: int, least: int, most: int) -> int:
    value = fields.get(field)
    if value is None:
        return default
    if type(value) is not int or not least <= value <= most:
        raise MalformedError(f"{field} must be a whole number from {least} to {most}; got {quoted(value)}")
    return value


def digits(parameters: Fields, name: str, least: int, most: int) -> int | None:
    """A whole number in a URL."""
    text = optional_text(parameters, name)
    is_number = text is not None and text.isascii() and text.isdigit() and len(text) < 20
    return None if text is None else whole({name: int(text) if is_number else text}, name, least, least, most)


def ttl(fields: Fields) -> float | None:
    value = fields.get("ttl")
    try:
        return None if value is None else duration(value)
    except ValueError as error:
        raise MalformedError(f"ttl: {error}") from None


def seq(fields: Fields, field: str) -> int | None:
    return None if fields.get(field) is None else whole(fields, field, default=0, least=0, most=LAST_SEQ)


def match(fields: Fields) -> Literal["answers", "publications"]:
    return "answers" if choice(fields, "match", ("answers", "publications")) == "answers" else "publications"


def texts(fields: Fields, field: str) -> tuple[str, ...]:
    """A list of strings, or one alone."""
    value = fields.get(field)
    items = [] if value is None else value if isinstance(value, list) else [value]
    if not all(isinstance(item, str) for item in items):
        raise MalformedError(f"{field} must be a string, or a list of strings")
    return tuple(dict.fromkeys(map(str, items)))


def webhook(fields: Fields, check_url: Callable[[str], object]) -> tuple[str | None, str | None]:
    """Its URL, as `check_url` returns it, and its secret, if they are given."""
    value = fields.get("webhook")
    if value is None:
        return None, None
    given = {"url": value} if isinstance(value, str) else value
    if not isinstance(given, dict):
        raise MalformedError('webhook must be a URL, or an object such as {"url": "...", "secret": "whsec_..."}')
    only(given, ("url", "secret"))
    secret = optional_text(given, "secret")
    try:
        if secret is not None:
            read_secret(secret)
    except ValueError as error:
        raise MalformedError(f"webhook: {error}") from None
    return str(check_url(text(given, "url"))), secret


def publish_change(
    name_given: str | None, data: bytes | str, media_type: str | None, options: Fields, client: Client
) -> Publish:
    id = name_given or uuid.uuid4().hex
    if PUBLISH_OPTIONS.isdisjoint(options):
        return Publish(id, data, media_type, None, False, None, name_given is None, client.actor)
    by = client.publishing_as(None if options.get("publisher") is None else name(options, "publisher"))
    displaces = choice(options, "on_conflict", ("reject", "replace")) == "replace"
    return Publish(
        id, data, media_type, ttl(options), displaces, optional_text(options, "base"), name_given is None, by
    )
