"""General formulas in both notations, against the same iteration in Python's complex numbers."""

import cmath
import json
import random
import unittest
from pathlib import Path

import numpy as np
from harness import Case, pixels

WIDTH, HEIGHT, LIMIT = 24, 16, 12
GRID = f"--re 0.013 --im 0.021 --radius 1.4 --size {WIDTH}x{HEIGHT} --max-iter {LIMIT}"
FIELD = "--device reference --field f.npy"
FUNCTIONS = {
    "abs": lambda a: complex(abs(a.real), abs(a.imag)),
    "absre": lambda a: complex(abs(a.real), a.imag),
    "absim": lambda a: complex(a.real, abs(a.imag)),
    "conj": lambda a: a.conjugate(),
    "re": lambda a: complex(a.real),
    "im": lambda a: complex(a.imag),
    "mod": lambda a: complex(abs(a)),
    "sqrt": lambda a: cmath.sqrt(a + 0j),
    "log": lambda a: cmath.log(a + 0j),
    **{name: getattr(cmath, name) for name in ("exp", "sin", "cos", "tan", "sinh", "cosh", "tanh")},
}


def expected(orbit):
    """`orbit` takes a pixel's point, and yields after each step whether it goes on."""

    def count(col, row):
        n, steps = (
            0,
            orbit(complex(0.013, 0.021) + 2.8 / HEIGHT * complex(col + 0.5 - WIDTH / 2, HEIGHT / 2 - row - 0.5)),
        )
        try:
            for n in range(1, LIMIT + 1):
                if not next(steps):
                    return n
        except (OverflowError, ZeroDivisionError, ValueError):
            return n
        return 0

    return np.array([[count(col, row) for col in range(WIDTH)] for row in range(HEIGHT)])


def random_term(rng, depth):
    """As we write it, and as Python does."""
    if depth == 0:
        return rng.choice([("z", "z"), ("z", "z"), ("c", "c"), ("a", "a"), ("(prev+1)", "(prev+1)"), ("0.7i", "0.7j")])
    ours, pythons = random_term(rng, depth - 1)
    kind = rng.choice(["call", "call", "power", "+", "-", "*", "/"])
    if kind == "call":
        name = rng.choice(sorted(FUNCTIONS))
        return f"{name}({ours})", f"{name}({pythons})"
    if kind == "power":
        exponent = rng.choice(["2", "3", "-2", "1.5", "a"])
        return f"({ours})^{exponent}", f"(({pythons})+0j)**{exponent}"
    more, more_pythons = random_term(rng, depth - 1)
    return f"({ours}{kind}{more})", f"({pythons}{kind}{more_pythons})"


class Formulas(Case):
    def counts(self, line):
        self.escapade(f"render {line} --field f.npy")
        return np.load("f.npy")["count"]

    def assert_follows(self, line, orbit, precision="f64"):
        with self.subTest(line=line, precision=precision):
            got = self.counts(f"{line} {GRID} --device reference --precision {precision}")
            self.assertLessEqual(np.mean(got != expected(orbit)), 0.02)

    def test_random_expressions(self):
        rng = random.Random(1)
        for turn in range(60):
            terms = [random_term(rng, rng.randint(1, 3)) for _ in range(rng.choice([1, 1, 2]))]

            def orbit(c, terms=terms):
                z, prev = c, 0j
                while True:
                    for _, text in terms:
                        z, prev = eval(text, {**FUNCTIONS, "z": z, "c": c, "prev": prev, "a": 0.6 + 0.3j}) * z + c, z
                        yield abs(z) <= 5

            formula = ";".join(f"{text}*z+c+0*a" for text, _ in terms)
            line = f"--formula {formula} --param a=0.6+0.3i --start c --bailout 5"
            self.assert_follows(line, orbit, ("f64", "f106", "f48")[turn % 3])

    def test_convergence(self):
        def orbit(z):
            while True:
                move = (z**3 - 1) / (3 * z**2)
                z -= move
                yield abs(move) >= 1e-4

        self.assert_follows("--formula newton", orbit)

    def test_fractint_statements(self):
        def branches(c):
            z, turns = c, 0
            while True:
                turns += 1
                z = z * z + c if z.real < 0 else z.conjugate() ** 2 if turns > 3 and z.imag != 0 else z + 0.5 - 0.25j
                yield abs(z) ** 2 <= 9

        def grouping(c):
            z = c
            while True:
                z = (-z) ** 2 + (c**2) ** 3 + cmath.cos(z).conjugate() / 4
                yield z.real < 2 and abs(z.imag) < 3

        def zero_to_any_power(c):
            z = 0j
            while True:
                z = (z ** (-1.5 + 0.5j) if z else 0) + c
                yield abs(z) ** 2 < 20

        for text, more, orbit in [
            (
                "{z=c=pixel:t=t+1,if(z<0),z=sqr(z)+c,elseif(t>3&&imag(z)!=0),z=conj(z)^2,else,z=z+(.5,-.25),endif,|z|<=9}",
                "",
                branches,
            ),
            ("{z=pixel:z=-z^2+pixel^2^3+fn2(z)/4,z<2&&cabs(imag(z))<3}", "--fractint function=sin/cosxx", grouping),
            ("{z=0:z=z^p1+pixel,|z|<p2}", "--param p1=-1.5+0.5i,p2=20", zero_to_any_power),
        ]:
            self.assert_follows(f"--formula {text} {more}", orbit)

    def test_a_folded_power_is_one_however_it_is_spelled(self):
        kernel = self.escapade(f"kernel {GRID} --precision f64").stdout
        for text in ("c+z^2", "z*z+c", "(c)+(z)**2"):
            self.assert_same(self.counts(f"{GRID} --formula {text}"), self.counts(GRID))
        self.assertEqual(self.escapade(f"kernel {GRID} --precision f64 --formula c+z^2").stdout, kernel)
        self.escapade("render --formula c+z^2 --re 0 --im 1 --radius 1e-100 --size 8x8 --max-iter 500 --field f.npy")

    def test_neither_names_nor_numbers_reach_the_compiler(self):
        def kernel(name, value):
            return self.escapade(f"kernel --formula z^2+{name}*z+c --param {name}={value} --precision f64").stdout

        self.assertEqual(kernel("kernel", "0.25"), kernel("other", "-3.5+2i"))

    def test_a_start_that_draws_nothing_gets_advice(self):
        for text, cause in [("z^2+c/z", "pole"), ("c*sin(z)", "leaves fixed"), ("z-(z^3-1)/(3*z^2)", "--start c")]:
            self.assertIn(cause, self.escapade(f"render --formula {text} {GRID}", 2).stderr)

    def test_every_name_has_a_first_view_that_shows_something(self):
        names = "newton nova magnet1 magnet2 phoenix lambda spider manowar barnsley1 barnsley2 barnsley3"
        for name in names.split():
            counts = self.counts(f"--formula {name} --size 48x27 --max-iter 200 --device reference")
            self.assertGreater(len(np.unique(counts)), 10, name)
            self.assertLess(np.bincount(counts.ravel()).max(), 0.7 * counts.size, name)

    def test_smooth_values_have_no_steps(self):
        for more in ("--formula newton --re 1.7 --im 0.1", "--formula z^3-z+c --re 2.2 --im 0.5"):
            self.escapade(f"render {more} --radius 3e-4 --size 2000x1 --max-iter 99 --device reference --field f.npy")
            field = np.load("f.npy")[0]
            self.assertGreater(np.ptp(field["count"]), 0)
            self.assertLess(np.abs(np.diff(field["count"] + field["offset"].astype(float))).max(), 0.15)

    def test_basins_are_coloured_by_root(self):
        self.escapade("render --formula newton --size 30x30 --channels root --device reference --field f.npy")
        field = np.load("f.npy")
        self.assertEqual(len(np.unique(field["root"][field["count"] > 0].round(2))), 3)

    def test_each_root_has_its_own_place_in_the_palette(self):
        for formula, roots in (("newton --power 6", 6), ("z-(z^3-9*z)/(3*z^2-9) --start c --converge 1e-6", 3)):
            self.escapade(f"render --formula {formula} --radius 4 --size 30x30 --channels root {FIELD}")
            field = np.load("f.npy")
            places = np.sort(field["root"][field["count"] > 0] % 1)
            self.assertEqual(np.sum(np.diff(places, append=places[0] + 1) > 0.05), roots)

    def test_newton_comes_back_from_far_out(self):
        self.escapade(f"render --formula newton --power 12 --re 0.1 --radius 0.03 --size 9x9 --max-iter 999 {FIELD}")
        self.assertGreater(np.load("f.npy")["count"].min(), 100)

    def test_options_beside_a_file_replace_only_what_they_name(self):
        def info(line):
            return json.loads(self.escapade(f"info {line}").stdout)

        Path("a.par").write_text("A { reset=2002 type=mandelfn function=cos logmap=9 colors=000<254>zzz }")
        found = info("a.par --fractint outside=real")
        self.assertLessEqual({"function=cos", "logmap=9", "outside=real"}, set(found["fractint"].split()))
        self.assertEqual(found["coloring"], "index")
        found = info("a.par --fractint LOGMAP=4")
        self.assertEqual(found["coloring"], "index")
        self.assertNotIn("logmap=9", found["fractint"])
        self.escapade("info --formula nova -o nova.json")
        found = info("nova.json --formula mandelbrot")
        self.assertEqual((found["power"], found["bailout"]), (2, 256))

    def test_the_advice_fits_the_mistake(self):
        for line, advice in (("sinz+c", "sin(z)"), ("z^2+pixel", "called c"), ("phoenix --param q=1", "has no q")):
            self.assertIn(advice, self.escapade(f"info --formula {line}", status=2).stderr)
        line = f"--formula z-(z^3-1)/(3*z^2)+c --start 1 --radius 0.01 --size 9x9 {FIELD}"
        self.assertIn("--converge", self.escapade(f"render {line}").stderr)

    def test_the_inside_can_be_the_whole_picture(self):
        """Its test reads nothing that changes, and yet its z is in no cycle."""
        line = "--formula {z=pixel:z=z*(.6,.7)+pixel,lastsqr<4} --coloring index --fractint inside=bof61"
        self.assertNotIn("warning", self.escapade(f"render {line} {GRID} --max-iter 99 --verify").stderr)

    def test_a_vanishing_value_does_not_stall_the_check(self):
        line = "--formula {z=0,g=pixel/9:z=z*z+pixel*cos(g),g=sqr(g),|z|<4} --device reference"
        self.assertIn("agree with direct", self.escapade(f"render {line} {GRID} --max-iter 40 --verify").stderr)

    def test_a_picture_keeps_its_formula(self):
        line = "--formula z^2+k*prev+c --param k=-0.4+0.1i --start c/2 --converge 1e-3"
        self.escapade(f"render {line} {GRID} --device reference -o a.png")
        self.escapade("render a.png --device reference -o b.png")
        self.escapade("render a.png --param k=0.3 --device reference -o c.png")
        self.assert_same(pixels("a.png"), pixels("b.png"))
        self.assertFalse(np.array_equal(pixels("a.png"), pixels("c.png")))


class Files(Case):
    ENTRY = """Tilted (XAXIS) { ; A comment, and a line that is continued.
      z = pixel, k = p1:
      z = fn1(z) * k + \\
          pixel
      |z| <= 16
    }"""
    PAR = "a { reset=2004 type=formula formulafile=own.frm formulaname=tilted function=sqr params=1/0 maxiter=21 %s }\n"

    def field(self, line):
        self.escapade(f"render {line} --size 32x24 --device reference --precision f64 --field f.npy")
        return np.load("f.npy")

    def test_a_formula_is_found_in_the_file_or_beside_it(self):
        Path("a.par").write_text(self.PAR % "")
        self.assertIn("own.frm is not beside it", self.escapade("info a.par", 2).stderr)
        Path("b.par").write_text(self.PAR % "" + "frm:" + self.ENTRY)
        Path("own.frm").write_text(self.ENTRY)
        wanted = self.field("--formula z^2+c --start c --bailout 4 --re 0 --radius 1.5 --max-iter 20")["count"]
        for line in ("a.par", "b.par", "own.frm --param p1=1 --fractint function=sqr --max-iter 20"):
            self.assert_same(self.field(line)["count"], wanted)

    def test_palette_indices(self):
        def index(words):
            Path("a.par").write_text(self.PAR % words + "frm:" + self.ENTRY)
            field = self.field("a.par --channels index,angle")
            return field["index"], field["count"], field["angle"]

        got, count, angle = index("decomp=4")
        self.assert_same(got, np.where(count, 1 + np.floor(angle % (2 * np.pi) / (np.pi / 2)), 0))
        got, count, _ = index("logmap=3")
        self.assertEqual(set(got[(count > 0) & (count <= 3)]), {1})
        got, count, _ = index("outside=7 inside=maxiter")
        self.assert_same(got, np.where(count, 7, 21))
        got, count, _ = index("ranges=1/3/20 inside=zmag")
        self.assert_same(got[count > 0], np.searchsorted([1, 3, 20], count[count > 0]))

    def test_other_programs_formulas(self):
        for name, text, ours in [
            ("a.par", "a { reset=2004 type=mandellambda }", "--formula lambda --bailout 2"),
            ("a.par", "a { reset=2004 type=barnsleym1 }", "--formula barnsley1"),
            (
                "a.xpf",
                '(initstate)(formula \'user)(usrform "z^3-im(z)+c")(view 0 0 3 3)',
                "--formula z^3-im(z)+c --start c --bailout 2 --flip",
            ),
        ]:
            Path(name).write_text(text)
            view = "--re 0.1 --im 0.05 --radius 1.3 --max-iter 30"
            with self.subTest(text=text):
                self.assert_same(self.field(f"{name} {view}")["count"], self.field(f"{ours} {view}")["count"])

    def test_a_location_holds_all_that_a_file_said(self):
        Path("a.par").write_text(self.PAR % "outside=tdis logmap=yes" + "frm:" + self.ENTRY)
        self.escapade("info a.par -o a.json")
        self.assertEqual(json.loads(Path("a.json").read_text())["coloring"], "index")
        self.assert_same(self.field("a.json"), self.field("a.par"))


unittest.main()
