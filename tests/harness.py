"""What the Python tests share."""

import json
import os
import subprocess
import tempfile
import unittest
from pathlib import Path

import numpy as np
from PIL import Image

FIXTURES = Path(os.environ["FIXTURES"])
VIEW = "--re -0.6 --im 0.2 --radius 1.1 --max-iter 200"
DEEP = "--re 0 --im 1 --radius 1e-40 --max-iter 500"
ZOOM = "zoom --re 0 --im 1 --radius 1e-13 --size 96x54 --seconds 8 --fps 30"


def has_whole_tile(checkpoint, least_size):
    """A file that is large enough may still end within its first tile."""
    if not checkpoint.exists() or checkpoint.stat().st_size <= least_size:
        return False
    saved, end = checkpoint.read_bytes(), 24
    for _ in ("description", "tile"):
        end += 32 + int.from_bytes(saved[end + 16 : end + 24], "little")
    return end <= len(saved)


class Case(unittest.TestCase):
    """Runs each test in an empty folder."""

    def setUp(self):
        folder = tempfile.TemporaryDirectory()
        self.addCleanup(folder.cleanup)
        os.chdir(folder.name)

    def escapade(self, line, status=0, **environment):
        run = subprocess.run(
            [os.environ["ESCAPADE"], *line.split()],
            capture_output=True,
            text=True,
            timeout=200,
            env={**os.environ, **environment},
        )
        self.assertEqual(run.returncode, status, f"{line[:200]}\n{run.stderr}")
        return run

    def pocl_devices(self, **environment):
        """Their names differ between PoCL's versions."""
        devices = json.loads(self.escapade("devices --json", **environment).stdout)["devices"]
        return [device for device in devices if "PoCL" in device["opencl"]]

    def assert_same(self, a, b):
        self.assertTrue(np.array_equal(a, b))


def pixels(path):
    with Image.open(path) as image:
        return np.asarray(image.convert("RGB"))


def frames(folder):
    return np.array([pixels(path) for path in sorted(Path(folder).glob("*.png"))]).astype(int)


def wrong_share(table, render):
    """Of a truth table's pixels. `render` takes the table's options, and gives the counts."""
    cols, rows, *limits = np.loadtxt(table, dtype=np.int64).T
    counts = render(table.read_text().split("\n")[0][1:])[rows, cols].astype(np.int64)
    return np.mean((counts < limits[0]) | (counts > limits[-1]))
