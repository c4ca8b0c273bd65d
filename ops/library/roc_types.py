"""Types of the current Roc as trees, read from Roc's signatures or from `rocsmith emit types`."""

import re
from collections.abc import Callable
from dataclasses import dataclass
from itertools import count


@dataclass(frozen=True)
class Type:
    """`kind` is `variable`, `named`, `function`, `tuple`, `record`, `union`, or `label`.

    The parts of a record or a union are its labels in order, and then its rest if it has one.
    """

    kind: str
    name: str = ""
    parts: tuple["Type", ...] = ()

    def __str__(self) -> str:
        parts = [str(part) for part in self.parts]
        match self.kind:
            case "function":
                return f"({', '.join(parts[:-1]) or '()'} -> {parts[-1]})"
            case "record":
                fields = (f"{it.name} : {it.parts[0]}" for it in self.parts if it.parts)
                return f"{{ {', '.join(fields)} }}"
            case "union":
                tags = (f"..{it}" if it.kind == "variable" else str(it) for it in self.parts)
                return f"[{', '.join(tags)}]"
        return f"{self.name}({', '.join(parts)})" if parts else self.name

    def substituted(self, meaning: Callable[[str], "Type"]) -> "Type":
        if self.kind == "variable":
            return meaning(self.name)
        return Type(self.kind, self.name, tuple(it.substituted(meaning) for it in self.parts))


@dataclass(frozen=True)
class Scheme:
    body: Type
    clauses: tuple[tuple[str, str, Type], ...]
    """The variable, the method and the signature of each."""

    def canonical(self) -> str:
        """The same text for two schemes that differ in names and order alone."""
        names: dict[str, Type] = {}

        def renamed(name: str) -> Type:
            return names.setdefault(name, Type("variable", f"t{len(names)}"))

        body = self.body.substituted(renamed)
        ordered = sorted(self.clauses, key=lambda it: (it[1], str(names.get(it[0]))))
        clauses = {f"{renamed(a)}.{name} : {ty.substituted(renamed)}" for a, name, ty in ordered}
        return f"{body} where [{', '.join(sorted(clauses))}]"


def without_lambda_sets(text: str) -> str:
    while (start := text.find("-[")) >= 0:
        end, depth = start + 2, 1
        while depth > 0:
            depth += {"[": 1, "]": -1}.get(text[end], 0)
            end += 1
        text = text[:start] + text[end:]
    return text


class Reader:
    def __init__(self, text: str) -> None:
        tokens = re.findall(r"[A-Z][\w.]*|\w+!?|->|=>|\.\.|\S", without_lambda_sets(text))
        self.tokens: list[str] = tokens[::-1]
        self.holes = count()

    def eat(self, token: str) -> bool:
        return self.tokens[-1:] == [token] and bool(self.tokens.pop())

    def scheme(self) -> Scheme:
        body, clauses = self.types()[0], []
        if self.eat("where") and self.eat("["):
            while not self.eat("]"):
                variable, _, method, _ = (self.tokens.pop() for _ in range(4))
                clauses.append((variable, method, self.types()[0]))
                self.eat(",")
        return Scheme(body, tuple(clauses))

    def types(self) -> list[Type]:
        """Several types with commas between, or one function of them."""
        found = [self.atom()]
        while self.tokens[-1:] == [","] and not self.ends_at_comma():
            self.eat(",")
            found.append(self.atom())
        if not (self.eat("->") or self.eat("=>")):
            return found
        parameters = [] if found == [Type("tuple")] else found
        return [Type("function", parts=(*parameters, self.atom()))]

    def ends_at_comma(self) -> bool:
        return self.tokens[-2] in ")]}" or self.tokens[-3:-2] in ([":"], ["."])

    def until(self, closing: str) -> list[Type]:
        found: list[Type] = []
        while not self.eat(closing):
            found += self.types()
            self.eat(",")
        return found

    def atom(self) -> Type:
        token = self.tokens.pop()
        if token == "(":
            parts = self.until(")")
            return parts[0] if len(parts) == 1 else Type("tuple", parts=tuple(parts))
        if token in "[{":
            return self.row(token)
        if token[0].isupper():
            arguments = self.until(")") if self.eat("(") else []
            return Type("named", token.split(".")[-1], tuple(arguments))
        return self.hole() if token == "_" else Type("variable", token)

    def hole(self) -> Type:
        return Type("variable", f"_{next(self.holes)}")

    def row(self, opening: str) -> Type:
        labels, rest = [], []
        closing = "]" if opening == "[" else "}"
        while not self.eat(closing):
            if self.eat(".."):
                rest.append(self.hole() if self.tokens[-1] in (closing, ",") else self.atom())
            else:
                name = self.tokens.pop()
                parts = self.types() if self.eat(":") else self.until(")") if self.eat("(") else []
                labels.append(Type("label", name, tuple(parts)))
            self.eat(",")
        labels.sort(key=lambda it: it.name)
        return Type("union" if opening == "[" else "record", parts=(*labels, *rest))


def parse(text: str) -> Scheme:
    return Reader(text).scheme()
