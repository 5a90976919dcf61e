"""The scripts' choice of packages on a Mac, with stand-ins for its commands."""

import os
import subprocess
import unittest
from pathlib import Path

from harness import Case

COMMON = Path(__file__).resolve().parent.parent / "scripts/common.sh"


class Homebrew(Case):
    def install(self, present):
        for name, body in [
            ("uname", "echo Darwin"),
            ("brew", f'[ "$1" = list ] && printf "{present}" || echo "$@" >asked'),
        ]:
            Path(name).write_text(f"#!/bin/sh\n{body}\n")
            Path(name).chmod(0o755)
        line = f'source "{COMMON}"; install_packages "${{run_packages[@]}}" "${{viewer_packages[@]}}" ffmpeg'
        subprocess.run(["bash", "-euc", line], env={"PATH": f"{Path.cwd()}:{os.environ['PATH']}"}, check=True)

    def test_only_what_is_missing_is_installed(self):
        wanted = "pkgconf libpng jpeg-turbo openexr libdeflate mpfr jansson gtk4 librsvg ffmpeg"
        self.install(r"cmake\ngmp\nmpfr-extra\n")
        self.assertEqual(Path("asked").read_text(), f"install {wanted}\n")
        Path("asked").unlink()
        self.install(r"\n".join(f"cmake gmp {wanted}".split()))
        self.assertFalse(Path("asked").exists())


unittest.main()
