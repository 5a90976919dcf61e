"""The laboratory's reports and the tuning file. Nothing here asserts a speed."""

import base64
import csv
import io
import json
import os
import re
import unittest
from html.parser import HTMLParser
from pathlib import Path
from xml.etree import ElementTree

import numpy as np
from harness import FIXTURES, Case, pixels

TINY = "--size 64x48 --max-iter 300 --runs 3 --precision f32 --shape gpu"


class Page(HTMLParser):
    def __init__(self, path):
        super().__init__()
        self.text, self.tags, self.pictures = "", set(), []
        self.feed(Path(path).read_text())

    def handle_data(self, data):
        self.text += data

    def handle_starttag(self, tag, attributes):
        self.tags.add(tag)
        if tag == "img":
            data = dict(attributes)["src"].removeprefix("data:image/png;base64,")
            self.pictures.append(pixels(io.BytesIO(base64.b64decode(data, validate=True))))


def results():
    return json.loads(Path("r.json").read_text())


class Bench(Case):
    def test_reports_agree_with_a_render(self):
        name = '=<a&b>,".json'
        Path(name).write_text('{"re": "-0.6", "radius": "1"}')
        self.escapade(f"bench {name} {TINY} --strategy short --json r.json --csv r.csv --plot r.svg")
        self.escapade(f"render {name} --size 64x48 --max-iter 300 --precision f32 --field f.npy")
        counts = np.load("f.npy")["count"]
        rows = results()["results"]
        self.assertEqual([row["strategy"] for row in rows], ["reference", "textbook", "static", "short"])
        for row in rows:
            self.assertEqual((row["scene"], row["correct"], row["runs"]), (name, True, 3))
            self.assertEqual(row["iterations"], np.where(counts, counts, 300).sum())
            self.assertTrue(row["min_seconds"] <= row["median_seconds"] <= row["max_seconds"])
            self.assertEqual(sorted(row["run_seconds"]), [row[f"{key}_seconds"] for key in ("min", "median", "max")])
            self.assertTrue(row is rows[0] or 0.2 < row["lane_utilisation"] < 1)
        with open("r.csv", newline="") as file:
            table = list(csv.DictReader(file))
        self.assertEqual([(row["scene"], row["driver"]) for row in table], [("'" + name, results()["driver"])] * 4)
        texts = [node.text for node in ElementTree.parse("r.svg").iterfind("{*}text")]
        self.assertLessEqual({name, "short", "billions of iterations a second"}, set(texts))

    def test_utilisation_is_counted(self):
        """Inside the set, 299 useful steps take the first pass of 24, then whole batches, each of two equal halves."""
        self.escapade(
            f"bench --re -0.1 --radius 0.01 {TINY} --strategy short --sweep batch --values 97,200 --json r.json"
        )
        rows = results()["results"][3:]
        self.assertEqual([(row["batch"], row["default"]) for row in rows], [(32, True), (97, False), (200, False)])
        np.testing.assert_allclose([row["lane_utilisation"] for row in rows], [299 / 312, 299 / 318, 299 / 424])

    def test_a_head_start_ends_at_the_limit(self):
        """Batches would overshoot it, so only a strip that has its head start wastes no step."""
        size = "--size 80x48"  # whole strips, of any processor's 20 to 96 lanes
        self.escapade(f"bench --re -0.1 --radius 0.01 {TINY} {size} --shape cpu --strategy replenish --json r.json")
        self.assertEqual(results()["results"][3]["lane_utilisation"], 1)

    def test_waiting_within_a_warp_counts(self):
        """With a test at every step, a warp of `static` or `short` takes as many as its slowest pixel."""
        view = "--julia -0.8,0.156 --size 64x48 --max-iter 20 --precision f32"
        self.escapade(f"bench {view} --shape gpu --strategy short --batch 1 --runs 1 --json r.json")
        self.escapade(f"render {view} --field f.npy")
        # The pixels are taken four rows at a time, column by column.
        counts = np.load("f.npy")["count"].reshape(-1, 4, 64).transpose(0, 2, 1).ravel()
        steps = np.where(counts, counts, 20) - 1
        by_warp = [steps.sum() / (n * steps.reshape(-1, n).max(axis=1).sum()) for n in (4, 8, 16)]
        for row in results()["results"][2:]:
            self.assertLess(min(abs(row["lane_utilisation"] - use) for use in by_warp), 1e-6)

    def test_intervals_and_winners(self):
        run = self.escapade(f"bench julia {TINY} --runs 9 --strategy long,short --device 0,0 --json r.json")
        rows, [verdict] = results()["results"], results()["verdicts"]
        self.assertEqual([row["strategy"] for row in rows[3:]], ["long", "short"])
        for row in rows:
            times = [row[f"{key}_seconds"] for key in ("min", "ci_low", "median", "ci_high", "max")]
            self.assertEqual(times, sorted(times))
            self.assertEqual(row["noisy"], (times[3] - times[1]) / 2 / times[2] > 0.05)
        fast, slow = sorted(rows[3:], key=lambda row: row["median_seconds"])
        parts = fast["ci_high_seconds"] * 1.05 < slow["ci_low_seconds"]
        self.assertEqual((verdict["winner"], fast["winner"]), (fast["strategy"] if parts else None, parts))
        self.assertIn(verdict["text"], run.stdout)

    def test_a_sweep_of_the_scene_includes_its_own_value(self):
        self.escapade(f"bench julia {TINY} --strategy short --sweep max-iter --values 1e3,10,10 --json r.json")
        rows = [(row["max_iter"], row["default"]) for row in results()["results"] if row["strategy"] == "short"]
        self.assertEqual(rows, [(10, False), (300, True), (1000, False)])

    def test_the_page_stands_alone(self):
        name = "<img>&amp;.json"
        Path(name).write_text('{"re": "0", "im": "0", "radius": "0.1", "transform": [12, 0, 0, 12]}')
        self.escapade(f"bench {name} {TINY} --runs 6 --strategy long,short --report r.html")
        page = Page("r.html")
        self.assertIn(name, page.text)
        self.assertIn("no strategy is a clear winner" if "No winner" in page.text else " wins.", page.text)
        self.assertFalse({"script", "link"} & page.tags)
        self.assertEqual([picture.shape for picture in page.pictures], [(48, 64, 3)] * 5 + [(1, 200, 3)])
        text = Path("r.html").read_text()
        self.assertEqual(set(re.findall(r'href="#(.*?)"', text)), set(re.findall(r'id="(.*?)"', text)))
        self.assertIn((FIXTURES / "../../cl/tutorial/4_persistent.cl").read_text(), page.text)
        for idle in page.pictures[1:]:
            self.assertGreater(len(np.unique(idle.reshape(-1, 3), axis=0)), 4)

    def test_lost_time_is_split(self):
        """Inside the set no lane ends early, so one work-item leaves every core but one idle."""
        view = "--re -0.1 --radius 0.01 --max-iter 3000 --precision f32 --runs 3 --strategy replenish --json r.json"
        self.escapade(f"bench {view} --size 40x30 --work-items 1")
        cores = self.pocl_devices()[0]["compute_units"]
        for row in results()["results"][2:]:
            parts = [row[f"{key}_seconds"] for key in ("useful", "idle_lane", "idle_core", "overhead")]
            self.assertAlmostEqual(sum(parts), row["median_seconds"])
            self.assertAlmostEqual(parts[2] / (parts[0] + parts[1]), cores - 1, delta=1e-3)
            self.assertAlmostEqual(parts[0] / (parts[0] + parts[1]), row["lane_utilisation"])
            self.assertFalse(row["lane_use_is_partial"])
        self.assertTrue(results()["results"][1]["lane_use_is_partial"])

    def test_comparing_with_a_released_run(self):
        old = json.loads((FIXTURES / "released/bench.json").read_text())
        new = json.loads(json.dumps(old))
        for row in new["results"]:
            time = row["median_seconds"] / 2
            row.update(iterations=50 * row["iterations"], median_seconds=time, width=1)
            row.update(ci_low_seconds=0.8 * time, ci_high_seconds=1.25 * time)
        new["results"][0]["median_seconds"] = None
        Path("new.json").write_text(json.dumps(new))
        run = self.escapade(f"bench compare {FIXTURES}/released/bench.json new.json --json r.json --report r.html")
        self.assertIn("B has 100.00 times the speed of A", run.stdout)
        for was, row in zip(old["results"][1:], results()["results"], strict=True):
            ends = [80 * was["min_seconds"] / was["median_seconds"], 125 * was["max_seconds"] / was["median_seconds"]]
            np.testing.assert_allclose([row["ratio_low"], row["ratio_high"]], ends)
            self.assertEqual((row["batch"], row["finding"]), (was["batch"], "B is faster"))

    def test_released_keys_remain(self):
        old = json.loads((FIXTURES / "released/bench.json").read_text())
        self.escapade(f"bench julia {TINY} --strategy short --sweep batch --values 8,32 --json r.json --csv r.csv")
        self.assertLessEqual(set(old), set(results()))
        rows = [row for row in results()["results"] if row["strategy"] != "static"]
        for was, row in zip(old["results"], rows, strict=True):
            self.assertEqual(list(row)[: len(was)], list(was))
            for key in ("scene", "strategy", "width", "max_iter", "batch", "iterations", "runs"):
                self.assertEqual(row[key], was[key])

    def test_paper(self):
        run = self.escapade("bench paper --runs 6 --json r.json --plot r.svg")
        rows, ratios = results()["results"], results()["ratios"]
        self.assertEqual((len(rows), len(ratios)), (16 * 6, 16 * 7))
        times = {row["scene"]: row["kernel_seconds"] for row in rows if row["width"] == 256}
        [ratio] = [each for each in ratios if (each["size"], each["ratio"]) == (256, "Tv2/Tv3")]
        self.assertAlmostEqual(ratio["here"], times["Tv2"] / times["Tv3"], places=5)
        finding = (
            "Agrees" if ratio["here_low"] > 1.05 else "Disagrees" if ratio["here_high"] < 1 / 1.05 else "Undecided"
        )
        self.assertIn(f"{finding}. In 1990, replenishment was 1.53 times as fast as short vectors", run.stdout)
        texts = " ".join(node.text for node in ElementTree.parse("r.svg").iterfind("{*}text"))
        self.assertIn("replenishment against short vectors", texts)
        self.assertNotIn("Tv3", texts)

    def test_renders_use_what_tune_finds(self):
        run = self.escapade("tune --precision f32 --size 24x24", XDG_CONFIG_HOME=os.getcwd())
        lanes, batch = map(int, re.search(r"f32: (\d+) lanes, batch (\d+)", run.stdout).groups())
        [entry] = json.loads(Path("escapade/tuning.json").read_text())["devices"].values()
        self.assertEqual((entry["f32"]["width"] * entry["f32"]["vectors"], entry["f32"]["batch"]), (lanes, batch))
        self.escapade("render --size 50x40 --max-iter 99 --verify --stats r.json", XDG_CONFIG_HOME=os.getcwd())
        self.assertEqual((results()["lanes"], results()["batch"]), (lanes, batch))

    def test_a_wrong_result_gets_no_time(self):
        run = self.escapade(
            f"bench {TINY} --re -0.75 --strategy short --json r.json",
            status=1,
            XDG_CACHE_HOME=os.getcwd(),
            POCL_EXTRA_BUILD_FLAGS="-cl-fast-relaxed-math",
        )
        self.assertIn("WRONG", run.stdout)
        self.assertIn("building kernels, which later runs will reuse: 7 left", run.stderr)
        reference, _, _, short = results()["results"]
        self.assertEqual((short["correct"], short["median_seconds"], short["speedup"]), (False, None, None))
        self.assertGreater(reference["median_seconds"], 0)

    def test_bad_input(self):
        for line, cause in [
            ("nowhere", "seahorse"),
            ("--values 1", "--sweep"),
            ("--plot a.png", ".svg"),
            ("--sweep lanes --values 8,0", "--lanes"),
            ("--device reference", "OpenCL device"),
            ("--strategy long,fast", "--strategy takes"),
            ("--kernel none.cl", "none.cl"),
            ("compare a.json", "two files"),
            (f"compare {__file__} b.json", "not JSON"),
        ]:
            self.assertIn(cause, self.escapade(f"bench {line}", status=2).stderr)
        for command in ("render", "verify"):
            self.assertIn("only `bench`", self.escapade(f"{command} --strategy long,short", status=2).stderr)

    def test_tuning_file(self):
        listing = self.escapade("devices").stdout.splitlines()
        at = next(i for i, line in enumerate(listing) if line.endswith("(auto)"))
        key = listing[at][11 : -len("  (auto)")] + listing[at + 2][listing[at + 2].index(", driver") :]
        entry = dict(width=4, vectors=2, halving=0, batch=24, first_pass=0, group=1, items_per_unit=1, run=64)
        good = json.dumps({"format_version": 1, "devices": {key: {"f32": entry}}})
        path = Path("escapade/tuning.json")
        path.parent.mkdir()
        for text, is_used, warns in [
            (good, True, False),
            (good.replace("driver", "older"), False, False),
            (good[:-9], False, True),
            (good.replace('"width": 4', '"width": 3'), False, True),
            (good.replace("24", "0"), False, True),
            ("[]", False, True),
        ]:
            path.write_text(text)
            run = self.escapade(
                "render --size 50x40 --max-iter 99 --verify --stats r.json", XDG_CONFIG_HOME=os.getcwd()
            )
            self.assertEqual(
                ((results()["lanes"], results()["batch"]) == (8, 24), "damaged" in run.stderr), (is_used, warns)
            )


unittest.main()
