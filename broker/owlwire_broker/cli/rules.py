"""`owlwire set-rule`, `load-rules`, `rules`, `rule` and `delete-rule`."""

from typing import Annotated, Literal

from typer import Argument, Option

from ..wording import quoted
from . import completion
from .remote import Query, Style, Token, Url, query_text, reporting, talking
from .rule_files import read_rules
from .terminal import CommandError, complain, warn

Kind = Literal["derive", "constraint", "action"]
Id = Annotated[str, Argument(metavar="ID", help="The rule's name.", autocompletion=completion.rule_ids)]


def set_rule(
    id: Id,
    kind: Annotated[Kind, Argument(metavar="KIND", help="derive, constraint or action.")],
    query: Query,
    description: Annotated[str | None, Option(metavar="TEXT", help="What it is for.")] = None,
    takes: Annotated[list[str] | None, Option("--takes", metavar="CLASS", help="An input. Repeat for more.")] = None,
    gives: Annotated[list[str] | None, Option("--gives", metavar="CLASS", help="An output. Repeat for more.")] = None,
    message: Annotated[str | None, Option(metavar="TEXT", help="What a constraint refuses with.")] = None,
    webhook: Annotated[str | None, Option(metavar="URL", help="What an action calls for each new match.")] = None,
    ttl: Annotated[str | None, Option("--ttl", metavar="TIME", help="How long an action's replies live.")] = None,
    after: Annotated[list[str] | None, Option(metavar="ID", help="An action to wait for. Repeat for more.")] = None,
    join: Annotated[Literal["all", "any"] | None, Option(help="How many of those to wait for; all by default.")] = None,
    url: Url = None,
    token: Token = None,
    output: Style = None,
) -> None:
    """Make or replace a rule."""
    text = query_text(query)
    with talking(url, token, output) as talk:
        receipt = talk.client.set_rule(
            id,
            kind,
            text,
            description=description,
            input=takes or (),
            output=gives or (),
            message=message,
            webhook=webhook,
            ttl=ttl,
            after=after or (),
            join=join,
        )
        warn(receipt.warnings)
        talk.out.rule_set(receipt)


def load_rules(
    file: Annotated[str, Argument(metavar="FILE", help="TOML, as for serve --rules; - is standard input.")],
    url: Url = None,
    token: Token = None,
    output: Style = None,
) -> None:
    """Set each rule of a file. Stops at the first that is refused."""
    found = read_rules(file)
    with talking(url, token, output) as talk:
        for id, arguments in found.items():
            with reporting(talk.spelling, f"{quoted(id)}: "):
                receipt = talk.client.set_rule(id, **arguments)
            warn(f"{quoted(id)}: {warning}" for warning in receipt.warnings)
            talk.out.rule_set(receipt)


def rules(
    kind: Annotated[Kind | None, Option(help="Only rules of this kind.")] = None,
    takes: Annotated[list[str] | None, Option("--takes", metavar="CLASS", help="What you have. Repeatable.")] = None,
    gives: Annotated[list[str] | None, Option("--gives", metavar="CLASS", help="What you want. Repeatable.")] = None,
    publication: Annotated[
        str | None, Option(metavar="ID", help="Only rules that apply to it.", autocompletion=completion.publication_ids)
    ] = None,
    offset: Annotated[int, Option(metavar="NUMBER", help="How many to pass over.")] = 0,
    limit: Annotated[int, Option(metavar="NUMBER", help="The most to list.")] = 100,
    url: Url = None,
    token: Token = None,
    output: Style = None,
) -> None:
    """List the rules, or find those that fit. Exits 1 if none fits."""
    with talking(url, token, output) as talk:
        found = talk.client.rules(
            kind=kind, input=takes or (), output=gives or (), publication=publication, offset=offset, limit=limit
        )
        if not found and (takes or gives or publication):
            raise CommandError("no rule fits", status=1)
        talk.out.rules(found)
        if found.more:
            complain("there are more; --limit shows more")


def rule(id: Id, url: Url = None, token: Token = None, output: Style = None) -> None:
    """Print a rule, and how it is doing."""
    with talking(url, token, output) as talk:
        talk.out.rule(talk.client.get_rule(id))


def delete_rule(id: Id, url: Url = None, token: Token = None, output: Style = None) -> None:
    """Delete a rule, and with it what it derived."""
    with talking(url, token, output) as talk:
        talk.out.removed("deleted", id, talk.client.delete_rule(id))


COMMANDS = (set_rule, load_rules, rules, rule, delete_rule)
