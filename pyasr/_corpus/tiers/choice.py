"""Choosing the tiers that transcribe the speech: one for each speaker."""

import unicodedata
from collections import Counter
from collections.abc import Sequence
from fnmatch import fnmatchcase

from pyasr._corpus.tiers.content import better_rendering, has_words, role_of, seems_translated, size
from pyasr._corpus.tiers.names import Role, has_vague_name, is_person, named_role, named_speaker, own_kind
from pyasr._corpus.tiers.tier import Span, Tier

_MOSTLY = 0.8  # of a tier's time
_TURN_OVERLAP = 0.4  # of a speaker's time, at most, that another speaks too


class DoubtError(Exception):
    """Two tiers render the same speech, and nothing says which is the translation."""

    def __init__(self, *tiers: Tier) -> None:
        self.tiers = tiers


def distinct_names(tiers: Sequence[Tier]) -> dict[Tier, str]:
    """Tiers of one name are "name (1)" and "name (2)"."""
    counts, seen = Counter(tier.name for tier in tiers), Counter[str]()
    names = {}
    for tier in tiers:
        seen[tier.name] += 1
        names[tier] = f"{tier.name} ({seen[tier.name]})".lstrip() if counts[tier.name] > 1 else tier.name
    return names


def named_tiers(tiers: Sequence[Tier], names: Sequence[str]) -> list[Tier]:
    """Those that `--tier` asks for, by name or by a pattern such as tx@*. Case counts only where it has to."""
    chosen = {tier for tier in tiers if tier.is_speech and not tier.name}  # nothing could ask for these
    for name in names:
        exact = [tier for tier, own in distinct_names(tiers).items() if name in (tier.name, own)]
        chosen.update(exact or (tier for tier in tiers if is_named(tier.name, name)))
    return [tier for tier in tiers if tier in chosen]


def is_named(tier: str, pattern: str) -> bool:
    tier, pattern = (unicodedata.normalize("NFC", each).casefold().strip() for each in (tier, pattern))
    return tier == pattern or fnmatchcase(tier, pattern)


def speakers_of(chosen: Sequence[Tier]) -> dict[Tier, str]:
    """A tier that names none is a speaker if it has others beside it."""
    several = len({own_kind(tier) or tier for tier in chosen}) > 1 or len({tier.name for tier in chosen}) < len(chosen)
    return {tier: named_speaker(tier) or (name if several else "") for tier, name in distinct_names(chosen).items()}


def likely_tiers(tiers: Sequence[Tier], *, need_text: bool) -> list[Tier]:
    """Without `need_text`, segments that await their text will do, and either of two tiers in doubt."""
    if any(tier.is_speech for tier in tiers):
        return [
            tier for tier in tiers if tier.is_speech and (tier.spans or tier.lost or (tier.blanks and not need_text))
        ]
    choice = _Choice(tiers, need_text)
    for tier in choice.candidates():
        choice.consider(tier)
    if doubts := [pair for pair in choice.doubts if pair[0] in choice.chosen and need_text]:
        raise DoubtError(*dict.fromkeys(tier for pair in doubts for tier in pair))
    return [tier for tier in tiers if tier in choice.chosen]


class _Choice:
    def __init__(self, tiers: Sequence[Tier], need_text: bool) -> None:
        self._roles = {tier: role_of(tier) for tier in tiers if tier.spans}
        self._need_text = need_text
        self.chosen: list[Tier] = []
        self.doubts: list[tuple[Tier, Tier]] = []

    def candidates(self) -> list[Tier]:
        """The best first."""
        roles = self._roles
        aligned = {named_speaker(tier) for tier in roles if own_kind(tier) == "words"}
        blank = [tier for tier in roles if named_role(tier) == Role.TRANSCRIPTION and not has_words(tier)]
        wordless = {tier.name for tier in roles if len(tier.texts) > 1 and not has_words(tier)}

        def is_usable(tier: Tier) -> bool:
            if roles[tier] == Role.NEVER or (own_kind(tier) == "written" and named_speaker(tier) in aligned):
                return False
            awaits_text = roles[tier] == Role.DOUBTFUL and any(_same_speech(tier, each) for each in blank)
            is_code = (
                roles[tier] != Role.TRANSCRIPTION and wordless & set(tier.ancestors) and " " not in "".join(tier.texts)
            )
            return not self._need_text or (has_words(tier) and not awaits_text and not is_code)

        return sorted(
            filter(is_usable, roles),
            key=lambda tier: (roles[tier] > Role.UNKNOWN, not tier.texts, roles[tier], len(tier.ancestors)),
        )

    def consider(self, tier: Tier) -> None:
        """It may replace a chosen tier of the same speech, or join them as another speaker's."""
        rivals = [each for each in self.chosen if _same_speech(tier, each) or _heads(tier, each) or _heads(each, tier)]
        if not rivals and not self._is_another_speaker(tier):
            return
        if all(self._beats(tier, each) for each in rivals):
            self.chosen = [*(each for each in self.chosen if each not in rivals), tier]

    def _is_another_speaker(self, tier: Tier) -> bool:
        role, speaker = self._roles[tier], named_speaker(tier)
        better = [each for each in self.chosen if self._roles[each] < role]
        is_brief = role == Role.WORDS and named_role(tier) <= Role.UNKNOWN  # a listener says little at a time
        if not better or (role > Role.UNKNOWN and not is_brief):
            return not better
        if is_person(tier):
            return True
        if speaker and not is_brief and not _is_output(tier):  # a voice's tier repeats some of `text`
            return all(named_speaker(each) != speaker for each in better)
        return bool(tier.texts) and covered(tier, better) < _TURN_OVERLAP

    def _beats(self, tier: Tier, chosen: Tier) -> bool:
        role, its_role = self._roles[tier], self._roles[chosen]
        if not tier.texts or role > max(its_role, Role.UNKNOWN) or _heads(tier, chosen):
            return False
        if _is_output(tier) != _is_output(chosen):  # the user's own comes first, unless pyasr has filled its gaps
            return len(tier.texts) + _is_output(chosen) > len(chosen.texts)
        if chosen.name in tier.ancestors:
            return False
        if role > its_role:
            if has_vague_name(chosen) and seems_translated(chosen, tier):
                self.doubts.append((chosen, tier))
            return False
        if _heads(chosen, tier):
            return True
        better = better_rendering(chosen, tier)
        if better is None and role == Role.UNKNOWN:
            self.doubts.append((chosen, tier))
        return better is tier


def _is_output(tier: Tier) -> bool:
    return tier.kind.startswith("pyasr")


def _same_speech(tier: Tier, other: Tier) -> bool:
    """Two people do not start and stop together."""
    if (tier.ancestors or other.ancestors) and tier.top_name == other.top_name:
        return True
    ours, theirs = ({(round(span.start, 1), round(span.end, 1)) for span in each.spans} for each in (tier, other))
    shared, fewer = len(ours & theirs), min(len(ours), len(theirs))
    if _speakers_differ(tier, other):  # a translator may be named as a participant
        return shared > max(_MOSTLY * max(len(ours), len(theirs)), 2) and not own_kind(tier)
    return shared > fewer / 2 or min(covered(tier, [other]), covered(other, [tier])) > _MOSTLY


def _heads(tier: Tier, other: Tier) -> bool:
    """Whether it spans the other in a few words, as the titles of a story's parts do."""
    is_brief = 0 < 3 * size(tier) < size(other) and len(tier.texts) < len(other.texts)
    return is_brief and not _speakers_differ(tier, other) and covered(other, [tier]) > _MOSTLY


def _speakers_differ(tier: Tier, other: Tier) -> bool:
    return len({named_speaker(tier), named_speaker(other)} - {""}) == 2


def covered(tier: Tier, others: Sequence[Tier]) -> float:
    """The share of its time that they have too."""
    own, theirs = _filled(tier), [span for other in others for span in _filled(other)]
    return (_seconds(own) + _seconds(theirs) - _seconds(own + theirs)) / (_seconds(own) or 1)


def _filled(tier: Tier) -> list[Span]:
    return [span for span in tier.spans if span.text] or tier.spans


def _seconds(spans: list[Span]) -> float:
    total, reached = 0.0, float("-inf")
    for start, end, _ in sorted(spans):
        total += max(end - max(start, reached), 0)
        reached = max(reached, end)
    return total
