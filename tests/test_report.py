"""`escapade report`, on a sound device and on one that goes wrong in every way."""

import json
import os
import re
import shutil
import subprocess
import unittest
from pathlib import Path

from harness import Case

# It stands for the command, with a driver that fails in some steps.
FAULTY = """#!/bin/sh
case "$*" in
*replenish*f32*) echo "$HOME/.cache/pocl/k.cl:3: error: <b>no</b> </script> for $USER in '/opt/My Files/x.h'"; exit 1 ;;
*short*f48*) echo "about to crash"; kill -SEGV $$ ;;
verify*) exit 0 ;;
*radius=2.0e-50*) exec "$ESCAPADE" "$@" --max-iter=9 ;;
bench*) exec "$ESCAPADE" "$@" --size=40x30 --runs=1 ;;
esac
exec "$ESCAPADE" "$@"
"""


def data_in(path):
    return json.loads(re.search(r'(?s)<script type="application/json"[^>]*>(.*?)</script>', Path(path).read_text())[1])


class Report(Case):
    def test_a_sound_device(self):
        self.assertIn("checks passed", self.escapade("report").stdout)
        data = data_in("escapade-report.html")
        self.assertEqual({check["outcome"] for check in data["checks"]}, {"ok"})
        self.assertEqual(sum("have the count of the truth table" in check["log"] for check in data["checks"]), 4)
        self.assertIn("replenish", {row["strategy"] for row in data["results"]})
        self.assertIn("replenish", self.escapade("bench compare escapade-report.html escapade-report.html").stdout)
        self.assertEqual(os.listdir(), ["escapade-report.html"])

    def test_faults_become_rows_and_name_nobody(self):
        # A report runs the `escapade` that is beside its own program.
        shutil.copy(os.environ["ESCAPADE"], "reporter")
        Path("escapade").write_text(FAULTY)
        Path("escapade").chmod(0o755)
        user = {"HOME": "/home/Ada Lovelace", "USER": "adalove"}
        subprocess.run(["./reporter", "report"], env=os.environ | user, check=True, capture_output=True)
        data = data_in("escapade-report.html")
        bad = [check for check in data["checks"] if check["outcome"] != "ok"]
        self.assertEqual([check["outcome"] for check in bad], ["failed", "crashed", "failed"])
        self.assertIn("k.cl:3: error: <b>no</b> </script> for [name]", bad[0]["log"])
        self.assertIn("about to crash", bad[1]["log"])
        self.assertTrue(data["results"])
        self.assertNotRegex(Path("escapade-report.html").read_text(), "Lovelace|adalove|My Files|/tmp/|<b>")

    def test_no_device_is_reported_too(self):
        Path("none").mkdir()
        self.escapade("report -o r.html", OCL_ICD_VENDORS="none")
        self.assertIn("no OpenCL driver", data_in("r.html")["checks"][0]["log"])
        self.assertIn("matches none", self.escapade("report --device nonesuch", status=2).stderr)


unittest.main()
