"""An array of pixels that knows its location."""

import os
import tempfile
from pathlib import Path
from typing import Any

import numpy as np
from numpy.typing import NDArray

from ._call import Call
from ._errors import InputError
from ._library import library
from ._located import Located
from ._options import FilePath, option_texts
from ._worker import Worker


class Picture(Located):
    """An (H, W, 3) array of bytes that shows itself in Jupyter."""

    def __new__(cls, pixels: NDArray[np.uint8], location: dict[str, Any] | None) -> "Picture":
        picture = pixels.view(cls)
        picture.location = location
        return picture

    def save(self, path: FilePath, *, quality: int | None = None) -> None:
        """Writes a PNG or JPEG file that carries the location. `quality` is a JPEG's, up to 100."""
        if not self._is_whole():
            raise InputError("this array is no longer the picture of a location")
        pixels = np.ascontiguousarray(self)

        def write(call: Call) -> None:
            if call.view_shape() != pixels.shape[:2]:
                raise InputError("this picture's size is not that of its location")
            call.invoke(library.esc_write_picture, pixels.ctypes.data)

        worker = Worker()
        try:
            worker.run(write, self.location, option_texts("render", {"output": path, "quality": quality}))
        finally:
            worker.close()

    def _is_whole(self) -> bool:
        return self.location is not None and self.dtype == np.uint8 and self.shape[2:] == (3,)

    def _repr_png_(self) -> bytes | None:
        if not self._is_whole():
            return None
        with tempfile.TemporaryDirectory() as folder:
            path = os.path.join(folder, "picture.png")
            self.save(path)
            return Path(path).read_bytes()

    def __reduce__(self) -> tuple[Any, ...]:
        return Picture, (np.asarray(self), self.location)
