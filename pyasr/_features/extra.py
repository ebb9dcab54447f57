"""The extra `tune`, which other encoders than Whisper's and all tuning need."""

from importlib import import_module

from pyasr._base.errors import InputError


def require_extra(purpose: str, *modules: str) -> None:
    try:
        for module in modules:
            import_module(module)
    except ImportError as error:
        raise InputError(
            f'{purpose} needs the extra "tune" ({error}). In the checkout, run: pip install ".[tune]" '
            "(docs/install.md tells how to get the smaller PyTorch for a machine with no GPU)."
        ) from None
