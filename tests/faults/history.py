"""What publishers and subscribers were told, held against the one history that the log has in the end.

Every publication states one story that no other operation ever states, so each delta names the operation behind it.
"""

import dataclasses
from collections.abc import Collection, Iterable
from typing import NamedTuple

from tests.broker.newsroom import NS
from tests.broker.running import Json

_LEAP = 10**15  # A leap goes to the time in microseconds.


@dataclasses.dataclass
class Operation:
    publication: str
    story: str | None
    """None for a retraction. A story's name begins with its publication's id and an underscore."""
    after: int
    """The highest `seq` that had been acknowledged to anyone when this was sent."""
    outcome: str = "in_doubt"
    """`acknowledged`, or the code of the refusal."""
    seq: int | None = None


class Frame(NamedTuple):
    kind: str
    seq: int
    added: frozenset[str]
    removed: frozenset[str]

    @classmethod
    def join(cls, parts: list[Json]) -> "Frame":
        def stories(field: str) -> frozenset[str]:
            names = [row["x"]["value"].removeprefix(NS) for part in parts for row in part.get(field, ())]
            assert len(set(names)) == len(names), "a row came twice"
            return frozenset(names)

        return cls(parts[0]["type"], parts[0]["seq"], stories("added"), stories("removed"))


class History:
    """Made from a replay of every delta, which it checks to be exact.

    Every `seq` is a delta's, or one of the `edits` to the ontology, which change no story, or within the one leap.
    """

    def __init__(self, deltas: Iterable[Frame], edits: Collection[int] = ()) -> None:
        self.deltas: dict[int, Frame] = {}
        self.lost = range(0)
        """The numbers that `seq` leapt over."""
        self.last = 0
        self._next: dict[int, int] = {}
        state: set[str] = set()
        for delta in deltas:
            assert delta.kind == "delta" and delta.seq > self.last
            assert delta.added.isdisjoint(state) and delta.removed <= state and delta.added | delta.removed
            state ^= delta.added | delta.removed
            assert len(set(map(_publication, state))) == len(state), "a replacement left the old content"
            between = range(self.last + 1, delta.seq)
            if all(seq in edits for seq in between):
                self._next.update(dict.fromkeys(between, delta.seq))
            else:
                assert delta.seq > _LEAP, f"nothing accounts for {between}"
                assert not self.lost, "seq leapt twice"
                self.lost = between[:-1]
                self._next[between[-1]] = delta.seq
            self._next[self.last] = self.last = delta.seq
            self.deltas[delta.seq] = delta

    def state_at(self, seq: int) -> set[str]:
        state: set[str] = set()
        for delta in self.deltas.values():
            if delta.seq <= seq:
                state ^= delta.added | delta.removed
        return state

    def check_operations(self, operations: list[Operation]) -> list[Operation]:
        """Each delta is the work of one operation that was not refused. Returns the acknowledged ones that are lost."""
        acknowledged = {each.seq: each for each in operations if each.outcome == "acknowledged"}
        assert len(acknowledged) == sum(each.outcome == "acknowledged" for each in operations), "a seq was given twice"
        assert all(seq > each.after or seq in self.lost for seq, each in acknowledged.items()), "seq went back"
        assert all(seq in self.deltas or seq in self.lost for seq in acknowledged), "an acknowledged change is missing"
        in_doubt = [(each.publication, each.story) for each in operations if each.outcome == "in_doubt"]
        for seq, delta in self.deltas.items():
            [publication] = set(map(_publication, delta.added | delta.removed))
            [story] = delta.added or [None]
            if seq in acknowledged:
                assert (acknowledged[seq].publication, acknowledged[seq].story) == (publication, story)
            else:
                assert (publication, story) in in_doubt, f"{delta} was refused, never asked for, or made twice"
                in_doubt.remove((publication, story))
        return [each for seq, each in acknowledged.items() if seq in self.lost]

    def check_stream(self, frames: list[Frame]) -> None:
        """Each frame continues the one before. After any from a lost tail, only a snapshot leads back."""
        assert frames[0].kind == "snapshot"
        cursor = 0
        for frame in frames:
            if frame.seq in self.lost:
                assert frame.kind == "snapshot" or frame.seq == cursor + 1
            elif frame.kind == "snapshot":
                assert frame.added == self.state_at(frame.seq)
            else:
                assert frame == self.deltas.get(self._next.get(cursor)), f"{frame} does not follow seq {cursor}"
            cursor = frame.seq


def _publication(story: str) -> str:
    return story.partition("_")[0]
