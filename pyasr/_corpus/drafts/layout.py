"""Which tiers of a file are a draft's, and which the user's own. A draft may hold each phrase in several."""

import re
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, replace
from functools import cached_property

from pyasr._base.speaker_labels import code_number
from pyasr._corpus.drafts.marks import TIER_NAME, Mark, checksum
from pyasr._corpus.tiers.choice import covered, likely_tiers, speakers_of
from pyasr._corpus.tiers.content import role_of
from pyasr._corpus.tiers.names import Role, named_role, named_speaker, own_kind
from pyasr._corpus.tiers.tier import Tier

_LAYER = re.compile(r" \d+(?=(?: \(\d+\))?$)")  # of intervals that overlap
_NUMBER = re.compile(r" \(\d+\)$")  # of a name that was taken
_DRAFTED = ("text", "words", "confidence", "runners-up", "no words")

Version = dict[Tier, str]  # tiers that hold each phrase once, with their speakers


@dataclass(frozen=True)
class Layout:
    tiers: Sequence[Tier]

    @property
    def is_draft(self) -> bool:
        return bool(self.marks or (self.texts and self._of_kind("confidence") and not self._of_kind("phones")))

    @cached_property
    def marks(self) -> list[list[Tier]]:
        """The layers of each tier `checked`. A tier of hers may have that name too."""
        named = [tier for tier in self.tiers if TIER_NAME.fullmatch(tier.name)]
        is_sure = bool(named and self._of_kind("confidence"))
        return _by_name(
            tier for tier in named if is_sure or _is_ours(tier) or any(Mark.read(*span).text_sum for span in tier.spans)
        )

    def words_of(self, marks: Tier) -> list[Tier]:
        """The layers of the tier `words` that was written with it."""
        earlier = self.tiers[: self.tiers.index(marks)]
        own = [each for each in self.words if each[0] in earlier and _prefix(each[0]) == _prefix(marks)]
        return own[-1] if own else []

    @cached_property
    def words(self) -> list[list[Tier]]:
        return _by_name(self._of_kind("words"))

    @cached_property
    def texts(self) -> list[Version]:
        runs: dict[object, Version] = {}
        for tier in self._of_kind("text"):
            runs.setdefault((bool(_prefix(tier)), _number(tier), tier.kind), {})[tier] = _speaker(tier, _prefix(tier))
        return list(runs.values())

    @cached_property
    def voices(self) -> list[Version]:
        """She may have renamed them, or put a translation among them."""
        if not self.texts:
            return []
        first, last = self._first, max((self.tiers.index(own[0]) for own in self.marks), default=0)
        runs: dict[object, Version] = {}
        for place, tier in enumerate(self.tiers):
            name = _NUMBER.sub("", tier.name).removesuffix(" (voice)")
            if place <= first or own_kind(tier) or tier.ancestors or TIER_NAME.fullmatch(tier.name):
                continue
            run = runs.setdefault((_number(tier), tier.kind), {})
            is_voice = name.startswith("voice-") or (_is_ours(tier) and tier.participant == name)
            may_be_renamed = place < last or (_is_ours(tier) and tier.participant) or self._has_drafted_text(tier)
            if is_voice or (may_be_renamed and _role_by_name(tier) == Role.UNKNOWN and covered(tier, list(run)) < 0.5):
                run[tier] = _speaker(tier, _LAYER.sub("", name) if name.startswith("voice-") else name)
        return list(filter(None, runs.values()))

    @cached_property
    def own(self) -> Version:
        """Her tiers that transcribe the speech."""
        if not self.texts:
            drafted = list(filter(self._has_drafted_text, self._others))
            roots = {tier.top_name for tier in drafted}
            likely = likely_tiers(self._others, need_text=not drafted)
            return speakers_of([*drafted, *(tier for tier in likely if tier.top_name not in roots and tier.texts)])
        texts = [tier for run in self.texts for tier in run]

        def may_transcribe(tier: Tier) -> bool:
            if tier in self._earlier:
                return role_of(tier) <= Role.WORDS
            is_another_speaker = role_of(tier) == Role.UNKNOWN and covered(tier, texts) < 0.4
            return role_of(tier) == Role.TRANSCRIPTION or (is_another_speaker and bool(named_speaker(tier)))

        earlier = likely_tiers(self._earlier, need_text=True)
        later = likely_tiers([tier for tier in self._others if tier not in self._earlier], need_text=False)
        return speakers_of([tier for tier in (*earlier, *later) if tier.texts and may_transcribe(tier)])

    @cached_property
    def unread(self) -> list[Tier]:
        """Hers, with text that might be a transcription."""
        others = (tier for tier in self._others if tier.texts and tier not in self.own)
        return [tier for tier in others if _role_by_name(tier) <= Role.UNKNOWN]

    @cached_property
    def segments(self) -> Version:
        """Her tiers whose times the draft was made for."""
        return speakers_of(likely_tiers(self._earlier, need_text=False))

    @cached_property
    def drafted(self) -> list[Tier]:
        """Those that one run of `decode` has filled."""
        if not self.marks:
            return []
        marks, kind = [tier for own in self.marks for tier in own], self.marks[0][0].kind
        written = [*marks, *self._of_kind(*_DRAFTED), *(tier for run in self.voices for tier in run)]
        return [tier for tier in written if tier.kind == kind] + list({} if self.texts else self.own)

    @cached_property
    def annotating(self) -> list[Tier]:
        """Hers, which hang below the draft's or beside them on one parent."""
        names, roots = {tier.name for tier in self.drafted}, {tier.top_name for tier in self.drafted}
        above = {name for tier in self.drafted for name in tier.ancestors}
        return [
            each for each in self.tiers if each.ancestors and each.top_name in roots and each.name not in names | above
        ]

    @cached_property
    def above(self) -> list[Tier]:
        names = {name for tier in self.drafted for name in tier.ancestors}
        return [tier for tier in self.tiers if tier.name in names]

    @cached_property
    def _first(self) -> int:
        return min((self.tiers.index(tier) for run in self.texts for tier in run), default=0)

    @cached_property
    def _earlier(self) -> list[Tier]:
        """Only an ELAN file is copied with the tiers that it had."""
        return [tier for tier in self.tiers[: self._first] if tier.kind and tier in self._others]

    @cached_property
    def _others(self) -> list[Tier]:
        ours = {tier for own in (*self.marks, *self.voices) for tier in own}
        return [tier for tier in self.tiers if tier not in ours and not (own_kind(tier) and self._may_be_ours(tier))]

    @cached_property
    def _sums(self) -> set[str]:
        return {Mark.read(*span).text_sum for own in self.marks for tier in own for span in tier.spans}

    def _has_drafted_text(self, tier: Tier) -> bool:
        return not self._sums.isdisjoint(map(checksum, tier.texts))

    def _of_kind(self, *kinds: str) -> list[Tier]:
        return [tier for tier in self.tiers if own_kind(tier) in kinds and self._may_be_ours(tier)]

    @staticmethod
    def _may_be_ours(tier: Tier) -> bool:
        return not tier.kind or _is_ours(tier)


def _is_ours(tier: Tier) -> bool:
    return tier.kind.startswith("pyasr")


def _role_by_name(tier: Tier) -> Role:
    """She may have given a new tier the only type that the file has."""
    return named_role(replace(tier, kind="") if _is_ours(tier) else tier)


def _by_name(tiers: Iterable[Tier]) -> list[list[Tier]]:
    layers: dict[str, list[Tier]] = {}
    for tier in tiers:
        layers.setdefault(_LAYER.sub("", tier.name), []).append(tier)
    return list(layers.values())


def _prefix(tier: Tier) -> str:
    return tier.name.rpartition(" - ")[0]


def _number(tier: Tier) -> str:
    return found[0] if (found := _NUMBER.search(tier.name)) else ""


def _speaker(tier: Tier, in_name: str) -> str:
    """She may have put a name in either place."""
    names = list(filter(None, (tier.participant, in_name)))
    return next((name for name in names if code_number(name) is None), names[0] if names else "")
