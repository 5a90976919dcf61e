"""The laboratory's reports and the tuning file. Nothing here asserts a speed."""

import csv
import json
import os
import unittest
from pathlib import Path
from xml.etree import ElementTree

import numpy as np
from harness import Case

TINY = "--size 64x48 --max-iter 300 --runs 3 --precision f32 --shape gpu"


def results():
    return json.loads(Path("r.json").read_text())


class Bench(Case):
    def test_reports_agree_with_a_render(self):
        name = '=<a&b>,".json'
        Path(name).write_text('{"re": "-0.6", "radius": "1"}')
        self.escapade(f"bench {name} {TINY} --strategy short --json r.json --csv r.csv --plot r.svg")
        self.escapade(f"render {name} --size 64x48 --max-iter 300 --precision f32 --field f.npy")
        counts = np.load("f.npy")["count"]
        rows = results()["results"]
        self.assertEqual([row["strategy"] for row in rows], ["reference", "textbook", "short"])
        for row in rows:
            self.assertEqual((row["scene"], row["correct"], row["runs"]), (name, True, 3))
            self.assertEqual(row["iterations"], np.where(counts, counts, 300).sum())
            self.assertTrue(row["min_seconds"] <= row["median_seconds"] <= row["max_seconds"])
        self.assertTrue(0.5 < rows[2]["lane_utilisation"] < 1)
        with open("r.csv", newline="") as file:
            table = list(csv.DictReader(file))
        self.assertEqual([(row["scene"], row["driver"]) for row in table], [("'" + name, results()["driver"])] * 3)
        texts = [node.text for node in ElementTree.parse("r.svg").iterfind("{*}text")]
        self.assertLessEqual({name, "short", "billions of iterations a second"}, set(texts))

    def test_utilisation_is_counted(self):
        """Inside the set, 299 useful steps take the first pass of 24, then whole batches."""
        self.escapade(
            f"bench --re -0.1 --radius 0.01 {TINY} --strategy short --sweep batch --values 97,200 --json r.json"
        )
        use = [row["lane_utilisation"] for row in results()["results"][2:]]
        np.testing.assert_allclose(use, [299 / 315, 299 / 424])

    def test_a_wrong_result_gets_no_time(self):
        run = self.escapade(
            f"bench {TINY} --re -0.75 --strategy short --json r.json",
            status=1,
            XDG_CACHE_HOME=os.getcwd(),
            POCL_EXTRA_BUILD_FLAGS="-cl-fast-relaxed-math",
        )
        self.assertIn("WRONG", run.stdout)
        reference, _, short = results()["results"]
        self.assertEqual((short["correct"], short["median_seconds"], short["speedup"]), (False, None, None))
        self.assertGreater(reference["median_seconds"], 0)

    def test_bad_input(self):
        for line, cause in [
            ("nowhere", "seahorse"),
            ("--values 1", "--sweep"),
            ("--plot a.png", ".svg"),
            ("--sweep lanes --values 8,0", "--lanes"),
            ("--device reference", "OpenCL device"),
        ]:
            self.assertIn(cause, self.escapade(f"bench {line}", status=2).stderr)

    def test_tuning_file(self):
        listing = self.escapade("devices").stdout.splitlines()
        at = next(i for i, line in enumerate(listing) if line.endswith("(auto)"))
        key = listing[at][11 : -len("  (auto)")] + listing[at + 2][listing[at + 2].index(", driver") :]
        entry = dict(width=4, vectors=2, halving=0, batch=24, first_pass=0, group=1, items_per_unit=1, run=64)
        good = json.dumps({"format_version": 1, "devices": {key: {"f32": entry}}})
        path = Path("escapade/tuning.json")
        path.parent.mkdir()
        for text, is_used, warns in [
            (good, True, False),
            (good.replace("driver", "older"), False, False),
            (good[:-9], False, True),
            (good.replace('"width": 4', '"width": 3'), False, True),
            (good.replace("24", "0"), False, True),
            ("[]", False, True),
        ]:
            path.write_text(text)
            run = self.escapade(
                "render --size 50x40 --max-iter 99 --verify --stats r.json", XDG_CONFIG_HOME=os.getcwd()
            )
            self.assertEqual(
                ((results()["lanes"], results()["batch"]) == (8, 24), "damaged" in run.stderr), (is_used, warns)
            )


unittest.main()
