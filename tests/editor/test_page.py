"""The page in headless Chromium, by keyboard."""

import re
from contextlib import ExitStack

import pympi
import pytest
from drafts import InElan
from editing import assert_elan_opens, served, write_story
from praatio import textgrid

import pyasr

expect = pytest.importorskip("playwright.sync_api").expect
expect.set_options(timeout=120_000)  # only a broken run waits this long


class Tab:
    def __init__(self, page):
        self.page, self.field, self.keys = page, page.locator("#text"), page.keyboard
        expect(self.field).to_be_focused()

    def press(self, *keys):
        for each in keys:
            self.keys.press(each)

    def retype(self, text):
        self.press("Control+a")
        self.keys.insert_text(text)

    def shows(self, selector, text):
        expect(self.page.locator(selector)).to_have_text(text)

    def wait_until_idle(self):
        """The second answer is to a question that was asked after her last key."""
        for _ in range(2):
            self.page.wait_for_event("response", lambda each: each.url.endswith("/state"))
        self.shows("#saved", "Saved")
        self.shows("#activity", "")


@pytest.fixture
def visit(browser):
    """By the test's end the page must have asked no other server, and raised no error."""
    errors, requests = [], set()

    def open_tab(address):
        page = browser.new_page(viewport={"width": 1280, "height": 720})
        stack.callback(page.close)
        page.on("pageerror", errors.append)
        page.on("request", lambda each: each.url.startswith((address, "blob:", "data:")) or requests.add(each.url))
        page.goto(address)
        return Tab(page)

    with ExitStack() as stack:
        yield open_tab
    assert (errors, requests) == ([], set())


@pytest.fixture
def story(tmp_path):
    """Three phrases that she has typed before."""
    true, grid = write_story(tmp_path / "story.wav", 3), textgrid.Textgrid()
    grid.addTier(textgrid.IntervalTier("text", true, 0, true[-1][1] + 1))
    grid.save(str(tmp_path / "story.TextGrid"), "long_textgrid", True)
    with served(tmp_path) as (address, process):
        yield true, address, process


def test_from_no_model_to_a_second_one(visit, source_model, tmp_path):
    folder = tmp_path / "mine"
    true, segments = write_story(folder / "story.wav", 22), pympi.Eaf()
    for start, end, _ in true:
        segments.add_annotation("default", round(1000 * start), round(1000 * end), "")
    segments.to_file(str(folder / "story.eaf"))
    texts = [text for *_, text in true]
    with served(folder, "--model", source_model) as (address, _):
        tab = visit(address)
        expect(tab.page.locator(".phrase")).to_have_count(len(texts))
        for text in texts[:18]:
            tab.keys.insert_text(text)
            tab.press("Enter")
        tab.press("Alt+m")
        tab.shows("#models [aria-current=true] bdi", "1.model")
        expect(tab.field).to_have_value(re.compile(r"\S"))
        tab.wait_until_idle()
        assert tab.field.input_value().replace(" ", "") == texts[18].replace(" ", "")

        # Her first letters stay, though they were not said, and the rest follows the sound.
        tab.retype("MOMO")
        tab.keys.type(" ")
        expect(tab.field).to_have_value(re.compile(f"^MOMO .*{texts[18][-2:]}$"))
        assert tab.field.evaluate("(field) => field.selectionStart") == 5
        tab.press("Alt+x")
        expect(tab.field).to_have_value("MOMO ")

        for text in texts[18:21]:
            tab.retype(text)
            tab.press("Alt+x", "Enter")
        expect(tab.page.locator("#models small")).to_contain_text("in 3 that you checked")
        tab.press("Alt+m")
        tab.shows("#models bdi", ["2.model", "1.model"])
        tab.shows("#models [aria-current=true] bdi", "2.model")

        tab.press("Control+f")
        tab.keys.type(f"{texts[3]}\n")
        expect(tab.page.locator("#hits button").first).to_be_focused()
        tab.press("Enter")
        expect(tab.field).to_have_value(texts[3])
    assert_elan_opens(folder / "story.eaf")
    assert [each.text for each in pyasr.Speech.read(folder, need_text=True)] == texts[:21]
    assert sorted(each.name for each in (folder / "pyasr-models").glob("*.model")) == ["1.model", "2.model"]


def test_a_bare_recording_is_cut_at_its_pauses(visit, tmp_path):
    true = write_story(tmp_path / "story.wav", 2)
    with served(tmp_path) as (address, _):
        tab = visit(address)
        tab.keys.type("lašo\n")
        tab.shows(".checked .said", "lašo")
    assert InElan(tmp_path / "story.eaf").tier("tx") == [
        (pytest.approx(start, abs=0.3), pytest.approx(end, abs=0.3), text)
        for (start, end, _), text in zip(true, ("lašo", ""), strict=True)
    ]


def test_phrases_are_split_joined_moved_and_renamed(visit, story, tmp_path):
    true, tab = story[0], visit(story[1])
    first, rest = true[0][2].split(" ", 1)
    tab.press("Home", "Control+ArrowRight", "Shift+Enter")
    tab.shows(".said", [first, rest, true[1][2], true[2][2]])
    expect(tab.field).to_have_value(rest)
    tab.press("Alt+j")
    expect(tab.field).to_have_value(f"{rest} {true[1][2]}")
    tab.press("Control+z", "Control+z")
    tab.shows(".said", [text for *_, text in true])
    tab.press("ArrowUp", "Alt+.", "Alt+Shift+.", "Alt+p")
    tab.keys.type("Ana\n")
    tab.shows(".who", ["Ana"] * 3)
    assert InElan(tmp_path / "story.eaf").tier("tx")[0] == (0.05, pytest.approx(true[0][1] + 0.05), true[0][2])


def test_it_plays_slower_at_the_same_pitch_and_loops(visit, story):
    tab = visit(story[1])
    tab.page.evaluate("""() => {
        const play = HTMLMediaElement.prototype.play;
        HTMLMediaElement.prototype.play = function () { window.audio = this; return play.call(this); };
    }""")
    tab.press("Alt+s", "Alt+l", "ArrowDown")
    tab.page.wait_for_function("() => window.audio?.currentTime > 0.1")
    found = tab.page.evaluate("[audio.duration, audio.playbackRate, audio.preservesPitch, audio.loop]")
    assert found == [pytest.approx(story[0][1][1] - story[0][1][0], abs=0.01), 0.75, True, True]
    tab.press("Tab")
    tab.shows("#play", "Play")


def test_any_script_stays_text(visit, story, tmp_path):
    tab, markup = visit(story[1]), "<img src=x onerror=alert(1)> a\u0303\u0301"
    tab.retype(markup)
    tab.press("Enter")
    tab.retype("שלום עולם")
    assert tab.field.evaluate("(field) => getComputedStyle(field).direction") == "rtl"
    tab.press("Enter", "Control+a")
    session = tab.page.context.new_cdp_session(tab.page)
    session.send("Input.imeSetComposition", {"text": "ni", "selectionStart": 2, "selectionEnd": 2})
    tab.wait_until_idle()
    session.send("Input.insertText", {"text": "你"})
    tab.wait_until_idle()
    tab.shows(".said", [markup, "שלום עולם", "你"])
    assert tab.page.locator("img").count() == 0
    assert [text for *_, text in InElan(tmp_path / "story.eaf").tier("tx")] == [markup, "שלום עולם", "你"]


def test_her_letters_are_at_hand(visit, story):
    tab = visit(story[1])
    tab.retype("a")
    tab.press("Alt+k", "Enter")
    expect(tab.field).to_have_value("aš")
    expect(tab.field).to_be_focused()


def test_text_that_cannot_be_saved_stays_and_she_is_told(visit, story, tmp_path):
    one, other = visit(story[1]), visit(story[1])
    other.page.context.set_offline(True)
    other.retype("second")
    other.shows("#saved", re.compile("^Not saved"))
    one.retype("first")
    one.wait_until_idle()
    other.page.context.set_offline(False)
    other.shows("#choices bdi", ["Keep mine", "Take what was saved elsewhere: first"])
    assert InElan(tmp_path / "story.eaf").tier("tx")[0][2] == "first"
    other.press("Alt+1")
    expect(one.field).to_have_value("second")
    story[2].kill()
    one.retype("third")
    one.press("ArrowDown")
    one.shows("#saved", "Not saved: pyasr edit is no longer running.")
    one.shows(".unsaved .said", "third")
