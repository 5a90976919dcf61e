"""JPEG and EXR files, read back by Pillow and by OpenEXR's C++ library."""

import json
import unittest
from pathlib import Path

import Imath
import numpy as np
import OpenEXR
from harness import FIXTURES, VIEW, Case, pixels
from PIL import Image


def read_exr(path):
    file = OpenEXR.InputFile(path)
    header = file.header()
    size = header["dataWindow"].max
    types = {Imath.PixelType.UINT: np.uint32, Imath.PixelType.HALF: np.float16, Imath.PixelType.FLOAT: np.float32}
    return header, {
        name: np.frombuffer(file.channel(name), types[channel.type.v]).reshape(size.y + 1, size.x + 1)
        for name, channel in header["channels"].items()
    }


def write_exr(path, channels, compression=Imath.Compression.ZIP_COMPRESSION, **attributes):
    height, width = next(iter(channels.values())).shape
    header = OpenEXR.Header(width, height)
    kinds = {"I": Imath.PixelType.UINT, "e": Imath.PixelType.HALF, "f": Imath.PixelType.FLOAT}
    header["channels"] = {name: Imath.Channel(Imath.PixelType(kinds[a.dtype.char])) for name, a in channels.items()}
    header["compression"] = Imath.Compression(compression)
    file = OpenEXR.OutputFile(path, header | attributes)
    file.writePixels({name: array.tobytes() for name, array in channels.items()})
    file.close()


class PictureFiles(Case):
    def location(self, path):
        return json.loads(self.escapade(f"info {path}").stdout)

    def test_a_png_is_nearly_as_small_as_zlib_makes_it(self):
        for look in (
            "",
            "--coloring smooth",
            "--re 0 --im 1 --radius 1e-40",
            "--re 5 --coloring distance",
            "--re -1.9 --radius 0.01 --coloring smooth --transform 1,0,0,0.001",
        ):
            self.escapade(f"render --size 960x540 {look} -o ours.png")
            Image.open("ours.png").save("zlib.png", compress_level=6)
            self.assertLess(Path("ours.png").stat().st_size, 1.25 * Path("zlib.png").stat().st_size, look)

    def test_a_jpeg_is_the_picture_and_carries_its_location(self):
        view = f"{VIEW} --size 1500x801"  # several tiles
        for line in ("-o a.png", "-o a.jpg", "-o rough.JPEG --quality 30"):
            self.escapade(f"render {view} {line}")
        errors = [np.abs(pixels(name).astype(int) - pixels("a.png")).mean() for name in ("a.jpg", "rough.JPEG")]
        self.assertLess(errors[0], min(1, errors[1] / 2))
        self.assertEqual(self.location("a.jpg"), self.location("a.png"))
        self.assertIn("65500", self.escapade("render --size 70000x2 -o b.jpg", status=2).stderr)

    def test_a_location_may_need_several_comments(self):
        digits = "-0.6" + "1" * 70000
        self.escapade(f"render --re {digits} --size 8x8 --max-iter 9 -o a.jpg")
        self.assertEqual(self.location("a.jpg")["re"], digits)

    def test_an_exr_has_the_channels_that_other_programs_exchange(self):
        view = f"{VIEW} --size 1500x801"
        self.escapade(f"render {view} -o a.exr --field plain.npy")
        self.escapade(f"render {view} -o a.png --field a.npy --channels distance,angle,direction")
        (header, exr), field = read_exr("a.exr"), np.load("a.npy")
        escaped = field["count"] > 0
        self.assertEqual(np.load("plain.npy").dtype.names, ("count", "offset"))
        self.assertEqual(set(exr), {"R", "G", "B", "N", "NF", "T", "DEX", "DEY"})
        self.assertEqual((header["Iterations"], header["IterationsBias"]), (200, 1024))
        self.assert_same(exr["N"], np.where(escaped, field["count"] + 1024, 2**32 - 1))
        self.assertLess(np.abs(exr["NF"] - field["offset"] - np.log2(np.log(256)))[escaped].max(), 1e-4)
        self.assertLess(np.abs(np.exp(2j * np.pi * exr["T"]) - np.exp(1j * field["angle"])).max(), 1e-5)
        self.assertTrue(np.allclose(np.hypot(exr["DEX"], exr["DEY"]), field["distance"], rtol=1e-5))
        self.assertTrue(exr["DEX"][400, 0] < 0 < exr["DEX"][400, -1] and exr["DEY"][0, 750] < 0)
        linear = exr["G"].astype(float)
        encoded = np.where(linear < 0.0031308, 12.92 * linear, 1.055 * linear ** (1 / 2.4) - 0.055)
        self.assert_same(np.rint(255 * encoded), pixels("a.png")[..., 1])
        self.assertEqual(self.location("a.exr"), self.location("a.png"))

    def test_wide_counts_take_two_words(self):
        self.escapade(f"render {VIEW} --size 9x7 --max-iter 1e10 --device reference -o a.exr --field a.npy")
        (header, exr), counts = read_exr("a.exr"), np.load("a.npy")["count"]
        self.assertEqual(header["Iterations"], b"10000000000")
        whole = exr["N1"].astype(np.uint64) << np.uint64(32) | exr["N0"]
        self.assert_same(whole, np.where(counts > 0, counts + np.uint64(1024), np.uint64(2**64 - 1)))

    def test_color_recolours_an_exr_and_keeps_its_place(self):
        for view in (f"{VIEW} --size 90x50", f"{VIEW} --size 90x50 --bailout 3"):
            self.escapade(f"render {view} -o a.exr")
            self.escapade("color a.exr -o b.exr")
            self.assert_same(read_exr("a.exr")[1]["N"], read_exr("b.exr")[1]["N"])
            for look in ("--palette viridis", "--coloring distance --light 1"):
                self.escapade(f"color b.exr {look} -o b.png")
                self.escapade(f"render {view} {look} -o a.png")
                self.assertLessEqual(np.abs(pixels("a.png").astype(int) - pixels("b.png")).max(), 2)
                self.assertEqual(self.location("a.png"), self.location("b.png"))

    def test_a_field_is_given_its_location(self):
        self.escapade(f"render {VIEW} --size 90x50 -o a.png --field a.npy")
        self.escapade("color a.npy --location a.png --palette ember -o b.jpg")
        self.assertEqual(self.location("b.jpg"), self.location("a.png") | {"palette": "ember"})
        np.save("part.npy", np.load("a.npy")[:9])
        self.assertIn("90x9", self.escapade("color part.npy --location a.png", status=2).stderr)

    def test_other_programs_files(self):
        counts = np.arange(40 * 30, dtype=np.uint32).reshape(30, 40) % 97
        stored = np.where(counts > 0, counts + 1024, 2**32 - 1).astype(np.uint32)
        channels = {"N": stored, "NF": np.zeros((30, 40), np.float32), "PTB": counts}
        np.save("a.npy", counts)
        self.escapade("color a.npy --coloring count -o a.png")
        for name, attribute in [("sample.kfr", "KallesFraktaler2+"), ("sample.f3.toml", "Fraktaler3")]:
            path = FIXTURES / "formats" / name
            for compression in (Imath.Compression.NO_COMPRESSION, Imath.Compression.ZIP_COMPRESSION):
                write_exr("a.exr", channels, compression, **{attribute: path.read_bytes(), "IterationsBias": 1024})
                self.assertEqual(self.location("a.exr"), self.location(path))
                self.escapade("color a.exr --coloring count -o b.png")
                self.assert_same(pixels("a.png"), pixels("b.png"))
            Image.new("RGB", (4, 4)).save("a.jpg")
            plain, text = Path("a.jpg").read_bytes(), path.read_bytes()
            Path("a.jpg").write_bytes(plain[:2] + b"\xff\xfe" + (len(text) + 2).to_bytes(2, "big") + text + plain[2:])
            self.assertEqual(self.location("a.jpg"), self.location(path))

    def test_each_compression_gives_the_counts(self):
        counts = np.arange(33 * 8, dtype=np.uint32).reshape(33, 8) % 97 + 1
        for compression in range(Imath.Compression.B44A_COMPRESSION + 1):
            for count_type, fraction_type in [("I", "f"), ("f", "f"), ("I", "e")]:
                channels = {"N": (counts + 1024).astype(count_type), "NF": np.full((33, 8), 0.5, fraction_type)}
                write_exr("a.exr", channels, compression)
                self.escapade("color a.exr -o b.exr")
                exr = read_exr("b.exr")[1]
                self.assert_same(exr["N"], counts + 1024)
                self.assertLess(np.abs(exr["NF"] - 0.5).max(), 1e-3)

    def test_a_compression_from_the_future_is_not_damage(self):
        self.escapade(f"render {VIEW} --size 90x50 -o a.exr")
        attribute = b"compression\0compression\0\1\0\0\0"
        Path("b.exr").write_bytes(Path("a.exr").read_bytes().replace(attribute + b"\2", attribute + b"\x63"))
        self.assertIn("cannot decode its compression (number 99)", self.escapade("color b.exr", status=2).stderr)
        self.assertEqual(self.location("b.exr"), self.location("a.exr"))

    def test_what_cannot_be_read_is_named(self):
        for name in ("a.exr", "a.jpg"):
            self.escapade(f"render {VIEW} --size 90x50 -o {name}")
            Path(f"head{name}").write_bytes(Path(name).read_bytes()[:99])
        Path("cut.exr").write_bytes(Path("a.exr").read_bytes()[:-999])
        write_exr("photo.exr", {"R": np.zeros((4, 4), np.float32)})
        Image.new("RGB", (4, 4)).save("photo.jpg")
        for line, cause in [
            ("info heada.exr", "cut short"),
            ("info heada.jpg", "cut short"),
            ("color cut.exr", "cut short"),
            ("color photo.exr", "no counts"),
            ("color a.exr --coloring stripe", "no stripes"),
            ("info photo.exr", "no parameters"),
            ("info photo.jpg", "no parameters"),
        ]:
            self.assertIn(cause, self.escapade(line, status=2).stderr)


unittest.main()
