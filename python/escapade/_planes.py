"""Rendering straight into NumPy arrays."""

import json
from ctypes import byref, c_uint64

import numpy as np
from numpy.typing import NDArray

from ._call import Call
from ._library import Plane, PlaneType, entries, library
from ._picture import Picture

TYPES = {"<u4": PlaneType.UINT32, "<u8": PlaneType.UINT64, "<f4": PlaneType.FLOAT32}


def render_field(call: Call) -> NDArray[np.void]:
    limit = c_uint64()
    call.invoke(library.esc_choose_limit, byref(limit))
    names = [name.decode() for name in entries(library.esc_channel_at) if library.esc_field_has(call.options, name)]
    types = dict.fromkeys(names, "<f4") | {"count": "<u8" if limit.value >> 32 else "<u4"}
    field = np.empty(call.view_shape(), list(types.items()))
    planes = [Plane(name.encode(), TYPES[types[name]], field[name].ctypes.data, field.itemsize, 0) for name in names]
    call.invoke(library.esc_render_into, None, (Plane * len(planes))(*planes), len(planes))
    return field


def render_image(call: Call) -> Picture:
    call.invoke(library.esc_info)
    location = json.loads(call.printed())
    call.invoke(library.esc_set, b"max-iter", b"%d" % location["max_iter"])  # so that it is chosen only once
    pixels = np.empty((*call.view_shape(), 3), np.uint8)
    call.invoke(library.esc_render_into, None, Plane(b"rgb", PlaneType.RGB8, pixels.ctypes.data, 0, 0), 1)
    return Picture(pixels, location)
