"""The looks, and the channels that they are made from, against NumPy's own iteration."""

import json
import unittest
from pathlib import Path

import numpy as np
from harness import FIXTURES, Case, pixels

WIDTH, HEIGHT = 120, 80
VIEW = f"--re -0.6 --im 0.2 --radius 1.1 --max-iter 200 --size {WIDTH}x{HEIGHT} --precision f64"
CHANNELS = "--channels distance,angle,direction,stripe,triangle,point-trap,cross_trap,circle_trap,period"
MINIBROT = "--re 3.1920663282199379704631535673536e-11 --im 1.0000000000165736626019828846043 --radius 7e-24"
ROWS, COLS = np.mgrid[:HEIGHT, :WIDTH]
C = -0.6 + 0.2j + 2.2 / HEIGHT * (COLS + 0.5 - WIDTH / 2 + 1j * (HEIGHT / 2 - ROWS - 0.5))


def statistics_of(c, count, offset):
    z, now = c, dict.fromkeys(("stripe", "triangle", "point_trap", "cross_trap", "circle_trap"), 0.5)
    for _ in range(count - 1):
        w, z, before = z * z, z * z + c, now
        low, high = abs(abs(w) - abs(c)), abs(w) + abs(c)
        terms = {"stripe": 0.5 + 0.5 * np.sin(5 * np.angle(z)), "triangle": (abs(z) - low) / (high - low)}
        traps = {"point_trap": abs(z), "cross_trap": min(abs(z.real), abs(z.imag)), "circle_trap": abs(abs(z) - 1)}
        now = {name: 0.7 * before[name] + 0.3 * term for name, term in terms.items()}
        now |= {name: min(1.5 * before[name], distance, 8) for name, distance in traps.items()}
    share = np.clip(offset + np.log2(np.log(256)), 0, 1)
    return {name: before[name] + (now[name] - before[name]) * share for name in now}


def roughness(picture):
    return np.abs(np.diff(picture.astype(int), axis=1)).mean()


class Looks(Case):
    def picture(self, line):
        self.escapade(f"render {line} -o a.png")
        return pixels("a.png")

    def field(self, line):
        self.escapade(f"render {line} --field a.npy")
        return np.load("a.npy")

    def test_statistics_follow_their_definitions(self):
        field = self.field(f"{VIEW} {CHANNELS} --verify")
        places = np.argwhere((field["count"] > 1) & (field["count"] < 30))[::37]
        self.assertGreater(len(places), 100)
        for at in map(tuple, places):
            for name, value in statistics_of(C[at], field["count"][at], field["offset"][at]).items():
                self.assertAlmostEqual(field[name][at], value, delta=1e-3, msg=name)

    def test_the_direction_points_downhill_in_the_image(self):
        for more in ("", "--rotate 70 --flip", "--transform 1,0.5,0,2", "--formula tricorn --rotate 30"):
            field = self.field(f"{VIEW} {CHANNELS} {more} --device reference")
            down, across = np.gradient(field["count"] + field["offset"].astype(float))
            error = np.angle(np.exp(1j * field["direction"]) / (-across + 1j * down + 1e-30))
            self.assertLess(np.quantile(np.abs(error[field["distance"] > 6]), 0.9), 0.02, more)

    def test_periods(self):
        field = self.field(f"{VIEW} {CHANNELS} --max-iter 3000")
        self.assertFalse(field["period"][field["count"] > 0].any())
        for c, period in [
            (-0.2, 1),
            (-1, 2),
            (-0.12 + 0.745j, 3),
            (-1.31, 4),
            (0.282 + 0.53j, 4),
            (-0.504 + 0.563j, 5),
        ]:
            self.assertEqual(field["period"].flat[np.abs(C - c).argmin()], period, c)
        deep = self.field(f"{MINIBROT} --size 60x45 --max-iter 50000 --channels period --device reference")["period"]
        self.assertLessEqual({35, 70, 105}, set(deep.flat))
        self.assertFalse((deep % 35).any())

    def test_each_look_differs_and_comes_back_from_a_field(self):
        self.field(f"{VIEW} {CHANNELS}")
        names = "lit auto smooth angle stripe triangle point-trap cross-trap circle-trap".split()
        seen = set()
        for look in [*(f"--coloring {name}" for name in names), "--light 1", "--shade 2", "--inside period"]:
            wanted = self.picture(f"{VIEW} {CHANNELS} {look}")
            self.escapade(f"color a.npy {look} -o b.png")
            self.assert_same(pixels("b.png"), wanted)
            seen.add(wanted.tobytes())
        self.assertEqual(len(seen), len(names) + 3)
        self.field(VIEW)
        self.assertIn("--channels stripe", self.escapade("color a.npy --coloring stripe", status=2).stderr)

    def test_the_device_paints_what_the_reference_does(self):
        for look in ("", "--aa 3", "--aa 4 --adaptive", "--aa 2 --relief 1", "--coloring histogram"):
            run = self.escapade(f"render {VIEW} {look} --shape gpu --verify -o b.png")
            self.assertIn("colours from the device equal", run.stderr)
            self.assert_same(self.picture(f"{VIEW} {look} --device reference"), pixels("b.png"))

    def test_the_default_shows_structure_that_smooth_hides(self):
        view = (FIXTURES / "truth/deep-e533.tsv").read_text().split("\n")[0][1:] + " --size 320x180"
        self.assertGreater(roughness(self.picture(view)), 1.5 * roughness(self.picture(f"{view} --coloring smooth")))
        self.assertEqual(json.loads(self.escapade("info").stdout)["coloring"], "lit")

    def test_mirrored_samples_give_the_same_picture(self):
        for line in ("--size 500x401 --aa 2", "--size 700x300 --aa 3 --relief 1"):
            view = f"--max-iter 60 --precision f32 {line}"
            self.assert_same(self.picture(view), self.picture(f"{view} --no-shortcuts"))

    def test_jitter_is_the_same_everywhere_and_breaks_up_moire(self):
        # Rays from the tip of the set, far too many for the pixels, in two colours.
        view = "--re 0 --im 0 --julia 0,0 --radius 1.3 --size 96x96 --precision f64 --aa 2 --coloring angle"
        view += " --palette cyclic,black,white --bailout 1e6"
        jittered = self.picture(f"{view} --jitter")
        self.assertFalse(np.array_equal(jittered, self.picture(view)))
        self.assert_same(jittered, self.picture(f"{view} --jitter --device reference"))
        # Even stripes, of very nearly one to a sample.
        stripes = "--bounds 30,30.03,-1e-6,1e-6 --size 96x96 --precision f64 --aa 2 --coloring linear"
        field = self.field(stripes)
        rise = abs(np.diff(field["offset"][0].astype(float)).mean()) / 2
        stripes += f" --palette steps=1,cyclic,black,white --palette-scale {1.02 / rise:.0f}"
        plain, broken = (self.picture(f"{stripes} {more}")[..., 0].mean(axis=0).std() for more in ("", "--jitter"))
        self.assertLess(broken, plain / 5)

    def test_statistics_hardly_change_at_the_hand_over(self):
        view = "--re -0.7436438870371587 --im 0.1318259042053119 --radius 1e-7 --size 48x27 --max-iter 3000"
        plain, deep = (
            self.field(f"{view} --channels stripe --precision {name} --device reference") for name in ("f64", "deep")
        )
        self.assertLess(np.quantile(np.abs(plain["stripe"] - deep["stripe"]), 0.9), 0.01)
        for line in ("--precision fixed32 --coloring stripe", "--precision fixed32 --aa 2 --jitter"):
            self.assertIn("--precision", self.escapade(f"render {view} {line}", status=2).stderr)
        self.assertFalse(Path("mandelbrot.png").exists())


unittest.main()
