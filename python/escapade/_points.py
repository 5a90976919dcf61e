"""Orbits of the caller's own points."""

import numbers
import re
from collections.abc import Iterator, Sequence
from decimal import Context, Decimal
from typing import Any

import numpy as np
from numpy.typing import ArrayLike, NDArray

from ._call import Call
from ._errors import InputError
from ._library import library
from ._planes import planes_of, record_types
from ._values import option_text

# Points that must be converted or repeated are copied this many at a time.
CHUNK = 1 << 19
LARGEST_PART = Decimal("1e29")


def as_points(name: str, points: ArrayLike) -> NDArray[Any]:
    if isinstance(points, np.ma.MaskedArray):
        raise InputError(f"{name} is a masked array; give {name}.compressed() or {name}.filled()")
    try:
        array = np.asarray(points)
    except ValueError as error:
        raise InputError(f"{name} is not an array: {error}") from None
    if array.dtype.kind not in "biufc":
        raise InputError(f"{name} must hold real or complex numbers, not {array.dtype}; orbit() takes longer ones")
    return array


def broadcast_points(c: ArrayLike, z0: ArrayLike | None) -> list[NDArray[Any]]:
    arrays = [as_points("c", c)] if z0 is None else [as_points("c", c), as_points("z0", z0)]
    try:
        return list(np.broadcast_arrays(*arrays))
    except ValueError:
        raise InputError(
            f"c and z0 do not broadcast: their shapes are {arrays[0].shape} and {arrays[1].shape}"
        ) from None


def refuse_what_is_not_finite(arrays: Sequence[NDArray[Any]]) -> None:
    for name, array in zip(("c", "z0"), arrays, strict=False):
        is_finite = np.isfinite(array)
        if not is_finite.all():
            index = tuple(int(i) for i in np.unravel_index(is_finite.argmin(), array.shape))
            raise InputError(f"{name}{list(index) if index else ''} is {array[index]}, which is not finite") from None


def chunks(arrays: Sequence[NDArray[Any]]) -> Iterator[Sequence[NDArray[np.complex128]]]:
    """Contiguous runs of the points, in their order. Arrays that are like that already are not copied."""
    if not arrays[0].size or all(a.dtype == np.complex128 and a.flags.c_contiguous and a.flags.aligned for a in arrays):
        yield [array.reshape(-1) for array in arrays]
        return
    flags: Any = [["readonly", "contig", "aligned"]] * len(arrays)
    types = [np.complex128] * len(arrays)
    runs: Any = np.nditer(arrays, ["buffered", "external_loop"], flags, types, "C", "same_kind", buffersize=CHUNK)
    for run in runs:
        yield run if len(arrays) > 1 else [run]


def iterate_points(call: Call, arrays: Sequence[NDArray[Any]], keeps_z: bool) -> NDArray[np.void]:
    limit = library.esc_get(call.options, b"max-iter").decode()
    types = record_types(call, 0 if limit.lower() == "auto" else int(Decimal(limit)))
    if keeps_z:
        types.insert(2, ("z", "<c16"))
    records = np.empty(arrays[0].shape, types)
    rest = records.reshape(-1)
    try:
        for c, *z0 in chunks(arrays):
            starts = z0[0].ctypes.data if z0 else None
            call.invoke(library.esc_iterate, c.ctypes.data, starts, len(c), *planes_of(rest[: len(c)]))
            rest = rest[len(c) :]
    except InputError:
        refuse_what_is_not_finite(arrays)  # The library knows only the place within a run.
        raise
    return records


def exact_real(name: str, number: object) -> Decimal:
    """A float stands for its own binary value here, as it does in `iterate`."""
    if isinstance(number, float | np.floating):
        if not np.isfinite(number):
            return Decimal(float(number))
        numerator, denominator = number.as_integer_ratio()
        return Context(prec=numerator.bit_length() + denominator.bit_length()).divide(numerator, denominator)
    return Decimal(option_text(name, number))


def split_point(point: object) -> Any:
    if isinstance(point, numbers.Complex) and not isinstance(point, numbers.Real):
        return point.real, point.imag
    if isinstance(point, str) and (
        parts := re.fullmatch(r"(.*?)([+-]?[\d.]+(?:[eE][+-]?\d+)?)[ij]", point.replace(" ", ""))
    ):
        return parts[1] or 0, parts[2]
    return point if isinstance(point, tuple | list) else (point, 0)


def exact_parts(name: str, point: object) -> tuple[str, str]:
    try:
        x, y = (exact_real(name, part) for part in split_point(point))
    except (ArithmeticError, TypeError, ValueError):
        raise InputError(f"{name} must be one number, as a float or in decimals, or a pair of its two parts") from None
    if not (x.is_finite() and y.is_finite()):
        raise InputError(f"{name} is {point}, which is not finite")
    if max(x.copy_abs(), y.copy_abs()) > LARGEST_PART:
        raise InputError(f"{name} is {point}, but an orbit takes parts of at most {LARGEST_PART}")
    return str(x), str(y)


def orbit_options(c: object, z0: object) -> dict[str, str]:
    """The library follows the centre of a view."""
    if z0 is None:
        return dict(zip(("re", "im"), exact_parts("c", c), strict=True))
    return dict(zip(("re", "im"), exact_parts("z0", z0), strict=True), julia=",".join(exact_parts("c", c)))


def follow_orbit(call: Call, digits: int | None) -> NDArray[np.complex128] | list[tuple[Decimal, Decimal]]:
    if digits is not None and not (isinstance(digits, int | np.integer) and 0 <= digits < 2**32):
        raise InputError(f"digits must be a positive whole number, not {digits!r}")
    call.invoke(library.esc_orbit, 25 if digits is None else int(digits))
    pairs = [line.split() for line in call.printed().split("\n")]
    if digits is None:
        return np.array([complex(float(x), float(y)) for x, y in pairs])
    return [(Decimal(x), Decimal(y)) for x, y in pairs]
