"""Pictures and fields, read back by NumPy and Pillow."""

import json
import unittest
from pathlib import Path

import numpy as np
from harness import FIXTURES, Case, pixels
from PIL import Image, PngImagePlugin

VIEW = "--re -0.6 --im 0.2 --radius 1.1 --max-iter 300"


class Pictures(Case):
    def test_files_hold_what_the_contract_says(self):
        self.escapade(f"render {VIEW} --size 67x41 -o a.png --field a.npy --stats a.json")
        field = np.load("a.npy")
        self.assertEqual((field.shape, field.dtype.descr), ((41, 67), [("count", "<u4"), ("offset", "<f4")]))
        self.assert_same(pixels("a.png").any(axis=2), field["count"] > 0)
        with Image.open("a.png") as image:
            location = json.loads(image.text["escapade"])
        self.assertEqual((location["re"], location["max_iter"], location["format_version"]), ("-0.6", 300, 1))
        stats = json.loads(Path("a.json").read_text())
        self.assertLessEqual({"device", "strategy", "precision", "launches", "longest_launch_seconds"}, set(stats))
        self.assertLessEqual({"setup", "compute", "total"}, set(stats["seconds"]))

    def test_only_a_field_means_no_picture(self):
        self.escapade(f"render {VIEW} --size 8x8 --field a.npy")
        self.assertEqual([path.name for path in Path().iterdir()], ["a.npy"])

    def test_color_gives_the_pixels_of_render(self):
        looks = [
            "",
            "--coloring count --palette-scale 2",
            "--coloring log --palette jet --inside navy",
            "--coloring histogram --palette-offset 0.3",
            "--coloring distance",
            "--relief 1",
        ]
        seen = set()
        for size in ("90x50", "1500x1001"):  # one tile, and several
            for look in looks:
                with self.subTest(size=size, look=look):
                    self.escapade(f"render {VIEW} --size {size} {look} -o a.png --field a.npy")
                    self.escapade(f"color a.npy {look} -o b.png", OCL_ICD_VENDORS="/nonexistent")
                    self.assert_same(pixels("a.png"), pixels("b.png"))
                    seen.add(pixels("a.png").tobytes())
        self.assertEqual(len(seen), 2 * len(looks))

    def test_mirrored_pieces_equal_computed_ones(self):
        for size in ("1500x1001", "1400x1600"):
            self.escapade(f"render --max-iter 100 --size {size} --verify --relief 1 -o a.png")

    def test_color_reads_what_numpy_saves(self):
        self.escapade(f"render {VIEW} --size 60x40 --field a.npy --coloring count -o whole.png")
        field, whole = np.load("a.npy"), pixels("whole.png")
        wider = np.zeros(field.shape, [("extra", "<f8"), ("offset", "<f4"), ("count", "<u4")])
        wider["count"], wider["offset"] = field["count"], field["offset"]
        for array, wanted in [
            (field[3:30, 7:50], whole[3:30, 7:50]),
            (field[::-2], whole[::-2]),
            (field.T, whole.transpose(1, 0, 2)),
            (wider[["offset", "count"]], whole),
        ]:
            np.save("b.npy", array)
            self.escapade("color b.npy --coloring count -o b.png")
            self.assert_same(pixels("b.png"), wanted)

    def test_color_refuses_what_is_no_field(self):
        self.escapade(f"render {VIEW} --size 60x40 --field a.npy")
        whole = Path("a.npy").read_bytes()
        Path("cut.npy").write_bytes(whole[:-1])
        Path("head.npy").write_bytes(whole[:40])
        Path("empty.npy").write_bytes(b"")
        np.save("plain.npy", np.zeros((4, 4), complex))
        np.save("flat.npy", np.load("a.npy").ravel())
        for line, cause in [
            ("cut.npy", "truncated"),
            ("head.npy", "truncated"),
            ("empty.npy", "not a NumPy"),
            ("plain.npy", "not a field"),
            ("flat.npy", "not a field"),
            ("a.npy --coloring distance", "no distances"),
        ]:
            self.assertIn(cause, self.escapade(f"color {line}", status=2).stderr)
        self.assertFalse(Path("mandelbrot.png").exists())

    def test_other_programs_pngs(self):
        for name, keyword in [("sample.kfr", "Comment"), ("sample.f3.toml", "comment"), ("sample.xpf", "Metadata")]:
            path = FIXTURES / "formats" / name
            for add, is_zipped in [("add_text", False), ("add_text", True), ("add_itxt", False), ("add_itxt", True)]:
                chunks = PngImagePlugin.PngInfo()
                getattr(chunks, add)(keyword, path.read_text(), zip=is_zipped)
                Image.new("RGB", (4, 4)).save("a.png", pnginfo=chunks)
                self.assertEqual(self.escapade("info a.png").stdout, self.escapade(f"info {path}").stdout)

    def test_every_listed_palette_draws(self):
        names = [line.split()[0] for line in self.escapade("palettes -o sheet.png").stdout.splitlines()]
        self.assertLessEqual({"jet", "temperature", "grey"}, set(names))
        self.assertGreater(len(pixels("sheet.png")), 40 * len(names))
        pictures = set()
        for name in [*names, "#f00,blue"]:
            self.escapade(f"render {VIEW} --size 30x20 --palette {name}")
            pictures.add(pixels("mandelbrot.png").tobytes())
        self.assertEqual(len(pictures), len(names) + 1)


unittest.main()
