"""Other programs' files give the colours that those programs give."""

import json
import math
import re
import unittest
from pathlib import Path

import numpy as np
from harness import Case, pixels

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


unittest.main()
