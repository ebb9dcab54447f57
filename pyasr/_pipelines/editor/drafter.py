"""The work in the background: hearing the phrases near her, and drafting them again when the model has learnt."""

import logging
import threading
from collections import OrderedDict
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager
from typing import Any, NamedTuple

from pyasr._base.errors import InputError
from pyasr._base.progress import Cancelled, Listener, listening
from pyasr._corpus import Utterance
from pyasr._library.inputs import Resources
from pyasr._library.interactive import HeardPhrase, PhraseRecognizer, spoken_phrases
from pyasr._library.model import Model, opened
from pyasr._pipelines.editor.document import Row
from pyasr._pipelines.editor.recordings import Recording

BLOCK = 60.0  # seconds of phrases that are heard together: enough to adapt to their speakers
HEARD_AHEAD, DRAFTED_AROUND = 120.0, 600.0  # seconds from the phrase that she is at
LONGEST = 120.0  # seconds of a phrase that is drafted
MOST_HEARD = 500  # phrases that are kept


class Current(NamedTuple):
    name: str
    first: PhraseRecognizer  # as the model was saved
    taught: PhraseRecognizer
    lesson: int


class Drafter:
    """It changes documents only with the session's `lock`, and recognizes without it."""

    def __init__(
        self, lock: threading.RLock, texts: Callable[[], list[str]], resources: Resources, tell: Callable[[str], None]
    ) -> None:
        self._lock, self._texts, self._resources, self._tell = lock, texts, resources, tell
        self.current: Current | None = None
        self.cutting: dict[str, Any] | None = None  # the progress of a whole recording's first draft
        self._wanted: tuple[str, Any] | None = None
        self._has_lesson, self._is_busy = False, False
        self._focus: tuple[Recording, float] | None = None
        self._heard = OrderedDict[Utterance, HeardPhrase | None]()
        self._wake, self._listener = threading.Event(), Listener()
        self._uncut: list[Recording] = []
        self._threads = [threading.Thread(target=self._work, daemon=True)]
        self._threads[0].start()

    @property
    def is_busy(self) -> bool:
        return self._is_busy or self._wake.is_set()

    def use(self, name: str, model: Any) -> None:
        self._wanted = name, model
        self._wake.set()

    def teach(self) -> None:
        self._has_lesson = True
        self._wake.set()

    def focus(self, recording: Recording, start: float) -> None:
        """The phrase that starts there keeps its text while she is at it."""
        self._focus = recording, start
        self._wake.set()

    def heard(self, utterance: Utterance) -> HeardPhrase | None:
        return self._heard.get(utterance)

    def cut(self, recording: Recording) -> None:
        """New phrases for all its speech that has none. One recording is done at a time."""
        with self._lock:
            if recording not in self._uncut:
                self._uncut.append(recording)
                if len(self._uncut) == 1:
                    self._threads.append(threading.Thread(target=self._cut_all, daemon=True))
                    self._threads[-1].start()

    def close(self) -> None:
        self._listener.cancel()
        self._wake.set()
        for each in self._threads:
            each.join(5)

    @contextmanager
    def _guarded(self, listener: Listener | Callable[[str, int, int], object]) -> Iterator[None]:
        """No failure here may end the session, in which she can still type."""
        try:
            with listening(self._listener), listening(listener):
                yield
        except Cancelled:
            pass
        except (InputError, OSError) as error:
            self._tell(f"No draft could be made or saved: {error}")
        except Exception as error:
            logging.getLogger(__name__).exception("drafting failed")
            self._tell(f"No draft could be made: {error!r}")

    def _work(self) -> None:
        while self._wake.wait() and not self._listener.cancelled:
            self._is_busy = True
            self._wake.clear()
            with self._guarded(self._listener):
                self._learn()
                if self._focus is not None and self.current is not None:
                    self._draft(*self._focus, self.current)
            self._is_busy = False

    def _learn(self) -> None:
        wanted, has_lesson, self._wanted, self._has_lesson = self._wanted, self._has_lesson, None, False
        lesson = 0 if self.current is None else self.current.lesson + 1
        if wanted is not None:
            model: Model = opened(wanted[1], weights=self._resources.weights)
            name, first = wanted[0], PhraseRecognizer.of(model)
        elif has_lesson and self.current is not None:
            name, first = self.current[:2]
        else:
            return
        with self._lock:
            texts = self._texts()
        taught = first.taught(texts)
        self._heard = self._heard if wanted is None else OrderedDict()
        self.current = Current(name, first, taught, lesson)

    def _draft(self, recording: Recording, place: float, current: Current) -> None:
        stored = recording.stored
        assert stored is not None
        with self._lock:
            blocks = _blocks(stored.document.rows, place)
        try:
            for block in blocks:
                if self._wake.is_set():
                    return
                distance = min(abs(row.phrase.start - place) for row in block)
                stale = [row for row in block if _is_stale(row, current.lesson)]
                if stale or (distance < HEARD_AHEAD and block[-1].phrase.end > place):
                    self._hear([recording.utterance(row.phrase) for row in block], current)
                for row in sorted(stale, key=lambda row: row.phrase.start < place):
                    if self._wake.is_set():
                        return
                    self._draft_row(recording, row, current)
                with self._lock:
                    stored.save_drafts()
        finally:
            with self._lock:
                stored.refresh()
                stored.save_drafts(at_once=not self._wake.is_set())

    def _hear(self, phrases: Sequence[Utterance], current: Current) -> None:
        if any(each not in self._heard for each in phrases):
            found = {each.utterance: each for each in current.first.hear(phrases, self._resources)}
            self._heard.update({each: found.get(each) for each in phrases})
        for each in phrases:
            self._heard.move_to_end(each)
        while len(self._heard) > MOST_HEARD:
            self._heard.popitem(last=False)

    def _draft_row(self, recording: Recording, row: Row, current: Current) -> None:
        before, heard = row.phrase, self._heard.get(recording.utterance(row.phrase))
        words = [] if heard is None else current.taught.words(heard)
        text = " ".join(word.label for word in words)
        with self._lock:
            assert recording.stored is not None
            document = recording.stored.document
            is_at_it = self._focus == (recording, before.start) and bool(before.text) and text != before.text
            if row.phrase is not before or row not in document.rows or is_at_it:
                return
            row.lesson = current.lesson
            if text and text != before.text:
                document.write(row, before._replace(text=text), words)
            elif text:
                row.words = words
                document.touch(row)
            row.drafted = (current.name, text) if text else row.drafted

    def _cut_all(self) -> None:
        while not self._listener.cancelled:
            recording = self._uncut[0]

            def report(stage: str, done: int, total: int, name: str = recording.whole.id) -> None:
                self.cutting = {"recording": name, "stage": stage, "done": done, "total": total}

            report("starting", 0, 1)
            with self._guarded(report):
                self._cut(recording)
            with self._lock:
                self.cutting = None
                del self._uncut[0]
                self._wake.set()
                if not self._uncut:
                    return

    def _cut(self, recording: Recording) -> None:
        while self._wanted is not None or (self._is_busy and self.current is None):  # the first model is being opened
            self._listener._cancelled.wait(0.05)
        with self._lock:
            kept, current = list(recording.phrases), self.current
        found = (current.taught.phrases if current else spoken_phrases)(recording.whole, kept, self._resources)
        with self._lock:
            stored = recording.stored
            assert stored is not None
            stored.refresh()
            if not (found or kept):
                self._tell(f"No speech was found in {recording.whole.id}.")
            # One voice needs no name of its own.
            is_alone = len({each.speaker for each in (*found, *kept)}) == 1 and not kept
            default = recording.whole.speaker * (recording.whole.speaker != recording.whole.id)
            stored.document.fill(
                each._replace(speaker=default)
                if is_alone and each.speaker.startswith(("voice-", recording.whole.id))
                else each
                for each in found
            )
            stored.save_drafts(at_once=True)


def _is_stale(row: Row, lesson: int) -> bool:
    return not row.phrase.is_kept and row.lesson < lesson


def _blocks(rows: Sequence[Row], place: float) -> list[list[Row]]:
    """Those near her, with the ones ahead first. A phrase stays in its block when others change."""
    blocks: dict[int, list[Row]] = {}
    for row in rows:
        if abs(row.phrase.start - place) < DRAFTED_AROUND + BLOCK and row.phrase.end - row.phrase.start <= LONGEST:
            blocks.setdefault(int(row.phrase.start // BLOCK), []).append(row)
    here = int(place // BLOCK)
    return [blocks[number] for number in sorted(blocks, key=lambda number: (number < here, abs(number - here)))]
