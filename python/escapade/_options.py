"""Keyword arguments and locations, on their way into an esc_options."""

import difflib
import json
import numbers
import os
import tempfile
from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from pathlib import Path
from typing import Any, TypeAlias

from ._errors import InputError
from ._library import entries, library
from ._values import option_text

FilePath: TypeAlias = str | os.PathLike[str]
Location: TypeAlias = FilePath | Mapping[str, Any] | None

OPTIONS = {entry.contents.name.decode().replace("-", "_"): entry.contents for entry in entries(library.esc_option_at)}


def is_taken_by(function: str, name: str) -> bool:
    option = OPTIONS[name]
    commands = option.commands.decode().split()
    if not commands:
        return True  # Only locations hold it, and they may be unpacked into arguments.
    if function in ("field", "image"):
        return "render" in commands and (option.group != b"Output" or (function, name) == ("field", "channels"))
    if function in ("iterate", "orbit") and option.group == b"Fractal":
        return name != "julia"
    if function == "iterate":
        is_for_pictures = name in ("frac_bits", "kernel", "define", "kernel_timeout")
        return name == "channels" or (option.group == b"Engine" and not is_for_pictures)
    return function in commands


def option_texts(function: str, options: Mapping[str, object]) -> dict[str, str]:
    """Refuses those that the function would ignore."""
    texts = {}
    for name, value in options.items():
        is_empty = name in ("define", "param") and isinstance(value, Mapping) and not value
        if value is None or is_empty or (name == "format_version" and value == 1):
            continue
        if name not in OPTIONS:
            hints = [f" (did you mean {near}?)" for near in difflib.get_close_matches(name, OPTIONS, 1)]
            raise InputError(f"unknown option {name}{''.join(hints)}")
        if not is_taken_by(function, name):
            raise InputError(f"{function}() does not take the option {name}")
        is_real_constant = name == "julia" and isinstance(value, numbers.Real)
        texts[name] = option_text(name, (value, 0) if is_real_constant else value)
    return texts


@contextmanager
def location_file(location: FilePath | Mapping[str, Any]) -> Iterator[str]:
    """A mapping goes through a file too, so that options override it just as they would a file."""
    if not isinstance(location, Mapping):
        yield os.fsdecode(location)
        return
    texts = {name: option_text(name, value) for name, value in location.items() if name != "format_version"}
    # Windows would not let the library open a NamedTemporaryFile.
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder, "location.json")
        path.write_text(json.dumps({"format_version": location.get("format_version", 1), **texts}))
        yield str(path)
