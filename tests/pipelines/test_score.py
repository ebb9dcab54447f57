import json

import pytest

from pyasr._base.errors import InputError
from pyasr._pipelines.score import score


@pytest.fixture
def reference(tmp_path):
    folder = tmp_path / "data"
    folder.mkdir()
    (folder / "text").write_text("u2 d e\nu1 a b c\nu3 f\nu4 [noise]\n")
    (folder / "utt2spk").write_text("u1 ann\nu2 bo\nu3 bo\nu4 cy\n")
    return folder


def test_totals_speakers_and_unmatched_ids(reference, tmp_path, caplog):
    (tmp_path / "text").write_text("u1 a x c y\nu2\nu4 z\nu9 a\n")
    result = score(reference, str(tmp_path))
    report = json.loads(json.dumps(result.as_dict(), allow_nan=False))
    assert report["wer"] == report["cer"] == 100
    assert report["words"] == {"reference": 6, "substitutions": 1, "deletions": 3, "insertions": 2, "errors": 6}
    assert {name: round(part["wer"]) for name, part in report["speakers"].items()} == {"ann": 67, "bo": 100, "cy": 100}
    assert (report["missing"], report["extra"]) == (["u3"], ["u9"])
    assert [(item.id, item.words.errors) for item in result.utterances] == [("u1", 2), ("u2", 2), ("u3", 1), ("u4", 1)]
    assert '"u3", have no hypothesis' in caplog.text
    assert '"u9", have no reference' in caplog.text


def test_files_in_different_encodings(tmp_path):
    (tmp_path / "said").write_bytes("é1 Été chaud\r\n".encode("cp1252"))
    (tmp_path / "heard").write_bytes("e\u03011 été chaux".encode())
    result = score(tmp_path / "said", tmp_path / "heard", encoding="cp1252")
    assert (result.wer, result.cer, result.speakers) == (50, 12.5, {})


@pytest.mark.parametrize(
    ("said", "heard", "message"),
    [("u1 a", "v1 a", "none of its ids"), ("u1 a", "", "empty"), ("u1", "u1 a", "no words to score")],
)
def test_nothing_to_score_is_refused(tmp_path, said, heard, message):
    (tmp_path / "said").write_text(said)
    (tmp_path / "heard").write_text(heard)
    with pytest.raises(InputError, match=message):
        score(tmp_path / "said", tmp_path / "heard")
