"""--trace, as a viewer of the Trace Event format reads it."""

import json
import unittest
from itertools import pairwise
from pathlib import Path

from harness import DEEP, VIEW, Case


class Trace(Case):
    def events_of(self, line, status=0):
        self.escapade(f"{line} --trace t.json", status)
        events = json.loads(Path("t.json").read_text())["traceEvents"]
        spans = [event for event in events if event["ph"] == "X"]
        tracks = {event["tid"] for event in events if event["name"] == "thread_name"}
        self.assertEqual({span["tid"] for span in spans}, tracks)
        for track in tracks:
            for a, b in pairwise(span for span in spans if span["tid"] == track):
                self.assertTrue(0 <= a["ts"] <= a["ts"] + a["dur"] <= b["ts"])
        return spans

    def test_a_render(self):
        spans = self.events_of(f"render {DEEP} --max-iter auto --size 96x64 --stats s.json")
        self.assertEqual(
            {span["cat"] for span in spans}, {"stage", "build", "launch", "transfer", "colouring", "encoding"}
        )
        stages = {span["name"]: span for span in spans if span["cat"] == "stage"}
        self.assertLessEqual({"choosing the iteration limit", "computing the reference orbit"}, set(stages))
        launches = [span for span in spans if span["cat"] == "launch" and span["ts"] >= stages["rendering"]["ts"]]
        self.assertEqual(len(launches), json.loads(Path("s.json").read_text())["launches"])
        self.assertEqual({span["name"] for span in launches}, {"launch replenish, deep", "launch replenish, f64"})

    def test_a_zoom(self):
        spans = self.events_of(f"zoom {VIEW} --radius 0.3 --size 48x32 --seconds 1 --fps 12 -o frames")
        encoded = [span["name"] for span in spans if span["cat"] == "encoding"]
        self.assertEqual(encoded, [f"encoding frame {frame}" for frame in range(12)])
        self.assertLessEqual({"launch", "colouring"}, {span["cat"] for span in spans})

    def test_a_benchmark(self):
        spans = self.events_of("bench julia --size 64x48 --precision f32 --shape gpu --strategy short --runs 2")
        self.assertEqual(sum(span["name"] == "short, and its check" for span in spans), 3)

    def test_bad_input(self):
        self.assertIn("--trace", self.escapade("render --trace missing/t.json", status=2).stderr)
        self.assertIn("same file", self.escapade("render --trace t.json --stats t.json", status=2).stderr)
        self.assertEqual(list(Path().iterdir()), [])


unittest.main()
