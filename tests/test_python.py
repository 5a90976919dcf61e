"""The Python package, against the command."""

import io
import json
import os
import pickle
import re
import signal
import threading
import unittest
from contextlib import redirect_stderr
from decimal import Decimal
from pathlib import Path

import mpmath
import numpy as np
from harness import DEEP, FIXTURES, VIEW, Case, pixels

import escapade

SMALL = {"re": -0.6, "im": 0.2, "radius": 1.1, "max_iter": 200, "size": (97, 61)}
# Hours of work, in launches of the usual length.
ENDLESS = {"re": -0.1, "radius": 0.01, "size": (640, 480), "max_iter": 10**9, "no_shortcuts": True}


class Arrays(Case):
    def test_released_names_remain(self):
        surfaces = [json.loads(path.read_text()) for path in FIXTURES.glob("released/*/surface.json")]
        names = [name for surface in surfaces for name in surface["python"]]
        self.assertTrue(names)
        self.assertEqual([name for name in names if not hasattr(escapade, name)], [])

    def test_fields_equal_the_commands(self):
        for line, options in [
            (f"{VIEW} --size 97x61", SMALL),
            ("--size 64x48", {"size": np.array([64, 48])}),
            ("--julia -0.8,0.156 --size 64x48 --flip", {"julia": -0.8 + 0.156j, "size": "64x48", "flip": np.True_}),
            ("--julia -1,0 --size 64x48 --max-iter 1000", {"julia": -1, "size": (64, 48), "max_iter": 1e3}),
            (f"{VIEW} --size 97x61 --channels distance", {**SMALL, "channels": ["distance"]}),
            (f"{VIEW} --size 97x61 --coloring distance", {**SMALL, "coloring": "distance"}),
            (f"{VIEW} --size 97x61 --transform 1,0.5,0,1", {**SMALL, "transform": np.array([[1, 0.5], [0, 1]])}),
            (
                f"{DEEP} --size 32x24",
                {"re": 0, "im": 1, "radius": Decimal("1e-40"), "max_iter": 500, "size": (32, 24)},
            ),
            (
                "--re 3 --size 8x8 --max-iter 5000000000 --device reference",
                {"re": 3, "size": (8, 8), "max_iter": 5e9, "device": "reference"},
            ),
        ]:
            with self.subTest(line):
                self.escapade(f"render {line} --field f.npy")
                field = escapade.field(**options)
                self.assertEqual(field.dtype, np.load("f.npy").dtype)
                self.assert_same(field, np.load("f.npy"))

    def test_images_equal_the_commands(self):
        self.escapade("render --size 97x61 --aa 2 --palette ember -o a.png")
        image = escapade.image(size=(97, 61), aa=2, palette="ember")
        self.assertEqual((image.shape, image.dtype), ((61, 97, 3), np.uint8))
        self.assert_same(image, pixels("a.png"))
        self.assertEqual(image.location, json.loads(self.escapade("info a.png").stdout))
        self.assert_same(escapade.image(Path("a.png")), image)
        self.assert_same(escapade.image(image.location), image)
        self.assert_same(escapade.image(**image.location), image)

    def test_options_override_a_location(self):
        self.escapade("info --size 64x48 --rotate 30 -o a.json")
        self.escapade("render a.json --zoom 20 --re -1.25 --field f.npy")
        for location in ("a.json", escapade.info("a.json")):
            self.assert_same(escapade.field(location, zoom=20, re=-1.25, im=None), np.load("f.npy"))

    def test_pictures_save_and_show_themselves(self):
        image = escapade.image(**SMALL)
        image[:5] = 7
        for name, copy in [("a.png", image), ("b.png", image.copy()), ("c.png", pickle.loads(pickle.dumps(image)))]:
            copy.save(name)
            self.assert_same(pixels(name), image)
            self.assertEqual(escapade.info(name), image.location)
        image.save("a.jpg", quality=100)
        self.assertLess(np.abs(pixels("a.jpg") - image.astype(int)).mean(), 3)
        self.assert_same(pixels(io.BytesIO(image._repr_png_())), image)
        for plain in (image[10:], image // 2, image.mean(axis=2), image.max()):
            self.assertNotIsInstance(plain, escapade.Picture)
        for other in (image.T, image.astype(float), image.reshape(97, 61, 3)):
            self.assertIsNone(other._repr_png_())
            self.assertRaises(escapade.InputError, other.save, "d.png")

    def test_coordinates_keep_every_digit(self):
        digits = "-0." + "7436438870" * 400
        with mpmath.workdps(4010):
            number = mpmath.mpf(digits)
        for value in (digits, Decimal(digits), number):
            place = escapade.info(re=value, radius=mpmath.mpf("1e-3990"), max_iter=10)
            self.assertLess(abs(Decimal(place["re"]) - Decimal(digits)), Decimal("1e-4005"))
            self.assertAlmostEqual(Decimal(place["radius"]).scaleb(3990), 1, 14)
        self.assertEqual(escapade.info(julia=mpmath.mpc(0.25, -0.5), max_iter=10)["julia"], ["0.25", "-0.5"])


class Commands(Case):
    def test_files(self):
        escapade.render(output=Path("a.png"), field="a.npy", **SMALL)
        self.assert_same(pixels("a.png"), escapade.image(**SMALL))
        self.assert_same(np.load("a.npy"), escapade.field(**SMALL))
        self.assertEqual(escapade.info(output="a.json", **SMALL), json.loads(Path("a.json").read_text()))
        escapade.zoom("a.json", seconds=1, fps=3, output="frames")
        self.assertEqual(len(list(Path("frames").glob("*.png"))), 3)
        escapade.animate("a.json", {**escapade.info("a.json"), "rotate": 30}, seconds=1, fps=3, output="turn")
        self.assertEqual(escapade.info("turn/000001.png")["rotate"], 15)
        with self.assertRaisesRegex(escapade.InputError, "a.json and location 2 .* power"):
            escapade.animate("a.json", {"power": 3}, output="no")

    def test_saving_a_location_searches_only_once(self):
        with self.assertLogs("escapade") as log:
            place = escapade.info(re=-1.7549, radius=0.01, find_minibrot=True, output="a.json")
        self.assertEqual(sum("found a minibrot" in line for line in log.output), 1)
        self.assertEqual(place, escapade.info(re=-1.7549, radius=0.01, find_minibrot=True))

    def test_a_minibrot_keeps_a_given_limit(self):
        place = escapade.info(re=-1.7549, radius=0.01, max_iter=55)
        self.assertEqual(escapade.info(place, find_minibrot=True, max_iter=777)["max_iter"], 777)
        self.assertTrue(escapade.info(place, find_minibrot=True)["max_iter_chosen"])

    def test_lists(self):
        self.assertEqual(
            [device["name"] for device in escapade.devices()],
            [device["name"] for device in json.loads(self.escapade("devices --json").stdout)["devices"]],
        )
        self.assertIn("ember", escapade.palettes())
        self.assertIn(escapade.__version__, self.escapade("--version").stdout)

    def test_bench_gives_flat_records(self):
        rows = escapade.bench("overview", size=(32, 32), strategy=["short", "replenish"], runs=1)
        self.assertLessEqual({"short", "replenish"}, {row["strategy"] for row in rows})
        self.assertFalse([value for row in rows for value in row.values() if isinstance(value, dict | list)])

    def test_the_docs_examples(self):
        page = Path(__file__).resolve().parent.parent / "docs/python.md"
        examples = re.findall(r"```python\n(.*?)```", page.read_text(), re.S)
        # scripts/check-python also runs those that need pandas.
        exec("\n".join(example for example in examples if "pandas" not in example), {})
        self.assertEqual(pixels("julia.png").shape, (540, 960, 3))


class Trouble(Case):
    def test_errors_name_their_cause(self):
        for error, message, options in [
            (escapade.InputError, "--radius takes", {"radius": -1}),
            (escapade.InputError, "--re takes", {"re": float("nan")}),
            (escapade.InputError, "--re takes", {"re": mpmath.inf}),
            (escapade.InputError, "--size takes", {"size": (1, 2, 3)}),
            (escapade.InputError, "did you mean max_iter", {"maxiter": 5}),
            (escapade.InputError, "does not take the option output", {"output": "a.png"}),
            (escapade.InputError, "does not take the option fps", {"fps": 5}),
            (escapade.InputError, "null character", {"re": "1\0x"}),
            (escapade.InputError, "missing.kfr", {"location": "missing.kfr"}),
            (TypeError, "re cannot be a dict", {"re": {}}),
        ]:
            with self.subTest(message), self.assertRaisesRegex(error, message):
                escapade.field(**options)
        self.assertEqual(os.listdir(), [])

    def test_warnings_point_at_the_caller(self):
        with self.assertWarnsRegex(escapade.EscapadeWarning, "f32") as caught:
            escapade.field(radius=1e-9, precision="f32", size=(8, 8), max_iter=10)
        self.assertEqual(caught.filename, __file__)

    def test_ctrl_c_interrupts_and_the_context_goes_on(self):
        """The signal comes from a Python thread, which could not run if the GIL were held."""
        has_begun = threading.Event()

        def interrupt():
            has_begun.wait()
            os.kill(os.getpid(), signal.SIGINT)

        signal.signal(signal.SIGINT, signal.default_int_handler)
        before = escapade.field(**SMALL)
        threading.Thread(target=interrupt, daemon=True).start()
        with self.assertRaises(KeyboardInterrupt):
            escapade.field(progress=lambda stage, _: stage == "rendering" and has_begun.set(), **ENDLESS)
        self.assert_same(escapade.field(**SMALL), before)

    def test_progress_can_cancel(self):
        def stop(stage, fraction):
            self.assertIs(threading.current_thread(), threading.main_thread())
            if stage == "choosing colours":
                raise TimeoutError

        self.assertRaises(TimeoutError, escapade.image, progress=stop, **ENDLESS)

    def test_a_bar_is_shown_and_cleared(self):
        class Screen(io.StringIO):
            def flush(self):
                if self.getvalue().rstrip(" ").endswith("rendering"):
                    raise KeyboardInterrupt

        with redirect_stderr(Screen()) as screen, self.assertRaises(KeyboardInterrupt):
            escapade.field(progress=True, **ENDLESS)
        self.assertRegex(screen.getvalue(), r"\] +\d+% rendering *\r +\r$")

    def test_contexts_and_threads(self):
        wanted = escapade.field(**SMALL)
        results = []
        with escapade.Context() as context:
            threads = [
                threading.Thread(target=lambda field=field: results.append(field(**SMALL)))
                for field in (context.field, context.field, escapade.field)
            ]
            for thread in threads:
                thread.start()
            for thread in threads:
                thread.join()
        self.assert_same(results, [wanted] * 3)
        self.assertRaisesRegex(escapade.Error, "closed", context.field)

    def test_a_forked_child_is_refused(self):
        escapade.field(**SMALL)
        child = os.fork()
        if not child:
            try:
                escapade.field(**SMALL)
            except escapade.DeviceError:
                os._exit(7)
            finally:
                os._exit(1)
        self.assertEqual(os.waitstatus_to_exitcode(os.waitpid(child, 0)[1]), 7)


unittest.main()
