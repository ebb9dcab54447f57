"""`pyasr.Speech`: utterances, in files or in memory."""

import logging
from collections.abc import Iterable, Iterator, Sequence
from contextlib import contextmanager
from dataclasses import dataclass, replace
from typing import Any, overload

from pyasr._base.errors import InputError
from pyasr._base.files import PathLike
from pyasr._base.progress import Listening
from pyasr._corpus import Corpus, Skipped, Utterance
from pyasr._corpus.audio.samples import in_memory, one_channel, whole_rate
from pyasr._library.arguments import with_common_arguments
from pyasr._library.inputs import Reader, Resources, naming_arguments


@dataclass(frozen=True, eq=False, repr=False, kw_only=True)
class Speech(Sequence[Utterance]):
    """A sequence of utterances, from `Speech.read` or `Speech.from_arrays`. A slice of it is `Speech` too.

    An utterance has `id`, `speaker`, `recording`, `start`, `end` and `text`.
    """

    _corpus: Corpus
    _resources: Resources

    @staticmethod
    @with_common_arguments
    def read(
        path: PathLike,
        *,
        need_text: bool = False,
        encoding: str | None = None,
        channel: int | None = None,
        tier: str | Sequence[str] | None = None,
        checked: str | Sequence[str] | None = None,
        allow_commands: bool = False,
        jobs: int | None = None,
        listener: Listening = None,
    ) -> "Speech":
        """Find a corpus's utterances. Their audio is read when it is needed.

        Args:
            path: A folder of recordings, a table, a Kaldi data folder or one file.
            need_text: Leave out what has no transcript. A draft's phrase has one only if it is checked.
        """
        with naming_arguments(given := locals()):
            corpus = Reader.of(given).corpus(path, need_text=need_text)
        warn_of_skipped(corpus.skipped)
        return speech_of(corpus, Resources(jobs=jobs))

    @staticmethod
    @with_common_arguments
    def from_arrays(utterances: Iterable[Sequence[Any]], *, jobs: int | None = None) -> "Speech":
        """Audio in memory. It is copied, and no work on it writes a file. The ids are "0", "1" and so on.

        Args:
            utterances: Each is (samples, rate, text, speaker), of which the last one or two may be missing or None.
        """
        own = [_in_memory(str(number), each) for number, each in enumerate(utterances)]
        if not own:
            raise InputError("there are no utterances: give a list of (samples, rate, text, speaker).")
        return speech_of(Corpus(own, [], {each.recording: each.end for each in own}), Resources(jobs=jobs))

    @property
    def speakers(self) -> list[str]:
        """Their names. Where none is given, each recording counts as one."""
        return list(dict.fromkeys(each.speaker for each in self))

    @property
    def seconds(self) -> float:
        """Of all the utterances."""
        return sum(each.duration for each in self)

    @property
    def skipped(self) -> dict[str, str]:
        """What could not be read, and why."""
        return {each.id: each.reason for each in self._corpus.skipped}

    @with_common_arguments
    def only(self, ids: Iterable[str]) -> "Speech":
        """A part of the speech, in its old order.

        Args:
            ids: Those of the utterances to keep.
        """
        wanted = {ids} if isinstance(ids, str) else set(ids)
        if unknown := wanted - {each.id for each in self}:
            raise InputError(f"the speech has no utterance {min(unknown, key=str)!r}.")
        return self._with([each for each in self if each.id in wanted])

    def __len__(self) -> int:
        return len(self._corpus.utterances)

    @overload
    def __getitem__(self, place: int) -> Utterance: ...
    @overload
    def __getitem__(self, place: slice) -> "Speech": ...
    def __getitem__(self, place: int | slice) -> "Utterance | Speech":
        found = self._corpus.utterances[place]
        return self._with(found) if isinstance(found, list) else found

    def __repr__(self) -> str:
        counts = f"{len(self):,} utterances, {sum(bool(each.text) for each in self):,} with text"
        return f"<Speech: {counts}, {len(self.speakers):,} speakers, {self.seconds / 60:,.1f} minutes>"

    def _with(self, utterances: list[Utterance]) -> "Speech":
        return replace(self, _corpus=replace(self._corpus, utterances=utterances))

    @contextmanager
    def _started(self, weights: PathLike | None = None) -> Iterator["Speech"]:
        """With workers, which all calls on the result share."""
        if not self:
            raise InputError("the speech has no utterances.")
        with self._resources.with_weights(weights).started(not all(each.is_in_memory for each in self)) as resources:
            yield replace(self, _resources=resources)


def speech_of(corpus: Corpus, resources: Resources) -> Speech:
    return Speech(_corpus=corpus, _resources=resources)


def warn_of_skipped(skipped: Sequence[Skipped]) -> None:
    if skipped:
        logging.getLogger(__name__).warning(
            'left out %d, such as "%s": %s. See `skipped`.', len(skipped), skipped[0].id, skipped[0].reason
        )


def _in_memory(name: str, given: Sequence[Any]) -> Utterance:
    try:
        if not isinstance(given, tuple | list) or not 2 <= len(given) <= 4:
            raise InputError("give (samples, rate, text, speaker), or only the first two or three.")
        (samples, rate), (text, speaker) = given[:2], (*given, None, None)[2:4]
        if not (isinstance(text, str | None) and isinstance(speaker, str | None)):
            raise InputError("its text and its speaker must be strings, or None.")
        if not len(samples := one_channel(samples)):
            raise InputError("it has no samples.")
        return in_memory(samples, whole_rate(rate), name=name, speaker=speaker or name, text=text)
    except InputError as error:
        raise InputError(f"utterance {name}: {error}") from None
