"""Counts against tables found by direct MPFR iteration. A few listed pixels are still chaotic."""
import unittest

import numpy as np
from harness import FIXTURES, Case


class Truth(Case):
    def check(self, pattern, flags):
        tables = sorted((FIXTURES / "truth").glob(pattern))
        self.assertTrue(tables)
        for table in tables:
            with self.subTest(table=table.name, flags=flags):
                scene = table.read_text().split("\n")[0][1:]
                self.escapade(f"render {scene} {flags} --field f.npy")
                cols, rows, counts = np.loadtxt(table, dtype=np.int64).T
                wrong = np.count_nonzero(np.load("f.npy")["count"][rows, cols] != counts)
                self.assertLessEqual(wrong, len(counts) // 100)

    def test_shallow(self):
        for flags in ("", "--device reference", "--precision fixed64 --device reference"):
            self.check("shallow-[os]*" if "fixed" in flags else "shallow-*", flags)

    def test_deep(self):
        for flags in ("", "--no-fp64", "--precision deep48 --device reference"):
            self.check("deep-*", flags)


unittest.main()
