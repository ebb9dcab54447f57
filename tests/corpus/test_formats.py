"""Each format of transcript gives the utterances that it holds."""

import parselmouth
import pytest
from fuzz.transcripts_harness import CHAT, FLEX, MISCOUNTED, SAMPLES, SRT, TRANSCRIBER
from parselmouth.praat import call

from pyasr._base.errors import InputError
from pyasr._corpus import read_corpus, transcribed_sentences
from pyasr._corpus.formats.textgrid import read_textgrid
from pyasr._corpus.formats.trigraphs import TRIGRAPHS, without_trigraphs

SAID = [(0.5, 2, "ñuka wasi"), (3, 4.25, "ari ari")]


def heard(path, **options):
    return sorted((u.start, u.end, u.text) for u in read_corpus(path, need_text=True, **options).utterances)


def reasons(path):
    return [item.reason for item in read_corpus(path, need_text=True).skipped]


@pytest.mark.parametrize("name", SAMPLES)
def test_every_format_gives_the_same_segments(put, name):
    file = "a." + name.partition(".")[2]
    folder = put({"a.wav": 5, file: SAMPLES[name]})
    assert heard(folder) == heard(folder / file) == heard(folder / "a.wav") == SAID
    corpus = read_corpus(folder, need_text=True)
    assert [u.speaker for u in corpus.utterances] == (
        ["a", "a"] if name in ("subrip.srt", "audacity.txt") else ["Ana", "Ben"]
    )
    assert (corpus.segmented, corpus.skipped) == ({"a"}, [])


@pytest.mark.parametrize("name", [name for name in SAMPLES if "binary" not in name])
def test_every_format_as_windows_saves_it(put, name):
    content = SAMPLES[name].decode().replace("\n", "\r\n").encode("utf-16")
    assert heard(put({"a.wav": 5, "A." + name.partition(".")[2].upper(): content})) == SAID


@pytest.mark.parametrize(
    ("name", "rows"),
    [
        ("a.txt", "default\t\t500\t2000\t1500\tñuka wasi\ndefault\t\t3000\t4250\t1250\tari ari"),
        ("a.txt", '"#file:///C:/a.wav -- offset: 0"\n\ntx\t0.5\t2.0\tñuka wasi\ntx\t3.0\t4.25\tari ari'),
        ("a.txt", "00:00:00.500\t00:00:02.000\tñuka wasi\n00:00:03.000\t00:00:04.250\tari ari"),
        ("a.txt", "tmin\ttier\ttext\ttmax\n0.5\tAna\tñuka wasi\t2\n3\tAna\tari ari\t4.25"),
        ("a.txt", "5.0E-01\t2.0E+00\tñuka wasi\n３．０\t4.25\tari ari"),
        (
            "a.txt",
            "Begin Time - msec\tEnd Time - msec\tTX@A\tFT@A\n500.0\t2,000\tñuka wasi\tx\n3 000\t4.250\tari ari\ty",
        ),
        ("a.tsv", 'A story\n0.5\t2.0\t"ñuka\nwasi"\n3.0\t4.25\t"ari\tari"'),
        ("a.txt", "[00:00.500 --> 00:02.000]  ñuka wasi\n[00:03.000 --> 00:04.250]  ari ari"),
        ("a.txt", "0.5-2.0 ñuka wasi\n3.0 - 4.25 ari ari"),
        *(("a.txt", content) for content in (SRT, CHAT, MISCOUNTED)),
        ("a.tsv", "start\tend\ttext\n500\t2000\tñuka wasi\n3000\t4250\tari ari"),
        ("a.csv", '"tx","Ana",0.5,2.0,1.5,"ñuka wasi"\n"tx","Ana",3.0,4.25,1.25,"ari ari"'),
        ("a.csv", "Start;End;Text;Translation\n0,5;2;ñuka wasi;my house\n3;4,25;ari ari;yes"),
    ],
)
def test_rows_of_times_are_segments(put, name, rows):
    folder = put({"a.wav": 5, name: rows})
    assert heard(folder) == heard(folder / name) == SAID


def test_one_export_may_transcribe_several_recordings(put):
    rows = [f"tx\tAna\t{start}\t{end}\t{text}\t{name}.eaf" for (start, end, text), name in zip(SAID, "ab", strict=True)]
    folder = put({"a.wav": 5, "b.wav": 5, "all.txt": "\n".join([*rows, "tx\tAna\t1.0\t2.0\tmana\tc.eaf"])})
    for place in (folder, folder / "all.txt"):
        assert [(u.recording, u.text) for u in read_corpus(place, need_text=True).utterances] == [
            ("a", "ñuka wasi"),
            ("b", "ari ari"),
        ]
        assert reasons(place) == ['its recording was not found: put "c.wav" beside it']


@pytest.mark.parametrize(
    ("name", "content", "message"),
    [
        ("a.txt", "[00:01] ñuka wasi\n[00:03] ari ari", "a.txt:1: times such as"),
        ("a.txt", "0.5\tñuka wasi\n3.0\tari ari", "a.txt:1: times such as"),
        ("a.txt", "\\ref 1\n\\tx ñuka wasi\n\\ft my house", "a Toolbox file"),
        ("a.srt", SRT.replace("00:00:04,250", "soon"), "a.srt:7: .* should be like"),
        ("a.cha", CHAT.replace("*BEN:", "BEN"), "a.cha:8: .* should begin like"),
        ("a.trs", TRANSCRIBER.replace('time="2"', 'time="x"'), '"x" is not a time'),
        ("a.flextext", FLEX[:300], "a.flextext:4: .*cut short"),
        ("a.TextGrid", MISCOUNTED[:-10], "cut short"),
        ("a.TextGrid", SAMPLES["binary.textgrid"][:-3], "cut short"),
        ("a.docx", b"PK", "does not read .docx files: save it as plain text"),
    ],
)
def test_what_cannot_be_read_is_explained(put, name, content, message):
    with pytest.raises(InputError, match=message):
        heard(put({"a.wav": 5, name: content}))


@pytest.mark.parametrize(
    ("name", "content"),
    [
        ("a.cha", CHAT.replace("@End", "*ANA:\tmana chu ?")),
        ("a.flextext", FLEX.replace("</phrases>", '<phrase><item type="txt">mana chu</item></phrase></phrases>')),
        ("a.txt", SAMPLES["audacity.txt"].decode() + "mana chu\n"),
    ],
)
def test_an_utterance_without_times_is_listed(put, name, content):
    folder = put({"a.wav": 5, name: content})
    [reason] = reasons(folder)
    assert heard(folder) == SAID and '"mana chu"' in reason


@pytest.mark.parametrize(
    ("line", "said"),
    [
        ("&-um (be)cause ice+cream &+fr gonna [: going to] [*] .", "um cause ice cream fr gonna"),
        ("+< xxx &=laughs ta:ka (1.5) !nam ka?a [=! sings] +/.", "[xxx] [laughs] ta:ka !nam ka?a"),
        ("⌈ma55 pa↑⌉ b@l 0 ?", "ma55 pa b"),
    ],
)
def test_chat_gives_the_words_as_they_were_said(put, line, said):
    assert heard(put({"a.wav": 5, "a.cha": f"@Begin\n*ANA:\t{line}\n%com:\tloud\n@End"})) == [(0, 5, said)]


def test_flex_without_times_is_one_transcript_and_other_lines_can_be_chosen(put):
    folder = put({"a.wav": 5, "a.flextext": FLEX.replace("-time-offset", "")})
    assert heard(folder) == [(0, 5, "ñuka wasi ari ari")]
    assert heard(folder, tiers=["gls-en"]) == [(0, 5, "my house")]


def test_a_noise_in_transcriber_is_a_remark_and_its_code_page_is_declared(put):
    content = TRANSCRIBER.replace('type="language" extent="previous"', 'type="noise"').replace("UTF-8", "ISO-8859-1")
    assert heard(put({"a.wav": 5, "story.trs": content.encode("latin-1")}))[0] == (0.5, 2, "ñuka [es] wasi")


def test_wrong_counts_are_told(put, caplog):
    heard(put({"a.wav": 5, "a.TextGrid": MISCOUNTED}))
    assert '"Ana" should have 1 entries, and has 3' in caplog.text and "1 tiers, and has 2" in caplog.text


@pytest.mark.parametrize("form", ["binary file", "chronological text file", "short text file", "text file"])
def test_every_form_that_praat_saves(tmp_path, form):
    grid = parselmouth.TextGrid(0, 5, ["ñ", "peaks"], ["peaks"])
    call(grid, "Insert boundary", 1, 1.5)
    call(grid, "Set interval text", 1, 1, 'a "b"\n\U00010437')
    call(grid, "Set interval text", 1, 2, r"\sh\swk\ng a\~^ \xx")
    call(grid, "Insert point", 2, 1, "H")
    call(grid, f"Save as {form}", str(tmp_path / "a.TextGrid"))
    assert [(tier.name, tier.spans) for tier in read_textgrid(tmp_path / "a.TextGrid", None).tiers] == [
        ("ñ", [(0, 1.5, 'a "b" \U00010437'), (1.5, 5, "ʃəkŋ a\u0303 \\xx")]),
        ("peaks", []),
    ]


def test_trigraphs_are_those_of_praat():
    """Those that are newer than parselmouth's Praat come back as they went in."""
    written = ["\\" + signs for signs in TRIGRAPHS]
    shown = call(parselmouth.Sound([0.0]), "To TextGrid", "t", "")
    call(shown, "Set interval text", 1, 1, " ".join(written))
    call(shown, "Convert to Unicode")
    theirs = dict(zip(written, call(shown, "Get label of interval", 1, 1).split(" "), strict=True))
    known = {signs: letter for signs, letter in theirs.items() if letter != signs}
    assert len(known) > 250
    assert {signs: without_trigraphs(signs) for signs in known} == known


@pytest.mark.parametrize(
    "rows", ["time,f0,vowel\n0.5,120.5,a\n0.6,122.5,a", "0.5,1.5,900\n1.5,2.5,800", "file,start,end,who\na.wav,0,1,Ana"]
)
def test_a_table_of_measurements_is_no_transcript(put, caplog, rows):
    corpus = read_corpus(put({"a.wav": 5, "a.csv": rows}), need_text=False)
    assert [(u.duration, u.text) for u in corpus.utterances] == [(5, None)] and "a.csv" in caplog.text


@pytest.mark.parametrize(("name", "content"), [("a.srt", SRT), ("a.flextext", FLEX.replace("-time-offset", ""))])
def test_text_for_a_language_model_needs_no_recording(put, name, content):
    assert transcribed_sentences(put({name: content}) / name, None) == ["ñuka wasi", "ari ari"]
