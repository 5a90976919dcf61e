"""The default look, the light's controls, mixing, palettes and files for print."""

import json
import struct
import unittest
import zlib
from pathlib import Path

import numpy as np
from harness import FIXTURES, Case, pixels
from PIL import Image

VIEW = "--re -0.6 --im 0.2 --radius 1.1 --max-iter 200 --size 120x80 --precision f64"
# Round a disc, the smooth value rises evenly towards the middle.
CONE = "--julia 0,0 --radius 2 --size 81x81 --device reference"


def words(path):
    """Pillow would cut a PNG of 16 bits a part down to 8."""
    data, at, packed = Path(path).read_bytes(), 8, b""
    while at < len(data):
        size, kind = struct.unpack_from(">I4s", data, at)
        packed += data[at + 8 : at + 8 + size] if kind == b"IDAT" else b""
        at += size + 12
    width, height, depth = struct.unpack_from(">IIB", data, 16)
    assert depth == 16
    lines = np.frombuffer(zlib.decompress(packed), np.uint8).reshape(height, -1).copy()
    for row in range(height):
        assert lines[row, 0] in (0, 2)
        lines[row, 1:] += lines[row - 1, 1:] if lines[row, 0] else 0
    return lines[:, 1:].copy().view(">u2").reshape(height, width, 3).astype(int)


class Light(Case):
    def picture(self, line):
        self.escapade(f"render {line} -o a.png")
        return pixels("a.png").astype(int)

    def test_nothing_burns_out(self):
        deep = (FIXTURES / "truth/deep-e1000.tsv").read_text().split("\n")[0][1:]
        for view in (VIEW, f"{deep} --device reference"):
            self.assertGreater(np.mean(np.all(self.picture(f"{view} --coloring auto") == 255, axis=2)), 0.005)
            self.assertLess(self.picture(view).max(), 255)
        self.assertLess(self.picture(f"{CONE} --palette white --gloss 1 --slopes 5").max(), 255)

    def test_amber_keeps_its_hue_in_light_and_shade(self):
        lit = self.picture(f"{CONE} --palette #fcc54e --slopes 10")
        hsv = np.asarray(Image.fromarray(lit.astype(np.uint8)).convert("HSV"))[lit.any(axis=2)]
        hues = hsv[:, 0] * 360.0 / 255
        self.assertLess(hsv[:, 2].min(), 0.6 * hsv[:, 2].max())
        self.assertTrue(hues.min() > 20 and hues.max() < 44)
        self.assertGreater(hsv[:, 1].min(), 128)

    def test_the_light_stands_where_it_is_put(self):
        for kind in ("--slopes 10", "--relief 10", "--light 1"):
            for angle, (row, col) in {0: (40, 64), 90: (16, 40), 180: (40, 16), -90: (64, 40)}.items():
                lit = self.picture(f"{CONE} --palette grey50 {kind} --light-angle {angle}")[..., 0]
                self.assertGreater(lit[row, col], lit[80 - row, 80 - col] + 30, (kind, angle))
        overhead = self.picture(f"{CONE} --palette grey50 --light-height 90")
        self.assertLessEqual(np.abs(overhead - overhead[::-1, ::-1]).max(), 1)

    def test_ambient_and_gloss(self):
        view = f"{CONE} --palette grey50 --slopes 10"
        dark, pale = (self.picture(f"{view} --ambient {level}")[57, 57, 0] for level in (0, 0.8))
        self.assertGreater(pale, 2 * dark)
        matt, glossy = (self.picture(f"{CONE} --palette grey50 --gloss {level}") for level in (0, 1))
        self.assertTrue(np.all(glossy >= matt) and (glossy - matt).max() > 20)
        self.assert_same(self.picture(f"{VIEW} --slopes 0"), self.picture(f"{VIEW} --coloring smooth"))

    def test_a_picture_draws_again_from_its_location(self):
        for look in (
            "--relief 1 --light-angle 135",
            "--coloring smooth --gloss 0.25",
            "--palette random:5 --mix angle",
        ):
            first = self.picture(f"{VIEW} {look} --device reference")
            self.assert_same(self.picture("a.png --device reference"), first)

    def test_a_small_bailout_leaves_no_seams_and_the_same_counts(self):
        for more in ("", "--formula z^2+c;conj(z)^3+c --julia 0.1,0.2 --device reference", "--shape gpu --aa 2"):
            view = f"{VIEW} --radius 2 {more}"
            usual = self.picture(view)
            small = self.picture(f"{view} --bailout 2 --verify")
            self.assertLess(np.mean(np.abs(small - usual).max(axis=2) > 2), 0.01, more)
        small = self.picture(f"{VIEW} --bailout 2 --field with.npy")
        self.escapade(f"render {VIEW} --bailout 2 --field alone.npy")
        self.assertEqual(Path("with.npy").read_bytes(), Path("alone.npy").read_bytes())
        self.assert_same(small.any(axis=2), np.load("alone.npy")["count"] > 0)
        self.escapade(f"render {VIEW} --bailout 2 --channels far_offset --field far.npy")
        self.escapade("color far.npy -o b.png")
        self.assert_same(pixels("b.png"), small)

    def test_the_slopes_of_kalles_fraktaler(self):
        Path("a.kfr").write_text(
            "Re: 0\nIm: 0\nZoom: 1\nIterations: 99\nSlopes: 1\nSlopePower: 60\nSlopeRatio: 50\nSlopeAngle: 60\n"
        )
        self.escapade("info a.kfr -o b.kfr")
        for name in ("a.kfr", "b.kfr"):
            run = self.escapade(f"info {name}")
            found = json.loads(run.stdout)
            self.assertEqual((found["slopes"], found["light_angle"], found["gloss"], run.stderr), (4, 120, 0.5, ""))

    def test_mixing(self):
        view = f"{VIEW} --device reference"
        plain, shaded = self.picture(view), self.picture(f"{view} --mix stripe --field f.npy")
        field = np.load("f.npy")
        stripes, kept = field["stripe"], shaded.sum(axis=2) / np.maximum(plain.sum(axis=2), 1)
        self.assertGreater(np.corrcoef(stripes[field["count"] > 0], kept[field["count"] > 0])[0, 1], 0.8)
        self.assert_same(self.picture(f"{view} --mix stripe --mix-amount 0"), plain)
        self.escapade("color f.npy --mix stripe -o b.png")
        self.assert_same(pixels("b.png"), shaded)
        blend = f"{view} --mix angle --mix-mode blend --mix-amount 1"
        a, b = (self.picture(f"{blend} --coloring {name}") for name in ("smooth", "log"))
        self.assert_same(a, b)

    def test_stripe_density(self):
        for density, device in ((1, "reference"), (5, "reference"), (12, "auto")):
            ring = f"{CONE} --device {device} --re 0 --stripe-density {density} --channels stripe --bailout 2"
            self.escapade(f"render {ring} --field f.npy --verify")
            field = np.load("f.npy")
            rows, cols = np.nonzero(field["count"] == 2)
            term = 0.5 + 0.5 * np.sin(density * 4 * np.arctan2(40 - rows, cols - 40))
            share = field["offset"][rows, cols] + np.log2(np.log(2))
            np.testing.assert_allclose(field["stripe"][rows, cols], 0.5 + (term - 0.5) * 0.3 * share, atol=1e-3)

    def test_random_palettes(self):
        colors = [json.loads(self.escapade(f"info --palette random:{seed}").stdout)["palette"] for seed in (1, 2, 1)]
        self.assertTrue(colors[0] == colors[2] != colors[1] and colors[0].count("#") > 4)
        for seed in ("", "x", "1.5", "-1", "1e30"):
            self.assertIn("whole number", self.escapade(f"info --palette random:{seed}", status=2).stderr)

    def test_sixteen_bits(self):
        for more in ("", "--aa 2 --im 0", "--aa 3 --adaptive", "--shape gpu"):
            self.escapade(f"render {VIEW} {more} --bit-depth 16 -o deep.png")
            difference = np.abs(words("deep.png") / 257 - self.picture(f"{VIEW} {more}"))
            self.assertLess(np.quantile(difference, 0.99), 2, more)
        self.escapade(f"render {VIEW} --field f.npy --palette grey --bit-depth 16 -o deep.png")
        self.assertGreater(len(np.unique(words("deep.png"))), 3000)
        self.escapade("color f.npy --palette grey --bit-depth 16 -o again.png")
        self.assert_same(words("again.png"), words("deep.png"))
        self.assertIn(".png", self.escapade(f"render {VIEW} --bit-depth 16 -o a.jpg", status=2).stderr)

    def test_the_resolution_tag(self):
        for name in ("a.png", "a.jpg"):
            self.escapade(f"render {VIEW} --dpi 300 -o {name}")
            with Image.open(name) as image:
                np.testing.assert_allclose(image.info["dpi"], 300, atol=0.01)


unittest.main()
