#!/usr/bin/env python3
"""Compares the types of rocsmith's builtins with those that the current Roc declares.

Exits with status 1 if one in scope is missing or different.
"""

import argparse
import subprocess
import sys
import tempfile
from pathlib import Path

import roc_types
import signatures
from roc_types import Scheme, Type
from signatures import Signature


def declared(signature: Signature) -> Scheme:
    """Roc's clause `item.default : item` calls a function of no arguments, which we spell out."""
    scheme = roc_types.parse(signature.text)
    clauses = (
        (variable, method, ty if ty.kind == "function" else Type("function", parts=(ty,)))
        for variable, method, ty in scheme.clauses
    )
    return Scheme(scheme.body, tuple(clauses))


def mention(signature: Signature) -> str:
    """A function with the builtin's type, or for a value one that gives it."""
    body = declared(signature).body
    if signature.text == "_":
        names = "a, b" if signature.name == "is_eq" else "a"
    elif body.kind == "function":
        names = ", ".join(f"p{at}" for at in range(len(body.parts) - 1))
    else:
        return f"|| {signature}"
    return f"|{names}| {signature}({names})"


def inferred(rocsmith: str, wanted: list[Signature], file: Path) -> dict[Signature, Scheme]:
    """Leaves out the builtins that rocsmith lacks, which it finds by halving."""
    file.write_text("".join(f"f{at} = {mention(it)}\n" for at, it in enumerate(wanted)))
    command = [rocsmith, "emit", "types", "--dialect", "current", "--no-library", str(file)]
    run = subprocess.run(command, capture_output=True, text=True, check=False)
    if run.returncode == 0:
        lines = (line.split(" : ", 1) for line in run.stdout.splitlines())
        return {wanted[int(name[1:])]: roc_types.parse(text) for name, text in lines}
    half = len(wanted) // 2
    halves = [wanted[:half], wanted[half:]] if half else []
    return {key: it for part in halves for key, it in inferred(rocsmith, part, file).items()}


def difference(signature: Signature, ours: Scheme | None) -> str | None:
    if ours is None:
        return "missing"
    if signature.text == "_":
        return None
    theirs = declared(signature)
    if theirs.body.kind != "function":
        ours = Scheme(ours.body.parts[0], ours.clauses)
    if theirs.canonical() == ours.canonical():
        return None
    return f"different\n  Roc:      {theirs.canonical()}\n  rocsmith: {ours.canonical()}"


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("builtins", type=Path, help="Roc's src/build/roc/Builtin.roc")
    parser.add_argument("--rocsmith", default="target/release/rocsmith")
    arguments = parser.parse_args()
    everything = list(signatures.read(arguments.builtins))
    wanted = [it for it in everything if it.is_in_scope()]
    if not wanted:
        parser.error(f"{arguments.builtins} has no signatures of builtins")
    with tempfile.TemporaryDirectory() as folder:
        ours = inferred(arguments.rocsmith, wanted, Path(folder, "Main.roc"))
    wrong = [f"{it}: {text}" for it in wanted if (text := difference(it, ours.get(it)))]
    print(*wrong, sep="\n")
    print(f"{len(wanted)} of {len(everything)} are in scope; {len(wrong)} missing or different")
    return int(bool(wrong))


if __name__ == "__main__":
    sys.exit(main())
