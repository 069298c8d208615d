"""Weaken the proofs one change at a time, and see that a test fails each time.

Exit status: 0 if all is well, 1 for a survivor or a stale entry, 2 if the mutants could not be tried.
"""

import argparse
import json
import random
import sys
import time
from collections import Counter
from pathlib import Path

from .equivalents import Equivalents
from .mutant import Mutant, mutants_of
from .runner import Kill, Runner
from .targets import TARGETS, Target

_RECORDS = Path("build/mutants")
"""For each target, the test that last killed each mutant."""


def main(arguments: list[str] | None = None, targets: dict[str, Target] = TARGETS) -> int:
    parser = argparse.ArgumentParser(prog="python -m mutants", description=__doc__)
    parser.add_argument("paths", nargs="*", type=Path, help="source files or folders (default: every target)")
    parser.add_argument(
        "--survivors", action="store_true", help="skip those that were killed when last tried"
    )
    parser.add_argument("--sample", type=int, metavar="N", help="try N of each target, drawn at random")
    parser.add_argument("--seed", default="0", help="of the sample")
    parser.add_argument("--list", action="store_true", help="name the mutants, and try none")
    options = parser.parse_args(arguments)
    if options.sample is not None and options.sample < 1:
        parser.error("--sample must be positive")
    try:
        found = {name: mutants_of(target) for name, target in targets.items()}
        lists = {name: Equivalents(target.equivalents, found[name]) for name, target in targets.items()}
    except (OSError, ValueError) as error:
        parser.error(str(error))
    for path in options.paths:
        if not any(_is_in(mutant, [path]) for mutants in found.values() for mutant in mutants):
            parser.error(f"{path} has no mutants")
    return max(_run(name, target, found[name], lists[name], options) for name, target in targets.items())


def _is_in(mutant: Mutant, paths: list[Path]) -> bool:
    return not paths or any(mutant.path.absolute().is_relative_to(path.absolute()) for path in paths)


def _run(
    name: str, target: Target, mutants: list[Mutant], equivalents: Equivalents, options: argparse.Namespace
) -> int:
    start, record = time.monotonic(), _RECORDS / f"{name}.json"
    killers = json.loads(record.read_text(encoding="utf-8")) if record.exists() else {}
    chosen = [mutant for mutant in mutants if _is_in(mutant, options.paths)]
    excused = equivalents.listed | equivalents.free
    if options.survivors:
        chosen = [mutant for mutant in chosen if mutant.name not in killers and mutant not in excused]
    if options.sample:
        drawn = set(random.Random(options.seed).sample(chosen, min(options.sample, len(chosen))))
        chosen = [mutant for mutant in chosen if mutant in drawn]
    if options.list:
        print(*(mutant.name for mutant in chosen), sep="\n")
        return 0

    counts = Counter(stale=len(equivalents.stale))
    for entry in equivalents.stale:
        print(f"stale, names no mutant: {entry}")

    def report(mutant: Mutant, kill: Kill | None) -> None:
        if kill:
            killers[mutant.name] = kill.test
            counts.update(killed=1, capped=kill.by_cap)
            if kill.by_cap:
                print(f"stopped by a cap: {mutant.name}")
            if mutant in equivalents.listed:
                counts["stale"] += 1
                print(f"stale, killed by {kill.test}: {mutant.name}")
            return
        killers.pop(mutant.name, None)
        counts["equivalent" if mutant in excused else "surviving"] += 1
        if mutant not in excused:
            print(f"survived at line {mutant.lines[0]}: {mutant.name}")

    finished = not chosen or Runner(chosen, excused, killers, report).run(target.tests)
    record.parent.mkdir(parents=True, exist_ok=True)
    record.with_suffix(".new").write_text(json.dumps(killers, indent=0), encoding="utf-8")
    record.with_suffix(".new").replace(record)
    if not finished:
        print(f"{name}: not finished. The tests in {target.tests} must pass without a mutant.")
        return 2
    print(
        f"{name}: {len(chosen)} mutants, {counts['killed']} killed ({counts['capped']} by a cap), "
        f"{counts['equivalent']} equivalent, {counts['surviving']} surviving, "
        f"{counts['stale']} stale entries, {time.monotonic() - start:.0f} s"
    )
    return int(counts["surviving"] + counts["stale"] > 0)


if __name__ == "__main__":
    sys.exit(main())
