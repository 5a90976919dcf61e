"""With locked colours, a point has one colour in every picture."""

import json
import unittest
from pathlib import Path

import numpy as np
from harness import Case, pixels

# Every pixel's point is exact, so that no orbit differs by rounding.
STEP = 2.0**-11
RE, IM = -0.75, 0.125
VIEW = f"--re {RE} --im {IM} --radius {32 * STEP} --size 96x64 --precision f64 --device reference"
INSIDE_BORDER = np.s_[1:-1, 1:-1]


class LockedColors(Case):
    def picture(self, line):
        self.escapade(f"render {line} --device reference -o b.png")
        return pixels("b.png")

    def test_a_view_with_no_escape_locks_nothing(self):
        self.escapade(f"render --re -0.1 --radius {32 * STEP} --size 32x32 --max-iter 50 --lock-colors -o a.png")
        self.assert_same(self.picture(f"a.png {VIEW}"), self.picture(f"{VIEW} --max-iter 50"))

    def test_crops_and_other_positions_match(self):
        crop = f"--re {RE - 20 * STEP} --im {IM + 8 * STEP} --radius {12 * STEP} --size 40x24"
        for look in (
            "",
            "--aa 2",
            "--coloring auto",
            "--coloring log",
            "--coloring histogram --relief 1",
            "--coloring triangle --mix stripe",
        ):
            whole = self.picture(f"{VIEW} {look}")
            self.assertFalse(np.array_equal(self.picture(f"b.png {crop}")[INSIDE_BORDER], whole[13:35, 9:47]), look)
            self.escapade(f"render {VIEW} {look} --lock-colors -o a.png")
            self.assert_same(pixels("a.png"), whole)
            shared = np.s_[:] if look in ("--aa 2", "--coloring log") else INSIDE_BORDER
            self.assert_same(self.picture(f"a.png {crop}")[shared], whole[12:36, 8:48][shared])
            moved = self.picture(f"a.png --re {RE + 30 * STEP} --size 128x64")
            self.assert_same(moved[:, :82][shared], whole[:, 14:][shared])

    def test_a_larger_picture_has_the_same_colours(self):
        self.escapade(f"render {VIEW} --coloring smooth --lock-colors -o a.png")
        larger = self.picture("a.png --size 288x192")[1::3, 1::3]
        self.assertLess(np.mean(larger != pixels("a.png")), 0.005)

    def test_every_command_stores_the_same_lock(self):
        self.escapade(f"render {VIEW} --lock-colors --field f.npy -o a.png")
        self.escapade(f"info {VIEW} -o plain.json")
        self.escapade("color f.npy --location plain.json --lock-colors -o c.png")
        self.escapade("zoom a.png --seconds 0.2 --device reference -o frames")
        sources = ("a.png", f"{VIEW} --lock-colors", "c.png", "frames/000001.png")
        stored = [json.loads(self.escapade(f"info {source}").stdout)["color_mapping"] for source in sources]
        [mapping] = {each.split(" lower=")[0] for each in stored}
        self.assertRegex(mapping, r"^smooth=([0-9.]+,){3}[0-9.]+$")
        self.assertIn("--location", self.escapade("color f.npy --lock-colors", status=2).stderr)

    def test_a_frame_keeps_the_colours_of_its_lower_counts(self):
        self.escapade("info --size 64x36 --aa 2 -o home.json")
        self.escapade("info home.json --re 0 --im 1 --radius 1e-9 -o deep.json")
        for line in ("zoom deep.json --lock-colors", "animate home.json deep.json"):
            self.escapade(f"{line} --seconds 0.2 --ease 0 --device reference -o frames")
            self.escapade("render frames/000001.png --device reference -o again.png")
            self.assertLess(np.abs(pixels("again.png").astype(int) - pixels("frames/000001.png")).mean(), 3, line)
        for words in ("lower=1,2", "lower=1,2 places=0", "places=0"):
            Path("bad.json").write_text(json.dumps({"format_version": 1, "color_mapping": f"smooth=3,4,5,6 {words}"}))
            self.assertIn("--color-mapping", self.escapade("render bad.json", status=2).stderr)

    def test_a_lock_grows_with_the_look_and_can_be_undone(self):
        self.escapade(f"render {VIEW} --lock-colors -o a.png")
        first = json.loads(self.escapade("info a.png").stdout)["color_mapping"]
        grown = json.loads(self.escapade("info a.png --re -0.76 --mix stripe --device reference").stdout)
        self.assertRegex(grown["color_mapping"].removeprefix(first), "^ stripe=[^ ]+$")
        self.assert_same(self.picture("a.png --re -0.76 --lock-colors=false"), self.picture(f"{VIEW} --re -0.76"))
        self.assertNotIn("color_mapping", self.escapade("info a.png --lock-colors=false").stdout)

    def test_a_damaged_mapping_is_refused(self):
        for text in ("smooth=1,2,3", "smooth=4,3,2,1", "smooth=1,2,3,1e99", "smooth", "period=0,1", "stripe=0,1x"):
            Path("a.json").write_text(json.dumps({"re": "0", "color_mapping": text}))
            self.assertIn(text, self.escapade("render a.json", status=2).stderr)


unittest.main()
