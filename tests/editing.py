"""What the tests of `pyasr edit` share: a story, the program as a process, and ELAN's rules for a file."""

import json
import subprocess
import sys
import urllib.request
from contextlib import contextmanager
from itertools import pairwise
from xml.etree import ElementTree

import numpy as np
import soundfile
from synthetic import RATE, invent_words, speak

WORDS = {word.replace("ʃ", "š"): phones for word, phones in invent_words("mnlsʃ", "aiuo", 40, seed=3).items()}


def write_story(path, count):
    """One voice, with a pause after each phrase. Returns their times and texts."""
    parts, true, time = [], [], 0.0
    for each in speak(WORDS, path.stem, speakers=1, each=count).values():
        parts += [each.samples, np.random.default_rng(0).normal(0, 0.002, RATE)]
        true.append((round(time, 3), round(time + each.seconds, 3), each.text))
        time += each.seconds + 1
    path.parent.mkdir(exist_ok=True)
    soundfile.write(path, np.concatenate(parts), RATE)
    return true


@contextmanager
def served(folder, *flags):
    """The page's address, and the process."""
    command = [sys.executable, "-m", "pyasr", "edit", folder, "--no-browser", *flags]
    with subprocess.Popen(list(map(str, command)), stdout=subprocess.PIPE, text=True) as process:
        try:
            yield process.stdout.readline().strip(), process
        finally:
            process.kill()


def fetch(address, asked=None, **headers):
    """The status and the body."""
    request = urllib.request.Request(address, asked if asked is None else json.dumps(asked).encode(), headers)
    try:
        with urllib.request.build_opener(urllib.request.ProxyHandler({})).open(request) as answer:
            return answer.status, answer.read()
    except urllib.error.HTTPError as error:
        with error:
            return error.code, error.read()


def assert_elan_opens(path):
    root = ElementTree.parse(path).getroot()
    slots = {each.get("TIME_SLOT_ID"): each.get("TIME_VALUE") for each in root.iter("TIME_SLOT")}
    times = [int(each) for each in slots.values() if each is not None]
    assert times == sorted(times)
    tiers = {each.get("TIER_ID"): each for each in root.iter("TIER")}
    notes = {name: [each[0] for each in tier] for name, tier in tiers.items()}
    ids = [each.get("ANNOTATION_ID") for own in notes.values() for each in own]
    assert len(ids) == len(set(ids))

    def spans(name):
        return sorted([int(slots[each.get(f"TIME_SLOT_REF{n}")]) for n in (1, 2)] for each in notes[name])

    for name, tier in tiers.items():
        assert tier.get("LINGUISTIC_TYPE_REF") in {each.get("LINGUISTIC_TYPE_ID") for each in root}
        parent = tier.get("PARENT_REF")
        if any(each.tag == "REF_ANNOTATION" for each in notes[name]):
            assert {each.get("ANNOTATION_REF") for each in notes[name]} <= {
                each.get("ANNOTATION_ID") for each in notes[parent]
            }
            continue
        assert all(start < end for start, end in spans(name))
        assert all(one[1] <= other[0] for one, other in pairwise(spans(name)))
        assert not parent or all(any(a <= start and end <= b for a, b in spans(parent)) for start, end in spans(name))
