"""Other formulas through the command: framing them, finding places, and their files."""

import cmath
import json
import math
import unittest
from pathlib import Path

import numpy as np
from harness import FIXTURES, Case

HYBRID = "z^2+c;(0.6-0.9i)*absre(z^3)+c"
SMALL = "--size 96x54 --device reference"


def truth_view(name):
    return (FIXTURES / f"truth/{name}.tsv").read_text().split("\n")[0][1:]


def modulus_after(steps, c, count):
    z = 0j
    for n in range(count):
        z = steps[n % len(steps)](z) + c
    return abs(z)


class Places(Case):
    def info(self, line):
        return json.loads(self.escapade(f"info {line}").stdout)

    def field(self, line):
        self.escapade(f"render {line} --field f.npy")
        return np.load("f.npy")

    def test_fit_frames_the_whole_set(self):
        for formula in ("celtic", HYBRID, "100*z^2+c", "mandelbrot --fit", "buffalo --julia 0.1,0.2"):
            with self.subTest(formula):
                inside = self.field(f"--formula {formula} {SMALL} --max-iter 30")["count"] == 0
                self.assertFalse(inside[[0, -1]].any() or inside[:, [0, -1]].any())
                self.assertGreater(max(inside.any(0).mean(), inside.any(1).mean()), 0.5)

    def assert_framed(self, fractal, points, least_share):
        """`points` are of the set, and must span `least_share` of the view in some direction."""
        for width, height, degrees in ((160, 90, 0), (10, 900, 0), (4000, 10, 37), (50, 50, 200)):
            with self.subTest(fractal, width=width):
                view = self.info(f"--formula {fractal} --fit --size {width}x{height} --rotate {degrees} --max-iter 9")
                centre = complex(float(view["re"]), float(view["im"]))
                seen = (np.array(points) - centre) / cmath.rect(float(view["radius"]), math.radians(degrees))
                shares = np.array([seen.real * height / width, seen.imag])
                self.assertLessEqual(np.abs(shares).max(), 1)
                self.assertGreater(np.ptp(shares, axis=1).max() / 2, least_share)

    def test_fit_takes_in_thin_tips_and_specks(self):
        for power in (2, 4, 8, 16):
            # The real tip is -2^(1 / (power - 1)), and the set has a symmetry of order power + 1.
            tips = -(2 ** (1 / (power - 1))) * np.exp(2j * np.pi * np.arange(power + 1) / (power + 1))
            self.assert_framed(f"tricorn --power {power}", tips, 0.7)
        for constant in (1e-6, 1e6):
            tips = -2 / constant * np.exp(2j * np.pi * np.arange(3) / 3)
            self.assert_framed(f"{constant:f}*conj(z)^2+c", tips, 0.7)
        self.assert_framed("perpendicular-mandelbrot", [-2, 1 + 2**0.5 * 1j, 1 - 2**0.5 * 1j], 0.7)
        self.assert_framed("buffalo --power 6", [-(2**0.2), cmath.rect(1, 2 * math.pi / 3)], 0.1)
        # This set is a hundred million times smaller than the radius beyond which orbits surely escape.
        self.assert_framed("0.000001*z^2+c;1000000*z^2+c", [0, -0.01, 0.005 + 0.00866j], 0.2)

    def test_fit_takes_in_all_of_a_julia_set(self):
        for power, c in ((2, 1j), (2, 1e6 + 0j), (4, -1.93 + 1.96j), (3, -2e5 + 9e5j), (8, 0.9 - 0.9j)):
            points = np.array([1 + 0j])
            for _ in range(30):  # Going backwards leads to the set.
                roots = np.outer((points - c) ** (1 / power), np.exp(2j * np.pi * np.arange(power) / power))
                points = np.random.default_rng(0).permutation(roots.ravel())[:2000]
            self.assert_framed(f"z^{power}+c --julia={c.real},{c.imag}", points, 0.49)

    def test_a_fitted_view_that_is_right_stays_as_it_was_released(self):
        scene = self.info("--formula z^2+c;absim(z)^2+c --max-iter 9")
        self.assertEqual((scene["re"], scene["im"], scene["radius"]), ("-0.49", "-0.09", "1.2"))

    def test_the_first_names_keep_their_view(self):
        for formula in ("mandelbrot", "burning-ship", "tricorn", "z^2+c"):
            scene = self.info(f"--formula {formula} --max-iter 9")
            self.assertEqual((scene["re"], scene["radius"]), ("-0.75", "1.25"))

    def test_smooth_values_are_continuous_and_distances_follow_the_gradient(self):
        """A step k z^d adds ln |k| / (d - 1) to ln |z|, which is that step's shift."""
        for formula, shifts, steps in (
            (
                HYBRID,
                (0, math.log(abs(0.6 - 0.9j)) / 2),
                (lambda z: z**2, lambda z: (0.6 - 0.9j) * complex(abs((z**3).real), (z**3).imag)),
            ),
            ("3*abs(z)^2+c", (math.log(3),), (lambda z: 3 * complex(abs(z.real), abs(z.imag)) ** 2,)),
            ("z^4+c;conj(z)^2+c", (0, 0), (lambda z: z**4, lambda z: z.conjugate() ** 2)),
        ):
            with self.subTest(formula):
                view = "--re 3.5 --im 0.5 --radius 0.002 --size 1001x1 --max-iter 50 --precision f64"
                row = self.field(f"--formula {formula} {view} --channels distance --device reference")[0]
                self.assertGreater(len(set(row["count"])), 1)
                self.assertLess(np.abs(np.diff(row["count"] + row["offset"].astype(float))).max(), 0.05)
                c, count = 3.5 + 0.5j, row["count"][500]
                here, right, up = (modulus_after(steps, c + move, count) for move in (0, 1e-8, 1e-8j))
                gradient = math.hypot(right - here, up - here) / 1e-8 * 0.004
                potential = math.log(here) + shifts[(count - 1) % len(shifts)]
                self.assertAlmostEqual(row["distance"][500] * gradient / (here * potential), 1, delta=1e-3)

    def test_deep_channels_match_plain_ones(self):
        view = f"--formula {HYBRID} --max-iter 60 {SMALL} --channels distance"
        plain, deep = (self.field(f"{view} --precision {name}") for name in ("f64", "deep"))
        self.assert_same(plain["count"], deep["count"])
        np.testing.assert_allclose(plain["offset"], deep["offset"], atol=1e-3)
        np.testing.assert_allclose(plain["distance"], deep["distance"], rtol=1e-2)

    def test_a_minibrot_is_found_and_framed(self):
        for view in (
            "--formula burning-ship --re -1.7625 --im -0.028 --radius 1e-3",
            truth_view("formula-power3-e30"),
            truth_view("formula-skewed-e24"),
            truth_view("formula-hybrid-e15"),
        ):
            with self.subTest(view):
                run = self.escapade(f"info {view} --find-minibrot --unskew -o mini.json")
                period = int(run.stderr.split("period ")[1].split()[0])
                inside = self.field(f"mini.json {SMALL} --max-iter {period * 60}")["count"] == 0
                self.assertTrue(inside[26:28, 47:49].any())
                self.assertTrue(0.01 < inside.mean() < 0.6, inside.mean())

    def test_a_multiple_of_a_period_is_not_taken_for_it(self):
        run = self.escapade("info --re -0.743643887 --im 0.131825904 --radius 1e-6 --max-iter 9 --find-minibrot")
        self.assertIn("period 78", run.stderr)
        self.assertLess(float(json.loads(run.stdout)["radius"]), 1e-5)

    def test_a_minibrot_keeps_what_was_typed(self):
        view = "--re -1.7685 --im 0.0008 --radius 1e-4"
        typed = "--max-iter 77777 --bailout 9 --rotate 30 --size 64x48 --precision f64 --aa 2 --coloring log"
        before, after = (self.info(f"{view} {typed} {more}") for more in ("", "--find-minibrot"))
        self.assertEqual({key for key in before | after if before.get(key) != after.get(key)}, {"re", "im", "radius"})
        for limit in ("55", "auto"):
            self.escapade(f"info {view} --max-iter {limit} -o a.json")
            self.assertEqual(self.info("a.json --find-minibrot --max-iter 77777")["max_iter"], 77777)
            self.assertTrue(self.info("a.json --find-minibrot")["max_iter_chosen"])

    def test_a_view_inside_the_set_has_no_minibrot(self):
        view = "--formula z^2+c;absim(z)^2+c --re -1.7625 --im 0 --radius 1e-3"
        self.assertIn("found none", self.escapade(f"info {view} --find-minibrot", status=2).stderr)

    def test_a_share_of_the_depth(self):
        view = "--re -0.743643887037151 --im 0.13182590420533 --radius 1e-8 --max-iter 9 --find-minibrot"
        half, most, whole = (self.info(f"{view} --depth-share {share}") for share in (0.5, 0.75, 1))
        self.assertEqual(half["re"][:22], whole["re"][:22])
        depths = [math.log10(float(scene["radius"])) for scene in (half, most, whole)]
        self.assertAlmostEqual(depths[1], (depths[0] + depths[2]) / 2, delta=0.01)
        self.assertTrue(depths[2] + 2 < depths[0] < -10)

    def test_formulas_come_back_from_other_programs_files(self):
        for formula, name in (
            ("z^2+c;absim(z)^3+c;conj(abs(z)^2)+c", "a.f3.toml"),
            ("-z^2+c;absre(z^5)+c", "a.f3.toml"),
            ("buffalo --power 3", "a.kfr"),
            ("perpendicular-celtic", "a.kfr"),
            (HYBRID, "a.json"),
        ):
            with self.subTest(formula):
                view = f"--formula {formula} --size 96x54 --max-iter 20"
                self.escapade(f"info {view} -o {name}")
                given, read = (self.field(f"{place} {SMALL} --precision f64") for place in (view, name))
                self.assert_same(given["count"], read["count"])

    def test_what_a_file_cannot_hold_is_named(self):
        self.assertIn(".f3.toml", self.escapade(f"info --formula {HYBRID} -o a.kfr", status=2).stderr)
        Path("a.f3.toml").write_text('location.zoom = "1"\n[[formula]]\nopcodes = "sqr sin add"\n')
        self.assertIn("'sin'", self.escapade("info a.f3.toml", status=2).stderr)

    def test_deep_distances_pass_the_self_check_and_are_verified(self):
        view = truth_view("formula-ship-e101")
        said = self.escapade(f"render {view} --size 32x18 --coloring distance --device pocl --verify -o a.png").stderr
        self.assertIn("MPFR", said)


unittest.main()
