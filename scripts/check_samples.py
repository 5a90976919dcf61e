"""Checks a build against a folder of other programs' files: check_samples.py ESCAPADE FOLDER

FOLDER/EXPECTED.tsv gives what each location should come to. Every palette there should load.
"""

import csv
import json
import math
import re
import subprocess
import sys
from decimal import Decimal, getcontext
from pathlib import Path
from typing import Any

PALETTE_KINDS = ("map", "ggr", "gpl", "ugr", "kfp", "cpt")
REFUSED_PALETTES = {"ex16.cpt"}
# The table says "refuse" for whatever is no folded power. Of those, only these may be refused.
STILL_REFUSED = re.compile(r"no location keys|3d=yes|type=(ifs|kamtorus|frothybasin|julia_inverse|popcornjul)")


def info(escapade: str, *arguments: str) -> tuple[int, dict[str, Any], str]:
    run = subprocess.run([escapade, "info", *arguments], capture_output=True, text=True)
    return run.returncode, json.loads(run.stdout or "{}"), run.stderr.strip()


def is_close(got: Any, wanted: str, tolerance: str) -> bool:
    return abs(Decimal(str(got)) - Decimal(wanted)) <= abs(Decimal(wanted)) * Decimal(tolerance)


def colors_fault(note: str, scene: dict[str, Any]) -> str | None:
    colors = [tuple(bytes.fromhex(color)) for color in re.findall(r"#(\w{6})", scene["palette"])]
    keys = re.search(r"(\d+) colour keys, second is RGB (\d+),(\d+),(\d+)", note)
    if keys and (len(colors), *colors[1]) != tuple(map(int, keys.groups())):
        return "key colours"
    entry = re.search(r"entry 100 is RGB (\d+),(\d+),(\d+)", note)
    if entry and colors[99] != tuple(map(int, entry.groups())):  # Entry 0 is outside the cycle.
        return "colour table"
    return None


def matrix_fault(note: str, scene: dict[str, Any]) -> str | None:
    """The note gives the file's own terms, rounded, and leaves out a stretch of under half a percent."""

    def term(name: str, default: float) -> float:
        found = re.search(rf"\b{name} (-?[\d.]+)", note)
        return float(found[1]) if found else default

    turn = complex(math.cos(math.radians(scene["rotate"])), math.sin(math.radians(scene["rotate"])))
    a, b, c, d = scene.get("transform", (1, 0, 0, 1))
    angle = -math.radians(term("rotation", term("angle", 0)))
    wanted_turn = complex(math.cos(angle), math.sin(angle))
    errors = (
        turn * complex(a, c) * term("xmag", 1) - wanted_turn,
        turn * complex(b, d) - wanted_turn * complex(math.tan(math.radians(term("skew", 0))), 1),
    )
    tolerance = 2e-3 if "xmag" in note else 5e-3
    return "matrix" if max(map(abs, errors)) > tolerance or scene["flip"] != ("Im down" in note) else None


def location_fault(escapade: str, folder: Path, row: dict[str, str]) -> str | None:
    entry = [] if row["entry"] == "-" else ["--entry", row["entry"]]
    status, scene, message = info(escapade, str(folder / row["file"]), *entry)
    if row["re"] == "refuse":
        lacks_formula = row["file"] == "par/id.par" and "formulaname" in row["note"]
        if lacks_formula or STILL_REFUSED.search(row["note"]):
            return None if status == 2 else f"not refused (exit {status})"
        return None if status == 0 and scene["formula"] != "mandelbrot" else f"not opened as its formula: {message}"
    if status:
        return message
    for key, wanted, tolerance in [
        ("re", "re", "1e-28"),
        ("im", "im", "1e-28"),
        ("radius", "radius", "1e-14"),
        ("max_iter", "max_iter", "0"),
        ("bailout", "escape_radius", "1e-15"),
    ]:
        if not is_close(scene[key], row[wanted], tolerance):
            return f"{key} is {str(scene[key])[:50]}, not {row[wanted]}"
    julia = [] if row["julia"] == "-" else row["julia"].split(",")
    if list(map(Decimal, scene.get("julia", []))) != list(map(Decimal, julia)):
        return f"julia is {scene.get('julia')}"
    return colors_fault(row["note"], scene) or matrix_fault(row["note"], scene)


def palette_fault(escapade: str, path: Path) -> str | None:
    status, _, message = info(escapade, "--max-iter=1", f"--palette={path}")
    return None if status == (2 if path.name in REFUSED_PALETTES else 0) else f"exit {status}: {message}"


def main(escapade: str, folder: Path) -> int:
    getcontext().prec = 60
    with open(folder / "EXPECTED.tsv", newline="") as file:
        faults = {
            f"{row['file']} {row['entry']}": location_fault(escapade, folder, row)
            for row in csv.DictReader(file, delimiter="\t")
        }
    for kind in PALETTE_KINDS:
        faults |= {path.name: palette_fault(escapade, path) for path in sorted((folder / kind).iterdir())}
    failed = {name: fault for name, fault in faults.items() if fault}
    for name, fault in failed.items():
        print(f"FAIL {name}: {fault}")
    print(f"{len(faults) - len(failed)} passed, {len(failed)} failed")
    return int(bool(failed))


if __name__ == "__main__":
    sys.exit(main(sys.argv[1], Path(sys.argv[2])))
