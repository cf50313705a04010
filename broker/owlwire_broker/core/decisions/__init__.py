"""How each kind of change is decided, and which records it adds to a draft."""

from ..changes import (
    Amend,
    Announce,
    Change,
    Comment,
    Conclude,
    Publish,
    Receipt,
    Register,
    Report,
    SetRules,
    Shelve,
    Unregister,
    Withdraw,
)
from ..draft import Draft
from . import amending, publishing, registering, ruling
from .publishing import read_ahead

__all__ = ["decide", "read_ahead", "stands_alone"]


def stands_alone(change: Change) -> bool:
    """Whether it needs a draft to itself, because it reads the logged state of subscriptions, rules or history."""
    return isinstance(change, (Register, Unregister, SetRules, Announce, Amend, Shelve, Comment))


def decide(draft: Draft, change: Change) -> Receipt:
    """Add `change` to the draft, or raise and leave no trace."""
    match change:
        case Publish():
            return publishing.publish(draft, change)
        case Withdraw():
            return publishing.withdraw(draft, change)
        case Register():
            return registering.register(draft, change)
        case Unregister():
            return registering.unregister(draft, change)
        case Report():
            return registering.report(draft, change)
        case SetRules():
            return ruling.set_rules(draft, change)
        case Conclude():
            return ruling.conclude(draft, change)
        case Announce():
            return amending.announce(draft, change)
        case Amend():
            return amending.amend(draft, change)
        case Shelve():
            return amending.shelve(draft, change)
        case Comment():
            return amending.comment(draft, change)
