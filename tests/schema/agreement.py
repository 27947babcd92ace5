"""Holds the decoder against api/job.schema.json as an independent validator reads it.

Usage: agreement.py DECODE_LINES
"""

import copy
import json
import re
import subprocess
import sys
import unittest
from pathlib import Path

from jsonschema import Draft202012Validator

ROOT = Path(__file__).resolve().parents[2]
DECODER = sys.argv.pop(1)
SCHEMA = json.loads((ROOT / "api/job.schema.json").read_text())
VALIDATOR = Draft202012Validator(SCHEMA)
SEEDS = [json.loads((ROOT / f"tests/fuzz/seeds/{name}.json").read_text()) for name in ("water", "bubbles")]
EXAMPLES = [json.loads(path.read_text()) for path in sorted((ROOT / "api/examples").glob("*.json"))]
REMOVED = object()
STAND_INS = [REMOVED, None, True, -1, 0, 1, 8.5, 1e10, "", "auto", "open", [], [1, 2], {}, {"file": "a"}]
# How the decoder words a fault in a value's form. Its other rules are beyond what a schema can say.
FAULT_OF_FORM = re.compile(r"Unknown key|Must (be .*, not |have |not be empty)|Missing\. (?!A grid)")


def reports(jobs):
    lines = "".join(json.dumps(job) + "\n" for job in jobs)
    answer = subprocess.run([DECODER], input=lines, stdout=subprocess.PIPE, text=True, check=True).stdout
    return zip(jobs, map(json.loads, answer.splitlines()), strict=True)


def places(value, path=()):
    if isinstance(value, dict):
        yield (*path, "stray")
    members = value.items() if isinstance(value, dict) else enumerate(value) if isinstance(value, list) else ()
    for key, member in members:
        yield (*path, key)
        yield from places(member, (*path, key))


def changed(job, path, value):
    job = parent = copy.deepcopy(job)
    for key in path[:-1]:
        parent = parent[key]
    parent[path[-1]] = value
    if value is REMOVED:
        del parent[path[-1]]
    return job


def described_keys(rule):
    for key, inner in rule.get("properties", {}).items():
        yield key, inner
        yield from described_keys(inner)


def all_keys():
    return [pair for rule in (SCHEMA, *SCHEMA["$defs"].values()) for pair in described_keys(rule)]


class Agreement(unittest.TestCase):
    def test_the_schema_is_valid(self):
        Draft202012Validator.check_schema(SCHEMA)

    def test_sound_jobs_and_their_resolved_forms_follow_it(self):
        for job, report in reports(SEEDS + EXAMPLES):
            self.assertEqual(report["errors"], [], job["name"])
            VALIDATOR.validate(job)
            VALIDATOR.validate(report["job"])

    def test_both_judge_every_single_change_alike(self):
        changes = [(seed, path, value) for seed in SEEDS for path in places(seed) for value in STAND_INS]
        accepted = 0
        for (_, path, value), (job, report) in zip(changes, reports([changed(*change) for change in changes])):
            details = [error["detail"] for error in report["errors"]]
            accepted += report["valid"]
            with self.subTest(path=path, value=value, details=details):
                if report["valid"]:
                    self.assertTrue(VALIDATOR.is_valid(job))
                elif any(FAULT_OF_FORM.match(detail) for detail in details):
                    self.assertFalse(VALIDATOR.is_valid(job))
        self.assertTrue(100 < accepted < len(changes) / 2, accepted)

    def test_a_form_can_be_drawn_from_it(self):
        for key, rule in all_keys():
            self.assertTrue("const" in rule or (rule["title"] and rule["description"]), key)

    def test_the_manual_names_every_key(self):
        manual = "".join((ROOT / f"docs/{page}.md").read_text() for page in ("job", "input-files", "forcing"))
        missing = {key for key, _ in all_keys() if not re.search(rf"[`.\"]{re.escape(key)}[`\"]", manual)}
        self.assertEqual(missing, set())


if __name__ == "__main__":
    unittest.main()
