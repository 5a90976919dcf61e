"""make_views.py ESCAPADE: prints twelve views that a rule chooses, for timing.

Dive k has the seed k. It starts from the whole set, and magnifies ten times about a random pixel
that escapes but is within a pixel of the set, until the radius is 10^(-3k).
"""

import json
import random
import subprocess
import sys
import tempfile
from decimal import Decimal, getcontext
from pathlib import Path

import numpy as np

WIDTH, HEIGHT = 64, 36
DIVES = 12
PROBE = ["--device=reference", "--channels=distance", "--quiet"]


def dive(escapade: str, seed: int, field: Path) -> str:
    choices = random.Random(seed)
    re, im, radius = Decimal("-0.75"), Decimal(0), Decimal(1)
    for _ in range(3 * seed):
        view = [f"--re={re}", f"--im={im}", f"--radius={radius}", f"--size={WIDTH}x{HEIGHT}"]
        subprocess.run([escapade, "render", *view, *PROBE, f"--field={field}"], check=True)
        pixels = np.load(field)
        near = np.argwhere((pixels["count"] > 0) & (pixels["distance"] < 1))
        row, col = choices.choice(near.tolist())
        re += radius * (2 * col + 1 - WIDTH) / HEIGHT
        im += radius * (HEIGHT - 2 * row - 1) / HEIGHT
        radius /= 10
    view = [f"--re={re}", f"--im={im}", f"--radius={radius}"]
    limit = json.loads(subprocess.check_output([escapade, "info", *view]))["max_iter"]
    return f"{' '.join(view)} --max-iter={limit}"


if __name__ == "__main__":
    getcontext().prec = 3 * DIVES + 8
    with tempfile.TemporaryDirectory() as folder:
        for seed in range(1, DIVES + 1):
            print(dive(sys.argv[1], seed, Path(folder, "field.npy")), flush=True)
