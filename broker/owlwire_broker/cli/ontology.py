"""`owlwire pull`, `push`, `history`, `revert`, `approve`, `withdraw` and `comment`."""

import sys
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Literal

from typer import Argument, Option

from .remote import Style, Talk, Token, Url, talking
from .terminal import CommandError, complain, warn

if TYPE_CHECKING:
    from owlwire import Change, Forecast

Id = Annotated[int, Argument(metavar="ID", min=0, help="The change's number.")]
Why = Annotated[str | None, Option("--message", "-m", metavar="TEXT", help="Why, for the history.")]
DryRun = Annotated[bool, Option("--dry-run", help="Only show what it would do, and to which subscriptions.")]


def pull(url: Url = None, token: Token = None) -> None:
    """Print the live ontology as Turtle. Its version goes to standard error."""
    with talking(url, token, None) as talk:
        ontology = talk.client.ontology()
    sys.stdout.buffer.write(ontology.data.encode())
    sys.stdout.flush()
    complain(f"this is version {ontology.version}; push it back with --version {ontology.version}")


def push(
    files: Annotated[list[Path], Argument(metavar="FILE", help="The whole ontology, read with its imports.")],
    message: Why = None,
    version: Annotated[int | None, Option(metavar="N", min=0, help="Refuse if the live one is not at this.")] = None,
    dry_run: DryRun = False,
    url: Url = None,
    token: Token = None,
    output: Style = None,
) -> None:
    """Change the live ontology by its difference from these files."""
    from owlwire_reasoning import ReasoningError, Statements, gather_ontology

    try:
        text = Statements.restore(gather_ontology(*files)[1]).turtle()
    except ReasoningError as error:
        raise CommandError(str(error)) from error
    with talking(url, token, output) as talk:
        if dry_run:
            _foretell(talk, talk.client.forecast(ontology=text, version=version))
        else:
            _report(talk, talk.client.change_ontology(ontology=text, version=version, comment=message))


def history(
    id: Annotated[int | None, Argument(metavar="[ID]", min=0, help="A change to show in full.")] = None,
    state: Annotated[Literal["proposed", "applied", "withdrawn"] | None, Option(help="Only those in it.")] = None,
    term: Annotated[str | None, Option("--term", metavar="TERM", help="Only those that mention it.")] = None,
    limit: Annotated[int, Option(metavar="NUMBER", help="The most to list.")] = 20,
    url: Url = None,
    token: Token = None,
    output: Style = None,
) -> None:
    """List the ontology's changes and proposals, or show one. The newest come first."""
    with talking(url, token, output) as talk:
        if id is not None:
            talk.out.change(talk.client.get_change(id))
            return
        found = talk.client.changes(state=state, term=term, limit=limit)
        talk.out.changes(found)
        if found.more:
            complain("there are more; --limit shows more")


def revert(
    id: Id, message: Why = None, dry_run: DryRun = False, url: Url = None, token: Token = None, output: Style = None
) -> None:
    """Undo a change to the ontology, by a new one."""
    with talking(url, token, output) as talk:
        if dry_run:
            _foretell(talk, talk.client.forecast(revert=id))
        else:
            _report(talk, talk.client.change_ontology(revert=id, comment=message))


def approve(id: Id, dry_run: DryRun = False, url: Url = None, token: Token = None, output: Style = None) -> None:
    """Approve a proposal. The last approval that it needs applies it."""
    with talking(url, token, output) as talk:
        if dry_run:
            proposal = talk.client.get_change(id)
            _foretell(talk, talk.client.forecast(add=proposal.added, remove=proposal.removed))
        else:
            _report(talk, talk.client.approve(id))


def withdraw(id: Id, url: Url = None, token: Token = None, output: Style = None) -> None:
    """Withdraw a proposal."""
    with talking(url, token, output) as talk:
        _report(talk, talk.client.withdraw(id))


def comment(
    about: Annotated[str, Argument(metavar="TERM|ID", help="A term such as :Story, or a change's number.")],
    text: Annotated[str | None, Argument(metavar="[TEXT]", help="Without it, the comments are listed.")] = None,
    url: Url = None,
    token: Token = None,
    output: Style = None,
) -> None:
    """Comment on a term or a change, or read the comments."""
    subject = int(about) if about.isdecimal() else about
    with talking(url, token, output) as talk:
        talk.out.comments(talk.client.comments(subject) if text is None else [talk.client.comment(subject, text)])


def _foretell(talk: Talk, forecast: "Forecast") -> None:
    warn(forecast.warnings)
    talk.out.forecast(forecast)


def _report(talk: Talk, change: "Change | None") -> None:
    if change is None:
        complain("there is nothing to change")
        return
    warn(change.warnings)
    talk.out.change(change)


COMMANDS = (pull, push, history, revert, approve, withdraw, comment)
