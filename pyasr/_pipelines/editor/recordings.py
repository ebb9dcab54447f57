"""The recordings of the folder, each with the ELAN file that holds its phrases."""

import logging
import math
from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from pathlib import Path

from pyasr._base.speaker_labels import code_number
from pyasr._corpus import AudioSource, Corpus, Phrase, Utterance
from pyasr._corpus.folders.listing import KEPT
from pyasr._library.inputs import Reader
from pyasr._output import elan_document
from pyasr._pipelines.archive.names import by_recording
from pyasr._pipelines.editor.stored import Stored


@dataclass(eq=False)
class Recording:
    whole: Utterance  # its speaker is the folder's, or else the recording
    path: Path  # of the ELAN file, which need not exist
    first_read: Sequence[Phrase]  # until it is opened
    stored: Stored | None = None

    @property
    def phrases(self) -> Sequence[Phrase]:
        return self.first_read if self.stored is None else [row.phrase for row in self.stored.document.rows]

    def open(self, reader: Reader, tell: Callable[[str], None]) -> Stored:
        """Phrases from another format go into a new file, which is written with the first change."""
        if self.stored is None:
            audio = Path(self.whole.audio_file or "")
            stored = Stored(
                self.path, lambda: elan_document({}, {}, audio, self.path.parent), reader.encoding, reader.tiers, tell
            )
            if stored.is_ours and self.first_read:
                for each in self.first_read:
                    stored.document.add(each._replace(has_given_times=True))
                stored.is_ours = False
            self.stored = stored
        return self.stored

    def utterance(self, phrase: Phrase) -> Utterance:
        """A code such as voice-1 holds only in this recording."""
        whole, name = self.whole, phrase.speaker
        speaker = whole.speaker if not name else name if code_number(name) is None else f"{whole.recording}-{name}"
        start, end = round(phrase.start, 3), min(round(phrase.end, 3), whole.end)
        return replace(whole, id=f"{whole.id}-{start}-{end}", speaker=speaker, start=start, end=end)


def read_recordings(folder: Path, reader: Reader) -> dict[str, Recording]:
    corpus = reader.corpus(folder, need_text=False, with_unchecked=True)
    for each in corpus.skipped:
        logging.getLogger(__name__).warning('%s: "%s" is left out: %s.', folder, each.id, each.reason)
    usable = [each for each in corpus.utterances if isinstance(each.source, AudioSource) and each.audio_file]
    return {name: _recording(own, corpus, folder.absolute()) for name, own in by_recording(usable).items()}


def _recording(said: Sequence[Utterance], corpus: Corpus, folder: Path) -> Recording:
    name, speakers = said[0].recording, {each.speaker for each in said}
    end = math.floor(1000 * corpus.recording_seconds[name]) / 1000  # as ELAN has it
    speaker = min(speakers) if len(speakers) == 1 else name
    whole = replace(said[0], id=name, speaker=speaker, start=0.0, end=end, text=None, checked=True)
    own = corpus.annotations.get(name) or Path(whole.audio_file or "")
    if own.suffix.lower() != ".eaf" or KEPT.search(own.name):
        own = (own.parent if own.is_relative_to(folder) else folder) / f"{Path(KEPT.sub('', own.name)).stem}.eaf"
    if (draft := corpus.drafts.get(name)) is not None:
        return Recording(whole, own, [*draft.phrases, *draft.blanks])
    phrases = [
        Phrase(
            each.start, each.end, str(each.text or ""), "" if each.speaker == name else each.speaker, bool(each.text)
        )
        for each in sorted(said, key=lambda each: each.start)
        if each.text or name in corpus.segmented
    ]
    return Recording(whole, own, phrases)
