"""Mesa's rusticl on llvmpipe: no fp64, no denormals, and loops that end silently after 65,535 trips."""

import json
import unittest
from pathlib import Path

import numpy as np
from harness import FIXTURES, Case, wrong_share


class Rusticl(Case):
    def render(self, line):
        self.escapade(f"render {line} --field f.npy --stats s.json")
        self.assertIn("llvmpipe", json.loads(Path("s.json").read_text())["device"])
        return np.load("f.npy")["count"]

    def test_orbits_outlast_the_loop_limit(self):
        # Just right of the cusp, counts run from 31,000 to beyond the limit.
        view = "--bounds 0.25,0.25000001,-1e-14,1e-14 --size 16x1 --max-iter 200000 --verify"
        for flags in (
            "",
            *(f"--precision fixed64 --strategy {name}" for name in ("long", "short", "replenish", "compact")),
        ):
            counts = self.render(f"{view} {flags}")
            self.assertTrue(np.any(counts > 65535) and np.any(counts == 0), counts)
        self.render("--size 16x9 --max-iter 200000 --no-shortcuts --verify")

    def test_the_tutorials_persistent_kernels_end(self):
        """With a work-item to a group, every launch would run on to the loop limit, and this would time out."""
        table = self.escapade("bench tutorial --size 64x48 --max-iter 2000 --runs 1").stdout
        self.assertRegex(table, r"7_vectors +1 ")

    def test_deep_truth(self):
        self.assertLessEqual(wrong_share(FIXTURES / "truth/deep-e14.tsv", self.render), 0.01)


unittest.main()
