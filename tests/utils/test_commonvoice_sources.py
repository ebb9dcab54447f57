"""The sources of egs/commonvoice that espeak-ng does not simply read, and those of the bundled models."""

import pytest
import soundfile

from commonvoice_readers import LETTERS, letter_rules, own_reader
from prepare_commonvoice import prepare
from pyasr import InputError
from pyasr._corpus import read_languages
from pyasr._phones import is_ipa


@pytest.mark.parametrize(
    ("locale", "text", "expected"),
    [
        ("br", "c'hwec'h chom", "x w e x|ʃ o m"),
        ("mn", "өдөр уул", "ɵ t ɵ r|ʊː ɮ"),
        ("yo", "ayé ọjà", "a j é|ɔ dʒ à"),
        ("sw", "ng'ombe ngoma", "ŋ ɔ m b ɛ|ŋ ɡ ɔ m a"),
        ("vi", "ma má mà thư", "m aː˧|m aː˧˥|m aː˨˩|t ɨ˧"),
        ("as", "এতিয়া", "e t i a"),
        ("zh-CN", "妈骂四月x", "m a˥|m a˥˩|s ɨ˥˩|ɥ e˥˩|"),
        ("zh-HK", "詩試國", "s i˥|s i˧|kʷ ɔ˧ k"),
        ("ja", "何は東京 切手 本", "n a ɲ i|w a|t oː k j oː|k i tː e|h o ɴ"),
        ("th", "ไม่มีหมา น้ำมาก", "m a˥˩ j|m iː˧|m aː˩˦|n a˦˥ m|m aː˥˩ k"),
    ],
)
def test_readings(locale, text, expected):
    assert "|".join(" ".join(phones) for _, phones in own_reader(locale)()(text)) == expected


def test_the_rules_of_letters_give_ipa():
    locales = {line.split()[0] for line in LETTERS.read_text("utf-8").splitlines()} - {"#"}
    phones = {each for locale in locales for own in letter_rules(locale).values() for each in own}
    assert len(phones) > 100 and [each for each in phones if not is_ipa(each)] == []


@pytest.fixture
def prepared(tmp_path):
    for locale, sentences in {"xx": ["Sha ba."], "de": ["Ja"], "ko": ["네"], "zh-CN": ["妈骂", "妈x"]}.items():
        (tmp_path / "release" / locale / "clips").mkdir(parents=True)
        rows = "".join(f"ann\t{number}.wav\t{text}\n" for number, text in enumerate(sentences))
        (tmp_path / "release" / locale / "validated.tsv").write_text(f"client_id\tpath\tsentence\n{rows}", "utf-8")
        for number in range(len(sentences)):
            soundfile.write(tmp_path / "release" / locale / f"clips/{number}.wav", [0.5] * 10, 10)
    clone = tmp_path / "yoruba_speech_project/data"
    (clone / "records/train").mkdir(parents=True)
    lines = [*(f"u{number}:Bàbá: ó dé ## ." for number in range(7)), "bare:baba", "lost:bàbá"]
    (clone / "raw_text_file.txt").write_text("\n\n".join(lines), "utf-8")
    for line in lines[:-1]:
        soundfile.write(clone / f"records/train/{line.partition(':')[0]}.wav", [0.5] * 1200, 10)

    def run(*sources):
        unused = {"prepared": None, "model": None, "target": "", "lexicons": None, "port_minutes": 1, "test_minutes": 1}
        options = {"sources": sources, "minutes": 60, "clones": tmp_path, "for_seeds": True}
        prepare(tmp_path / "release", tmp_path / "data", **unused, **options)
        return tmp_path / "data"

    return run


def test_seeds_take_letters_and_clones_and_no_measured_language(prepared, table):
    data = prepared()
    assert [each.name for each in read_languages(data / "languages.toml")] == ["xx", "zh-CN", "yo"]
    assert table(data / "xx/lexicon.txt") == {"ba": "b a", "sha": "ʃ a"}
    assert (table(data / "zh-CN/train/text"), list(table(data / "zh-CN/dropped.tsv"))) == ({"0": "妈 骂"}, ["1"])
    assert list(table(data / "yo/train/text").values()) == ["bàbá ó dé"] * 5
    assert list(table(data / "yo/dropped.tsv")) == ["bare", "lost"]
    with pytest.raises(InputError, match='measured on "de"'):
        prepared("xx", "de")
