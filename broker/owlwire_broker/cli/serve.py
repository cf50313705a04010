"""`owlwire serve`."""

import logging
import os
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

from typer import Exit, Option

from .terminal import CommandError, clash, complain, say

if TYPE_CHECKING:
    from ..settings import Settings

logger = logging.getLogger(__name__)

Config = Annotated[Path | None, Option(metavar="FILE", help="A TOML file of settings.")]
DataDir = Annotated[Path | None, Option(metavar="DIR", help="Where state is kept; your data directory by default.")]
Redis = Annotated[str | None, Option(metavar="URL", help="Keep state in this Redis, which nodes can share.")]


def serve(
    config: Config = None,
    ontology: Annotated[list[Path] | None, Option(metavar="PATH", help="An ontology file. Repeat for more.")] = None,
    rules: Annotated[list[Path] | None, Option(metavar="FILE", help="A TOML file of rules. Repeat for more.")] = None,
    host: Annotated[str | None, Option(metavar="ADDRESS", help="Where to listen; 127.0.0.1 by default.")] = None,
    port: Annotated[str | None, Option(metavar="NUMBER", help="8642 by default; 0 takes a free one.")] = None,
    open: Annotated[bool, Option("--open", help="Listen beyond loopback though no tokens are set.")] = False,
    tls_cert: Annotated[Path | None, Option(metavar="FILE", help="Serve HTTPS with this PEM certificate.")] = None,
    tls_key: Annotated[Path | None, Option(metavar="FILE", help="Its key, if that is in another file.")] = None,
    data_dir: DataDir = None,
    redis: Redis = None,
    fragment: Annotated[bool | None, Option(help="With --redis, hold only the assertions that matter here.")] = None,
    in_memory: Annotated[bool, Option("--in-memory", help="Keep nothing when the process ends.")] = False,
    memory_limit: Annotated[str | None, Option(metavar="SIZE", help="Keep facts on disk, to stay within this.")] = None,
    strict: Annotated[bool | None, Option(help="Refuse an ontology that strays from OWL 2 DL.")] = None,
    budget: Annotated[str | None, Option(metavar="STEPS", help="Reasoning steps a request, or 'unlimited'.")] = None,
    max_body: Annotated[str | None, Option(metavar="SIZE", help="The largest request; 64MB by default.")] = None,
    log_format: Annotated[str | None, Option(metavar="FORMAT", help="text, or json for one object a line.")] = None,
    log_level: Annotated[str | None, Option(metavar="LEVEL", help="debug, info, warning or error.")] = None,
    check: Annotated[bool, Option("--check", help="Report what is wrong with the settings, and do not start.")] = False,
) -> None:
    """Run a broker. Settings come from flags, then OWLWIRE_* variables, then the TOML file."""
    from owlwire_reasoning import CacheError, InconsistentError, ReasoningError

    from .. import server
    from ..errors import SetupError
    from ..log import LogError
    from ..logs import log_to_standard_error
    from ..settings import load_settings, stray_variables

    flags = {
        "ontology": ontology or None,
        "rules": rules or None,
        "host": host,
        "port": port,
        "open": open or None,
        "tls_cert": tls_cert,
        "tls_key": tls_key,
        "data_dir": data_dir,
        "redis": redis,
        "fragment": fragment,
        "in_memory": in_memory or None,
        "memory_limit": memory_limit,
        "strict": strict,
        "budget": budget,
        "max_body": max_body,
        "log_format": log_format,
        "log_level": log_level,
    }
    try:
        settings = load_settings(flags, os.environ, config)
    except SetupError as error:
        raise CommandError(str(error)) from error
    if check:
        _check(settings, stray_variables(os.environ))
        return
    log_to_standard_error(settings.log_format, settings.log_level)
    for complaint in stray_variables(os.environ):
        logger.warning("%s", complaint)
    try:
        server.serve(settings)
    except InconsistentError as error:
        raise _failure(settings, f"cannot load the ontology: {clash(str(error), (), error.axioms)}") from error
    except ReasoningError as error:
        raise _failure(settings, f"cannot load the ontology: {error}") from error
    except (SetupError, LogError, CacheError) as error:
        raise _failure(settings, str(error)) from error


def _check(settings: "Settings", warnings: list[str]) -> None:
    from ..preflight import check_settings

    problems, more_warnings = check_settings(settings)
    for line in (*(f"warning: {warning}" for warning in (*warnings, *more_warnings)), *problems):
        complain(line)
    if problems:
        raise Exit(2)
    say("the settings can be used")


def _failure(settings: "Settings", message: str) -> Exception:
    """Where lines are JSON, so is the last."""
    if settings.log_format != "json":
        return CommandError(message)
    logger.error("%s", message)
    return Exit(2)


COMMANDS = (serve,)
