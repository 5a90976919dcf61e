"""The docs' examples, as they stand."""

import re
import subprocess
import sys
import unittest
from pathlib import Path

import numpy as np
from harness import Case, pixels

ROOT = Path(__file__).resolve().parent.parent


class Docs(Case):
    def test_numpy_reads_a_field(self):
        [example] = re.findall(r"```python\n(.*?)```", (ROOT / "docs/formats.md").read_text(), re.S)
        self.escapade("render --size 400x300 --max-iter 100 --field field.npy")
        printed = subprocess.check_output([sys.executable, "-c", example], text=True)
        self.assertAlmostEqual(float(printed.split()[-1]), np.load("field.npy")["count"].max(), delta=3)
        self.escapade("color corner.npy -o corner.png")
        self.assertEqual(pixels("corner.png").shape, (200, 300, 3))

    def test_the_plot_shows_the_current_figures(self):
        plot = subprocess.check_output([sys.executable, ROOT / "scripts/plot_peers.py"])
        self.assertEqual(plot, (ROOT / "docs/images/peers.svg").read_bytes())

    def test_links_lead_somewhere(self):
        for page in [*ROOT.glob("*.md"), *ROOT.glob("docs/*.md")]:
            for path, heading in re.findall(r"\]\((?!http)([^)#]*)#?([^)]*)\)", page.read_text()):
                target = page.parent / path if path else page
                self.assertTrue(target.exists(), f"{page.name}: {path}")
                if heading:
                    self.assertRegex(target.read_text().lower(), "(?m)^#+ " + heading.replace("-", "[ -]") + "$")


unittest.main()
