"""What people type, and the arrays that they bring."""

import io
import json
import os
import subprocess
import unittest
from pathlib import Path

import numpy as np
from harness import VIEW, Case, pixels


def output_of(*words, given=None):
    return subprocess.run([os.environ["ESCAPADE"], *words], input=given, capture_output=True, check=True).stdout


class Values(Case):
    def test_other_spellings(self):
        for option, typed, wanted in [
            ("size", "4k", "3840x2160"),
            ("size", "1080P", "1920x1080"),
            ("size", "64 x 48", "64x48"),
            ("max-iter", "1,000,000", 10**6),
            ("max-iter", "25_000", 25000),
            ("max-iter", "2.000.000", 2 * 10**6),
            ("max-iter", "1.5M", 1500000),
            ("max-iter", "1.000", 1),
            ("julia", "-0.8+0.156i", ["-0.8", "0.156"]),
            ("julia", "(1e-3 - 2e+0j)", ["1e-3", "-2e+0"]),
            ("julia", "-i", ["0", "-1"]),
            ("julia", "(-0.8, 0.156)", ["-0.8", "0.156"]),
        ]:
            scene = json.loads(output_of("info", "--max-iter=9", f"--{option}", typed))
            self.assertEqual(scene[option.replace("-", "_")], wanted)

    def test_doubtful_spellings_are_refused(self):
        for flags in (
            "--max-iter 1,5",
            "--max-iter 1,00,000",
            "--max-iter 1,000.000",
            "--size 3k",
            "--julia 1i+2i",
            "--julia 0.1+0.2",
            "--julia 1+-2i",
            "--ranges 5,3",
        ):
            self.assertIn(flags.split()[1], self.escapade(f"info {flags}", status=2).stderr)

    def test_suggestions(self):
        for line, advice in [
            ("render --iterations 5", "--max-iter"),
            ("render --center=0,0", "--re and --im"),
            ("zoom --width 5", "--size WxH"),
            ("render --raduis 1", "--radius"),
            ("render --max_iter 1", "--max-iter"),
            ("color f --colouring log", "--coloring"),
            ("rendre", "render"),
            ("colour", "color"),
        ]:
            self.assertIn(f"(did you mean {advice}?)", self.escapade(line, status=2).stderr)
        self.assertNotIn("did you mean", self.escapade("devices --width 5", status=2).stderr)


class Files(Case):
    def test_a_dash_is_standard_output(self):
        line = f"render {VIEW} --size 30x20".split()
        picture = output_of(*line, "-o", "-")
        self.assertEqual(pixels(io.BytesIO(picture)).shape, (20, 30, 3))
        self.assertEqual(np.load(io.BytesIO(output_of(*line, "--field", "-"))).shape, (20, 30))
        self.assertEqual(json.loads(output_of("info", "-", "-o", "-", given=picture))["size"], "30x20")
        for words in (["curve"], ["palettes"]):
            self.assertEqual(output_of(*words, "-o", "-")[:4], b"\x89PNG")
        self.assertEqual(output_of("zoom", *line[1:], "--seconds", "0.1", "-o", "-")[4:8], b"ftyp")
        bench = "bench overview --size 30x20 --runs 1 --strategy replenish --json -"
        self.assertIn("results", json.loads(output_of(*bench.split())))
        self.assertIn("only one", self.escapade("render -o - --stats -", status=2).stderr)
        self.assertEqual(os.listdir(), [])

    def test_a_misleading_name_gets_a_warning(self):
        said = self.escapade(f"render {VIEW} --size 3x2 --field f.csv --stats s.txt -o p.pdf").stderr
        self.assertRegex(said, "(?s)warning: --output.*warning: --field always writes a NumPy.*warning: --stats")
        self.assertEqual(np.load("f.csv").shape, (2, 3))

    def colour(self, array, flags):
        np.save("b.npy", array)
        self.escapade(f"color b.npy {flags} -o b.png")
        return pixels("b.png")

    def test_plain_arrays(self):
        self.escapade(f"render {VIEW} --size 60x40 --field a.npy")
        field = np.load("a.npy")
        counts = field["count"]
        wanted = self.colour(field, "--coloring count")
        for array in (
            counts,
            counts.astype("u1"),
            counts.astype(">i2"),
            np.asfortranarray(counts.astype(float)),
            np.where(counts, counts.astype(int), -1),
            np.where(counts, counts, np.nan).astype(">f4"),
        ):
            self.assert_same(self.colour(array, "--coloring count"), wanted)
        smooth = np.where(counts, counts + field["offset"].astype(float), np.nan)
        self.assertLessEqual(np.abs(self.colour(smooth, "").astype(int) - self.colour(field, "")).max(), 2)

    def test_extra_record_fields(self):
        self.escapade(f"render {VIEW} --size 60x40 --field a.npy")
        field = np.load("a.npy")
        wanted = self.colour(field, "")
        for extra in [
            [("fortran_order", "?")],
            [("shape", "i2"), ("descr", "U3")],
            [("rgb", "u1", (3,))],
            [("inner", [("count", "f8"), ("deep", [("x", "c16", (2, 2))])])],
            [("it's \"'shape': (1, 1)", "M8[s]")],
            [(("a title", "x"), "S5")],
            [(f"column {i}", "u1") for i in range(400)],
        ]:
            for order in "CF":
                array = np.zeros(field.shape, np.dtype([*extra, *field.dtype.descr], align=True), order=order)
                array["count"], array["offset"] = field["count"], field["offset"]
                self.assert_same(self.colour(array, ""), wanted)


class HalfInstalled(Case):
    def test_no_optional_part_stops_the_configuration(self):
        Path("mpicc").write_text(
            '#!/bin/sh\ncase "$*" in *show*) echo "-I/absent/include -L/absent -lmpi";; *) exit 1;; esac\n'
        )
        Path("mpicc").chmod(0o755)
        for name in ("gtk4", "cmocka"):
            Path(f"{name}.pc").write_text(
                f"Name: {name}\nDescription: x\nVersion: 9\nCflags: -I/absent\nLibs: -labsent\n"
            )
        environment = {**os.environ, "PATH": f"{os.getcwd()}:{os.environ['PATH']}", "PKG_CONFIG_PATH": os.getcwd()}
        run = subprocess.run(
            ["cmake", "-S", Path(__file__).parents[1], "-B", "build"],
            env=environment,
            capture_output=True,
            text=True,
            check=False,
        )
        self.assertEqual(run.returncode, 0, run.stderr)
        self.assertIn("Leaving out escapade-mpi", run.stdout)


unittest.main()
