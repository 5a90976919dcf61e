"""Runs clang-tidy on the files that standard input lists, but not on those that have passed as they are.

Its arguments are the build folder, and clang-tidy's command.
"""

import hashlib
import json
import os
import shlex
import subprocess
import sys
from concurrent.futures import ThreadPoolExecutor
from functools import partial
from pathlib import Path

ROOT = Path(__file__).resolve().parent.parent
PASSES = Path(os.environ["ESCAPADE_CHECK_CACHE"]) / "tidy"


def all_input(entry: dict[str, str]) -> bytes:
    """The compiler's options, and the file with its headers, macros and comments."""
    words = shlex.split(entry["command"])
    options = words[: words.index("-o")]
    text = subprocess.check_output([*options, "-E", "-CC", "-dD", entry["file"]], cwd=entry["directory"])
    return (" ".join(options).encode() + text).replace(entry["directory"].encode(), b"").replace(bytes(ROOT), b"")


def check(command: list[str], settings: bytes, entry: dict[str, str]) -> bool:
    record = PASSES / hashlib.sha256(settings + all_input(entry)).hexdigest()
    if not record.exists():
        run = subprocess.run([*command, entry["file"]], capture_output=True, text=True)
        if run.returncode:
            print(run.stdout, run.stderr, file=sys.stderr)
            return False
    record.touch()
    return True


def main() -> int:
    build, *tidy = sys.argv[1:]
    version = subprocess.check_output([tidy[0], "--version"])
    settings = version + (ROOT / ".clang-tidy").read_bytes() + " ".join(tidy).encode()
    entries = {entry["file"]: entry for entry in json.loads(Path(build, "compile_commands.json").read_text())}
    wanted = [entries[str(ROOT / name)] for name in sys.stdin.read().split()]
    PASSES.mkdir(parents=True, exist_ok=True)
    with ThreadPoolExecutor(os.cpu_count()) as pool:
        passes = list(pool.map(partial(check, [*tidy, "-p", build, "--quiet"], settings), wanted))
    return int(not passes or not all(passes))


if __name__ == "__main__":
    sys.exit(main())
