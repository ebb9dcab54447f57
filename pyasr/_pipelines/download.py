"""`pyasr download`: the encoders' weights, ahead of work with no network."""

from pathlib import Path

from pyasr._base.files import PathLike, check_output
from pyasr._base.progress import Listening
from pyasr._features import choose_front_end
from pyasr._features.encoder import fetch
from pyasr._guard import Guard
from pyasr._library.arguments import with_common_arguments
from pyasr._library.inputs import USUAL_MODEL, as_model
from pyasr._library.model import Model, source_of


@with_common_arguments
def download(
    *,
    model: Model | PathLike = USUAL_MODEL,
    front_end: str | None = None,
    output: PathLike | None = None,
    listener: Listening = None,
) -> dict[str, Path]:
    """Fetch and check all that a model needs from the network. Returns the folder of each encoder, by its name.

    Args:
        model: A `Model`, its file, or a bundled name.
        front_end: A further encoder, as `port` and `train` take it.
        output: A folder to copy the weights into, which any machine can then be given as `weights`.
    """
    if output is not None:
        check_output(Path(output), folder=True)
    acoustic = as_model(source_of(model)).acoustic
    chosen = None if front_end is None else choose_front_end(front_end, [])
    fetched = fetch([each for each in (acoustic.front_end, acoustic.network_encoder, chosen) if each is not None])
    if output is None:
        return {name: each.place for name, each in fetched.items()}
    for name, each in fetched.items():
        with Guard.of_folder(Path(output, name), each.writers, inputs=[model]).writing() as draft:
            for file, write in each.writers.items():
                write(draft.path(file))
    return {name: Path(output, name) for name in fetched}
