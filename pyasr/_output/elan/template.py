"""The user's own layout of tiers, from an ELAN template or one of her files."""

import copy
import re
from collections.abc import Sequence
from contextlib import suppress
from dataclasses import dataclass
from pathlib import Path
from xml.etree.ElementTree import Element

from pyasr._base.errors import InputError
from pyasr._base.speaker_labels import code_number
from pyasr._corpus.drafts.layout import Layout
from pyasr._corpus.formats.elan import parse_elan, read_elan
from pyasr._corpus.tiers.choice import DoubtError, likely_tiers
from pyasr._corpus.tiers.names import Role, named_role, named_speaker
from pyasr._corpus.tiers.tier import Tier
from pyasr._output.elan.parts import add, part, unused, values, xml_text

_PLACEHOLDER = re.compile(r"(?i)[A-Z]?|(?:s|sp|p|participant)[ _-]?\d+|unknown|name|\?+|x+")
_NUMBERING = re.compile(r"(?i)[_ -](?:id|no|nr|num|number)(?:$|@)")
_OF_ONE_FILE = ("MEDIA_DESCRIPTOR", "LINKED_FILE_DESCRIPTOR", "PROPERTY")


@dataclass(frozen=True)
class Template:
    root: Element  # with no annotation
    transcriptions: Sequence[Tier]  # one for each participant

    @staticmethod
    def read(path: Path, encoding: str | None) -> "Template":
        if path.suffix.lower() not in (".etf", ".eaf"):
            raise InputError("--template takes an ELAN template (.etf) or file (.eaf).", path)
        root, tiers = parse_elan(path, encoding), read_elan(path, encoding).tiers
        ours = {tier.name for tier in Layout(tiers).drafted if tier.kind.startswith("pyasr")}
        hers = [tier for tier in tiers if ours.isdisjoint((tier.name, *tier.ancestors))]
        if not (transcriptions := transcription_tiers(hers)):
            names = ", ".join(f'"{tier.name}"' for tier in hers) or "none"
            raise InputError(
                f'no tier seems meant for the transcription: call one "tx" or "transcription". Its tiers are {names}.',
                path,
            )
        names_kept = {tier.name for tier in hers}
        for tier in root.findall("TIER"):
            tier[:] = []
            if tier.get("TIER_ID") not in names_kept:
                root.remove(tier)
        part(root, "TIME_ORDER")[:] = []
        header = part(root, "HEADER")
        header[:] = [each for each in header if each.tag not in _OF_ONE_FILE]
        for links in root.findall("REF_LINK_SET"):
            links[:] = []
        return Template(root, transcriptions)

    def for_speakers(self, speakers: Sequence[str]) -> tuple[Element, dict[str, str]]:
        """An empty file, and each speaker's tier in it. One whom it lacks gets a copy of the first one's tiers."""
        root, named = copy.deepcopy(self.root), {named_speaker(tier).casefold(): tier for tier in self.transcriptions}
        chosen = {name: named[name.casefold()].name for name in speakers if name.casefold() in named}
        # A real name is never given to a voice that may be another's.
        free = [tier for tier in self.transcriptions if _is_placeholder(tier) and tier.name not in chosen.values()]
        for name in (name for name in speakers if name not in chosen):
            if not free:
                first = self.transcriptions[0]
                chosen[name] = copied_family(root, first, name) if name else first.name
                continue
            chosen[name] = (tier := free.pop(0)).name
            if name and (code_number(name) is None or (len(speakers) > 1 and not named_speaker(tier))):
                for each in _family(root, tier):
                    each.set("PARTICIPANT", xml_text(name))
        return root, chosen


def transcription_tiers(tiers: Sequence[Tier]) -> list[Tier]:
    """By their text where they have any. Otherwise the best by name, the highest of each participant."""
    found: dict[str, Tier] = {}
    with suppress(DoubtError):
        found = {named_speaker(tier) or tier.name: tier for tier in likely_tiers(tiers, need_text=True)}
    roots = {tier.top_name for tier in found.values()}
    rest = [tier for tier in tiers if tier.top_name not in roots and not tier.texts]
    rest = [tier for tier in rest if not _NUMBERING.search(tier.name)]
    best = min(map(named_role, [*rest, *found.values()]), default=Role.NEVER)
    for tier in sorted(rest, key=lambda tier: len(tier.ancestors)):
        speaker = named_speaker(tier)
        if named_role(tier) == best <= Role.UNKNOWN and (speaker or not found):
            found.setdefault(speaker or tier.name, tier)
    return [tier for tier in tiers if tier in found.values()]


def _is_placeholder(tier: Tier) -> bool:
    return bool(_PLACEHOLDER.fullmatch(name := named_speaker(tier))) or code_number(name) is not None


def _family(root: Element, tier: Tier) -> list[Element]:
    """Its top tier, with all below that."""
    tiers, names = root.findall("TIER"), [tier.top_name]
    for name in names:
        names += (
            each.attrib["TIER_ID"]
            for each in tiers
            if each.get("PARENT_REF") == name and each.get("TIER_ID") not in names
        )
    return [each for each in tiers if each.get("TIER_ID") in names]


def copied_family(root: Element, tier: Tier, speaker: str) -> str:
    """Returns the name of the new transcription tier."""
    old, speaker, names = named_speaker(tier), xml_text(speaker), dict[str, str]()
    family, taken = _family(root, tier), values(root, "TIER_ID")
    for each in family:
        name = each.attrib["TIER_ID"]
        own = re.sub(rf"(?<![^\W_]){re.escape(old)}(?![^\W_])", lambda _: speaker, name, count=1) if old else name
        names[name] = unused(f"{name}@{speaker}" if own == name else own, taken)
        taken.add(names[name])
    for each in family:
        changed = {key: names[each.attrib[key]] for key in ("TIER_ID", "PARENT_REF") if key in each.attrib}
        add(root, "TIER", **each.attrib | changed | {"PARTICIPANT": speaker})
    return names[tier.name]
