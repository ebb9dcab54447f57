"""Calling a pipeline with the flags that the user gave."""

import os
from collections.abc import Callable
from typing import TypeVar

import typer

from pyasr._base.errors import InputError

T = TypeVar("T")

PRINTING_FLAGS = frozenset({"json"})  # they say how to print a result, so no pipeline takes them


def call(pipeline: Callable[..., T], context: typer.Context) -> T:
    from pyasr._cli.display import showing_progress

    _check_vector_path()
    given = {name: value for name, value in context.params.items() if _is_for_pipeline(context, name)}
    with showing_progress():
        return pipeline(**given)


def _is_for_pipeline(context: typer.Context, name: str) -> bool:
    source = context.get_parameter_source(name)
    return name not in PRINTING_FLAGS and source is not None and source.name != "DEFAULT"


def _check_vector_path() -> None:
    """The core would find a bad setting only in the middle of the work."""
    if os.environ.get("PYASR_VECTOR"):
        from pyasr import _core

        try:
            _core.gmm.vector_path()
        except ValueError as error:
            raise InputError(f"{error}.") from None
