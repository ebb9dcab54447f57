"""Draft, correct, and give the draft back: to check, port, align, decode, score and search."""

import shutil
from itertools import pairwise
from xml.etree import ElementTree

import numpy as np
import pympi
import pytest
import soundfile
from drafts import InElan, InPraat, retype, voice_of
from synthetic import RATE, TARGET, read_ctm, speak

import pyasr
from pyasr._cli import run
from pyasr._corpus import read_corpus
from pyasr._steps.decode import recognition
from pyasr._steps.voices.turns import Turn, Voices, find_voices

NEW = "Solu Solu bodega"
SAYABLE = "Solu Solu Fomu Solu Solu Fomu Solu"


@pytest.fixture(scope="module")
def talk(tmp_path_factory):
    """Two voices take turns for under 30 s, with a pause after each phrase. Also their true phrases."""
    said, parts, true, time = list(speak(TARGET, "talk", speakers=2, each=4).values()), [], [], 0.0
    for each in (said[number] for number in (0, 1, 4, 5, 2, 3, 6, 7)):
        parts += [each.samples, np.random.default_rng(0).normal(0, 0.002, round(0.6 * RATE))]
        true.append((round(time, 3), round(time + each.seconds, 3), each.text, each.speaker))
        time += each.seconds + 0.6
    soundfile.write(path := tmp_path_factory.mktemp("new") / "talk.wav", np.concatenate(parts), RATE)
    return path, true


@pytest.fixture(scope="module", autouse=True)
def true_voices(talk):
    """Synthetic voices are too alike to be told apart."""
    cuts = [0, *(round(100 * each[0]) - 30 for each in talk[1][2::2])]

    def found(heard, count):
        if len(heard) > 1 or count != 2:
            return find_voices(heard, count)
        spans = pairwise([*cuts, len(heard[0].loudness)])
        turns = [Turn(*span, number % 2, [span]) for number, span in enumerate(spans)]
        return Voices([turns], np.eye(2, 64), np.full(2, 1000))

    with pytest.MonkeyPatch.context() as patch:
        patch.setattr("pyasr._steps.segment.pauses.find_voices", found)
        yield


@pytest.fixture(scope="module")
def decoded(talk, trained_model, tmp_path_factory):
    pyasr.decode(talk[0], folder := tmp_path_factory.mktemp("out"), model=trained_model, speakers=2)
    return folder


def given_back(editor, talk, decoded, folder):
    folder.mkdir(exist_ok=True)
    shutil.copy(talk[0], folder)
    return editor(folder / shutil.copy(decoded / f"talk{editor.suffix}", folder))


@pytest.fixture(params=[InElan, InPraat])
def draft(request, talk, decoded, tmp_path):
    return given_back(request.param, talk, decoded, tmp_path / "mine")


@pytest.fixture
def in_elan(talk, decoded, tmp_path):
    return given_back(InElan, talk, decoded, tmp_path / "mine")


def learnt(draft, **flags):
    """What training would read, by time."""
    draft.save()
    found = read_corpus(draft.path.parent, need_text=True, **flags).utterances
    return [(each.text, each.speaker) for each in sorted(found, key=lambda each: each.start)]


def test_a_short_dialogue_is_cut_at_its_turns(decoded, talk):
    file = InPraat(decoded / "talk.TextGrid")
    assert [text for _, _, text in file.tier("text")] == [each[2] for each in talk[1]]
    assert [voice_of(file, each) for each in file.tier("text")] == 2 * (2 * ["voice-1"] + 2 * ["voice-2"])
    assert [(*each[:2], each[2][:2]) for each in file.tier("checked")] == [(*e[:2], "no") for e in file.tier("text")]


def test_an_untouched_draft_is_counted_and_not_learnt(draft, source_model, target_train, tmp_path):
    draft.save()
    found = pyasr.check(draft.path.parent)
    assert (found["transcribed"], found["unchecked"], found["speakers"], found["words"]) == (0, 8, 2, 0)
    with pytest.raises(pyasr.InputError, match=r"all its 8 phrases.*unchecked draft.*--checked"):
        pyasr.port(draft.path.parent, tmp_path / "model", model=source_model, lexicon=target_train.lexicon)
    with pytest.raises(pyasr.InputError, match="unchecked draft"):
        pyasr.train(draft.path.parent, tmp_path / "model", lexicon=target_train.lexicon)
    with pytest.raises(pyasr.InputError, match="only drafts"):
        pyasr.lm(draft.path, tmp_path / "lm.arpa")
    assert {each.text for each in pyasr.Speech.read(draft.path.parent)} == {None}


@pytest.mark.parametrize("name", ["all", "talk", "t*", "talk{suffix}"])
def test_a_flag_takes_a_whole_file_as_checked(name, draft, talk):
    found = learnt(draft, checked=[name.format(suffix=draft.suffix)])
    assert found == [(each[2], "voice-1" if each[3] == "talk0" else "voice-2") for each in talk[1]]


def test_a_flag_for_another_file_is_named(in_elan, caplog):
    retype(in_elan, "text", in_elan.tier("text")[0], NEW)
    assert len(learnt(in_elan, checked=["tlak"])) == 1 and 'no transcript is called "tlak"' in caplog.text


def test_corrections_count_in_any_tier_with_their_speakers(draft):
    phrases, words = draft.tier("text"), draft.tier("words")
    retype(draft, "voice-2", phrases[2], "two")
    retype(draft, "text", phrases[0], "zero")
    for name in ("text", "voice-1"):
        retype(draft, name, phrases[4], "four")
    retype(draft, "words", words[-1], "last")
    last = " ".join([*phrases[7][2].split()[:-1], "last"])
    assert learnt(draft) == [("zero", "voice-1"), ("two", "voice-2"), ("four", "voice-1"), (last, "voice-2")]


def test_she_marks_a_phrase_as_right_in_any_way(draft):
    phrases, marks = draft.tier("text"), draft.tier("checked")
    retype(draft, "checked", marks[0], marks[0][2].replace("no", "yes"))
    retype(draft, "checked", marks[2], "ok")
    draft.delete("checked", *marks[3][:2])
    retype(draft, "checked", marks[4], "yes")
    retype(draft, "voice-1", phrases[4], NEW)  # with the checksum gone, the words show which tier is the draft
    retype(draft, "text", phrases[5], NEW)
    retype(draft, "checked", marks[5], "no")
    assert [text for text, _ in learnt(draft)] == [phrases[0][2], phrases[2][2], phrases[3][2], NEW]


def test_cutting_anew_and_deleting_check_nothing(draft):
    phrases, marks, words = draft.tier("text"), draft.tier("checked"), draft.tier("words")
    retype(draft, "text", phrases[7], NEW)
    for each in (*phrases[:3], phrases[4], phrases[6]):
        draft.delete("text", *each[:2])
    draft.put("text", phrases[0][0], phrases[1][1], f"{phrases[0][2]} {phrases[1][2]}")
    first, *rest = (word for word in words if phrases[2][0] <= word[0] < phrases[2][1])
    draft.put("text", phrases[2][0], first[1], first[2])
    draft.put("text", first[1], phrases[2][1], " ".join(word[2] for word in rest))
    draft.put("text", phrases[4][0] + 0.1, phrases[4][1] + 0.1, phrases[4][2])
    draft.delete("checked", *marks[6][:2])  # its copy in the voice's tier is left over
    assert learnt(draft) == [(NEW, "voice-2")]


def test_two_tiers_that_were_corrected_differently_are_named(draft):
    phrases = draft.tier("text")
    retype(draft, "text", phrases[0], "one way")
    retype(draft, "voice-1", phrases[0], "another")
    retype(draft, "text", phrases[1], NEW)
    assert learnt(draft) == [(NEW, "voice-1")]
    (problem,) = (each for each in pyasr.check(draft.path.parent)["problems"] if each["level"] == "skipped")
    assert 'tier "text" has "one way" and the tier "voice-1" has "another"' in problem["message"]
    assert [text for text, _ in learnt(draft, tiers=["voice-*"])] == ["another"]


def test_her_names_for_the_voices_count_and_her_translation_does_not(draft, caplog):
    phrases = draft.tier("text")
    for number, each in enumerate(phrases):
        draft.put("Ana fr", *each[:2], f"la phrase numéro {number}")
    draft.rename("voice-2", "Ben")
    retype(draft, "Ben", phrases[2], NEW)
    retype(draft, "text", phrases[3], NEW)
    assert learnt(draft) == [(NEW, "Ben")] * 2
    assert 'not read: "Ana fr"' in caplog.text


def test_a_draft_of_the_first_releases_counts_as_then(in_elan):
    in_elan.file.remove_tier("checked")
    phrases = in_elan.tier("text")
    assert learnt(in_elan) == [(each[2], "talk") for each in phrases]
    retype(in_elan, "voice-1", phrases[0], NEW)
    assert [text for text, _ in learnt(in_elan)] == [NEW, *(each[2] for each in phrases[1:])]


def test_align_times_all_phrases_and_its_files_stay_unchecked(draft, trained_model, talk, tmp_path):
    retype(draft, "voice-2", draft.tier("text")[2], SAYABLE)
    draft.save()
    pyasr.align(draft.path.parent, tmp_path / "aligned", model=trained_model)
    assert len((tmp_path / "aligned/text").read_text("utf-8").splitlines()) == 8
    again = given_back(type(draft), talk, tmp_path / "aligned", tmp_path / "again")
    assert learnt(again) == [(SAYABLE, "voice-2")]


def test_unchecked_phrases_serve_as_untranscribed(in_elan, source_model, target_train, tmp_path, monkeypatch):
    for each in in_elan.tier("checked")[:5]:
        retype(in_elan, "checked", each, "yes")
    in_elan.save()
    given = []

    def stop(inputs, *_):
        given.append(inputs)
        raise pyasr.Cancelled

    monkeypatch.setattr("pyasr._pipelines.port.port_model", stop)
    with pytest.raises(pyasr.Cancelled):
        folder = in_elan.path.parent
        pyasr.port(folder, tmp_path / "model", model=source_model, lexicon=target_train.lexicon, untranscribed=folder)
    starts = [sorted(each.start for each in own.utterances) for own in (given[0].corpus, given[0].untranscribed)]
    assert starts[0] + starts[1] == [each[0] for each in in_elan.tier("text")] and len(starts[0]) == 5


@pytest.fixture
def redrafted(draft, trained_model, tmp_path):
    phrases = draft.tier("text")
    draft.rename("voice-2", "Ben")
    retype(draft, "Ben", phrases[2], NEW)
    retype(draft, "checked", draft.tier("checked")[1], "yes")
    for name in ("text", "voice-1", "checked"):  # the last draft missed a phrase
        draft.delete(name, *phrases[5][:2])
    draft.save()
    pyasr.decode(draft.path.parent, tmp_path / "anew", model=trained_model)
    return tmp_path / "anew"


def test_decode_keeps_checked_phrases_and_drafts_the_rest(redrafted, talk, tmp_path):
    true = [each[2] for each in talk[1]]
    for editor in (InElan, InPraat):
        file = given_back(editor, talk, redrafted, tmp_path / editor.__name__)
        assert [each[2] for each in file.tier("text")] == [*true[:2], NEW, *true[3:]]
        assert [each[2] for each in file.tier("Ben")] == [NEW, true[3], *true[6:]]
        assert {"text (2)", "text 2", "voice-2"}.isdisjoint(file.names)
        assert learnt(file) == [(true[1], "voice-1"), (NEW, "Ben")]
        retype(file, "text", file.tier("text")[2], "once more")
        assert learnt(file) == [(true[1], "voice-1"), ("once more", "Ben")]
    assert NEW in (redrafted / "talk.srt").read_text("utf-8")
    assert (redrafted / "text").read_text("utf-8").split() == ["talk", *" ".join(true).split()]
    assert [each.label for each in read_ctm(redrafted / "words.ctm")["talk"]] == " ".join(true).split()
    for path in redrafted.glob("talk.*"):
        path.unlink()
    (hit,) = pyasr.search(redrafted, "bodega", top=1)
    assert (hit["score"], hit["speaker"], hit["heard"]) == (1, "Ben", "bodega")
    assert talk[1][2][0] < hit["start"] < talk[1][2][1]


def test_decode_adapts_to_the_checked_words(in_elan, trained_model, tmp_path, monkeypatch):
    retype(in_elan, "text", in_elan.tier("text")[0], SAYABLE)
    in_elan.save()
    counts, adapt = {}, recognition.adapt_to_transcripts

    def counted(speech, model):
        for own in speech.gather(lambda shard: zip(shard.utterances, np.diff(shard.transcripts.starts), strict=True)):
            counts.update((each.text, count) for each, count in own)
        return adapt(speech, model)

    monkeypatch.setattr(recognition, "adapt_to_transcripts", counted)
    pyasr.decode(in_elan.path.parent, tmp_path / "anew", model=trained_model, jobs=1)
    assert counts[SAYABLE] == len(SAYABLE.split())


def test_phones_and_the_library_leave_a_draft_as_it_is(in_elan, trained_model, talk, tmp_path):
    retype(in_elan, "text", in_elan.tier("text")[0], NEW)
    in_elan.save()
    pyasr.decode(in_elan.path.parent, tmp_path / "phones", model=trained_model, phones=True)
    assert learnt(given_back(InElan, talk, tmp_path / "phones", tmp_path / "again")) == [(NEW, "voice-1")]
    results = pyasr.Recognizer(trained_model).recognize_all(pyasr.Speech.read(in_elan.path.parent))
    assert sorted(each.text for each in results) == sorted(each[2] for each in talk[1])


def test_a_draft_that_came_back_has_a_report(redrafted):
    assert "Who speaks" in pyasr.report(redrafted).read_text("utf-8")


def assert_sound(path):
    root = ElementTree.parse(path).getroot()
    slots = {each.get("TIME_SLOT_ID") for each in root.iter("TIME_SLOT")}
    used = {each.get(f"TIME_SLOT_REF{n}") for each in root.iter("ALIGNABLE_ANNOTATION") for n in (1, 2)}
    ids = [each.get("ANNOTATION_ID") for each in root.iter() if "ANNOTATION_ID" in each.attrib]
    assert slots == used and len(set(ids)) == len(ids)
    assert {each.get("ANNOTATION_REF") for each in root.iter("REF_ANNOTATION")} <= set(ids)
    assert {each.get("PARENT_REF") for each in root.iter("TIER")} <= {
        None,
        *(t.get("TIER_ID") for t in root.iter("TIER")),
    }


def test_her_dependent_tiers_keep_their_parents(in_elan, trained_model, tmp_path):
    phrases = in_elan.tier("text")
    retype(in_elan, "text", phrases[0], NEW)
    in_elan.file.constraints["Symbolic_Association"] = ""
    in_elan.file.add_linguistic_type("note", "Symbolic_Association", False)
    in_elan.file.add_tier("translation", "note", "text")
    for number, text in {0: "the first", 3: "the fourth", 6: ""}.items():
        in_elan.file.add_ref_annotation("translation", "text", round(1000 * phrases[number][0]) + 50, text)
    in_elan.save()
    pyasr.decode(in_elan.path.parent, tmp_path / "anew", model=trained_model)
    assert_sound(path := tmp_path / "anew/talk.eaf")
    found = sorted(pympi.Eaf(str(path)).get_ref_annotation_data_for_tier("translation"))
    assert [each[2:] for each in found if each[2]] == [("the first", NEW), ("the fourth", phrases[3][2])]
    assert len(InElan(path).tier("text")) == 8


def write_hers(path, phrases):
    file = pympi.Eaf()
    file.remove_tier("default")
    for start, end, text, speaker in phrases:
        if f"tx@{speaker}" not in file.tiers:
            file.add_tier(f"tx@{speaker}", part=speaker)
        file.add_annotation(f"tx@{speaker}", round(1000 * start), round(1000 * end), text)
    path.parent.mkdir(exist_ok=True)
    file.to_file(str(path))


def test_her_own_segments_are_decoded_and_her_own_text_is_checked(talk, trained_model, tmp_path):
    write_hers(tmp_path / "hers/talk.eaf", [(a, b, NEW * (not a), who) for a, b, _, who in talk[1][:6]])
    shutil.copy(talk[0], tmp_path / "hers")
    first = pyasr.decode(tmp_path / "hers", tmp_path / "out", model=trained_model)
    assert list(first.values()) == [each[2] for each in talk[1][:6]]
    file = given_back(InElan, talk, tmp_path / "out", tmp_path / "mine")
    retype(file, "tx@talk1", talk[1][2], "in hers")
    retype(file, "talk1 - text", talk[1][3], "in the draft")
    corrected = [(NEW, "talk0"), ("in hers", "talk1"), ("in the draft", "talk1")]
    assert learnt(file) == corrected
    assert pyasr.decode(tmp_path / "mine", tmp_path / "anew", model=trained_model) == first
    again = given_back(InElan, talk, tmp_path / "anew", tmp_path / "again")
    assert sorted(again.names) == sorted(file.names) and learnt(again) == corrected
    assert [each[:2] for each in again.tier("talk1 - text")] == [each[:2] for each in talk[1][2:4]]


def write_template(path, people):
    file = pympi.Eaf()
    file.remove_tier("default")
    file.add_linguistic_type("below", "Symbolic_Association", False)
    for name in people:
        file.add_tier(f"ref@{name}", part=name)
        file.add_tier(f"tx@{name}", "below", f"ref@{name}", part=name)
        file.add_tier(f"ft@{name}", "below", f"tx@{name}", part=name)
    file.to_file(str(path))
    return path


@pytest.mark.parametrize(("people", "used"), [("AB", "AB"), ("A", ["A", "voice-2"]), (["Ana"], ["voice-1", "voice-2"])])
def test_a_template_gives_the_layout_and_it_comes_back(people, used, talk, trained_model, tmp_path):
    template, true = write_template(tmp_path / "mine.etf", people), [each[2] for each in talk[1]]
    pyasr.decode(talk[0], tmp_path / "out", model=trained_model, speakers=2, template=template)
    assert_sound(tmp_path / "out/talk.eaf")
    file = given_back(InElan, talk, tmp_path / "out", tmp_path / "mine")
    assert set(file.names) == {
        "checked",
        *(f"{kind}@{name}" for kind in ("ref", "tx", "ft") for name in (*people, *used)),
    }
    assert [each[2] for each in file.tier(f"tx@{used[1]}")] == [*true[2:4], *true[6:]]
    assert file.file.get_parameters_for_tier(f"ft@{used[1]}")["PARENT_REF"] == f"tx@{used[1]}"
    assert not any(file.file.tiers[f"ft@{used[1]}"][:2]) and pyasr.check(tmp_path / "mine")["unchecked"] == 8
    notes = file.file.tiers[f"tx@{used[1]}"][1]
    name = next(iter(notes))
    notes[name] = (notes[name][0], NEW, None, None)
    assert learnt(file) == [(NEW, used[1])]
    pyasr.decode(tmp_path / "mine", tmp_path / "anew", model=trained_model)
    assert_sound(tmp_path / "anew/talk.eaf")
    again = given_back(InElan, talk, tmp_path / "anew", tmp_path / "again")
    assert set(again.names) == set(file.names) and len(again.tier(f"ref@{used[1]}")) == 4
    assert [each[2] for each in again.tier(f"tx@{used[1]}")] == [NEW, true[3], *true[6:]]
    assert learnt(again) == [(NEW, used[1])]


def test_a_file_of_hers_serves_as_a_template_without_its_text(talk, trained_model, tmp_path):
    write_hers(tmp_path / "old.eaf", [(0, 1, "an old story", "S1"), (1, 2, "and its end", "S2")])
    pyasr.decode(talk[0], tmp_path / "out", model=trained_model, speakers=2, template=tmp_path / "old.eaf")
    file = InElan(tmp_path / "out/talk.eaf")
    assert file.names == ["tx@S1", "tx@S2", "checked"]
    assert [each[2] for each in sorted(file.tier("tx@S1") + file.tier("tx@S2"))] == [each[2] for each in talk[1]]


def test_a_template_with_no_tier_for_speech_is_refused(talk, trained_model, tmp_path):
    file = pympi.Eaf()
    file.rename_tier("default", "gestures")
    file.to_file(str(path := tmp_path / "mine.etf"))
    with pytest.raises(pyasr.InputError, match=r'mine\.etf.*call one "tx".*"gestures"'):
        pyasr.decode(talk[0], tmp_path / "out", model=trained_model, template=path)


def test_score_goes_by_time_over_what_she_transcribed(talk, decoded, tmp_path):
    one, two, three, four, *_, last = talk[1]
    joined = (one[0], two[1], f"{one[2]} {two[2]} extra", "Ana")
    write_hers(tmp_path / "truth/talk.eaf", [joined, (*three[:3], "Ben"), (*four[:3], "Ana"), (*last[:3], "Ben")])
    score = pyasr.score(tmp_path / "truth", decoded)
    words = sum(len(each[2].split()) for each in (joined, three, four, last))
    assert score.words.as_dict() == {
        "reference": words,
        "substitutions": 0,
        "deletions": 1,
        "insertions": 0,
        "errors": 1,
    }
    assert (score.speakers["Ana"].characters.errors, score.speakers["Ben"].characters.errors) == (5, 0)
    seconds = [end - start for start, end, *_ in (joined, three, four, last)]
    assert score.speaker_error == pytest.approx(100 * seconds[2] / sum(seconds), abs=1.5)


def test_score_takes_only_checked_phrases_of_a_draft(draft, decoded):
    first = draft.tier("text")[0]
    retype(draft, "text", first, f"{first[2]} more")
    draft.save()
    counts = pyasr.score(draft.path.parent, decoded).words
    assert (counts.reference, counts.errors) == (len(first[2].split()) + 1, 1)


def test_search_finds_corrections_first_and_not_what_they_replaced(draft, decoded, talk, tmp_path, capsys):
    phrases = draft.tier("text")
    word = phrases[0][2].split()[0]
    retype(draft, "text", phrases[0], "bodega")
    retype(draft, "text", phrases[6], f"bodegas {word} bodeka")
    draft.save()
    shutil.copy(draft.path, shutil.copytree(decoded, tmp_path / "out"))
    (draft.path.parent / "talk.wav").unlink()
    for folders in (tmp_path / "out", [decoded, draft.path.parent], draft.path.parent):
        hits = pyasr.search(folders, word, top=50)
        assert (hits[0]["score"], hits[0]["before"].split()[-1], hits[0]["speaker"]) == (1, "bodegas", "voice-2")
        assert len(hits) > 1 and all(hit["start"] > phrases[0][1] - 0.1 for hit in hits)
        assert [hit["heard"] for hit in pyasr.search(folders, "bodega") if "bode" in hit["heard"]] == [
            "bodega",
            "bodegas",
        ]
    assert run(["search", str(decoded), str(draft.path.parent), "bodega", "--top", "1"]) == 0
    assert "[bodega]" in capsys.readouterr().out


def test_search_reads_transcripts_of_any_form(target_train, tmp_path):
    (tmp_path / "a.txt").write_text("Uno, dos. ¡Tres!", "utf-8")
    (tmp_path / "b.srt").write_text("1\n00:00:04,000 --> 00:00:06,000\ndos tres\n", "utf-8")
    assert [(hit["recording"], hit["heard"]) for hit in pyasr.search(tmp_path, "dos tres")] == [
        ("a", "dos. ¡Tres!"),
        ("b", "dos tres"),
    ]
    hits = pyasr.search(target_train.folder, "fomu")
    assert len(hits) == sum(each.text.split().count("Fomu") for each in target_train.utterances.values())
