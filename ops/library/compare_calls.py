#!/usr/bin/env python3
"""Calls each builtin on the current Roc, in each mode, and on rocsmith, and prints what differs.

Exits with status 1 if a difference has no line in `explained.txt`.
"""

import argparse
import re
import resource
import subprocess
import sys
import tempfile
from collections import Counter
from collections.abc import Iterator
from dataclasses import dataclass, replace
from pathlib import Path
from random import Random

import roc_types
import signatures
from arguments import Arguments, Unsupported, shown
from roc_types import Type
from signatures import Signature

FUNCTIONS_OF_A_FILE = 40
SECONDS, BYTES = 40, 16 << 30

# `dbg` is an effect, so what hangs on `opaque` is not computed at compile time.
PRELUDE = """
opaque = |index| {
	dbg "start ${U64.to_str(index)}"
	index
}

digest = |value| Str.inspect(value).to_utf8().fold(0.U64, |sum, byte| sum + byte.to_u64())

pick = |choices, key| List.get(choices, digest(key) % 3) ?? crash "no such choice"

first_items = |items| (Iter.size_hint(items), List.from_iter(items.take_first(12)))
"""


@dataclass(frozen=True)
class Calls:
    """One builtin with several rows of arguments."""

    signature: Signature
    parameters: tuple[Type, ...]
    result: str
    rows: list[list[str]]

    def text(self, number: int) -> str:
        names = ", ".join(f"p{at}" for at in range(len(self.parameters)))
        rows = ", ".join(f"({', '.join([*row, '{}', '{}'])})" for row in self.rows)
        pattern = f"({names}{', ' if names else ''}_, _)"
        return (
            f"rows_{number} : () -> List(({', '.join([*map(str, self.parameters), '{}', '{}'])}))\n"
            f"rows_{number} = || [{rows}]\n"
            f"call_{number} = |index| {{\n"
            f'\t{pattern} = rows_{number}().get(opaque(index)) ?? crash "no such row"\n'
            f'\tdbg "{number}.${{index.to_str()}} = ${{Str.inspect({self.result})}}"\n'
            "\tBool.True\n}\n"
        ) + "".join(f"expect call_{number}({at})\n" for at in range(len(self.rows)))


def calls_of(signature: Signature, seed: int, count: int) -> Calls:
    scheme, random = roc_types.parse(signature.text), Random(f"{seed} {signature}")
    methods = {clause[1] for clause in scheme.clauses}
    if signature.text == "_" or any(re.search("code|_for|^from_", it) for it in methods):
        raise Unsupported("a format, or another type of the program's own")
    is_numeric = methods - {"is_eq", "to_hash"} or signature.owner == "Range"
    chosen: dict[str, Type] = {}

    def instance(variable: str) -> Type:
        name = "I16" if is_numeric else random.choice(["Str", "I16"])
        return chosen.setdefault(variable, Type("named", name))

    body = closed(scheme.body).substituted(instance)
    if body.kind != "function":
        return Calls(signature, (), shown(body, str(signature)), [[]])
    *parameters, result = body.parts
    # Roc panics on a list of iterators, so each is made from a list in the call.
    adapter = random.choice(["", ".keep_if(|_| True)", ".drop_first(1)"])
    uses = (
        f"p{at}.iter(){adapter}" if it.name == "Iter" else f"p{at}"
        for at, it in enumerate(parameters)
    )
    call = f"{signature}({', '.join(uses)})"
    parameters = [replace(it, name="List") if it.name == "Iter" else it for it in parameters]
    arguments = Arguments(random, signature.name)
    rows = [[arguments.of(it) for it in parameters] for _ in range(count if parameters else 1)]
    return Calls(signature, tuple(parameters), shown(result, call), rows)


def closed(ty: Type) -> Type:
    parts = (it for it in ty.parts if ty.kind != "union" or it.kind == "label")
    return Type(ty.kind, ty.name, tuple(map(closed, parts)))


def results(command: list[str], batch: list[Calls], file: Path) -> dict[tuple[str, int], str]:
    """A call that prints nothing has crashed. A run that ends early is tried again in halves."""
    file.write_text(PRELUDE + "".join(f"\n{it.text(at)}" for at, it in enumerate(batch)))
    try:
        run = subprocess.run(
            [*command, str(file)],
            capture_output=True,
            timeout=SECONDS,
            check=False,
            preexec_fn=lambda: resource.setrlimit(resource.RLIMIT_DATA, (BYTES, BYTES)),
        )
        output = (run.stdout + run.stderr).decode(errors="replace")
    except subprocess.TimeoutExpired:
        output = "error: it timed out"
    # rocsmith spells out control characters.
    output = re.sub(r"[\0\x7f]", lambda it: f"\\u({ord(it[0]):x})", output)
    is_whole = len(re.findall(r'"start \d', output)) >= sum(len(it.rows) for it in batch)
    if not is_whole and len(batch) > 1:
        half = len(batch) // 2
        return results(command, batch[:half], file) | results(command, batch[half:], file)
    found = re.findall(r'"(\d+)\.(\d+) = (.*?)"$(?=\n[^"]|\n?\Z)', output, re.MULTILINE | re.DOTALL)
    printed = {(int(number), int(row)): text for number, row, text in found}
    problem = re.search(r".*(panic|error|ERROR|fault).*|$", output)
    absent = "a crash" if is_whole else f"no run: {problem and problem[0][:120]}"
    return {
        (str(calls.signature), row): printed.get((number, row), absent)
        for number, calls in enumerate(batch)
        for row in range(len(calls.rows))
    }


def differences(options: argparse.Namespace, batch: list[Calls], file: Path) -> Iterator[str]:
    ours = results([options.rocsmith, "run", "--expects", "--engine", "dev"], batch, file)
    if len(batch) > 9 and all(it.startswith(("a crash", "no run")) for it in ours.values()):
        sys.exit(f"rocsmith gives no result: {next(iter(ours.values()))}")
    theirs = {
        mode: results([options.roc, "test", "--no-cache", "-j1", f"--opt={mode}"], batch, file)
        for mode in options.modes.split(",")
    }
    for calls in batch:
        for at, row in enumerate(calls.rows):
            key = (str(calls.signature), at)
            others = {mode: it[key] for mode, it in theirs.items() if it[key] != ours[key]}
            for result in sorted(set(others.values())):
                modes = ",".join(mode for mode, it in others.items() if it == result)
                line = f"{key[0]}({', '.join(row)}): ours {ours[key]}; {modes} {result}"
                yield line.replace("\n", "\\n")


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("builtins", type=Path, help="Roc's src/build/roc/Builtin.roc")
    parser.add_argument("--roc", required=True)
    parser.add_argument("--rocsmith", default="target/release/rocsmith")
    parser.add_argument("--modes", default="interpreter,dev,speed,size")
    parser.add_argument("--only", default="", help="a regular expression for names")
    parser.add_argument("--calls", type=int, default=16, help="of each function")
    parser.add_argument("--seed", type=int, default=0)
    options = parser.parse_args()
    lines = Path(__file__).with_name("explained.txt").read_text().splitlines()
    explained = [line for line in lines if line and not line.startswith("#")]
    everything, tally = [], Counter[str]()
    for signature in signatures.read(options.builtins):
        if signature.is_in_scope() and re.search(options.only, str(signature)):
            try:
                everything.append(calls_of(signature, options.seed, options.calls))
            except Unsupported as need:
                tally[f"functions are not called, since they need {need}"] += 1
    with tempfile.TemporaryDirectory() as folder:
        for start in range(0, len(everything), FUNCTIONS_OF_A_FILE):
            batch = everything[start : start + FUNCTIONS_OF_A_FILE]
            for line in differences(options, batch, Path(folder, "Main.roc")):
                reason = next((it for it in explained if re.search(it, line)), None)
                tally[f"differences match {reason}" if reason else "are unexplained"] += 1
                if not reason:
                    print(line, flush=True)
    print(f"{sum(len(it.rows) for it in everything)} calls of {len(everything)} functions")
    print(*(f"{count} {what}" for what, count in sorted(tally.items())), sep="\n")
    return int(tally["are unexplained"] > 0)


if __name__ == "__main__":
    sys.exit(main())
