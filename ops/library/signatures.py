"""Reads the signatures of the current Roc's builtins from its `Builtin.roc`, and never a body."""

import re
from collections.abc import Iterator
from dataclasses import dataclass
from pathlib import Path

OPENING, CLOSING = "([{", ")]}"

# Effects, and the parts of the library that rocsmith names as missing.
OUT_OF_SCOPE = re.compile(r"!$|\b(Stream|stream|Crypto|HttpHeader\w*|[UI]\d+x\d+)\b|[ui]\d+x\d+")

# The rest of `Json` is the inside of its reader and writer.
JSON_FUNCTIONS = "to_str to_str_try parse parse_trailing_commas parser_camel invalid_json".split()


@dataclass(frozen=True)
class Signature:
    owner: str
    name: str
    text: str

    def __str__(self) -> str:
        return f"{self.owner}.{self.name}"

    def is_in_scope(self) -> bool:
        is_helper = self.owner == "Json" and self.name not in JSON_FUNCTIONS
        return not is_helper and not OUT_OF_SCOPE.search(str(self))


def depth_of(text: str) -> int:
    return sum(map(text.count, OPENING)) - sum(map(text.count, CLOSING))


def indent_of(line: str) -> int:
    return len(line) - len(line.lstrip("\t"))


def read(path: Path) -> Iterator[Signature]:
    """Each annotation that stands directly in a type's braces, by its indentation."""
    lines = path.read_text().splitlines()
    owners: list[str] = []
    is_in_backing = False
    for at, line in enumerate(lines):
        indent = indent_of(line)
        if declared := re.match(r"\t*([A-Z]\w*)(\(.*?\))? :[:=]", line):
            owners[indent:] = [declared[1]]
            is_in_backing = line.endswith(" {")
        elif is_in_backing:
            is_in_backing = indent >= len(owners)
        elif line.strip() == "}" and indent < len(owners):
            del owners[indent:]
        elif (found := re.match(r"\t+([a-z]\w*!?) :(.*)", line)) and indent == len(owners) > 1:
            text, end = found[2], at + 1
            while depth_of(text) > 0 or indent_of(lines[end]) > indent or text.endswith(","):
                text, end = f"{text} {lines[end].split('#')[0]}".rstrip(), end + 1
            owner = ".".join(it for it in owners[1:] if it not in ("Num", "Encoding"))
            yield Signature(owner, found[1], " ".join(text.split()))
