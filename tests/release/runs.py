"""Facts about what pyasr gives: every command and function is run once on synthetic speech."""

import json
import re
from dataclasses import replace
from pathlib import Path

import numpy as np
import soundfile
from release import forms
from release.interface import command
from synthetic import RATE, SOURCES, TARGET, speak, write_corpus, write_table

import pyasr

FORMATS = Path(__file__).parents[1] / "model/formats"
LEXICON = "--lexicon speech/lexicon.txt"
PORTED = "--model port/out.model"
HITS = ("csv", "tsv", "html", "eaf", "TextGrid")

# Each writes into the folder of its name, which {} stands for. Later ones read what earlier ones wrote.
WRITING = {
    "train": "train languages.toml -o {}/out.model",
    "train-faulty": f"train faulty {LEXICON} -o {{}}/out.model",
    "port": f"port faulty {LEXICON} --model train/out.model -o {{}}/out.model",
    "port-no-lexicon": "port speech --model train/out.model -o {}/out.model",
    "port-network": f"port test {LEXICON} --model train/out.model --network --untranscribed cut --no-estimate"
    " --augment 0 --writing-system port/out.model.writing.txt --brackets speech -o {}/out.model",
    "lm": "lm speech -o {}/out.arpa",
    "lm-gzip": "lm speech test -o {}/out.arpa.gz",
    "decode": f"decode cut {PORTED} --vocabulary closed -o {{}}",
    "decode-phones": f"decode test {PORTED} --phones --beam 80 -o {{}}",
    "decode-languages": "decode north --model train/out.model --languages languages.toml --formats ctm -o {}",
    "decode-map-to": f"decode test --model train/out.model {LEXICON} --map-to all --formats ctm -o {{}}",
    "decode-lattices": f"decode test {PORTED} --nbest 3 --lattices --formats ctm -o {{}}",
    "decode-speakers": f"decode dialogue/talk.wav {PORTED} --speakers 2 -o {{}}",
    **{f"search-{kind}": f"search decode-speakers Mila --top 2 -o {{}}/hits.{kind}" for kind in HITS},
    "search-recordings": "search decode --queries speech/words --top 1 -o {}/hits.eaf",
    "align": f"align faulty {PORTED} {LEXICON} -o {{}}",
    "align-long": f"align long {PORTED} -o {{}}",
    "align-speakers": f"align dialogue {PORTED} -o {{}}",
    "align-written": f"align written {PORTED} --subtitles-as-written -o {{}}",
    "report": "report decode -o {}/page.html",
    "export": "export port/out.model --corpus test --likelihoods -o {}",
    "phones": "phones languages.toml --units reduced -o {} --plot {}/figure.svg",
    "tree": "tree train/out.model --plot {}/figure.png",
}
PRINTING = [
    "check faulty --lexicon speech/lexicon.txt --lm lm/out.arpa",
    "info train/out.model",
    "score said heard",
    "score said phones-heard --phones --lexicon speech/lexicon.txt",
    "score toned-said toned-heard",
    "search decode Mila --top 2",
    "phones languages.toml --target speech --lexicon speech/lexicon.txt",
    "tree train/out.model",
]
CHOICES = {
    "train": "front_end alphabet sharing codebooks questions criterion training mixture_sizes",
    "port": "tree update leaf_start mapping brackets",
    "decode": "vocabulary scoring formats",
}


def write_inputs(folder):
    for name, lexicon in SOURCES.items():
        write_corpus(folder / name, lexicon, speak(lexicon, name, speakers=3, each=7))
    tables = (f'[{name}]\ncorpus = "{name}"\nlexicon = "{name}/lexicon.txt"\n' for name in SOURCES)
    (folder / "languages.toml").write_text("".join(tables), encoding="utf-8")

    speech, test = speak(TARGET, "train", speakers=3, each=10), speak(TARGET, "test", speakers=2, each=3)
    write_corpus(folder / "speech", TARGET, speech)
    write_corpus(folder / "test", TARGET, test)

    texts = {name: each.text for name, each in speech.items()}
    write_corpus(folder / "faulty", TARGET, speech)
    write_table(folder / "faulty/text", texts | {"train0-00": texts["train0-00"] + " Zzz"})
    (folder / "faulty/train0-01.wav").write_bytes(b"no audio")

    whole = test["test0-00"]
    cut = replace(whole, samples=whole.samples[: int(RATE * whole.phones[-3].end)])
    write_corpus(folder / "cut", TARGET, test | {"test0-00": cut})
    (folder / "cut/test0-01.wav").write_bytes(b"no audio")

    (folder / "long").mkdir()
    soundfile.write(folder / "long/talk.wav", np.concatenate([each.samples for each in speech.values()]), RATE)
    written = [text for place, text in enumerate(texts.values()) if place not in (10, 11, 12)]
    (folder / "long/talk.txt").write_text("\n".join(written), encoding="utf-8")

    turns = {name: test[name] for name in ("test0-00", "test1-00")}
    dialogue, edges = folder / "dialogue", np.cumsum([0, *(each.seconds for each in turns.values())])
    write_corpus(dialogue, TARGET, turns)
    soundfile.write(dialogue / "talk.wav", np.concatenate([each.samples for each in turns.values()]), RATE)
    write_table(dialogue / "wav.scp", {"talk": dialogue / "talk.wav"})
    write_table(dialogue / "segments", {name: f"talk {edges[n]} {edges[n + 1]}" for n, name in enumerate(turns)})

    write_corpus(folder / "written", TARGET, {"test0-00": whole})
    write_table(folder / "written/text", {"test0-00": f"«{whole.text}!»"})
    (folder / "speech/words").write_text("Mafa\nSino\n", encoding="utf-8")

    write_table(folder / "toned-said", {"a": "ma˥ mi˩ mu˥ la˩"})
    write_table(folder / "toned-heard", {"a": "ma˥ mi˥ mo˥ la˩"})
    (folder / "said").mkdir()
    write_table(folder / "said/text", {"a": "Mila Sino Gani Lusi", "b": "Fomu Nugo Mafa", "c": "Solu"})
    write_table(folder / "said/utt2spk", dict.fromkeys("abc", "ana"))
    write_table(folder / "heard", {"a": "Myla Sino Lusi", "b": "Fomu Nugo Mafa Solu Solu Solu", "d": "Solu"})
    heard = {"a": "m i l a s i n o g a n i l u s i", "b": "f o m u n u g o m a f", "c": "s u l u m", "d": "a"}
    write_table(folder / "phones-heard", heard)


def of_commands(folder, released=None):
    subjects = {}
    for name, line in WRITING.items():
        (folder / name).mkdir()
        done = command(*line.replace("{}", name).split(), folder=folder)
        assert done.returncode == 0, f"{line}: {done.stderr}"
        subject = f"files of {name}"
        files = released and {fact.split()[0] for fact in released[subject]}
        subjects[subject] = list(forms.of_folder(folder / name, files))
    for line in PRINTING:
        done = command(*line.split(), "--json", folder=folder)
        printed = forms.of_value(json.loads(done.stdout), exact=line.startswith("score"))
        subjects[f"json of {line}"] = [f"exits {done.returncode}", *printed]
    subjects["bad input"] = [f"exits {command('info', 'absent', folder=folder).returncode}"]
    return subjects


def of_functions(folder):
    """After the commands, whose models serve here."""
    out, test, lexicon = folder / "functions", folder / "test", folder / "speech/lexicon.txt"
    source, model, languages = folder / "train/out.model", folder / "port/out.model", folder / "languages.toml"
    out.mkdir()
    exact = {
        "score": pyasr.score(folder / "said", folder / "heard"),
        "score phones": pyasr.score(folder / "said", folder / "phones-heard", phones=True, lexicon=lexicon),
        "lm": pyasr.lm(folder / "speech", out / "lm.arpa"),
        "check": pyasr.check(test, lexicon=lexicon) | {"problems": None},
        "info": pyasr.info(FORMATS / "3.model"),
        "info of format 4": pyasr.info(FORMATS / "4.model"),
        "score tones": pyasr.score(folder / "toned-said", folder / "toned-heard"),
    }
    results = {
        "train": pyasr.train(folder / "speech", out / "trained", lexicon=lexicon),
        "port": pyasr.port(folder / "speech", out / "ported", lexicon=lexicon, model=source),
        "transcribe": pyasr.Model.load(model).transcribe(*soundfile.read(test / "test0-00.wav")),
        "decode": pyasr.decode(test, out / "decoded", model=model),
        "align": pyasr.align(test, out / "aligned", model=model),
        "search": pyasr.search(folder / "decode", ["Mila", "Sino"], top=2),
        "report": pyasr.report(out / "aligned"),
        "export": pyasr.export(model, out / "exported", corpus=test),
        "lm mixed": pyasr.lm(folder / "speech", out / "mixed.arpa", interpolate=[out / "lm.arpa"], held_out=test),
        "phones selected": {"selection": pyasr.phones(languages, units="selected")["selection"]},
        "tree of a phone": pyasr.tree(model, phone="a", before=source, depth=1),
        "paths": {name: getattr(pyasr, name)() for name in ("get_include", "get_library", "get_cmake_dir")},
        "arrays": _arrays(),
    }
    subjects = {f"result of {name}": forms.of_value(each, name in exact) for name, each in (exact | results).items()}
    subjects["result of report"] = [*subjects["result of report"], results["report"].relative_to(out).as_posix()]
    subjects["choices"] = _choices(folder)
    return {subject: list(facts) for subject, facts in subjects.items()}


def kept_speech():
    return speak(TARGET, "kept", speakers=2, each=2)


def decode_kept_speech(folder, output):
    """After the commands. A release's folder stays in the tests, for later ones to search."""
    corpus = write_corpus(folder / "kept", TARGET, kept_speech())
    pyasr.decode(corpus.folder, output, model=folder / "port/out.model", formats="elan")


def _arrays():
    arrays, rng = pyasr.arrays, np.random.default_rng(0)
    features, events = rng.normal(size=(20, 2)), np.arange(20)[:, None] % 4
    means, moves = rng.normal(size=(3, 2)), np.tile([0.6, 0.4, 0], (3, 1))
    scores = arrays.log_likelihoods(features, means[:, None], np.ones((3, 1, 2)), np.ones((3, 1)))
    distinct, statistics = arrays.tree_statistics(features, events)
    tree = arrays.grow_tree(distinct, statistics, [(0, {0, 1})], leaves=2)
    return {
        "mfcc": arrays.mfcc(rng.normal(0, 0.1, 16000), 16000),
        "log_likelihoods": scores,
        "viterbi": dict(enumerate(arrays.viterbi(scores, moves))),
        "forward_backward": dict(enumerate(arrays.forward_backward(scores, moves))),
        "tree_statistics": {0: distinct, 1: statistics},
        "grow_tree": tree,
        "leaves": tree.leaves(events),
        "mllr": arrays.mllr(means, np.ones((3, 2)), np.full(3, 100), 100 * means),
    }


def _choices(folder):
    """The values that a flag takes, as its refusal of another lists them."""
    for name, flags in CHOICES.items():
        given = {"lexicon": folder / "speech/lexicon.txt"}
        if name != "train":
            given["model"] = folder / "port/out.model"
        for flag in flags.split():
            try:
                getattr(pyasr, name)(folder / "speech", folder / "refused", **given, **{flag: "?"})
            except pyasr.InputError as error:
                listed = re.split("choose from|choose one of|Pass --front-end", str(error))[-1].replace(" or ", " ")
                choices = re.findall(r"[\w+-]+", listed)
                if flag == "front_end":  # others are described in prose
                    choices = [each for each in choices if each.startswith(("mfcc", "whisper"))]
                yield from (f"{name} {flag} {choice}" for choice in choices)
