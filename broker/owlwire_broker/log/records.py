"""Changes as bytes. A record is the MessagePack array `[version, kind, *fields]`.

A publication is stored as its triples and not as the text that came in, so that reading it back depends on no
parser, prefix or base, and gives the same blank nodes.

Kinds, the order of their fields, and keys are stored formats. A release that changes one writes a new version, and
goes on reading the old.
"""

import io
import threading
import zlib
from collections.abc import Sequence
from hashlib import blake2b
from typing import Any, NamedTuple, TypeAlias

import msgpack

from owlwire_reasoning import Literal, Match, Row, Triple

from .interface import FormatError, check_version

VERSION = 1

_PLAIN, _DEFLATED = b"\x00", b"\x01"
_WORTH_DEFLATING = 8192

# MessagePack keeps the GIL for a whole call, so the event loop would stall while it went through a large publication.
_TRIPLES_PER_PIECE = 10_000


class Published(NamedTuple):
    seq: int
    id: str
    publisher: str
    expires_at: float | None
    """Seconds since the Unix epoch."""
    displaced: tuple[str, ...]
    """The publications that the same change retracted to make room."""
    content: bytes
    """From `pack_triples`."""
    feed: str | None = None
    """For an item of a feed, the publication that stands for the feed."""


class Withdrawn(NamedTuple):
    """A retraction or an expiry. Expiry is recorded so that no reader of the log needs a clock."""

    seq: int
    id: str
    expired: bool


class Combined(NamedTuple):
    """Publications, withdrawals and rules that are one change. Only its parts join the live set."""

    seq: int
    parts: Sequence[bytes]
    """Records, each of another publication or rule."""


class Defined(NamedTuple):
    """The ontology, as the bytes of its files."""

    files: tuple[tuple[str, bytes], ...] = ()
    """Each with its path from the folder that holds them all."""
    roots: tuple[str, ...] = ()
    """Those that were named in the settings. The rest are catalogs, and the imports found through them."""
    base: str | None = None
    """That folder's URI, if the files would mean something else in another."""


class Patch(NamedTuple):
    """The statements that the ontology gains and loses, each from `pack_triples`. It is a part of other records."""

    added: bytes
    removed: bytes
    prefixes: tuple[tuple[str, str], ...] = ()
    """That it gains."""


class Edited(NamedTuple):
    """A change to the ontology. The live one is that of `Defined`, with those that are applied in order of `seq`."""

    seq: int
    """At which it came to its present state."""
    id: int
    """The `seq` at which it was asked for."""
    state: str
    """`proposed`, and then `applied` or `withdrawn`."""
    patch: Patch
    author: str | None
    """None if it came from a start with other files."""
    time: float
    closed_at: float | None = None
    comment: str | None = None
    reverts: int | None = None
    approvers: tuple[str, ...] = ()


class Announced(NamedTuple):
    """A change to this version of the ontology is coming or, with no patch, is not. It never joins the live set."""

    version: int
    patch: Patch | None


class Commented(NamedTuple):
    number: int
    about: str | int
    """A term, or the id of a change to the ontology."""
    author: str
    time: float
    text: str


class Subscribed(NamedTuple):
    """A durable subscription begins at `seq`. A repeat for one that is live only renews it."""

    seq: int
    id: str
    owner: str
    query: str
    match: str
    variables: tuple[str, ...]
    expires_at: float | None
    time: float = 0
    """When it began."""


class Unsubscribed(NamedTuple):
    seq: int
    id: str
    reason: str


class Answer(NamedTuple):
    """A row that the durable subscription `id` has."""

    id: str
    row: Row


class Changed(NamedTuple):
    """A delta of the durable subscription `id`."""

    seq: int
    id: str
    time: float
    added: Sequence[Row]
    removed: Sequence[Row]


class Forgotten(NamedTuple):
    """The deltas of the durable subscription `id` up to and including `seq` are no longer kept."""

    seq: int
    id: str


class Failed(NamedTuple):
    """From `seq` on, the answers of the durable subscription `id` are not known."""

    seq: int
    id: str
    detail: str


class Progress(NamedTuple):
    """How far a webhook is. It is a part of `Hooked`."""

    stage: str
    """`snapshot` until it has the answers as of `seq`, then `deltas`, and `ended` once it has heard of a failure."""
    seq: int
    """The next delta is the first after this."""
    delivered_at: float | None = None
    gaps: int = 0
    failures: int = 0
    """Since the last delivery."""
    error: str | None = None
    retry_at: float | None = None


class Hooked(NamedTuple):
    """The durable subscription `id` has this webhook. It is written again after each call."""

    id: str
    url: str
    secret: str
    stream: str
    """Random, and new with each first snapshot. The ids of its messages begin with it."""
    progress: Progress


class Unhooked(NamedTuple):
    id: str


class RuleText(NamedTuple):
    """A rule as its author gave it. It is a part of `Ruled`."""

    kind: str
    query: str
    description: str | None = None
    inputs: tuple[str, ...] = ()
    outputs: tuple[str, ...] = ()
    message: str | None = None
    """Of a constraint. The rest are an action's."""
    url: str | None = None
    secret: str | None = None
    ttl: float | None = None
    after: tuple[str, ...] = ()
    join: str = "all"


class Ruled(NamedTuple):
    """An action also has a durable subscription, under an id that no client can give, which logs its matches."""

    seq: int
    id: str
    owner: str
    text: RuleText
    is_from_file: bool = False
    suspension: str | None = None
    """Why it is not in force."""


class Unruled(NamedTuple):
    seq: int
    id: str


class Call(NamedTuple):
    """What became of a match that the action `id` got at `seq`. It is kept while the match holds, or is due."""

    seq: int
    id: str
    row: Row
    stage: str
    """`waiting` for other actions, `due`, and then `done`, `refused` for its reply, or `stopped` for its round."""
    round: int
    awaits: tuple[str, ...] = ()
    holds: bool = True
    failures: int = 0
    error: str | None = None
    retry_at: float | None = None


class Uncalled(NamedTuple):
    seq: int
    id: str
    row: Row


class Skipped(NamedTuple):
    """The numbers between `after` and `seq` may have been given to changes that the log has lost."""

    seq: int
    after: int


Record: TypeAlias = (
    Published
    | Withdrawn
    | Combined
    | Defined
    | Edited
    | Announced
    | Commented
    | Subscribed
    | Unsubscribed
    | Answer
    | Changed
    | Forgotten
    | Failed
    | Hooked
    | Unhooked
    | Ruled
    | Unruled
    | Call
    | Uncalled
    | Skipped
)

_KINDS: dict[str, Any] = {
    "published": Published,
    "withdrawn": Withdrawn,
    "combined": Combined,
    "defined": Defined,
    "edited": Edited,
    "announced": Announced,
    "commented": Commented,
    "subscribed": Subscribed,
    "unsubscribed": Unsubscribed,
    "answer": Answer,
    "changed": Changed,
    "forgotten": Forgotten,
    "failed": Failed,
    "hooked": Hooked,
    "unhooked": Unhooked,
    "ruled": Ruled,
    "unruled": Unruled,
    "call": Call,
    "uncalled": Uncalled,
    "skipped": Skipped,
}
_NAMES = {kind: name for name, kind in _KINDS.items()}


class _Packers(threading.local):
    """One for each thread, since making one takes longer than packing a small record."""

    def __init__(self) -> None:
        self.pack = msgpack.Packer().pack


_packer = _Packers()


def key(kind: type[Record], *parts: str | int) -> str:
    """Where a record is in the live set. Only the last part may be free text."""
    return "/".join((_NAMES[kind], *map(str, parts)))


_PUBLICATIONS = key(Published, "")


def publication_key(id: str) -> str:
    return _PUBLICATIONS + id


def answer_key(id: str, row: Row) -> str:
    return key(Answer, digest(row), id)


def call_key(call: Call) -> str:
    return key(Call, call.seq, digest(call.row), call.id)


def digest(cells: Row) -> str:
    return blake2b(_packer.pack(cells), digest_size=16).hexdigest()


def encode(record: Record) -> bytes:
    return _packer.pack((VERSION, _NAMES[type(record)], *record))


def decode(data: bytes) -> Record:
    try:
        version, kind, *fields = msgpack.unpackb(data, use_list=False)
        check_version("a record", version, VERSION)
        record: Record = _KINDS[kind](*fields)
        if isinstance(record, Answer | Call | Uncalled):
            return record._replace(row=read_row(record.row))
        if isinstance(record, Changed):
            return record._replace(added=list(map(read_row, record.added)), removed=list(map(read_row, record.removed)))
        if isinstance(record, Ruled):
            return record._replace(text=RuleText(*record.text))
        if isinstance(record, Hooked):
            return record._replace(progress=Progress(*record.progress))
        if isinstance(record, Edited | Announced) and record.patch:
            return record._replace(patch=Patch(*record.patch))
        return record
    except (ValueError, TypeError, KeyError) as error:
        raise FormatError("a record is damaged") from error


def read_row(cells: Sequence[Any]) -> tuple[Any, ...]:
    """A literal is an array of three, and a set of publications an array of two. An unbound variable is nil."""
    return tuple((Literal if len(cell) == 3 else Match)(*cell) if type(cell) is tuple else cell for cell in cells)


def pack_triples(triples: Sequence[Triple]) -> bytes:
    """One byte that says whether the rest is deflated, then an array of triples in which a literal is an array."""
    if len(triples) <= _TRIPLES_PER_PIECE:
        packed = _packer.pack(triples)
        return _PLAIN + packed if len(packed) < _WORTH_DEFLATING else _DEFLATED + zlib.compress(packed, 1)
    packer, deflater = msgpack.Packer(), zlib.compressobj(1)
    pieces = [_DEFLATED, deflater.compress(packer.pack_array_header(len(triples)))]
    for start in range(0, len(triples), _TRIPLES_PER_PIECE):
        pieces.append(deflater.compress(b"".join(map(packer.pack, triples[start : start + _TRIPLES_PER_PIECE]))))
    return b"".join([*pieces, deflater.flush()])


def unpack_triples(content: bytes) -> list[Triple]:
    packed = zlib.decompress(content[1:]) if content.startswith(_DEFLATED) else content[1:]
    if len(packed) < _WORTH_DEFLATING:
        triples = msgpack.unpackb(packed, use_list=False)
    else:
        triples = msgpack.Unpacker(io.BytesIO(packed), use_list=False, max_buffer_size=len(packed))
        triples.read_array_header()
    return [(s, p, o if isinstance(o, str) else Literal(*o)) for s, p, o in triples]
