"""A model file, and what lies beside it."""

import logging
from collections.abc import Iterator
from contextlib import contextmanager

from pyasr._base.files import write_text
from pyasr._guard import Draft, Guard
from pyasr._lexicon.orthography import write_orthography
from pyasr._lexicon.writer import write_lexicon
from pyasr._library.learning import Learnt, PronouncedText
from pyasr._pipelines.outputs.run_log import Notes, RunLog
from pyasr._writing.file import as_text

_log = logging.getLogger(__name__)


@contextmanager
def writing_model(guard: Guard, learnt: Learnt) -> Iterator[RunLog]:
    """Gives the log beside it, for what else the command has to say."""
    with guard.writing() as draft:
        learnt.model.save(draft.file)
        if len(writings := list(learnt.model.writings.values())) == 1:
            write_text(draft.path("writing.txt"), as_text(writings[0]))
        log = RunLog(draft)
        log.training(learnt.stages.curves)
        log.notes(Notes(list(learnt.skipped)))
        log.missing_words(learnt.missing)
        yield log
    learnt.stages.discard()


def write_pronunciations(draft: Draft, text: PronouncedText) -> None:
    """For editing."""
    if (speller := text.pronunciations.speller) is None:
        return
    write_lexicon(draft.path("lexicon.txt"), text.lexicon)
    if text.pronunciations.is_guessed:
        write_orthography(draft.path("orthography.txt"), speller.rules)
        _log.warning(
            "the letters' sounds were guessed. To correct them, edit %s and pass it as --orthography; "
            "for single words, add %s as --lexicon.",
            *map(draft.final, ("orthography.txt", "lexicon.txt")),
        )
