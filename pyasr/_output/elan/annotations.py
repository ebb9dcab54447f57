"""Filling the tiers of an ELAN file, so that nothing of the user's is lost or left without its parent."""

from collections.abc import Sequence
from contextlib import suppress
from xml.etree.ElementTree import Element, SubElement

from pyasr._output.elan.parts import new_ids, part, xml_text
from pyasr._output.interval import Interval

SLOTS = ("TIME_SLOT_REF1", "TIME_SLOT_REF2")

Times = tuple[int, int]  # milliseconds


class Annotations:
    def __init__(self, root: Element) -> None:
        self._root, self._slots = root, part(root, "TIME_ORDER")
        self._slot_ids, self._ids = new_ids(root, "TIME_SLOT_ID", "ts"), new_ids(root, "ANNOTATION_ID", "a")
        self._times = {slot.get("TIME_SLOT_ID"): slot.get("TIME_VALUE") for slot in self._slots}
        self._tiers = {tier.get("TIER_ID", ""): tier for tier in root.findall("TIER")}
        self._notes = {note.get("ANNOTATION_ID", ""): note for tier in self._tiers.values() for note in notes_of(tier)}
        self._timed_types = {
            kind.get("LINGUISTIC_TYPE_ID"): not kind.get("CONSTRAINTS", "").startswith("Symbolic")
            for kind in root.findall("LINGUISTIC_TYPE")
        }
        self._stale: set[Element] = set()  # of the filled tiers, and not used again
        self._used: set[Element] = set()

    def fill(self, tier: Element, intervals: Sequence[Interval]) -> None:
        """An annotation with the same times is used again. A dependent tier gets empty parents where it needs them."""
        line = self._line(tier)
        known = [{self.span(note): note for note in notes_of(each)} for each in line]
        self._stale.update(
            notes_of(tier), (note for each in line for note in notes_of(each) if not text_of(note).strip())
        )
        for start, end, label in intervals:
            times, note = (round(1000 * start), round(1000 * end)), None
            for each, own in zip(line, known, strict=True):
                note = own[times] if times in own else self._new(each, times, note)
                self._used.add(note)
            assert note is not None
            self.set_text(note, label)

    def set_text(self, note: Element, text: str) -> None:
        value = note.find("ANNOTATION_VALUE")
        (SubElement(note, "ANNOTATION_VALUE") if value is None else value).text = xml_text(text)

    def finish(self) -> None:
        if stale := self._stale - self._used:
            self._remove(stale)
        self._put_slots_in_order()
        self._note_last_id()

    def _note_last_id(self) -> None:
        for last in self._root.findall("HEADER/PROPERTY[@NAME='lastUsedAnnotationId']"):
            last.text = str(int(next(self._ids)[1:]) - 1)

    def _line(self, tier: Element) -> list[Element]:
        """From the top down to it."""
        line = [tier]
        while (parent := self._tiers.get(line[0].get("PARENT_REF", "\0"))) is not None and parent not in line:
            line.insert(0, parent)
        return line

    def _new(self, tier: Element, times: Times, parent: Element | None) -> Element:
        is_timed = parent is None or self._timed_types.get(tier.get("LINGUISTIC_TYPE_REF"), True)
        note = SubElement(SubElement(tier, "ANNOTATION"), "ALIGNABLE_ANNOTATION" if is_timed else "REF_ANNOTATION")
        note.set("ANNOTATION_ID", name := next(self._ids))
        if parent is None:
            for reference, time in zip(SLOTS, times, strict=True):
                note.set(reference, self._new_slot(time))
        elif is_timed:
            note.attrib |= {reference: self._timed(parent).get(reference, "") for reference in SLOTS}
        else:
            note.set("ANNOTATION_REF", parent.get("ANNOTATION_ID", ""))
        SubElement(note, "ANNOTATION_VALUE")
        self._notes[name] = note
        return note

    def _new_slot(self, time: int) -> str:
        SubElement(self._slots, "TIME_SLOT", TIME_SLOT_ID=(slot := next(self._slot_ids)), TIME_VALUE=str(time))
        self._times[slot] = str(time)
        return slot

    def _timed(self, note: Element) -> Element:
        """The reader has refused any loop."""
        while (parent := self._notes.get(note.get("ANNOTATION_REF", "\0"))) is not None:
            note = parent
        return note

    def span(self, note: Element) -> Times | None:
        start, end = (self._times.get(self._timed(note).get(reference)) for reference in SLOTS)
        return (round(float(start)), round(float(end))) if start and end else None

    def _remove(self, stale: set[Element]) -> None:
        """With their empty dependents. One stays if any text depends on it."""
        parents = self._parents()

        def ancestors(note: Element) -> list[Element]:
            return [parents[note], *ancestors(parents[note])] if note in parents else []

        written = (note for note in parents if note not in stale and (text_of(note).strip() or note in self._used))
        gone = stale.difference(each for note in written for each in ancestors(note))
        gone |= {note for note in parents if not gone.isdisjoint(ancestors(note))}
        for tier in self._tiers.values():
            tier[:] = [each for each in tier if gone.isdisjoint(each)]
        left = (note for tier in self._root.findall("TIER") for note in notes_of(tier))
        free = {note.get(name) for note in gone for name in SLOTS} - {note.get(name) for note in left for name in SLOTS}
        self._slots[:] = [slot for slot in self._slots if slot.get("TIME_SLOT_ID") not in free]

    def _parents(self) -> dict[Element, Element]:
        """A timed annotation has the one in which it starts. An untimed start goes with the annotation before it."""
        parents = {}
        for tier in self._tiers.values():
            if len(line := self._line(tier)) < 2:
                continue
            spans, last = [(span, note) for note in notes_of(line[-2]) if (span := self.span(note))], None
            for note in notes_of(tier):
                if "ANNOTATION_REF" in note.attrib:
                    last = self._notes.get(note.attrib["ANNOTATION_REF"])
                elif start := self._times.get(note.get(SLOTS[0])):
                    last = next((own for (first, end), own in spans if first <= float(start) < end), None)
                if last is not None:
                    parents[note] = last
        return parents

    def _put_slots_in_order(self) -> None:
        """ELAN cannot open a file with untimed slots unless the timed ones ascend. Each stays behind the one before."""
        times, time = {}, 0.0
        for slot in self._slots:
            with suppress(ValueError):
                time = float(slot.get("TIME_VALUE") or time)
            times[slot] = time
        self._slots[:] = sorted(self._slots, key=times.__getitem__)


def notes_of(tier: Element) -> list[Element]:
    return tier.findall("ANNOTATION/*")


def text_of(note: Element) -> str:
    return note.findtext("ANNOTATION_VALUE") or ""
