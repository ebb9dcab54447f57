"""What the page can ask for and do. Each method takes and returns plain JSON values."""

import math
import threading
import unicodedata
from collections import Counter
from collections.abc import Mapping, Sequence
from dataclasses import replace
from pathlib import Path
from typing import Any

from pyasr._base.errors import InputError
from pyasr._base.files import PathLike
from pyasr._corpus import Phrase, Utterance
from pyasr._lattice.concordance import concordance
from pyasr._lattice.index import Index, Place
from pyasr._lattice.queries import LONGEST, Query
from pyasr._lattice.written import written_index
from pyasr._library.inputs import Reader, Resources
from pyasr._library.timed import Word
from pyasr._output.elan.parts import xml_text
from pyasr._pipelines.editor.document import Document, Row
from pyasr._pipelines.editor.drafter import Drafter
from pyasr._pipelines.editor.models import Models
from pyasr._pipelines.editor.recordings import Recording, read_recordings
from pyasr._pipelines.editor.stored import Stored
from pyasr._pipelines.searched import DRAFT_SCORE
from pyasr._writing import WritingSystem

FIRST_PORT_SECONDS, LEAST_SECONDS = 120, 10  # of checked speech: for a port unasked, and for any
MOST_HITS, MOST_LETTERS = 100, 40
_SAME_TIME = 0.002

Json = dict[str, Any]


class ConflictError(Exception):
    """The phrase is no longer as the page had it."""

    def __init__(self, now: Json | None) -> None:
        self.now = now


class Session:
    def __init__(self, folder: Path, model: PathLike | None, reader: Reader, resources: Resources) -> None:
        self._folder, self._reader, self._lock = folder, reader, threading.RLock()
        self._notices: list[str] = []
        self.recordings = read_recordings(folder, reader)
        if not self.recordings:
            raise InputError("there is no audio file here that can be read.", folder)
        flags = {
            "weights": resources.weights and str(resources.weights),
            "jobs": resources.jobs,
            "channel": reader.channel,
        }
        self._models = Models(folder, model, flags, self.tell)
        self._drafter = Drafter(self._lock, self._checked_texts, resources, self.tell)
        self._order: dict[Utterance, None] = {}  # in which phrases were checked: new ones leave the cached frames valid
        self._indexes: dict[str, tuple[object, list[Index]]] = {}
        self._has_tried_port = False
        if self._models.first is not None:
            self.use_model({"name": self._models.first})
        self._port_first()

    def tell(self, notice: str) -> None:
        if notice not in self._notices[-1:]:
            self._notices.append(notice)

    def close(self) -> None:
        self._models.stop()
        self._drafter.close()

    def state(self, asked: Json) -> Json:
        """With the phrases of the open recording that have changed since the page's `version`."""
        with self._lock:
            current, found = self._drafter.current, Json()
            if (name := asked.get("recording")) is not None:
                stored = self._opened(name)
                document, since = stored.document, asked.get("version", 0)
                is_whole = not document.order_version <= since <= document.version
                rows = [(n, row) for n, row in enumerate(document.rows) if is_whole or row.version > since]
                found = {"version": document.version, "whole": is_whole, "can_undo": stored.can_undo}
                found["phrases"] = [_shown(row) | {"place": place} for place, row in rows]
            return found | {
                "folder": self._folder.resolve().name,
                "recordings": list(map(_summary, self.recordings.values())),
                "models": self._models.listed(),
                "model": current and current.name,
                "learning": self._models.progress,
                "cutting": self._drafter.cutting,
                "busy": self._drafter.is_busy,
                "first_port_seconds": FIRST_PORT_SECONDS,
                "notices": self._notices[asked.get("notices", 0) :],
            }

    def open(self, asked: Json) -> Json:
        with self._lock:
            if not self._opened(asked["recording"]).document.rows:
                self._drafter.cut(self._recording(asked["recording"]))
            return {"letters": self._letters()}

    def draft_rest(self, asked: Json) -> Json:
        with self._lock:
            self._opened(asked["recording"])
            self._drafter.cut(self._recording(asked["recording"]))
        return {}

    def focus(self, asked: Json) -> Json:
        with self._lock:
            self._opened(asked["recording"])
            self._drafter.focus(self._recording(asked["recording"]), float(asked["start"]))
        return {}

    def complete(self, asked: Json) -> Json:
        """Empty until the phrase has been heard."""
        utterance = self._recording(asked["recording"]).utterance(_phrase(asked["phrase"]))
        current, heard = self._drafter.current, self._drafter.heard(utterance)
        if current is None or heard is None:
            return {}
        rest, words = current.taught.continued(heard, str(asked["typed"])[: LONGEST * 4])
        return {"rest": rest, "words": list(map(_word, words))}

    def edit(self, asked: Json) -> Json:
        """Returns the phrase that she should be at now, where the edit has one."""
        with self._lock:
            stored, action = self._opened(asked["recording"]), asked["action"]
            before = Counter(self._checked_texts())
            answer: Json = {}
            if action == "undo":
                stored.undo()
            elif action == "rename":
                stored.edit(lambda own: own.rename_speaker(str(asked["old"]), _name(asked["new"])))
            elif action == "add":
                new = _phrase(asked["phrase"])._replace(has_given_times=True)
                new = new._replace(end=min(new.end, self._recording(asked["recording"]).whole.end))
                row = stored.edit(lambda own: own.add(new))
                row.lesson, answer = -1, {"phrase": _shown(row)}
            else:
                answer = {"phrase": _shown(self._edit_row(stored, _found(stored.document, asked["phrase"]), asked))}
            if Counter(self._checked_texts()) != before:
                self._drafter.teach()
                self._port_first()
            return answer

    def learn(self, _: Json) -> Json:
        with self._lock:
            checked = self._checked()
            if sum(each.duration for each in checked) < LEAST_SECONDS:
                raise InputError(f"check at least {LEAST_SECONDS} s of speech first.")
            self._has_tried_port = True
            self._models.learn(checked, self._use_new_model)
        return {}

    def stop_learning(self, _: Json) -> Json:
        self._models.stop()
        return {}

    def use_model(self, asked: Json) -> Json:
        self._drafter.use(asked["name"], self._models.paths[asked["name"]])
        return {}

    def search(self, asked: Json) -> Json:
        """Checked text as it is spelt, and then what the drafts have that is like it."""
        text, found = str(asked["query"]), list[Json]()
        with self._lock:
            current = self._drafter.current
            writing = current.first.writing if current else self._reader.writing(self._checked_texts())
            indexes = [part for each in self.recordings.values() for part in self._index(each, writing)]
        if 0 < len((query := Query.of(text, writing)).letters) <= LONGEST:
            for index in indexes:
                lines = concordance(index, text, query, MOST_HITS)
                share = 1 if index.is_checked else DRAFT_SCORE
                found += (each.as_dict() | {"score": share * each.score, "checked": index.is_checked} for each in lines)
        return {
            "hits": sorted((each for each in found if each["score"] > 0.3), key=lambda each: -each["score"])[:MOST_HITS]
        }

    def _edit_row(self, stored: Stored, row: Row, asked: Json) -> Row:
        action, phrase, whole = asked["action"], row.phrase, self._recording(asked["recording"]).whole
        if action == "text":
            text, is_done = _one_line(asked["text"]), bool(asked["checked"])
            new = phrase._replace(text=text, checked=is_done and bool(text), is_begun=not (is_done and text))
            if new != phrase:
                stored.edit(lambda own: own.write(row, new), text, (*phrase[:2], phrase.checked))
            if new.checked and row.drafted is not None and self._drafter.current is not None:
                self._models.count_errors(*row.drafted, text, self._drafter.current.first.writing)
                row.drafted = None
            return row
        row.drafted = None  # its draft was for other times
        if action == "move":
            stored.edit(lambda own: own.move(row, max(_time(asked["start"]), 0), min(_time(asked["end"]), whole.end)))
        elif action == "split":
            left, right = map(_one_line, asked["texts"])
            return stored.edit(lambda own: own.split(row, _time(asked["time"]), (left, right)))
        elif action == "join":
            other = _found(stored.document, asked["other"])
            stored.edit(lambda own: own.join(row, other))
        elif action == "speaker":
            stored.edit(lambda own: own.assign(row, _name(asked["speaker"])))
        elif action == "delete":
            stored.edit(lambda own: own.delete(row))
        else:
            raise InputError(f'there is no edit "{action}".')
        return row

    def _recording(self, name: str) -> Recording:
        if name not in self.recordings:
            raise InputError(f'there is no recording "{name}".')
        return self.recordings[name]

    def _opened(self, name: str) -> Stored:
        stored = self._recording(name).open(self._reader, self.tell)
        document = stored.document
        stored.refresh()
        if stored.document is not document:
            self._drafter.teach()
        return stored

    def _checked_texts(self) -> list[str]:
        return [phrase.text for each in self.recordings.values() for phrase in each.phrases if phrase.checked]

    def _checked(self) -> list[Utterance]:
        texts = {
            each.utterance(own): own.text for each in self.recordings.values() for own in each.phrases if own.checked
        }
        self._order = {each: None for each in (*self._order, *texts) if each in texts}
        return [replace(each, text=texts[each]) for each in self._order]

    def _port_first(self) -> None:
        if (
            not (self._models.paths or self._has_tried_port)
            and sum(each.duration for each in self._checked()) >= FIRST_PORT_SECONDS
        ):
            self.learn({})

    def _use_new_model(self, name: str) -> None:
        with self._lock:  # what was there before any model is drafted by this one too
            for each in (each.stored for each in self.recordings.values() if each.stored is not None):
                for row in each.document.rows:
                    row.lesson = -1
        self.use_model({"name": name})
        self.tell(f"The model {name} is ready, and drafts from now on.")

    def _letters(self) -> list[str]:
        """Those of her texts that a keyboard may lack, the commonest first."""
        current = self._drafter.current
        counts = Counter(unicodedata.normalize("NFC", " ".join(self._checked_texts())).lower())
        counts.update(
            unicodedata.normalize("NFC", "".join(current.first.writing.letters + current.first.writing.tones))
            if current
            else ""
        )
        return [
            each for each, _ in counts.most_common() if not each.isascii() and unicodedata.category(each)[0] in "LM"
        ][:MOST_LETTERS]

    def _index(self, recording: Recording, writing: WritingSystem) -> list[Index]:
        whole, key = recording.whole, (recording.stored and recording.stored.document.version, writing)
        if self._indexes.get(whole.id, (None,))[0] != key:
            place, said = Place(whole.id, whole.id, whole.end, None, None), recording.phrases
            parts = [
                written_index(
                    {place: [each for each in said if each.text and each.checked == state]}, writing, is_checked=state
                )
                for state in (True, False)
            ]
            self._indexes[whole.id] = key, list(filter(len, parts))
        return self._indexes[whole.id][1]


def _summary(recording: Recording) -> Json:
    phrases, seconds = recording.phrases, recording.whole.end
    checked = sum(each.end - each.start for each in phrases if each.checked)
    left = sum(each.end - each.start for each in phrases if not each.checked) if phrases else seconds
    return {"name": recording.whole.id, "seconds": seconds, "checked": checked, "left": left}


def _shown(row: Row) -> Json:
    own = row.phrase
    state = "checked" if own.checked else "conflict" if own.rival else "begun" if own.is_begun else "draft"
    words = list(map(_word, row.words)) if len(row.words) == len(own.text.split()) else []
    return {
        "start": own.start,
        "end": own.end,
        "speaker": own.speaker,
        "text": own.text,
        "state": state,
        "rival": own.rival,
        "words": words,
    }


def _word(word: Word) -> Sequence[object]:
    return round(word.start, 2), round(word.end, 2), round(word.confidence, 2), word.alternatives


def _found(document: Document, base: Mapping[str, Any]) -> Row:
    """The row that the page means. A new draft is no conflict, since nobody typed it."""
    wanted = _phrase(base)
    same = [
        row
        for row in document.rows
        if abs(row.phrase.start - wanted.start) + abs(row.phrase.end - wanted.end) < _SAME_TIME
    ]
    row = min(same, key=lambda row: row.phrase.speaker != wanted.speaker, default=None)
    if row is None or (row.phrase.is_kept and row.phrase.text != _one_line(base["text"])):
        raise ConflictError(None if row is None else _shown(row))
    return row


def _phrase(given: Mapping[str, Any]) -> Phrase:
    return Phrase(_time(given["start"]), _time(given["end"]), "", str(given["speaker"]))


def _time(given: Any) -> float:
    if not math.isfinite(time := float(given)):
        raise ValueError("no time")
    return round(time, 3)


def _one_line(text: object) -> str:
    return xml_text(" ".join(str(text).split()))


def _name(given: object) -> str:
    if not (name := _one_line(given)):
        raise InputError("a speaker needs a name.")
    return name
