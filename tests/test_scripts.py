"""The scripts' choice of packages, with stand-ins for the commands that install them."""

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
        wanted = "pkgconf opencl-headers libpng jpeg-turbo openexr libdeflate mpfr jansson gtk4 librsvg ffmpeg"
        self.install(r"cmake\ngmp\nmpfr-extra\n")
        self.assertEqual(Path("asked").read_text(), f"install {wanted}\n")
        Path("asked").unlink()
        self.install(r"\n".join(f"cmake gmp {wanted}".split()))
        self.assertFalse(Path("asked").exists())


class Run(Case):
    """scripts/run, with stand-ins for apt and CMake around the real program."""

    def installed(self, *arguments, **environment):
        log = Path("apt.log")
        log.write_text("")
        for name, body in [
            ("cmake", "true"),
            ("id", "echo 0"),
            ("apt-get", 'echo "$@" >>apt.log'),
            ("dpkg-query", '/usr/bin/dpkg-query "$@" | grep -v pocl-opencl-icd'),
        ]:
            Path(name).write_text(f"#!/bin/sh\n{body}\n")
            Path(name).chmod(0o755)
        environment["PATH"] = f"{Path.cwd()}:{os.environ['PATH']}"
        environment["ESCAPADE_BUILD"] = str(Path(os.environ["ESCAPADE"]).parent)
        command = [COMMON.parent / "run", *arguments, "palettes"]
        subprocess.run(command, env=os.environ | environment, check=True, capture_output=True)
        return log.read_text()

    def test_pocl_is_installed_only_without_a_device_or_on_request(self):
        Path("no-drivers").mkdir()
        self.assertNotIn("pocl", self.installed())
        self.assertIn("pocl-opencl-icd", self.installed("--with-pocl"))
        self.assertIn("pocl-opencl-icd", self.installed(OCL_ICD_VENDORS="no-drivers"))


unittest.main()
