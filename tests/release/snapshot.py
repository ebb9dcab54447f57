"""The record of a release: for each subject, the facts that a program may rely on.

A fact is some words. It still holds if it is the beginning of one of today's, so an argument may gain a default and a
table a last column. Facts that begin with NEEDS are the opposite: they may go, but none may come.
"""

from itertools import groupby
from pathlib import Path

NEEDS = "needs"
WIDTH = 120


def read(name):
    subjects = {}
    for line in Path(__file__).with_name(name).read_text(encoding="utf-8").splitlines():
        if line.startswith(" "):
            head, _, tails = line.strip().rpartition(" > ")
            next(reversed(subjects.values())).extend(f"{head} {tail}".strip() for tail in tails.split(" | "))
        elif not line.startswith("#"):
            subjects[line] = []
    return subjects


def write(name, subjects, release):
    """Refuses to drop what an earlier release promised."""
    broken = {subject: breaks(facts, subjects[subject]) for subject, facts in read(name).items()}
    assert not any(broken.values()), {subject: facts for subject, facts in broken.items() if facts}
    lines = [f"# What releases up to {release} have, by record.py. A change that needs a fact removed is a break."]
    for subject, facts in subjects.items():
        facts = set(facts)
        lines += [subject, *_rows(sorted(fact for fact in facts if not _holds(fact, facts - {fact})))]
    Path(__file__).with_name(name).write_text("\n".join(lines) + "\n", encoding="utf-8")


def _rows(facts, head=()):
    """Words with which several facts begin stand once in a row, before a `>`."""
    rows, nested = [], []
    for word, group in groupby(facts, lambda fact: fact.partition(" ")[0]):
        group = list(group)
        if len(group) > 3:
            nested += _rows([fact.partition(" ")[2] for fact in group], (*head, word))
            continue
        for fact in group:
            if rows and len(f"{rows[-1]} | {fact}") <= WIDTH:
                rows[-1] += f" | {fact}"
            else:
                rows.append(f"  {' '.join(head)} > {fact}" if head else f"  {fact}")
    return rows + nested


def breaks(released, today):
    today = set(today)
    lost = [f"lost: {fact}" for fact in released if not _is_need(fact) and not _holds(fact, today)]
    return lost + [f"new: {fact}" for fact in sorted(today) if _is_need(fact) and fact not in released]


def _holds(fact, facts):
    return fact in facts or any(other.startswith(f"{fact} ") for other in facts)


def _is_need(fact):
    return fact.startswith(f"{NEEDS} ")
