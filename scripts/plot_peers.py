"""Prints the README's plot as SVG. Its figures are the first table of the performance page."""

import html
from pathlib import Path

PAGE = Path(__file__).resolve().parent.parent / "docs/performance.md"
WIDTH, LABEL_WIDTH, BAR_WIDTH, ROW_HEIGHT, TOP = 720, 360, 300, 26, 50
FASTER, SLOWER = "#2a6fb5", "#c8651b"


def read_speeds() -> list[tuple[str, float]]:
    """Each row's label, and how many times as fast escapade is."""
    table = next(block for block in PAGE.read_text().split("\n\n") if block.startswith("|"))
    rows = [[cell.strip() for cell in line.split("|")[1:-1]] for line in table.splitlines()[2:]]
    return [(f"{work}, against {peer}", float(ratio.removesuffix("×"))) for work, peer, ratio in rows]


def text(x: float, y: float, content: str, anchor: str = "start") -> str:
    return f'<text x="{x:.0f}" y="{y:.0f}" text-anchor="{anchor}">{html.escape(content)}</text>'


def main() -> None:
    speeds = read_speeds()
    unit = BAR_WIDTH / max(speed for _, speed in speeds)
    bottom = TOP + ROW_HEIGHT * len(speeds)
    print(f'<svg xmlns="http://www.w3.org/2000/svg" width="{WIDTH}" height="{bottom + 30}">')
    print('<rect width="100%" height="100%" fill="white"/><g font-family="sans-serif" font-size="13">')
    print(text(WIDTH / 2, 26, "How many times as fast escapade is, on two processor cores", "middle"))
    for row, (label, speed) in enumerate(speeds):
        y = TOP + ROW_HEIGHT * row
        colour = FASTER if speed >= 1 else SLOWER
        print(text(LABEL_WIDTH - 8, y + 14, label, "end"))
        print(f'<rect x="{LABEL_WIDTH}" y="{y}" width="{speed * unit:.0f}" height="18" fill="{colour}"/>')
        print(text(LABEL_WIDTH + max(speed, 1) * unit + 6, y + 14, f"{speed:g}×"))
    print(f'<path d="M{LABEL_WIDTH + unit:.0f} {TOP - 6}V{bottom}" stroke="black" stroke-dasharray="3"/>')
    print(text(LABEL_WIDTH + unit, bottom + 16, "equal speed", "middle"))
    print("</g></svg>")


if __name__ == "__main__":
    main()
