"""ELAN files and TextGrids, as pympi and praatio write them."""

from urllib.parse import quote

import pympi
import pytest
from fuzz import tables_harness
from hypothesis import HealthCheck, given, settings
from hypothesis import strategies as st
from praatio import textgrid

from pyasr._base.errors import InputError
from pyasr._corpus import read_corpus
from pyasr._corpus.formats.elan import read_elan
from pyasr._corpus.formats.textgrid import read_textgrid
from pyasr._output import Interval, elan_document

SAID = [(1, 2.5, "uno dos"), (4, 6, "tres y")]
REPLY = [(2, 3.5, "sí señor")]
WORDS = [(1, 1.4, "a"), (1.4, 1.9, "b"), (1.9, 2, "sil"), (2, 2.5, "c"), (5, 5.5, "d")]


def save_grid(path, tiers, form="long_textgrid"):
    grid = textgrid.Textgrid()
    grid.addTier(textgrid.PointTier("peaks", [(1, "H*")], 0, 10))
    for name, spans in tiers.items():
        grid.addTier(textgrid.IntervalTier(name, spans, 0, 10))
    grid.save(str(path), form, includeBlankSpaces=True)


def save_elan(path, tiers, media="a.wav", origin=None):
    """A tier is (name, participant, spans), or (name, parent, texts) where it depends on another."""
    document, middles = pympi.Eaf(), {}
    document.add_linked_file(media, mimetype="audio/x-wav", time_origin=origin)
    document.add_linguistic_type("text", "Symbolic_Association", timealignable=False)
    for name, owner, notes in tiers:
        if owner in middles:
            document.add_tier(name, "text", parent=owner)
            for middle, text in zip(middles[owner], notes, strict=False):
                document.add_ref_annotation(name, owner, middle, text)
        else:
            document.add_tier(name, part=owner)
            middles[name] = [int(500 * (start + end)) for start, end, _ in notes]
            for start, end, text in notes:
                document.add_annotation(name, int(1000 * start), int(1000 * end), text)
    document.to_file(str(path))


def heard(path, need_text=True, **options):
    return [(u.speaker, u.start, u.end, u.text) for u in read_corpus(path, need_text=need_text, **options).utterances]


def by(speaker, spans):
    return [(speaker, *span) for span in spans]


def relabelled(spans, *texts):
    return [(start, end, text) for (start, end, _), text in zip(spans, texts, strict=True)]


@pytest.fixture
def folder(put):
    return put({"a.wav": 10})


@settings(derandomize=True, max_examples=40, deadline=None, suppress_health_check=[HealthCheck.function_scoped_fixture])
@given(
    st.lists(st.sampled_from(['"', "é", " 1 ", "\n", "! x", "item [2]:", 'text = "', "xmin = 3"]), max_size=5),
    st.sampled_from(["long_textgrid", "short_textgrid"]),
)
def test_any_label_comes_back_from_either_form(tmp_path, pieces, form):
    label = "x" + "".join(pieces)
    save_grid(tmp_path / "a.TextGrid", {'the "tier"': [(0.25, 1e-5 + 1, label), (3, 4, "y")]}, form)
    [_, tier] = read_textgrid(tmp_path / "a.TextGrid", None).tiers
    assert (tier.name, tier.spans) == ('the "tier"', [(0.25, 1.00001, " ".join(label.split())), (3, 4, "y")])


@pytest.mark.parametrize(
    ("tiers", "expected"),
    [
        ({"Ana": SAID, "Ben": REPLY, "notes": [(7, 8, "a dog barks")]}, by("Ana", SAID) + by("Ben", REPLY)),
        ({"Hindi": REPLY, "words": WORDS, "Transcription": SAID}, by("a", SAID)),
        ({"Kichwa": SAID, "Hindi": relabelled(SAID, "ek do", "tin aur")}, by("a", SAID)),
        ({"English": REPLY, "Kichwa": SAID}, by("a", SAID)),
        ({"words": SAID, "phones": WORDS}, by("a", SAID)),
        ({"German": SAID}, by("a", SAID)),
        (
            {"x": [(i / 16, (i + 1) / 16, "pa"[i % 2]) for i in range(9)], "y": WORDS},
            by("a", [(0.75, 2.75, "a b c"), (4.75, 5.75, "d")]),
        ),
    ],
)
def test_transcription_tiers_are_chosen(folder, tiers, expected):
    save_grid(folder / "a.TextGrid", tiers)
    assert heard(folder) == heard(folder / "a.wav") == heard(folder / "a.TextGrid") == expected


def test_the_choice_is_told_and_can_be_overruled(folder, caplog):
    save_grid(folder / "a.TextGrid", {"text": SAID, "Free Translation": REPLY})
    corpus = read_corpus(folder, need_text=True)
    assert 'from the tier "text", not from "peaks", "Free Translation"' in caplog.text
    assert [u.id for u in corpus.utterances] == ["a-00001.00", "a-00004.00"]
    assert (corpus.annotations, corpus.segmented) == ({"a": folder / "a.TextGrid"}, {"a"})
    assert heard(folder, tiers=["free*"]) == by("a", REPLY)
    with pytest.raises(InputError, match=r'no tier "tx"\. The tiers are "peaks", "text", "Free Translation"'):
        heard(folder, tiers=["tx"])


def test_a_text_file_comes_before_an_aligners_words(folder, put):
    save_grid(put({"a.lab": "A, b c d."}) / "a.TextGrid", {"words": WORDS})
    assert heard(folder) == [("a", 0, 10, "A, b c d.")]


@pytest.mark.parametrize("root", ["ref", "utterance"])
def test_dependent_tiers_have_their_parents_times_and_participant(folder, root):
    save_elan(
        folder / "a.eaf",
        [
            (f"{root}@A", "Ana María", relabelled(SAID, "story.001", "story.002")),
            ("ft@A", f"{root}@A", ["one two", "three and"]),
            ("tx@A", f"{root}@A", ["uno dos"]),
            ("GE", "Ben", REPLY),
            ("Hindi", "GE", ["ji han"]),
        ],
    )
    assert heard(folder) == [("Ana María", *SAID[0]), ("Ben", *REPLY[0])]
    assert heard(folder, need_text=False)[1] == ("Ana María", 4, 6, "")
    assert heard(folder, tiers=["Hindi"]) == [("Ben", 2, 3.5, "ji han")]


@pytest.mark.parametrize("media", ["file:///C:/Users/me/" + quote("día 1.wav"), "file:///Users/me/día 1.mp4"])
def test_media_from_another_computer_and_a_time_origin(put, media):
    folder = put({"día 1.wav": 10, "other.wav": 10})
    save_elan(folder / "session.eaf", [("Ana", None, SAID)], media, origin=1500)
    corpus = read_corpus(folder / "session.eaf", need_text=False)
    assert [(u.recording, u.start, u.end) for u in corpus.utterances] == [("día_1", 2.5, 4), ("día_1", 5.5, 7.5)]
    assert corpus.annotations == {"día_1": folder / "session.eaf"}


def test_an_elan_file_with_no_annotation_leaves_the_recording_whole(folder):
    save_elan(folder / "a.eaf", [])
    corpus = read_corpus(folder, need_text=False)
    assert ([u.duration for u in corpus.utterances], corpus.segmented, list(corpus.annotations)) == ([10], set(), ["a"])


def test_subdivisions_without_times_or_order(put):
    note = '<ANNOTATION><{0}_ANNOTATION ANNOTATION_ID="{1}" {2}><ANNOTATION_VALUE>{1}</ANNOTATION_VALUE></{0}_ANNOTATION></ANNOTATION>'  # noqa: E501
    text = (
        '<?xml version="1.0" encoding="ISO-8859-1"?><ANNOTATION_DOCUMENT><TIME_ORDER><TIME_SLOT TIME_SLOT_ID="2"/>'
        '<TIME_SLOT TIME_SLOT_ID="1" TIME_VALUE="500"/><TIME_SLOT TIME_SLOT_ID="3" TIME_VALUE="900"/></TIME_ORDER>'
        '<TIER TIER_ID="parts">'
        + note.format("ALIGNABLE", "á", 'TIME_SLOT_REF1="1" TIME_SLOT_REF2="2"')
        + note.format("ALIGNABLE", "b", 'TIME_SLOT_REF1="2" TIME_SLOT_REF2="3"')
        + '</TIER><TIER TIER_ID="pieces" PARENT_REF="parts">'
        + note.format("REF", "d", 'ANNOTATION_REF="á" PREVIOUS_ANNOTATION="c"')
        + note.format("REF", "c", 'ANNOTATION_REF="á"')
        + "</TIER></ANNOTATION_DOCUMENT>"
    )
    tiers = read_elan(put({"a.eaf": text.encode("latin-1")}) / "a.eaf", None).tiers
    assert [tier.spans for tier in tiers] == [[(0.5, 0.9, "á b")], [(0.5, 0.9, "c d")]]


def test_a_damaged_or_stray_file_costs_only_its_recording(folder, put):
    put({"b.wav": 10, "c.wav": 10, "d.wav": 10, "d.TextGrid": b"ooBinaryFile\x08TextGrid\0"})
    for name, media in (("a", "a.wav"), ("a copy", "a.wav"), ("b", "b.wav"), ("lost", "/far/away.wav")):
        save_elan(folder / f"{name}.eaf", [("Ana", None, SAID)], media)
    save_grid(folder / "c.TextGrid", {"Ana": SAID})
    put({name: (folder / name).read_bytes()[:-150] for name in ("b.eaf", "c.TextGrid")})
    corpus = read_corpus(folder, need_text=True)
    expected = {"a_copy.eaf": "by a.eaf", "b.eaf": "cut short", "c.TextGrid": "cut short", "d.TextGrid": "binary"}
    expected["lost.eaf"] = 'put "away.wav" beside it'
    assert list(corpus.recording_seconds) == ["a"]
    assert [item.id for item in corpus.skipped] == list(expected)
    assert all(expected[item.id] in item.reason for item in corpus.skipped)


def test_elan_times_are_milliseconds_whatever_the_header_says(put):
    folder = put({"a.eaf": tables_harness.ELAN.replace("milliseconds", "PAL-frames")})
    assert read_elan(folder / "a.eaf", None).tiers[0].spans[0].end == 1.5


STORY = [(0, 2, "ñukanchik wasiman rirkanchik"), (2, 4, "chaypi mikurkanchik"), (6, 8, "tukuylla kushilla")]
ENGLISH = relabelled(STORY, "we went to the house", "and there we ate", "they were all happy")
OTHER = relabelled(STORY, "mipela go long haus", "mipela kaikai", "olgeta amamas")
PHONETIC = relabelled(STORY, "ɲukantʃik wasiman rirkantʃik", "tʃajpi mikurkantʃik", "tukujʎa kuʃiʎa")
TONED = relabelled(STORY, "ma55", "ma35", "ma214")
QUESTION = [(4.1, 5.9, "imata rurarkankichik")]


@pytest.mark.parametrize(
    ("tiers", "expected"),
    [
        ({"sense": OTHER, "IPA": PHONETIC}, by("a", PHONETIC)),
        ({"IPA": PHONETIC, "Ana": STORY}, by("a", STORY)),
        ({"B": OTHER, "A": PHONETIC}, by("a", PHONETIC)),
        ({"B": ENGLISH, "A": STORY}, by("a", STORY)),
        ({"B": [(start + 0.2, end, text) for start, end, text in ENGLISH], "A": STORY}, by("a", STORY)),
        ({"item": relabelled(STORY, "mother", "hemp", "horse"), "Ana": TONED}, by("a", TONED)),
        ({"item": relabelled(STORY, "s11", "s12", "s13"), "Ana": STORY}, by("a", STORY)),
        ({"B": relabelled(STORY, "1PL house-ALL go-PST", "there eat-PST", "all"), "A": STORY}, by("a", STORY)),
        ({"B": relabelled(STORY, "wasi -man ri -rka", "miku -rka", "kushi =lla"), "A": STORY}, by("a", STORY)),
        ({"Parts": [(0, 8, "Going home")], "Story": STORY}, by("a", STORY)),
        ({"Story": STORY, "Parts": [(0, 4, "One"), (4, 9, "Two")]}, by("a", STORY)),
        ({"Ana utterances": STORY, "Visitor": QUESTION}, by("Ana utterances", STORY) + by("Visitor", QUESTION)),
        (
            {"Ana": STORY, "Ben": [(4, 4.3, "ari"), (4.3, 4.6, "mm")]},
            [*by("Ana", STORY), ("Ben", 3.75, 4.85, "ari mm")],
        ),
        ({"text": STORY, "Interviewer": REPLY}, by("Interviewer", REPLY) + by("text", STORY)),
        ({"Story": STORY, "Scenes": [(0.1, 1.5, "Opening")]}, by("a", STORY)),
        ({"text": STORY, "around": [(4.5, 5.5, "((a dog barks))")]}, by("a", STORY)),
        ({"V": [(1, 1.2, "a"), (3, 3.2, "aː")], "file": relabelled(STORY, *["1.wav"] * 3), "A": TONED}, by("a", TONED)),
        ({"written": relabelled(WORDS, "« A", "b —", "sil", "c »", "D."), "words": WORDS, "text": SAID}, by("a", SAID)),
        (
            {"Tone - text": STORY, "Tone - text 2": [(1, 3, "ari ari")]},
            by("Tone", [STORY[0], (1, 3, "ari ari"), *STORY[1:]]),
        ),
    ],
)
def test_tiers_are_chosen_by_their_content(folder, tiers, expected):
    save_grid(folder / "a.TextGrid", tiers)
    assert heard(folder) == expected


def test_in_doubt_the_candidates_are_shown(folder):
    save_grid(folder / "a.TextGrid", {"B": OTHER, "A": STORY})
    with pytest.raises(InputError, match=r'--tier: "B" \("mipela go long haus"\), "A" \("ñukanchik'):
        heard(folder)
    save_grid(folder / "a.TextGrid", {"Sentence": ENGLISH, "A": STORY})
    with pytest.raises(InputError, match="either tier"):
        heard(folder)
    assert heard(folder, tiers=["A"]) == by("a", STORY)
    assert [row[1:3] for row in heard(folder, need_text=False)] == [span[:2] for span in STORY]


@pytest.mark.parametrize(
    ("said", "name", "beside"),
    [("0.", "who", "AUAA"), ("0.", "sound", ["cry", "laugh", "hum", "cry"]), ("", "English", ["we went home"] * 4)],
)
def test_what_stands_beside_a_missing_transcription_is_not_read(folder, said, name, beside):
    save_elan(folder / "a.eaf", [("tx", "Ana", [(i, i + 1, said) for i in range(4)]), (name, "tx", beside)])
    with pytest.raises(InputError, match=f'no tier seems to hold a transcription.*--tier.*"{name}"'):
        heard(folder)


def test_two_tiers_of_one_name_are_two_speakers(folder):
    save_grid(path := folder / "a.TextGrid", {"talker": SAID, "other": REPLY})
    path.write_text(path.read_text("utf-8").replace('"other"', '"talker"'), "utf-8")
    assert heard(folder) == heard(folder, tiers=["talker"]) == by("talker (1)", SAID) + by("talker (2)", REPLY)
    assert heard(folder, tiers=["talker (2)"]) == by("a", REPLY)
    save_elan(path := folder / "a.eaf", [("talker", "Ana", SAID), ("other", "Ben", REPLY)])
    path.write_text(path.read_text("utf-8").replace('"other"', '"talker"'), "utf-8")
    assert heard(folder) == by("Ana", SAID) + by("Ben", REPLY)


@pytest.mark.parametrize(("filled", "expected"), [(3, STORY), (1, PHONETIC)])
def test_a_users_tier_comes_before_pyasrs_unless_that_fills_its_gaps(folder, filled, expected):
    own = [(start, end, text if place < filled else "") for place, (start, end, text) in enumerate(STORY)]
    save_elan(folder / "a.eaf", [("Ana", None, own)])
    guess = {"text": [Interval(*span) for span in PHONETIC]}
    (folder / "a.eaf").write_bytes(elan_document(guess, {}, folder / "a.wav", folder, folder / "a.eaf"))
    assert heard(folder) == by("a", expected)


def test_a_tier_that_is_read_only_in_some_files_is_named(folder, put, caplog):
    save_grid(folder / "a.TextGrid", {"German": SAID})
    save_grid(put({"b.wav": 10}) / "b.TextGrid", {"German": SAID, "text": SAID})
    heard(folder)
    assert '"German" in b.TextGrid' in caplog.text


@pytest.mark.parametrize(
    ("labels", "words", "pauses"),
    [
        (["tau", "pau", "mau"], ["tau", "pau", "mau"], ""),
        (["tau", "sil", "mau"], ["tau", "sil", "mau"], ""),
        (["ka ma", "", "sp", "", "na ma"], ["ka ma", "sp", "na ma"], ""),
        (["pau", "ka pau ma", "sil"], ["pau", "ka pau ma"], '"sil" (1), first at 2 s'),
        (["pau", "ka ma", "pau", "na ma", "pau"], ["ka ma", "na ma"], '"pau" (3), first at 0 s'),
        (["sil.", "ka ma", "<sil>"], ["sil.", "ka ma"], ""),
    ],
)
def test_a_word_spelt_like_a_pause_is_kept_or_named(folder, caplog, labels, words, pauses):
    save_grid(folder / "a.TextGrid", {"text": [(i, i + 1, label) for i, label in enumerate(labels)]})
    assert [row[-1] for row in heard(folder)] == words
    assert (pauses in caplog.text) and ("taken for pauses" in caplog.text) == bool(pauses)
