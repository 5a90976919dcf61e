"""The scalar definitions give the same counts on ARM as here. The arguments run the ARM command."""

import subprocess
import sys
import unittest

import numpy as np
from harness import DEEP, VIEW, Case

ARM = sys.argv[1:]
SEAHORSE = "--re -0.743643887037151 --im 0.13182590420533 --max-iter 3000"
SCENES = [
    *(f"{VIEW} --precision {name}" for name in ("f32", "f64", "fixed32", "fixed64")),
    *(f"{SEAHORSE} --radius 1e-8 --precision {name}" for name in ("f48", "f64", "deep", "deep32", "deep48")),
    *(f"{DEEP} --precision {name}" for name in ("deep", "deep32", "deep48")),
    "--re 0 --im 1 --radius 1e-400 --max-iter 5000",
    "--julia -0.8,0.156 --max-iter 500 --rotate 30",
    "--power 5 --max-iter 200",
    "--formula z^2+c;absim(z)^2+c --max-iter 300",
    "--formula burning-ship --re -2 --im 0 --radius 1e-30 --max-iter 500",
]


class Arm(Case):
    def test_counts_are_those_of_this_machine(self):
        for scene in SCENES:
            with self.subTest(scene):
                line = f"render {scene} --size 48x32 --device reference --quiet --field"
                subprocess.run([*ARM, *line.split(), "arm.npy"], check=True)
                self.escapade(f"{line} here.npy")
                arm, here = np.load("arm.npy"), np.load("here.npy")
                self.assertGreater(len(np.unique(here["count"])), 5)
                np.testing.assert_array_equal(arm["count"], here["count"])
                np.testing.assert_allclose(arm["offset"], here["offset"], atol=1e-4)


unittest.main(argv=sys.argv[:1])
