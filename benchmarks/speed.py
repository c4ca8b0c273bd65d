#!/usr/bin/env python3
"""Measures how fast rocsmith tests programs, where the time goes, and how its peers compare."""

import argparse
import json
import os
import shutil
import subprocess
import sys
import tempfile
import time
from collections import Counter, defaultdict
from dataclasses import dataclass, field
from pathlib import Path

CORES = sorted(os.sched_getaffinity(0))
SIZE = 100
# A machine's speed drifts, so the two sides of each ratio take turns.
ROUNDS = 4
SEEDS_PER_SEARCH = 10**12
# Csmith's programs need not end, so their run is cut short, as is usual.
CSMITH_RUN_SECONDS = 1
ROC_SECONDS = 20


@dataclass
class Pace:
    seconds: float = 0
    programs: int = 0
    lines: int = 0
    peak_bytes: int = 0
    stages: Counter[str] = field(default_factory=Counter)

    def add(self, seconds: float, programs: int = 1, lines: int = 0) -> None:
        self.seconds += seconds
        self.programs += programs
        self.lines += lines

    def rate(self) -> float:
        return self.programs / self.seconds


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


def fuzz(pace: Pace, rocsmith: str, programs: int, *options: str, jobs: int = 1) -> None:
    os.sched_setaffinity(0, CORES[:jobs])
    with tempfile.TemporaryDirectory() as out:
        command = [rocsmith, "fuzz", "--json", f"--programs={programs}", f"--jobs={jobs}"]
        command += ["--reduce-time=0", "--out", out, *options]
        ran = subprocess.run(command, capture_output=True, check=False)
    os.sched_setaffinity(0, CORES[:1])
    if ran.returncode not in (0, 1):
        raise SystemExit(ran.stderr.decode())
    summary = json.loads(ran.stdout)
    pace.add(summary["seconds"], summary["programs"], summary["lines"])
    pace.peak_bytes = max(pace.peak_bytes, summary["peak_worker_bytes"])
    pace.stages.update(summary["stage_microseconds"])


def roc_test(passing: Pace, every: Pace, rocsmith: str, roc: str, seeds: range) -> None:
    """A panic ends a run early and a hang late, so the programs that pass are also timed apart."""
    with tempfile.TemporaryDirectory() as scratch:
        folder = Path(scratch)
        command = [rocsmith, "gen", f"--seed={seeds.start}", f"--count={len(seeds)}"]
        subprocess.run([*command, "--out", scratch], check=True, capture_output=True)
        for entry in sorted(folder.iterdir()):
            file = entry / "Main.roc" if entry.is_dir() else entry
            seconds, passes = timed([roc, "test", str(file)], folder, ROC_SECONDS)
            for pace in [every, passing] if passes else [every]:
                pace.add(seconds)


def csmith_and_gcc(pace: Pace, csmith: str, seeds: range) -> None:
    with tempfile.TemporaryDirectory() as scratch:
        folder = Path(scratch)
        for seed in seeds:
            spent, writes = timed([csmith, "--seed", str(seed), "-o", "test.c"], folder, 60)
            if not writes:
                raise SystemExit(f"`{csmith}` writes no program")
            for level in ["-O0", "-O2"]:
                command = ["gcc", "-w", level, "-I/usr/include/csmith", "test.c", "-o", "test"]
                seconds, compiles = timed(command, folder, 60)
                if not compiles:
                    raise SystemExit("gcc cannot compile its program: is libcsmith-dev installed?")
                spent += seconds + timed(["./test"], folder, CSMITH_RUN_SECONDS)[0]
            pace.add(spent, lines=len((folder / "test.c").read_text().splitlines()))


def measure(rocsmith: str, roc: str | None, csmith: str | None, programs: int) -> dict[str, Pace]:
    paces: dict[str, Pace] = defaultdict(Pace)
    many = max(programs // ROUNDS, 1)
    few = max(many // 10, 1)
    for turn in range(ROUNDS):
        print(f"round {turn + 1} of {ROUNDS}", file=sys.stderr)
        seed = f"--seed={turn}"
        fuzz(paces["both"], rocsmith, many, seed, "--engines=llvm,wasm")
        if roc:
            seeds = range(turn * SEEDS_PER_SEARCH, turn * SEEDS_PER_SEARCH + few)
            roc_test(paces["roc passing"], paces["roc"], rocsmith, roc, seeds)
        fuzz(paces["lir"], rocsmith, many, seed, "--engines=lir")
        if csmith:
            csmith_and_gcc(paces["csmith"], csmith, range(turn * few + 1, (turn + 1) * few + 1))
        fuzz(paces["all"], rocsmith, many, seed)
        if len(CORES) > 1:
            fuzz(paces["two"], rocsmith, many, seed, jobs=2)
        fuzz(paces["small"], rocsmith, many, seed, f"--size={SIZE}")
        fuzz(paces["large"], rocsmith, few, seed, f"--size={10 * SIZE}")
    return {name: pace for name, pace in paces.items() if pace.programs}


def row(label: str, ours: float, theirs: float, unit: str = "programs a second") -> None:
    print(f"| {label} | {ours:,.1f} | {theirs:,.1f} | {unit} | {ours / theirs:.1f} |")


def print_ratios(paces: dict[str, Pace]) -> None:
    print("| Measure | This | Against | Unit | Ratio |\n|---|--:|--:|---|--:|")
    for ours, name in [("both", "Reference, LLVM and Wasm"), ("lir", "`--engines lir`")]:
        for theirs, which in [("roc", "in all"), ("roc passing", "it passes")]:
            if peer := paces.get(theirs):
                label = f"{name}, against `roc test` on the {peer.programs} {which}"
                row(label, paces[ours].rate(), peer.rate())
    if "roc" not in paces:
        row("`--engines lir`, against LLVM and Wasm", paces["lir"].rate(), paces["both"].rate())
    whole, small, large = paces["all"], paces["small"], paces["large"]
    if peer := paces.get("csmith"):
        lines = whole.lines / whole.seconds, peer.lines / peer.seconds
        row("All engines, against Csmith and gcc", *lines, "lines a second")
    if "two" in paces:
        row("Two workers, against one", paces["two"].rate(), whole.rate())
    label = f"{large.lines // large.programs} lines, against {small.lines // small.programs}"
    row(label, 1000 / large.rate(), 1000 / small.rate(), "ms a program")
    row(label, large.peak_bytes / 2**20, small.peak_bytes / 2**20, "MB of a worker")


def print_stages(pace: Pace) -> None:
    print("\n| Stage | Share | ms a program |\n|---|--:|--:|")
    for stage, spent in pace.stages.most_common():
        print(
            f"| {stage} | {spent / pace.stages.total():.0%} | {spent / pace.programs / 1000:.1f} |"
        )


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("rocsmith", help="a release build")
    parser.add_argument("--roc", help="alpha4's `roc`")
    parser.add_argument("--csmith", help="Debian's `csmith`")
    parser.add_argument("--programs", type=int, default=1200, help="a peer gets a tenth as many")
    parser.add_argument("--no-native", action="store_true", help="do not time native code")
    arguments = parser.parse_args()

    def located(command: str) -> str:
        return os.path.abspath(shutil.which(command) or parser.error(f"cannot run `{command}`"))

    rocsmith = located(arguments.rocsmith)
    roc, csmith = (located(peer) if peer else None for peer in [arguments.roc, arguments.csmith])
    paces = measure(rocsmith, roc, csmith, arguments.programs)
    print_ratios(paces)
    print_stages(paces["all"])
    if not arguments.no_native:
        print(flush=True)
        native = str(Path(__file__).with_name("native"))
        subprocess.run([native, rocsmith, *([roc] if roc else [])], check=True)


if __name__ == "__main__":
    main()
