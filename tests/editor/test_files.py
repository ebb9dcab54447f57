"""What each edit does to her ELAN files, as another library reads them."""

import errno
import os
import shutil
from contextlib import ExitStack, closing, suppress
from xml.etree import ElementTree

import numpy as np
import pympi
import pytest
import soundfile
from drafts import InElan, retype
from editing import assert_elan_opens
from praatio import textgrid

import pyasr
from pyasr._library.inputs import Reader, Resources
from pyasr._pipelines.editor.session import ConflictError, Session

SAID = [(1, 3, "Ana", "mila sino"), (3.5, 5, "Ana", "gani"), (4.5, 7, "Bo", "lusi fomu"), (8, 9, "Ana", "")]


class Page:
    """Asks as the page does."""

    def __init__(self, session):
        self.session = session

    @property
    def state(self):
        return self.session.state({"recording": "talk"})

    @property
    def phrases(self):
        return self.state["phrases"]

    @property
    def shown(self):
        return [tuple(each[key] for key in ("start", "end", "speaker", "text", "state")) for each in self.phrases]

    def edit(self, action, phrase=None, **more):
        phrase = self.phrases[phrase] if isinstance(phrase, int) else phrase
        return self.session.edit({"recording": "talk", "action": action, "phrase": phrase, **more})

    def type(self, phrase, text, checked=True):
        self.edit("text", phrase, text=text, checked=checked)


@pytest.fixture
def opened(tmp_path):
    with ExitStack() as stack:
        yield lambda: Page(stack.enter_context(closing(Session(tmp_path, None, Reader(), Resources()))))


@pytest.fixture
def audio(tmp_path):
    soundfile.write(tmp_path / "talk.wav", np.random.default_rng(0).normal(0, 0.1, 12 * 8000), 8000)
    return tmp_path / "talk.wav"


@pytest.fixture
def hers(audio):
    """With translations below the phrases, and a tier that has nothing to do with them."""
    file = pympi.Eaf(author="Ana & co")
    file.remove_tier("default")
    file.add_linguistic_type("free", "Symbolic_Association", False)
    file.add_property("hers", "<kept>")
    for who in ("Ana", "Bo"):
        file.add_tier(f"tx@{who}", part=who, ann="A. N.")
        file.add_tier(f"ft@{who}", "free", f"tx@{who}", part=who)
    file.add_tier("gestures")
    file.add_annotation("gestures", 900, 4000, "points")
    for start, end, who, text in SAID:
        file.add_annotation(f"tx@{who}", int(1000 * start), int(1000 * end), text)
        if text:
            file.add_ref_annotation(f"ft@{who}", f"tx@{who}", int(1000 * start) + 1, text.upper())
    file.to_file(str(path := audio.with_suffix(".eaf")))
    return path


@pytest.fixture
def drafted(audio, trained_model, target_test, tmp_path_factory):
    """As `decode` writes it."""
    said = [np.pad(each.samples, 4000) for each in list(target_test.utterances.values())[:3]]
    soundfile.write(audio, np.concatenate(said), 8000)
    pyasr.decode(audio, folder := tmp_path_factory.mktemp("out"), model=trained_model)
    return audio.parent / shutil.copy(folder / "talk.eaf", audio.parent)


def contents(folder):
    return {each.name: each.read_bytes() for each in folder.iterdir()}


def part(path, name):
    tier = ElementTree.parse(path).find(f"TIER[@TIER_ID='{name}']")
    return ElementTree.canonicalize(ElementTree.tostring(tier), strip_text=True)


def test_opening_changes_nothing_and_the_first_change_keeps_a_copy(hers, opened, tmp_path):
    before, page = contents(tmp_path), opened()
    page.session.open({"recording": "talk"})
    assert page.shown == [(*each, "checked" if each[3] else "draft") for each in SAID]
    assert contents(tmp_path) == before
    page.type(0, "mila <b>&šino")
    page.type(3, "solu")
    assert contents(tmp_path).keys() - before.keys() == {"talk.kept-1.eaf"}
    assert (kept := tmp_path / "talk.kept-1.eaf").read_bytes() == before["talk.eaf"]
    assert [text for *_, text in InElan(hers).tier("tx@Ana")] == ["mila <b>&šino", "gani", "solu"]
    assert all(part(hers, name) == part(kept, name) for name in ("gestures", "ft@Ana", "tx@Bo", "ft@Bo"))
    file = InElan(hers).file
    assert (file.adocument["AUTHOR"], file.tiers["tx@Ana"][2]["ANNOTATOR"]) == ("Ana & co", "A. N.")
    assert ("hers", "<kept>") in file.get_properties()


def test_only_what_she_has_marked_as_right_is_learnt(hers, opened, tmp_path):
    page = opened()
    page.type(3, "half typed", checked=False)
    page.type(1, "gani", checked=False)
    assert [each[4] for each in opened().shown] == ["checked", "begun", "checked", "begun"]
    assert [each.text for each in pyasr.Speech.read(tmp_path, need_text=True)] == ["mila sino", "lusi fomu"]


def test_translations_follow_a_split_a_join_and_a_move(hers, opened):
    page = opened()
    page.edit("split", 0, time=2, texts=["mila", "sino"])
    assert InElan(hers).tier("ft@Ana") == [(1, 2, "MILA SINO"), (3.5, 5, "GANI")]
    page.edit("join", 1, other=page.phrases[2])
    page.edit("move", 0, start=0.5, end=1.9)
    assert InElan(hers).tier("tx@Ana") == [(0.5, 1.9, "mila"), (2, 5, "sino gani"), (8, 9, "")]
    page.edit("join", 0, other=page.phrases[1])
    assert InElan(hers).tier("ft@Ana") == [(0.5, 5, "MILA SINO GANI")]


@pytest.mark.parametrize(
    ("action", "more", "cause"),
    [
        ("delete", {}, "depend on this phrase"),
        ("speaker", {"speaker": "Bo"}, "depend on this phrase"),
        ("move", {"start": 1, "end": 4}, "overlap"),
        ("move", {"start": 3, "end": 1}, "no length"),
        ("split", {"time": 0.5, "texts": ["a", "b"]}, "no length"),
    ],
)
def test_an_edit_that_would_lose_something_is_refused(action, more, cause, hers, opened, tmp_path):
    page = opened()
    before = contents(tmp_path), page.shown
    with pytest.raises(pyasr.InputError, match=cause):
        page.edit(action, 0, **more)
    assert (contents(tmp_path), page.shown) == before


def test_speakers_are_renamed_and_merged(hers, opened):
    page = opened()
    page.edit("rename", old="Ana", new="Ánà")
    assert [each[2] for each in opened().shown] == ["Ánà", "Ánà", "Bo", "Ánà"]
    page.edit("rename", old="Bo", new="Ánà")
    assert [each[2:4] for each in opened().shown] == [("Ánà", each[3]) for each in SAID]


@pytest.mark.parametrize("seed", range(4))
@pytest.mark.parametrize("kind", ["hers", "drafted", "audio"])
def test_after_any_edits_the_file_holds_what_is_shown_and_undo_goes_back(kind, seed, request, opened, tmp_path):
    request.getfixturevalue(kind)
    page, rng, path = opened(), np.random.default_rng(seed), tmp_path / "talk.eaf"
    if kind == "audio":
        page.edit("add", {"start": 0, "end": 5, "speaker": ""})
    page.edit("move", 0, start=page.shown[0][0] + 0.1, end=page.shown[0][1])
    first, made = page.shown, 0
    for step in range(30):
        every = page.phrases
        place = int(rng.integers(len(every)))
        start, end, text = (every[place][key] for key in ("start", "end", "text"))
        action, more = [
            ("text", {"text": f"mila{'nolu'[step % 4]} <&> sino", "checked": bool(step % 3)}),
            ("move", {"start": start + rng.normal(0, 0.2), "end": end + rng.normal(0, 0.2)}),
            ("split", {"time": rng.uniform(start, end), "texts": text.partition(" ")[::2]}),
            ("join", {"other": every[(place + 1) % len(every)]}),
            ("speaker", {"speaker": rng.choice(["Ana", "Bo", "Cy"])}),
            ("add", {"phrase": {"start": end, "end": end + 0.3, "speaker": every[place]["speaker"]}}),
            ("delete" if len(every) > 2 else "nothing", {}),
        ][rng.integers(7)]
        with suppress(pyasr.InputError):
            page.edit(action, more.pop("phrase", place), **more)
            made += 1
        assert_elan_opens(path)
        assert sorted(opened().shown) == sorted(page.shown), (step, action)
    assert made > 7
    history = []
    while page.state["can_undo"]:
        history.append(page.shown)
        page.edit("undo")
    assert first in history[-2:]


def test_another_format_is_saved_as_elan_beside_it(audio, opened, tmp_path):
    grid = textgrid.Textgrid()
    grid.addTier(textgrid.IntervalTier("text", [(1, 3, "mila sino"), (4, 5, "gani")], 0, 12))
    grid.save(str(tmp_path / "talk.TextGrid"), "long_textgrid", True)
    before, page = contents(tmp_path), opened()
    assert [each[3] for each in page.shown] == ["mila sino", "gani"]
    assert contents(tmp_path) == before
    page.type(1, "gany")
    assert contents(tmp_path).items() > before.items()
    assert [each[3] for each in opened().shown] == ["mila sino", "gany"]
    assert [each.text for each in pyasr.Speech.read(tmp_path, need_text=True)] == ["mila sino", "gany"]


def test_a_full_disk_changes_neither_the_file_nor_the_page(hers, opened, tmp_path, monkeypatch):
    def full(_):
        raise OSError(errno.ENOSPC, "No space left on device")

    page = opened()
    page.type(0, "mila")
    before = contents(tmp_path), page.shown
    with monkeypatch.context() as patch, pytest.raises((OSError, pyasr.InputError), match="No space"):
        patch.setattr(os, "fsync", full)
        page.type(1, "gany")
    assert (contents(tmp_path), page.shown) == before
    page.type(1, "gany")
    assert InElan(hers).tier("tx@Ana")[1] == (3.5, 5, "gany")


def test_a_second_tab_cannot_overwrite_what_it_has_not_seen(hers, opened):
    page = opened()
    old = page.phrases
    page.type(old[0], "from the first")
    with pytest.raises(ConflictError) as caught:
        page.type(old[0], "from the second")
    assert caught.value.now["text"] == "from the first"
    page.type(old[1], "another phrase")
    assert [each[2] for each in InElan(hers).tier("tx@Ana")[:2]] == ["from the first", "another phrase"]


def test_when_elan_saves_meanwhile_both_versions_are_kept(hers, opened, tmp_path):
    page, elsewhere = opened(), InElan(hers)
    page.type(0, "typed here")
    retype(elsewhere, "tx@Ana", (8, 9), "typed in ELAN")
    elsewhere.save()
    page.type({"start": 3.5, "end": 5, "speaker": "Ana", "text": "gani"}, "gany")
    assert [each[2] for each in InElan(hers).tier("tx@Ana")] == ["mila sino", "gany", "typed in ELAN"]
    assert InElan(tmp_path / "talk.kept-2.eaf").tier("tx@Ana")[0][2] == "typed here"
    assert "your version is kept as talk.kept-2.eaf" in page.state["notices"][-1]


def test_search_ranks_checked_text_first_and_follows_edits(hers, opened):
    page = opened()
    page.type(1, "lusi", checked=False)
    hits = page.session.search({"query": "lusi"})["hits"]
    assert [(each["speaker"], each["checked"], each["after"]) for each in hits] == [
        ("Bo", True, "fomu"),
        ("Ana", False, ""),
    ]
