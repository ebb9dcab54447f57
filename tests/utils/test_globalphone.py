"""egs/globalphone, on made-up speech in the corpus's layout."""

import io
import wave

import numpy as np
import pytest
import soundfile
import soxr
from hypothesis import given, settings
from hypothesis import strategies as st
from synthetic import RATE, speak

import pyasr
from globalphone_shorten import ShortenError, unshorten
from globalphone_texts import CONF, read_dictionary, read_transcripts
from prepare_globalphone import port_set, prepare
from pyasr import InputError
from pyasr._phones import is_ipa

PREDICTORS = {0: [], 1: [1], 2: [2, -1], 3: [3, -3, 1]}
LPC, LPC_WEIGHTS = 7, [40, -19, 3, 1]
LANGUAGES = {
    "SP": ("Spanish", {"mi+na": "mina", "sumo": "sumo", "lan5o": "lano", "fuli": "fuli"}),
    "TU": ("Turkish", {"şılo": "ʃilo", "masu": "masu", "nifo": "nifo", "luna": "luna"}),
    "PO": ("Portuguese", {"sola:": "sola", "fumi": "fumi", "nac:u": "nasu", "limo": "limo"}),
}


def shorten(samples, commands=(2,), size=256, shift=0, mean_blocks=4, header=b""):
    """Compress sample by sample, in format 2. The blocks take the commands in turn."""
    bits = []

    def put(number, width):
        bits.append("0" * (number >> width) + f"{number % (1 << width) | 1 << width:b}")

    def put_long(number):
        put(number.bit_length(), 2), put(number, number.bit_length())

    def put_signed(numbers, width):
        for number in numbers:
            put(2 * number if number >= 0 else -2 * number - 1, width + 1)

    for number in (5, 1, size, len(LPC_WEIGHTS), mean_blocks, 0):
        put_long(number)
    if header:
        put(9, 2), put(len(header), 5), [put(byte, 8) for byte in header]
    put(6, 2), put(shift, 2)
    past, means = [0] * 4, [0] * mean_blocks
    for turn, start in enumerate(range(0, len(samples), size)):
        block, command = [int(each) >> shift for each in samples[start : start + size]], commands[turn % len(commands)]
        if len(block) < size:
            put(5, 2), put_long(len(block))
            command = min(command, 3)
        offset = int((sum(means[-mean_blocks:]) + mean_blocks // 2) / mean_blocks) >> shift if mean_blocks else 0
        residuals = []
        for sample in block:
            if command == LPC:
                guess = offset + (32 + sum(w * (past[-n] - offset) for n, w in enumerate(LPC_WEIGHTS, 1))) // 32
            else:
                guess = sum(w * past[-n] for n, w in enumerate(PREDICTORS[command], 1)) if command else offset
            residuals.append(sample - guess)
            past.append(sample)
        means.append(int((sum(block) + len(block) // 2) / len(block)) << shift)
        if not any(block):
            put(8, 2)
            continue
        width = (sum(map(abs, residuals)) // len(block)).bit_length()
        put(command, 2), put(width, 3)
        if command == LPC:
            put(len(LPC_WEIGHTS), 2), put_signed(LPC_WEIGHTS, 5)
        put_signed(residuals, width)
    put(4, 2)
    stream = "".join(bits)
    stream += "0" * (-len(stream) % 32)
    return b"ajkg\2" + int(stream, 2).to_bytes(len(stream) // 8, "big")


@settings(derandomize=True, deadline=None)
@given(
    st.lists(st.integers(-32768, 32767) | st.just(0), max_size=60),
    st.lists(st.sampled_from([*PREDICTORS, LPC]), min_size=1),
    st.integers(1, 9),
    st.integers(0, 2),
    st.sampled_from([0, 4]),
)
def test_shorten_is_lossless(samples, commands, size, shift, mean_blocks):
    samples = np.array(samples, "<i2") >> shift << shift
    assert unshorten(shorten(samples, commands, size, shift, mean_blocks)) == samples.tobytes()


@pytest.mark.parametrize("shift", [0, 2])
def test_ffmpeg_decodes_shorten_alike(shift):
    av = pytest.importorskip("av")
    samples = np.random.default_rng(0).integers(-9000, 3000, 5000).astype("<i2") >> shift << shift
    samples[512:768] = 0
    with wave.open(header := io.BytesIO(), "wb") as file:
        file.setparams((1, 2, 16000, 0, "NONE", ""))
    packed = shorten(samples, [*PREDICTORS, LPC], shift=shift, header=header.getvalue())
    with av.open(io.BytesIO(packed), format="shn") as sound:
        assert unshorten(packed) == b"".join(frame.to_ndarray().tobytes() for frame in sound.decode())


def test_damaged_shorten_is_refused_or_read_and_never_crashes():
    packed = shorten(np.random.default_rng(0).integers(-99, 99, 60), [*PREDICTORS, LPC], size=8)
    with pytest.raises(ShortenError, match="cut short"):
        unshorten(packed[:-9])
    refused = 0
    for place in range(len(packed)):
        for byte in (b"\0", b"\x55", b"\xff"):
            try:
                unshorten(packed[:place] + byte + packed[place + 1 :])
            except ShortenError:
                refused += 1
    assert refused


def test_every_phone_becomes_ipa():
    rows = [line.split() for line in (CONF / "phones.txt").read_text("utf-8").splitlines() if line[0] != "#"]
    assert [row for row in rows if not is_ipa(row[2])] == []


def test_dictionaries_lose_their_braces_tags_and_noises(tmp_path):
    lines = ["{An5o(2)} {{M_a+ WB} M_n~ {M_o WB}}", "{y} {{M_i WB}}", "{$} {{SIL WB}}", "{<eh>} {{M_+hGH WB}}"]
    (tmp_path / "d").write_text("\r\n".join([*lines, "{te} { {M_t/1 WB} {M_e T1 WB} }", "va\tV a", "va(1) V a"]))
    entries = [("año", "a ɲ o"), ("y", "i"), ("te", "t e"), ("va", "β a")]
    assert read_dictionary(tmp_path / "d", "SP", "latin-1", {"n5": "ñ"}) == entries
    (tmp_path / "d").write_text("a a\nb qq a\nc zz\n")
    with pytest.raises(InputError, match=r"d:2: these phones are unknown: qq zz\."):
        read_dictionary(tmp_path / "d", "SP", "latin-1", {})


def test_transcripts_are_read_in_their_code_page(tmp_path):
    (tmp_path / "trl").mkdir()
    text = ";SprecherID 001\r\n; 1:\r\n`日本' の\r\n声\r\n;remark\r\n; 2:\r\n\r\n; 10:\r\n$A"
    (tmp_path / "trl/JA001.trl").write_bytes(text.encode("euc-jp"))
    (tmp_path / "trl/JA002.trl").write_bytes("; 1:\n声 ".encode("euc-jp") + b"\xff")
    texts = {"JA001_1": "日本 の 声", "JA001_2": "", "JA001_10": "A", "JA002_1": "声 \ufffd"}
    assert read_transcripts(tmp_path / "trl", "euc-jp", {}) == texts


@pytest.fixture(scope="module")
def corpus(tmp_path_factory):
    """Turkish has its dictionary in the script of trl/, and the others in that of rmn/."""
    root = tmp_path_factory.mktemp("GlobalPhone")

    def write(path, content):
        path.parent.mkdir(parents=True, exist_ok=True)
        path.write_bytes(content if isinstance(content, bytes) else content.encode("iso-8859-9"))

    for code, (name, words) in LANGUAGES.items():
        entries = []
        for word, phones in words.items():
            first, *middle, last = (each.upper() if code == "PO" else f"M_{each}" for each in phones.replace("ʃ", "S"))
            entries.append(f"{{{word}}} {{{{{first} WB}} {' '.join(middle)} {{{last} WB}}}}\n")
        write(root / "Dictionaries" / code / f"{name}-GPDict.txt", "".join(entries))
        for speaker in (f"{number:03}" for number in range(1, 11)):
            text = f";SprecherID {speaker}\r\n"
            for number, said in enumerate(speak(words, code + speaker, speakers=1, each=2).values(), 1):
                samples = (soxr.resample(said.samples, RATE, 16000) * 20000).astype("<i2")
                path = root / name / "adc" / speaker / f"{code}{speaker}_{number}.adc"
                write(
                    *(
                        (path.with_suffix(".adc.shn"), shorten(samples))
                        if speaker == "001"
                        else (path, samples.tobytes())
                    )
                )
                text += f"; {number}:\r\n{said.text}\r\n"
            for kind in ("trl", "rmn"):
                matches = (kind == "trl") == (code == "TU")
                write(
                    root / name / kind / f"{code}{speaker}.{kind}",
                    f"{text if matches else text.replace('l', 'L1')}; 3:\r\na",
                )
        write(root / name / "adc/001" / f"{code}001_3.adc.shn", shorten(samples[:900])[:-99])
    return root


def test_speakers_are_parted_and_port_sets_nest(corpus, tmp_path, table):
    prepare(corpus, tmp_path, ["SP", "TU"], "PO", [port_set("0.1:4"), port_set("0.2:4")])
    speakers = [set(table(tmp_path / "PO" / name / "utt2spk").values()) for name in ("train", "dev", "test")]
    assert ([len(each) for each in speakers], len(set().union(*speakers))) == ([8, 1, 1], 10)
    small, large = (table(tmp_path / "PO" / name / "utt2spk") for name in ("port_0.1_4", "port_0.2_4"))
    assert small.keys() < large.keys() <= table(tmp_path / "PO/train/text").keys()
    assert len(set(large.values())) == 4
    for code, words in {"PO": "solà fumi naçu limo", "TU": "şılo masu nifo luna"}.items():
        said = set(" ".join(table(tmp_path / code / "train/text").values()).split())
        assert said == set(words.split()) == set(table(tmp_path / code / "lexicon.txt"))
    dropped = table(tmp_path / "PO/dropped.tsv")
    assert ("cut short" in dropped["PO001_3"], dropped["PO002_3"]) == (True, "no audio")
    samples, rate = soundfile.read(tmp_path / "PO/wav/PO002_1.wav", dtype="int16")
    assert (samples.tobytes(), rate) == ((corpus / "Portuguese/adc/002/PO002_1.adc").read_bytes(), 16000)


@pytest.mark.parametrize(("source", "message"), [("PO", "twice"), ("KO", "no Korean speech"), ("XX", "add them")])
def test_wrong_languages_are_refused(corpus, tmp_path, source, message):
    with pytest.raises(InputError, match=message):
        prepare(corpus, tmp_path, [source], "PO", [])


def test_the_recipe_fills_both_tables(corpus, recipe, rates, tmp_path):
    sizes = ("--port-sets", "0.4:8", "--leaves", 80, "--mixture", 2)
    errors = rates(recipe("globalphone", "--corpus", corpus, "--sources", "SP TU", *sizes).stdout)
    cells = dict.fromkeys(["monolingual", "ML-sep", "ML-mix", "ML-tag"], 2)
    cells |= {"none": 1, "0.4 minutes, 8 speakers": 3, "all, from scratch": 1}
    assert {row: len(each) for row, each in errors.items()} == cells
    assert errors["0.4 minutes, 8 speakers"][2] < 30
    assert not any("network" in pyasr.info(path) for path in tmp_path.glob("the work/exp/*.model"))
