"""Counts against tables found by direct MPFR iteration. A few listed pixels are still chaotic."""

import os
import subprocess
import sys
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

    def test_formulas(self):
        self.check("formula-*", "--device reference")
        self.check("formula-*", "--no-fp64 --device reference")
        for flags in ("", "--no-fp64 --shape gpu"):
            self.check("formula-s[hk][ie][pw]*", flags)

    def test_general_formulas(self):
        for flags in ("--device reference", "--no-fp64 --device reference"):
            self.check("general-*", flags)
        self.check("general-nova.tsv", "")

    def test_general_formulas_at_any_depth(self):
        self.check("anydepth-*", "--device reference")
        self.check("anydepth-nova*", "")

    def test_awkward_choices(self):
        for flags in ("", "--no-fp64"):
            self.check("choice-*", f"{flags} --device reference")
            self.check("choice-j*", flags)

    def test_long(self):
        """These give a range, as direct iteration would take days."""
        self.check("long-neck*" if "ESCAPADE_TEST_BRIEF" in os.environ else "long-*", "")
        self.check("long-*[k6].tsv", "--no-fp64 --shape gpu")

    def test_the_generator_gives_the_same_tables(self):
        for name in ("shallow-julia", "deep-e14", "deep-tip-bailout-2"):
            head, *lines = (FIXTURES / f"truth/{name}.tsv").read_text().splitlines()
            pixels = [f"--pixel={line.split()[0]},{line.split()[1]}" for line in lines[::50]]
            command = [sys.executable, FIXTURES / "../../scripts/make_truth.py", *head.split()[1:], *pixels]
            self.assertEqual(subprocess.check_output(command, text=True).splitlines(), [head, *lines[::50]])


unittest.main()
