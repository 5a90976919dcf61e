"""What a render chooses for itself: its arithmetic and shortcuts, its bailout, and its self-check."""

import json
import unittest
from pathlib import Path

import numpy as np
from harness import Case

STATISTICS = ("stripe", "triangle", "point_trap", "cross_trap", "circle_trap")


class Choices(Case):
    def field(self, flags):
        self.escapade(f"render {flags} --field f.npy --stats s.json")
        return np.load("f.npy")

    def stats(self):
        return json.loads(Path("s.json").read_text())

    def bailout(self, flags):
        return json.loads(self.escapade(f"info {flags} --max-iter 100").stdout)["bailout"]

    def test_the_same_pixels_are_checked_for_every_device(self):
        for view in ("", "--re 0 --im 1 --radius 1e-200"):
            checked = set()
            for device in ("auto", "reference"):
                self.field(f"{view} --size 64x36 --device {device}")
                checked.add(self.stats()["checked_pixels"])
            self.assertEqual(len(checked), 1)
            self.assertGreaterEqual(checked.pop(), 8)

    def test_the_sample_catches_what_the_estimate_misses(self):
        # Deep steps skip the points at which this orbit lies on an axis.
        run = self.escapade("render --re 0 --im 1 --radius 1e-20 --size 16x9 --coloring cross-trap --device reference")
        self.assertIn(
            "deep failed its check on a sample of pixels, so this takes deep with fewer shortcuts", run.stderr
        )
        self.assertNotIn("warning", run.stderr)

    def test_views_that_the_hunt_found(self):
        for view in (
            "--power 12 --julia -0.64507385590152990549,0.61681874429377577857 --re 0.85110054343491192697 "
            "--im -0.60833807340121648366 --radius 1.49012e-8 --size 4001x3 --rotate 335 --max-iter 900",
            "--formula conj(z)^7+c --julia -0.61897710826232813536,0.38244508191507464405 --re 0 --im 0 "
            "--radius 0.0078125 --size 33x17 --rotate 48 --max-iter 1152",
            "--julia -0.75,-0.0000863 --size 16x9 --max-iter 60000",
            "--formula 1000000*conj(z)*z^23+c --julia -0.20273628032220485155,-0.52723757600981958541 "
            "--re 0.1733551025019304732 --im -0.1878526557888831881 --radius 2.54e-8 --size 32x18 --max-iter 5000",
        ):
            for flags in ("", "--no-fp64"):
                run = self.escapade(f"render {view} {flags} --device reference --verify --field f.npy")
                self.assertRegex(run.stderr, r"\b(\d+) of \1 stable pixels agree")

    def test_a_view_on_the_edge_between_two_counts(self):
        for view in (
            "--re 0.40480751910364665947175821 --im 1.0613537521588974351909833 --radius 1e-21 --bailout 2",
            "--formula z^2+c;30*abs(z^16)+c --re 0.43520343910330037302782712 --im 0.095144121026210764349474673 "
            "--radius 1.33e-16 --bailout 1e15 --transform 1,30,0,1",
        ):
            line = f"{view} --size 64x36 --max-iter 1000 --device reference"
            self.assertEqual(self.escapade(f"render {line} --quiet").stderr, "")
            counts = self.field(line)["count"]
            self.assertEqual(len(np.unique(counts)), 2)
            self.assert_same(self.field(f"{line} --no-fp64")["count"], counts)

    def test_an_overflowing_last_step_gets_a_warning(self):
        line = "render --formula z^32+c --size 16x9 --device reference"
        self.assertIn("can overflow", self.escapade(f"{line} --no-fp64").stderr)
        for flags in ("", "--no-fp64 --bailout 8"):
            self.assertNotIn("warning", self.escapade(f"{line} {flags}").stderr)

    def test_statistics_keep_their_definition_at_depth(self):
        views = (
            "--re 0 --im 1 --radius 1e-10",
            "--re 0 --im 1 --radius 1e-10 --formula z^2+c;z^2+c;z^2+c",
            "--re 0 --im 1 --radius 1e-10 --bailout 1e15",
            "--re 0 --im 1 --radius 1e-10 --bailout 1.45",
            "--re 0 --im 5 --radius 1e-10 --formula 0.2*z^2+c",
            "--re -2 --im 0 --radius 1e-9 --formula tricorn",
            "--re -2 --im 0 --radius 1e-9 --formula burning-ship",
            "--re 0.6 --im 0.8 --radius 1e-10 --julia 0,0 --power 5",
        )
        for view in views:
            line = f"{view} --size 32x18 --max-iter 500 --channels {','.join(STATISTICS)} --device reference"
            plain = self.field(f"{line} --precision f64")
            escaped = plain["count"] > 0
            self.assertGreater(escaped.mean(), 0.3, view)
            for name in ("deep", "deep48", "deep32"):
                deep = self.field(f"{line} --precision {name}")
                for channel in STATISTICS:
                    agree = np.abs(plain[channel] - deep[channel])[escaped] <= 0.05
                    self.assertGreaterEqual(agree.mean(), 0.95, (view, name, channel))

    def test_the_default_bailout_follows_the_set(self):
        self.assertEqual(self.bailout("--formula 0.1*z^2+c"), 256)
        self.assertEqual(self.bailout("--formula 0.001*z^2+c"), 256000)
        self.assertEqual(self.bailout("--formula 0.001*z^2+c --bailout 256"), 256)
        self.assertGreater(self.bailout("--julia 1e6,0"), 2000)
        self.escapade("info -o usual.json")
        self.escapade("info --bailout 10 -o own.json")
        self.assertEqual(self.bailout("usual.json --formula 0.001*z^2+c"), 256000)
        self.assertEqual(self.bailout("own.json --formula 0.001*z^2+c"), 10)

    def test_colouring_does_not_replace_its_field(self):
        counts = self.field("--size 16x9 --device reference")
        Path("link.png").symlink_to("f.npy")
        self.assertIn("the field itself", self.escapade("color f.npy -o link.png", status=2).stderr)
        self.assert_same(np.load("f.npy"), counts)

    def test_no_other_output_replaces_the_location(self):
        self.escapade("info --size 16x9 -o place.json")
        before = Path("place.json").read_text()
        self.assertIn(
            "--stats would overwrite", self.escapade("render place.json --stats ./place.json", status=2).stderr
        )
        self.assertEqual(Path("place.json").read_text(), before)

    def test_a_constant_only_changes_the_size_of_a_set(self):
        more = "--size 48x27 --max-iter 200 --precision f64 --channels distance --device reference"
        plain = self.field(f"--re -0.75 --radius 1.25 {more}")
        scaled = self.field(f"--formula 0.001*z^2+c --re -750 --radius 1250 {more}")
        self.assert_same(scaled["count"], plain["count"])
        np.testing.assert_allclose(scaled["offset"], plain["offset"], atol=1e-4)
        np.testing.assert_allclose(scaled["distance"], plain["distance"], rtol=1e-3)

    def test_the_self_check_runs_the_kernel_that_draws(self):
        for index, formula in enumerate(("0.2*z^2+c", "40*z^2+c")):
            cache = Path(f"cache{index}").absolute()
            run = self.escapade(f"render --formula {formula} --size 16x9", XDG_CACHE_HOME=str(cache))
            self.assertNotIn("warning", run.stderr)
            # Trials that called for another kernel would have left two.
            self.assertEqual(len(list(cache.glob("escapade/*.bin"))), 1)


unittest.main()
