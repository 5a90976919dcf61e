"""--verify and `escapade verify` say exactly what they checked."""

import unittest

from harness import VIEW, Case

FINE = "--re 0 --im 1 --radius 1e-11 --size 16x9 --max-iter 100"


class Claims(Case):
    def said(self, line):
        return self.escapade(f"{line} --verify").stderr

    def test_it_checks_the_samples_that_were_drawn(self):
        said = self.said(f"render {FINE} --aa 8")
        self.assertIn("all 9216 counts equal the reference's (9216 in deep)", said)
        self.assertRegex(said, "[1-9][0-9]* stable pixels agree with direct MPFR")
        self.assertIn("(144 in f64, 9216 in deep)", self.said(f"render {FINE} --aa 8 -o a.png --field a.npy"))
        self.assertIn("all 144 counts", self.said(f"render {FINE} --relief 1"))

    def test_zooms_and_curves_say_so_too(self):
        self.assertIn("all 432 counts", self.said(f"zoom {VIEW} --size 16x9 --seconds 0.1 -o frames"))
        self.assertIn("all 129 heights", self.said("curve -o c.csv"))

    def test_the_reference_is_not_checked_against_itself(self):
        for line in (f"render {VIEW} --size 16x9", "curve -o c.csv"):
            said = self.said(f"{line} --device reference")
            self.assertIn("not checked", said)
            self.assertNotIn("verified", said)

    def test_it_says_when_no_kernel_drew(self):
        self.assertIn("no kernel was checked", self.said(f"render {VIEW} --size 16x9 --device reference"))

    def test_every_floating_arithmetic_meets_mpfr(self):
        for line in (f"render {VIEW}", f"render {VIEW} --precision f64", f"zoom {VIEW} --seconds 0.1 -o frames"):
            self.assertRegex(self.said(f"{line} --size 16x9"), "[1-9][0-9]* stable pixels agree with direct MPFR")

    def test_a_coarse_choice_succeeds_and_gives_its_share(self):
        said = self.said("render --julia 0.25000001,0 --size 32x18 --max-iter 50000 --precision f32")
        self.assertRegex(said, "f32 is too coarse.* (2[0-9]|3[0-4])% of the stable pixels")

    def test_no_stable_pixel_is_no_check(self):
        # The one pixel is on the real axis, where a nudge to either side makes it escape.
        said = self.said("render --re -1.9 --radius 1e-20 --size 1x1 --max-iter 5000")
        self.assertIn("not checked against MPFR", said)
        self.assertNotIn("stable pixels agree", said)

    def test_the_command_lists_what_it_skips(self):
        table = self.escapade("verify --device 0 --precision fixed32 --strategy replenish --shape cpu").stdout
        self.assertRegex(table, r"power 7 +0  skipped: the arithmetic has only z\^2\+c")
        self.assertEqual((table.count(" ok"), table.count("skipped:")), (5, 6))
        self.assertIn("5 passed, 0 failed, 6 skipped", table)


unittest.main()
