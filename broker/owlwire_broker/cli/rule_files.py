"""A TOML file of rules, read as `serve` reads it, as the arguments of the client's `set_rule`."""

from graphlib import CycleError, TopologicalSorter
from typing import TYPE_CHECKING, Any

from ..wording import quoted
from .remote import read
from .terminal import CommandError

if TYPE_CHECKING:
    from ..log.records import RuleText


def read_rules(file: str) -> dict[str, dict[str, Any]]:
    """In the file's order, but with each action after those that it waits for."""
    from ..api import read_rule_tables
    from ..settings import parse_toml

    where = "" if file == "-" else f"{file}: "
    try:
        # Only the broker knows which URLs it allows.
        rules = read_rule_tables(parse_toml(read(file)), check_url=str)
        depths: dict[str, int] = {}
        awaited = {id: [other for other in rule.after if other in rules] for id, rule in rules.items()}
        for id in TopologicalSorter(awaited).static_order():
            depths[id] = max((depths[other] + 1 for other in awaited[id]), default=0)
    except CycleError as cycle:
        raise CommandError(f"{where}actions would wait in a circle: {', '.join(map(quoted, cycle.args[1]))}") from None
    except ValueError as error:
        raise CommandError(f"{where}{error}") from error
    return {id: _arguments(rules[id]) for id in sorted(rules, key=depths.__getitem__)}


def _arguments(rule: "RuleText") -> dict[str, Any]:
    arguments: dict[str, Any] = {"kind": rule.kind, "query": rule.query, "description": rule.description}
    arguments |= {"input": rule.inputs, "output": rule.outputs, "message": rule.message}
    if rule.kind == "action":
        arguments |= {"webhook": rule.url, "secret": rule.secret}
        arguments |= {"ttl": rule.ttl, "after": rule.after, "join": rule.join}
    return arguments
