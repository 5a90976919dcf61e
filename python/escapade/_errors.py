"""The library's statuses and warnings, as Python's."""


class Error(Exception):
    """The base of all of escapade's exceptions."""


class InputError(Error, ValueError):
    """An option or an input file is not acceptable."""


class OutputError(Error, OSError):
    """A file could not be written."""


class DeviceError(Error, RuntimeError):
    """OpenCL failed."""


class MismatchError(DeviceError):
    """A device disagreed with the scalar definition."""


class EscapadeWarning(UserWarning):
    """The result may not be what was wanted."""


# By the values of esc_status.
ERRORS: dict[int, type[Exception]] = {1: InputError, 2: OutputError, 3: MemoryError, 4: DeviceError, 5: MismatchError}
