#!/usr/bin/env python3
"""Prints a truth table: the counts of some pixels, each found by direct iteration.

It shares no code with escapade, and computes in Python's own integers, as fixed-point numbers with
far more bits than the view needs. A pixel is listed only if its count is the same a thousandth of a
pixel away on all four sides. The first line holds the options of a render, as in

    scripts/make_truth.py --re=0 --im=1 --radius=1e-40 --size=160x90 --max-iter=500 --bailout=256
"""

import argparse
import random
import sys
from concurrent.futures import ProcessPoolExecutor
from dataclasses import dataclass
from fractions import Fraction

Pair = tuple[Fraction, Fraction]
NUDGES = [(Fraction(x, 1000), Fraction(y, 1000)) for x, y in ((1, 0), (-1, 0), (0, 1), (0, -1))]


@dataclass
class View:
    centre: Pair
    step: Fraction
    width: int
    height: int
    transform: list[Fraction]
    julia: list[Fraction]
    max_iter: int
    bailout: Fraction

    def point(self, col: Fraction, row: Fraction) -> Pair:
        u = self.step * (col + Fraction(1 - self.width, 2))
        v = self.step * (Fraction(self.height - 1, 2) - row)
        a, b, c, d = self.transform
        return self.centre[0] + a * u + b * v, self.centre[1] + c * u + d * v

    def count(self, col: Fraction, row: Fraction) -> int:
        # A Julia orbit that passes 0 has its distance from its neighbours squared.
        bits = int(1 / self.step).bit_length() * (2 if self.julia else 1) + 128
        x, y = (round(part * 2**bits) for part in self.point(col, row))
        cx, cy = (round(part * 2**bits) for part in self.julia) if self.julia else (x, y)
        if not self.julia:
            x = y = 0
        limit = int(self.bailout**2 * 4**bits)
        for n in range(1, self.max_iter + 1):
            x, y = ((x + y) * (x - y) >> bits) + cx, (2 * x * y >> bits) + cy
            if x * x + y * y > limit:
                return n
        return 0

    def line(self, pixel: tuple[int, int]) -> str:
        """It is empty if the count is not stable."""
        col, row = map(Fraction, pixel)
        count = self.count(col, row)
        is_stable = all(self.count(col + x, row + y) == count for x, y in NUDGES)
        return f"{col}\t{row}\t{count}\n" if is_stable else ""


def numbers(text: str) -> list[Fraction]:
    return [Fraction(part) for part in text.split(",")]


def main() -> None:
    sys.set_int_max_str_digits(0)
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    for name in ("re", "im", "radius", "bailout"):
        parser.add_argument(f"--{name}", type=Fraction, required=True)
    parser.add_argument("--size", required=True, metavar="WxH")
    parser.add_argument("--max-iter", type=int, required=True)
    parser.add_argument("--julia", type=numbers, default=[], metavar="RE,IM")
    parser.add_argument("--transform", type=numbers, default=numbers("1,0,0,1"), metavar="A,B,C,D")
    own = argparse.ArgumentParser(add_help=False, allow_abbrev=False)
    own.add_argument("--samples", type=int, default=300, help="how many pixels to try")
    own.add_argument("--pixel", action="append", type=numbers, metavar="COL,ROW", help="try these instead")
    choice, render_options = own.parse_known_args()
    parser.epilog = own.format_help()
    given = parser.parse_args(render_options)

    width, height = map(int, given.size.split("x"))
    step = 2 * given.radius / height
    view = View((given.re, given.im), step, width, height, given.transform, given.julia, given.max_iter, given.bailout)
    sampled = sorted(random.Random(1).sample(range(width * height), min(choice.samples, width * height)))
    pixels = [(int(col), int(row)) for col, row in choice.pixel or [divmod(index, height) for index in sampled]]
    print("#", *render_options, flush=True)
    with ProcessPoolExecutor() as pool:
        sys.stdout.writelines(pool.map(view.line, pixels))


if __name__ == "__main__":
    main()
