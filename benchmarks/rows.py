#!/usr/bin/env python3
"""Measure how time and memory grow with the number of tags or fields in one type.

usage: rows.py ROCSMITH [SIZE...]

Prints processor seconds and peak megabytes for each shape, size and command.
"""

import contextlib
import ctypes
import os
import subprocess
import sys
import tempfile
from pathlib import Path

PR_SET_CHILD_SUBREAPER = 36
COMMANDS = {
    "reference": ["run", "--engine", "reference"],
    "solver": ["emit", "types"],
    "check": ["check", "--jobs", "1", "--engines", "lir"],
}


def shapes(size: int) -> dict[str, str]:
    def each(text: str, separator: str = "") -> str:
        return separator.join(text.replace("#", str(number)) for number in range(size))

    when = "f = |tag|\n    when tag is\n" + each("        T# -> #\n")
    payloads = "f = |tag|\n    when tag is\n" + each("        T#(n) -> U#(n + #)\n")
    # One chain can have at most 1,000 levels.
    links = [f"if n == {number} then T{number}(n) else " for number in range(size)]
    chains = ["".join(links[at : at + 500]) + "Other" for at in range(0, size, 500)]
    chain = "f = |n| [" + ", ".join(chains) + "]\n"
    record = "r = { " + each("f#: #", ", ") + " }\n"
    union = "tags = [" + each("T#(#)", ", ") + "]\n"
    return {
        "when": when + "main = f(T7)",
        "when with payloads": payloads + "main = List.len([f(T7(1))])",
        "list of tags": union + "main = List.len(tags)",
        "if chains": chain + "main = List.len(f(7))",
        "record": record + "f = |x| [" + each("x.f#", ", ") + "]\nmain = List.sum(f(r))",
        "derived": union + "main = (tags == tags, Inspect.to_str(List.first(tags)))",
    }


def measure(command: list[str]) -> str:
    child = subprocess.Popen(command, stdout=subprocess.DEVNULL, stderr=subprocess.DEVNULL)
    seconds, kilobytes, failure = 0.0, 0, ""
    with contextlib.suppress(ChildProcessError):
        while True:
            process, status, usage = os.wait4(-1, 0)
            seconds += usage.ru_utime + usage.ru_stime
            kilobytes = max(kilobytes, usage.ru_maxrss)
            if process == child.pid and status:
                failure = f" (exit {os.waitstatus_to_exitcode(status)})"
    return f"{seconds:.2f} s, {kilobytes // 1024} MB{failure}"


def main() -> None:
    if len(sys.argv) < 2:
        sys.exit(__doc__)
    # The workers of `check` outlive it by a moment, and must be counted too.
    ctypes.CDLL(None).prctl(PR_SET_CHILD_SUBREAPER, 1, 0, 0, 0)
    print("| Shape | Size |", " | ".join(COMMANDS), "|")
    print("|---" * (2 + len(COMMANDS)) + "|")
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder, "Rows.roc")
        for size in map(int, sys.argv[2:] or ["1000", "3000"]):
            for name, text in shapes(size).items():
                path.write_text(f"module [main]\n\n{text}\n")
                cells = [measure([sys.argv[1], *words, str(path)]) for words in COMMANDS.values()]
                print(f"| {name} | {size} |", " | ".join(cells), "|", flush=True)


if __name__ == "__main__":
    main()
