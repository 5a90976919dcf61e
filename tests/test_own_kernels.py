"""Users' own strategies, in `bench` and `render`."""

import json
import re
import unittest
from pathlib import Path

import numpy as np
from harness import FIXTURES, Case

DOCS = (FIXTURES / "../../docs").resolve()
STATIC, LOCAL = re.findall(r"```c\n(.*?)```", (DOCS / "own-strategy.md").read_text(), re.S)
EXAMPLES = ["refill.cl", "stealing.cl", "subdivision.cl"]
TINY = "--size 64x48 --max-iter 300 --precision f32 --shape gpu"
# The whole set lies within the border of one tile, which is all of one count.
TINY_SET = "--re 0 --radius 900 --max-iter 50"
BENCH = f"bench {TINY} --runs 3 --strategy short --json r.json"


def own_rows():
    return json.loads(Path("r.json").read_text())["results"][4:]


class OwnKernels(Case):
    def setUp(self):
        super().setUp()
        Path("static.cl").write_text(STATIC)
        Path("local.cl").write_text(LOCAL)
        for name in EXAMPLES:
            Path(name).write_text((DOCS / "examples" / name).read_text())

    def test_the_documented_strategies(self):
        for scene, names in [
            ("julia", ["static.cl", "local.cl", *EXAMPLES]),
            ("overview --shape cpu --max-iter 3000 --size 131x67", ["static.cl", "local.cl", *EXAMPLES]),
            ("e14 --precision deep --max-iter 4000", ["static.cl", "subdivision.cl"]),
        ]:
            self.escapade(f"{BENCH} {scene} --kernel " + " --kernel ".join(names))
            self.assertEqual([(row["strategy"], row["runs"]) for row in own_rows()], [(name, 3) for name in names])
            for row in own_rows():
                self.assertTrue(row["correct"] or row["guesses"])
                self.assertLess(row["wrong_pixels"], 50)
                self.assertTrue(row["guesses"] or row["lane_utilisation"] > 0)

    def test_a_guess_is_timed_and_counted_and_never_wins(self):
        view = f"{TINY_SET} --no-shortcuts"
        run = self.escapade(f"{BENCH} {view} --runs 6 --kernel subdivision.cl")
        self.escapade(f"render {TINY} {view} --field right.npy")
        warning = self.escapade(f"render {TINY} {view} --kernel subdivision.cl --field guessed.npy").stderr
        wrong = int((np.load("right.npy")["count"] != np.load("guessed.npy")["count"]).sum())
        [row] = own_rows()
        self.assertEqual((row["wrong_pixels"], row["correct"], row["winner"]), (wrong, False, False))
        self.assertGreater(min(wrong, row["median_seconds"]), 0)
        self.assertIn(f"guesses: {wrong} wrong pixels", run.stdout)
        self.assertIn("Only short competed", run.stdout)
        self.assertIn("subdivision.cl guesses", warning)

    def test_other_blanks_hide_no_pragma(self):
        text = Path("subdivision.cl").read_text().replace("\n", "\r").replace(" ", "\u00a0")
        Path("pasted.cl").write_bytes(text.encode())
        self.assertIn("pasted.cl guesses", self.escapade(f"render {TINY} --kernel pasted.cl").stderr)

    def test_render_takes_one(self):
        self.escapade(f"render {TINY} --aa 2 --adaptive -o ours.png")
        self.escapade(f"render {TINY} --aa 2 --adaptive -o own.png --kernel refill.cl --verify --stats s.json")
        self.assertEqual(json.loads(Path("s.json").read_text())["strategy"], "refill.cl")
        self.assertEqual(Path("own.png").read_bytes(), Path("ours.png").read_bytes())

    def test_a_kernel_learns_its_picture_and_its_launch(self):
        Path("tell.cl").write_text(
            """#pragma escapade guesses
            #pragma escapade scratch_per_pixel 1
            INLINE void run_strategy(job *j, uint item, uint items, volatile local uint *shared) {
                for (uint pixel = item; pixel < j->launch.pixels; pixel += items) {
                    const uint2 at = pixel_place(pixel, j), size = picture_size(j);
                    const uint facts[] = {size.x, size.y, band_size(j).x, items, get_local_size(0), A + B};
                    fill_result(pixel, scratch_words(j)[pixel]++ + (at.y ? at.x + at.y : facts[at.x % 6]), j);
                }
            }"""
        )
        self.escapade(
            f"render {TINY} --kernel tell.cl --group 8 --work-items 20 --define A=40 --define B --field f.npy"
        )
        counts = np.load("f.npy")["count"]
        self.assertEqual((list(counts[0, :6]), counts[7, 5]), ([64, 48, 64, 24, 8, 41], 12))

    def test_sweeps(self):
        line = f"{BENCH} {TINY_SET} --kernel subdivision.cl --report r.html"
        self.escapade(f"{line} --define X=1 --define TILE=64 --sweep define --values 4")
        rows = [(row["defines"], row["default"], row["correct"]) for row in own_rows()]
        self.assertEqual(rows, [("X=1,TILE=4", False, True), ("X=1,TILE=64", True, False)])
        line = f"{BENCH} julia --kernel refill.cl --report r.html"
        for option, key in [("group", "group"), ("work-items", "work_items")]:
            self.escapade(f"{line} --{option} 32 --sweep {option} --values 16")
            self.assertEqual([(row[key], row["correct"]) for row in own_rows()[1:]], [(16, True), (32, True)])

    def test_faults_are_named_and_the_table_is_kept(self):
        faults = {
            "wrong.cl": ("any_running(strip, j)", "first != 70 && any_running(strip, j)", "column 6, row 1: count"),
            "skips.cl": ("first += items", "first += 2 * items", "stops finishing pixels"),
            "twice.cl": ("first += items * LANES", "first += LANES", "finished pixels, of only"),
            "lost.cl": (
                "finish_strip(",
                "if (first == 70) j->finished++; else finish_strip(",
                "row 1 was never stored",
            ),
            "hangs.cl": ("advance(strip, j);", "while (j->counters->cursor == 0) {}", "never ends"),
            "crashes.cl": ("advance(strip, j);", "*(volatile global uint *)8 = 1;", "crashed"),
        }
        for name, (old, new, _) in faults.items():
            Path(name).write_text(STATIC.replace(old, new))
        view = "--re -0.7 --im 0.3 --radius 0.01 --kernel-timeout 3"
        self.escapade(f"{BENCH} {view} --kernel " + " --kernel ".join([*faults, "static.cl"]), status=1)
        *faulty, right = own_rows()
        self.assertTrue(right["correct"])
        for row, (name, (_, _, cause)) in zip(faulty, faults.items(), strict=True):
            self.assertEqual((row["strategy"], row["correct"], row["median_seconds"]), (name, False, None))
            self.assertIn(cause, row["fault"])
        for name, cause in [("hangs.cl", "hangs.cl, f32 never ends"), ("lost.cl", "lost.cl.*never stored")]:
            self.assertRegex(self.escapade(f"render {TINY} {view} --kernel {name}", status=1).stderr, cause)
        self.assertEqual(list(Path().glob("mandelbrot*")), [])

    def test_bad_input(self):
        Path("typo.cl").write_text(STATIC.replace("advance(", "adv@nce("))
        Path("main.cl").write_text(STATIC.replace("run_strategy", "main"))
        Path("pragma.cl").write_text("\n#pragma escapade guess\n" + STATIC)
        Path("scratch.cl").write_text(Path("stealing.cl").read_text().replace("#pragma", "//"))
        for line, cause in [
            ("--kernel scratch.cl", "asks for none"),
            ("--kernel typo.cl", r"(?s)typo\.cl:18:.*typo\.cl does not build"),
            ("--kernel main.cl", "must define run_strategy"),
            ("--kernel pragma.cl", "line 2: #pragma escapade takes"),
            ("--kernel static.cl --define A=1;B", "--define takes NAME"),
            ("--kernel static.cl --define WIDTH=3", "its own use for that name"),
            ("--define A=1", "needs --kernel"),
        ]:
            for command in ("bench julia", "render"):
                self.assertRegex(self.escapade(f"{command} {TINY} {line}", status=2).stderr, cause)
        for line, cause in [
            ("render --kernel static.cl --kernel refill.cl", "only `bench`"),
            ("render --kernel static.cl --strategy long", "give one of them"),
            ("render --kernel static.cl --device reference", "needs an OpenCL device"),
            ("bench --kernel static.cl --sweep define --values 1", "a last --define"),
        ]:
            self.assertIn(cause, self.escapade(line, status=2).stderr)


unittest.main()
