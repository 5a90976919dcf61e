"""The declarations of escapade.h that this package uses. ctypes releases the GIL for each call."""

import ctypes
import os
import sys
import sysconfig
from collections.abc import Callable, Iterator
from ctypes import POINTER, c_char_p, c_double, c_int, c_size_t, c_ssize_t, c_uint32, c_void_p
from enum import IntEnum
from itertools import count, takewhile
from pathlib import Path
from typing import Any


class LogLevel(IntEnum):
    RESULT = 0
    WARNING = 1
    NOTE = 2
    DETAIL = 3


class PlaneType(IntEnum):
    RGB8 = 1
    UINT32 = 2
    UINT64 = 3
    FLOAT32 = 4
    COMPLEX128 = 5


class Plane(ctypes.Structure):
    _fields_ = [
        ("channel", c_char_p),
        ("type", c_int),
        ("data", c_void_p),
        ("pixel_stride", c_ssize_t),
        ("row_stride", c_ssize_t),
    ]


class OptionInfo(ctypes.Structure):
    _fields_ = [("name", c_char_p), ("group", c_char_p), ("commands", c_char_p)]


LogCallback = ctypes.CFUNCTYPE(None, c_void_p, c_int, c_char_p)
ProgressCallback = ctypes.CFUNCTYPE(c_int, c_void_p, c_char_p, c_double)

# The result's type, then those of the arguments.
PROTOTYPES: dict[str, tuple[Any, ...]] = {
    "esc_version": (c_char_p,),
    "esc_prepare_environment": (None,),
    "esc_context_create": (c_void_p,),
    "esc_context_destroy": (None, POINTER(c_void_p)),
    "esc_error": (c_char_p, c_void_p),
    "esc_on_log": (None, c_void_p, LogCallback, c_void_p),
    "esc_on_progress": (None, c_void_p, ProgressCallback, c_void_p),
    "esc_options_create": (c_void_p,),
    "esc_options_destroy": (None, POINTER(c_void_p)),
    "esc_set": (c_int, c_void_p, c_void_p, c_char_p, c_char_p),
    "esc_get_size": (None, c_void_p, POINTER(c_uint32), POINTER(c_uint32)),
    "esc_load_location": (c_int, c_void_p, c_void_p, c_char_p),
    "esc_option_at": (POINTER(OptionInfo), c_size_t),
    "esc_palette_at": (c_char_p, c_size_t),
    "esc_channel_at": (c_char_p, c_size_t),
    "esc_field_has": (c_int, c_void_p, c_char_p),
    "esc_render_into": (c_int, c_void_p, c_void_p, c_void_p, POINTER(Plane), c_size_t),
    "esc_iterate": (c_int, c_void_p, c_void_p, c_void_p, c_void_p, c_size_t, POINTER(Plane), c_size_t),
    "esc_orbit": (c_int, c_void_p, c_void_p, c_uint32),
    "esc_last_precision": (c_char_p, c_void_p),
    "esc_get": (c_char_p, c_void_p, c_char_p),
    "esc_set_program": (c_int, c_void_p, c_char_p),
    "esc_write_picture": (c_int, c_void_p, c_void_p, c_void_p),
    "esc_render": (c_int, c_void_p, c_void_p),
    "esc_zoom": (c_int, c_void_p, c_void_p),
    "esc_animate": (c_int, c_void_p, c_void_p, POINTER(c_char_p), c_size_t),
    "esc_info": (c_int, c_void_p, c_void_p),
    "esc_devices": (c_int, c_void_p, c_void_p),
    "esc_bench": (c_int, c_void_p, c_void_p, POINTER(c_char_p), c_size_t),
}


def load() -> ctypes.CDLL:
    """Opens the wheel's own library, or the build that ESCAPADE_LIBRARY names."""
    name = "libescapade." + {"darwin": "dylib", "win32": "dll"}.get(sys.platform, "so")
    try:
        loaded = ctypes.CDLL(os.environ.get("ESCAPADE_LIBRARY") or str(Path(__file__).with_name(name)))
    except OSError as error:
        raise ImportError(f"escapade's C library, or one that it needs, cannot be loaded: {error}") from error
    for function_name, (result, *arguments) in PROTOTYPES.items():
        function = getattr(loaded, function_name)
        function.restype = result
        function.argtypes = arguments
    loaded.esc_prepare_environment()
    return loaded


def find_program() -> Path | None:
    """The `escapade` command that came with the library."""
    name = "escapade.exe" if sys.platform == "win32" else "escapade"
    user_scheme = sysconfig.get_preferred_scheme("user")
    folders = [
        os.path.dirname(library._name),
        sysconfig.get_path("scripts"),
        sysconfig.get_path("scripts", user_scheme),
    ]
    return next((path for folder in folders if (path := Path(folder, name)).is_file()), None)


def entries(at: Callable[[int], Any]) -> Iterator[Any]:
    """What a function such as esc_palette_at() lists before it gives NULL."""
    return takewhile(bool, map(at, count()))


library = load()
