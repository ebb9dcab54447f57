"""`pyasr elan`: a recognizer in ELAN's folder of extensions."""

from pathlib import Path

from pyasr._base.errors import InputError
from pyasr._base.files import PathLike
from pyasr._library.arguments import with_common_arguments
from pyasr._pipelines.editor.elan_extension import install, uninstall, usual_extensions


@with_common_arguments
def elan(
    *,
    model: PathLike | None = None,
    extensions: PathLike | None = None,
    remove: bool = False,
    weights: PathLike | None = None,
) -> Path:
    """Install a recognizer in ELAN, which drafts with a model. Returns its folder.

    Args:
        model: A ported model's file. It stays where it is, so a new port to that file is used at once.
        extensions: ELAN's folder `extensions`; by default that of the newest ELAN in the usual places.
        remove: Take the recognizer out again.
    """
    folder = (usual_extensions() if extensions is None else Path(extensions)) / "pyasr"
    if not folder.parent.is_dir():
        raise InputError("no such folder: name the folder `extensions` of ELAN.", folder.parent)
    if remove == (model is not None):
        raise InputError("give either --model, to install the recognizer, or --remove.")
    try:
        uninstall(folder) if model is None else install(folder, model, weights)
    except PermissionError:
        raise InputError(
            "you may not write here: run this as an administrator, or make the folder yours.", folder
        ) from None
    return folder
