"""--max-iter auto, and the warning for a picture in which nothing escaped."""

import json
import resource
import unittest

import numpy as np
from harness import Case

SEAHORSE = "--re -0.743643887037151 --im 0.13182590420533 --radius 1e-10"


class AutomaticLimit(Case):
    def limit(self, flags):
        run = self.escapade(f"info {flags}")
        self.assertEqual(run.stderr, "")
        return json.loads(run.stdout)["max_iter"]

    def test_a_view_inside_by_proof_needs_no_long_orbit(self):
        for centre in ("-0.75", "0.25", "-1.7548776662"):
            self.assertEqual(self.limit(f"--size 64x36 --re {centre} --radius 1e-20"), 1000)

    def test_it_says_when_it_gives_up(self):
        run = self.escapade("render --size 64x36 --re -1.25 --radius 1e-20")
        self.assertIn("the automatic limit gave up", run.stderr)
        self.assertIn("--max-iter", run.stderr)
        # The BLA table for an orbit of that length would take 2 GB.
        self.assertLess(resource.getrusage(resource.RUSAGE_CHILDREN).ru_maxrss, 1000000)

    def test_slow_escapes_are_not_taken_for_the_inside(self):
        neck = "--re -0.75 --im 0.00001 --radius 2e-10"
        self.escapade(f"render {neck} --size 160x90 --field f.npy")
        self.assertEqual(np.load("f.npy")["count"][45, 80], 314164)
        # Half of this set escapes at once, and the rest only after about 314,000 iterations.
        self.assertGreater(self.limit("--julia 0.2500000001,0"), 400000)
        self.assertGreater(self.limit("--julia 0.2500001,0 --radius 7"), 10000)

    def test_a_thin_line_of_escapes_is_found(self):
        self.escapade("render --re -0.75 --im 0.0001 --radius 1e-5 --field f.npy")
        self.assertEqual(np.load("f.npy")["count"][540, 959], 31421)
        # This line is a fifth of a pixel wide, and only the middle column lies on it.
        self.assertGreater(self.limit("--re -0.75 --im 0.00005 --radius 0.000005 --size 4001x801"), 62832)

    def test_orbits_that_are_still_creeping_get_a_warning(self):
        for flags in ("--julia 0.250000000001,0", "--julia 0.25000000000000000001,0", "--julia -0.75,1e-9"):
            self.assertIn("undecided", self.escapade(f"info {flags}").stderr)
        self.assertIn("undecided", self.escapade("info --formula burning-ship --julia 0.250000000001,0").stderr)
        for flags in ("--julia 0.25,0", "--julia -0.75,0", "--formula burning-ship"):
            self.limit(flags)

    def test_the_size_hardly_matters(self):
        sizes = ("640x360", "300x300", "16x9", "200x900", "8000x4000")
        limits = [self.limit(f"--formula burning-ship --size {size}") for size in sizes]
        self.assertLessEqual(max(limits), 2.5 * min(limits))

    def test_another_view_gets_another_limit(self):
        self.escapade("render --size 32x18 -o auto.png")
        self.escapade("render --size 32x18 --max-iter 1000 -o given.png")
        self.assertEqual(self.limit(f"auto.png {SEAHORSE}"), self.limit(f"{SEAHORSE} --size 32x18"))
        self.assertGreater(self.limit(f"auto.png {SEAHORSE}"), 1000)
        self.assertGreater(self.limit("auto.png --formula burning-ship"), 1000)
        self.assertEqual(self.limit(f"given.png {SEAHORSE}"), 1000)
        self.assertEqual(self.limit("auto.png --size 900x100 --palette jet"), 1000)
        self.escapade("info auto.png --max-iter 77 -o mine.json")
        self.assertEqual(self.limit(f"mine.json {SEAHORSE}"), 77)

    def test_a_picture_with_no_escape_gets_advice(self):
        inside = "--re -0.2 --radius 0.01 --size 16x9"
        for line in (
            f"render {inside} --field f.npy",
            f"render {inside} --aa 2",
            "color f.npy",
            f"zoom {inside} --seconds 0.1 -o frames",
        ):
            self.assertRegex(self.escapade(line).stderr, "warning: nothing escaped.*--max-iter")
        self.assertNotIn("warning", self.escapade("render --size 16x9").stderr)


unittest.main()
