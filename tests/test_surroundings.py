"""Caches, homes and pipes that are not as they should be."""

import json
import os
import subprocess
import unittest
from pathlib import Path

from harness import DEEP, Case

RENDER = "render --size 64x48 --max-iter 200 --device pocl --shape gpu --precision f32 --verify"


class Cache(Case):
    def render(self):
        self.assertNotIn("warning", self.escapade(RENDER, XDG_CACHE_HOME=f"{os.getcwd()}/cache").stderr)

    def test_unwritable(self):
        Path("cache").write_text("a file, which stops root too")
        self.render()

    def test_damaged(self):
        self.render()
        entry = max(Path("cache/escapade").iterdir())
        good = entry.read_bytes()
        for bad in (b"", good[:1000], good[:-1], good[:500] + bytes([good[500] ^ 1]) + good[501:]):
            entry.write_bytes(bad)
            self.render()
            self.assertNotEqual(entry.read_bytes(), bad)

    def test_what_was_used_longest_ago_makes_way(self):
        self.render()
        folder = Path("cache/escapade")
        used, missing = folder.iterdir()
        os.utime(used, (1, 1))
        self.render()
        missing.unlink()
        others = [folder / "notes.bin", *(folder / f"{number:016x}.bin" for number in (3, 1, 4, 2))]
        for time, path in enumerate(others, 2):
            path.touch()
            os.truncate(path, 100 << 20)  # It is all a hole, and takes no room.
            os.utime(path, (time, time))
        self.render()
        self.assertEqual(set(folder.iterdir()), {used, missing, others[0], *others[3:]})

    def test_shared_by_eight_processes(self):
        environment = {**os.environ, "XDG_CACHE_HOME": f"{os.getcwd()}/cache"}
        runs = [
            subprocess.Popen(
                [os.environ["ESCAPADE"], *f"{RENDER} --quiet -o {i}.png".split()],
                env=environment,
                stderr=subprocess.PIPE,
            )
            for i in range(8)
        ]
        self.assertEqual([(run.communicate()[1], run.returncode) for run in runs], [(b"", 0)] * 8)
        self.assertEqual(len(os.listdir("cache/escapade")), 2)  # One kernel iterates, and one paints.

    def test_no_home(self):
        environment = {key: value for key, value in os.environ.items() if key != "HOME" and not key.startswith("XDG_")}
        subprocess.run([os.environ["ESCAPADE"], *RENDER.split(), "--quiet"], env=environment, check=True)
        self.assertEqual(os.listdir(), ["mandelbrot.png"])


class FirstBuilds(Case):
    def builds(self, line, **environment):
        """The start and end of each."""
        run = self.escapade(
            f"render --size 32x18 --device pocl --verify --trace - {line}",
            **{"XDG_CACHE_HOME": f"{os.getcwd()}/cache", **environment},
        )
        events = json.loads(run.stdout)["traceEvents"]
        return [(e["ts"], e["ts"] + e["dur"]) for e in events if e["name"].startswith("build ")]

    @unittest.skipIf(len(os.sched_getaffinity(0)) < 2, "one processor builds them in turn")
    def test_two_programs_are_built_side_by_side(self):
        first, second = self.builds(DEEP)
        self.assertLess(second[0], first[1])
        self.assertEqual(self.builds(DEEP), [])

    def test_they_are_built_in_turn_if_no_cache_can_take_them(self):
        Path("cache").write_text("a file")
        first, second = self.builds(DEEP)
        self.assertLessEqual(first[1], second[0])

    def test_another_constant_needs_no_build(self):
        for view in ("--radius 2", "--re 0.3 --im 0.7 --radius 1e-20 --max-iter 9"):
            self.assertNotEqual(self.builds(f"--formula 0.5*z^3+c {view}"), [])
            self.assertEqual(self.builds(f"--formula (0.6+0.2i)*z^3+c {view}"), [])


class ClosedPipe(Case):
    def test_ends_the_command_at_once(self):
        for line in ("--help", "info", "verify", "bench", "render --size 300x300 --field /dev/stdout"):
            reader, writer = os.pipe()
            os.close(reader)
            run = subprocess.run(
                [os.environ["ESCAPADE"], *line.split()], stdout=writer, stderr=subprocess.PIPE, text=True
            )
            os.close(writer)
            self.assertEqual((run.returncode, run.stderr.count("\n")), (1, 1), run.stderr)
            self.assertIn("cannot write", run.stderr)


class Outputs(Case):
    def test_a_link_stays_a_link(self):
        Path("real.png").touch()
        Path("link.png").symlink_to("real.png")
        self.escapade("render --size 16x9 -o link.png")
        self.assertTrue(Path("link.png").is_symlink())
        self.assertGreater(Path("real.png").stat().st_size, 0)

    def test_no_two_share_a_file(self):
        Path("folder").mkdir()
        Path("old.png").write_text("precious")
        os.link("old.png", "hard")
        links = {"here": ".", "soft": "old.png", "dangling": "folder/next", "folder/next": "../a.png"}
        links |= {"zoom.mp4": "zoom.mp4.checkpoint", "soft.png": "old.png"}
        for name, target in links.items():
            Path(name).symlink_to(target)
        before = sorted(os.listdir())
        for line in (
            "render -o a.png --field ./a.png",
            f"render -o a.png --stats {os.getcwd()}/folder/../a.png",
            "render --field a --stats here/a",
            "render --stats ./mandelbrot.png",
            "render -o old.png --field soft",
            "render -o old.png --field hard",
            "render -o a.png --field dangling",
            "render -o - --field /dev/stdout",
            "render -o a.png --field ./a.png.checkpoint",
            "render -o soft.png --stats old.png.checkpoint",
            "render --stats mandelbrot.png.checkpoint",
            "zoom --radius 0.1 --seconds 0.1",
            "info -o a.json --stats ./a.json",
            "bench --runs 1 --json a --csv ./a",
            "bench --runs 1 --plot a.svg --report here/a.svg",
        ):
            with self.subTest(line):
                said = self.escapade(f"{line} --size 16x9 --max-iter 9", status=2).stderr
                self.assertIn("a file of their own", said)
                self.assertEqual((sorted(os.listdir()), Path("old.png").read_text()), (before, "precious"))

    def test_standard_output_may_be_another_outputs_file(self):
        with open("a.png", "w") as redirected:
            line = [os.environ["ESCAPADE"], *"render --size 16x9 -o a.png --field -".split()]
            run = subprocess.run(line, stdout=redirected, stderr=subprocess.PIPE, text=True)
        self.assertIn("a file of their own", run.stderr)

    def test_names_and_the_null_device_may_be_shared(self):
        Path("folder").mkdir()
        self.escapade("render --size 16x9 --device reference -o a --field folder/a")
        self.escapade("render --size 16x9 --device reference -o /dev/null --field /dev/null")

    def test_files_are_named_as_they_were_given(self):
        for _ in ("new", "replaced"):
            said = self.escapade("render --size 16x9 -o a.png --field a.npy").stderr
            self.assertEqual(said.splitlines()[-2:], ["wrote a.npy", "wrote a.png"])


unittest.main()
