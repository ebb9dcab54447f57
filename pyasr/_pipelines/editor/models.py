"""The models of a folder: making the next in the background, and how each has done on phrases that it had not met."""

import csv
import json
import os
import subprocess
import sys
import tempfile
import threading
from collections import Counter
from collections.abc import Callable, Sequence
from contextlib import suppress
from pathlib import Path
from typing import Any

from pyasr._base.files import PathLike, write_text
from pyasr._corpus import Utterance
from pyasr._lexicon.orthography import write_orthography
from pyasr._lexicon.writer import write_lexicon
from pyasr._library.inputs import is_bundled
from pyasr._model.model import SavedModel
from pyasr._scoring import score_utterance
from pyasr._writing import WritingSystem

FOLDER = "pyasr-models"
_ERRORS = ".errors.json"
_LOW_PRIORITY = getattr(subprocess, "BELOW_NORMAL_PRIORITY_CLASS", 0)


def is_only_source(model: PathLike) -> bool:
    """Whether it has no language of hers to draft in."""
    return is_bundled(model) or len(SavedModel.load(model).languages) > 1


class Models:
    def __init__(
        self, folder: Path, given: PathLike | None, flags: dict[str, Any], tell: Callable[[str], None]
    ) -> None:
        """`given` is the source of each port, and the first model if it can draft. `flags` are for `port`."""
        self._folder, self._given, self._flags, self._tell = folder / FOLDER, given, flags, tell
        self.paths = {} if given is None or is_only_source(given) else {Path(given).name: Path(given)}
        made = sorted(
            (each for each in self._folder.glob("*.model") if each.stem.isdecimal()), key=lambda each: int(each.stem)
        )
        self.first = next(iter(self.paths), made[-1].name if made else None)
        self.paths = self.paths | {each.name: each for each in made if each.name not in self.paths}
        self.progress: dict[str, Any] | None = None  # of a port
        self._process: subprocess.Popen[str] | None = None
        self._errors: dict[str, Counter[str]] = {}
        with suppress(OSError, ValueError, TypeError, AttributeError):
            listed = json.loads((self._folder / _ERRORS).read_bytes())
            self._errors = {name: Counter({key: int(n) for key, n in own.items()}) for name, own in listed.items()}

    def count_errors(self, model: str, drafted: str, checked: str, writing: WritingSystem) -> None:
        score = score_utterance("", None, checked, drafted, writing)
        own = self._errors.setdefault(model, Counter())
        own.update(phrases=1, words=score.words.reference, wrong_words=score.words.errors)
        own.update(letters=score.characters.reference, wrong_letters=score.characters.errors)
        with suppress(OSError):  # it is no work of hers
            write_text(self._folder / _ERRORS, json.dumps(self._errors))

    def listed(self) -> list[dict[str, Any]]:
        def rates(own: Counter[str]) -> dict[str, Any]:
            wer, cer = (100 * own[f"wrong_{kind}"] / max(own[kind], 1) for kind in ("words", "letters"))
            return {"phrases": own["phrases"], "wer": wer, "cer": cer}

        return [{"name": name, **rates(self._errors.get(name, Counter()))} for name in self.paths]

    def learn(self, checked: Sequence[Utterance], use: Callable[[str], None]) -> None:
        """Returns at once. `use` gets the name of the new model."""
        if self.progress is None:
            self.progress = {"stage": "starting", "done": 0, "total": 1}
            threading.Thread(target=self._port, args=(checked, use), daemon=True).start()

    def stop(self) -> None:
        self.progress = None
        if (process := self._process) is not None:
            process.kill()

    def _port(self, checked: Sequence[Utterance], use: Callable[[str], None]) -> None:
        number = 1 + max((int(each.stem) for each in self._folder.glob("*.model") if each.stem.isdecimal()), default=0)
        path, problem = self._folder / f"{number}.model", "it ended with no message."
        try:
            with tempfile.TemporaryDirectory() as work:
                arguments = self._flags | self._inputs(Path(work), checked) | {"output": str(path)}
                for facts in self._reports(arguments):
                    problem = facts.get("error", problem)
                    if "notice" in facts:
                        self._tell(facts["notice"])
                    elif "stage" in facts and self.progress is not None:
                        self.progress = facts
        except OSError as error:
            problem = str(error)
        if path.is_file():
            self.paths = self.paths | {path.name: path}
            use(path.name)
        elif self.progress is not None:
            self._tell(f"No model was made: {problem}")
        self.progress = self._process = None

    def _reports(self, arguments: dict[str, Any]) -> Any:
        command = [sys.executable, "-m", "pyasr._pipelines.editor.porting"]
        path = os.pathsep.join(filter(None, [str(Path(__file__).parents[3]), os.environ.get("PYTHONPATH")]))
        pipes: dict[str, Any] = {"stdin": subprocess.PIPE, "stdout": subprocess.PIPE, "text": True}
        environment = os.environ | {"PYTHONPATH": path, "OPENBLAS_NUM_THREADS": "1"}
        with subprocess.Popen(command, env=environment, creationflags=_LOW_PRIORITY, **pipes) as process:
            self._process = process
            assert process.stdin is not None and process.stdout is not None
            if self.progress is None:  # she has stopped it already
                process.kill()
            with suppress(BrokenPipeError), process.stdin:
                json.dump(arguments, process.stdin)
            yield from map(json.loads, process.stdout)

    def _inputs(self, work: Path, checked: Sequence[Utterance]) -> dict[str, Any]:
        """A model of hers passes on its pronunciations and its text, as well as what it has heard."""
        with (table := work / "checked.csv").open("w", encoding="utf-8", newline="") as file:
            rows = (
                (
                    f"{n:07}",
                    each.audio_file,
                    each.text,
                    "" if each.speaker == each.recording else each.speaker,
                    each.start,
                    each.end,
                )
                for n, each in enumerate(checked)
            )
            csv.writer(file).writerows([("id", "path", "text", "speaker", "start", "end"), *rows])
        inputs: dict[str, Any] = {"corpus": str(table), "model": self._given and str(self._given)}
        if self._given is None or is_only_source(self._given):
            return inputs
        own = SavedModel.load(self._given)
        writing = own.lexicon(own.languages[0]).writing
        if own.speller is not None and own.speller.voice:
            inputs["language"] = own.speller.voice
        elif own.speller is not None:
            write_orthography(rules := work / "orthography.txt", own.speller.rules)
            inputs["orthography"] = str(rules)
        if own.acoustic.spelling == "phones" and not (own.speller and own.speller.is_guessed):
            write_lexicon(lexicon := work / "lexicon.txt", own.lexicon(own.languages[0]))
            inputs["lexicon"] = str(lexicon)
        said = Counter(" ".join(writing.keys(each.text or "")) for each in checked)
        if own.lm and own.lm.pieces and (others := Counter(own.lm.pieces.sentences) - said):
            write_text(text := work / "text.txt", "".join(f"{line}\n" for line in others.elements()))
            inputs["text"] = str(text)
        return inputs
