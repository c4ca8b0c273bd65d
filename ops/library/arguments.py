"""Roc expressions of a given type, weighted to edges, and expressions that show a result."""

import re
import struct
from random import Random

from roc_types import Type

TEXTS = ["", "a", "ab", "aXbXc", "X", " a\\t\\n", "é€😀", "Aé", "a" * 23, "ab" * 20, '\\"\\\\']
NUMERALS = (
    "0 -0 +7 127 128 -129 255 65536 1_0 _1 1__0 0x1F 0b11 0o17 1e2 1E-2 1e400 1.5 -2.50 .5 5. 007 "
    "inf -inf nan NaN infinity - 1e 0x 1.0e1 9223372036854775808 0.1234567890123456789 "
    "170141183460469231732 340282366920938463463374607431768211456"
).split()
FLOATS = [0.0, -0.0, 0.5, -0.5, 1.0, -1.0, 1.5, 2.5, -2.5, 3.0, 0.1, 1e-7, 255.5, 1e16, 3e38]
UTF8 = [0, 0x41, 0x7F, 0x80, 0xA0, 0xBF, 0xC0, 0xC3, 0xE0, 0xED, 0xF0, 0xF4, 0xFF]


class Unsupported(Exception):
    """No value of the type can be written or shown."""


class Arguments:
    """`purpose` is the function's name, which says what sort of text or count it takes."""

    def __init__(self, random: Random, purpose: str) -> None:
        self.random, self.purpose = random, purpose

    def of(self, ty: Type) -> str:
        parts = ty.parts
        match ty.kind, ty.name:
            case "function", _:
                return self.function(parts[:-1], parts[-1])
            case "tuple", _:
                return f"({', '.join(map(self.of, parts))})"
            case "record", _:
                return f"{{ {', '.join(f'{it.name}: {self.of(it.parts[0])}' for it in parts)} }}"
            case "union", _:
                return self.of(self.random.choice([it for it in parts if it.kind == "label"]))
            case "label", tag:
                return f"{tag}({', '.join(map(self.of, parts))})" if parts else tag
            case _, "Try":
                tag, payload = self.random.choice([("Ok", parts[0])] * 2 + [("Err", parts[1])])
                return f"Try.{tag}({self.of(payload)})"
            case _, "List":
                return self.list(parts[0])
            case _, "Set":
                return f"Set.from_list({self.list(parts[0])})"
            case _, "Dict":
                return f"Dict.from_list({self.list(Type('tuple', parts=parts))})"
            case _, "Box":
                return f"Box.box({self.of(parts[0])})"
            case _, "Range":
                low, high = (self.random.randrange(7) for _ in range(2))
                return f"({low}.{parts[0]}{self.random.choice(['..<', '..='])}{high})"
            case _, "Bool":
                return f"Bool.{self.random.choice(['True', 'False'])}"
            case _, "Str":
                return f'"{self.random.choice(NUMERALS if self.purpose == "from_str" else TEXTS)}"'
        return self.number(ty.name)

    def list(self, item: Type) -> str:
        size = self.random.choice([0, 1, 2, 3, 3, 5, 17 if "bytes" in self.purpose else 4])
        if item.name == "U8":
            pool = [*range(10), 10] if "digits" in self.purpose else UTF8
            return f"[{', '.join(f'{self.random.choice(pool)}.U8' for _ in range(size))}]"
        few = [self.of(item) for _ in range(3)]
        return f"[{', '.join(self.random.choice(few) for _ in range(size))}]"

    def function(self, parameters: tuple[Type, ...], result: Type) -> str:
        """Its result hangs on all of its arguments."""
        names = [f"x{at}" for at in range(len(parameters))]
        if self.purpose == "sort_with":
            return "|x0, x1| U64.compare(digest(x0), digest(x1))"
        choices = ", ".join(self.of(result) for _ in range(3))
        return f"|{', '.join(names)}| pick([{choices}], ({', '.join([*names, '0.U8'])}))"

    def number(self, name: str) -> str:
        if name in ("F32", "F64"):
            special = [float("inf"), float("-inf"), float("nan"), self.random.uniform(-9, 9)]
            value = self.random.choice([*FLOATS, *special, -(2.0 ** self.random.randrange(128))])
            packed = struct.pack(">f" if name == "F32" else ">d", value)
            return f"{name}.from_bits(0x{packed.hex()})"
        if name == "Dec":
            scale = self.random.choice([1, 10**17, 5 * 10**17, 10**18, 10**18])
            attos = self.random.choice(
                [self.integer(True, 128), self.random.randint(-9, 30) * scale]
            )
            return f"Dec.from_attos({attos})"
        if not (found := re.fullmatch(r"([UI])(\d+)", name)):
            raise Unsupported(name)
        # These counts are allocated, so a huge one is the end of the machine's memory.
        if name == "U64" and re.search("repeat|capacity|reserve|append_range", self.purpose):
            return f"{self.random.randrange(30)}.U64"
        return f"{self.integer(found[1] == 'I', int(found[2]))}.{name}"

    def integer(self, is_signed: bool, bits: int) -> int:
        least = -(1 << bits - 1) if is_signed else 0
        most = least + (1 << bits) - 1
        power = 1 << self.random.randrange(bits)
        small = [self.random.randint(-3, 8) for _ in range(5)]
        edges = [least, least + 1, most, most - 1, power, power - 1, -power]
        value = self.random.choice([*small, *edges, self.random.randint(least, most)])
        return max(least, min(most, value))


def shown(ty: Type, value: str) -> str:
    """An expression that `Str.inspect` can see into."""
    match ty.kind, ty.name:
        case _, "Iter":
            return f"first_items({value})"
        case _, "Range":
            return f"first_items({value}.iter())"
        case _, "Dict" | "Set":
            return f"{value}.to_list()"
        case "function", _:
            raise Unsupported("a function")
        case _, "Hasher":
            raise Unsupported("Hasher")
    return value
