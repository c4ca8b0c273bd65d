#!/usr/bin/env python3
"""Measures what threads and the cache gain, or checks on many programs that they change nothing."""

import argparse
import re
import shutil
import statistics
import subprocess
import tempfile
import time
from dataclasses import dataclass
from pathlib import Path

STAGES = ["specialized", "lifted", "function-sets", "first-order", "mid", "lir", "llvm", "wat"]
ROUTES = ["ambient", "late", "erased"]


@dataclass
class Emitted:
    text: str
    misses: int
    specialization: float
    command: float


def emit(rocsmith: str, file: Path, *options: str, stage: str = "specialized") -> Emitted:
    start = time.perf_counter()
    command = [rocsmith, "emit", stage, str(file), "--stats", *options]
    ran = subprocess.run(command, capture_output=True, text=True, check=True)
    elapsed = 1000 * (time.perf_counter() - start)
    figures = dict(re.findall(r"^([a-z ]+): ([\d.]+)", ran.stderr, re.MULTILINE))
    misses = int(figures.get("cache misses", 0))
    return Emitted(ran.stdout, misses, float(figures["specialization"]), elapsed)


def generate(rocsmith: str, seed: int, *options: str) -> str:
    command = [rocsmith, "gen", "--raw", f"--seed={seed}", *options]
    return subprocess.run(command, capture_output=True, text=True, check=True).stdout


def edited(text: str) -> str:
    """Changes the string, or else the digit, that is nearest to the middle."""
    for pattern, new in [(r'(?<=[ (]")[a-z]+(?=")', "edited"), (r"(?<=[ (])[2-9](?=[,)\n])", "1")]:
        if places := list(re.finditer(pattern, text)):
            place = min(places, key=lambda it: abs(it.start() - len(text) // 2))
            return text[: place.start()] + new + text[place.end() :]
    return text + "\nunused = 1\n"


def compare(rocsmith: str, folder: Path, programs: int) -> None:
    file, cache = folder / "Main.roc", f"--cache={folder / 'cache'}"
    for seed in range(programs):
        stage, route = STAGES[seed % len(STAGES)], f"--closures={ROUTES[seed % len(ROUTES)]}"
        text = generate(rocsmith, seed)
        file.write_text(text)
        ways = [["--threads=1"], ["--threads=4"], [cache], [cache]]
        runs = [emit(rocsmith, file, route, *way, stage=stage) for way in ways]
        file.write_text(edited(text))
        after = [emit(rocsmith, file, route, way, stage=stage) for way in ["--threads=1", cache]]
        if len({run.text for run in runs}) > 1 or runs[3].misses or after[0].text != after[1].text:
            raise SystemExit(f"seed {seed}: `emit {stage} {route}` differs, or misses when warm")
    print(f"{programs} programs print the same on 1 and 4 threads, cold, warm and after an edit")


def measure(rocsmith: str, folder: Path, text: str, rounds: int) -> str:
    before, after, cache = folder / "before/Main.roc", folder / "after/Main.roc", folder / "cache"
    for file, contents in [(before, text), (after, edited(text))]:
        file.parent.mkdir(exist_ok=True)
        file.write_text(contents)
    ways = [(after, "1", False), (after, "2", False), (before, "1", True), (after, "1", True)]
    runs: list[list[Emitted]] = [[] for _ in ways]
    for _ in range(rounds):
        shutil.rmtree(cache, ignore_errors=True)
        for (file, threads, is_cached), its_runs in zip(ways, runs, strict=True):
            options = [f"--threads={threads}"] + [f"--cache={cache}"] * is_cached
            its_runs.append(emit(rocsmith, file, *options))
    plain, *others = [statistics.median(run.specialization for run in it) for it in runs]
    whole = [statistics.median(run.command for run in it) for it in runs]
    cells = [f"{len(text.splitlines()):,}", f"{plain:.1f}"]
    cells += [
        f"{plain / a:.2f} ({whole[0] / b:.2f})" for a, b in zip(others, whole[1:], strict=True)
    ]
    return f"| {' | '.join(cells)} | {runs[3][0].misses} of {runs[2][0].misses:,} |"


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("rocsmith", help="a release build")
    parser.add_argument("--compare", type=int, metavar="PROGRAMS", help="check instead of timing")
    parser.add_argument("--rounds", type=int, default=9)
    arguments = parser.parse_args()
    with tempfile.TemporaryDirectory() as folder:
        if arguments.compare:
            compare(arguments.rocsmith, Path(folder), arguments.compare)
            return
        print("| Lines | One thread, ms | Two threads | Empty cache | After an edit | Misses |")
        print("|--:|--:|--:|--:|--:|--:|")
        for seed, size in [(1, 6500), (2, 6500), (3, 6500), (4, 130)]:
            text = generate(arguments.rocsmith, seed, f"--size={size}")
            print(measure(arguments.rocsmith, Path(folder), text, arguments.rounds), flush=True)


if __name__ == "__main__":
    main()
