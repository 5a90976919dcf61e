"""OpenCL is loaded only when a device is wanted, and the program does without it."""

import json
import subprocess
import unittest
from pathlib import Path

import numpy as np
from harness import VIEW, Case

DRAW = f"render {VIEW} --size 40x30"


class Loader(Case):
    def setUp(self):
        super().setUp()
        Path("libraries").mkdir()
        Path("no-drivers").mkdir()
        self.bare = {"LD_LIBRARY_PATH": str(Path("libraries").resolve()), "OCL_ICD_VENDORS": "no-drivers"}

    def hide_loader(self):
        Path("libraries/libOpenCL.so.1").write_text("not a library")

    def lend_pocl_as_nvidia(self):
        name = Path("/etc/OpenCL/vendors/pocl.icd").read_text().strip()
        multiarch = subprocess.check_output(["gcc", "-print-multiarch"], text=True).strip()
        Path("libraries/libnvidia-opencl.so.1").symlink_to(Path("/usr/lib", multiarch, name))
        Path("libraries/pocl").symlink_to(Path("/usr/lib", multiarch, "pocl"))  # which it looks for beside itself

    def devices(self, **environment):
        return json.loads(self.escapade("devices --json", **environment).stdout)["devices"]

    def test_commands_that_need_no_device_never_load_it(self):
        self.assertIn("libOpenCL", self.escapade(f"{DRAW} --field f.npy", LD_DEBUG="files").stderr)
        for line in ("--help", "palettes", f"info {VIEW}", "color f.npy -o c.png", f"{DRAW} --device reference"):
            self.assertNotIn("libOpenCL", self.escapade(line, LD_DEBUG="files").stderr, line)

    def test_without_a_loader_it_draws_and_says_what_to_install(self):
        self.hide_loader()
        self.assertIn("ocl-icd-libopencl1", self.escapade(f"{DRAW} --field slow.npy", **self.bare).stderr)
        self.escapade(f"{DRAW} --field f.npy")
        self.assert_same(np.load("slow.npy")["count"], np.load("f.npy")["count"])

    def test_nvidias_library_is_found_without_its_icd_file(self):
        self.assertEqual(self.devices(**self.bare), [])
        self.lend_pocl_as_nvidia()
        self.assertIn("equal the reference's", self.escapade(f"{DRAW} --device 0 --verify", **self.bare).stderr)
        self.hide_loader()
        self.assertIn("equal the reference's", self.escapade(f"{DRAW} --device 0 --verify", **self.bare).stderr)

    def test_a_driver_that_the_loader_lists_is_not_listed_twice(self):
        self.lend_pocl_as_nvidia()
        self.assertEqual(len(self.devices(LD_LIBRARY_PATH=self.bare["LD_LIBRARY_PATH"])), len(self.devices()))


unittest.main()
