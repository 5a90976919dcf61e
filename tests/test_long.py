"""Long orbits, whole periods, and limits past 32 bits."""

import json
import os
import shutil
import unittest
from pathlib import Path

import numpy as np
from harness import FIXTURES, Case, pixels

NECK = (FIXTURES / "truth/long-neck.tsv").read_text().split("\n")[0][1:] + " --size 24x16"
MINIBROT = "--re 3.1920663282199379704631535673536e-11 --im 1.0000000000165736626019828846043 --radius 7e-24"


class Long(Case):
    def field(self, line, **environment):
        self.escapade(f"render {line} --field f.npy", **environment)
        return np.load("f.npy")

    def test_only_wide_limits_widen_the_field(self):
        view = "--re -0.6 --im 0.2 --size 31x23 --channels distance --precision f32"
        narrow, wide = (self.field(f"{view} --max-iter {limit}") for limit in (2**32 - 1, 2**32))
        self.assertEqual((narrow.dtype["count"].str, wide.dtype["count"].str), ("<u4", "<u8"))
        for name in ("count", "offset", "distance"):
            self.assert_same(narrow[name], wide[name])

    def test_the_limit_is_exact(self):
        for flags in ("", "--no-fp64", "--no-fp64 --shape gpu"):
            counts = self.field(f"{NECK} {flags} --verify")["count"]
            self.assertGreater(counts.min(), 2**32)
            limit = int(np.sort(counts.ravel())[200])
            for lower in (limit, limit - 1):
                cut = self.field(f"{NECK} {flags} --max-iter {lower}")["count"]
                self.assert_same(cut, np.where(counts <= lower, counts, 0))

    def test_wide_counts_are_coloured_and_stored(self):
        for look in ("", "--coloring histogram --relief 1", "--coloring count"):
            self.escapade(f"render {NECK} --max-iter 999999999999999999 {look} --field f.npy -o a.png")
            self.escapade(f"color f.npy {look} -o b.png")
            self.assert_same(pixels("a.png"), pixels("b.png"))
            self.assertGreater(len(np.unique(pixels("a.png").reshape(-1, 3), axis=0)), 20)
        for name in ("a.json", "a.kfr", "a.f3.toml"):
            self.escapade(f"info a.png -o {name}")
            self.assertEqual(json.loads(self.escapade(f"info {name}").stdout)["max_iter"], 10**18 - 1)

    def test_counts_far_apart_keep_their_order_in_the_palette(self):
        counts = np.array([[1000] * 60 + [2**31 + 2000, 2**32 - 5]], dtype=np.uint32)
        np.save("f.npy", counts)
        np.save("wide.npy", np.append(counts, np.array([[2**40]], dtype=np.uint64), axis=1))
        self.escapade("color f.npy --coloring smooth --palette black,white --palette-scale 0.01 -o a.png")
        self.escapade("color wide.npy --coloring smooth --palette black,white --palette-scale 0.01 -o b.png")
        for name in ("a.png", "b.png"):
            shades = pixels(name)[0, 59:, 0].tolist()
            self.assertEqual(shades, sorted(shades))

    def test_the_inside_ends_by_proof(self):
        """Any pixel that ran to this limit would take years."""
        short = self.field(f"{MINIBROT} --size 31x23 --max-iter 1e8")["count"]
        self.assertGreater(np.mean(short == 0), 0.1)
        self.assert_same(self.field(f"{MINIBROT} --size 31x23 --max-iter 1e18 --verify")["count"], short)
        # This minibrot is too shallow for whole periods, so the deep kernel finds the cycles.
        shallow = "--re -1.9999991175876617 --im 0 --radius 2e-13 --size 31x22"
        short = self.field(f"{shallow} --max-iter 1e6")["count"]
        self.assertGreater(np.mean(short == 0), 0.05)
        self.assert_same(self.field(f"{shallow} --max-iter 1e18")["count"], short)

    def test_costly_orbits_are_cached(self):
        view = "--re 0 --im 1 --radius 1e-7000 --max-iter 20000 --device reference"
        here = {"XDG_CACHE_HOME": os.getcwd()}
        folder = Path("escapade/orbits")
        folder.mkdir(parents=True)
        newer, older = "a" * 16, "b" * 16
        for age, name in enumerate((newer, older)):
            with open(folder / f"{name}.bin", "wb") as file:
                file.truncate(150 << 20)
            os.utime(folder / f"{name}.bin", (1000 - age, 1000 - age))
        fresh = self.field(f"{view} --size 32x18", **here)
        (folder / f"{newer}.bin").unlink()
        [entry] = folder.iterdir()
        inode = entry.stat().st_ino
        self.field(f"{view} --size 80x45", **here)
        self.assert_same(self.field(f"{view} --size 32x18", **here), fresh)
        self.assertEqual([path.stat().st_ino for path in folder.iterdir()], [inode])

        entry.write_bytes(entry.read_bytes()[:-99])
        self.assert_same(self.field(f"{view} --size 32x18", **here), fresh)
        shutil.rmtree(folder)
        self.field(f"{view} --size 32x18 --max-iter 14000", **here)
        self.assertEqual(len(list(folder.iterdir())), 1)
        self.assert_same(self.field(f"{view} --size 32x18", **here), fresh)


unittest.main()
