"""General formulas past the reach of doubles, on views that each defeat one reference or one shortcut."""

import json
import unittest
from pathlib import Path

import numpy as np
from harness import FIXTURES, Case, frames


def table_view(name):
    (table,) = (FIXTURES / "truth").glob(f"anydepth-{name}*")
    return table.read_text().splitlines()[0][2:]


class DeepGeneral(Case):
    def field(self, line):
        self.said = self.escapade(f"render {line} --field f.npy --stats s.json").stderr
        self.stats = json.loads(Path("s.json").read_text())
        return np.load("f.npy")

    def counts(self, line):
        counts = self.field(f"{line} --device reference")["count"]
        self.assertEqual(self.stats["precision"], "deep")
        return counts

    def test_it_is_the_folded_power_where_both_apply(self):
        """The channel root makes the formula general."""
        for formula, view in (
            ("z^2+c", "--re 0 --im 1 --radius 1e-700 --max-iter 3000"),
            ("abs(z)^2+c", "--re -2 --im 1e-400 --radius 1e-399 --max-iter 3000"),
            ("z^2+c;conj(z)^2+c", "--re -2 --im 0 --radius 1e-50 --max-iter 500 --bailout 2"),
        ):
            with self.subTest(formula):
                line = f"--formula {formula} {view} --size 32x18"
                folded, general = self.counts(line), self.counts(f"{line} --channels root")
                self.assertGreater(len(np.unique(folded)), 1)
                self.assertLess(np.mean(folded != general), 0.01)

    def test_each_side_of_an_edge_gets_its_own_count(self):
        """In each view, one side of a line through the centre leaves at the first step."""
        for line in (
            "--formula z+c --start c --bailout 4 --re 2 --im 0",
            "--formula {z=pixel:z=z+floor(pixel)*9,|z|<=50} --re 1 --im 0.5",
            "--formula {z=pixel:if(z>0.5),z=z+9,endif,|z|<=4} --re 0.5 --im 0.25",
            "--formula log(z)+3i --start c --bailout 4 --re -1 --im 0 --rotate 90",
        ):
            with self.subTest(line):
                first = self.counts(f"{line} --radius 1e-350 --size 16x9 --max-iter 20") == 1
                self.assertNotIn("slow", self.said)
                self.assertEqual(first.sum(axis=0).tolist(), [0] * 8 + [9] * 8)

    def test_a_logarithm_is_right_where_a_double_would_underflow(self):
        """|log z| is 460.5 at 1e-200, so only the pixels further out than that survive a step."""
        line = "--formula log(z)+c --julia 0,0 --re 0 --radius 2e-200 --size 20x20 --bailout 460.52 --max-iter 1"
        for depth, bailout in (("2e-200", "460.52"), ("2e-400", "921.035")):
            counts = self.counts(f"{line} --radius {depth} --bailout {bailout} --precision deep")
            self.assertAlmostEqual(counts.mean(), np.pi / 16, delta=0.02)

    def test_a_branch_between_equal_errors_is_seen(self):
        line = "--formula {z=pixel:if(real(z)>imag(z)),z=z*z+pixel,else,z=z*z*z+pixel,endif,|z|<=4} --max-iter 100"
        counts = self.counts(f"{line} --re 0.5 --im 0.5 --radius 1e-50 --size 16x9 --rotate 10")
        self.assertEqual(np.unique(counts, return_counts=True)[1].tolist(), [72, 72])

    def test_a_test_finer_than_doubles_is_decided(self):
        """Newton's method doubles its digits, so squaring the threshold takes one more step."""
        for radius in ("1e-3", "1e-30"):
            line = f"--formula z-(z^2-2)/(2*z) --start c --re 1.3 --im 0.2 --radius {radius} --size 6x4 --max-iter 50"
            counts = [self.field(f"{line} --converge 1e-{n} --device reference")["count"] for n in (50, 100, 200)]
            np.testing.assert_array_equal(np.diff(counts, axis=0), 1)

    def test_a_flat_start_takes_more_bits(self):
        """Each reaches a fixed point whose multiplier is m, by a power k of the pixel's offset."""
        for line, k, m in (
            ("2*z^4-1+c --julia 0,0 --channels root", 4, 8),
            ("2*(z-1)^4+c --julia 0,0 --re 1", 4, 8),
            ("z^2-2+c^3", 3, 4),
            ("z^2-2+c^2", 2, 4),
            ("z^2-1.9+c+z^3-z^3 --julia -0.1,0", 2, 4),
            ("c*sin(z) --julia 1.5,1", 1, 3.25**0.5),
        ):
            with self.subTest(line):
                counts = self.counts(f"--re 0 --formula {line} --radius 1e-200 --size 6x4 --max-iter 2000")
                self.assertAlmostEqual(np.median(counts), k * 200 / np.log10(m), delta=12)
                self.assertNotIn("coarse", self.said)

    def test_skipping_nothing_changes_little(self):
        line = f"{table_view('nova')} --size 24x14 --max-iter 500"
        self.assertLess(np.mean(self.counts(line) != self.counts(f"{line} --no-shortcuts")), 0.02)
        self.assertNotIn("slow", self.said)
        self.assertIn("period", self.escapade(f"render {line} --channels period", 2).stderr)

    def test_channels_are_those_of_plain_iteration(self):
        line = f"{table_view('nova')} --radius 1e-17 --size 48x27 --device reference"
        for more in ("--channels distance,direction,root", "--channels distance,stripe,index --fractint outside=tdis"):
            plain, deep = (self.field(f"{line} {more} --precision {name}") for name in ("f106", "deep"))
            # Nearer the set, a thousandth of a pixel changes them by more than this.
            clear = plain["distance"] > 0.1
            self.assertGreater(clear.mean(), 0.5)
            for name in plain.dtype.names:
                np.testing.assert_allclose(deep[name][clear], plain[name][clear], rtol=2e-3, atol=2e-3, err_msg=name)

    def test_several_references_give_one_picture(self):
        """The centre of a minibrot of z^2.5 + c is a branch point, so no one reference serves."""
        self.escapade(f"info {table_view('power')} --find-minibrot -o m.json")
        line = "m.json --size 64x36 --max-iter 900 --precision deep"
        wanted = self.field(f"{line} --device reference")["count"]
        self.assertTrue((wanted == 0).any() and (wanted != 0).any())
        np.testing.assert_array_equal(self.field(f"{line} --verify")["count"], wanted)
        self.assertIn("agree with direct MPFR", self.said)

    def test_a_minibrot_is_found_from_a_critical_point_or_its_image(self):
        for name in ("cubic", "magnet"):
            with self.subTest(name):
                self.escapade(f"info {table_view(name)} --find-minibrot -o m.json")
                inside = self.counts("m.json --size 33x33 --max-iter 9000") == 0
                # The set's area is 1.5, in a square whose side is 4.5.
                self.assertTrue(inside[16, 16] and 0.05 < inside.mean() < 0.11, inside.mean())
        self.assertIn("critical", self.escapade(f"info {table_view('cubic')} --start c --find-minibrot", 2).stderr)

    def test_the_automatic_limit_reaches_the_picture(self):
        counts = self.counts(f"{table_view('lambda')} --max-iter auto --size 32x18")
        self.assertGreater(counts.min(), 2000)

    def test_a_formula_that_cannot_be_perturbed_says_so(self):
        line = "--formula {z=pixel:z=z+whitesq*9,|z|<=4} --re 0.5 --radius 1e-50 --size 6x4 --max-iter 5"
        counts = self.field(line)["count"]
        self.assertIn("place on the screen", self.said)
        np.testing.assert_array_equal(counts, np.indices((4, 6)).sum(axis=0) % 2)

    def test_without_doubles_the_host_takes_over(self):
        line = f"{table_view('nova')} --size 16x9"
        wanted = self.counts(line)
        np.testing.assert_array_equal(self.field(f"{line} --no-fp64")["count"], wanted)
        self.assertEqual(self.stats["device"], "reference")
        self.assertIn("without doubles", self.escapade(f"render {line} --no-fp64 --device 0", 2).stderr)

    def test_floats_that_overflow_before_an_orbit_turns_chaotic_are_caught(self):
        line = "--formula 0.162*sinh(z)^-2/0.433*sinh(prev+1)^-1+c --start c --bailout 300 --max-iter 700 --size 33x17"
        self.field(f"{line} --re -0.66971138 --im -0.18776428 --radius 7e-6 --no-fp64 --device reference")
        self.assertIn("too coarse", self.said)

    def test_a_step_that_ends_at_exactly_no_move_is_not_taken_for_an_error(self):
        line = "--formula 0.461*tan(z)^-2/0.718*tan(z)^2+c --start c --converge 1e-4 --re 2.857 --im -0.27"
        self.assertTrue((self.counts(f"{line} --radius 4e-31 --size 48x32 --max-iter 40") == 2).all())
        self.assertNotIn("coarse", self.said)

    def test_a_zoom_goes_all_the_way(self):
        self.escapade(f"zoom {table_view('nova')} --size 32x18 --seconds 2 --fps 6 --device reference -o v")
        self.assertEqual(len(frames("v")), 12)


unittest.main()
