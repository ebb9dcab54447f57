"""An ELAN file that is changed an annotation at a time, and written again and again."""

import copy
from collections import Counter
from collections.abc import Iterator
from xml.etree import ElementTree
from xml.etree.ElementTree import Element

from pyasr._base.errors import InputError
from pyasr._output.elan.annotations import SLOTS, Annotations, Times, notes_of, text_of
from pyasr._output.elan.parts import add, unused, values, xml_text

_INDENT = "    "


class ElanTree(Annotations):
    """No change leaves an annotation without its parent. A `check_` method refuses before anything has changed."""

    def __init__(self, root: Element) -> None:
        super().__init__(root)
        self.root = root
        self._tier_of = {note: tier for tier in self._tiers.values() for note in notes_of(tier)}
        self._freed: set[str | None] = set()  # slots that may have no use now
        self._written: dict[Element, bytes] = {}  # the parts of the root that have not changed since

    def tier(self, name: str) -> Element:
        return self._tiers[name]

    def tier_of(self, note: Element) -> Element:
        return self._tier_of[note]

    def has(self, note: Element) -> bool:
        return note in self._tier_of

    def top_tier(self, tier: Element) -> Element:
        return self._line(tier)[0]

    def add_tier(self, name: str, kind: str, participant: str = "", before: Element | None = None) -> Element:
        if kind not in values(self.root, "LINGUISTIC_TYPE_ID"):
            add(
                self.root, "LINGUISTIC_TYPE", LINGUISTIC_TYPE_ID=kind, TIME_ALIGNABLE="true", GRAPHIC_REFERENCES="false"
            )
        tier = add(self.root, "TIER", TIER_ID=unused(xml_text(name), self._tiers), LINGUISTIC_TYPE_REF=kind)
        tier.attrib |= {"PARTICIPANT": xml_text(participant)} if participant else {}
        if before is not None:
            self.root.remove(tier)
            self.root.insert(list(self.root).index(before), tier)
        self.note_tiers()
        return tier

    def note_tiers(self) -> None:
        """After tiers were added or renamed."""
        self._tiers = {tier.get("TIER_ID", ""): tier for tier in self.root.findall("TIER")}

    def name_family(self, tier: Element, old: str, new: str) -> None:
        """Its top tier and all below get the participant, unless they have another. A tier called `old` is renamed."""
        top = self._line(tier)[0]
        for each in (each for each in self._tiers.values() if self._line(each)[0] is top):
            if each is tier or each.get("PARTICIPANT", "").strip() in ("", old, tier.get("PARTICIPANT")):
                self._written.pop(each, None)
                each.attrib |= {"PARTICIPANT": xml_text(new)} if each is not tier else {}
        tier.set("PARTICIPANT", xml_text(new))
        if tier.get("TIER_ID") == old and xml_text(new) not in self._tiers:
            for each, key in ((tier, "TIER_ID"), *((own, "PARENT_REF") for own in self._below(tier))):
                each.set(key, xml_text(new))
                self._written.pop(each, None)
            self.note_tiers()

    def set_text(self, note: Element, text: str) -> None:
        super().set_text(note, text)
        self._written.pop(self._tier_of[note], None)

    def add(self, tier: Element, times: Times, text: str) -> Element:
        """Parents with these times are used, and made where there are none."""
        note = None
        for each in self._line(tier):
            same = () if each is tier else (own for own in notes_of(each) if self.span(own) == times)
            if (found := next(iter(same), None)) is None:
                self._tier_of[found := self._new(each, times, note)] = each
                self._written.pop(each, None)
            note = found
        assert note is not None
        self.set_text(note, text)
        return note

    def is_free(self, tier: Element, times: Times, but: tuple[Element, ...] = ()) -> bool:
        """Whether its top tier has no other annotation there."""
        own = {self.top(each) for each in but}
        spans = (self.span(note) for note in notes_of(self._line(tier)[0]) if note not in own)
        return not any(span and span[0] < times[1] and times[0] < span[1] for span in spans)

    def top(self, note: Element) -> Element:
        """The annotation that gives it its times."""
        timed = self._timed(note)
        top = self._line(self._tier_of[timed])[0]
        same = (each for each in notes_of(top) if self.span(each) == self.span(timed))
        return timed if self._tier_of[timed] is top else next(same, timed)

    def is_annotated(self, note: Element) -> bool:
        """Whether removing it would take other text along."""
        return any(text_of(each).strip() for each in self._family(self.top(note)) if each is not note)

    def remove(self, note: Element) -> None:
        """With its parents and its dependents."""
        for each in list(self._family(self.top(note))):
            self._drop(each)

    def check_move(self, note: Element, times: Times, but: tuple[Element, ...] = ()) -> None:
        top = self.top(note)
        if not self.is_free(self._tier_of[top], times, (note, *but)):
            raise InputError(f'it would overlap another annotation in the tier "{self._tier_of[top].get("TIER_ID")}".')
        for each in self._family(top):
            inner = (self._times.get(each.get(name)) for name in SLOTS if each.get(name) != top.get(name))
            if each is not top and not all(times[0] <= float(time) <= times[1] for time in inner if time):
                raise InputError(
                    f'an annotation in the tier "{self._tier_of[each].get("TIER_ID")}" would lie outside it.'
                )

    def move(self, note: Element, times: Times) -> None:
        """Dependents that share its edges move along."""
        top = self.top(note)
        family, old = list(self._family(top)), self.span(top) or (-1, -1)
        for name, before, time in zip(SLOTS, old, times, strict=True):
            if before != time:
                self._repoint(family, name, top.get(name), self._new_slot(time))

    def join(self, first: Element, second: Element) -> None:
        """The first takes the second's time and dependents. Texts that go together are joined."""
        tops = self.top(first), self.top(second)
        family, last = list(self._family(tops[0])), tops[0].get(SLOTS[1])
        later = [each for each in self._family(tops[1]) if each is not tops[1]]
        # A subdivision has no gap, so the second's parts begin where the first's end.
        has_parts = {self._tier_of[each] for each in later if each.get(SLOTS[0]) == tops[1].get(SLOTS[0])}
        self._repoint(later, SLOTS[0], tops[1].get(SLOTS[0]), last or "")
        open_ended = [each for each in family if self._tier_of[each] not in has_parts]
        self._repoint(open_ended, SLOTS[1], last, tops[1].get(SLOTS[1], ""))
        self._merge(*tops)

    def content(self) -> bytes:
        if self._freed:
            used = Counter(note.get(name) for note in self._tier_of for name in SLOTS)
            self._slots[:] = [
                slot for slot in self._slots if (name := slot.get("TIME_SLOT_ID")) in used or name not in self._freed
            ]
            self._written.pop(self._slots, None)
            self._freed.clear()
        if self._slots not in self._written:
            self._put_slots_in_order()
            self._note_last_id()
        shell = copy.copy(self.root)
        shell[:], shell.text = [], "\0"
        head, _, tail = ElementTree.tostring(shell, "UTF-8", xml_declaration=True).partition(b"\0")
        return b"".join(
            [head, *(f"\n{_INDENT}".encode() + self._bytes_of(each) for each in self.root), b"\n", tail, b"\n"]
        )

    def _bytes_of(self, part: Element) -> bytes:
        if part not in self._written or part.tag == "HEADER":
            ElementTree.indent(part, _INDENT, 1)
            part.tail = None
            self._written[part] = ElementTree.tostring(part, "unicode").encode()
        return self._written[part]

    def _new_slot(self, time: int) -> str:
        self._written.pop(self._slots, None)
        return super()._new_slot(time)

    def _repoint(self, notes: list[Element], name: str, old: str | None, new: str) -> None:
        self._freed.add(old)
        for each in (each for each in notes if each.get(name) == old):
            each.set(name, new)
            self._written.pop(self._tier_of[each], None)

    def _below(self, tier: Element) -> list[Element]:
        return [
            each for each in self._tiers.values() if each.get("PARENT_REF") == tier.get("TIER_ID") and each is not tier
        ]

    def _children(self, note: Element, tier: Element) -> list[Element]:
        """A part with an untimed start goes with the one before it."""
        found, span, is_inside = [], self.span(note), False
        for each in notes_of(tier):
            if "ANNOTATION_REF" in each.attrib:
                is_inside = each.get("ANNOTATION_REF") == note.get("ANNOTATION_ID")
            elif start := self._times.get(each.get(SLOTS[0])):
                is_inside = span is not None and span[0] <= float(start) < span[1]
            found += [each] * is_inside
        return found

    def _family(self, note: Element) -> Iterator[Element]:
        yield note
        for tier in self._below(self._tier_of[note]):
            for each in self._children(note, tier):
                yield from self._family(each)

    def _merge(self, first: Element, second: Element) -> None:
        self.set_text(first, " ".join(filter(None, (text_of(first).strip(), text_of(second).strip()))))
        for tier in self._below(self._tier_of[first]):
            ours, theirs = (
                [each for each in self._children(note, tier) if "ANNOTATION_REF" in each.attrib]
                for note in (first, second)
            )
            if ours and theirs and self._is_association(tier):
                self._merge(ours[0], theirs[0])
                continue
            followed = {each.get("PREVIOUS_ANNOTATION") for each in ours}
            last = next(
                (each.attrib["ANNOTATION_ID"] for each in ours if each.get("ANNOTATION_ID") not in followed), None
            )
            for each in theirs:
                each.attrib |= (
                    {"PREVIOUS_ANNOTATION": last} if last and "PREVIOUS_ANNOTATION" not in each.attrib else {}
                )
                each.set("ANNOTATION_REF", first.attrib["ANNOTATION_ID"])
                self._written.pop(tier, None)
        self._drop(second)

    def _is_association(self, tier: Element) -> bool:
        kinds = (
            each for each in self.root.findall("LINGUISTIC_TYPE") if each.get("CONSTRAINTS") == "Symbolic_Association"
        )
        return tier.get("LINGUISTIC_TYPE_REF") in {each.get("LINGUISTIC_TYPE_ID") for each in kinds}

    def _drop(self, note: Element) -> None:
        tier = self._tier_of.pop(note)
        tier.remove(next(each for each in reversed(tier) if len(each) and each[0] is note))
        self._freed.update(map(note.get, SLOTS))
        self._written.pop(tier, None)
