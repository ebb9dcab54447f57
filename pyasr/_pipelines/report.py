"""`pyasr report`: one HTML page about the folder that `decode` or `align` wrote."""

from pathlib import Path

from pyasr._base.errors import InputError
from pyasr._base.files import PathLike, write_bytes
from pyasr._base.progress import Listening
from pyasr._guard import PAGE, Guard
from pyasr._library.arguments import with_common_arguments
from pyasr._library.inputs import ModelSource, Resources, as_model, check_range
from pyasr._library.model import Model, source_of
from pyasr._pipelines.reporting import FinishedRun, Record, report_page


@with_common_arguments
def report(
    folder: PathLike,
    *,
    output: PathLike | None = None,
    corpus: PathLike | None = None,
    model: Model | PathLike | None = None,
    source: Model | PathLike | None = None,
    lexicon: PathLike | None = None,
    worst: int = 10,
    minutes: float = 120.0,
    weights: PathLike | None = None,
    allow_commands: bool = False,
    jobs: int | None = None,
    listener: Listening = None,
) -> Path:
    """Write one self-contained page on a run of `decode` or `align`, and return its path.

    A part that cannot be made is left out, with a line that says why.

    Args:
        folder: The run's output folder.
        output: The page to write; by default `report.html` in the folder.
        corpus: The run's corpus, if it has moved.
        model: The run's model, if it has moved.
        source: The model that it was ported from, if that has moved.
        lexicon: The run's lexicon, if it has moved.
        worst: How many of the worst-fitting utterances to show, with their sound.
        minutes: The most speech to search for them; a larger corpus is sampled.
    """
    check_range("--worst", worst, 0, 100)
    check_range("--minutes", minutes, 0.01, 1e6)
    check_range("--jobs", jobs, 1, 1e4)
    folder = Path(folder)
    if not (folder / "run.json").is_file():
        raise InputError("there is no run.json here: name the output folder of `decode` or `align`.", folder)
    page = folder / "report.html" if output is None else Path(output)
    if page.suffix.lower() not in PAGE.suffixes:
        raise InputError("the report is a web page: end its name in .html.", page)
    _check_given([corpus, lexicon], [source_of(model), source_of(source)])
    record = Record.read(folder / "run.json", allow_commands, corpus=corpus, model=source_of(model), lexicon=lexicon)
    guard = Guard.of_file(page, PAGE, inputs=[source, *map(record.facts.get, ("corpus", "model", "lexicon"))])
    run = FinishedRun(folder, record, source_of(source))
    content = report_page(run, worst, minutes, Resources(weights, jobs))
    with guard.writing() as draft:
        write_bytes(draft.file, content)
    return page


def _check_given(files: list[PathLike | None], models: list[ModelSource | None]) -> None:
    """A slip in a flag is an error, unlike a file that has moved since the run."""
    for path in files:
        if path is not None and not Path(path).exists():
            raise InputError("no such file or folder.", Path(path))
    for model in models:
        if model is not None:
            as_model(model)
