"""What a shell offers for arguments that only the broker knows. If it cannot be asked, nothing is offered."""

import re
from collections.abc import Awaitable, Callable, Iterable
from typing import TYPE_CHECKING

from typer import Context

if TYPE_CHECKING:
    from owlwire import AsyncClient

_PATIENCE_SECONDS = 5
_MOST = 1000

_PLAIN_WORD = re.compile(r"\w[\w./@+-]*")
"""Publishers choose these words, and a shell puts them on the command line unquoted."""


def publication_ids(context: Context) -> list[str]:
    async def ask(client: "AsyncClient") -> Iterable[str]:
        return (publication.id for publication in await client.publications(limit=_MOST))

    return _offer(context, ask)


def rule_ids(context: Context) -> list[str]:
    async def ask(client: "AsyncClient") -> Iterable[str]:
        return (rule.id for rule in await client.rules(limit=_MOST))

    return _offer(context, ask)


def individuals(context: Context, incomplete: str) -> list[str]:
    """Names under the empty prefix, and without it, since bash breaks words at a colon."""

    async def ask(client: "AsyncClient") -> Iterable[str]:
        namespace = (await client.prefixes()).get("", "")
        found = await client.terms(incomplete, kind="individual", limit=_MOST)
        return (str(entry.iri).removeprefix(namespace) for entry in found)

    return _offer(context, ask)


def _offer(context: Context, ask: Callable[["AsyncClient"], Awaitable[Iterable[str]]]) -> list[str]:
    import asyncio

    from owlwire import AsyncClient, OwlwireError

    async def words() -> Iterable[str]:
        async with AsyncClient(context.params.get("url"), token=context.params.get("token")) as client:
            return await asyncio.wait_for(ask(client), _PATIENCE_SECONDS)

    try:
        return sorted(filter(_PLAIN_WORD.fullmatch, asyncio.run(words())))
    except (OwlwireError, TimeoutError):
        return []
