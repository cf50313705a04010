"""The blocking client. It has no logic of its own: each method waits for AsyncClient's, and takes its signature."""

import functools
import weakref
from collections.abc import AsyncGenerator, Callable, Coroutine, Generator
from ssl import SSLContext
from typing import Any, Concatenate, ParamSpec, Self, TypeVar

from ._background import Background
from ._client import AsyncClient
from ._durations import Duration
from ._view import View

P = ParamSpec("P")
T = TypeVar("T")


def _waiting(
    method: Callable[Concatenate[AsyncClient, P], Coroutine[Any, Any, T]],
) -> Callable[Concatenate["Client", P], T]:
    @functools.wraps(method, assigned=("__name__", "__doc__"))
    def wait(self: "Client", /, *args: P.args, **kwargs: P.kwargs) -> T:
        client = self._client

        async def call() -> T:
            return await method(client, *args, **kwargs)

        result = self._background.run(call)
        if isinstance(result, View):
            # A client that nothing refers to is closed, and its views with it.
            weakref.finalize(result, id, self)
        return result

    return wait


def _iterating(
    method: Callable[Concatenate[AsyncClient, P], AsyncGenerator[T, None]],
) -> Callable[Concatenate["Client", P], Generator[T, None, None]]:
    @functools.wraps(method, assigned=("__name__", "__doc__"))
    def iterate(self: "Client", /, *args: P.args, **kwargs: P.kwargs) -> Generator[T, None, None]:
        yield from self._background.iterate(method(self._client, *args, **kwargs))

    return iterate


class Client:
    """Talks to a broker as AsyncClient does, with the same arguments and methods, but each call blocks.

    Use it in `with`, or call `close`. Threads may share it. Ctrl+C ends the call that waits, and leaves it usable.
    """

    def __init__(
        self,
        url: str | None = None,
        *,
        token: str | None = None,
        ssl: SSLContext | None = None,
        reconnect_for: Duration | None = None,
    ) -> None:
        self._client = AsyncClient(url, token=token, ssl=ssl, reconnect_for=reconnect_for)
        self._background = Background(self._client.close)
        weakref.finalize(self, self._background.stop)

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        self.close()

    def close(self) -> None:
        """End every subscription and view. The client cannot be used again."""
        self._background.stop()

    publish = _waiting(AsyncClient.publish)
    retract = _waiting(AsyncClient.retract)
    get = _waiting(AsyncClient.get)
    publications = _waiting(AsyncClient.publications)
    query = _waiting(AsyncClient.query)
    explain = _waiting(AsyncClient.explain)
    terms = _waiting(AsyncClient.terms)
    individual = _waiting(AsyncClient.individual)
    prefixes = _waiting(AsyncClient.prefixes)
    node = _waiting(AsyncClient.node)
    subscribe = _iterating(AsyncClient.subscribe)
    view = _waiting(AsyncClient.view)
    sync = _waiting(AsyncClient.sync)
    register = _waiting(AsyncClient.register)
    unregister = _waiting(AsyncClient.unregister)
    status = _waiting(AsyncClient.status)
    attach = _iterating(AsyncClient.attach)
    set_rule = _waiting(AsyncClient.set_rule)
    get_rule = _waiting(AsyncClient.get_rule)
    delete_rule = _waiting(AsyncClient.delete_rule)
    rules = _waiting(AsyncClient.rules)
    ontology = _waiting(AsyncClient.ontology)
    change_ontology = _waiting(AsyncClient.change_ontology)
    forecast = _waiting(AsyncClient.forecast)
    changes = _waiting(AsyncClient.changes)
    get_change = _waiting(AsyncClient.get_change)
    approve = _waiting(AsyncClient.approve)
    withdraw = _waiting(AsyncClient.withdraw)
    comment = _waiting(AsyncClient.comment)
    comments = _waiting(AsyncClient.comments)
