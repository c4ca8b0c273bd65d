#!/usr/bin/env python3
"""Hunts planted faults with libFuzzer and blindly, and counts the programs until each is found."""

import argparse
import json
import os
import re
import statistics
import subprocess
import tempfile
from pathlib import Path

ROOT = Path(__file__).resolve().parent.parent
CARGO_FUZZ = ["-s", "none", "-O", "--codegen-units", "16", "differential"]
MISS = float("inf")


def guided(fault: str, seed: int, programs: int) -> float:
    with tempfile.TemporaryDirectory() as corpus:
        options = [f"-seed={seed}", f"-runs={programs}", "-print_final_stats=1"]
        options.append(f"-artifact_prefix={corpus}/")
        ran = subprocess.run(
            ["cargo", "fuzz", "run", *CARGO_FUZZ, corpus, "corpus/seeds", "--", *options],
            cwd=ROOT,
            env=os.environ | {"ROCSMITH_PLANT": fault},
            capture_output=True,
            text=True,
            errors="replace",
            check=False,
        )
    runs = re.search(r"number_of_executed_units: *(\d+)", ran.stderr)
    if not runs:
        raise SystemExit(ran.stderr)
    return int(runs[1]) if ran.returncode else MISS


def blind(rocsmith: str, fault: str, seed: int, programs: int) -> float:
    with tempfile.TemporaryDirectory() as out:
        command = [rocsmith, "fuzz", "--json", "--fail-fast", "--jobs=1", "--reduce-time=0"]
        command += [f"--plant={fault}", f"--seed={seed}", f"--programs={programs}", "--out", out]
        ran = subprocess.run(command, capture_output=True, text=True, check=False)
    if not ran.stdout:
        raise SystemExit(ran.stderr)
    findings = json.loads(ran.stdout)["findings"]
    return min((int(it["first_found"]["programs"]) for it in findings), default=MISS)


def figures(counts: list[float]) -> str:
    found = sum(count < MISS for count in counts)
    median = statistics.median_high(counts)
    return f"{found}/{len(counts)} | {median if median < MISS else 'miss'}"


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("rocsmith", help="a release build")
    parser.add_argument("faults", nargs="+")
    parser.add_argument("--seeds", type=int, default=5)
    parser.add_argument("--programs", type=int, default=400, help="after which a search misses")
    arguments = parser.parse_args()
    seeds, programs = range(1, arguments.seeds + 1), arguments.programs
    print("| Fault | Blind: found | Programs | libFuzzer: found | Programs |")
    print("|---|--:|--:|--:|--:|")
    for fault in arguments.faults:
        without = figures([blind(arguments.rocsmith, fault, seed, programs) for seed in seeds])
        with_guidance = figures([guided(fault, seed, programs) for seed in seeds])
        print(f"| `{fault}` | {without} | {with_guidance} |", flush=True)


if __name__ == "__main__":
    main()
