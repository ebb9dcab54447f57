"""A model file, and what lies beside it."""

import logging
from pathlib import Path

from pyasr._base.files import PathLike
from pyasr._lexicon.orthography import write_orthography
from pyasr._lexicon.writer import write_lexicon
from pyasr._pipelines.learning import Learnt, PronouncedText
from pyasr._pipelines.outputs.run_log import RunLog

_log = logging.getLogger(__name__)


def write_model(path: Path, learnt: Learnt) -> RunLog:
    """Returns the log beside it, for what else the command has to say."""
    learnt.model.save(path)
    learnt.stages.discard()
    log = RunLog.beside(path)
    log.training(learnt.stages.curves)
    log.skipped(learnt.skipped)
    log.missing_words(learnt.missing)
    return log


def write_pronunciations(model: Path, text: PronouncedText, lexicon: PathLike | None) -> None:
    """For editing. A file that the user gave is never written over."""
    if (speller := text.pronunciations.speller) is None:
        return
    path = model.with_name(f"{model.name}.lexicon.txt")
    if not (lexicon and path.exists() and path.samefile(lexicon)):
        write_lexicon(path, text.lexicon)
    if text.pronunciations.is_guessed:
        table = model.with_name(f"{model.name}.orthography.txt")
        write_orthography(table, speller.rules)
        _log.warning(
            "the letters' sounds were guessed. To correct them, edit %s and pass it as --orthography; "
            "for single words, add %s as --lexicon.",
            *(table, path),
        )
