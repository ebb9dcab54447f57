"""`pyasr download`: the encoders' weights, ahead of work with no network."""

from pathlib import Path

from pyasr._base.files import PathLike, check_output
from pyasr._base.progress import Listening
from pyasr._features import choose_front_end
from pyasr._features.encoder import fetch
from pyasr._guard import Guard
from pyasr._library.arguments import with_common_arguments
from pyasr._library.inputs import SEED_W2V_BERT, SEED_WHISPER, as_model, usual_source
from pyasr._library.model import Model, source_of


@with_common_arguments
def download(
    *,
    model: Model | PathLike | None = None,
    front_end: str | None = None,
    output: PathLike | None = None,
    listener: Listening = None,
) -> dict[str, Path]:
    """Fetch and check all that a model needs from the network. Returns the folder of each encoder, by its name.

    Args:
        model: A `Model`, its file, or a bundled name. By default, all bundled models.
        front_end: A further encoder, as `port` and `train` take it.
        output: A folder to copy the weights into, which any machine can then be given as `weights`.
    """
    if output is not None:
        check_output(Path(output), folder=True)
    acoustics = [as_model(each).acoustic for each in (_bundled() if model is None else [source_of(model)])]
    chosen = None if front_end is None else choose_front_end(front_end, [])
    own = [part for each in acoustics for part in (each.front_end, each.network_encoder)]
    fetched = fetch(each for each in (*own, chosen) if each is not None)
    if output is None:
        return {name: each.place for name, each in fetched.items()}
    for name, each in fetched.items():
        with Guard.of_folder(Path(output, name), each.writers, inputs=[model]).writing() as draft:
            for file, write in each.writers.items():
                write(draft.path(file))
    return {name: Path(output, name) for name in fetched}


def _bundled() -> list[str]:
    """Offline on purpose, a user may still copy what she has. Any other failure must not pass for a whole download."""
    from huggingface_hub import constants

    return [SEED_WHISPER, usual_source(None) if constants.HF_HUB_OFFLINE else SEED_W2V_BERT]
