"""TeX mathematics as a tree of boxes, each with an estimate of its width that errs on the wide side."""

from __future__ import annotations

import re
from collections.abc import Sequence
from dataclasses import dataclass, field

_TOKEN = re.compile(r"\\(?:begin|end)\{[A-Za-z*]+\}|\\[A-Za-z]+|\\.|\d+|\s+|.", re.DOTALL)

SIGNS = frozenset(("+", "-", r"\pm", r"\mp"))
PRODUCTS = frozenset((r"\cdot", r"\times"))
RELATIONS = frozenset(
    ("=", "<", ">", *(rf"\{name}" for name in ("le", "leq", "ge", "geq", "ne", "neq", "equiv", "in")))
)
BIG_OPERATORS = frozenset((r"\sum", r"\prod", r"\int"))
WORDS = frozenset((r"\text", r"\textbf", r"\textit", r"\operatorname", r"\mathrm"))
_TWO_ARGUMENTS = frozenset((r"\frac", r"\dfrac", r"\tfrac", r"\binom"))
_STYLES = ("mathbf", "mathcal", "mathop", "boldsymbol", "hat", "tilde", "bar", "overline", "substack")
_ONE_ARGUMENT = {r"\sqrt": 1.1, r"\pmod": 4.1, **dict.fromkeys((*WORDS, *(rf"\{name}" for name in _STYLES)), 0.15)}
"""What each command adds to the width of its argument."""

_NAMED = "sin cos tan cot sec csc log ln exp min max det gcd sinh cosh tanh arcsin arccos arctan"
_WIDTHS = {
    **dict.fromkeys("ijlt|!.:;'[]()", 0.42),
    **dict.fromkeys("bcegoqrsvz/", 0.5),
    **dict.fromkeys("adkpy", 0.54),
    **dict.fromkeys("mwMWNH", 1.0),
    **dict.fromkeys((*SIGNS, *PRODUCTS, *RELATIONS), 0.8),
    **dict.fromkeys(BIG_OPERATORS, 1.7),
    **dict.fromkeys((r"\cdots", r"\ldots", r"\dots", r"\ddots", r"\wedge", r"\vee"), 1.4),
    **dict.fromkeys((r"\,", r"\:", r"\;", "\\ ", "~", r"\bigl", r"\bigr", r"\big", r"\Bigl", r"\Bigr"), 0.3),
    **dict.fromkeys((r"\displaystyle", r"\limits", r"\!"), 0.0),
    **{rf"\{name}": 0.56 * len(name) + 0.15 for name in _NAMED.split()},
    ",": 0.45,
    r"\bmod": 2.5,
    r"\quad": 1.0,
    r"\qquad": 2.0,
}
_SCRIPT_SCALE = 0.8


@dataclass
class Box:
    kind: str
    """The first token: a character, a command, "{", or the start of an environment."""
    source: str
    width: float
    """In em, scripts included."""
    arguments: list[list[Box]] = field(default_factory=list)
    """The contents of a group or a fence, or the arguments of a command."""
    rows: list[list[list[Box]]] = field(default_factory=list)
    fence: tuple[str, str] = ("", "")
    scripts: list[tuple[str, Box]] = field(default_factory=list)
    is_tall: bool = False

    @property
    def is_space(self) -> bool:
        return self.kind.isspace()

    def tex(self) -> str:
        return self.source + "".join(mark + script.tex() for mark, script in self.scripts)


def source_of(boxes: Sequence[Box]) -> str:
    return "".join(box.tex() for box in boxes)


def width_of(boxes: Sequence[Box]) -> float:
    return sum(box.width for box in boxes)


def parse(source: str) -> list[Box]:
    """The boxes of any string: TeX that is not sound is measured as it stands."""
    return _Parser(source).sequence(until=())


class _Parser:
    def __init__(self, source: str) -> None:
        self.tokens, self.place = _TOKEN.findall(source), 0
        self.in_script = False
        self.in_table = False  # Cases and matrices are set in text style, where limits stand beside their operator.

    def peek(self) -> str:
        return self.tokens[self.place] if self.place < len(self.tokens) else ""

    def take(self) -> str:
        token = self.peek()
        self.place += 1
        return token

    def skip_space(self) -> None:
        self.place += self.peek().isspace()

    def sequence(self, until: tuple[str, ...]) -> list[Box]:
        boxes: list[Box] = []
        while (token := self.peek()) and token not in until:
            if token in "_^" and boxes:
                self.attach_script(boxes[-1])
            else:
                boxes.append(self.box())
        return boxes

    def attach_script(self, base: Box) -> None:
        mark, outer, self.in_script = self.take(), self.in_script, True
        script, self.in_script = self.box(), outer
        taken = max((_SCRIPT_SCALE * other.width for _, other in base.scripts), default=0.0)
        needed = _SCRIPT_SCALE * script.width
        is_stacked = base.kind in BIG_OPERATORS and not outer and not self.in_table
        base.width = max(base.width, needed + 0.2) if is_stacked else base.width + max(0.0, needed - taken) + 0.05
        base.scripts.append((mark, script))

    def box(self) -> Box:
        start, token = self.place, self.take()
        box = Box(token, token, 0.0)
        if token == "{":
            box.arguments = [self.sequence(until=("}",))]
            self.take()
            box.width = width_of(box.arguments[0])
        elif token == r"\left":
            self.fenced(box)
        elif token.startswith(r"\begin"):
            self.environment(box)
        elif token in _TWO_ARGUMENTS or token in _ONE_ARGUMENT:
            self.command(box)
        else:
            box.width, box.is_tall = self.token_width(token), token in BIG_OPERATORS
            return box
        box.is_tall |= any(part.is_tall or bool(part.scripts) for argument in box.arguments for part in argument)
        box.source = "".join(self.tokens[start : self.place])
        return box

    def token_width(self, token: str) -> float:
        if token.isspace() or token.isdigit():
            return 0.5 * len(token) * token.isdigit()
        spacing = 0.0 if self.in_script else 0.56 if token in RELATIONS else 0.45 * (token in SIGNS | PRODUCTS)
        return _WIDTHS.get(token, 0.88 if token.lstrip("\\")[:1].isupper() else 0.6) + spacing

    def fenced(self, box: Box) -> None:
        self.skip_space()
        left, inside = self.take(), self.sequence(until=(r"\right",))
        self.take()
        self.skip_space()
        box.fence, box.arguments = (left, self.take()), [inside]
        box.width = width_of(inside) + (1.9 if any(part.is_tall for part in inside) else 0.95)

    def command(self, box: Box) -> None:
        if box.kind == r"\sqrt" and self.peek() == "[":
            self.take()
            box.fence = source_of(self.sequence(until=("]",))), self.take()
        for _ in range(2 if box.kind in _TWO_ARGUMENTS else 1):
            self.skip_space()
            argument = self.box()
            box.arguments.append(argument.arguments[0] if argument.kind == "{" else [argument])
        box.width = max(map(width_of, box.arguments)) + _ONE_ARGUMENT.get(box.kind, 1.6 if "binom" in box.kind else 0.3)
        box.is_tall = box.kind in _TWO_ARGUMENTS
        if box.kind == r"\pmod" and self.in_table:
            box.width -= 0.55
        if box.kind in WORDS:
            box.width = text_width(source_of(box.arguments[0]))

    def environment(self, box: Box) -> None:
        end = box.kind.replace("begin", "end")
        if "array" in end:
            self.box()
        outer, self.in_table = self.in_table, "align" not in end and "gather" not in end
        box.rows, box.is_tall = [[]], True
        while True:
            box.rows[-1].append(self.sequence(until=("&", "\\\\", end)))
            if (token := self.take()) in (end, ""):
                break
            if token != "&":
                box.rows.append([])
        columns = column_widths(box.rows)
        gaps = len(columns) + (0.1 if "cases" in end else 0.8) if self.in_table else (len(columns) - 1) // 2
        box.width = sum(columns) + gaps
        self.in_table = outer


def column_widths(rows: Sequence[Sequence[Sequence[Box]]]) -> list[float]:
    return [max(width_of(row[j]) for row in rows if j < len(row)) for j in range(max(map(len, rows)))]


def text_width(words: str) -> float:
    return sum(0.33 if c in " .,:;ijl" else 0.85 if c in "mw" or c.isupper() else 0.52 for c in words) + 0.15
