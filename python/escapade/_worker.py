"""An esc_context with a thread of its own, which leaves the caller's free to take Ctrl-C."""

import os
import warnings
import weakref
from collections.abc import Callable, Mapping
from concurrent.futures import ThreadPoolExecutor, wait
from ctypes import byref, c_void_p
from typing import ClassVar

from ._call import Call, Result
from ._errors import DeviceError, Error, EscapadeWarning
from ._library import LogLevel, find_program, library
from ._options import Location
from ._progress import Progress, ProgressLine


def release(executor: ThreadPoolExecutor, context: c_void_p) -> None:
    """Queued behind any call that is still under way."""
    try:
        executor.submit(library.esc_context_destroy, byref(context))
    except RuntimeError:
        return  # The interpreter is ending.
    executor.shutdown(wait=False)


class Worker:
    _first_user: ClassVar[int | None] = None  # the process in which a driver may have been started

    def __init__(self) -> None:
        self._context = c_void_p(library.esc_context_create())
        if not self._context:
            raise MemoryError
        if program := find_program():
            library.esc_set_program(self._context, os.fsencode(program))
        self._executor = ThreadPoolExecutor(max_workers=1, thread_name_prefix="escapade")
        self._release = weakref.finalize(self, release, self._executor, self._context)

    def close(self) -> None:
        self._release()
        self._executor.shutdown()

    def run(
        self, work: Callable[[Call], Result], location: Location, texts: Mapping[str, str], progress: Progress = False
    ) -> Result:
        """Waits for the work. Progress and warnings are passed on in the caller's thread."""
        self._check_usable()
        call = Call(self._context, location, texts)
        line = ProgressLine()
        show = line if progress is True else progress
        future = self._executor.submit(call.run, work)
        try:
            future.add_done_callback(lambda _: call.reports.put(None))
            for report in iter(call.reports.get, None):
                if show:
                    show(*report)
        except BaseException:
            call.is_cancelled = True
            if not future.cancel():
                wait([future])  # so that a checkpoint is whole when the caller hears of this
            raise
        finally:
            line.clear()
        for text in dict.fromkeys(call.lines[LogLevel.WARNING]):
            warnings.warn(text, EscapadeWarning, stacklevel=3)
        return future.result()

    def _check_usable(self) -> None:
        if not self._release.alive:
            raise Error("this context is closed")
        Worker._first_user = Worker._first_user or os.getpid()
        if Worker._first_user != os.getpid():
            raise DeviceError('OpenCL does not survive a fork; use multiprocessing.get_context("spawn")')
