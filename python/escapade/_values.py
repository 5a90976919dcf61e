"""Python values, as the text that the library's options take."""

import decimal
import numbers
import os
from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np

from ._errors import InputError


def mpmath_text(number: Any) -> str:
    """Every digit of an mpmath real, whatever precision mpmath is set to now."""
    is_negative, significand, exponent, bits = number._mpf_
    if not significand:
        return str(number)
    exact = decimal.Context(prec=bits + abs(exponent) + 1, Emin=decimal.MIN_EMIN, Emax=decimal.MAX_EMAX)
    signed = -int(significand) if is_negative else int(significand)
    return str(exact.multiply(signed, exact.power(2, exponent)))


def float_text(number: float) -> str:
    """The shortest decimal that gives this float, which is what was typed. 1e6 serves as an integer."""
    return str(int(number)) if number.is_integer() and abs(number) < 2**63 else repr(number)


def option_text(name: str, value: object) -> str:
    if isinstance(value, str):
        return value
    if isinstance(value, bool | np.bool_):
        return "true" if value else "false"
    if isinstance(value, numbers.Integral | decimal.Decimal):
        return str(value)
    if isinstance(value, np.floating) and not isinstance(value, float):
        return str(value)
    if isinstance(value, float):
        return float_text(float(value))
    if hasattr(value, "_mpf_"):
        return mpmath_text(value)
    if name in ("param", "start") and isinstance(value, numbers.Complex) and not isinstance(value, numbers.Real):
        return f"{option_text(name, value.real)}+{option_text(name, value.imag)}i".replace("+-", "-")
    if isinstance(value, numbers.Complex) and not isinstance(value, numbers.Real):
        return option_text(name, (value.real, value.imag))
    if isinstance(value, bytes | os.PathLike):
        return os.fsdecode(value)
    if isinstance(value, np.ndarray):
        return option_text(name, list(value.flat))
    if isinstance(value, Mapping) and name in ("define", "param"):
        return ",".join(f"{key}={option_text(name, number)}" for key, number in value.items())
    if isinstance(value, Sequence):
        separator = {"size": "x", "kernel": "\n"}.get(name, ",")
        return separator.join(option_text(name, part) for part in value)
    raise TypeError(f"{name} cannot be a {type(value).__name__}; give a str, a number or a sequence of them")


def c_string(text: str) -> bytes:
    if "\0" in text:
        raise InputError(f"{text[:60]!r} holds a null character")
    return os.fsencode(text)
