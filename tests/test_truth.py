"""Counts against tables found by direct MPFR iteration. A few listed pixels are still chaotic."""

import os
import unittest

import numpy as np
from harness import FIXTURES, Case, wrong_share


class Truth(Case):
    def check(self, pattern, flags):
        def render(scene):
            self.escapade(f"render {scene} {flags} --field f.npy")
            return np.load("f.npy")["count"]

        tables = sorted((FIXTURES / "truth").glob(pattern))
        self.assertTrue(tables)
        for table in tables:
            with self.subTest(table=table.name, flags=flags):
                self.assertLessEqual(wrong_share(table, render), 0.01)

    def test_shallow(self):
        for flags in (
            "",
            "--device reference",
            "--precision fixed64 --device reference",
            "--no-fp64",
            "--no-fp64 --shape gpu",
        ):
            self.check("shallow-[os]*" if "fixed" in flags else "shallow-*", flags)

    def test_deep(self):
        for flags in ("", "--no-fp64", "--precision deep48 --device reference"):
            self.check("deep-[jt]*" if flags and "ESCAPADE_TEST_BRIEF" in os.environ else "deep-*", flags)


unittest.main()
