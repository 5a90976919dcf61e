"""What the tests that drive a real window share."""

import json
import os
import select
import subprocess
import time
from pathlib import Path

import numpy as np
from harness import Case, pixels


def is_alike(a, b):
    """A pan keeps pixels that were placed from another centre, so a few chaotic ones may differ."""
    return np.mean(a != b) < 1e-3


class WindowCase(Case):
    def start(self, command, **more):
        process = subprocess.Popen(command, text=True, **more)
        self.addCleanup(process.communicate)
        self.addCleanup(process.terminate)
        return process

    def open_screen(self, width, height, **more):
        self.shape = (height, width)
        server = self.start(
            f"Xvfb -displayfd 1 -screen 0 {width}x{height}x24 -nolisten tcp -noreset -nocursor -fbdir .".split(),
            stdout=subprocess.PIPE,
        )
        self.environment = {
            **os.environ,
            "DISPLAY": ":" + server.stdout.readline().strip(),
            "ASAN_OPTIONS": os.environ.get("ASAN_OPTIONS", "") + ":detect_leaks=0",  # GTK keeps much to the end.
            "GDK_BACKEND": "x11",
            "GSETTINGS_BACKEND": "memory",
            "GTK_A11Y": "none",
            "GTK_USE_PORTAL": "0",
            "XDG_STATE_HOME": f"{os.getcwd()}/state",
            "XDG_DATA_HOME": f"{os.getcwd()}/data",
            **more,
        }

    def explore(self, line):
        self.viewer = self.start(
            [os.environ["ESCAPADE"], "explore", *line.split()], env=self.environment, stdout=subprocess.PIPE
        )
        self.focus("escapade")
        self.wait_until(lambda: self.screen()[60:250, :300].std() > 20)

    def xdotool(self, line, *words):
        subprocess.run(
            ["xdotool", *line.split(), *words], env=self.environment, check=True, timeout=60, stdout=subprocess.DEVNULL
        )

    def focus(self, title):
        self.xdotool(f"search --sync --onlyvisible --name ^{title}$ windowfocus --sync sleep 0.3")

    def enter(self, text):
        self.xdotool("type --", text)
        self.xdotool("key Return")

    def screen(self):
        words = np.fromfile("Xvfb_screen0", np.uint8)[-4 * self.shape[0] * self.shape[1] :]
        return words.reshape(*self.shape, 4)[..., 2::-1]

    def wait_until(self, condition):
        deadline = time.monotonic() + 90
        while not condition():
            self.assertLess(time.monotonic(), deadline)
            time.sleep(0.05)

    def wait_for(self, name):
        self.wait_until(Path(name).exists)
        return json.loads(self.escapade(f"info {name}").stdout)

    def wait_for_screen(self, line, rows=np.s_[:]):
        """Until it shows what `render` draws."""
        self.escapade(f"render {line} --device reference --aa 3 --adaptive -o wanted.png")
        wanted = pixels("wanted.png")
        self.wait_until(lambda: is_alike(self.screen()[rows, : wanted.shape[1]], wanted[rows]))

    def command(self):
        self.xdotool("key c")
        self.assertTrue(select.select([self.viewer.stdout], [], [], 60)[0], "the viewer printed no command")
        return self.viewer.stdout.readline().strip().replace("'", "").removeprefix("escapade render")

    def view(self):
        return json.loads(self.escapade(f"info {self.command()}").stdout)

    def red_pixels(self, left):
        screen = self.screen()[:, left:].astype(int)
        return np.sum((screen[..., 0] > screen[..., 1] + 60) & (screen[..., 0] > screen[..., 2] + 60))

    def quit(self, keys="q"):
        self.xdotool(f"key {keys}")
        self.assertEqual(self.viewer.wait(60), 0)
