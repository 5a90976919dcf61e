"""Arrays that know which view they are of."""

from typing import Any

import numpy as np
from numpy.typing import NDArray


class Located(np.ndarray[Any, np.dtype[Any]]):
    """`location` is what `escapade.info` gives for it. Slices and arithmetic give plain arrays."""

    location: dict[str, Any] | None = None

    @property
    def extent(self) -> tuple[float, float, float, float] | None:
        """The left, right, bottom and top edges in the plane, for matplotlib's `imshow`.

        It is None if the view is turned or skewed, or too deep for floats to tell its edges apart.
        """
        place = self.location
        if place is None:
            return None
        across, *skew, up = place.get("transform", (1, 0, 0, 1))
        if place.get("rotate", 0) % 360 or any(skew):
            return None
        height, width = self.shape[:2]
        x, y, half_height = (float(place[key]) for key in ("re", "im", "radius"))
        half_width = half_height * width / height
        if "bounds" in place:
            half_width = (float(place["bounds"][1]) - float(place["bounds"][0])) / 2 * width / max(width - 1, 1)
        half_width *= across
        half_height *= up
        if x - half_width == x + half_width or y - half_height == y + half_height:
            return None
        upwards = -half_height if place.get("flip") else half_height
        return x - half_width, x + half_width, y - upwards, y + upwards

    def __array_finalize__(self, source: NDArray[Any] | None) -> None:
        if isinstance(source, Located) and source.shape == self.shape and self.base is None:
            vars(self).update(vars(source))

    def __array_wrap__(self, array: Any, context: Any = None, return_scalar: bool = False) -> Any:
        if array is self:
            return self
        return array[()] if array.ndim == 0 else np.asarray(array)

    def __getitem__(self, index: Any) -> Any:
        return np.asarray(self)[index]


class Field(Located):
    """An (H, W) array of records. `precision` is the arithmetic that they were computed in."""

    precision: str | None = None

    def __new__(cls, records: NDArray[np.void], location: dict[str, Any] | None, precision: str | None) -> "Field":
        field = records.view(cls)
        field.location = location
        field.precision = precision
        return field

    def __repr__(self) -> str:
        return repr(np.asarray(self))

    def __reduce__(self) -> tuple[Any, ...]:
        return Field, (np.asarray(self), self.location, self.precision)
