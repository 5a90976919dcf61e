"""What a release has promised: its names keep working, and its files keep opening.

Nothing in fixtures/released may ever be changed or removed. The files at the top come from version 0.1,
and each later version has a folder for the names and formats that it added.
"""

import json
import re
import shutil
import subprocess
import unittest
from pathlib import Path

import numpy as np
from harness import FIXTURES, Case, frames, pixels

RELEASED = FIXTURES / "released"
SURFACES = [json.loads(path.read_text()) for path in RELEASED.glob("**/surface.json")]


def released(kind):
    return [name for surface in SURFACES for name in surface.get(kind, [])]


def assert_same_frame(case, path, wanted):
    """The releases filtered frames in another way, so the view is equal, and the pixels only near."""
    views = [json.loads(case.escapade(f"info {name}").stdout) for name in (path, wanted)]
    for key in ("re", "im", "radius", "rotate"):
        case.assertAlmostEqual(float(views[0][key]), float(views[1][key]), places=12)
    differences = np.abs(frames(Path(path).parent) - pixels(wanted)).mean(axis=(1, 2, 3))
    case.assertEqual(differences[int(Path(path).stem)], differences.min())
    case.assertLess(differences.min(), 5)


class Released(Case):
    def setUp(self):
        super().setUp()
        shutil.copytree(RELEASED, ".", dirs_exist_ok=True)

    def assert_has(self, names, promised):
        self.assertTrue(promised)
        self.assertEqual(set(promised) - set(names), set())

    def test_header(self):
        header = re.sub(r"(?s)/\*.*?\*/", "", (FIXTURES / "../../host/include/escapade.h").read_text())
        self.assertEqual([line for line in released("header") if line not in " ".join(header.split())], [])

    def test_options(self):
        for command, options in (pair for surface in SURFACES for pair in surface["options"].items()):
            self.assert_has(re.findall(r"(?m)^  --([a-z0-9-]+)", self.escapade(f"{command} --help").stdout), options)

    def test_json_keys(self):
        self.escapade("render picture.png -o new.png --stats stats.json")
        self.escapade(
            "bench --size 16x16 --re -0.5 --max-iter 20 --precision f32 --strategy replenish --runs 1 --json bench.json"
        )
        stats, bench = (json.loads(Path(name).read_text()) for name in ("stats.json", "bench.json"))
        devices = json.loads(self.escapade("devices --json -").stdout)
        for name, keys in [
            ("devices", devices),
            ("devices.devices", devices["devices"][0]),
            ("stats", stats),
            ("stats.seconds", stats["seconds"]),
            ("bench", bench),
            ("bench.results", bench["results"][0]),
        ]:
            self.assert_has(keys, released(name))

    def test_locations(self):
        wanted = json.loads(Path("location.json").read_text())
        for name in ("location.json", "picture.png"):
            self.assertLessEqual(wanted.items(), json.loads(self.escapade(f"info {name}").stdout).items())
        for name in ("location.json", "picture.png", "location.kfr", "location.f3.toml"):
            self.escapade(f"render {name} --precision f64 --field new.npy")
            self.assert_same(np.load("new.npy")["count"], np.load("field.npy")["count"])

    def test_picture_and_field(self):
        for line in ("render picture.png", "color field.npy --coloring distance --palette ember"):
            self.escapade(f"{line} -o new.png")
            self.assertLessEqual(np.abs(pixels("new.png").astype(int) - pixels("picture.png")).max(), 1)

    def test_checkpoints(self):
        run = self.escapade("render location.json --field resumed.npy -o resumed.png --resume")
        self.assertRegex(run.stderr, "resuming with [1-9]")
        self.assert_same(np.load("resumed.npy")["count"], np.load("field.npy")["count"])
        self.assertLessEqual(np.abs(pixels("resumed.png").astype(int) - pixels("picture.png")).max(), 1)
        zoom = "zoom location.json --seconds 2 --fps 30"
        self.assertRegex(self.escapade(f"{zoom} -o zoom --resume").stderr, "resuming with [1-9]")
        for frame in ("000010.png", "000059.png"):
            assert_same_frame(self, f"zoom/{frame}", f"zoom-{frame}")

    def test_checkpoints_of_the_default_look(self):
        zoom = "zoom --re -0.7453 --im 0.1127 --radius 0.01 --size 32x24 --max-iter 300 --seconds 2"
        self.assertRegex(self.escapade(f"{zoom} -o smooth --resume").stderr, "resuming with [1-9]")
        assert_same_frame(self, "smooth/000059.png", "smooth-000059.png")

    def test_tuning(self):
        [device] = self.pocl_devices()
        tuning = json.loads(Path("tuning.json").read_text())
        [entry] = tuning["devices"].values()
        key = f"{device['name']}, driver {device['driver']}"
        Path("escapade").mkdir()
        Path("escapade/tuning.json").write_text(json.dumps({**tuning, "devices": {key: entry}}))
        self.escapade("render picture.png --device pocl --verify --stats s.json", XDG_CONFIG_HOME=str(Path.cwd()))
        stats, tuned = json.loads(Path("s.json").read_text()), entry["f64"]
        self.assertEqual((stats["lanes"], stats["batch"]), (tuned["width"] * tuned["vectors"], tuned["batch"]))


class LaterRelease(Case):
    """The reference draws these, as their kernels are slow to build."""

    def setUp(self):
        super().setUp()
        shutil.copytree(RELEASED / self.version, ".", dirs_exist_ok=True)

    def assert_same_picture(self, path, wanted):
        self.assertLessEqual(np.abs(pixels(path).astype(int) - pixels(wanted)).max(), 2)


class SecondRelease(LaterRelease):
    version = "0.2"

    def test_locations(self):
        wanted = json.loads(Path("location.json").read_text())
        for name in ("location.json", "picture.png", "picture.jpg", "picture.exr"):
            self.assertLessEqual(wanted.items(), json.loads(self.escapade(f"info {name}").stdout).items())
        self.escapade("render picture.jpg --device reference -o new.png --field new.npy")
        self.assert_same(np.load("new.npy")["count"], np.load("field.npy")["count"])
        self.assert_same_picture("new.png", "picture.png")

    def test_its_default_look_and_its_relief(self):
        view = "--re -0.7453 --im 0.1127 --radius 0.01 --size 64x48 --max-iter 300 --precision f64"
        for name, look in (("default.png", "--coloring auto"), ("relief.png", "--relief 1 --aa 2")):
            for source in (name, f"{view} {look}"):
                self.escapade(f"render {source} --device reference -o new.png")
                self.assert_same_picture("new.png", name)

    def test_fields(self):
        look = "--coloring stripe --light 1 --shade 0.5 --palette magma"
        self.escapade("render location.json --aa 1 --jitter=false --device reference -o new.png")
        for name in ("field.npy", "picture.exr"):
            self.escapade(f"color {name} {look} -o coloured.png")
            self.assert_same_picture("coloured.png", "new.png")
        self.escapade("color wide.npy --coloring count --inside #010203 -o wide.png")
        self.assert_same(np.all(pixels("wide.png") == (1, 2, 3), axis=2), np.load("wide.npy")["count"] == 0)

    def test_checkpoints(self):
        for kind in ("jpg", "exr"):
            run = self.escapade(f"render location.json --device reference -o resumed.{kind} --resume")
            self.assertRegex(run.stderr, "resuming with [1-9]")
        self.assert_same_picture("resumed.jpg", "picture.jpg")
        for name in ("resumed", "picture"):
            self.escapade(f"color {name}.exr -o {name}-exr.png")
        self.assert_same_picture("resumed-exr.png", "picture-exr.png")
        zoom = "zoom --re -0.7453 --im 0.1127 --radius 0.01 --size 32x24 --max-iter 300 --seconds 2 --turn 20"
        self.assertRegex(self.escapade(f"{zoom} -o zoom --resume").stderr, "resuming with [1-9]")
        assert_same_frame(self, "zoom/000030.png", "zoom-000030.png")

    def test_a_checkpoint_in_an_arithmetic_that_is_no_longer_chosen(self):
        said = self.escapade("render --julia 0.25000001,0 --size 256x128 --max-iter 40000 --aa 2 -o cusp.png --resume")
        self.assertRegex(said.stderr, "(?s)resuming with 1 .*got this view's counts wrong")

    def test_benchmark_results(self):
        self.assertIn("replenish", self.escapade("bench compare bench.json bench.json").stdout)


class ThirdRelease(LaterRelease):
    version = "0.3"

    def test_pictures(self):
        for name in ("picture.png", "deep-colour.png"):
            wanted = json.loads(Path("location.json").read_text())
            self.assertLessEqual(wanted.items(), json.loads(self.escapade(f"info {name}").stdout).items())
        for name in ("picture.png", "default.png", "frame.png"):
            self.escapade(f"render {name} --device reference -o new.png")
            self.assert_same_picture("new.png", name)

    def test_a_lock_holds_in_a_crop(self):
        self.escapade("render location.json --size 32x24 --radius 0.005 --device reference -o crop.png")
        self.assertLess(np.mean(pixels("crop.png") != pixels("picture.png")[12:36, 16:48]), 0.01)

    def test_general_formulas_and_their_channels(self):
        for name, coloring in (("general", "root"), ("fractint", "index")):
            self.escapade(f"render {name}.png --device reference --field new.npy -o new.png")
            self.assert_same(np.load("new.npy")["count"], np.load(f"{name}.npy")["count"])
            self.assert_same_picture("new.png", f"{name}.png")
            self.escapade(f"color {name}.npy --coloring {coloring} -o coloured.png")
            self.assert_same_picture("coloured.png", f"{name}.png")

    def test_a_pictures_checkpoint(self):
        line = "render location.json --bit-depth 16 --aa 16 --size 12x300 --device reference"
        self.assertRegex(self.escapade(f"{line} -o resumed.png --resume").stderr, "resuming with [1-9]")
        self.escapade(f"{line} -o new.png")
        self.assert_same_picture("resumed.png", "new.png")

    def test_an_animations_checkpoint(self):
        line = "animate first.json second.json --seconds 2 --aa 8 --device reference"
        self.assertRegex(self.escapade(f"{line} -o animation --resume").stderr, "resuming with [1-9]")
        self.assert_same_picture("animation/000040.png", "animation-000040.png")

    def test_a_zooms_checkpoint_and_its_finished_part(self):
        line = "zoom --re -0.7453 --im 0.1127 --radius 0.0001 --size 32x24 --max-iter 3000 --aa 6 --seconds 7"
        said = self.escapade(f"{line} --device reference -o zoom.mp4 --resume").stderr
        self.assertRegex(said, "the first [1-9].* are finished")
        Path("decoded").mkdir()
        subprocess.run("ffmpeg -v error -i zoom.mp4 decoded/%06d.png".split(), check=True)
        differences = np.abs(frames("decoded") - pixels("zoom-000200.png")).mean(axis=(1, 2, 3))
        self.assertEqual(len(differences), 210)
        self.assertLess(differences[200], min(differences[170], 12))

    def test_a_report(self):
        """An NVIDIA H100 made it."""
        self.assertIn("replenish", self.escapade("bench compare report.html report.html").stdout)


unittest.main()
