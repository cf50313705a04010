"""The broker's settings: a flag wins over an `OWLWIRE_*` variable, which wins over the TOML file."""

import contextlib
import io
import json
import os
import re
import tomllib
from collections.abc import Callable, Mapping
from dataclasses import dataclass, field
from functools import cached_property
from pathlib import Path
from typing import Any, NamedTuple

from yarl import URL

from owlwire_reasoning import DEEPEST_NESTING, DEFAULT_BUDGET, DEFAULT_LIMITS, ParseLimits

from .errors import SetupError
from .quantities import duration, size
from .tokens import Token, read_tokens
from .urls import read_prefixes
from .wording import quoted, unknown

_PREFIX = "OWLWIRE_"
_FILES = {"ontology", "rules"}
_STORES = ("data_dir", "in_memory", "redis")


class WebhookSettings(NamedTuple):
    allow: tuple[URL, ...] = ()
    """The prefixes of the URLs that the broker may call."""
    timeout: float = 10
    """Seconds that one call may take, from connecting to the end of the reply."""
    first_retry: float = 1
    """Seconds before a failed call is made again. The wait doubles with each failure."""
    longest_retry: float = 600
    max_reply: int = 1_000_000
    """Bytes that are read of a reply's body."""


@dataclass(frozen=True)
class Settings:
    """Every setting, with its default. docs/settings.md is the reference."""

    ontology: tuple[Path, ...] = ()
    """The files of the permanent knowledge."""
    rules: tuple[Path, ...] = ()
    """TOML files with a table for each rule."""
    strict: bool = False
    """Refuse what is outside OWL 2 DL, rather than set it aside with a warning."""
    budget: int | None = DEFAULT_BUDGET
    """Reasoning steps that one request may take beyond what its size calls for. None is no limit."""
    host: str = "127.0.0.1"
    port: int = 8642
    tls_cert: Path | None = None
    tls_key: Path | None = None
    """None if the key is in the certificate's file."""
    tokens: tuple[Token, ...] = ()
    """With none, everyone may do everything."""
    approvals: int = 0
    """Editors other than its author who must approve a change to the ontology."""
    open: bool = False
    """Listen beyond loopback though there are no tokens."""
    allowed_hosts: tuple[str, ...] = ()
    """Names by which the broker may be called, beside `localhost` and addresses."""
    allowed_origins: tuple[str, ...] = ()
    """Web pages that may use the broker, beside its own."""
    data_dir: Path | None = None
    """The folder of the embedded log. None is the user's data directory."""
    in_memory: bool = False
    """Keep no log, so that state ends with the process."""
    redis: str | None = field(default=None, repr=False)
    """The URL of the log that a cluster shares. It may hold passwords."""
    redis_replicas: int = 0
    """Redis replicas that must have a change before it is acknowledged."""
    redis_backlog: int = 64_000_000
    """Bytes of recent commits that Redis keeps for nodes that are behind."""
    fragment: bool = False
    """Hold only the assertions that can matter to this node of a cluster."""
    memory_limit: int | None = None
    """Bytes that the process aims to stay within, by keeping its facts on disk. With None they are all in memory."""
    cache_dir: Path | None = None
    """Where it keeps them. None is beside the embedded log, or else a temporary folder."""
    cache_interval: float = 60
    """Seconds between saves of the cache. A start reasons again over what has changed since the last."""
    retention: float = 86_400
    """Seconds for which a durable subscription's deltas are kept."""
    retention_size: int = 10_000_000
    """Bytes of deltas kept for each durable subscription."""
    max_body: int = 64_000_000
    """Bytes in a request's body, before and after decompression, and in a WebSocket message."""
    body_timeout: float = 30
    """Seconds for which a request's body may stall."""
    max_nesting: int = DEFAULT_LIMITS.nesting
    """Levels of brackets or elements in a document."""
    max_entities: int = DEFAULT_LIMITS.entities
    """Entities that an XML document declares."""
    max_entity_growth: int = DEFAULT_LIMITS.entity_growth
    """How many times its size an XML document's entities may expand to, beyond a million characters."""
    max_query: int = 1_000_000
    """Characters in a query."""
    max_answers: int = 1_000_000
    """Rows in the answer to one query or subscription."""
    max_subscriptions: int = 250_000
    """Subscriptions for each client."""
    max_rules: int = 100_000
    max_rounds: int = 16
    """Calls of actions that may follow from each other, by their replies or by `after`."""
    max_rate: int = 100_000
    """Requests and frames a second for each client."""
    send_queue: int = 500_000
    """Rows that may wait for one socket before it is closed as too slow."""
    heartbeat: float = 30
    """Seconds of silence on a socket before it is pinged. The pong is due in half as long."""
    shutdown_grace: float = 10
    """Seconds that each stage of a shutdown may take: finishing changes, then flushing sockets."""
    log_format: str = "text"
    """Or `json`, for one object a line."""
    log_level: str = "info"
    contexts: tuple[tuple[str, Path], ...] = ()
    """The URL of each remote JSON-LD context that publications may name, with the file that has a copy."""
    webhooks: WebhookSettings = WebhookSettings()  # noqa: RUF009 - it is immutable

    @cached_property
    def parse_limits(self) -> ParseLimits:
        return ParseLimits(self.max_nesting, self.max_entities, self.max_entity_growth)

    @cached_property
    def context_copies(self) -> dict[str, object]:
        """The files are read once. Raises SetupError."""
        return {url: _context_in(file) for url, file in self.contexts}


def load_settings(flags: Mapping[str, object], environment: Mapping[str, str], file: Path | None = None) -> Settings:
    """Merge the three sources, or raise SetupError. A flag that is None was not given."""
    if file is None and (named := environment.get(_PREFIX + "CONFIG")):
        file = Path(named)
    values: dict[str, Any] = {}
    for source in (_from_file(file) if file else {}, _from_variables(environment), _from_flags(flags)):
        # Where state is kept is one choice, however many settings spell it.
        stores = [name for name in _STORES if source.get(name) not in (None, False)]
        if len(stores) > 1:
            raise SetupError(f"{' and '.join(stores)} each say where state is kept; choose one")
        values = {name: value for name, value in values.items() if not (stores and name in _STORES)} | source
    settings = Settings(**values)
    if settings.fragment and settings.redis is None:
        raise SetupError("a fragment is a node of a cluster, so fragment needs redis; give --redis URL")
    editors = {token.name for token in settings.tokens if token.roles & {"edit", "admin"}}
    if settings.approvals and len(editors) <= settings.approvals:
        raise SetupError(
            f"approvals = {settings.approvals} needs tokens for {settings.approvals + 1} editors, "
            f"since nobody approves their own change; there are {len(editors)}"
        )
    return settings


def stray_variables(environment: Mapping[str, str]) -> list[str]:
    """A complaint for each `OWLWIRE_*` variable that means nothing. Not an error: other software sets some."""
    known = {_PREFIX + name.upper() for name in (*_READERS, "config", "url", "token")}
    return [unknown("variable", name, known) for name in environment if name.startswith(_PREFIX) and name not in known]


def _from_flags(flags: Mapping[str, object]) -> dict[str, Any]:
    given = {name: value for name, value in flags.items() if value is not None}
    return {name: _read(name, value, "--" + name.replace("_", "-")) for name, value in given.items()}


def _from_variables(environment: Mapping[str, str]) -> dict[str, Any]:
    values = {}
    for name in _READERS:
        variable = _PREFIX + name.upper()
        if text := environment.get(variable):
            values[name] = _read(name, text.split(os.pathsep) if name in _FILES else text, variable)
    return values


def read_toml(file: Path) -> dict[str, Any]:
    try:
        return parse_toml(file.read_bytes())
    except OSError as error:
        raise SetupError(f"{file}: {error.strerror}") from error
    except ValueError as error:
        raise SetupError(f"{file}: {error}") from error


def parse_toml(data: bytes) -> dict[str, Any]:
    """With or without a byte-order mark, and with any line ends. Raises ValueError."""
    try:
        return tomllib.loads(io.TextIOWrapper(io.BytesIO(data), "utf-8-sig").read())
    except UnicodeDecodeError as error:
        line = error.object.count(b"\n", 0, error.start) + 1
        raise ValueError(f"line {line} is not in UTF-8, as TOML must be; save the file as UTF-8") from error


def _from_file(file: Path) -> dict[str, Any]:
    try:
        values = _table(read_toml(file), _READERS, "setting")
    except ValueError as error:
        raise SetupError(f"{file}: {error}") from error
    if "contexts" in values:
        values["contexts"] = tuple((url, file.parent / path) for url, path in values["contexts"])
    for name in values.keys() & _FILES:
        values[name] = tuple(file.parent / path for path in values[name])
    return {name: file.parent / value if isinstance(value, Path) else value for name, value in values.items()}


def _read(name: str, value: object, source: str) -> Any:
    try:
        return _READERS[name](value)
    except ValueError as error:
        raise SetupError(f"{source}: {error}") from error


def _table(table: Mapping[str, object], readers: Mapping[str, Callable[[object], object]], kind: str) -> dict[str, Any]:
    """Raises one ValueError for all that is wrong, so that it can be put right in one go."""
    values, complaints = {}, []
    for name, value in table.items():
        if name not in readers:
            is_misplaced = name in _READERS
            complaints.append(
                f"{name} belongs above the first [table]" if is_misplaced else unknown(kind, name, readers)
            )
            continue
        try:
            values[name] = readers[name](value)
        except ValueError as error:
            complaints.append(f"{name}: {error}")
    if complaints:
        raise ValueError("; ".join(complaints))
    return values


def _as_table(value: object, example: str) -> dict[str, Any]:
    """A variable has it as TOML text."""
    if isinstance(value, str):
        with contextlib.suppress(ValueError, RecursionError):
            value = tomllib.loads(f"table = {value}")["table"]
    if not isinstance(value, dict):
        raise ValueError(f"expected a table, such as {example}")
    return value


def _webhooks(value: object) -> WebhookSettings:
    return WebhookSettings(**_table(_as_table(value, '{allow = ["https://example.org/hooks/"]}'), _WEBHOOKS, "key"))


def _contexts(value: object) -> tuple[tuple[str, Path], ...]:
    table = _as_table(value, '{"https://example.org/context" = "context.jsonld"}')
    if strays := [url for url in table if ":" not in url]:
        raise ValueError(f"the key {quoted(strays[0])} is not a URL")
    return tuple((url, _path(file)) for url, file in table.items())


def _context_in(file: Path) -> object:
    try:
        document = json.loads(file.read_bytes())
    except OSError as error:
        raise SetupError(f"contexts: {file}: {error.strerror}") from error
    except (ValueError, RecursionError) as error:
        raise SetupError(f"contexts: {file} is not JSON: {error}") from error
    if not isinstance(document, dict) or "@context" not in document:
        raise SetupError(f'contexts: {file} must hold an object with "@context"')
    return document["@context"]


def _word(value: object, *words: str) -> str:
    if str(value).lower() not in words:
        raise ValueError(unknown("value", value, words))
    return str(value).lower()


def _path(value: object) -> Path:
    if not (value and isinstance(value, str | Path)) or "\0" in str(value):
        raise ValueError(f"{quoted(value)} is not a path")
    return Path(os.path.expanduser(value))  # noqa: PTH111 - pathlib's raises on an unknown user


def _paths(value: object) -> tuple[Path, ...]:
    return tuple(map(_path, value if isinstance(value, list | tuple) else [value]))


def _switch(value: object) -> bool:
    word = str(value).lower()
    if word not in ("true", "yes", "on", "1", "false", "no", "off", "0"):
        raise ValueError(f"{quoted(value)} is neither true nor false")
    return word in ("true", "yes", "on", "1")


def _host(value: object) -> str:
    if not isinstance(value, str) or not value:
        raise ValueError(f"{quoted(value)} is not a host name or an address")
    return value


def _names(value: object, pattern: str, example: str) -> tuple[str, ...]:
    """A list, or one text with commas."""
    items = value.replace(",", " ").split() if isinstance(value, str) else value
    names = tuple(str(item).lower() for item in (items if isinstance(items, list) else [items]))
    for name in names:
        if name != "*" and not re.fullmatch(pattern, name, re.ASCII):
            raise ValueError(f"{quoted(name)} is neither * nor of the form {example}")
    return names


def _whole(value: object, least: int = 1, most: int = 2**62) -> int:
    digits = str(value).replace("_", "")
    if not (digits.isascii() and digits.isdigit() and least <= int(digits) <= most):
        bounds = f"from {least} to {most}" if most < 2**62 else f"of at least {least}"
        raise ValueError(f"{quoted(value)} is not a whole number {bounds}")
    return int(digits)


def read_budget(value: object) -> int | None:
    """A number of reasoning steps, or None for the word `unlimited`; or ValueError."""
    try:
        return None if value == "unlimited" else _whole(value)
    except ValueError as error:
        raise ValueError(f"{error}, nor 'unlimited'") from None


_READERS: dict[str, Callable[[object], object]] = {
    "ontology": _paths,
    "rules": _paths,
    "strict": _switch,
    "budget": read_budget,
    "host": _host,
    "port": lambda value: _whole(value, 0, 65_535),
    "tls_cert": _path,
    "tls_key": _path,
    "tokens": read_tokens,
    "approvals": lambda value: _whole(value, 0, 100),
    "open": _switch,
    "allowed_hosts": lambda value: _names(value, r"[\w.-]+", "broker.example.org"),
    "allowed_origins": lambda value: _names(value, r"[a-z][\w+.-]*://[\w.:\[\]-]+", "https://app.example.org"),
    "data_dir": _path,
    "in_memory": _switch,
    "redis": str,
    "redis_replicas": lambda value: _whole(value, 0, 100),
    "redis_backlog": size,
    "fragment": _switch,
    "memory_limit": size,
    "cache_dir": _path,
    "cache_interval": duration,
    "retention": duration,
    "retention_size": size,
    "max_body": size,
    "body_timeout": duration,
    "max_nesting": lambda value: _whole(value, 1, DEEPEST_NESTING),
    "max_entities": lambda value: _whole(value, 0),
    "max_entity_growth": lambda value: _whole(value, 0, 100),
    "max_query": size,
    "max_answers": _whole,
    "max_subscriptions": _whole,
    "max_rules": _whole,
    "max_rounds": _whole,
    "max_rate": _whole,
    "send_queue": _whole,
    "heartbeat": duration,
    "shutdown_grace": duration,
    "log_format": lambda value: _word(value, "text", "json"),
    "log_level": lambda value: _word(value, "debug", "info", "warning", "error"),
    "contexts": _contexts,
    "webhooks": _webhooks,
}
_WEBHOOKS: dict[str, Callable[[object], object]] = {
    "allow": read_prefixes,
    "timeout": duration,
    "first_retry": duration,
    "longest_retry": duration,
    "max_reply": size,
}
