"""Speakers, noises and empty segments as other programs write them, and the files that belong together."""

import pickle

import pytest

from pyasr._base.marked_text import SPEAKER, marks_of
from pyasr._corpus import read_corpus, running_sentences, transcribed_sentences
from pyasr._writing import FIXED_RULES, for_texts, infer


def said(path, need_text=True, **options):
    found = sorted(read_corpus(path, need_text=need_text, **options).utterances, key=lambda each: (each.start, each.id))
    return [(each.start, each.end, each.speaker, each.text) for each in found]


def words(path, **options):
    texts = [text for *_, text in said(path)]
    writing = for_texts(infer(texts), texts, **options)
    return " ".join(key for text in texts for key in writing.keys(text))


def cues(*texts, seconds=1):
    times = (f"00:00:{place * seconds:06.3f} --> 00:00:{(place + 1) * seconds:06.3f}" for place in range(len(texts)))
    return "WEBVTT\n\n" + "".join(f"{own}\n{text}\n\n" for own, text in zip(times, texts, strict=True))


def chat(*lines, head=""):
    return f"@UTF8\n@Begin\n{head}" + "".join(f"{line}\n".replace("•", "\x15") for line in lines) + "@End\n"


def transcriber(turns, speakers=""):
    return f"<Trans><Speakers>{speakers}</Speakers><Episode><Section>{turns}</Section></Episode></Trans>"


def flex(*texts):
    return (
        "<document>"
        + "".join(f"<interlinear-text>{a}<phrases>{b}</phrases></interlinear-text>" for a, b in texts)
        + "</document>"
    )


@pytest.mark.parametrize(
    ("form", "one", "other"),
    [
        ("{}: ", "Ana", "Ben"),
        ("{}: ", "Ana de Luca", "Dr. Ben"),
        ("{}: ", "ANA", "BEN"),
        ("[{}]: ", "SPEAKER_00", "SPEAKER_01"),
        ("[{}]: ", "Ana", "Ben"),
        ("({}) ", "speaker 0", "speaker 1"),
        (">> {}: ", "Ана", "Бен"),
        ("{}: ", "نور", "علي"),
        ("{}：", "小林", "老王"),
        ("{}:\n", "Ana", "Ben"),
        ("{}\n", "SPEAKER_00", "SPEAKER_01"),
        ("<v.{}>", "first", "second"),
    ],
)
def test_a_name_before_a_turn_is_a_speaker(put, form, one, other):
    turns = [form.format(one) + "mana", form.format(other) + "wasi", form.format(one) + "kuna"]
    assert said(put({"a.wav": 5, "a.vtt": cues(*turns)})) == [
        (0, 1, one, "mana"),
        (1, 2, other, "wasi"),
        (2, 3, one, "kuna"),
    ]
    if "<" not in form:
        folder = put({"t/a.wav": 5, "t/a.txt": "\n".join(turns)}) / "t"
        ((*_, text),) = said(folder)
        assert [each.content for each in marks_of(pickle.loads(pickle.dumps(text))) if each.kind == SPEAKER] == [
            one,
            other,
            one,
        ]
        assert words(folder) == " ".join(FIXED_RULES.keys(text)) == "mana wasi kuna"


def test_a_name_holds_until_the_next_and_may_be_a_cue_of_its_own(put):
    content = cues(
        "<v S00>S00:", "<v S00>[00:00:01]", "<v S00>mana", "<v S01>//S01: wasi//", "SPEAKER_02:", "ari", "kuna"
    )
    assert said(put({"a.wav": 9, "a.vtt": content})) == [
        (2, 3, "S00", "mana"),
        (3, 4, "S01", "wasi"),
        (5, 6, "SPEAKER_02", "ari"),
        (6, 7, "SPEAKER_02", "kuna"),
    ]


@pytest.mark.parametrize(
    "texts",
    [
        ["Dijo: ven", "mana", "wasi"],
        ["Then she said: go", "Then she said: stay", "Then she said: go"],
        ["Ka: wa:si", "Ka: ma:na", "Ka: ku:na"],
        ["他说：好", *["我们去"] * 12, "他说：好", "他说：好"],
        ["Ana", "Ana", "Ana"],
    ],
)
def test_a_word_and_a_colon_may_be_speech(put, texts):
    assert [each[2:] for each in said(put({"a.wav": 20, "a.vtt": cues(*texts)}))] == [("a", text) for text in texts]


def test_names_in_the_cells_of_a_table_are_not_words(put):
    rows = "".join(f"a.wav,{text},{n},{n + 1}\n" for n, text in enumerate(["نور: لا", "Ana Quispe: mana"] * 2))
    assert words(put({"a.wav": 5, "list.csv": "path,text,start,end\n" + rows})) == "لا mana لا mana"


def participant(age, name=""):
    return chat(
        "*PAR:\tmana . •0_1000•", head=f"@Participants:\tPAR {name} Participant\n@ID:\tque|x|PAR|{age}|male|||||\n"
    )


def first_speaker(name, scope="local"):
    turn = '<Turn speaker="spk1" startTime="0" endTime="1">mana</Turn>'
    return transcriber(turn, f'<Speaker id="spk1" name="{name}" scope="{scope}"/>')


@pytest.mark.parametrize(
    ("files", "speakers"),
    [
        ({"a.cha": participant("24;"), "b.cha": participant("71;")}, ["a-PAR", "b-PAR"]),
        ({"a.cha": participant(""), "b.cha": participant("")}, ["a-PAR", "b-PAR"]),
        ({"a.cha": participant("24;01.02"), "b.cha": participant("24;01.02")}, ["PAR", "PAR"]),
        ({"a.cha": participant("24;", "Ana"), "b.cha": participant("25;", "Ana")}, ["Ana", "Ana"]),
        (
            {"x/a.cha": participant(""), "x/b.cha": participant(""), "y/c.cha": participant("")},
            ["x-PAR", "x-PAR", "y-PAR"],
        ),
        ({"a.trs": first_speaker("speaker#1"), "b.trs": first_speaker("speaker#1")}, ["a-speaker#1", "b-speaker#1"]),
        (dict.fromkeys(("a.trs", "b.trs"), first_speaker("speaker#1", "global")), ["speaker#1", "speaker#1"]),
        (dict.fromkeys(("a.trs", "b.trs"), first_speaker("Ana")), ["Ana", "Ana"]),
        (dict.fromkeys(("a.vtt", "b.vtt"), cues("<v SPEAKER_00>mana")), ["a-SPEAKER_00", "b-SPEAKER_00"]),
        (
            {f"{a}.vtt": cues(f"<v speaker{n}>mana") for a, n in {"a": 1, "b": 7, "c": 7}.items()},
            ["speaker1", "speaker7", "speaker7"],
        ),
    ],
)
def test_a_code_is_one_person_only_where_the_files_say_so(put, caplog, files, speakers):
    folder = put(files | {name[:-3] + "wav": 2 for name in files})
    assert [each[2] for each in said(folder)] == speakers
    assert ("may stand for other people" in caplog.text) == ("-" in speakers[0])


@pytest.mark.parametrize("brackets", ["auto", "speech"])
@pytest.mark.parametrize(
    ("name", "content"),
    [
        ("a.cha", chat("*ANA:\t&=mana mana &=wasi wasi .")),
        (
            "a.trs",
            transcriber('<Turn startTime="0" endTime="1"><Event desc="mana"/>mana<Event desc="wasi"/>wasi</Turn>'),
        ),
    ],
)
def test_a_marked_noise_is_never_a_word(put, name, content, brackets):
    assert words(put({"a.wav": 2, name: content}), brackets=brackets) == "[mana] mana [wasi] wasi"


@pytest.mark.parametrize(
    ("line", "expected"),
    [
        ("mana ⌈2 wasi ⌉2 ⌊3kuna⌋3 .", "mana wasi kuna"),
        ("↫t-t↫tanta ΫrunaΫ pamἩpa ↻⤇ya⁑ku∾⤆ .", "t t tanta runa pampa yaku"),
        ("ari [x 3] <mana chu> [x 2] inti [!] [x 2] .", "ari ari ari mana chu mana chu inti inti"),
        ("(ma)na (wasi) ku(na) (.) le~ha .", "na ku leha"),
        ("Ἡλιος 〔wasi〕 +< &*BEN:ari.", "Ἡλιος wasi [BEN:ari]"),
    ],
)
def test_chats_codes(put, line, expected):
    assert said(put({"a.wav": 2, "a.cha": chat(f"*ANA:\t{line}")})) == [(0, 2, "ANA", expected)]


def test_conversation_analysis_puts_doubtful_words_in_brackets(put):
    content = chat("*ANA:\t(ma)na (wasi) (shuk kuna) (0.5)", head="@Options:\tCA\n")
    assert words(put({"a.wav": 2, "a.cha": content})) == "na wasi shuk kuna"


@pytest.mark.parametrize("times", [' •%snd:"a"_{}_{}•', ' %snd: "a.wav" {} {}', '\n%snd:\t"a" {} {}', " {}_{}"])
def test_chats_old_times(put, times):
    content = chat("*ANA:\tmana ." + times.format(0, 1500), "*BEN:\twasi ." + times.format(1500, 2000))
    assert said(put({"a.wav": 2, "a.cha": content})) == [(0, 1.5, "ANA", "mana"), (1.5, 2, "BEN", "wasi")]


@pytest.mark.parametrize(
    ("name", "content"),
    [
        ("a.cha", chat("*Ana:\tmana . •0_1000•", "*Ben:\t•1000_2000•", "*Ben:\t0 [=! nods] . •2000_3000•")),
        (
            "a.trs",
            transcriber(
                '<Turn speaker="Ana" startTime="0" endTime="1"><Sync time="0"/>mana</Turn>'
                '<Turn speaker="Ben" startTime="1" endTime="2"><Sync time="1"/></Turn>'
            ),
        ),
        (
            "a.flextext",
            flex(
                (
                    "",
                    '<phrase speaker="Ana" begin-time-offset="0" end-time-offset="1000">'
                    '<item type="txt">mana</item></phrase>'
                    '<phrase speaker="Ben" begin-time-offset="1000" end-time-offset="2000"/>',
                )
            ),
        ),
        ("a.vtt", cues("<v Ana>mana", "<v Ben>")),
        ("a.csv", "start,end,speaker,text\n0,1,Ana,mana\n1,2,Ben,"),
    ],
)
def test_a_segment_with_no_text_awaits_it(put, name, content):
    folder = put({"a.wav": 3, name: content})
    assert said(folder, need_text=False) == [(0, 1, "Ana", "mana"), (1, 2, "Ben", "")]
    assert said(folder) == [(0, 1, "Ana", "mana")]


@pytest.mark.parametrize("heading", ["start,end,speaker", "Begin,End,Speaker ID", "start,end,who,text"])
def test_a_table_of_turns_has_speakers_and_no_words(put, heading):
    folder = put({"a.wav": 3, "a.csv": f"{heading}\n0.0,1.5,Ana\n1.5,2.5,Ben Quispe"})
    assert said(folder, need_text=False) == [(0, 1.5, "Ana", ""), (1.5, 2.5, "Ben Quispe", "")]


@pytest.mark.parametrize(
    ("texts", "expected"),
    [
        (["a b", "a b\nc d", "c d\ne", "e\ne"], [(0, 1, "a b"), (1, 2, "c d"), (2, 3, "e"), (3, 4, "e")]),
        (["a", "a b", "a b c", "d"], [(0, 1, "a"), (1, 2, "b"), (2, 3, "c"), (3, 4, "d")]),
        (["<u>a</u> b", "a <u>b</u>", "a b", "<u>c</u>"], [(0, 3, "a b"), (3, 4, "c")]),
        (["<b>a</b> b", "a <b>b</b>", "<b>a</b> b", "a <b>b</b>"], [(0, 2, "a b"), (2, 4, "a b")]),
        (["ari", "ari", "<i>ari</i> mana"], [(0, 1, "ari"), (1, 2, "ari"), (2, 3, "ari mana")]),
        (["a <lang.loan es>b</lang> <ruby>c<rt.small>x<b>y</b></rt></ruby>"], [(0, 1, "a b c")]),
    ],
)
def test_captions_give_each_word_once(put, texts, expected):
    content = cues(*texts).replace(" --> ", "\t-->\t")
    assert [(a, b, text) for a, b, _, text in said(put({"a.wav": 5, "a.vtt": content}))] == expected


def test_captions_that_roll_with_a_flash_between(put):
    content = "WEBVTT\n\n00:00.000 --> 00:00.990\n \na<00:00.500><c> b</c>\n\n00:00.990 --> 00:01.000\na b\n \n\n"
    folder = put({"a.wav": 5, "a.vtt": content + "00:01.000 --> 00:02.000\na b\nc<00:01.500><c> d</c>\n"})
    assert said(folder) == [(0, 0.99, "a", "a b"), (1, 2, "a", "c d")]


@pytest.mark.parametrize(
    "names", [["a.de.vtt"], ["a.pt-BR.sdh.vtt"], ["a.qu-orig.vtt", "a.en.vtt"], ["a.vtt", "a.de.vtt", "a.en.vtt"]]
)
def test_subtitles_may_have_a_language_in_their_name(put, names):
    folder = put({"a.wav": 2, **{name: cues("mana" if name == names[0] else "no") for name in names}})
    assert words(folder) == words(folder / "a.wav") == "mana"


def test_subtitles_in_two_languages_are_not_guessed_between(put):
    folder = put({"a.wav": 2, "a.qu.vtt": cues("mana"), "a.en.vtt": cues("no"), "b.wav": 2, "b.txt": "ari"})
    assert words(folder) == "ari" and "a.en.vtt, a.qu.vtt" in read_corpus(folder, need_text=True).skipped[0].reason


@pytest.mark.parametrize(
    ("seconds", "text", "is_for_training", "is_timed"),
    [
        (9, "mana wasi", True, False),
        (320, "mana wasi", False, True),
        (320, "ari", True, True),
        (320, "ari", False, False),
    ],
)
def test_times_are_chosen_where_a_plain_text_is_too_long(put, seconds, text, is_for_training, is_timed):
    folder = put({"a.wav": seconds, "a.txt": text, "a.vtt": cues("mana", "wasi")})
    assert [each[3] for each in said(folder, is_for_training=is_for_training)] == (
        ["mana", "wasi"] if is_timed else [text]
    )


def test_a_flex_text_finds_its_recording_by_any_title(put):
    titles = [("title-abbreviation", "T01"), ("title", "Fish"), ("title", "Rain 3/4")]
    texts = (
        (
            f'<item type="title">x{own}</item><item type="{kind}">{own}</item>',
            f'<phrase><item type="txt">{own[0]}</item></phrase>',
        )
        for kind, own in titles
    )
    folder = put({"export.xml": flex(*texts), "T01.wav": 1, "fish.wav": 1, "Rain 3-4.wav": 1})
    assert {each.id: each.text for each in read_corpus(folder, need_text=True).utterances} == {
        "T01": "T",
        "fish": "F",
        "Rain_3-4": "R",
    }


def elan(media):
    return (
        f'<ANNOTATION_DOCUMENT><HEADER><MEDIA_DESCRIPTOR MEDIA_URL="{media}"/></HEADER><TIME_ORDER>'
        '<TIME_SLOT TIME_SLOT_ID="1" TIME_VALUE="0"/><TIME_SLOT TIME_SLOT_ID="2" TIME_VALUE="900"/></TIME_ORDER>'
        '<TIER TIER_ID="tx"><ALIGNABLE_ANNOTATION TIME_SLOT_REF1="1" TIME_SLOT_REF2="2">'
        "<ANNOTATION_VALUE>mana wasi</ANNOTATION_VALUE></ALIGNABLE_ANNOTATION></TIER></ANNOTATION_DOCUMENT>"
    )


@pytest.mark.parametrize(
    ("wav", "eaf"), [("S1_StandardAudio.wav", "S1_StandardAudio.wav.annotations.eaf"), ("talk.wav", "talk.eaf")]
)
def test_the_wav_of_an_elan_file_stands_for_a_video_that_cannot_be_read(put, monkeypatch, wav, eaf):
    monkeypatch.setattr("pyasr._corpus.folders.transcripts.has_av", lambda: False)
    (found,) = read_corpus(put({wav: 1, "S1.mp4": b"a video", eaf: elan("S1.mp4")}), need_text=True).utterances
    assert found.audio_file.endswith(wav) and found.text == "mana wasi"


def test_any_transcript_with_no_recording_is_further_text(put):
    files = {"a.eaf": elan("gone.wav"), "b.txt": "kuna", "c.vtt": cues("ari"), "list.csv": "path,text\nd.wav,inti"}
    folder = put(files | {"e.wav": 1, "e.txt": "yaku"})
    assert sorted(transcribed_sentences(folder, None)) == ["ari", "inti", "kuna", "mana wasi", "yaku"]
    assert transcribed_sentences(folder / "a.eaf", None) == ["mana wasi"]
    assert transcribed_sentences(folder / "list.csv", None) == ["inti"]
    assert running_sentences(put({"t.txt": "0.5\t1.5\tmana\n2.0\t3.0\twasi"}) / "t.txt", None) == ["mana", "wasi"]
