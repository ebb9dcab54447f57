"""What every corpus reader returns."""

from dataclasses import dataclass, field
from pathlib import Path

from pyasr._corpus.drafts.phrase import ReturnedDraft
from pyasr._corpus.sources import AudioSource, FeatureSource, InMemory


@dataclass(frozen=True, slots=True)
class Perturbation:
    """What is done to the audio of an utterance's copy."""

    speed: float
    reverberation: float  # seconds, or 0
    noise: float  # amplitude, against that of the speech
    seed: int  # from which the room, the kind of noise and the channel are drawn
    channel: bool = False  # another microphone or line, perhaps overdriven or coded


@dataclass(frozen=True, slots=True)
class Utterance:
    id: str
    speaker: str
    recording: str
    source: AudioSource | FeatureSource
    start: float  # seconds in the recording
    end: float
    rate: int  # of the recording; 0 where only features are known
    text: str | None  # as the user wrote it
    perturbation: Perturbation | None = None
    checked: bool = True  # false for a draft's phrase that nobody has checked

    @property
    def duration(self) -> float:
        return self.end - self.start

    @property
    def audio_file(self) -> str | None:
        """None for features, for the output of a command, and for samples in memory."""
        location = self.source.location
        return location.name if isinstance(self.source, AudioSource) and location.is_file else None

    @property
    def is_in_memory(self) -> bool:
        return isinstance(self.source.location, InMemory)


@dataclass(frozen=True, slots=True)
class Skipped:
    id: str
    reason: str


@dataclass(frozen=True)
class Corpus:
    utterances: list[Utterance]  # by speaker, then id
    skipped: list[Skipped]
    recording_seconds: dict[str, float]
    annotations: dict[str, Path] = field(default_factory=dict)  # by recording: the user's ELAN file or the like
    segmented: frozenset[str] = frozenset()  # the recordings whose utterances are given segments, not the whole file
    forms: tuple[str, ...] = ()  # such as "Kaldi" and "ELAN"
    tiers: dict[str, bool] = field(default_factory=dict)  # each tier of the annotation files, and whether it was read
    drafts: dict[str, ReturnedDraft] = field(default_factory=dict)  # by recording
    unchecked: list[Utterance] = field(default_factory=list)  # that were left out for that
