#!/usr/bin/env python3
"""Runs two builds of rocsmith against one Roc at the same time, each on a core of its own."""

import argparse
import json
import os
import subprocess
from pathlib import Path


def start(rocsmith: str, core: int, out: Path, options: list[str]) -> subprocess.Popen[bytes]:
    command = ["taskset", "-c", str(core), rocsmith, "fuzz", "--json", "--jobs=1", f"--out={out}"]
    return subprocess.Popen([*command, *options], stdout=subprocess.PIPE)


def print_row(name: str, campaign: subprocess.Popen[bytes]) -> float:
    """Waits for the campaign, and gives its lines a second."""
    output, _ = campaign.communicate()
    if campaign.returncode not in (0, 1):
        raise SystemExit(f"`{name}` could not test that Roc")
    summary = json.loads(output)
    rate: float = summary["lines"] / summary["seconds"]
    counts = [summary["programs"], summary["inconclusive"], len(summary["findings"])]
    print(f"| {name} | {rate:.1f} | {' | '.join(map(str, counts))} |")
    return rate


def main() -> None:
    parser = argparse.ArgumentParser(
        description=__doc__, epilog="Other options go to both runs of `fuzz`."
    )
    parser.add_argument("this", help="a release build")
    parser.add_argument("earlier", help="the build to compare it with")
    parser.add_argument("--out", type=Path, required=True, help="a new folder for the findings")
    arguments, options = parser.parse_known_args()
    cores = sorted(os.sched_getaffinity(0))
    if len(cores) < 2:
        parser.error("this needs two cores")
    if arguments.out.exists():
        parser.error(f"`{arguments.out}` exists, and its findings would be counted")

    this = start(arguments.this, cores[0], arguments.out / "this", options)
    earlier = start(arguments.earlier, cores[1], arguments.out / "earlier", options)
    with this, earlier:
        print("| Build | Lines a second | Programs | Inconclusive | Findings |")
        print("|---|--:|--:|--:|--:|")
        ratio = print_row("This", this) / print_row("Earlier", earlier)
    print(f"\n{ratio:.1f} times the lines a second")


if __name__ == "__main__":
    main()
