"""escapade.iterate and escapade.orbit, against fields, plain loops and mpmath."""

import pickle
import tracemalloc
import unittest
from decimal import Decimal

import mpmath
import numpy as np
from harness import Case

import escapade

# Every point of this grid is exact, even in floats.
VIEW = {"re": -0.5, "im": 0.125, "radius": 1.25, "size": (64, 40)}
GRID = (-0.5 + (np.arange(64) - 31.5) / 16) + 1j * (0.125 + (19.5 - np.arange(40)[:, None]) / 16)


def random_points(count, seed=1):
    return np.random.default_rng(seed).uniform((-2.2, -1.3), (0.8, 1.3), (count, 2)).view(complex)[:, 0]


def plain_loop(c, z, limit, bailout):
    for n in range(1, limit + 1):
        z = z * z + c
        if abs(z) > bailout:
            return n, z
    return 0, z


class Iterate(Case):
    def test_a_shuffled_grid_gives_the_field(self):
        order = np.random.default_rng(2).permutation(GRID.size)
        field = escapade.field(**VIEW, max_iter=333, precision="f64").ravel()[order]
        wanted = escapade.iterate(GRID.ravel()[order], max_iter=333, device="reference")
        self.assert_same(wanted["count"], field["count"])
        for strategy in ("long", "short", "replenish", "compact"):
            for shape in ("auto", "gpu"):
                with self.subTest(strategy=strategy, shape=shape):
                    got = escapade.iterate(GRID.ravel()[order], max_iter=333, strategy=strategy, shape=shape)
                    self.assert_same(got[["count", "z"]], wanted[["count", "z"]])
                    np.testing.assert_allclose(got["offset"], field["offset"], atol=1e-4)

    def test_julia_sets_formulas_and_channels(self):
        for options in [
            {"precision": "f32", "channels": ["distance", "stripe"]},
            {"precision": "f48", "formula": "z^2+c; abs(z)^3+c", "shape": "gpu", "lanes": 2},
        ]:
            field = escapade.field(**VIEW, julia=-0.75 + 0.125j, max_iter=101, **options)
            got = escapade.iterate(-0.75 + 0.125j, GRID, max_iter=101, verify=True, **options)
            self.assert_same(got["count"], field["count"])
            if "channels" in options:
                np.testing.assert_allclose(got["distance"], field["distance"] / 16, rtol=1e-3)
                np.testing.assert_allclose(got["stripe"], field["stripe"], atol=1e-3)

    def test_the_last_z_is_that_of_the_limit(self):
        """The limits straddle the first pass, a piece and a batch."""
        c = random_points(700)
        for limit in (1, 2, 24, 25, 26, 33, 34, 41, 57, 58, 97, 98, 500):
            for shape in ("auto", "gpu"):
                escapade.iterate(c, max_iter=limit, shape=shape, verify=True)
        got = escapade.iterate(c, 0.1j, max_iter=12)
        counts, last = zip(*(plain_loop(each, 0.1j, 12, 256) for each in c), strict=True)
        self.assert_same(got["count"], counts)
        np.testing.assert_allclose(got["z"], last, rtol=1e-9)

    def test_orbits_that_leave_and_come_back(self):
        """These stay bounded for ever, but after a while they pass a bailout of 1.95 for a single step."""
        for many in (30, 3000):
            c = np.concatenate([np.linspace(-1.96, -1.951, many), random_points(3000) / 4])
            got = escapade.iterate(c, 1.7, bailout=1.95, max_iter=400, verify=True)
            self.assertGreater((got["count"][:many] > 40).sum(), 0)
        c = np.concatenate([-2 + random_points(30) * 1e-9, random_points(3000)])
        escapade.iterate(c, bailout=2, verify=True)
        escapade.iterate(c, bailout=1.5, verify=True)

    def test_shortcuts_and_periods(self):
        c = random_points(5000)
        got = escapade.iterate(c, last_z=False)
        self.assertEqual(got.dtype.names, ("count", "offset"))
        self.assert_same(got["count"], escapade.iterate(c)["count"])
        got = escapade.iterate([0, -1, -0.12 + 0.74j, -1.31, 1], channels="period", device="reference")
        self.assertEqual(list(got["period"]), [1, 2, 3, 4, 0])

    def test_any_arrays_that_broadcast(self):
        c, z0 = random_points(900)[:, None], np.linspace(-1, 1, 700, dtype=np.float32)
        tracemalloc.start()
        got = escapade.iterate(c, z0, max_iter=20)
        peak = tracemalloc.get_traced_memory()[1]
        tracemalloc.stop()
        self.assertLess(peak, got.nbytes + (20 << 20))
        self.assert_same(got, escapade.iterate(c + 0 * z0, z0 + 0 * c, max_iter=20))
        self.assert_same(escapade.iterate(GRID.T[::-1]), escapade.iterate(GRID).T[::-1])
        self.assertEqual((escapade.iterate(1).shape, escapade.iterate(1)["count"]), ((), 5))
        self.assertEqual(escapade.iterate(np.empty((0, 3))).shape, (0, 3))
        self.assertEqual(escapade.iterate([1, 1e308], max_iter=5e9, device="reference")["count"].dtype, np.uint64)

    def test_bad_input(self):
        for c, z0, options, cause in [
            ([[0, 1], [np.nan, 2]], None, {}, r"c\[1, 0\] is nan, which is not finite"),
            (0, [0, complex(0, np.inf)], {}, r"z0\[1\] is infj"),
            (np.zeros(3), np.zeros(4), {}, r"do not broadcast.*\(3,\) and \(4,\)"),
            ("0.25", None, {}, "real or complex numbers"),
            (0, None, {"precision": "deep"}, "f32, f48 or f64"),
            (0, None, {"radius": 1}, "does not take the option radius"),
        ]:
            with self.assertRaisesRegex(escapade.InputError, cause):
                escapade.iterate(c, z0, **options)


class Orbit(Case):
    def test_a_chaotic_orbit_keeps_its_digits(self):
        """It loses about a bit at each step."""
        got = escapade.orbit("-1.99", digits=40, max_iter=1500)
        with mpmath.workdps(1000):
            z = mpmath.mpf(0)
            for x, y in got:
                self.assertLessEqual(abs(mpmath.mpf(str(x)) - z), abs(z) * 1e-39)
                self.assertEqual(y, 0)
                z = z * z + mpmath.mpf("-1.99")
        self.assertEqual(len(got), 1501)

    def test_a_point_keeps_every_digit(self):
        self.assertEqual(escapade.orbit("-1e-3 + 0.74j", digits=9, max_iter=1)[1], (Decimal("-0.001"), Decimal("0.74")))
        self.assertEqual(escapade.orbit(0.1, digits=99, max_iter=1)[1][0], Decimal.from_float(0.1))
        third = escapade.orbit(np.longdouble(1) / 3, digits=30, max_iter=1)[1][0]
        self.assertEqual(np.longdouble(str(third)), np.longdouble(1) / 3)

    def test_it_ends_at_the_count(self):
        self.assertEqual(list(escapade.orbit(1)), [0, 1, 2, 5, 26, 677])
        self.assertEqual(list(escapade.orbit(1j, -1 - 1j, formula="burning-ship", max_iter=2)), [-1 - 1j, 3j, -9 + 1j])
        self.assertEqual(escapade.orbit("-0.01", "0.1", digits=5, max_iter=2)[2], (Decimal("-0.01"), 0))
        field = escapade.field(re="1e-400", im=1, radius="1e-420", size=(1, 1), max_iter=5000, device="reference")
        self.assertEqual(len(escapade.orbit(("1e-400", 1), max_iter=5000)) - 1, field["count"][0, 0])

    def test_bad_input(self):
        for c, options, cause in [
            (np.nan, {}, "not finite"),
            ([1, 2, 3], {}, "one number"),
            (0, {"digits": 0}, "digits"),
        ]:
            self.assertRaisesRegex(escapade.InputError, cause, escapade.orbit, c, **options)


class Fields(Case):
    def test_a_field_knows_where_it_is(self):
        field = escapade.field(**VIEW, precision="f64")
        self.assertEqual((field.extent, field.precision), ((-2.5, 1.5, -1.125, 1.375), "f64"))
        self.assert_same(escapade.field(field.location), field)
        for copy in (field.copy(), pickle.loads(pickle.dumps(field))):
            self.assertEqual((copy.location, copy.precision), (field.location, "f64"))
        for plain in (field["count"], field[1:], field["count"] + field["offset"]):
            self.assertIs(type(plain), np.ndarray)
        for options, extent in [
            ({**VIEW, "flip": True}, (-2.5, 1.5, 1.375, -1.125)),
            ({"bounds": (-2, 1, 0, 1), "size": (4, 5)}, (-2.5, 1.5, -0.125, 1.125)),
            ({**VIEW, "transform": (2, 0, 0, 1)}, (-4.5, 3.5, -1.125, 1.375)),
            ({**VIEW, "rotate": 10}, None),
            ({**VIEW, "radius": "1e-30", "max_iter": 9}, None),
        ]:
            self.assertEqual(escapade.field(**options, device="reference").extent, extent)


unittest.main()
