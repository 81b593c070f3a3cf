"""The pages made from a manifest: how each notebook ended, and the scorecard."""

import itertools
import re
from collections import Counter
from typing import Any

from .._notebook.claims import DIFFERS, VERDICTS, evidence
from .._notebook.markup import escaped
from .manifest import Manifest

OPENING = """# Scorecard

The claims of Del Pia and Zhou, in our words, against a run of the {} preset on {} cores ({}).

| Verdict | Claims | On |
| --- | --- | --- |"""
READING = """
**We have not seen the paper's figures.** Our copy has its text and tables but no images, so a verdict on a
figure judges only its caption and the prose about it.

## The evidence

Each notebook computes its own verdicts, and the criteria are ours. A *control* is the same criterion, run on
something that ought to fail it. *Inconclusive* means that the control passes too, that the result rests on
our guess at a detail, or that it lies within sampling error. *After a correction* means that the statement
tested, or the model that it is about, is on our list of errors."""


def claims(manifest: Manifest) -> list[tuple[str, dict[str, str]]]:
    """(notebook name, claim), in the order of the paper's numbering."""
    kinds = ["Proposition", "Lemma", "Theorem", "Figure", "Table"]

    def place(pair: tuple[str, dict[str, str]]) -> tuple[int, int]:
        kind, _, number = pair[1]["subject"].replace("Corollary", "Theorem").partition(" ")
        return (kinds.index(kind), int(number)) if kind in kinds and number.isdecimal() else (len(kinds), 0)

    pairs = [(name, claim) for name, ran in manifest["notebooks"].items() for claim in ran.get("claims", [])]
    return sorted(pairs, key=place)


def tally(found: list[dict[str, Any]]) -> str:
    """How many of these claims got each verdict."""
    counts = Counter(claim["verdict"] for claim in found)
    return ", ".join(f"{counts[verdict]} {verdict}" for verdict in VERDICTS if counts[verdict])


def findings(manifest: Manifest) -> list[str]:
    """A sentence for the claims that the run judged, and one for those that it left to the stored run."""
    found = [claim for _, claim in claims(manifest)]
    sources = {
        "Judged by this run": [claim for claim in found if not claim.get("stored")],
        "Taken from the stored full-size run": [claim for claim in found if claim.get("stored")],
    }
    counted = {source: f"{len(part)} claim{'s' * (len(part) > 1)}" for source, part in sources.items()}
    return [f"{source}: {counted[source]} ({tally(part)})." for source, part in sources.items() if part]


def states(manifest: Manifest) -> str:
    """Markdown that says how each notebook's run ended."""
    lines = ["# This run", "", "| Notebook | Preset | State |", "| --- | --- | --- |"]
    for record in manifest["notebooks"].values():
        state = record.get("error") or ("ran on a stand-in" if record.get("stand_in") else "ran")
        link = f"[{escaped(record['title'])}](<{record.get('notebook', 'missing')}>)"
        lines.append(f"| {link} | {record['preset']} | {escaped(state)} |")
    return "\n".join(lines) + "\n"


def _link(subject: str) -> str:
    return f"[{escaped(subject)}](#{re.sub('[^a-z0-9 ]', '', subject.lower()).replace(' ', '-')})"


def _summary(found: list[dict[str, Any]]) -> list[str]:
    """A row of the table for each verdict, then the controls, and the claims that differ."""
    lines = []
    for verdict in VERDICTS:
        if subjects := Counter(claim["subject"] for claim in found if claim["verdict"] == verdict):
            links = (_link(name) + f" (×{count})" * (count > 1) for name, count in subjects.items())
            lines.append(f"| **{verdict}** | {subjects.total()} | {', '.join(links)} |")
    controls = Counter(claim.get("control_passed") for claim in found)
    lines += ["", f"Controls: {controls[False]} fail as they should, and {controls[True]} pass too."]
    if differing := [claim for claim in found if claim["verdict"] == DIFFERS]:
        lines += ["", "What we could not reproduce:", ""]
    return lines + [f"- **{escaped(claim['subject'])}.** {escaped(claim['claim'])}" for claim in differing]


def page(manifest: Manifest, link_prefix: str = "") -> str:
    """Markdown: all the verdicts at a glance, then each one's evidence with a link to its notebook."""
    machine, records, found = manifest["hardware"], manifest["notebooks"], claims(manifest)
    presets = " and ".join(sorted({record["preset"] for record in records.values()}))
    lines = [OPENING.format(presets, machine["cores"], escaped(machine["processor"]))]
    lines += [*_summary([claim for _, claim in found]), "", " ".join(findings(manifest))]
    if failed := [escaped(name) for name, record in records.items() if record["status"] != "ok"]:
        lines += ["", f"These notebooks failed, so their claims are missing: {', '.join(failed)}."]
    lines.append(READING)
    for subject, group in itertools.groupby(found, lambda pair: pair[1]["subject"]):
        lines += ["", f"### {escaped(subject)}"]
        for name, claim in group:
            verdict = f"**{claim['verdict'].capitalize()}**" + " (stored)" * bool(claim.get("stored"))
            link = f"[Notebook](<{link_prefix}{records[name]['notebook']}>)"
            lines += ["", f"{verdict}. {escaped(claim['claim'])} {link}", ""]
            lines += [f"- *{label}* {escaped(text)}" for label, text in evidence(claim)]
    return "\n".join(lines) + "\n"
