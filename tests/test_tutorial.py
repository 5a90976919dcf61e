"""The kernels of cl/tutorial, through `verify` and `bench`."""

import json
import os
import unittest
from pathlib import Path

from harness import FIXTURES, Case

STEPS = sorted(path.stem for path in (FIXTURES / "../../cl/tutorial").glob("*.cl"))
SMALL = "bench tutorial --size 67x41 --max-iter 300 --runs 1 --json r.json"


class Tutorial(Case):
    def results(self):
        return json.loads(Path("r.json").read_text())["results"]

    def test_bench_times_every_step_in_one_table(self):
        table = self.escapade(f"{SMALL} --plot p.svg --report r.html").stdout
        names = ["reference", *STEPS, "replenish"]
        self.assertEqual([row["strategy"] for row in self.results()], names)
        self.assertEqual([line.split()[0] for line in table.splitlines()[-len(names) :]], names)
        self.assertTrue(all(row["correct"] for row in self.results()))
        self.assertEqual(max(row["share_of_best"] for row in self.results()), 1)

    def test_a_miscompiled_step_gets_no_time(self):
        wrong = {"XDG_CACHE_HOME": os.getcwd(), "POCL_EXTRA_BUILD_FLAGS": "-cl-fast-relaxed-math"}
        self.assertIn("WRONG: column", self.escapade(SMALL, status=1, **wrong).stdout)
        for row in self.results():
            self.assertEqual(row["correct"], row["share_of_best"] is not None)
        self.assertFalse(all(row["correct"] for row in self.results()[1:-1]))

    def test_it_refuses_what_it_cannot_draw(self):
        for flags in ("--julia 0,1", "--precision f64", "--bailout 2", "--power 3", "--max-iter 1e10", "--sweep batch"):
            self.assertIn("tutorial", self.escapade(f"{SMALL} {flags}", status=2).stderr)


unittest.main()
