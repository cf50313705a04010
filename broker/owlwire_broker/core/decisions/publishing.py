"""Publish and withdraw. A feed is one publication for itself and one for each item, which change together."""

from collections.abc import Iterable, Sequence
from functools import partial

from owlwire_reasoning import Document, Feed, Update, parse_publication

from ...errors import DuplicateError, NotOfferedError
from ...log import records
from ...log.records import publication_key
from ...wording import quoted
from ..changes import Actor, Publish, Receipt, Withdraw
from ..draft import Draft, Live, from_now
from ..feeds import feed_id, item_id, latest
from ..ledger import no_such_publication

_SMALL = 4096


def read_ahead(draft: Draft, tasks: Iterable[object]) -> None:
    """Parse the small documents among these in one go, once those that were read before have had their turns.

    The parser and the reasoner are both quicker unmixed.
    """
    small = [task for task in tasks if type(task) is Publish and len(task.data) <= _SMALL]
    parsed = draft.knowledge.parsed
    if any(_text_of(change) in parsed for change in small):
        return
    parsed.clear()
    for change in small:
        try:
            document = _parse(draft, change)
        except Exception:
            continue  # It is raised again in its turn.
        content = records.pack_triples(document.triples) if isinstance(document, Document) else None
        parsed[_text_of(change)] = document, content


def publish(draft: Draft, change: Publish) -> Receipt:
    id, publisher, parsed = change.id, change.by.name, draft.knowledge.parsed
    old = _replaceable(draft, id, change.by)
    early = parsed.pop(_text_of(change), None) if parsed else None
    document, content = early or (_parse(draft, change), None)
    if isinstance(document, Feed):
        return _publish_feed(draft, change, id, document.head, document)
    if old and _items(draft, id):
        return _publish_feed(draft, change, id, document, None)
    content = content or records.pack_triples(document.triples)
    if change.displaces:
        update = draft.kb.publish(id, document, displace=partial(_age_if_from, draft, publisher))
    else:
        update = draft.kb.apply({id: document})
    draft.seq += 1
    # The time to live starts now, so that slow reasoning does not eat into it.
    published = records.Published(draft.seq, id, publisher, from_now(change.ttl), update.retracted, content)
    for displaced in update.retracted:
        draft.drop(displaced)
    draft.publications[id] = published
    draft.add(published, publication_key(id), update)
    return Receipt(id, draft.seq, len(update.affected), published.expires_at, old is not None, update.retracted)


def withdraw(draft: Draft, change: Withdraw) -> Receipt:
    old = draft.current(change.id)
    if old is None or change.due not in (None, old.expires_at):
        raise no_such_publication(change.id)
    change.by.require_ownership("publication", change.id, old.publisher)
    if (old.feed or _items(draft, old.id)) and len(leaving := _leaving_with(draft, old, change.due)) > 1:
        update = draft.kb.apply(retract=leaving)
        _combine(draft, [], leaving, update, expired=change.due is not None)
        return Receipt(change.id, draft.seq, len(update.affected))
    update = draft.kb.apply(None, [change.id])
    draft.seq += 1
    draft.drop(change.id)
    draft.add(records.Withdrawn(draft.seq, change.id, change.due is not None), None, update)
    return Receipt(change.id, draft.seq, len(update.affected))


def _text_of(change: Publish) -> tuple[bytes | str, str | None, str | None]:
    return change.data, change.media_type, change.base


def _parse(draft: Draft, change: Publish) -> Document | Feed:
    return parse_publication(
        change.data,
        change.media_type,
        prefixes=draft.kb.prefixes,
        base=change.base,
        limits=draft.settings.parse_limits,
        contexts=draft.settings.context_copies,
    )


def _publish_feed(draft: Draft, change: Publish, id: str, head: Document, feed: Feed | None) -> Receipt:
    """A feed, or a document that takes the place of one."""
    if change.displaces:
        raise NotOfferedError("on_conflict=replace is not offered for a feed, nor for what replaces one")
    publisher = change.by.name
    if feed and change.unnamed:
        id = feed_id(publisher, feed.iri)
    documents = {item_id(id, iri): item for iri, item in feed.items.items()} if feed else {}
    old = _replaceable(draft, id, change.by)
    for item in documents:
        if (other := draft.current(item)) and other.feed != id:
            raise DuplicateError(f"an item needs the id {quoted(item)}, which another publication has")
    absent = [item for item in _items(draft, id) if item.id not in documents]
    staying, leaving = (absent, []) if change.unnamed else ([], [item.id for item in absent])
    contents = {item: records.pack_triples(document.triples) for item, document in documents.items()}
    update = draft.kb.apply({id: head, **documents}, leaving)
    seq, expires_at = draft.seq + 1, from_now(change.ttl)
    last = latest([expires_at, *(item.expires_at for item in staying)])
    arrivals = [records.Published(seq, id, publisher, last, (), records.pack_triples(head.triples))]
    arrivals += (records.Published(seq, item, publisher, expires_at, (), contents[item], id) for item in contents)
    _combine(draft, arrivals, leaving, update, expired=False)
    return Receipt(id, seq, len(update.affected), expires_at, old is not None, (), len(documents) if feed else None)


def _combine(
    draft: Draft, arrivals: Sequence[records.Published], leaving: Sequence[str], update: Update, *, expired: bool
) -> None:
    draft.seq += 1
    parts = [records.encode(records.Withdrawn(draft.seq, id, expired)) for id in leaving]
    for id in leaving:
        draft.drop(id)
    for published in arrivals:
        parts.append(records.encode(published))
        draft.publications[published.id] = published
        draft.live[publication_key(published.id)] = parts[-1]
        if published.feed is not None:
            draft.new_items.setdefault(published.feed, set()).add(published.id)
    draft.add(records.Combined(draft.seq, parts), None, update)


def _replaceable(draft: Draft, id: str, by: Actor) -> Live | None:
    if old := draft.current(id):
        by.require_ownership("publication", id, old.publisher)
        if old.feed is not None:
            raise DuplicateError(f"{quoted(id)} is an item of the feed {quoted(old.feed)}; send that feed again")
    return old


def _items(draft: Draft, feed: str) -> list[Live]:
    if feed not in draft.ledger.items and feed not in draft.new_items:
        return []
    ids = sorted({*draft.ledger.items.get(feed, ()), *draft.new_items.get(feed, ())})
    return [item for id in ids if (item := draft.current(id)) and item.feed == feed]


def _leaving_with(draft: Draft, publication: Live, due: float | None) -> list[str]:
    """A feed takes its items with it, and what came in one feed expires in one change."""
    feed = publication.feed and due is not None and draft.current(publication.feed)
    if not feed:
        return [publication.id, *(item.id for item in _items(draft, publication.id))]
    if feed.expires_at == due:
        return _leaving_with(draft, feed, due)
    return [item.id for item in _items(draft, feed.id) if item.expires_at == due]


def _age_if_from(draft: Draft, publisher: str, id: str) -> int | None:
    """A feed that has items stays, since they would have to go with it."""
    publication = draft.current(id)
    return publication.seq if publication and publication.publisher == publisher and not _items(draft, id) else None
