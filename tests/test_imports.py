"""Other programs' files give the colours that those programs give."""

import json
import math
import re
import unittest
from decimal import Decimal
from pathlib import Path

import numpy as np
from harness import FIXTURES, Case, pixels
from PIL import Image, PngImagePlugin

RED, GREEN, BLUE = (255, 0, 0), (0, 255, 0), (0, 0, 255)


class Imports(Case):
    def info(self, name, text):
        Path(name).write_text(text)
        run = self.escapade(f"info {name}")
        self.assertEqual(run.stderr, "")
        return json.loads(run.stdout)

    def colours(self, name):
        scene = json.loads(self.escapade(f"info --max-iter 1 --palette {name}").stdout)
        return " ".join(re.findall(r"#(\w+)", scene["palette"]))

    def draw(self, name, text, flags="--size 120x90"):
        Path(name).write_text(text)
        self.assertEqual(self.escapade(f"render {name} {flags} -o a.png --field a.npy --quiet").stderr, "")
        return np.load("a.npy"), pixels("a.png")


class Fractint(Imports):
    def entries(self, words):
        """Our counts, and the table entries that they were drawn in."""
        Path("grey.map").write_text("".join(f"{i} {i} {i}\n" for i in range(256)))
        field, picture = self.draw("a.par", f"a {{ {words} inside=0 colors=@grey.map }}")
        escaped = field["count"] > 0
        return field["count"][escaped].astype(int), picture[escaped][:, 0]

    def test_the_first_band_is_two_counts_wide(self):
        Path("t.map").write_text("0 0 0\n255 0 0\n0 255 0\n0 0 255\n")
        for centre, colour in [(3, RED), (1.5, RED), (0.9, GREEN), (0.6, BLUE)]:
            _, picture = self.draw("t.par", f"band {{ reset type=mandel center-mag={centre}/0/1000 colors=@t.map }}")
            self.assertEqual(tuple(picture[45, 60]), colour)

    def test_each_type_has_its_power_and_its_counts(self):
        for words, power, julia, lag in [
            ("type=julia", 2, ["0.3", "0.6"], 1),
            ("type=mandel4", 4, None, 1),
            ("type=julia4", 4, ["0.6", "0.55"], 0),
            ("type=manzpower params=0/0/5/0", 5, None, 1),
            ("type=julzpower params=0.5/0.5/3/0", 3, ["0.5", "0.5"], 0),
        ]:
            scene = self.info("a.par", f"a {{ reset {words} }}")
            self.assertEqual((scene["power"], scene.get("julia")), (power, julia))
            counts, entries = self.entries(f"{words} maxiter=600")
            self.assert_same(entries, (np.maximum(counts - lag, 1) - 1) % 255 + 1)

    def test_logmap(self):
        view = "center-mag=-0.745/0.113/40 maxiter=5000"

        def logarithmic(k, low):
            rate = (254 if low else 255) / math.log(5000 - low)
            if k <= low + 1:
                return 1
            return k - low if (k - low) / math.log(k - low) <= rate else int(rate * math.log(k - low)) + 1

        def rooted(k):
            rate = 254 / math.sqrt(4970)
            return 1 if k <= 30 else k - 29 if k - 30 <= int(rate**2) else int(rate * math.sqrt(k - 30)) + 1

        for word, rule in [
            ("yes", lambda k: logarithmic(k, 0)),
            ("40", lambda k: logarithmic(k, 40)),
            ("old", lambda k: int(255 / math.log(5000) * math.log(k)) + 1),
            ("-30", rooted),
        ]:
            counts, entries = self.entries(f"reset=2004 {view} logmap={word}")
            self.assertEqual(list(entries), [rule(max(n - 1, 1)) for n in counts], word)
        # Old versions made a table instead, which comes to nearly the same.
        counts, entries = self.entries(f"reset=1821 {view} logmap=40")
        self.assertLessEqual(np.abs(entries - np.array([logarithmic(n - 1, 40) for n in counts])).max(), 2)


class Others(Imports):
    def test_xaos_palettecolors(self):
        keys = np.array([(8 * i, 255 - 8 * i, 77 * i % 256) for i in range(31)])
        cycle = np.array(
            [a + (b - a) * step // 8 for a, b in zip(keys, np.roll(keys, -1, axis=0), strict=True) for step in range(8)]
        )
        colours = " ".join(bytes(key.tolist()).hex() for key in keys)
        for more, ahead in [("", 0), ("(shiftpalette 5)", 5), ("(juliaseed -0.8 0.156) (julia #t)", 1)]:
            text = f"(initstate) (defaultpalette 0) (formula 'mandel) (maxiter 900) (palettecolors {colours}) {more}"
            field, picture = self.draw("a.xpf", text)
            counts = field["count"]
            self.assert_same(picture, np.where(counts[..., None] > 0, cycle[(counts + ahead) % 248], keys[0]))

    def test_kalles_fraktaler_counts_from_zero(self):
        text = "Re: 0.5\nIm: 0\nZoom: 1E9\nIterations: 99\nIterDiv: 0.02\nColors: 0,0,0,255,255,255,\n"
        for is_flat in (0, 1):
            field, picture = self.draw("a.kfr", f"{text}Flat: {is_flat}\n", "--size 1x1")
            [[(count, offset)]] = field.tolist()
            value = count - 1 if is_flat else count + offset - 1 + math.log2(math.log(10000))
            self.assertAlmostEqual(picture[0, 0, 0], 127.5 * (1 - math.cos(value / 0.02 * math.pi / 512)), delta=2)

    def test_rust_fractal(self):
        text = 'real = "-1.25000000000000000000000001"\nimag = "1e-3"\nzoom = "4E30"\niterations = 7_000\nrotate = 30\n'
        for name in ("a.toml", "no-extension"):
            scene = self.info(name, text)
            self.assertEqual(
                [scene[key] for key in ("re", "max_iter", "rotate", "flip")],
                ["-1.25000000000000000000000001", 7000, 30, True],
            )
            self.assertEqual((float(scene["im"]), float(scene["radius"])), (1e-3, 5e-31))

    def test_x11_colour_names(self):
        Path("a.cpt").write_text("0 Aquamarine 1 snow4\n1 peachpuff2 2 lightbrown\n2 brown1 3 brown\n")
        self.assertEqual(self.colours("a.cpt"), "7fffd4 8b8989 eecbad ebbe55 ff4040 a52a2a")
        Path("a.palette").write_text("green,gray,gray50,maroon,purple,bed")
        self.assertEqual(self.colours("a.palette"), "00ff00 bebebe 808080 b03060 a020f0 bbeedd")

    def test_palette_is_advised_only_for_a_palette(self):
        for name, text in [
            ("a.txt", "1 potato\n"),
            ("a.map", "no numbers\n"),
            ("a.ugr", "x { gradient: }"),
            ("a.csv", "12\n13\n"),
        ]:
            Path(name).write_text(text)
            self.escapade(f"info --palette {name}", status=2)
            self.assertNotIn("--palette", self.escapade(f"info {name}", status=2).stderr)

    def test_an_error_after_a_wrapped_number_names_its_own_line(self):
        digits = "1234567890" * 3
        for name, text, line in [
            ("a.json", f'{{"re": "0.{digits}\n{digits}",\n"im": 0,\n"radius" 1}}', 4),
            ("a.json", f'{{"re": 0.{digits}\n{digits}, oops}}', 2),
            ("a.json", '{"re": "0.1\n2\n3",\n"im": }', 4),
            ("a.json", f'{{"re": 0.{digits}\n{digits}, "im": "x"}}', 2),
            ("a.kfr", f"Re: 0.{digits}\n{digits}\nIm: x\n", 3),
        ]:
            Path(name).write_text(text)
            self.assertIn(f"line {line}:", self.escapade(f"info {name}", status=2).stderr)


class DeepDrill(Imports):
    def test_its_depth_is_the_limit_under_any_name(self):
        for name in ("a.ini", "a.toml", "a.par"):
            scene = self.info(name, "[location]\nreal = 0.25\nimag = 0\nzoom = 8\ndepth = 20000\n")
            self.assertEqual((scene["re"], scene["radius"], scene["max_iter"]), ("0.25", "0.25", 20000))

    def test_with_no_depth_its_name_and_quotes_decide(self):
        for name, real, limit in [("a.ini", "0.25", 800), ("a.ini", '"0.25"', 1024), ("a.toml", "0.25", 1024)]:
            Path(name).write_text(f"[location]\nreal = {real}\n")
            self.assertEqual(json.loads(self.escapade(f"info {name}").stdout)["max_iter"], limit)

    def test_what_a_picture_cannot_follow_gets_a_warning(self):
        keys = "real = 0\nimag = 1\nzoom = 1\n0-4: depth = 70\n5-9: depth = 90\nescape = 1e32"
        Path("a.ini").write_text(f'[location]\n{keys}\n[image]\nwidth = "64"\n[lighting]\nenable = yes\n')
        run = self.escapade("info a.ini")
        self.assertIn("ignoring 5-9: depth, escape, lighting", run.stderr)
        self.assertEqual([json.loads(run.stdout)[key] for key in ("max_iter", "size")], [70, "64x1080"])


class Fractadyne(Imports):
    START = "app=Fractadyne\ncenter_re=0\ncenter_im=1\nmax_iter=500\n"

    def test_older_versions_have_another_zoom(self):
        for version, radius in [("0.1.30 (build 4)", "0.75"), ("0.2.20", "0.75"), ("0.2.21", "1"), ("1.0.0-rc.1", "1")]:
            self.assertEqual(self.info("a.fdn", f"{self.START}version={version}\nzoom=2")["radius"], radius)
        self.assertEqual(self.info("a.fdn", "center_x=0\ncenter_y=1\nzoom=2\nmax_iter=9")["radius"], "0.75")

    def test_an_automatic_limit_grows_with_the_zoom(self):
        scene = self.info("a.fdn", f"{self.START}zoom=1024\nauto_iter=1")
        self.assertEqual((scene["max_iter"], scene["max_iter_chosen"]), (2700, True))

    def test_with_no_zoom_the_height_gives_the_radius(self):
        text = f"{self.START}zoom=inf\nupp=0\nupp_log2=-2000\n"
        Path("a.fdn").write_text(text)
        chunks = PngImagePlugin.PngInfo()
        chunks.add_text("Fractadyne", text)
        Image.new("RGB", (24, 16)).save("a.png", pnginfo=chunks)
        for line, warns in [("a.png", False), ("a.fdn --size 24x16", True)]:
            run = self.escapade(f"info {line}")
            scene = json.loads(run.stdout)
            self.assertAlmostEqual(float(Decimal(scene["radius"]) * 2**2000), 8)
            self.assertEqual((scene["size"], "16 pixels high" in run.stderr), ("24x16", warns))


class FractalShark(Imports):
    def test_a_place_is_chosen_by_number_or_name(self):
        Path("a.txt").write_text("40 20 -2 -1 2 1 10 1 same\n40 20 0 0 1 1 20 1 same\n40 20 0 0 8 1 30 1 A wide one\n")
        for flags, limit, radius in [
            ("--entry 2", 20, "0.5"),
            ("--entry 3", 30, "2"),
            ("--entry 3 --size 9x9", 30, "4"),
        ]:
            scene = json.loads(self.escapade(f"info a.txt {flags}").stdout)
            self.assertEqual((scene["max_iter"], scene["radius"]), (limit, radius))
        for flags, cause in [("", "3 A wide one"), ("--entry same", "2 places"), ("--entry 4", "no entry '4'")]:
            self.assertIn(cause, self.escapade(f"info a.txt {flags}", status=2).stderr)
        Path("a.txt").write_text("40 20 -2 -1 2 1 10 1\n40 20 0 0 1 1 20 1 Near\n")
        self.assertEqual(json.loads(self.escapade("info a.txt --entry near").stdout)["max_iter"], 20)


class Strangers(Imports):
    def test_another_programs_file_is_refused_under_any_name(self):
        for text, cause in [
            ((FIXTURES / "formats/sample.upr").read_text(), "Ultra Fractal parameter file.*--palette can take"),
            ("Packed {\n::AbCdEf0123\n}\n", "Ultra Fractal parameter file(?!.*--palette)"),
            ("gnofract4d parameter file\nx=0.25\nmaxiter=99\n", "Gnofract 4D parameter file"),
            ("Mine {\ninit:\n z=0\ndefault:\n maxiter=99\n}\n", ""),
            ('[[location]]\nzoom = "1e9"\n', ""),
            ("[location]\nlatitude = 51.5\nzoom = 12\ndepth = 3\n", ""),
            ("[location]\nlatitude = 51.5\nzoom = 12\n", ""),
            ('[location]\ncity = "Leeds"\n', ""),
            ('{"size": "64x64", "title": "icon"}', ""),
            ('{"format_version": 1, "textures": []}', ""),
            ("ZoomSize: 2\nAutoIterations: 1\n", ""),
        ]:
            for name in ("a.json", "a.kfr", "a.toml", "a.par", "a.xpf", "a.ini", "a.fdn", "locations.txt", "a"):
                Path(name).write_text(text)
                self.assertRegex(self.escapade(f"info {name}", status=2).stderr, cause or name)

    def test_an_unknown_key_does_not_give_way_to_a_default(self):
        for name, text, cause in [
            (
                "a.json",
                '{"re": 0, "im": 1, "maxIterations": 5000}',
                "'maxIterations' seems to give the iteration limit",
            ),
            ("a.json", '{"zoom": 9, "max_iter": 9, "center": [0, 1]}', "'center' seems to give the view"),
            ("a.json", '{"re": 0, "im": 1, "fractal": "ship"}', "'fractal' seems to give the formula"),
            ("a.kfr", "re: 0\nim: 1\nradius: 0.1\n", "line 3: 'radius' seems to give the scale"),
            ("a.toml", '[location]\nreal = "0"\niterations = 5000\n', "line 3: 'location.iterations'"),
            ("a.toml", 'location.real = "0"\n[render]\nmax_iter = 5000\n', "'render.max_iter'"),
            ("a.toml", 'location.real = "0"\n[[formula]]\nfold = true\n', "line 3: formula.fold"),
            ("a.toml", 'real = "0"\nimag = "1"\ndepth = 5000\n', "'depth'"),
            ("a.toml", 'real = "0"\nimag = "1"\npower = 3\n', "'power' seems to give the power"),
            ("a.par", "a { maxiter=99 center=0/1 }", "'center'"),
            ("a.par", "a { reset @other.par/b }", "the file that @ names"),
            ("a.par", "a { z = sqr(z) }\nfrm:b {\nreset\n}", "no Fractint parameters"),
            ("a.xpf", "(initstate) (animateview 0 1 1 1)", "'animateview'"),
            ("a.ini", "[location]\nreal = 0\niterations = 5000\n", "'iterations'"),
            ("a.fdn", "center_re=0\ncenter_im=1\nzoom=1\nmax_iter=9\npower=3\n", "'power'"),
        ]:
            Path(name).write_text(text)
            self.assertIn(cause, self.escapade(f"info {name}", status=2).stderr)

    def test_an_unknown_key_that_loses_nothing_is_only_pointed_out(self):
        for name, text, warning in [
            ("a.json", '{"re": 0, "max_iter": 9, "depth": 3, "fractal": "Mandelbrot"}', "ignoring depth, fractal"),
            ("a.toml", 'location.real = "0"\nlocation.name = "x"\n', "ignoring location.name"),
            ("a.kfr", "Re: 0\nIm: 1\nZoom: 1\nIteratons: 5000\n", "no Iterations, so --max-iter is 200"),
        ]:
            Path(name).write_text(text)
            self.assertIn(warning, self.escapade(f"info {name}").stderr)


unittest.main()
