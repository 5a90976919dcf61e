"""Anti-aliasing, zooms and resuming."""

import json
import os
import shutil
import signal
import struct
import subprocess
import sys
import time
import unittest
import zlib
from pathlib import Path

import numpy as np
from harness import DEEP, FIXTURES, VIEW, ZOOM, Case, has_whole_tile, frames, pixels


def linear(image):
    v = image / 255
    return np.where(v <= 0.04045, v / 12.92, ((v + 0.055) / 1.055) ** 2.4)


class AntiAliasing(Case):
    def test_is_the_mean_of_a_finer_picture_in_linear_light(self):
        for view in (VIEW + " --precision f64", DEEP):
            for look in ("--coloring count", "--coloring linear --relief 1"):
                self.escapade(f"render {view} {look} --size 2400x270 -o fine.png")
                self.escapade(f"render {view} {look} --size 800x90 --aa 3 -o aa.png --field aa.npy")
                wanted = linear(pixels("fine.png")).reshape(90, 3, 800, 3, 3).mean(axis=(1, 3))
                self.assertLess(np.mean(np.abs(linear(pixels("aa.png")) - wanted) > 0.006), 1e-3)
        self.escapade(f"render {DEEP} --size 800x90 --field plain.npy")
        self.assert_same(np.load("aa.npy"), np.load("plain.npy"))

    def test_adaptive_is_near_the_full_one(self):
        for look in ("auto", "lit"):
            for name, flags in [("plain", ""), ("full", "--aa 4"), ("adaptive", "--aa 4 --adaptive")]:
                self.escapade(f"render {VIEW} --precision f64 --size 600x400 --coloring {look} {flags} -o {name}.png")
            plain, full, adaptive = (pixels(f"{name}.png").astype(int) for name in ("plain", "full", "adaptive"))
            self.assertLess(np.sum(np.abs(adaptive - full) > 8), np.sum(np.abs(plain - full) > 8) / 20)
            # Soft light calms a picture of one sample, which would hide the edges from --adaptive.
            if look == "auto":
                self.assertTrue(((adaptive == plain).all(axis=2) | (adaptive == full).all(axis=2)).all())


class Zoom(Case):
    def test_frames_show_their_locations_with_no_jump(self):
        self.escapade(f"{ZOOM} --coloring linear --palette grey -o out")
        film = frames("out")
        self.assertEqual(film.shape, (240, 54, 96, 3))
        self.assertEqual(json.loads(self.escapade("info out/000239.png").stdout)["radius"], "1e-13")
        for index in (0, 77, 150, 239):
            self.escapade(f"render out/{index:06}.png -o one.png")
            self.assertLess(np.median(np.abs(film[index] - pixels("one.png"))), 2)
        self.escapade(f"{ZOOM} --ease 0 --hold 0 -o smooth")
        steps = np.abs(np.diff(frames("smooth"), axis=0)).mean(axis=(1, 2, 3))
        self.assertLess(np.max(steps[1:-1] / np.maximum(steps[:-2], steps[2:])), 1.25)

    def test_it_eases_and_rests_on_the_colours_of_the_still(self):
        for look in ("auto", "log", "histogram"):
            self.escapade(f"{ZOOM} --radius 1e-5 --coloring {look} --hold 1 -o {look}")
            film = frames(look)
            self.assertEqual(len(film), 240)
            self.assertTrue((film[-31:] == film[-1]).all() and (film[-40] != film[-1]).any())
            self.escapade(f"render {look}/000239.png -o still.png")
            self.assertLess(np.median(np.abs(film[-1] - pixels("still.png"))), 3)
            self.assertGreater(film.mean(axis=3).std(axis=(1, 2)).min(), 15)
        radii = [float(self.location(f"auto/{i:06}.png")["radius"]) for i in (0, 1, 100, 101, 208, 209)]
        first, middle, last = np.log(np.divide(radii[::2], radii[1::2]))
        self.assertLess(max(first, last), middle / 20)
        self.assertIn("--hold", self.escapade(f"{ZOOM} --hold 8", status=2).stderr)
        self.assertIn("--ease", self.escapade(f"{ZOOM} --ease 4", status=2).stderr)

    def location(self, path):
        return json.loads(self.escapade(f"info {path}").stdout)

    def test_turned_frames_show_their_locations(self):
        for index, more in enumerate(["", "--flip --seconds 0.5", "--transform 1,0.3,0,1.5 --rotate 10"]):
            self.escapade(f"{ZOOM} --radius 0.01 --coloring linear --palette grey --turn 100 {more} -o out{index}")
            middle = sorted(Path(f"out{index}").glob("*.png"))[-9 if "seconds" in more else 120]
            self.escapade(f"render {middle} -o one.png")
            self.assertLess(np.median(np.abs(pixels(middle).astype(int) - pixels("one.png"))), 2)
        self.assertEqual([self.location(f"out0/{i:06}.png")["rotate"] for i in (0, 239)], [100, 0])

    def test_only_the_overlap_is_computed_twice(self):
        said = self.escapade(f"{ZOOM} --radius 0.125 --verify -o out").stderr
        # Four key frames leave out their middles, less an eighth of each side, in whole pixels.
        self.assertIn(f"all {5 * 192 * 108 - 4 * 84 * 46} counts", said)

    def test_only_fast_frames_are_blurred(self):
        films = []
        for index, more in enumerate(["", "--motion-blur 0"]):
            self.escapade(f"{ZOOM} --size 320x180 --seconds 1 {more} -o out{index}")
            films.append(frames(f"out{index}"))
        blurred, sharp = (np.abs(np.diff(film[15], axis=1)).mean() for film in films)
        self.assertLess(blurred, 0.9 * sharp)
        self.assertAlmostEqual(films[0][15].mean(), films[1][15].mean(), delta=2)
        self.assert_same(films[0][[0, -1]], films[1][[0, -1]])

    def test_key_frames_have_their_own_limits(self):
        self.escapade(f"{ZOOM} --seconds 1 --max-iter 1e9 -o out")
        limits = [self.location(f"out/{i:06}.png")["max_iter"] for i in (0, 15, 29)]
        self.assertLess(max(limits[:2]), 1e6)
        self.assertEqual(limits[2], 1e9)

    def test_a_hybrid_goes_deep(self):
        view = (FIXTURES / "truth/formula-hybrid-e15.tsv").read_text().split("\n")[0][1:]
        self.escapade(f"zoom {view} --size 96x54 --seconds 1 --coloring linear --palette grey -o out")
        last = sorted(Path("out").glob("*.png"))[-1]
        self.escapade(f"render {last} --aa 2 -o one.png")
        direct = pixels("one.png").astype(int)
        self.assertLess(np.abs(pixels(last) - direct).mean(), np.abs(pixels(last) - direct[::-1]).mean() / 3)

    def test_videos(self):
        for name in ("-a: b.mp4", "c.webm"):
            command = [
                os.environ["ESCAPADE"],
                *f"zoom {VIEW} --size 65x37 --seconds 1 --fps 12 --quiet".split(),
                f"--output={name}",
            ]
            subprocess.run(command, check=True)
            probe = subprocess.check_output(
                ["ffprobe", "-v", "error", "-count_frames", "-show_streams", "-of", "json", f"file:{name}"]
            )
            [stream] = json.loads(probe)["streams"]
            self.assertEqual(stream["nb_read_frames"], "12")
            tags = [stream.get(f"color_{key}") for key in ("space", "primaries", "transfer", "range")]
            self.assertEqual(tags, ["bt709", "bt709", "iec61966-2-1", "tv"])
        self.assertIn("ffmpeg", self.escapade(f"{ZOOM} -o d.mp4", status=1, PATH="/nonexistent").stderr)
        self.assertIn("--start-radius", self.escapade("zoom --radius 5 -o e", status=2).stderr)
        self.assertEqual(len(os.listdir()), 2)


def count_frames(path):
    line = "ffprobe -v error -count_frames -show_entries stream=nb_read_frames -of csv=p=0"
    return int(subprocess.check_output([*line.split(), path]))


class Encoder(Case):
    """A script stands between the command and the real ffmpeg."""

    LINE = f"zoom {VIEW} --size 64x36 --seconds 1 --fps 12 --device reference"

    def start(self, script, more, on_child=signal.SIG_DFL):
        Path("bin").mkdir(exist_ok=True)
        listing = '[ "$2" != -encoders ] || exec "$real" "$@"'
        Path("bin/ffmpeg").write_text(f'#!/bin/sh\nreal="{shutil.which("ffmpeg")}"\n{listing}\n{script}\n')
        Path("bin/ffmpeg").chmod(0o755)
        return subprocess.Popen(
            [os.environ["ESCAPADE"], *f"{self.LINE} {more}".split()],
            stderr=subprocess.PIPE,
            text=True,
            env={**os.environ, "PATH": f"{os.getcwd()}/bin:{os.environ['PATH']}", "TMPDIR": os.getcwd()},
            preexec_fn=lambda: signal.signal(signal.SIGCHLD, on_child),
        )

    def zoom(self, script, more, status, on_child=signal.SIG_DFL):
        with self.start(script, more, on_child) as run:
            said = run.communicate(timeout=200)[1]
        self.assertEqual(run.returncode, status, said)
        return said

    def test_its_remarks_are_a_warning(self):
        for name in ("a.mp4", "a.webm"):
            said = self.zoom('echo one >&2; "$real" "$@" && echo two', f"-o {name}", 0)
            self.assertRegex(said, "warning: ffmpeg .*: one; two\n")
            self.assertEqual(count_frames(name), 12)

    def test_a_wrapper_may_close_its_descriptors(self):
        self.zoom(
            f'{sys.executable} -c "import subprocess, sys; subprocess.run(sys.argv[1:])" "$real" "$@"', "-o a.mp4", 0
        )
        self.assertEqual(count_frames("a.mp4"), 12)

    def test_a_full_disk_fails_whatever_the_status(self):
        for name in ("a.mp4", "a.webm"):
            self.escapade(f"{self.LINE} -o {name}")
            good = Path(name).read_bytes()
            for room in (1000, len(good) - 1):
                said = self.zoom(f'prlimit --fsize={room} "$real" "$@"; exit 0', f"-o {name}", 1)
                self.assertIn("File too large", said)
                self.assertEqual(Path(name).read_bytes(), good)
            self.assertIn("unfinished", self.zoom("cat >/dev/null", f"-o {name}", 1))

    def test_its_status_is_known_with_sigchld_ignored(self):
        for script in ("kill -9 $$", '"$real" "$@"; kill -9 $$', '"$real" "$@"; exit 3', "cat >/dev/null; kill -9 0"):
            self.assertIn("ffmpeg failed", self.zoom(script, "-o a.mp4 --resume", 1, signal.SIG_IGN))
            self.assertEqual(sorted(os.listdir()), ["a.mp4.checkpoint", "bin"])
        self.assertIn("resuming", self.zoom('exec "$real" "$@"', "-o a.mp4", 0, signal.SIG_IGN))
        self.assertEqual((count_frames("a.mp4"), sorted(os.listdir())), (12, ["a.mp4", "bin"]))

    def test_a_young_checkpoint_outlasts_its_failure(self):
        script = "sleep 2; cat >/dev/null; kill -9 $$"  # The job is held up until it begins to save.
        self.zoom(script, "--size 320x180 --re 0 --im 1 --radius 1e-6 -o a.mp4", 1)
        self.assertTrue(Path("a.mp4.checkpoint").exists())

    def test_an_interrupted_zoom_leaves_nothing(self):
        # The command is waiting for this ffmpeg, so it has no chance to tidy up.
        script = '"$real" "$@"; echo >bin/encoded; cat bin/release'
        Path("bin").mkdir()
        os.mkfifo("bin/encoded")
        os.mkfifo("bin/release")
        for stop, output in ((signal.SIGINT, "a.mp4"), (signal.SIGKILL, "a.webm"), (signal.SIGTERM, "-")):
            with self.start(script, f"-o {output}") as run:
                Path("bin/encoded").read_text()
                run.send_signal(stop)
                self.assertEqual(run.wait(), -stop)
                Path("bin/release").write_text("")
            self.assertEqual([name for name in os.listdir() if not name.endswith(".checkpoint")], ["bin"])

    def test_a_video_goes_through_a_link_or_a_pipe(self):
        Path("real").touch()
        Path("link.mp4").symlink_to("real")
        self.escapade(f"{self.LINE} -o link.mp4")
        piped = subprocess.check_output([os.environ["ESCAPADE"], *f"{self.LINE} --quiet -o -".split()])
        self.assertEqual(piped, Path("real").read_bytes())


class Resume(Case):
    def kill_once_saved(self, line, checkpoint, size):
        with subprocess.Popen([os.environ["ESCAPADE"], *line.split(), "--resume", "--quiet"]) as process:
            while process.poll() is None and not has_whole_tile(checkpoint, size):
                time.sleep(0.002)
            process.kill()
        self.assertEqual(process.returncode, -9)

    def test_poster(self):
        line = f"render {VIEW} --size 4000x3000 --precision f64 --no-shortcuts"
        checkpoint = Path("b.png.checkpoint")
        self.escapade(f"{line} -o a.png")
        self.kill_once_saved(f"{line} -o b.png", checkpoint, Path("a.png").stat().st_size // 4)
        self.assertEqual(sorted(os.listdir()), ["a.png", checkpoint.name])
        saved = checkpoint.read_bytes()
        self.assertIn("another scene", self.escapade(f"{line} --rotate 1 -o b.png --resume", status=2).stderr)
        self.assertEqual(checkpoint.read_bytes(), saved)
        checkpoint.write_bytes(saved[:8] + b"\3" + saved[9:])
        self.assertIn("format version", self.escapade(f"{line} -o b.png --resume", status=2).stderr)
        checkpoint.write_bytes(saved[:-5])
        self.assertRegex(self.escapade(f"{line} -o b.png --resume").stderr, "resuming with [1-9]")
        self.assertEqual(Path("a.png").read_bytes(), Path("b.png").read_bytes())
        self.assertFalse(checkpoint.exists())

    def test_other_formats(self):
        for kind, size in (("jpg", 1000000), ("exr", 20000000)):
            line = f"render {VIEW} --size 3000x2000 --precision f64 --no-shortcuts"
            self.escapade(f"{line} -o a.{kind}")
            self.kill_once_saved(f"{line} -o b.{kind}", Path(f"b.{kind}.checkpoint"), size)
            self.assertRegex(self.escapade(f"{line} -o b.{kind} --resume").stderr, "resuming with [1-9]")
            self.assertEqual(Path(f"a.{kind}").read_bytes(), Path(f"b.{kind}").read_bytes())

    def test_a_checkpoint_says_what_it_is(self):
        line = "render --size 1200x900 --aa 2 --device reference --no-shortcuts --resume"
        checkpoint = Path("b.png.checkpoint")
        self.kill_once_saved(f"{line} -o b.png", checkpoint, 20000)
        saved = checkpoint.read_bytes()
        magic, version, _, _, _, size = struct.unpack_from("<8sIIQQQ", saved)
        self.assertEqual((magic, version), (b"ESCCKPT\0", 2))
        stored = json.loads(saved[56 : 56 + size])
        self.assertEqual(
            (stored["kind"], stored["location"]["size"], stored["max_iter"]), ("picture", "1200x900", 1000)
        )
        self.assertEqual([stored[grid]["precision"] for grid in ("pixels", "samples")], ["f32", "f32"])
        checkpoint.write_bytes(saved[:70] + b"\xff" + saved[71:])
        self.assertRegex(self.escapade(f"{line} -o b.png").stderr, "resuming with [1-9]")

    def test_a_job_takes_over_the_stored_choices(self):
        """As if another release had chosen a limit, a bailout and a look that this one would not."""
        line = "render --size 1200x900 --aa 2 --device reference --no-shortcuts"
        typed = "--max-iter 777 --coloring log --bailout 300"
        self.escapade(f"{line} {typed} -o a.png")
        checkpoint = Path("b.png.checkpoint")
        self.kill_once_saved(f"{line} {typed} --resume -o b.png", checkpoint, 5000)
        # What was typed then is not taken over.
        for left_out in ("--max-iter 777", "--coloring log", "--bailout 300"):
            self.escapade(f"{line} {typed.replace(left_out, '')} --resume -o b.png", status=2)
        saved = checkpoint.read_bytes()
        tile, size = struct.unpack_from("<QQ", saved, 24)
        stored = json.loads(saved[56 : 56 + size])
        stored.update(defaults={"coloring": "log", "bailout": "300"}, max_iter_chosen=True)
        text = json.dumps(stored).encode()
        head = struct.pack("<QQQ", tile, len(text), len(text))
        record = head + struct.pack("<Q", zlib.crc32(head + text)) + text
        checkpoint.unlink()
        Path("b.png.checkpoint.3").write_bytes(saved[:24] + record + saved[56 + size :])
        self.assertRegex(self.escapade(f"{line} -o b.png").stderr, "resuming with [1-9]")
        self.assert_same(pixels("b.png"), pixels("a.png"))

    def test_no_run_destroys_a_checkpoint(self):
        line = f"render {VIEW} --size 4000x3000 --precision f64 --no-shortcuts -o b.png"
        checkpoint = Path("b.png.checkpoint")
        self.kill_once_saved(line, checkpoint, 100000)
        saved = checkpoint.read_bytes()
        self.assertIn(
            "kept as b.png.checkpoint.1",
            self.escapade("render --size 8x8 -o b.png").stderr.replace(f"{os.getcwd()}/", ""),
        )
        self.assertEqual(Path("b.png.checkpoint.1").read_bytes(), saved)
        checkpoint.write_bytes(b"someone's notes")
        said = self.escapade(f"{line} --verify").stderr
        self.assertRegex(said, "resuming with [1-9]")
        self.assertRegex(said, "not checked: [1-9][0-9]* of the [0-9]+ tiles came from the checkpoint")
        self.assertNotIn("verified: all", said)
        self.assertEqual(sorted(os.listdir()), ["b.png", "b.png.checkpoint.2"])
        self.assertEqual(Path("b.png.checkpoint.2").read_bytes(), b"someone's notes")

    def test_the_samples_arithmetic_is_part_of_the_job(self):
        # With doubles or without, the pixels are in f32. Their samples are not.
        line = "render --size 1600x900 --max-iter 3000 --aa 16 -o b.png"
        self.kill_once_saved(line, Path("b.png.checkpoint"), 0)
        self.assertIn("precision", self.escapade(f"{line} --no-fp64 --resume", status=2).stderr)

    def test_zoom(self):
        self.escapade(f"{ZOOM} -o a")
        self.kill_once_saved(f"{ZOOM} -o b", Path("b.checkpoint"), 100000)
        self.assertRegex(self.escapade(f"{ZOOM} -o b --resume").stderr, "resuming with [1-9]")
        self.assert_same(frames("a"), frames("b"))

    def test_a_frame_that_was_cut_short_is_made_again(self):
        line = f"{Encoder.LINE} -o out --resume"
        self.escapade(line)
        frame = Path("out/000003.png")
        whole = frame.read_bytes()
        frame.write_bytes(whole[:-100])
        self.escapade(line)
        self.assertEqual(frame.read_bytes(), whole)


unittest.main()
