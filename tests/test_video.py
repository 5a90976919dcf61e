"""Steady zooms, kinds of video, and animations."""

import itertools
import json
import os
import re
import shutil
import subprocess
import time
import unittest
from pathlib import Path

import numpy as np
from harness import VIEW, Case, frames, pixels

SMALL = "--size 64x36 --device reference"
JULIA = f"--radius 1.2 --max-iter 100 {SMALL} --julia"


def decoded(path):
    line = "-f rawvideo -pix_fmt rgb24 -"
    return subprocess.check_output(["ffmpeg", "-v", "error", "-i", path, *line.split()])


def stream_of(path):
    line = "ffprobe -v error -count_frames -show_streams -of json"
    return json.loads(subprocess.check_output([*line.split(), path]))["streams"][0]


class SteadyZoom(Case):
    def test_sharpness_does_not_jump_at_key_frames(self):
        line = "zoom --re -0.16 --im 1.0405 --start-radius 0.03 --radius 0.006 --max-iter 500"
        for index, look in enumerate(["", "--coloring auto --aa 2", "--relief 1", "--turn 20"]):
            self.escapade(f"{line} --seconds 3 --ease 0 --hold 0 --size 192x108 {look} -o out{index}")
            grey = frames(f"out{index}").mean(axis=3)
            laplacian = np.diff(grey, 2, axis=1)[:, :, 1:-1] + np.diff(grey, 2, axis=2)[:, 1:-1]
            sharpness = np.abs(laplacian).mean(axis=(1, 2))
            self.assertLess(np.abs(np.diff(np.log(sharpness))).max(), 0.05, look)


class Formats(Case):
    LINE = f"zoom {VIEW} --size 64x64 --seconds 0.5 --fps 12 --device reference"

    def test_each_has_its_codec_depth_and_tags(self):
        for more, codec, layout in [
            ("-o a.mkv", "h264", "yuv420p"),
            ("--bit-depth 10 -o b.mp4", "h264", "yuv420p10le"),
            ("--codec hevc -o c.mp4", "hevc", "yuv420p10le"),
            ("--codec av1 -o d.mkv", "av1", "yuv420p10le"),
            ("-o e.mov", "prores", "yuv422p10le"),
        ]:
            self.escapade(f"{self.LINE} {more}")
            stream = stream_of(more.split()[-1])
            self.assertEqual([stream[key] for key in ("codec_name", "pix_fmt", "nb_read_frames")], [codec, layout, "6"])
            tags = [stream.get(f"color_{key}") for key in ("space", "primaries", "transfer", "range")]
            self.assertEqual(tags, ["bt709", "bt709", "iec61966-2-1", "tv"], more)
        self.escapade(f"{self.LINE} -o f.gif")
        self.assertEqual(stream_of("f.gif")["nb_read_frames"], "6")
        self.assertIn(b"NETSCAPE2.0\3\1\0\0", Path("f.gif").read_bytes())  # It repeats for ever.

    def test_frames_of_16_bits(self):
        self.escapade(f"{self.LINE} --bit-depth 16 -o words")
        self.escapade(f"{self.LINE} -o bytes")
        self.assertEqual(stream_of("words/000003.png")["pix_fmt"], "rgb48be")
        self.assertLess(np.abs(frames("words") - frames("bytes")).mean(), 1)

    def test_quality_sets_the_size(self):
        for kind in ("mp4", "webm", "mov", "gif"):
            for quality in (10, 95):
                self.escapade(f"{self.LINE} --quality {quality} -o {quality}.{kind}")
            self.assertLess(os.path.getsize(f"10.{kind}"), 0.8 * os.path.getsize(f"95.{kind}"), kind)

    def test_what_cannot_be_written_is_refused_at_once(self):
        Path("bin").mkdir()
        Path("bin/ffmpeg").write_text(f'#!/bin/sh\n{shutil.which("ffmpeg")} "$@" | grep -v x265\n')
        Path("bin/ffmpeg").chmod(0o755)
        endless = "zoom --radius 0.01 --max-iter 1e15 --no-shortcuts --device reference"
        path = f"{os.getcwd()}/bin:{os.environ['PATH']}"
        self.assertIn("libx265", self.escapade(f"{endless} --codec hevc -o a.mp4", status=1, PATH=path).stderr)
        self.assertIn("disk", self.escapade(f"{endless} --size 16000x16000 --seconds 33000 -o b", status=1).stderr)
        for more, cause in [
            ("--codec hevc -o a.webm", "--codec"),
            ("--codec hevc --size 8x8 -o a.mp4", "--size"),
            ("--bit-depth 16 -o a.mp4", "--bit-depth"),
        ]:
            self.assertIn(cause, self.escapade(f"{endless} {more}", status=2).stderr)
        self.assertEqual(os.listdir(), ["bin"])


class Animation(Case):
    def stops(self, *lines):
        for index, line in enumerate(lines):
            self.escapade(f"info {line} -o {index}.json")
        return "animate " + " ".join(f"{index}.json" for index in range(len(lines))) + " --device reference"

    def locations(self, folder):
        texts = (
            re.search(rb'{\n  "format_version.*?\n}', path.read_bytes(), re.S)
            for path in sorted(Path(folder).iterdir())
        )
        return [json.loads(text[0]) for text in texts]

    def test_constants_and_looks_move_and_each_frame_is_its_location(self):
        line = self.stops(
            f"{JULIA} -0.8,0.15 --rotate 170 --lock-colors",
            f"{JULIA} -0.6,0.45 --rotate -150 --palette viridis --light-angle 35 --inside white --lock-colors",
        )
        self.escapade(f"{line} --seconds 1 --fps 21 -o out")
        middle = self.locations("out")[10]
        np.testing.assert_allclose([float(part) for part in middle["julia"]], [-0.7, 0.3])
        np.testing.assert_allclose([middle["rotate"], middle["light_angle"]], [190, 85])
        for index in (0, 3, 10, 20):
            self.escapade(f"render out/{index:06}.png --device reference -o one.png")
            self.assert_same(pixels("one.png"), pixels(f"out/{index:06}.png"))
        self.escapade("render 0.json --aa 2 --device reference -o one.png")
        self.assert_same(pixels("one.png"), pixels("out/000000.png"))

    def test_a_fade_from_a_cycle_to_a_ramp_ends_in_the_ramps_colours(self):
        view = "--re 0 --im 1 --radius 1e-9 --size 64x36 --aa 2 --lock-colors --palette"
        self.escapade(f"{self.stops(f'{view} tide', f'{view} ember')} --seconds 0.1 -o out")
        self.escapade("render 1.json --device reference -o one.png")
        self.assertLess(np.abs(frames("out")[-1] - pixels("one.png")).mean(), 3)

    def test_a_flight_between_deep_places_is_smooth(self):
        places = [
            f"--re 0 --im {im} --radius {radius} --max-iter 600 {SMALL}" for im, radius in ((1, 1e-40), (-1, 1e-20))
        ]
        self.escapade(f"{self.stops(*places)} --seconds 2 --ease 0 --aa 1 -o out")
        views = self.locations("out")
        octaves = np.log2([float(view["radius"]) for view in views])
        self.assertEqual(
            [(view["im"], view["radius"]) for view in (views[0], views[-1])], [("1", "1e-40"), ("-1", "1e-20")]
        )
        self.assertAlmostEqual(octaves.max(), 0, delta=2)
        np.testing.assert_allclose(np.abs(np.diff(octaves))[[0, 20, -1]], octaves[1] - octaves[0], rtol=1e-6)
        self.assertGreater(frames("out").mean(axis=3).std(axis=(1, 2)).min(), 5)

    def test_a_change_of_look_iterates_once(self):
        line = self.stops(f"{VIEW} {SMALL}", f"{VIEW} {SMALL} --palette-offset 1 --light-angle 495")
        said = self.escapade(f"{line} --device auto --loop --seconds 1 --verify -o out").stderr
        self.assertIn(f"all {4 * 64 * 36} counts", said)
        # It has come full circle, so it needs no way back.
        np.testing.assert_allclose([view["palette_offset"] for view in self.locations("out")], np.arange(30) / 30)
        self.escapade("render out/000011.png -o one.png")
        self.assert_same(pixels("one.png"), pixels("out/000011.png"))

    def test_a_loop_comes_back_with_no_frame_twice(self):
        self.escapade(
            f"{self.stops(f'{JULIA} -0.8,0.2', f'{JULIA} -0.4,0.2')} --loop --ease 0 --seconds 1 --fps 8 -o out"
        )
        constants = [float(view["julia"][0]) for view in self.locations("out")]
        np.testing.assert_allclose(constants, [-0.8, -0.7, -0.6, -0.5, -0.4, -0.5, -0.6, -0.7])

    def test_parameters_move_with_one_kernel(self):
        formula = f"--formula z^2+a*z+c --re 0 --radius 2 --max-iter 50 {SMALL} --param"
        for first, last, builds in (("0.3", "-0.2i", True), ("0", "1+i", False)):
            line = self.stops(f"{formula} a={first}", f"{formula} a={last}")
            more = "--device auto --precision f64 --ease 0 --seconds 1 --fps 9 --trace t.json -o out"
            self.escapade(f"{line} {more}", XDG_CACHE_HOME=f"{os.getcwd()}/cache")
            self.assertEqual('"build strategy/' in Path("t.json").read_text(), builds)
        self.escapade("render out/000004.png --field a.npy")
        self.escapade(f"render {formula} a=0.5+0.5i --field b.npy")
        self.assert_same(np.load("a.npy")["count"], np.load("b.npy")["count"])

    def test_light_and_locks_change_with_no_jump(self):
        julia, deep = f"{JULIA} -0.8,0.15", f"--re 0 --im 1 --radius 1e-9 --max-iter 200 {SMALL}"
        for index, (first, last, warns) in enumerate(
            [(julia, f"{julia} --slopes 0", False), (f"{VIEW} {SMALL} --lock-colors", f"{deep} --lock-colors", True)]
        ):
            said = self.escapade(f"{self.stops(first, last)} --seconds 3 -o out{index}").stderr
            self.assertEqual("locked colours of 0.json" in said, warns)
            film = frames(f"out{index}")
            steps = np.abs(np.diff(film, axis=0)).mean(axis=(1, 2, 3))
            self.assertLess(max(steps[0], steps[-1]), steps.max() / 4)
            self.assertGreater(film.mean(axis=3).std(axis=(1, 2)).min(), 15)
        self.assertIn("000003.png and any", self.escapade("animate 0.json 0.json --seconds 0.1 -o out1").stderr)

    def test_what_cannot_be_joined_is_named(self):
        for more, key in [
            ("--formula tricorn", "formula"),
            ("--julia 0,1", "julia"),
            ("--power 3", "power"),
            ("--coloring log", "coloring"),
            ("--flip", "flip"),
            ("--transform -1,0,0,-1", "transform"),
        ]:
            said = self.escapade(self.stops(f"{VIEW} {SMALL}", f"{VIEW} {SMALL} {more}"), status=2).stderr
            self.assertRegex(said, f"0.json and 1.json .* {key}:")
        self.assertIn("--hold", self.escapade("animate 0.json 0.json --hold 10", status=2).stderr)
        self.assertEqual(sorted(os.listdir()), ["0.json", "1.json"])

    def kill_after_a_part(self, line, output):
        checkpoint = Path(f"{output}.checkpoint")
        with subprocess.Popen([os.environ["ESCAPADE"], *f"{line} --resume --quiet -o {output}".split()]) as process:
            while process.poll() is None and not (checkpoint.exists() and checkpoint.read_bytes()[12:13] > b"\1"):
                time.sleep(0.002)
            process.kill()
        self.assertEqual(process.returncode, -9)

    def test_a_killed_video_resumes_from_its_finished_parts(self):
        animation = f"{self.stops(f'{JULIA} -0.8,0.15', f'{JULIA} -0.6,0.45')} --aa 3"
        zoom = f"zoom --re 0 --im 1 --radius 1e-9 --max-iter 200 --aa 3 {SMALL}"
        for line, (kind, read) in itertools.product((animation, zoom), (("", frames), (".mp4", decoded))):
            self.escapade(f"{line} --seconds 12 -o a{kind}")
            self.kill_after_a_part(f"{line} --seconds 12", f"b{kind}")
            self.assertRegex(self.escapade(f"{line} --seconds 12 -o b{kind}").stderr, "the first [1-9].* are finished")
            self.assertTrue(np.array_equal(read(f"a{kind}"), read(f"b{kind}")))
        self.assertEqual(stream_of("b.mp4")["nb_read_frames"], "360")
        self.assertEqual(sorted(os.listdir()), ["0.json", "1.json", "a", "a.mp4", "b", "b.mp4"])


unittest.main()
