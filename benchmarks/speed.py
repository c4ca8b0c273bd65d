#!/usr/bin/env python3
"""Measures how fast rocsmith tests programs, where the time goes, and how its peers compare."""

import argparse
import json
import os
import subprocess
import tempfile
import time
from dataclasses import dataclass
from pathlib import Path

CORES = sorted(os.sched_getaffinity(0))
SIZE = 100
# Csmith's programs need not end, so their run is cut short, as is usual.
CSMITH_RUN_SECONDS = 1
ROC_SECONDS = 20


@dataclass
class Pace:
    seconds: float = 0
    programs: int = 0
    lines: int = 0


@dataclass
class Campaign(Pace):
    peak_bytes: int = 0
    stages: dict[str, int] | None = None


def timed(command: list[str], folder: Path, limit: float) -> tuple[float, bool]:
    """The seconds that a command takes, and whether it succeeds."""
    start = time.monotonic()
    ran = subprocess.run(
        ["timeout", "-s", "KILL", str(limit), *command],
        cwd=folder,
        capture_output=True,
        check=False,
    )
    return time.monotonic() - start, ran.returncode == 0


def fuzz(rocsmith: str, programs: int, *options: str, jobs: int = 1) -> Campaign:
    os.sched_setaffinity(0, CORES[:jobs])
    with tempfile.TemporaryDirectory() as out:
        command = [rocsmith, "fuzz", "--json", f"--programs={programs}", f"--jobs={jobs}"]
        output = subprocess.check_output(
            [*command, "--out", out, *options], stderr=subprocess.DEVNULL
        )
    os.sched_setaffinity(0, CORES[:1])
    summary = json.loads(output)
    keys = ["seconds", "programs", "lines", "peak_worker_bytes", "stage_microseconds"]
    return Campaign(*(summary[key] for key in keys))


def roc_test(rocsmith: str, roc: str, programs: int, folder: Path) -> tuple[Pace, Pace]:
    """The pace on the programs that pass, and on all. A panic ends a run early."""
    command = [rocsmith, "gen", f"--count={programs}", "--out", str(folder)]
    subprocess.run(command, check=True, capture_output=True)
    passing, every = Pace(), Pace()
    for entry in sorted(folder.iterdir()):
        file = entry / "Main.roc" if entry.is_dir() else entry
        seconds, passes = timed([roc, "test", str(file)], folder, ROC_SECONDS)
        for pace in [every, passing] if passes else [every]:
            pace.seconds += seconds
            pace.programs += 1
    return passing, every


def csmith_and_gcc(csmith: str, programs: int, folder: Path) -> Pace:
    pace = Pace()
    for seed in range(1, programs + 1):
        pace.seconds += timed([csmith, "--seed", str(seed), "-o", "test.c"], folder, 60)[0]
        pace.lines += len((folder / "test.c").read_text().splitlines())
        for level in ["-O0", "-O2"]:
            command = ["gcc", "-w", level, "-I/usr/include/csmith", "test.c", "-o", "test"]
            seconds, compiles = timed(command, folder, 60)
            if not compiles:
                raise SystemExit("gcc cannot compile Csmith's program: is libcsmith-dev installed?")
            pace.seconds += seconds + timed(["./test"], folder, CSMITH_RUN_SECONDS)[0]
    return pace


def row(measure: str, ours: float, theirs: float, unit: str) -> None:
    figures = f"{ours:,.1f} | {theirs:,.1f} | {unit} | {ours / theirs:.1f}"
    print(f"| {measure} | {figures} |", flush=True)


def rate(pace: Pace) -> float:
    return pace.programs / pace.seconds


def print_stages(campaign: Campaign) -> None:
    stages = campaign.stages or {}
    print("\n| Stage | Share | ms a program |\n|---|--:|--:|")
    for stage, spent in sorted(stages.items(), key=lambda entry: -entry[1]):
        share, each = spent / sum(stages.values()), spent / campaign.programs / 1000
        print(f"| {stage} | {share:.0%} | {each:.1f} |")


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("rocsmith", help="a release build")
    parser.add_argument("--roc", help="alpha4's `roc`")
    parser.add_argument("--csmith", help="Debian's `csmith`")
    parser.add_argument("--programs", type=int, default=500, help="a peer gets a tenth as many")
    parser.add_argument("--no-native", action="store_true", help="do not time native code")
    arguments = parser.parse_args()
    rocsmith, programs = arguments.rocsmith, arguments.programs
    roc = os.path.abspath(arguments.roc) if arguments.roc else None
    few = max(programs // 10, 1)

    print("| Measure | This | Against | Unit | Ratio |\n|---|--:|--:|---|--:|")
    whole = fuzz(rocsmith, programs)
    both = fuzz(rocsmith, programs, "--engines=llvm,wasm")
    lir = fuzz(rocsmith, programs, "--engines=lir")
    with tempfile.TemporaryDirectory() as scratch:
        if roc:
            passing, every = roc_test(rocsmith, roc, few, Path(scratch))
            for name, ours in [("Reference, LLVM and Wasm", both), ("`--engines lir`", lir)]:
                for theirs, which in [(passing, "it passes"), (every, "in all")]:
                    measure = f"{name}, against `roc test` on the {theirs.programs} {which}"
                    if theirs.programs:
                        row(measure, rate(ours), rate(theirs), "programs a second")
        else:
            row(
                "`--engines lir`, against LLVM and Wasm", rate(lir), rate(both), "programs a second"
            )
        if arguments.csmith:
            peer = csmith_and_gcc(arguments.csmith, few, Path(scratch))
            lines = whole.lines / whole.seconds, peer.lines / peer.seconds
            row("All engines, against Csmith and gcc", *lines, "lines a second")
    if len(CORES) > 1:
        two = fuzz(rocsmith, programs, jobs=2)
        row("Two workers, against one", rate(two), rate(whole), "programs a second")
    small = fuzz(rocsmith, programs, f"--size={SIZE}")
    large = fuzz(rocsmith, few, f"--size={10 * SIZE}")
    measure = f"{large.lines // large.programs} lines, against {small.lines // small.programs}"
    row(measure, 1000 / rate(large), 1000 / rate(small), "ms a program")
    row(measure, large.peak_bytes / 2**20, small.peak_bytes / 2**20, "MB of a worker")
    print_stages(whole)
    if not arguments.no_native:
        print(flush=True)
        native = str(Path(__file__).with_name("native"))
        subprocess.run([native, rocsmith, *([roc] if roc else [])], check=True)


if __name__ == "__main__":
    main()
