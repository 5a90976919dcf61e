"""The functions that users call."""

import json
import os
import tempfile
from collections.abc import Mapping
from contextlib import ExitStack
from ctypes import c_char_p
from decimal import Decimal
from pathlib import Path
from typing import Any

import numpy as np
from numpy.typing import ArrayLike, NDArray

from ._call import Call
from ._errors import InputError
from ._library import entries, library
from ._located import Field
from ._options import FilePath, Location, location_file, option_texts
from ._picture import Picture
from ._planes import render_field, render_image
from ._points import broadcast_points, follow_orbit, iterate_points, orbit_options
from ._progress import Progress
from ._values import c_string
from ._worker import Worker


class Context:
    """Keeps devices open, and their kernels and the last reference orbit ready, between calls.

    Calls to one context run one after another, so give each thread its own. A `with` block closes
    it, and so does losing the last reference to it.

    `location` is a file that `escapade render` opens, or a dict from `info`. Options override it.
    `progress` is True for a bar, or a function of the stage's name and the fraction that is done.
    """

    def __init__(self) -> None:
        self._worker = Worker()

    def __enter__(self) -> "Context":
        return self

    def __exit__(self, *exception: object) -> None:
        self.close()

    def close(self) -> None:
        """Releases the devices."""
        self._worker.close()

    def field(self, location: Location = None, *, progress: Progress = False, **options: object) -> Field:
        """The array that `escapade render --field` saves, of shape (H, W).

        Its records hold `count`, which is 0 for a pixel that never escapes, and `offset`, which
        makes that smooth when added. Any `channels` that are asked for follow them. The array also has its
        `location`, its `precision`, and an `extent` for matplotlib.
        """
        return self._worker.run(render_field, location, option_texts("field", options), progress)

    def image(self, location: Location = None, *, progress: Progress = False, **options: object) -> Picture:
        """The pixels that `escapade render` saves, as an (H, W, 3) array of bytes."""
        return self._worker.run(render_image, location, option_texts("image", options), progress)

    def iterate(
        self,
        c: ArrayLike,
        z0: ArrayLike | None = None,
        *,
        last_z: bool = True,
        progress: Progress = False,
        **options: object,
    ) -> NDArray[np.void]:
        """Iterates any points, from `z0` or else from 0. The result has the shape that the two broadcast to.

        Its records are those of `field`, with `z` as well: the first z beyond the bailout, or the one at the
        limit. `last_z=False` leaves that out, which lets shortcuts end the orbits that never escape.
        `max_iter` is 1000 unless it is given.
        """
        arrays = broadcast_points(c, z0)
        texts = option_texts("iterate", options)
        return self._worker.run(lambda call: iterate_points(call, arrays, last_z), None, texts, progress)

    def orbit(
        self, c: object, z0: object = None, *, digits: int | None = None, progress: Progress = False, **options: object
    ) -> NDArray[np.complex128] | list[tuple[Decimal, Decimal]]:
        """The true orbit of one point, from z_0 until it escapes or reaches `max_iter`, which is 1000 unless given.

        A point is a number, or a pair of its real and imaginary parts, which may have any number of digits.
        The result is an array of complex numbers, or with `digits` a list of pairs of `Decimal` numbers.
        """
        texts = option_texts("orbit", options) | orbit_options(c, z0)
        return self._worker.run(lambda call: follow_orbit(call, digits), None, texts, progress)

    def render(self, location: Location = None, *, progress: Progress = False, **options: object) -> None:
        """Writes the files that `output`, `field` and `stats` name. They may be larger than memory."""
        texts = option_texts("render", options)
        self._worker.run(lambda call: call.invoke(library.esc_render), location, texts, progress)

    def zoom(self, location: Location = None, *, progress: Progress = False, **options: object) -> None:
        """Writes a video of a zoom into the location, to the file that `output` names."""
        texts = option_texts("zoom", options)
        self._worker.run(lambda call: call.invoke(library.esc_zoom), location, texts, progress)

    def animate(self, *locations: FilePath | Mapping[str, Any], progress: Progress = False, **options: object) -> None:
        """Writes a video that moves through two or more locations, to the file that `output` names."""
        texts = option_texts("animate", options)
        with ExitStack() as files:
            paths = [files.enter_context(location_file(location)) for location in locations]
            names = (c_char_p * len(paths))(*map(c_string, paths))
            try:
                self._worker.run(
                    lambda call: call.invoke(library.esc_animate, names, len(names)), None, texts, progress
                )
            except InputError as error:
                message = str(error)
                for number, (location, path) in enumerate(zip(locations, paths, strict=True), 1):
                    if isinstance(location, Mapping):
                        message = message.replace(path, f"location {number}")
                raise InputError(message) from None

    def info(self, location: Location = None, *, progress: Progress = False, **options: object) -> dict[str, Any]:
        """The location that `escapade info` prints. With `output`, it is saved there as well."""
        texts = option_texts("info", options)

        def describe(call: Call) -> dict[str, Any]:
            if "output" in texts:
                call.invoke(library.esc_info)
                saved = Path(texts["output"])
                if saved.suffix == ".json" and saved.is_file():
                    return dict(json.loads(saved.read_bytes()))
                # Other programs' formats cannot hold all of a location.
                call.invoke(library.esc_set, b"output", None)
            call.invoke(library.esc_info)
            return dict(json.loads(call.printed()))

        return self._worker.run(describe, location, texts, progress)

    def devices(self) -> list[dict[str, Any]]:
        """A record for each OpenCL device. Its `index` is a value for the option `device`."""
        with tempfile.TemporaryDirectory() as folder:
            path = os.path.join(folder, "devices.json")
            self._worker.run(lambda call: call.invoke(library.esc_devices), None, {"json": path})
            return list(json.loads(Path(path).read_bytes())["devices"])

    def bench(self, *scenes: FilePath, progress: Progress = False, **options: object) -> list[dict[str, Any]]:
        """Times the strategies on these scenes or location files, or on the usual ones.

        There is a record for each row of `escapade bench`, ready for `pandas.DataFrame`. The records are flat, so
        the time of each run is only in the file that `json` names.
        """
        texts = option_texts("bench", options)
        if texts.get("json") == "-":
            raise InputError("bench() returns its results; json must name a file")
        names = (c_char_p * len(scenes))(*(c_string(os.fsdecode(scene)) for scene in scenes))
        with tempfile.TemporaryDirectory() as folder:
            path = texts.setdefault("json", os.path.join(folder, "bench.json"))
            self._worker.run(lambda call: call.invoke(library.esc_bench, names, len(names)), None, texts, progress)
            rows = json.loads(Path(path).read_bytes())["results"]
        return [{key: value for key, value in row.items() if key != "run_seconds"} for row in rows]


def palettes() -> list[str]:
    """The names of the built-in palettes."""
    return [name.decode() for name in entries(library.esc_palette_at)]
