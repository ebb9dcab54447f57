"""What `search` looks in: the indexes of output folders, and transcripts wherever they lie."""

import logging
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from functools import cached_property
from pathlib import Path

from pyasr._base.errors import InputError
from pyasr._base.timeline import Timeline
from pyasr._corpus import AudioSource, Corpus, Phrase, searched_transcripts
from pyasr._lattice.concordance import Line, concordance
from pyasr._lattice.index import Index, Place
from pyasr._lattice.index_file import INDEX, load_index
from pyasr._lattice.queries import FEWEST_HITS, SURE_SCORE, Query
from pyasr._lattice.written import written_index
from pyasr._library.inputs import Reader

DRAFT_SCORE = 0.9  # of a draft's text, where nothing says how sure it is


@dataclass(frozen=True)
class Searched:
    parts: Sequence[Index]  # the checked ones first
    written: Sequence[Index]  # those of them that come from transcripts
    corrected: dict[str, list[Phrase]]  # the checked phrases of those, by recording

    @staticmethod
    def read(folders: Sequence[Path], reader: Reader) -> "Searched":
        indexes = [part for folder in folders if (folder / INDEX).is_file() for part in load_index(folder / INDEX)]
        corpora = [_transcripts(folder, reader) for folder in folders]
        checked, drafted = dict[Place, list[Phrase]](), dict[Place, list[Phrase]]()
        for corpus in corpora:
            for place, phrase in _phrases(corpus):
                (checked if phrase.checked else drafted).setdefault(place, []).append(phrase)
        known = {place.recording for part in indexes for place in part.places()} if drafted else set()
        drafted = {place: own for place, own in drafted.items() if place.recording not in known}
        texts = [each.text for said in (checked, drafted) for own in said.values() for each in own]
        own = next((part.writing for part in indexes if not part.writing.is_fixed), None)
        writing = reader.writing(texts, own=own) if texts else None
        written = [
            written_index(said, writing, is_checked=said is checked) for said in (checked, drafted) if said and writing
        ]
        by_recording: dict[str, list[Phrase]] = {}
        for place, phrases in checked.items():
            by_recording.setdefault(place.recording, []).extend(phrases)
        return Searched(sorted([*written, *indexes], key=lambda part: not part.is_checked), written, by_recording)

    def hits(self, text: str, queries: Sequence[Query], top: int | None) -> list[Line]:
        """`queries` has one for each part. Whole words in checked text come first."""
        found, seen = list[tuple[bool, Line]](), set[object]()  # a file may lie in two of the folders
        for part, query in zip(self.parts, queries, strict=True):
            own = [hit for hit in self._hits_in(part, text, query, top) if _place(hit) not in seen]
            found += ((not (part.is_checked and hit.score == 1), hit) for hit in own)
            seen.update(map(_place, own))
        hits = [hit for _, hit in sorted(found, key=lambda each: (each[0], -each[1].score))]
        return hits[: top or max(FEWEST_HITS, sum(hit.score >= SURE_SCORE for hit in hits))]

    def _hits_in(self, part: Index, text: str, query: Query, top: int | None) -> list[Line]:
        if not query.letters:
            return []
        if part in self.written and part.is_checked:
            return concordance(part, text, query, top)
        wanted, hits = top, []
        while True:  # a hit that a correction has overtaken makes room for another
            found = concordance(part, text, query, wanted)
            hits = [hit for hit in found if not self._is_corrected(hit)]
            if len(hits) >= (top or FEWEST_HITS) or len(found) < (wanted or FEWEST_HITS) or len(hits) == len(found):
                break
            wanted = 2 * len(found)
        return [hit._replace(score=round(DRAFT_SCORE * hit.score, 4)) for hit in hits] if part in self.written else hits

    def _is_corrected(self, hit: Line) -> bool:
        return (own := self._timelines.get(hit.place.recording)) is not None and bool(own.around(hit))

    @cached_property
    def _timelines(self) -> dict[str, Timeline[Phrase]]:
        return {name: Timeline(own) for name, own in self.corrected.items()}


def _place(hit: Line) -> object:
    return hit.place.id, hit.place.audio, hit.start, hit.end


def _transcripts(folder: Path, reader: Reader) -> Corpus:
    corpus = searched_transcripts(folder, reader.encoding, reader.tiers, reader.checked)
    if not (corpus.utterances or (folder / INDEX).is_file()):
        example = "".join(f' In "{each.id}", {each.reason}.' for each in corpus.skipped[:1])
        raise InputError(f"there is no transcript here, and no {INDEX} of `decode`.{example}", folder)
    for each in corpus.skipped:
        logging.getLogger(__name__).warning('%s: "%s" is not searched: %s.', folder, each.id, each.reason)
    return corpus


def _phrases(corpus: Corpus) -> Iterator[tuple[Place, Phrase]]:
    """A draft of a whole recording has that recording's id in `text`."""
    timed = {(name, round(each.start, 3)): each for name, own in corpus.drafts.items() for each in own.phrases}
    for each in sorted(corpus.utterances, key=lambda each: (each.recording, each.start)):
        name, audio, draft = each.recording, each.audio_file, corpus.drafts.get(each.recording)
        channel = each.source.channel if isinstance(each.source, AudioSource) else None
        audio = audio if audio and Path(audio).is_file() else None
        place = Place(
            name if draft and draft.is_whole else each.id, name, corpus.recording_seconds[name], audio, channel
        )
        own = timed.get((name, round(each.start, 3)), Phrase(0, 0, "", each.speaker))
        yield place, Phrase(each.start, each.end, each.text or "", own.speaker, each.checked, words=own.words)
