"""What the commands print on stdout. It is plain text, never wrapped or cut, so that other programs can read it."""

import json
from collections.abc import Mapping
from typing import TYPE_CHECKING, Any

from pyasr._cli.tables import print_table

if TYPE_CHECKING:
    from pyasr._pipelines.lm import LmSummary

_COUNTS = ("reference", "substitutions", "deletions", "insertions")
_LISTED_CONFUSIONS = 20
_CASES = {
    "speakers": "new texts from new speakers, recorded in the same way",
    "recordings": "new texts in new recordings, perhaps of the same voices. New speakers may fare worse",
    "utterances": "new texts from the same speakers. New speakers may fare worse",
}


def print_json(value: object) -> None:
    print(json.dumps(value, ensure_ascii=False, indent=2))


def print_score(score: Mapping[str, Any]) -> None:
    header = ["speaker", "utterances", "WER%", "words", "sub", "del", "ins", "CER%", "chars", "sub", "del", "ins"]
    if score["tones"] is not None:
        header += ["tone%", "tones", "wrong", "toneless-CER%"]
    rows = [_score_row(name, each) for name, each in [*score["speakers"].items(), ("all", score)]]
    print_table([header, *rows])
    if score["speaker_error"] is not None:
        print(f"\nspeaker error: {score['speaker_error']:.2f}% of the speech has the wrong voice.")


def print_phone_score(score: Mapping[str, Any]) -> None:
    rows = [
        [name, str(each["utterances"]), f"{each['per']:.2f}", *(str(each["phones"][kind]) for kind in _COUNTS)]
        for name, each in [*score["speakers"].items(), ("all", score)]
    ]
    print_table([["speaker", "utterances", "PER%", "phones", "sub", "del", "ins"], *rows])
    if confusions := score["confusions"][:_LISTED_CONFUSIONS]:
        rows = [[f"{each['said'] or '∅'} → {each['heard'] or '∅'}", str(each["count"])] for each in confusions]
        print()
        print_table([["said → heard", "count"], *rows])


def print_facts(facts: Mapping[str, Any]) -> None:
    width = max(map(len, facts))
    for name, value in facts.items():
        print(f"{name.replace('_', ' '):{width}}  {_in_words(value)}")


def print_model_summary(path: str, facts: Mapping[str, Any]) -> None:
    print(
        f"{path}: {_count(len(facts['phones']), 'phone')}, {_count(facts['distributions'], 'distribution')}, "
        f"{_count(facts['gaussians'], 'Gaussian')}"
    )


def print_expected_error(error: Mapping[str, Any], span: Mapping[str, Any], whose: str) -> None:
    print(
        f"error to expect: WER {error['wer']:.1f}%, CER {error['cer']:.1f}%{whose}, "
        f"on {_count(error['words'], 'word')} in "
        f"{_count(error['utterances'], 'utterance')} held out. "
        f"Likely range: WER {span['wer'][0]:.0f} to {span['wer'][1]:.0f}%, "
        f"CER {span['cer'][0]:.1f} to {span['cer'][1]:.1f}%, for {_CASES[span['covers']]}."
    )


def print_new_words(held_out: int, words: int, wrong: int, wrong_known: int) -> None:
    if not 0 < words < held_out:
        print(f"new words: {'all' if words else 'none'} of those held out.")
        return
    of_new, of_known = wrong / words, wrong_known / (held_out - words)
    advice = " Any text or word list of the language, given as --text, makes fewer words new." * (of_new > of_known)
    print(
        f"new words: {words:,} of those held out ({words / held_out:.0%}). {of_new:.0%} of them came out wrong, "
        f"against {of_known:.0%} of the known ones.{advice}"
    )


def print_decoding_summary(folder: str, texts: Mapping[str, str], noun: str) -> None:
    words = sum(len(text.split()) for text in texts.values())
    print(f"{folder}: {_count(words, noun)} in {_count(len(texts), 'utterance')}")


def print_downloads(folders: Mapping[str, object]) -> None:
    print("\n".join(f"{name}: {folder}" for name, folder in folders.items()) or "This model needs no download.")


def print_alignment_summary(folder: str, recordings: Mapping[str, object]) -> None:
    print(f"{folder}: {_count(len(recordings), 'recording')} aligned")


def print_export_summary(folder: str, sizes: Mapping[str, int]) -> None:
    parts = [_count(sizes[f"{name.lower()}s"], name) for name in ("phone", "pdf", "Gaussian")]
    if sizes["utterances"]:
        parts += [_count(sizes["utterances"], "utterance"), f"{sizes['aligned']:,} aligned"]
    print(f"{folder}: {', '.join(parts)}")


def print_lm_summary(path: str, summary: "LmSummary") -> None:
    ngrams = ", ".join(_count(count, f"{order}-gram") for order, count in enumerate(summary.ngrams, 1))
    print(f"{path}: {ngrams}, from {_count(summary.words, 'word')} in {_count(summary.sentences, 'sentence')}")


def _score_row(name: str, score: Mapping[str, Any]) -> list[str]:
    row = [name, str(score["utterances"])]
    for rate, counts in (("wer", "words"), ("cer", "characters")):
        row += [f"{score[rate]:.2f}", *(str(score[counts][kind]) for kind in _COUNTS)]
    if (tones := score["tones"]) is not None:
        row += [f"{score['tone_error']:.2f}", str(tones["reference"]), str(tones["errors"])]
        row.append(f"{score['cer_without_tones']:.2f}")
    return row


def _in_words(value: object) -> str:
    if isinstance(value, bool):
        return "yes" if value else "no"
    if isinstance(value, dict):
        return ", ".join(f"{name}: {_in_words(each)}" for name, each in value.items())
    return " ".join(map(_in_words, value)) if isinstance(value, list) else str(value)


def _count(number: int, noun: str) -> str:
    return f"{number:,} {noun}{'' if number == 1 else 's'}"
