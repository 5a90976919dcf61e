"""Rendering straight into NumPy arrays."""

import json
from collections.abc import Sequence
from typing import Any

import numpy as np
from numpy.typing import NDArray

from ._call import Call
from ._library import Plane, PlaneType, entries, library
from ._located import Field
from ._picture import Picture

TYPES = {"<u4": PlaneType.UINT32, "<u8": PlaneType.UINT64, "<f4": PlaneType.FLOAT32, "<c16": PlaneType.COMPLEX128}


def record_types(call: Call, max_iter: int) -> list[tuple[str, str]]:
    names = [name.decode() for name in entries(library.esc_channel_at) if library.esc_field_has(call.options, name)]
    return list((dict.fromkeys(names, "<f4") | {"count": "<u8" if max_iter >> 32 else "<u4"}).items())


def planes_of(records: NDArray[np.void]) -> tuple[Sequence[Plane], int]:
    """A plane for each member of contiguous records, and how many those are."""
    parts = {name: records[name] for name in records.dtype.names or ()}
    planes = [Plane(name.encode(), TYPES[a.dtype.str], a.ctypes.data, records.itemsize, 0) for name, a in parts.items()]
    array: Any = (Plane * len(planes))(*planes)
    return array, len(planes)


def settle_location(call: Call) -> dict[str, Any]:
    call.invoke(library.esc_info)
    location = dict(json.loads(call.printed()))
    call.invoke(library.esc_set, b"max-iter", b"%d" % location["max_iter"])  # so that it is chosen only once
    return location


def render_field(call: Call) -> Field:
    location = settle_location(call)
    records = np.empty(call.view_shape(), record_types(call, location["max_iter"]))
    call.invoke(library.esc_render_into, None, *planes_of(records))
    return Field(records, location, call.precision())


def render_image(call: Call) -> Picture:
    location = settle_location(call)
    pixels = np.empty((*call.view_shape(), 3), np.uint8)
    call.invoke(library.esc_render_into, None, Plane(b"rgb", PlaneType.RGB8, pixels.ctypes.data, 0, 0), 1)
    return Picture(pixels, location)
