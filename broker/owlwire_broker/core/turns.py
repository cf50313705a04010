"""A request waiting for its place in the order, and its outcome."""

import asyncio
import logging
from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

from owlwire_reasoning import CacheError, ReasoningError

from ..errors import BrokerError, InDoubtError, InternalError, UnavailableError
from ..log import LogError, UnknownOutcomeError
from .changes import Change

logger = logging.getLogger(__name__)


@dataclass(slots=True, eq=False)
class Turn:
    task: Change | Callable[[], Any]
    """A change, or a read."""
    reply: asyncio.Future[Any]
    arrived: float
    """By `time.perf_counter`."""
    then: Callable[[Any], object] | None = None
    ticket: str = ""
    """Names a change among all the nodes of a cluster."""
    result: Any = None
    error: Exception | None = None

    def take(self, work: Callable[..., Any], *arguments: object) -> None:
        """Keep the outcome of `work` until it may be told. Without its cache, the broker cannot go on."""
        try:
            self.result, self.error = work(*arguments), None
        except (ReasoningError, BrokerError) as error:
            # The traceback would tie the refused document into a cycle that only the collector can free.
            error.__cause__ = error.__context__ = None
            self.error = error.with_traceback(None)
        except CacheError:
            raise
        except Exception:
            logger.exception("a request failed in the reasoner")
            self.error = InternalError()

    def fail(self, cause: LogError) -> None:
        if isinstance(cause, UnknownOutcomeError):
            self.error = InDoubtError(f"the change may or may not have been made: {cause}")
        else:
            self.error = UnavailableError(f"nothing was changed, because the log cannot be written: {cause}")

    def answer(self) -> None:
        if self.error is None and self.then is not None:
            self.then(self.result)
        if self.reply.done():  # its caller gave up
            return
        if self.error is None:
            self.reply.set_result(self.result)
        else:
            self.reply.set_exception(self.error)
