"""The types and ranges of what a model file holds. A right checksum does not show that pyasr wrote it."""

from collections.abc import Mapping
from typing import Any, NamedTuple

import numpy as np

from pyasr._model.layers import MOST_DILATIONS

# [T] is a list of T, (T, U) a list of just those two, {str: T} a table of T, and another dict has those keys.
_QUESTIONS = [(int, str, [int])]
_NGRAM = (int, int, int)
_NUMBER = float | int
_FRONT_END = {"name": str, "settings": dict}
_GAPS = ([_NUMBER], {str: _NUMBER})
_ERROR, _RANGE = (_NUMBER, _NUMBER, int, int), (str, (_NUMBER, _NUMBER), (_NUMBER, _NUMBER))
_SETTINGS = {
    "front_end": _FRONT_END,
    "splice": int,
    "units": [str],
    "languages": [str],
    "speaker_adaptive": bool,
    "spelling": str,
    "questions": _QUESTIONS,
    "detail_questions": _QUESTIONS,
    "lexicons": {str: list},  # each is checked when it is needed
    "speller": {"rules": {str: str}, "symbols": {str: str}, "voice": str | None, "guessed": bool},
    "writings": {str: {str: [str]}},
    "lm": {
        "usual": str,
        "words": [str],
        "lm": _NGRAM,
        "pieces": [(str, [str])],
        "piece_lm": _NGRAM,
        "sentences": [str],
        "drafts": [str],
        "piece_weights": (_NUMBER, _NUMBER, _NUMBER),
    },
    "expected_error": _ERROR,
    "error_range": _RANGE,
    "heard_error": (_ERROR, _RANGE),
    "new_words": (int, int, int),
    "phrasing": {"lengths": (_NUMBER, _NUMBER), "marks": {str: _GAPS}, "capital_after": [str], "capitals": {str: str}},
    "voices": [str],
    "voice_space": str,
    "network": {"encoder": _FRONT_END, "pitch": bool, "mixing": (_NUMBER, _NUMBER, _NUMBER), "dilations": [int]},
    "calibration": {str: {str: _NUMBER}},
}


class _Array(NamedTuple):
    kinds: str
    dimensions: int
    lowest: float = -1
    highest: float = 2**31


_VAST = 1e9  # the product of a few such numbers still fits single precision
_INDICES, _INDEX_ROWS = _Array("i", 1), _Array("i", 2)
_COUNTS, _COUNT_ROWS = _Array("fi", 1, 0, 1e15), _Array("fi", 2, 0, 1e15)
_SCORES, _POINTS = _Array("f", 1, -1e15, 1e15), _Array("f", 2, -_VAST, _VAST)
_NGRAM_TABLES = (_INDICES, _SCORES, _INDICES, _INDICES, _SCORES, _INDICES)
_ARRAYS = {
    **dict.fromkeys(("codebook_starts", "codebooks", "gaussian_languages", "piece_joints", "piece_ids"), _INDICES),
    **dict.fromkeys(("roots", "nodes", "detail_roots", "detail_nodes"), _INDEX_ROWS),
    **dict.fromkeys(("frames", "unit_frames", "detail_frames"), _COUNTS),
    **dict.fromkeys(("language_frames", "unit_language_frames"), _COUNT_ROWS),
    **dict.fromkeys(("projection", "means", "detail_means"), _POINTS),
    **{f"{lm}_{number}": table for lm in ("lm", "piece_lm") for number, table in enumerate(_NGRAM_TABLES)},
    **{f"network_layer_{number}": _Array("f", 2, -1e4, 1e4) for number in range(MOST_DILATIONS + 2)},
    **dict.fromkeys(("network_centre", "network_scales"), _Array("f", 1, -1e4, 1e4)),
    **dict.fromkeys(("network_sounds", "network_tones"), _INDICES),
    "network_tone_shares": _Array("f", 1, 1e-12, 1.001),
    "voice_prints": _Array("f", 2, -1.001, 1.001),
    "gains": _SCORES,
    "rank_scores": _Array("f", 1, -1e6, 0),
    "variances": _Array("f", 2, _VAST**-2, _VAST**2),
    "weights": _Array("f", 1, 0, 1.001),
    "transitions": _Array("f", 2, 0, 1.001),
}


def check_parts(settings: Mapping[str, Any], arrays: Mapping[str, np.ndarray]) -> None:
    """Raises a ValueError that names a bad part. Older formats lack some, so only those that are there are checked."""
    for name, form in _SETTINGS.items():
        if name in settings and not _has_form(settings[name], form):
            raise ValueError(f'the setting "{name}"')
    for name, (kinds, dimensions, lowest, highest) in _ARRAYS.items():
        if (array := arrays.get(name)) is not None:
            in_range = not array.size or lowest <= array.min() <= array.max() <= highest
            if not (in_range and array.dtype.kind in kinds and array.ndim == dimensions):
                raise ValueError(f'the array "{name}"')


def _has_form(value: Any, form: Any) -> bool:
    if form is int:
        return type(value) is int and abs(value) < 2**31
    if isinstance(form, list):
        return isinstance(value, list) and all(_has_form(each, form[0]) for each in value)
    if isinstance(form, tuple):
        return isinstance(value, list) and len(value) == len(form) and all(map(_has_form, value, form))
    if isinstance(form, dict):
        return isinstance(value, dict) and all(
            _has_form(each, form.get(key, form.get(str, object))) for key, each in value.items()
        )
    return isinstance(value, form)
