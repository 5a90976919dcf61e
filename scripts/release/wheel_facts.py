"""Writes a wheel's METADATA and WHEEL from pyproject.toml: wheel_facts.py ROOT VERSION PLATFORM FOLDER"""

import sys
from pathlib import Path

import tomllib


def write_facts(root: Path, version: str, platform: str, folder: Path) -> None:
    project = tomllib.loads((root / "pyproject.toml").read_text())["project"]
    licences = sorted(path for path in (folder / "licenses").rglob("*") if path.is_file())
    bundled = "LGPL-3.0-or-later AND BSD-3-Clause AND IJG AND libpng-2.0 AND Zlib"
    lines = [
        "Metadata-Version: 2.4",
        f"Name: {project['name']}",
        f"Version: {version}",
        f"Summary: {project['description']}",
        f"License-Expression: {project['license']} AND {bundled}",
        *(f"License-File: {path.relative_to(folder / 'licenses')}" for path in licences),
        f"Requires-Python: {project['requires-python']}",
        *(f"Requires-Dist: {name}" for name in project["dependencies"]),
        "Description-Content-Type: text/markdown",
        "",
        (root / project["readme"]).read_text(),
    ]
    (folder / "METADATA").write_text("\n".join(lines))
    (folder / "WHEEL").write_text(
        f"Wheel-Version: 1.0\nGenerator: scripts/dist\nRoot-Is-Purelib: false\nTag: py3-none-{platform}\n"
    )


if __name__ == "__main__":
    write_facts(Path(sys.argv[1]), sys.argv[2], sys.argv[3], Path(sys.argv[4]))
