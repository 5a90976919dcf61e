"""Exact escape-time fractals at any depth, computed on a GPU or a CPU through OpenCL.

    import escapade

    counts = escapade.field(size=(640, 480), max_iter=1000)["count"]
    escapade.image(julia=-0.8 + 0.156j, palette="ember").save("julia.png")

The options are those of the `escapade` command, with `_` for `-`. The functions here are the
methods of one shared Context.
"""

from ._context import Context, palettes
from ._errors import DeviceError, Error, EscapadeWarning, InputError, MismatchError, OutputError
from ._library import library as _library
from ._located import Field
from ._picture import Picture

__all__ = [
    "Context",
    "DeviceError",
    "Error",
    "EscapadeWarning",
    "Field",
    "InputError",
    "MismatchError",
    "OutputError",
    "Picture",
    "animate",
    "bench",
    "devices",
    "field",
    "image",
    "info",
    "iterate",
    "orbit",
    "palettes",
    "render",
    "zoom",
]
__version__: str = _library.esc_version().decode()

_shared = Context()
field = _shared.field
image = _shared.image
iterate = _shared.iterate
orbit = _shared.orbit
render = _shared.render
zoom = _shared.zoom
animate = _shared.animate
info = _shared.info
devices = _shared.devices
bench = _shared.bench
