"""The real window, under Xvfb."""

import os
import shutil
import subprocess
import unittest
from pathlib import Path

import numpy as np
from harness import pixels
from window import WindowCase, is_alike

SMALL = "--size 400x300 --radius 1.5 --max-iter 200 --precision f64"
PANEL = "--size 320x640 --device reference"


class Viewer(WindowCase):
    def test_zoom_pan_save_quit(self):
        self.open_screen(400, 300)
        Path("escapade-0001.png").write_text("precious")
        self.explore(SMALL)
        self.xdotool("key Tab")
        self.wait_for_screen(SMALL)
        self.xdotool("mousemove 300 100 sleep 0.5 click --repeat 2 4 sleep 0.6")
        self.xdotool("mousedown 1 sleep 0.1 mousemove 260 130 sleep 0.1 mouseup 1")
        pointer, step = complex(-0.75 + 100.5 * 0.01, 49.5 * 0.01), 0.01 / 1.25**2
        wanted = pointer - complex(60.5, 19.5) * step
        self.wait_for_screen(f"{SMALL} --re {wanted.real:.15g} --im {wanted.imag:.15g} --radius 0.96")
        shown = self.screen()
        self.xdotool("key s")
        saved = self.wait_for("escapade-0002.png")
        self.assert_same(shown, pixels("escapade-0002.png"))
        self.escapade("render escapade-0002.png -o again.png")
        self.assertTrue(is_alike(shown, pixels("again.png")))

        self.xdotool("key j p s")
        julia = self.wait_for("escapade-0003.png")
        np.testing.assert_allclose([float(part) for part in julia["julia"]], [pointer.real, pointer.imag])
        self.assertNotEqual(julia["palette"], saved["palette"])
        self.xdotool("search --onlyvisible --name ^escapade$ windowsize --sync 300 200 sleep 0.5 key b")
        self.assertIn("--radius=0.96 --size=300x200", self.command())
        self.quit()
        self.assertEqual(Path("escapade-0001.png").read_text(), "precious")

    def test_the_mouse_alone_and_a_crash(self):
        self.open_screen(400, 300)
        self.explore(f"{SMALL} --device reference")
        self.xdotool("mousemove 100 75 mousedown 3 sleep 0.1 mousemove 300 225 sleep 0.1 mouseup 3 sleep 0.5")
        self.assertEqual(self.view()["radius"], "0.75")
        self.xdotool("click --repeat 2 --delay 50 1 sleep 0.5")
        self.assertEqual(self.view()["radius"], "0.25")
        self.xdotool("click 8 sleep 0.5 click 1")  # GTK 4.8 holds on to the pointer until that click.
        self.assertEqual(self.view()["radius"], "0.75")
        self.xdotool("mousemove 58 25 click 1 sleep 0.2")
        self.assertEqual(self.view()["radius"], "1.25")
        self.xdotool("mousemove 20 70 click 3 sleep 0.7 key Return sleep 0.5")
        self.focus("escapade")
        last = self.command()
        self.assertIn("--radius=0.41666", last)
        self.wait_until(lambda: "0.41666" in Path("state/escapade/history.ini").read_text())
        self.viewer.kill()
        self.viewer.wait()
        self.explore("--size 400x300 --device reference")
        self.assertEqual(self.command(), last)
        self.xdotool("key b Escape ctrl+v sleep 0.3")
        self.assertEqual(self.command(), last)
        self.quit("Escape Escape Escape")

    def test_a_dense_screen_gets_every_pixel(self):
        self.open_screen(800, 600, GDK_SCALE="2")
        self.explore(f"{SMALL} --device reference")
        self.xdotool("key Tab")
        self.wait_for_screen(f"{SMALL} --size 800x600")

    def test_the_panel(self):
        self.open_screen(660, 640)
        self.explore(PANEL)
        between_overlays = slice(60, 520)
        self.xdotool("key ctrl+l")
        self.enter("-0.5x")
        self.wait_until(lambda: self.red_pixels(320) > 100)
        self.xdotool("key BackSpace Return")
        self.wait_for_screen(f"{PANEL} --re -0.5", between_overlays)
        self.wait_until(lambda: self.red_pixels(320) == 0)

        self.xdotool("key ctrl+f")
        self.enter("conj(z)^3+c")
        self.wait_for_screen(f"{PANEL} --formula conj(z)^3+c", between_overlays)
        self.xdotool("mousemove 160 320 sleep 0.5")
        preview = self.screen()[440:590, 340:640]
        self.assertGreater(preview.std(), 30)
        self.xdotool("mousemove 200 200")
        self.wait_until(lambda: np.mean(preview != self.screen()[440:590, 340:640]) > 0.3)

        self.xdotool("mousemove 455 17 click 1 sleep 0.5 mousemove 400 95 click 1 sleep 0.3")
        self.assertEqual(self.view()["palette"], "ember")
        self.xdotool("mousemove 400 197 mousedown 1 sleep 0.1 mousemove 560 197 sleep 0.1 mouseup 1")
        self.assertIn("srgb", self.view()["palette"])
        self.xdotool("mousemove 520 415 click 1 sleep 0.3")
        self.assertGreater(self.view()["palette_offset"], 0.2)
        self.wait_for_screen(self.command(), between_overlays)

        last = self.command()
        self.xdotool("mousemove 610 17 click 1 sleep 0.3 mousemove 440 65 click 1")
        self.enter("mine")
        self.assertEqual(self.wait_for("data/escapade/bookmarks/mine.json")["formula"], "conj(z)^3+c")
        self.xdotool("sleep 0.7 key Escape mousemove 570 300 click 1 sleep 0.3")
        self.assertIn("--radius=2e-4", self.command())
        self.xdotool("mousemove 400 140 click 1 sleep 0.3")
        self.wait_for_screen(last, between_overlays)
        self.quit()

    def test_an_edit_an_undo_and_an_export(self):
        self.open_screen(660, 640)
        self.explore(PANEL)
        self.xdotool("key Tab")
        self.wait_for_screen(PANEL)
        # A page that opens leaves the keys with the picture, or no command would be printed.
        self.xdotool("mousemove 395 17 click 1 sleep 0.3")
        first = self.command()
        self.xdotool("mousemove 455 17 click 1 sleep 0.5 mousemove 400 197 click 1 sleep 0.3")
        with_stop = self.command()
        self.xdotool("mousemove 380 247 click 1 sleep 1 mousemove 480 400 click 1")
        self.wait_until(lambda: np.mean(self.screen()[:, :170] != pixels("wanted.png")[:, :170]) > 0.05)
        self.xdotool("key Escape sleep 0.3")
        self.focus("escapade")
        edited = self.command()
        self.assertEqual(len({first, with_stop, edited}), 3)
        for keys, wanted in (("ctrl+z", with_stop), ("ctrl+z", first), ("ctrl+shift+z ctrl+y", edited)):
            self.xdotool(f"key {keys}")
            self.assertEqual(self.command(), wanted)

        self.xdotool("mousemove 505 17 click 1 sleep 0.5 mousemove 620 105 click 1 key ctrl+a")
        self.enter("-30")
        self.assertEqual(self.view()["light_angle"], -30)
        self.wait_for_screen(self.command())
        shown = self.screen()[:, :320].copy()
        for name, keys in (("escapade.png", "Tab Tab Tab 3 2 0 x 1 6 0"), ("escapade-2.png", "Home")):
            self.xdotool("key ctrl+e")
            self.focus("Export")
            self.xdotool(f"key {keys} Return")
            self.wait_until(Path(name).exists)
            self.assert_same(pixels(name)[2:-2], shown[242:398])
            self.focus("escapade")
        self.quit()

    def test_a_file_of_several_entries(self):
        Path("two.par").write_text("A { type=mandel center-mag=0/0/1 }\nB { type=mandel center-mag=0.25/0/1 }\n")
        self.open_screen(900, 600)
        self.explore(f"two.par {SMALL} --device reference")
        self.focus("Choose.*")
        self.xdotool("key Right Return sleep 0.3")
        self.focus("escapade")
        # The first Escape closes the list, so the second does not quit. Ctrl+I is not I.
        before = self.view()
        self.xdotool("key Escape sleep 0.3 key Escape ctrl+i")
        self.assertEqual((self.view(), before["re"]), (before, "0.25"))
        self.quit()

    def test_dialogs(self):
        self.open_screen(900, 600)
        self.explore(f"{SMALL} --device reference")
        for name, more in (
            ("a.jpg", "Tab Tab Tab 6 4 x 3 6"),
            ("a.webm", "Tab Tab Tab 3 2 x 1 8 Tab 1 Tab Tab Tab Tab 1" + 5 * " shift+Tab"),
        ):
            self.xdotool("key ctrl+e")
            self.focus("Export")
            self.xdotool("type", name)
            self.xdotool(f"key {more} Return")
            self.wait_until(Path(name).exists)
            self.focus("escapade")
        self.assertEqual(pixels("a.jpg").shape, (36, 64, 3))
        self.escapade("info --julia 0,1 -o place.json")
        self.xdotool("key ctrl+o")
        self.focus("Open.*")
        self.xdotool("type", f"{os.getcwd()}/place.json")
        # GTK completes a path as it is typed, and may leave some of that after the cursor.
        self.xdotool("sleep 0.7 key shift+End Delete sleep 0.3 key Return sleep 0.7")
        self.focus("escapade")
        self.assertEqual(self.view()["julia"], ["0", "1"])
        self.quit()

    def test_says_in_one_line_why_it_cannot(self):
        environment = {key: value for key, value in os.environ.items() if "DISPLAY" not in key}
        environment["GDK_BACKEND"] = "x11"
        for program, cause in [
            (os.environ["ESCAPADE"], "needs a display"),
            (shutil.copy(os.environ["ESCAPADE"], "."), "GTK 4"),
        ]:
            run = subprocess.run([program, "explore"], env=environment, capture_output=True, text=True, timeout=60)
            self.assertEqual((run.returncode, run.stderr.count("\n"), cause in run.stderr), (1, 1, True))


unittest.main()
