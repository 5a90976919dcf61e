"""The Windows archive, under Wine, whose OpenCL is this machine's. $ESCAPADE runs its command."""

import json
import os
import shutil
import signal
import subprocess
import time
import unittest
from pathlib import Path

import numpy as np
from harness import DEEP, FIXTURES, VIEW, Case, has_whole_tile, pixels, wrong_share
from window import WindowCase

IS_BRIEF = "ESCAPADE_TEST_BRIEF" in os.environ
SMALL = f"{VIEW} --size 64x48"
POSTER = "render --re -0.7453 --im 0.1127 --radius 0.01 --size 4000x3000 --max-iter 2000 --no-shortcuts"


def run(*arguments, **options):
    return subprocess.run([os.environ["ESCAPADE"], *arguments], capture_output=True, timeout=200, **options)


class Windows(Case):
    def test_kernels_match_the_reference(self):
        section = [("short", "f64"), ("long", "f48"), ("compact", "fixed64"), ("short", "deep"), ("replenish", "f32")]
        for strategy, precision in section[: 2 if IS_BRIEF else None]:
            table = self.escapade(f"verify --device 0 --shape cpu --strategy {strategy} --precision {precision}")
            self.assertRegex(table.stdout, "[1-9][0-9]* passed, 0 failed")

    def test_truth_tables(self):
        def render(scene):
            self.escapade(f"render {scene} --device 0 --field f.npy")
            return np.load("f.npy")["count"]

        brief = ["shallow-filament.tsv", "deep-e1000.tsv", "formula-ship-e101.tsv"]
        for pattern in brief if IS_BRIEF else ["shallow-*", "deep-*", "formula-*", "choice-*", "long-neck*"]:
            tables = sorted((FIXTURES / "truth").glob(pattern))
            self.assertTrue(tables)
            for table in tables:
                with self.subTest(table.name):
                    self.assertLessEqual(wrong_share(table, render), 0.01)

    def test_a_name_with_accents_is_written_twice(self):
        Path("dossier été").mkdir()
        name = "dossier été/Größe 分形.png"
        for palette in ("jet", "ember"):
            said = run("render", *SMALL.split(), "--palette", palette, "-o", name.replace("/", "\\"), check=True)
            self.assertIn("Größe 分形.png", said.stderr.decode())
        self.assertEqual(os.listdir("dossier été"), [Path(name).name])
        self.assertEqual(json.loads(run("info", name, check=True).stdout)["palette"], "ember")
        run("render", name, "--size", "32x24", "-o", name, check=True)
        self.assertEqual(pixels(name).shape, (24, 32, 3))

    def test_a_long_path(self):
        folder = Path("a" * 120, "b" * 120, "c" * 60)
        folder.mkdir(parents=True)
        self.escapade(f"render {SMALL} -o {folder}/x.png")
        self.assertEqual(os.listdir(folder), ["x.png"])

    def test_standard_streams_are_binary(self):
        self.escapade(f"render {SMALL} -o a.png")
        piped = run("render", *SMALL.split(), "-o", "-", check=True).stdout
        self.assertEqual(piped, Path("a.png").read_bytes())
        self.assertEqual(json.loads(run("info", "-", input=piped, check=True).stdout)["size"], "64x48")

    def test_bad_outputs_are_refused_before_any_work(self):
        Path("folder.png").mkdir()
        for output in ("folder.png", "nowhere/a.png", "what?.png", "a:b:c.png", "aux.png"):
            self.assertIn("cannot write", self.escapade(f"render {SMALL} -o {output}", status=2).stderr)
        self.escapade(f"render {SMALL} -o a.png --field .\\A.PNG", status=2)
        self.escapade(f"render {SMALL} --field NUL")
        self.assertEqual(os.listdir(), ["folder.png"])

    def test_both_releases_files_open(self):
        shutil.copytree(FIXTURES / "released", ".", dirs_exist_ok=True)
        for name in ("location.json", "picture.png", "location.kfr", "location.f3.toml"):
            self.escapade(f"render {name} --precision f64 --field new.npy")
            self.assert_same(np.load("new.npy")["count"], np.load("field.npy")["count"])
        resumed = self.escapade("render location.json --field resumed.npy -o resumed.png --resume")
        self.assertRegex(resumed.stderr, "resuming with [1-9]")
        self.assertLessEqual(np.abs(pixels("resumed.png").astype(int) - pixels("picture.png")).max(), 1)
        second = [path for path in Path("0.2").iterdir() if path.suffix in (".png", ".jpg", ".exr", ".npy")]
        self.assertGreater(len(second), 3)
        for path in second:
            self.escapade(f"color {path} -o c.png" if path.suffix in (".exr", ".npy") else f"info {path}")

    def interrupt_poster(self, stop):
        with subprocess.Popen(
            [os.environ["ESCAPADE"], *POSTER.split(), "-o", "p.png", "--resume"], stderr=subprocess.DEVNULL
        ) as job:
            checkpoint = Path("p.png.checkpoint")
            while job.poll() is None and not has_whole_tile(checkpoint, 1 << 16):
                time.sleep(0.05)
            job.send_signal(stop)
        self.assertFalse(Path("p.png").exists())

    def test_a_killed_poster_resumes(self):
        self.interrupt_poster(signal.SIGKILL)
        self.assertRegex(self.escapade(f"{POSTER} -o p.png").stderr, "resuming with [1-9]")
        self.assertFalse(Path("p.png.checkpoint").exists())
        self.escapade(f"{POSTER.removesuffix(' --no-shortcuts')} -o whole.png")
        self.assert_same(pixels("p.png"), pixels("whole.png"))

    def test_ctrl_c_leaves_no_temporary_file(self):
        self.interrupt_poster(signal.SIGINT)
        self.assertLessEqual(set(os.listdir()), {"p.png.checkpoint"})

    def test_the_cache_is_in_the_usual_folder(self):
        self.escapade(f"render {SMALL}")
        users = Path(os.environ["WINEPREFIX"], "drive_c/users")
        self.assertTrue(list(users.glob("*/AppData/Local/escapade/cache/*.bin")))

    def test_a_zoom_needs_ffmpeg_only_for_a_video(self):
        zoom = f"zoom {DEEP} --size 32x18 --seconds 0.2"
        self.assertIn("winget install ffmpeg", self.escapade(f"{zoom} -o z.mp4", status=1).stderr)
        self.escapade(f"{zoom} -o frames")
        self.assertEqual(os.listdir(), ["frames"])

    def test_another_program_is_started_with_its_arguments_whole(self):
        """The command stands in for ffmpeg, and names the first argument that it does not know."""
        Path("my tools").mkdir()
        for path in Path(os.environ["ESCAPADE_FOLDER"]).iterdir():
            Path("my tools", path.name.replace("escapade.exe", "ffmpeg.exe")).symlink_to(path)
        line = f"zoom {SMALL} --seconds 0.2 -o z.mp4"
        said = self.escapade(line, status=1, WINEPATH=f"Z:{Path('my tools').resolve()}").stderr
        self.assertIn("ffmpeg failed with status 2: escapade: unknown command '-loglevel'", said)


class Viewer(WindowCase):
    def test_it_draws_zooms_and_saves(self):
        """By the mouse alone, as GTK cannot load Wine's keyboard layouts."""
        self.open_screen(900, 700, GDK_BACKEND="win32")
        self.explore("--size 400x300 --radius 1.5 --max-iter 200")
        self.addCleanup(subprocess.run, ["wineserver", "--kill"])  # The viewer outlives the command.
        self.xdotool("mousemove 200 200 sleep 0.5 click --repeat 2 4 sleep 2 mousemove 222 48 sleep 0.5 click 1")
        self.assertAlmostEqual(float(self.wait_for("escapade-0001.png")["radius"]), 1.5 / 1.25**2)
        icon = self.screen()[40:58, 212:232]
        self.assertGreater(icon.max(axis=(0, 1)).min(), 200)


unittest.main()
