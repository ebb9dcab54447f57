"""Folders of audio with text files, and tables."""

import csv
import io
import os
import subprocess
import sys
import unicodedata

import pytest
from hypothesis import HealthCheck, given, settings
from hypothesis import strategies as st

from pyasr._base.errors import InputError
from pyasr._corpus import read_corpus
from pyasr._corpus.folders.clips import _distinct


def rows(path, need_text=True, **options):
    corpus = read_corpus(path, need_text=need_text, **options)
    return sorted((u.id, u.speaker, u.start, u.end, u.text) for u in corpus.utterances)


def reasons(path):
    return {item.id: item.reason for item in read_corpus(path, need_text=True).skipped}


def test_a_subfolder_is_a_speaker_and_a_stem_is_an_id(put):
    nfd = unicodedata.normalize("NFD", "ana/día uno.WAV")
    folder = put({nfd: 1, "ana/Día uno.txt": "uno\r\ndos", "ana/1.wav": 2, "ana/1.lab": "tres".encode("utf-16")})
    put({"ben/1.flac": 3, "ben/1.flac.txt": "\ufeffcuatro", "top.wav": 1, "top.TXT": "cinco", "ben/._1.wav": b"junk"})
    assert rows(folder) == [
        ("ana-1", "ana", 0, 2, "tres"),
        ("ben-1", "ben", 0, 3, "cuatro"),
        ("día_uno", "ana", 0, 1, "uno dos"),
        ("top", "top", 0, 1, "cinco"),
    ]
    assert not reasons(folder) and not read_corpus(folder, need_text=True).segmented


@settings(derandomize=True, max_examples=100)
@given(st.lists(st.sampled_from(["a", "a-2", "a-3", "a-2-2", "b"])))
def test_ids_are_distinct_and_the_first_of_a_name_keeps_it(names):
    found = _distinct(names)
    assert len(set(found)) == len(names)
    assert all(found[names.index(name)] == name for name in names)


def test_what_has_no_partner_is_named(put):
    folder = put({"a.wav": 1, "a.txt": "x", "a.ogg": b"", "README.txt": "x", "bad.wav": b"", "bad.txt": "x"})
    put({"ana/1.wav": 1, "ben/1.txt": "not ana's", "ben/2.wav": 1, "ben/2.txt": " "})
    assert [row[0] for row in rows(folder)] == ["a"]
    expected = {"1": "no transcript", "ben/1.txt": "no audio", "2": "is empty", "bad": "bad.wav is empty"}
    found = reasons(folder)
    assert found.keys() == expected.keys() and all(expected[name] in found[name] for name in found)


def test_transcripts_may_lie_in_a_tree_of_their_own(put):
    folder = put({"wav/ana/1.wav": 1, "wav/ben/1.wav": 2, "txt/ana/1.txt": "a", "txt/ben/1.txt": "b"})
    assert [row[1:] for row in rows(folder)] == [("ana", 0, 1, "a"), ("ben", 0, 2, "b")]


def test_audio_alone_and_single_files(put):
    folder = put({"a.wav": 1, "b.wav": 2, "out/run.json": "{}", "out/words.ctm": "", "out/a.txt": "a guess"})
    (folder / "loop").symlink_to(folder)
    assert rows(folder, need_text=False) == [("a", "a", 0, 1, None), ("b", "b", 0, 2, None)]
    with pytest.raises(InputError, match="no recording has a transcript"):
        rows(folder)
    put({"a.txt": "x", "b.txt": "y"})
    assert rows(folder / "a.wav") == rows(folder / "a.txt") == [("a", "a", 0, 1, "x")]


def test_label_files_with_times(put):
    folder = put({"a.wav": 3, "a.txt": "0.500000\t1.250000\tone two\n2,0\t3,0\tthree\n", "b.wav": 1, "c.wav": 1})
    put({"b.lab": "0 1250000 sil\n1250000 9000000 four\n", "c.lab": "1 2 three"})
    assert [row[2:] for row in rows(folder)] == [
        (0.5, 1.25, "one two"),
        (2, 3, "three"),
        (0, 1, "four"),
        (0, 1, "1 2 three"),
    ]


@pytest.mark.parametrize("file", [{"a.txt": "x\nкот"}, {"list.csv": "path,text\na.wav,x кот"}])
def test_a_code_page_is_refused_until_named(put, file):
    folder = put({"a.wav": 1} | {name: text.encode("cp1251") for name, text in file.items()})
    with pytest.raises(InputError, match=r"(a.txt|list.csv):2: .*--encoding"):
        rows(folder)
    assert rows(folder, encoding="cp1251")[0][-1] == "x кот"


def test_names_in_any_script_in_an_ascii_locale(put):
    folder = put({"화자/말.wav": 1, "화자/말.txt": "größe", "화자/é.wav": 1, "t.csv": "path,text\n화자/é.wav,x"})
    program = (
        "import sys; from pyasr._corpus import read_corpus;"
        "print(ascii([(u.id, u.speaker, u.text) for u in read_corpus(sys.argv[1], need_text=True).utterances]))"
    )
    locale = {"LC_ALL": "C", "PYTHONUTF8": "0", "PYTHONCOERCECLOCALE": "0"}
    output = subprocess.check_output([sys.executable, "-c", program, folder], env=os.environ | locale, text=True)
    assert output.strip() == ascii([("é", "화자", "x"), ("말", "화자", "größe")])


@pytest.mark.parametrize(
    "table",
    [
        'path,text,speaker,start,end\nclips/a.wav,"Sí, no",Ana,0.5,61.25\n',
        "\ufeffsep=;\r\nMy recordings;;\r\n\r\nFile Name;Speaker;Start (s);End (s);Transcription;\r\n"
        "a.wav;Ana;0,5;61,25;Sí, no;\r\n;;;;;",
        "audio\tspeaker\tstart_ms\tend_ms\tsentence\nC:\\Users\\me\\clips\\a.wav\tAna\t500\t61250\tSí,\u00a0no".encode(
            "utf-16"
        ),
        "file,participant,onset,offset,text\ra,Ana,00:00:00.5,1:01.25,Sí, no\r",
        'wav, spk, offset, duration, text\n/home/me/clips/a.wav, Ana, ０.５, 60.75, "\x1b[32mSí,\x1b[0m\nno"',
        "clips/a.wav\tSí, no\tAna\t0.5\t61.25",
    ],
)
def test_tables_as_people_save_them(put, table):
    folder = put({"clips/a.wav": 62, "t.csv": table})
    assert rows(folder / "t.csv") == [("a", "Ana", 0.5, 61.25, "Sí, no")]
    assert read_corpus(folder / "t.csv", need_text=True).segmented == {"a"}


@settings(derandomize=True, max_examples=40, deadline=None, suppress_health_check=[HealthCheck.function_scoped_fixture])
@given(st.lists(st.text('aé ,;"|\n', min_size=1).filter(str.strip), min_size=1, max_size=4), st.sampled_from(",;\t"))
def test_any_text_that_the_csv_module_writes_comes_back(put, texts, separator):
    table = io.StringIO()
    body = [("a.wav", text, start, start + 1) for start, text in enumerate(texts)]
    csv.writer(table, delimiter=separator).writerows([("path", "text", "start", "end"), *body])
    folder = put({"a.wav": 4, "t.csv": table.getvalue()})
    assert [row[-1] for row in rows(folder / "t.csv")] == [" ".join(text.split()) for text in texts]


def test_common_voice(put):
    head = "client_id\tpath\tsentence_id\tsentence\tup_votes\n"
    lines = ['x\ta.wav\t1\t"Yes, she said\t2\n', 'y\tb.wav\t2\tand left."\t2\n', "y\tc.wav\t3\tno\t0\n"]
    folder = put({"clips/a.wav": 1, "clips/b.wav": 1, "clips/c.wav": 1, "validated.tsv": head + lines[0] + lines[1]})
    put({"train.tsv": head + lines[0], "invalidated.tsv": head + lines[2]})
    assert rows(folder) == [("a", "x", 0, 1, '"Yes, she said'), ("b", "y", 0, 1, 'and left."')]
    assert rows(folder / "train.tsv") == rows(folder)[:1]


def test_a_folder_mixes_tables_and_text_files(put):
    folder = put({"wavs/a.wav": 1, "metadata.csv": "a|Dr. X|Doctor X", "b.wav": 1, "b.txt": "y"})
    put({"speakers.csv": "id,age\nana,30", "c.wav": 1, "text": "c z"})
    assert [(row[0], row[-1]) for row in rows(folder)] == [("a", "Dr. X"), ("b", "y"), ("c", "z")]


def test_bad_rows_are_named_and_the_rest_goes_on(put):
    table = "path,text,start,end\nana/1.wav,x,0,-1\nana/1.wav,y,0,-1\nben/1.wav,x,,\nben/2.wav,x,5,6\n"
    folder = put({"ana/1.wav": 1, "ben/2.wav": 1, "t.csv": table})
    corpus = read_corpus(folder, need_text=True)
    assert [(u.id, u.text) for u in corpus.utterances] == [("1", "x")]
    assert [item.reason[:21] for item in corpus.skipped] == [
        "t.csv:3 repeats line ",
        "t.csv:4: no such file",
        "the segment, 5 to 6 s",
    ]


@pytest.mark.parametrize(
    ("table", "message"),
    [
        ("path,note\na.wav,x", 't.csv:1: no column is headed "text"'),
        ("one,two\n1,2", 't.csv:1: no column is headed "path"'),
        ("path,text,start\n\na.wav,x,soon", 't.csv:3: the start "soon" is not a time'),
        ("path,text,start,end\na.wav,x,,1", "t.csv:2: this row has an end and no start"),
        ("path,text,speaker\na.wav,x, y,ana", "t.csv:2: this row has 4 cells"),
        ('path,text\na.wav,"x\nb.wav,y', "t.csv:2: a quote opens"),
    ],
)
def test_unusable_tables_are_explained(put, table, message):
    with pytest.raises(InputError, match=message):
        rows(put({"a.wav": 1, "t.csv": table}) / "t.csv")


def test_a_table_without_a_header_is_not_taken_for_what_it_is_not(put):
    folder = put({"a.wav": 1, "a.txt": "x", "b.wav": 1, "b.txt": "y", "who.csv": "a.wav,light\nb.wav,sound"})
    assert [row[-1] for row in rows(folder)] == ["x", "y"]
    assert [row[-1] for row in rows(folder / "who.csv")] == ["light", "sound"]
