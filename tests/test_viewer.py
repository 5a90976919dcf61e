"""The real window, under Xvfb."""

import json
import os
import shutil
import subprocess
import time
import unittest
from pathlib import Path

import numpy as np
from harness import Case, pixels


class Viewer(Case):
    def start(self, command, **more):
        process = subprocess.Popen(command, text=True, **more)
        self.addCleanup(process.communicate)
        self.addCleanup(process.terminate)
        return process

    def wait_for(self, name):
        deadline = time.monotonic() + 120
        while not Path(name).exists():
            self.assertLess(time.monotonic(), deadline, name)
            time.sleep(0.05)
        return json.loads(self.escapade(f"info {name}").stdout)

    def test_zoom_pan_save_quit(self):
        server = self.start(
            ["Xvfb", "-displayfd", "1", "-screen", "0", "400x300x24", "-nolisten", "tcp"], stdout=subprocess.PIPE
        )
        environment = {**os.environ, "DISPLAY": ":" + server.stdout.readline().strip(), "SDL_VIDEODRIVER": "x11"}
        Path("escapade-0001.png").write_text("precious")
        viewer = self.start(
            [os.environ["ESCAPADE"], *"explore --size 400x300 --radius 1.5 --max-iter 200".split()],
            env=environment,
            stdout=subprocess.PIPE,
        )

        def xdotool(line):
            subprocess.run(
                ["xdotool", *line.split()], env=environment, check=True, timeout=60, stdout=subprocess.DEVNULL
            )

        xdotool("search --sync --onlyvisible --name escapade windowfocus --sync")
        xdotool("mousemove 300 100 sleep 0.5 click --repeat 2 4 sleep 0.6")
        xdotool("mousedown 1 sleep 0.1 mousemove 260 130 sleep 0.1 mouseup 1 key s")
        saved = self.wait_for("escapade-0002.png")
        pointer, step = complex(-0.75 + 100.5 * 0.01, 49.5 * 0.01), 0.01 / 1.25**2
        wanted = pointer - complex(60.5, 19.5) * step
        np.testing.assert_allclose(
            [float(saved[key]) for key in ("re", "im", "radius")], [wanted.real, wanted.imag, 0.96], atol=1e-12
        )
        centre = f"--re {wanted.real:.15g} --im {wanted.imag:.15g}"
        self.escapade(f"render {centre} --radius 0.96 --size 400x300 --max-iter 200 -o a.png --field a.npy")
        self.escapade("render escapade-0002.png --field b.npy")
        self.assert_same(np.load("a.npy"), np.load("b.npy"))
        self.assert_same(pixels("a.png"), pixels("escapade-0002.png"))

        xdotool("key j p s")
        julia = self.wait_for("escapade-0003.png")
        np.testing.assert_allclose([float(part) for part in julia["julia"]], [pointer.real, pointer.imag])
        self.assertNotEqual(julia["palette"], saved["palette"])
        xdotool("search --name escapade windowsize --sync 300 200 sleep 0.5 key b c")
        xdotool("key q")  # Not addressed to the window, which may be gone before the key comes up.
        self.assertIn("--radius='0.96' --size='300x200'", viewer.stdout.readline())
        self.assertEqual(viewer.wait(60), 0)
        self.assertEqual(Path("escapade-0001.png").read_text(), "precious")

    def test_says_in_one_line_why_it_cannot(self):
        environment = {key: value for key, value in os.environ.items() if "DISPLAY" not in key}
        for program, cause in [
            (os.environ["ESCAPADE"], "needs a display"),
            (shutil.copy(os.environ["ESCAPADE"], "."), "SDL2"),
        ]:
            run = subprocess.run([program, "explore"], env=environment, capture_output=True, text=True, timeout=60)
            self.assertEqual((run.returncode, run.stderr.count("\n"), cause in run.stderr), (1, 1, True))


unittest.main()
