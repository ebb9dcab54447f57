"""Synthetic corpora, and models trained on them once for all tests. No test may change them."""

import os
import shutil
import subprocess
from functools import cache
from pathlib import Path

import pytest
from filelock import FileLock
from huggingface_hub.constants import HF_HOME
from hypothesis import HealthCheck, settings
from synthetic import RICH_SOURCES, SOURCES, TARGET, speak, write_corpus

import pyasr
from prepare import locate
from pyasr._base.files import IS_WINDOWS
from pyasr._features.whisper import Whisper
from transcripts import read_prompts

ROOT = Path(__file__).parents[1]
CHROMIUMS = ("chromium-headless-shell", "chromium", "chromium-browser", "google-chrome")

if IS_WINDOWS:  # recipes and fuzzers need a shell, KenLM has no wheel, and Dask's clock never starts under Wine
    collect_ignore = ["docs", "fuzz", "utils", "lm/test_arpa.py", "execution/test_cluster.py"]

os.environ["HF_HOME"] = HF_HOME  # or it would follow the private cache, and each run would download anew

# Every run draws the same examples, and none fails for being slow on a busy machine.
settings.register_profile(
    "repeatable", derandomize=True, database=None, deadline=None, suppress_health_check=[HealthCheck.too_slow]
)
settings.load_profile("repeatable")


def pytest_addoption(parser):
    parser.addoption("--require-weights", action="store_true", help="fail, not skip, without weights or PyTorch")
    parser.addoption("--require-browser", action="store_true", help="fail, not skip, without Chromium")
    parser.addoption("--require-speech", action="store_true", help="fail, not skip, without Asterisk's prompts")
    parser.addoption("--wine", action="store_true", help="also try the wheel for Windows, through utils/wine")


def pytest_make_parametrize_id(val, argname):
    """Bytes may hold a time, as gzip's do, and workers that collect different ids refuse to run."""
    return argname if isinstance(val, bytes) else None


def pytest_runtest_setup(item):
    if IS_WINDOWS and item.get_closest_marker("posix"):
        pytest.skip("not on Windows")
    if item.get_closest_marker("weights") and not item.config.getoption("--require-weights") and (why := no_weights()):
        pytest.skip(why)


@cache
def no_weights():
    try:
        Whisper.named("whisper-base", 4, None)
    except pyasr.InputError as error:
        return str(error)


@pytest.fixture(scope="session")
def transformers(request):
    return (
        __import__("transformers")
        if request.config.getoption("--require-weights")
        else pytest.importorskip("transformers")
    )


@pytest.fixture(scope="module")
def browser(request):
    found = next(filter(None, map(shutil.which, CHROMIUMS)), None)
    if found is None:
        (pytest.fail if request.config.getoption("--require-browser") else pytest.skip)("Chromium is not installed")
    from playwright.sync_api import sync_playwright

    with sync_playwright() as playwright:
        yield playwright.chromium.launch(
            executable_path=found, args=["--host-resolver-rules=MAP * ~NOTFOUND, EXCLUDE 127.0.0.1"]
        )


def unpack(folder, *packages):
    """Returns why it cannot."""
    if IS_WINDOWS:
        return None if (folder / "usr").is_dir() else "run the tests on Linux first, in the same checkout"
    folder.mkdir(parents=True, exist_ok=True)
    with FileLock(folder.with_suffix(".lock")):  # workers may want them at once
        done = subprocess.run([ROOT / "utils/unpack_debian.sh", folder, *packages], capture_output=True, text=True)
    return done.stderr.strip().splitlines()[-1] if done.returncode else None


@pytest.fixture(scope="session")
def asterisk(request):
    """A language's telephone prompts, fetched once into build/, which git ignores."""

    def prompts(language):
        folder, package = ROOT / "build/prompts" / language, f"asterisk-core-sounds-{language}"
        if why := unpack(folder, package, f"{package}-wav"):
            give_up = pytest.fail if request.config.getoption("--require-speech") else pytest.skip
            give_up(f"Asterisk's prompts cannot be had: {why}")
        return read_prompts(language, *locate(folder, language))[0]

    return prompts


@pytest.fixture(scope="session", autouse=True)
def private_cache(tmp_path_factory):
    with pytest.MonkeyPatch.context() as patch:
        patch.setenv("XDG_CACHE_HOME", str(tmp_path_factory.mktemp("cache")))
        yield


@pytest.fixture(scope="session")
def target_train(tmp_path_factory):
    return write_corpus(tmp_path_factory.mktemp("target_train"), TARGET, speak(TARGET, "train", speakers=3, each=10))


@pytest.fixture(scope="session")
def target_test(tmp_path_factory):
    return write_corpus(tmp_path_factory.mktemp("target_test"), TARGET, speak(TARGET, "test", speakers=2, each=8))


def write_sources(folder, lexicons):
    for name, lexicon in lexicons.items():
        write_corpus(folder / name, lexicon, speak(lexicon, name, speakers=4, each=7))
    tables = (f'[{name}]\ncorpus = "{name}"\nlexicon = "{name}/lexicon.txt"\n' for name in lexicons)
    (folder / "languages.toml").write_text("".join(tables), encoding="utf-8")
    return folder / "languages.toml"


@pytest.fixture(scope="session")
def languages_toml(tmp_path_factory):
    return write_sources(tmp_path_factory.mktemp("sources"), SOURCES)


@pytest.fixture(scope="session")
def rich_languages_toml(tmp_path_factory):
    return write_sources(tmp_path_factory.mktemp("rich_sources"), RICH_SOURCES)


@pytest.fixture(scope="session")
def source_model(languages_toml, tmp_path_factory):
    path = tmp_path_factory.mktemp("source_model") / "model"
    pyasr.train(languages_toml, path, jobs=2)
    return path


@pytest.fixture(scope="session")
def trained_model(target_train, tmp_path_factory):
    path = tmp_path_factory.mktemp("trained_model") / "model"
    pyasr.train(target_train.folder, path, lexicon=target_train.lexicon, jobs=2)
    return path


@pytest.fixture(scope="session")
def ported_model(source_model, target_train, tmp_path_factory):
    path = tmp_path_factory.mktemp("ported_model") / "model"
    pyasr.port(target_train.folder, path, lexicon=target_train.lexicon, model=source_model, jobs=2)
    return path


@pytest.fixture
def error_rate(target_test, tmp_path):
    """The word error rate of a model on the target's test speakers, or on another corpus."""

    def measure(model, corpus=target_test.folder, **flags):
        pyasr.decode(corpus, tmp_path / "decoded", model=model, **flags)
        return pyasr.score(corpus, tmp_path / "decoded").wer

    return measure
