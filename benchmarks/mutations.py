#!/usr/bin/env python3
"""Lets generated programs hunt random mutations of the solver, the specializer and LIR.

cargo-mutants lists the mutations. All that are drawn go into one build of a copy of the
workspace, where a variable of the environment switches one of them on.
"""

import argparse
import json
import os
import random
import re
import shutil
import subprocess
import tempfile
from dataclasses import dataclass
from pathlib import Path

ROOT = Path(__file__).resolve().parent.parent
COPY = ROOT / "target/mutations"
CRATES = ["solve", "specialize", "lir"]
# What only shows or checks a program cannot change what the compiler makes of one.
BYSTANDERS = re.compile(
    r"/(print|check|evaluate|errors|explain|trace|ownership|lambdas|walk|options)[./]"
)
SWITCH = """
#[allow(dead_code)]
fn mutation() -> usize {
    static ON: std::sync::LazyLock<usize> = std::sync::LazyLock::new(|| {
        std::env::var("MUTATION").map_or(usize::MAX, |number| number.parse().unwrap())
    });
    *ON
}
"""


@dataclass(frozen=True)
class Mutation:
    number: int
    name: str
    file: str
    body: tuple[int, int]
    span: tuple[int, int]
    replacement: str


def offset(text: str, place: dict[str, int]) -> int:
    lines = text.splitlines(keepends=True)
    return sum(map(len, lines[: place["line"] - 1])) + place["column"] - 1


def listed() -> list[Mutation]:
    command = ["cargo", "mutants", "--list", "--json"]
    command += [f"--package=rocsmith-{crate}" for crate in CRATES]
    mutations: list[Mutation] = []
    for entry in json.loads(subprocess.check_output(command, cwd=ROOT)):
        if BYSTANDERS.search(entry["file"]) or not entry["function"]:
            continue
        text = (ROOT / entry["file"]).read_text()
        start, end = (offset(text, entry["span"][side]) for side in ("start", "end"))
        first, last = (offset(text, entry["function"]["span"][side]) for side in ("start", "end"))
        # The code of a planted fault does not run.
        if "Fault::" in text[text.rfind("\n", 0, start) : text.find("\n", start)]:
            continue
        body = (text.index("{", text.index("fn ", first)), last)
        name = entry["name"].removeprefix("compiler/")
        mutations.append(
            Mutation(len(mutations), name, entry["file"], body, (start, end), entry["replacement"])
        )
    return mutations


def apply(mutations: list[Mutation]) -> dict[tuple[str, int], Mutation]:
    """Writes the copy, and gives the mutation that each of its changed lines belongs to."""
    owners: dict[tuple[str, int], Mutation] = {}
    for file in subprocess.check_output(["git", "ls-files"], cwd=ROOT, text=True).splitlines():
        target, own = COPY / file, [it for it in mutations if it.file == file]
        text = (ROOT / file).read_text(errors="surrogateescape")
        changed, done = "", 0
        for it in sorted(own, key=lambda it: it.body):
            changed += text[done : it.body[0] + 1]
            done = it.body[0] + 1
            body = text[it.body[0] : it.span[0]] + it.replacement + text[it.span[1] : it.body[1]]
            first = changed.count("\n") + 2
            changed += f"\nif crate::mutation() == {it.number} {{ return {body}; }}\n"
            owners |= {(file, line): it for line in range(first, changed.count("\n") + 1)}
        changed += text[done:]
        if file in [f"compiler/{crate}/src/lib.rs" for crate in CRATES]:
            changed += SWITCH
        if not target.exists() or target.read_text(errors="surrogateescape") != changed:
            target.parent.mkdir(parents=True, exist_ok=True)
            target.write_text(changed, errors="surrogateescape")
    return owners


def build(pool: list[Mutation], count: int) -> list[Mutation]:
    """The first mutations of the pool that compile."""
    while True:
        drawn = pool[:count]
        owners = apply(drawn)
        command = ["cargo", "build", "--release", "--locked", "--message-format=short"]
        built = subprocess.run(command, cwd=COPY, capture_output=True, text=True, check=False)
        if built.returncode == 0:
            return drawn
        errors = re.findall(r"^(\S+):(\d+):\d+: error", built.stderr, re.MULTILINE)
        broken = {owners[place] for file, line in errors if (place := (file, int(line))) in owners}
        if not broken:
            raise SystemExit(built.stderr)
        pool = [it for it in pool if it not in broken]


def hunt(mutation: Mutation, programs: int) -> str:
    with tempfile.TemporaryDirectory() as out:
        command = [str(COPY / "target/release/rocsmith"), "fuzz", "--json", "--fail-fast"]
        command += ["--jobs=1", "--reduce-time=0", "--engines=lir", f"--programs={programs}"]
        environment = os.environ | {"MUTATION": str(mutation.number)}
        try:
            ran = subprocess.run(
                [*command, "--out", out],
                env=environment,
                capture_output=True,
                timeout=60 + programs,
                check=False,
            )
        except subprocess.TimeoutExpired:
            return "killed: no progress"
    if not ran.stdout:
        return "killed: cannot start"
    summary = json.loads(ran.stdout)
    if not summary["findings"]:
        return f"survives, {summary['inconclusive']} inconclusive"
    return f"killed by program {summary['programs']}: {summary['findings'][0]['kind']}"


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--seed", type=int, default=0)
    parser.add_argument("--count", type=int, default=40)
    parser.add_argument("--programs", type=int, default=1000, help="after which one survives")
    arguments = parser.parse_args()
    if not shutil.which("cargo-mutants"):
        parser.error("run `cargo install --locked cargo-mutants` first")
    pool = listed()
    random.Random(arguments.seed).shuffle(pool)
    print(f"{arguments.count} of {len(pool)} mutations\n\n| Mutation | Result |\n|---|---|")
    for it in build(pool, arguments.count):
        print(f"| {it.number} `{it.name}` | {hunt(it, arguments.programs)} |", flush=True)


if __name__ == "__main__":
    main()
