"""One call into the library, as its worker thread sees it."""

import logging
import queue
from collections.abc import Callable, Mapping
from ctypes import byref, c_uint32, c_void_p
from typing import TypeVar

from ._errors import ERRORS, Error
from ._library import LogCallback, LogLevel, ProgressCallback, library
from ._options import Location, location_file
from ._values import c_string

Result = TypeVar("Result")
logger = logging.getLogger("escapade")


class Call:
    """Holds the call's options, and what the library reports while it runs."""

    def __init__(self, context: c_void_p, location: Location, texts: Mapping[str, str]) -> None:
        self.options = c_void_p()
        self.is_cancelled = False
        self.lines: dict[int, list[str]] = {level: [] for level in LogLevel}
        # Stages and their fractions, and None once the call has ended.
        self.reports: queue.SimpleQueue[tuple[str, float] | None] = queue.SimpleQueue()
        self._context = context
        self._location = location
        self._texts = texts

    def run(self, work: Callable[["Call"], Result]) -> Result:
        on_log = LogCallback(self._on_log)
        on_progress = ProgressCallback(self._on_progress)
        library.esc_on_log(self._context, on_log, None)
        library.esc_on_progress(self._context, on_progress, None)
        try:
            self._read_options()
            return work(self)
        finally:
            library.esc_options_destroy(byref(self.options))
            library.esc_on_log(self._context, LogCallback(), None)
            library.esc_on_progress(self._context, ProgressCallback(), None)

    def invoke(self, function: Callable[..., int], *arguments: object) -> None:
        """Passes the context and the options first, and turns a failure into an exception."""
        status = function(self._context, self.options, *arguments)
        if status:
            message = library.esc_error(self._context).decode(errors="replace")
            raise ERRORS.get(status, Error)("\n".join([message, *self.lines[LogLevel.DETAIL]]))

    def view_shape(self) -> tuple[int, int]:
        width = c_uint32()
        height = c_uint32()
        library.esc_get_size(self.options, byref(width), byref(height))
        return height.value, width.value

    def precision(self) -> str:
        """The arithmetic of the last results."""
        return str(library.esc_last_precision(self._context).decode())

    def printed(self) -> str:
        """What the command would have written to standard output."""
        return "\n".join(self.lines[LogLevel.RESULT])

    def _read_options(self) -> None:
        self.options = c_void_p(library.esc_options_create())
        if not self.options:
            raise MemoryError
        for name, text in self._texts.items():
            self.invoke(library.esc_set, c_string(name), c_string(text))
        if self._location is not None:
            with location_file(self._location) as path:
                self.invoke(library.esc_load_location, c_string(path))

    def _on_log(self, _user: object, level: int, text: bytes) -> None:
        line = text.decode(errors="replace")
        self.lines[level].append(line)
        if level == LogLevel.NOTE:
            logger.info(line)

    def _on_progress(self, _user: object, stage: bytes, fraction: float) -> bool:
        self.reports.put((stage.decode(), fraction))
        return self.is_cancelled
