"""Times the Python package beside the NumPy and Numba loops that people write. It needs both installed."""

import json
import statistics
import tempfile
import time
from collections.abc import Callable
from functools import partial
from pathlib import Path
from typing import Any

import numba
import numpy as np
from numpy.typing import NDArray

import escapade

BAILOUT_SQUARED = 256.0**2
RUNS = 3
WARM_CALLS = 101
VIEWS: dict[str, dict[str, Any]] = {
    "overview": {"re": -0.75, "im": 0.0, "radius": 1.25, "size": (1000, 1000), "max_iter": 1000},
    "seahorse": {
        "re": -0.743643887037151,
        "im": 0.131825904205330,
        "radius": 1e-6,
        "size": (250, 250),
        "max_iter": 5000,
    },
}


def points(view: dict[str, Any]) -> NDArray[np.complex128]:
    width, height = view["size"]
    step = 2 * view["radius"] / height
    x = view["re"] + step * (np.arange(width) + 0.5 - width / 2)
    y = view["im"] + step * (height / 2 - np.arange(height) - 0.5)
    return np.asarray(x[None, :] + 1j * y[:, None])


def numpy_counts(grid: NDArray[np.complex128], max_iter: int) -> NDArray[np.uint32]:
    """The fast form, which drops points from its arrays as they escape."""
    counts = np.zeros(grid.size, np.uint32)
    indices = np.arange(grid.size)
    c = grid.ravel()
    z = np.zeros_like(c)
    for n in range(1, max_iter + 1):
        z *= z
        z += c
        has_escaped = z.real * z.real + z.imag * z.imag > BAILOUT_SQUARED
        if has_escaped.any():
            counts[indices[has_escaped]] = n
            remains = ~has_escaped
            z, c, indices = z[remains], c[remains], indices[remains]
    return counts.reshape(grid.shape)


def loop_counts(grid: NDArray[np.complex128], max_iter: int) -> NDArray[np.uint32]:
    counts = np.zeros(grid.shape, np.uint32)
    for row in numba.prange(grid.shape[0]):
        for col in range(grid.shape[1]):
            c = grid[row, col]
            x = 0.0
            y = 0.0
            for n in range(1, max_iter + 1):
                x, y = x * x - y * y + c.real, 2 * x * y + c.imag
                if x * x + y * y > BAILOUT_SQUARED:
                    counts[row, col] = n
                    break
    return counts


def loop_points(points: NDArray[np.complex128], max_iter: int) -> tuple[NDArray[np.uint32], NDArray[np.complex128]]:
    counts = np.zeros(points.size, np.uint32)
    last = np.empty_like(points)
    for i in numba.prange(points.size):
        c = points[i]
        x = 0.0
        y = 0.0
        for n in range(1, max_iter + 1):
            x, y = x * x - y * y + c.real, 2 * x * y + c.imag
            if x * x + y * y > BAILOUT_SQUARED:
                counts[i] = n
                break
        last[i] = complex(x, y)
    return counts, last


def escapade_counts(view: dict[str, Any], no_shortcuts: bool) -> NDArray[Any]:
    return np.asarray(escapade.field(precision="f64", no_shortcuts=no_shortcuts, **view)["count"])


def seconds(work: Callable[[], object]) -> float:
    start = time.perf_counter()
    work()
    return time.perf_counter() - start


def compare(name: str, view: dict[str, Any]) -> None:
    grid = points(view)
    numba_counts = numba.njit(parallel=True, fastmath=True)(loop_counts)
    numba.set_parallel_chunksize(1)  # Rows differ in cost.
    exact = escapade_counts(view, no_shortcuts=True)
    ways: dict[str, Callable[[], NDArray[Any]]] = {
        "NumPy": partial(numpy_counts, grid, view["max_iter"]),
        "Numba, parallel": partial(numba_counts, grid, view["max_iter"]),
        "escapade, no shortcuts": partial(escapade_counts, view, no_shortcuts=True),
        "escapade": partial(escapade_counts, view, no_shortcuts=False),
    }
    for way, work in ways.items():
        agreement = np.mean(work() == exact)  # This run is also the warm-up.
        best = min(seconds(work) for _ in range(RUNS))
        print(f"{name:10}{way:24}{best:8.4f} s, {agreement:.2%} of counts the same")


def compare_on_random_points(max_iter: int) -> None:
    c = np.random.default_rng(1).uniform((-2, -1.25), (0.5, 1.25), (10**7, 2)).view(complex)[:, 0]
    numba_points = numba.njit(parallel=True, fastmath=True)(loop_points)
    numba.set_parallel_chunksize(0)  # Random points share out evenly.
    ways: dict[str, Callable[[], NDArray[Any]]] = {
        "Numba, parallel": lambda: np.asarray(numba_points(c, max_iter)[0]),
        "escapade": lambda: np.asarray(escapade.iterate(c, max_iter=max_iter)["count"]),
        "escapade, no last z": lambda: np.asarray(escapade.iterate(c, max_iter=max_iter, last_z=False)["count"]),
    }
    exact = ways["escapade"]()
    agreements = {way: np.mean(work() == exact) for way, work in ways.items()}
    rounds = [{way: seconds(work) for way, work in ways.items()} for _ in range(RUNS)]
    for way, agreement in agreements.items():
        best = min(times[way] for times in rounds)
        print(f"random    {way:24}{best:8.4f} s, {agreement:.2%} of counts the same")


def time_warm_calls() -> None:
    view: dict[str, Any] = {"size": (256, 256), "max_iter": 1000}
    with tempfile.TemporaryDirectory() as folder:
        stats = Path(folder, "stats.json")
        computing = []
        for _ in range(WARM_CALLS):
            escapade.render(field=Path(folder, "field.npy"), stats=stats, **view)
            computing.append(json.loads(stats.read_text())["seconds"]["compute"])
    print(f"256x256   {'computing':24}{statistics.median(computing):8.4f} s")
    for function in (escapade.field, escapade.image):
        median = statistics.median(seconds(partial(function, **view)) for _ in range(WARM_CALLS))
        print(f"256x256   {function.__name__ + '()':24}{median:8.4f} s")


def main() -> None:
    for name, view in VIEWS.items():
        compare(name, view)
    for max_iter in (1000, 256):
        compare_on_random_points(max_iter)
    time_warm_calls()


if __name__ == "__main__":
    main()
