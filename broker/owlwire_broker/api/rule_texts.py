"""A rule's fields, read from a request's body or from a table in a TOML file."""

from collections.abc import Callable

from ..errors import BrokerError, MalformedError, SetupError
from ..log.records import RuleText
from ..settings import Settings, read_toml
from ..webhooks import Sender
from ..wording import quoted
from . import fields
from .fields import Fields

KINDS = ("derive", "constraint", "action")
_COMMON = ("kind", "query", "description", "input", "output")
_OWN = {"derive": (), "constraint": ("message",), "action": ("webhook", "ttl", "after", "join")}


def read_rule(asked: Fields, check_url: Callable[[str], object]) -> RuleText:
    fields.text(asked, "kind")
    kind = fields.choice(asked, "kind", KINDS)
    fields.only(asked, (*_COMMON, *_OWN[kind]))
    url, secret = fields.webhook(asked, check_url)
    if kind == "action" and url is None:
        raise MalformedError("an action needs a webhook")
    return RuleText(
        kind,
        fields.text(asked, "query"),
        fields.optional_text(asked, "description"),
        fields.texts(asked, "input"),
        fields.texts(asked, "output"),
        fields.optional_text(asked, "message"),
        url,
        secret,
        fields.ttl(asked),
        fields.texts(asked, "after"),
        fields.choice(asked, "join", ("all", "any")),
    )


def read_rule_tables(tables: Fields, check_url: Callable[[str], object]) -> dict[str, RuleText]:
    """The rules of one TOML file. Raises ValueError, which names the rule."""
    rules = {}
    for id, table in tables.items():
        try:
            if not isinstance(table, dict):
                raise MalformedError("a rule is a table, which begins with its id in square brackets")
            rules[fields.checked_name(id, "a rule's id")] = read_rule(table, check_url)
        except BrokerError as error:
            raise ValueError(f"{quoted(id)}: {error}") from error
    return rules


def read_rule_files(settings: Settings) -> dict[str, RuleText] | None:
    """None if the settings name no file, which leaves the stored rules alone. Raises SetupError."""
    sender, rules = Sender(settings.webhooks), dict[str, RuleText]()
    for file in settings.rules:
        tables = read_toml(file)
        if repeated := tables.keys() & rules.keys():
            raise SetupError(f"{file}: {quoted(min(repeated))}: an earlier file has a rule with this id")
        try:
            rules |= read_rule_tables(tables, sender.check)
        except ValueError as error:
            raise SetupError(f"{file}: {error}") from error
    return rules if settings.rules else None
