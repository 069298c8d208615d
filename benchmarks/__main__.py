"""Run the benchmarks and print a Markdown table. Exit status 1 if a floor is missed."""

import argparse
import sys
from importlib import import_module
from itertools import chain
from pathlib import Path

from certeig.report.figures import finish, new_figure

from . import files
from .harness import Row

TOPICS = (
    "small",
    "large",
    "hard",
    "clusters",
    "balls",
    "pencils",
    "sparse",
    "families",
    "files",
    "validation",
    "paper_step",
    "homotopy",
    "coq",
)


def main() -> int:
    parser = argparse.ArgumentParser(prog="python -m benchmarks", description=__doc__)
    parser.add_argument("--only", nargs="*", choices=TOPICS, default=TOPICS, help="the topics to run")
    parser.add_argument("--matrices", type=Path, metavar="FOLDER", help="also run its .mtx files")
    parser.add_argument("--plot", metavar="IMG", help="draw the ratios that have a floor")
    args = parser.parse_args()
    runs = [import_module(f".{topic}", __package__).run() for topic in args.only]
    print("| case | certeig | peer | peer's figure | ratio | floor | note |\n|---|--:|---|--:|--:|--:|---|")
    rows = []
    for row in chain(*runs, files.run(args.matrices) if args.matrices else ()):
        print(line(row), flush=True)
        rows.append(row)
    if args.plot:
        draw([row for row in rows if row.floor], args.plot)
    return any(row.missed for row in rows)


def line(row: Row) -> str:
    floor = "" if row.floor is None else ratio(row.floor) + " **missed**" * row.missed
    ours, peer = (f"{figure(value)} {row.unit}" for value in (row.ours, row.peer))
    return f"| {row.case} | {ours} | {row.peer_name} | {peer} | {ratio(row.ratio)} | {floor} | {row.note} |"


def figure(value: float) -> str:
    return f"{value:.0f}" if value >= 100 else f"{value:.3g}"


def ratio(value: float) -> str:
    return f"1/{figure(1 / value)}" if value < 0.5 else figure(value)


def draw(rows: list[Row], path: str) -> None:
    picture = new_figure(10, 1 + 0.28 * len(rows))
    axes, places = picture.subplots(), range(len(rows))
    colours = ["C3" if row.missed else "C0" for row in rows]
    axes.scatter([row.ratio for row in rows], places, c=colours, label="measured", zorder=3)
    axes.scatter([row.floor for row in rows], places, marker="|", s=150, c="black", label="most allowed")
    axes.set_yticks(places, [f"{row.case}  /  {row.peer_name}" for row in rows], fontsize=8)
    axes.set(xscale="log", xlabel="certeig / peer (left is better)", ylim=(len(rows), -1))
    axes.axvline(1, color="grey", linewidth=0.8)
    axes.grid(alpha=0.25)
    axes.legend()
    finish(picture, path)


if __name__ == "__main__":
    sys.exit(main())
