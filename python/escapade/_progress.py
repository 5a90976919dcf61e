"""The progress line of a call that is given `progress=True`."""

import sys
import time
from collections.abc import Callable
from typing import TypeAlias

Progress: TypeAlias = Callable[[str, float], object] | bool

SECONDS_BEFORE_SHOWING = 0.3
SECONDS_BETWEEN_UPDATES = 0.1
BAR_WIDTH = 30
LINE_WIDTH = 70


class ProgressLine:
    """One line on standard error that is rewritten in place, in a terminal or a notebook."""

    def __init__(self) -> None:
        self._due = time.monotonic() + SECONDS_BEFORE_SHOWING
        self._is_shown = False

    def __call__(self, stage: str, fraction: float) -> None:
        if time.monotonic() < self._due:
            return
        self._due = time.monotonic() + SECONDS_BETWEEN_UPDATES
        self._is_shown = True
        bar = "#" * round(fraction * BAR_WIDTH)
        self._write(f"[{bar:{BAR_WIDTH}}] {fraction:4.0%} {stage}")

    def clear(self) -> None:
        if self._is_shown:
            self._write("")

    def _write(self, text: str) -> None:
        print(f"\r{text:{LINE_WIDTH}}", end="" if text else "\r", file=sys.stderr, flush=True)
