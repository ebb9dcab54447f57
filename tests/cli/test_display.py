"""Progress and warnings, in a log and on a terminal."""

import io
import logging
import re

from pyasr._base.progress import track
from pyasr._cli.display import Lines, showing_progress


class Terminal(io.StringIO):
    def isatty(self):
        return True


def test_a_log_gets_few_lines_with_the_time_left(capsys):
    seconds = 0
    lines = Lines(clock=lambda: seconds)
    for done in range(401):
        seconds = done / 10
        lines.advance("decoding", done, 400)
    assert capsys.readouterr().err.splitlines() == [
        "Decoding: 37%, about 25.0 s left",
        "Decoding: 75%, about 10.0 s left",
        "Decoding: done in 40.0 s",
    ]


def test_a_wait_before_the_first_item_is_not_taken_for_the_pace(capsys):
    seconds = 0
    lines = Lines(clock=lambda: seconds)
    for done, seconds in enumerate([0, 80, 90, 100]):  # noqa: B007
        lines.advance("decoding", done, 10)
    assert capsys.readouterr().err.splitlines() == ["Decoding: 10%", "Decoding: 30%, about 70.0 s left"]


def test_a_terminal_gets_bars_and_text_is_not_markup(monkeypatch):
    monkeypatch.setattr("sys.stderr", terminal := Terminal())
    monkeypatch.setenv("TERM", "xterm")
    monkeypatch.setenv("COLUMNS", "80")
    warning = "[/bold] :smile: 100% " + "long " * 30 + "end"
    with showing_progress():
        for _ in track(range(2), "[/red] stage", 2):
            logging.getLogger("pyasr.anywhere").warning("%s", warning)
    drawn = terminal.getvalue()
    assert drawn.count(f"Warning: {warning}\n") == 2
    assert "[/red] stage" in drawn and re.search(r"\d:\d\d:\d\d", drawn)
    assert drawn.rfind("\x1b[?25h") > drawn.rfind("\x1b[?25l")  # the cursor is shown again


def test_nothing_is_shown_after_the_command(capsys):
    with showing_progress():
        pass
    list(track(range(2), "Later", 2))
    logging.getLogger("pyasr").warning("later")
    assert capsys.readouterr().err == ""
