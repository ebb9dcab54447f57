"""The papers' recipes, their sets and their intervals, on made-up speech."""

import re
import shutil
import subprocess
from itertools import product
from pathlib import Path

import numpy as np
import pytest
import soundfile
from hypothesis import given
from hypothesis import strategies as st
from scipy import stats
from synthetic import RATE, SOURCES, TARGET, speak, write_table

import gather_open_speech
import paper_tables
from commonvoice_tables import read_clips
from paper_intervals import Counts, Estimate, error_rate, relative_gain
from prepare_languages import adaptation_set, hold_out, prepare_language
from pyasr import InputError
from pyasr.recipes import Clip

WORDS = {"es": SOURCES["north"], "it": SOURCES["south"], "en": TARGET, "de": TARGET}
SPOKEN_DIGITS = {"one": "ma", "two": "su", "six": "lo"}


def counts(errors, lengths, speakers=None):
    return Counts(np.array(errors), np.array(lengths), speakers or ["one"] * len(errors))


def test_intervals_agree_with_scipys_over_two_sets():
    random, tables = np.random.default_rng(1), []
    for size, longest in ((150, 12), (60, 50)):
        lengths = random.integers(1, longest, size)
        before = random.binomial(lengths, random.beta(2, 3, size))
        tables.append(np.array([before, random.binomial(before, 0.8) + random.binomial(1, 0.2, size), lengths]))

    def rate(system, drawn):
        return sum(50 * t[system][i].sum(-1) / t[2][i].sum(-1) for t, i in zip(tables, drawn, strict=True))

    def oracle(statistic):
        whole = [np.arange(table.shape[1]) for table in tables]
        found = stats.bootstrap(whole, statistic, vectorized=True, method="percentile", random_state=2)
        return pytest.approx((statistic(*whole), *found.confidence_interval), abs=0.4)

    a, b = ([counts(table[system], table[2]) for table in tables] for system in (0, 1))
    assert error_rate(a) == oracle(lambda *drawn, axis=-1: rate(0, drawn))
    assert relative_gain(a, b) == oracle(lambda *drawn, axis=-1: 100 - 100 * rate(1, drawn) / rate(0, drawn))


def test_an_interval_is_that_of_all_possible_draws():
    errors, lengths = np.array([0, 1, 5, 2, 9]), np.array([4, 7, 6, 9, 10])
    draws = np.array(list(product(range(5), repeat=5)))
    exact = np.percentile(100 * errors[draws].sum(1) / lengths[draws].sum(1), [2.5, 97.5])
    assert error_rate([counts(errors, lengths)])[1:] == pytest.approx(exact, abs=1.5)


def test_draws_are_paired_and_a_gain_needs_errors():
    errors, lengths = np.random.default_rng(0).integers(1, 9, (2, 12))
    assert relative_gain([counts(2 * errors, lengths)], [counts(errors, lengths)]) == pytest.approx((50, 50, 50))
    assert relative_gain([counts([0, 1], [2, 2])], [counts([1, 1], [2, 2])]) is None


def test_many_speakers_are_drawn_whole():
    own = np.arange(25) % 5
    by_speaker = counts(own.repeat(9), [5] * 225, [f"s{each:02}" for each in np.arange(25).repeat(9)])
    assert error_rate([by_speaker]) == pytest.approx(error_rate([counts(own, [5] * 25)]))


@pytest.mark.parametrize(
    ("gain", "paper", "finding"),
    [
        ((5, 1, 9), 4, "B is better; fits the paper"),
        ((0, -2, 2), 4, "undecided; below the paper"),
        ((-5, -9, -1), -20, "A is better; above the paper"),
        ((0, -2, 2), None, "undecided"),
    ],
)
def test_a_finding_follows_from_the_interval(gain, paper, finding):
    assert paper_tables.finding(Estimate(*gain), paper) == finding


def test_tables_have_the_errors_of_each_set_and_of_the_mean_of_systems(tmp_path):
    data, exp = tmp_path / "data", tmp_path / "exp"
    said = {"u1": "ab cd", "u2": "ef gh"}
    texts = {"a": {"u1": "ab cx", "u2": "ex gx"}, "b": {"u1": "ab cx", "u2": "ef gx"}, "c": said}
    folders = {data / "ko/test": said, data / "de/test": said, data / "de/test_new": {"u2": said["u2"]}}
    folders |= {exp / "decode" / name / each / "test": texts[name] for name in texts for each in ("de", "ko")}
    for folder, text in folders.items():
        folder.mkdir(parents=True)
        write_table(folder / "text", text)
    rows = ["table\tT\tde/test\tde/test_new\tde/test_heard\tko/test", "errors\ta|\t1.5\ta", "errors\tmean\t\ta,c"]
    (exp / "tables.tsv").write_text(
        "\n".join([*rows, "errors\tnot run\t\td", "claim\tA → B\t20\ta\tb\tde/test"]), "utf-8"
    )
    claims, errors = (table.splitlines()[2:] for table in paper_tables.tables(data, exp))
    assert claims[2] == "| A → B | 20 | 75.0 | 50.0 | 33.3 | 0.0…50.0 | undecided; fits the paper |"
    assert [errors[0], *errors[2:]] == [
        "| system | paper | de/test | de/test_new | ko/test, CER |",
        "| a\\| | 1.5 | 75.0 ± 25.0 | 100.0 ± 0.0 | 37.5 ± 12.5 |",
        "| mean |  | 37.5 ± 12.5 | 50.0 ± 0.0 | 18.8 ± 6.2 |",
        "| not run |  |  |  |  |",
    ]


@given(st.lists(st.tuples(st.integers(0, 30) | st.just(0), st.integers(0, 40)), min_size=1, max_size=80))
def test_a_speaker_is_held_out_whole_or_by_sentences(pairs):
    clips = [Clip(f"c{n}", f"s{who}", "none", "a" * (1 + what)) for n, (who, what) in enumerate(pairs)]
    held, rest = hold_out(clips, 0.2, "test")
    assert sorted(held + rest, key=clips.index) == clips
    assert hold_out(clips[::-1], 0.2, "test") == (held[::-1], rest[::-1])
    for speaker in {clip.speaker for clip in held} & {clip.speaker for clip in rest}:
        mine, others = ({clip.text for clip in part if clip.speaker == speaker} for part in (held, rest))
        assert sum(clip.speaker == speaker for clip in clips) > len(clips) / 10 and mine.isdisjoint(others)


@pytest.fixture(scope="module")
def release(tmp_path_factory):
    """Each language has one main voice and twelve others, of whom the last is not native."""
    root = tmp_path_factory.mktemp("release")
    for locale, words in WORDS.items():
        (root / locale / "clips").mkdir(parents=True)
        rows = ["client_id\tpath\tsentence\taccents\tlocale"]
        for name, said in (speak(words, f"{locale}-main", 1, 10) | speak(words, locale, 12, 1)).items():
            soundfile.write(root / locale / "clips" / f"{name}.wav", said.samples, RATE)
            accent = "German English" if said.speaker.endswith("11") else "United States English"
            rows.append(f"{said.speaker}\t{name}.wav\t{said.text}\t{accent}\t{locale}")
        (root / locale / "validated.tsv").write_text("\n".join(rows), "utf-8")
    return root


def test_no_set_has_anothers_sentences_or_minor_speakers(release, tmp_path, table):
    sizes = {"minutes": np.inf, "test_minutes": np.inf, "sizes": ["0.1:1", "0.2"]}
    prepare_language(release / "en", tmp_path, has_dev=True, natives=True, **sizes)
    speakers, texts = (
        {part.name: set(table(part / name).values()) for part in tmp_path.iterdir() if part.is_dir()}
        for name in ("utt2spk", "text")
    )
    for one, other in (("train", "test"), ("train", "dev"), ("dev", "test")):
        assert speakers[one] & speakers[other] == {"en-main0"} and texts[one].isdisjoint(texts[other])
    assert set((tmp_path / "lm.txt").read_text().splitlines()) == texts["train"] > texts["train_0.2"]
    assert speakers["test_heard"] == speakers["train_0.1_1"] == {"en-main0"}
    assert speakers["test_new"] == speakers["test"] - {"en-main0"}
    assert table(tmp_path / "dropped.tsv") == {"en11-00": "not known to be a native speaker"}


def test_a_longer_adaptation_set_holds_a_shorter_one(release):
    clips = read_clips(release / "es/validated.tsv", {})
    short, long = adaptation_set(clips, "0.1:3"), adaptation_set(clips, "0.3:3")
    assert long[: len(short)] == short and len({clip.speaker for clip in long}) == 3
    assert 18 <= sum(clip.seconds for clip in long) < 18 + long[-1].seconds


@pytest.fixture
def downloads(release, tmp_path):
    """Small stand-ins for the corpora, in their layouts."""
    root, said = tmp_path / "downloads", speak(SPOKEN_DIGITS, "foreign", 4, 2)
    shutil.copytree(release, root / gather_open_speech.COMMON_VOICE)
    files = {
        "dataset-voice-kerstin/metadata.csv": "de_1|Ein Satz.",
        "pansori-tedxkr-corpus/data/who/talk/who-talk.trans.txt": "who-talk-1 안녕 하세요",
        "free-spoken-digit-dataset/metadata.py": "m = {'a': {'accent': 'USA'}, 'b': {'accent': 'DEU/German'}}",
    }
    sounds = ["dataset-voice-kerstin/verified/de_1.flac", "pansori-tedxkr-corpus/data/who/talk/who-talk-1.flac"]
    sounds += [f"free-spoken-digit-dataset/recordings/{digit}_{who}_0.wav" for digit, who in product("12", "ab")]
    for half, names in {"train": list(said)[:4], "test": list(said)[4:]}.items():
        tables = {
            "text": {name: said[name].text + f" {half.upper()}" * name.endswith("1") for name in names},
            "utt2spk": {name: said[name].speaker for name in names},
            "wav.scp": {name: f"WAVE/{name}.WAV" for name in names},
            "spk2age": {said[name].speaker: 18 if said[name].speaker[-1] in "02" else 17 for name in names},
        }
        files |= {
            f"speechocean762/{half}/{name}": "\n".join(f"{k}\t{v}" for k, v in own.items())
            for name, own in tables.items()
        }
        sounds += [f"speechocean762/WAVE/{name}.WAV" for name in names]
    for name in (*files, *sounds):
        (root / name).parent.mkdir(parents=True, exist_ok=True)
        if name in files:
            (root / name).write_text(files[name], "utf-8")
        else:
            soundfile.write(root / name, said["foreign0-00"].samples, RATE)
    return root


def test_open_corpora_become_a_release_that_keeps_every_clip(downloads, tmp_path):
    gather_open_speech.gather(downloads, tmp_path / "out", ["de", "ko"])
    dropped = {}
    german, korean = (read_clips(tmp_path / "out" / each / "validated.tsv", dropped) for each in ("de", "ko"))
    assert (len(german), german[0].speaker, german[0].words, dropped) == (23, "kerstin", ("ein", "satz"), {})
    assert [(clip.speaker, clip.text) for clip in korean] == [("who", "안녕 하세요")]
    assert all(clip.seconds for clip in german + korean)
    with pytest.raises(InputError, match='no "xx"'):
        gather_open_speech.gather(downloads, tmp_path / "out", ["xx"])


def test_g722_prompts_keep_what_lies_above_the_telephones_band(tmp_path):
    av = pytest.importorskip("av")
    tone = (9000 * np.sin(2 * np.pi * 6000 * np.arange(16000) / 16000)).astype(np.int16)
    with av.open(str(tmp_path / "a.g722"), "w", format="g722") as file:
        stream, frame = (
            file.add_stream("g722", 16000, layout="mono"),
            av.AudioFrame.from_ndarray(tone[None], "s16", "mono"),
        )
        frame.sample_rate = 16000
        file.mux([*stream.encode(frame), *stream.encode()])
    assert np.abs(np.fft.rfft(gather_open_speech._g722(tmp_path / "a.g722"))).argmax() == 6000


def test_a_corpus_is_cloned_once_and_a_failure_names_its_folder(recipe, downloads, tmp_path, monkeypatch):
    """Git is led to a folder in place of the network."""
    monkeypatch.setenv("GIT_CONFIG_COUNT", "1")
    monkeypatch.setenv("GIT_CONFIG_KEY_0", f"url.file://{tmp_path}/hub/.insteadOf")
    monkeypatch.setenv("GIT_CONFIG_VALUE_0", "https://github.com/")
    sample = shutil.move(
        downloads / gather_open_speech.COMMON_VOICE, tmp_path / "hub/omnilingo" / gather_open_speech.COMMON_VOICE
    )
    for words in (
        ["init", "-q"],
        ["add", "de/validated.tsv"],
        ["-c", "user.name=a", "-c", "user.email=a@b", "commit", "-qm", "a"],
    ):
        subprocess.run(["git", *words], cwd=sample, check=True)
    shutil.rmtree(downloads / "pansori-tedxkr-corpus")
    result = recipe("lin", "--downloads", downloads, "--pairs", "de:ko", status=2)
    assert f"Unpack a copy of it as {downloads}/pansori-tedxkr-corpus." in result.stderr
    assert result.stderr.count("Cloning into") == 2
    assert (downloads / gather_open_speech.COMMON_VOICE / "de/validated.tsv").is_file()


def test_a_target_is_no_source(recipe, release):
    assert (
        'the source "es" is the language of the target'
        in recipe("stueker", "--corpus", release, "--target", "es", status=2).stderr
    )


RUNS = {
    "schultz_waibel": ("--sources=es it", "--target=de", "--ladder=en", "--amounts=0.2", "--leaves=80", "--mixture=2"),
    "stueker": ("--sources=es it", "--tested=es", "--target=de", "--leaves=80", "--thresholds=2 50"),
    "lin": ("--pairs=es:it", "--leaves=80"),
    "fischer": ("--others=es it",),
}


@pytest.mark.parametrize("name", RUNS)
def test_a_recipe_prints_the_tables_of_its_results(name, recipe, release, downloads, tmp_path):
    printed = recipe(name, "--corpus", release, "--downloads", downloads, *RUNS[name]).stdout
    assert printed == (tmp_path / "the work/results.md").read_text("utf-8")
    shown = (Path(__file__).parents[2] / "egs" / name / "RESULTS.md").read_text("utf-8")
    titles = re.findall(r"^### (?:\w+:\w+ )?(.*)", printed, re.M)
    assert len(titles) > 2 and [title for title in titles if title not in shown] == []
    rows = [line.split(" | ") for line in printed.partition("### Other")[0].splitlines() if line.startswith("| ")]
    assert all(re.search(r"\d\.\d", "".join(row[2:])) for row in rows if "paper" not in row[1])
