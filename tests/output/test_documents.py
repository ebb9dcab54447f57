"""TextGrids as Praat reads them, ELAN files as pympi reads them, and subtitles."""

from xml.etree import ElementTree

import parselmouth
import pympi
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from parselmouth.praat import call
from recorded import record

from pyasr._output import Interval, elan_document, phrases, write_srt, write_textgrid

AWKWARD = ['say "ʔa"', '""', "<b> & ü", "말", "a ! b", "x = 1"]
times = st.floats(-1, 6)
intervals = st.lists(st.builds(Interval, times, times, st.sampled_from(AWKWARD)), max_size=8)


def praat_tiers(path):
    grid = parselmouth.read(str(path))
    return {
        call(grid, "Get tier name", tier): [
            tuple(call(grid, f"Get {what} of interval", tier, place) for what in ("start time", "end time", "label"))
            for place in range(1, call(grid, "Get number of intervals", tier) + 1)
        ]
        for tier in range(1, call(grid, "Get number of tiers") + 1)
    }


@settings(derandomize=True, deadline=None, max_examples=40)
@given(intervals)
def test_praat_finds_every_interval_in_tiers_that_tile_the_recording(tmp_path_factory, given_intervals):
    path = tmp_path_factory.getbasetemp() / "tiled.TextGrid"
    write_textgrid(path, 5, {'the "words"': given_intervals})
    tiers = praat_tiers(path)
    assert next(iter(tiers)) == 'the "words"'
    for tier in tiers.values():
        assert [start for start, _, _ in tier] + [5] == [0] + [end for _, end, _ in tier]
        assert all(start < end for start, end, _ in tier)
    cut = [(max(round(start, 4), 0), min(round(end, 4), 5), label) for start, end, label in given_intervals]
    found = [each for tier in tiers.values() for each in tier if each[2]]
    assert sorted(found) == sorted(each for each in cut if each[0] < each[1])


def written(path, *arguments):
    path.parent.mkdir(exist_ok=True)
    path.write_bytes(elan_document(*arguments))
    return pympi.Eaf(str(path))


def test_a_new_elan_file_has_the_tiers_and_finds_its_audio(tmp_path):
    words = [Interval(place, place + 0.5, label) for place, label in enumerate([*AWKWARD, "bell\a"])]
    found = written(tmp_path / "out/a.eaf", {"words": words}, {"words": "Ana"}, tmp_path / "a b.wav", tmp_path / "out")
    assert found.get_annotation_data_for_tier("words") == [
        (1000 * place, 1000 * place + 500, label) for place, label in enumerate([*AWKWARD, "bell\ufffd"])
    ]
    assert found.get_parameters_for_tier("words")["PARTICIPANT"] == "Ana"
    assert [each["RELATIVE_MEDIA_URL"] for each in found.media_descriptors] == ["../a b.wav"]


def test_a_copys_time_slots_ascend_and_untimed_ones_keep_their_places(tmp_path):
    times = {"a": ' TIME_VALUE="1000"', "b": "", "c": "", "d": ' TIME_VALUE="3000"', "e": ' TIME_VALUE="5000"'}
    slots = "".join(f'<TIME_SLOT TIME_SLOT_ID="{name}"{time}/>' for name, time in times.items())
    (own := tmp_path / "a.eaf").write_text(
        f"<ANNOTATION_DOCUMENT><TIME_ORDER>{slots}</TIME_ORDER></ANNOTATION_DOCUMENT>"
    )
    tiers = {"words": [Interval(0.5, 2, "x"), Interval(3, 4, "y")], "text": [Interval(0, 6, "x y")]}
    found = ElementTree.fromstring(elan_document(tiers, {}, None, tmp_path, own)).find("TIME_ORDER")
    order = [each.get("TIME_VALUE") or each.get("TIME_SLOT_ID") for each in found]
    assert order == ["0", "500", "1000", "b", "c", "2000", "3000", "3000", "4000", "5000", "6000"]


@pytest.mark.parametrize(
    ("name", "form", "video", "kind"),
    [
        ("a.mp4", "mp4", "mpeg4", "video/mp4"),
        ("a.mkv", "matroska", "mpeg4", "video/*"),
        ("a.mp4", "mp4", None, "audio/*"),
    ],
)
def test_a_video_is_linked_as_one(name, form, video, kind, tmp_path):
    media = record(tmp_path / name, form, "aac", 16000, video=video)
    assert [each["MIME_TYPE"] for each in written(tmp_path / "a.eaf", {}, {}, media, tmp_path).media_descriptors] == [
        kind
    ]


def test_a_copy_keeps_the_users_tiers_and_their_time_origin(tmp_path):
    own = pympi.Eaf()
    own.add_linked_file("file:///C:/elsewhere/a.wav", mimetype="audio/x-wav", time_origin=2000)
    own.add_tier("words", part="Ana")
    own.add_annotation("words", 100, 900, "mine")
    own.add_linguistic_type("gloss", "Symbolic_Association", timealignable=False)
    own.add_tier("gloss", "gloss", parent="words")
    own.add_ref_annotation("gloss", "words", 500, "POSS")
    own.to_file(str(tmp_path / "a.eaf"))
    before, tiers = pympi.Eaf(str(tmp_path / "a.eaf")), {"words": [Interval(2.5, 3, "new"), Interval(2.8, 4, "over")]}

    found = written(tmp_path / "out/a.eaf", tiers, {}, tmp_path / "a.wav", tmp_path / "out", tmp_path / "a.eaf")
    assert {name: found.tiers[name] for name in before.tiers} == before.tiers
    assert found.get_annotation_data_for_tier("words") == [(100, 900, "mine")]
    assert found.get_annotation_data_for_tier("words (2)") == [(500, 1000, "new")]
    assert found.get_annotation_data_for_tier("words 2") == [(800, 2000, "over")]
    assert len(found.annotations) == 4
    assert [(each["RELATIVE_MEDIA_URL"], each["TIME_ORIGIN"]) for each in found.media_descriptors] == [
        ("../a.wav", "2000")
    ]


def test_phrases_end_at_pauses_and_fit_a_subtitle():
    starts = [0.5 * place + 0.7 * (place >= 3) + 0.1 * (place >= 12) for place in range(22)]
    found = phrases([Interval(start, start + 0.5, f"w{place}") for place, start in enumerate(starts)])
    assert [phrase.label.split() for phrase in found] == [
        [f"w{place}" for place in range(*span)] for span in ((3,), (3, 12), (12, 22))
    ]


def test_subtitles_are_numbered_by_time_and_hold_no_markup(tmp_path):
    write_srt(tmp_path / "srt", [Interval(3599.9996, 3661.5, "<i> --> " + "long " * 8), Interval(0, 0.25, "né")])
    assert (tmp_path / "srt").read_text("utf-8") == (
        "1\n00:00:00,000 --> 00:00:00,250\nné\n\n2\n01:00:00,000 --> 01:01:01,500\n"
        "<\u2060i> --\u2060> long long long long long long long\nlong\n\n"
    )
