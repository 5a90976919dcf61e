"""Several devices, and clusters."""

import json
import os
import subprocess
import unittest
from pathlib import Path

import numpy as np
from harness import DEEP, VIEW, ZOOM, Case, frames, pixels


class Sharing(Case):
    def test_two_devices(self):
        line = f"render {VIEW} --size 900x600 --aa 2"
        self.escapade(f"{line} -o a.png --field a.npy")
        both = {"POCL_DEVICES": "pthread basic"}
        first, second = (device["name"].split()[0] for device in self.pocl_devices(**both))
        for devices in ("all", f"{second},{first}"):
            self.escapade(f"{line} --device {devices} -o b.png --field b.npy --stats s.json", **both)
            used = json.loads(Path("s.json").read_text())["device"]
            self.assertIn(first, used)
            self.assertIn(second, used)
            self.assert_same(np.load("a.npy"), np.load("b.npy"))
            self.assert_same(pixels("a.png"), pixels("b.png"))

    def mpirun(self, line, status=0):
        command = ["mpirun", "--allow-run-as-root", "--oversubscribe", "-n", "4", os.environ["ESCAPADE"] + "-mpi"]
        # Open MPI leaks from plug-ins that it has unloaded, which no suppression can name.
        run = subprocess.run(
            command + line.split(),
            capture_output=True,
            text=True,
            timeout=200,
            env={**os.environ, "LSAN_OPTIONS": "detect_leaks=0"},
        )
        self.assertEqual(run.returncode, status, run.stderr)
        return run.stderr

    def test_cluster(self):
        line = f"render {DEEP} --size 700x500 --aa 2 --adaptive"
        self.escapade(f"{line} -o a.png --field a.npy")
        said = self.mpirun(f"{line} -o b.png --field b.npy --verify")
        self.assertRegex(said, "3 other ranks made [1-9]")
        self.assertIn(self.escapade(f"{line} -o a.png --verify").stderr.splitlines()[0], said)
        self.assert_same(np.load("a.npy"), np.load("b.npy"))
        self.assert_same(pixels("a.png"), pixels("b.png"))
        self.escapade(f"{ZOOM} -o a")
        self.mpirun(f"{ZOOM} -o b")
        self.assert_same(frames("a"), frames("b"))
        self.escapade("info a/000100.png -o one.json")
        self.escapade("info a/000200.png --palette ember -o two.json")
        line = "animate one.json two.json --seconds 1 --hold 0.2"
        self.escapade(f"{line} -o c")
        self.assertRegex(self.mpirun(f"{line} -o d"), "other ranks made [1-9]")
        self.assert_same(frames("c"), frames("d"))
        self.assertEqual(self.mpirun("render --size 0x5", status=2).count("--size takes"), 1)


unittest.main()
