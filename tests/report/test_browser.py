"""The page in headless Chromium."""

import pytest

from pyasr._report.errors import Comparison, side_by_side
from pyasr._report.page import render
from pyasr._scoring import ErrorCounts

DECODE = """async (audio) => {
    const bytes = Uint8Array.from(atob(audio.src.split(",")[1]), (letter) => letter.charCodeAt(0));
    const sound = await new OfflineAudioContext(1, 1, 16000).decodeAudioData(bytes.buffer);
    return [sound.duration, sound.getChannelData(0).reduce((a, b) => Math.max(a, b))];
}"""


@pytest.fixture
def visit(browser):
    """Opens a page. By the test's end it must have asked for nothing else, and reported no error."""
    tab, errors, requests, opened = browser.new_page(offline=True), [], [], []
    tab.on("console", lambda message: errors.append(message.text))
    tab.on("pageerror", errors.append)
    tab.on("request", lambda request: requests.append(request.url))

    def open_page(path):
        opened.append(path.as_uri())
        tab.goto(path.as_uri())
        return tab

    yield open_page
    tab.close()
    assert errors == []
    assert [url for url in requests if not url.startswith("data:")] == opened


def test_markup_stays_text_and_nothing_overflows(visit, page):
    tab = visit(page)
    worst = tab.locator(".clip").first
    assert worst.locator(".id").inner_text() == "report0-02<img/src=x.png/onerror=window.broken=1>"
    assert worst.locator("dd").first.inner_text().endswith("<img/src=x.png/onerror=window.broken=1></script>")
    assert 'report1"><i>' in tab.locator("#speakers").inner_text()
    assert tab.locator("h1").inner_text() == "<i>decoded"
    assert tab.locator("bdi *").count() == 0
    assert tab.evaluate("[...document.images].map((image) => image.naturalWidth > 0)") == [True] * 4
    for width in (1280, 400):
        tab.set_viewport_size({"width": width, "height": 800})
        assert tab.evaluate("document.documentElement.scrollWidth") <= width


def test_the_button_plays_the_utterance_and_a_word_plays_itself(visit, page, faulty):
    from playwright.sync_api import expect

    clip = visit(page).locator(".clip").first
    audio, button, seconds = clip.locator("audio"), clip.locator("button"), faulty.utterances["report0-02"].seconds
    duration, peak = audio.evaluate(DECODE)
    assert duration == pytest.approx(seconds, abs=0.15)
    assert peak > 0.3
    button.click()
    expect(audio).not_to_have_js_property("currentTime", 0)
    clip.locator(".words > span").first.click()
    expect(button).to_have_attribute("aria-pressed", "false")
    assert audio.evaluate("(audio) => [audio.paused, audio.ended, audio.error]") == [True, False, None]


def test_right_to_left_words_run_leftwards_and_a_lone_mark_has_a_base(visit, tmp_path):
    said = ["ok", "שלום", "עולם", "\u0303"]
    part = side_by_side([Comparison("id", "speaker", said, said, ErrorCounts(4), None)])
    (tmp_path / "page.html").write_bytes(render("title", {}, {"hypotheses": part}, {}))
    words = visit(tmp_path / "page.html").locator(".columns > span > :first-child").all()
    lefts = [word.bounding_box()["x"] for word in words]
    assert lefts == sorted(set(lefts), reverse=True)
    assert [word.inner_text() for word in words] == [*said[:3], "◌\u0303"]
