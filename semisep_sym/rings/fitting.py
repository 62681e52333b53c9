"""Breaking TeX mathematics into lines that fit a page. What cannot be broken gets a name and a line of its own."""

from __future__ import annotations

import re
import textwrap
from collections.abc import Iterator, Sequence

from .boxes import BIG_OPERATORS, PRODUCTS, RELATIONS, SIGNS, WORDS, Box, column_widths, parse, source_of, width_of

PAGE = 34.0
"""The width of a line in em: that of the class `article`, less a margin for error."""

_INDENT = 1.0
_WIDEST_LEFT_SIDE = 11.0
_NARROWEST_COLUMN = 11.0
_SEPARATORS = frozenset((",", ";", r"\quad", r"\qquad", r"\wedge", r"\vee"))


def fitted(source: str) -> str:
    """The same mathematics in lines that fit. Long numbers stay whole, so that they can be copied."""
    if width_of(parse(source)) <= PAGE:
        return source
    rows = fitted_rows(source, splits_numbers=False)
    return rows[0].replace("&", "", 1).strip() if len(rows) == 1 else aligned(rows)


def aligned(rows: Sequence[str]) -> str:
    return r"\begin{aligned} " + r" \\ ".join(rows) + r" \end{aligned}"


def fitted_rows(source: str, splits_numbers: bool) -> list[str]:
    """The rows of an alignment in two columns."""
    return _Page(source, splits_numbers).rows()


class _Page:
    def __init__(self, source: str, splits_numbers: bool) -> None:
        self.splits_numbers = splits_numbers
        boxes = _trimmed(parse(source))
        is_alignment = len(boxes) == 1 and boxes[0].kind in (r"\begin{aligned}", r"\begin{gathered}")
        self.pending = [_two_cells(row) for row in (boxes[0].rows if is_alignment else [[boxes]])]
        used = set(re.sub(r"\\(text|operatorname|begin|end)\{[^{}]*\}|\\[A-Za-z]+", "", source))
        self.letter = next((letter for letter in "mewzgqEWZ" if letter not in used), r"\diamond")
        self.names: dict[str, str] = {}

    def rows(self) -> list[str]:
        left_width = max(width_of(left) for left, _ in self.pending)
        rows: list[str] = []
        for left, right in self.pending:  # Abbreviations join the list on the way.
            first, *rest = self.lines(right, PAGE - max(left_width, 2.5))
            rows += [f"{source_of(left).strip()} &{first}".strip(), *(rf"&\quad {line}" for line in rest)]
        return rows

    def lines(self, boxes: Sequence[Box], room: float) -> list[str]:
        if width_of(boxes) <= room:
            return [source_of(boxes).strip()]
        paragraph = _Paragraph(self, room - _INDENT)
        paragraph.flow(boxes, 0.0)
        return [line.strip() for line in paragraph.lines]

    def abbreviation(self, boxes: Sequence[Box]) -> str:
        source = source_of(boxes).strip()
        if source not in self.names:
            self.names[source] = f"{self.letter}_{{{len(self.names) + 1}}}"
            self.pending.append((parse(self.names[source]), [*parse("= "), *_trimmed(boxes)]))
        return self.names[source]

    def narrowed(self, table: Box, room: float) -> str:
        """An environment that is too wide, within `room`."""
        if room < _NARROWEST_COLUMN + 4:
            return self.abbreviation([table])
        if "matrix" in table.kind or "array" in table.kind:
            kind, rows = "matrix" if "array" in table.kind else table.kind[7:-1], self._matrix_rows(table, room)
        elif "cases" in table.kind:
            kind, rows = "cases", [self._case(row, column_widths(table.rows)[-1], room - 2.1) for row in table.rows]
        else:
            kind = "aligned"
            rows = [f"& {line}" for row in table.rows for line in self.lines(sum(row, []), room)]
        return rf"\begin{{{kind}}} " + r" \\ ".join(rows) + rf" \end{{{kind}}}"

    def _matrix_rows(self, table: Box, room: float) -> list[str]:
        widths = column_widths(table.rows)
        widest = max(widths)
        while widest > 2.2 and sum(min(width, widest) + 1 for width in widths) + 1 > room:
            widest *= 0.9
        return [
            " & ".join(self.abbreviation(cell) if width_of(cell) > widest else source_of(cell).strip() for cell in row)
            for row in table.rows
        ]

    def _case(self, row: Sequence[list[Box]], conditions_width: float, room: float) -> str:
        value, condition = row[0], sum(row[1:], [])
        if room - conditions_width >= max(_NARROWEST_COLUMN, room / 2):
            lines, beside = self.lines(value, room - conditions_width), " & " + source_of(condition).strip()
        else:
            lines, beside = [*self.lines(value, room), *self.lines(condition, room - _INDENT)], ""
        first, *rest = lines
        return (aligned([f"&{first}", *(rf"&\quad {line}" for line in rest)]) if rest else first) + beside


class _Paragraph:
    """Lines filled from left to right. `reserve` is the room that must stay for closing brackets."""

    def __init__(self, page: _Page, room: float) -> None:
        self.page, self.room = page, room
        self.lines, self.used = [""], 0.0
        self.has_content = False

    def write(self, source: str, width: float, is_content: bool = True) -> None:
        self.lines[-1] += source
        self.used += width
        self.has_content |= is_content

    def make_room(self, width: float, joint: str = "") -> None:
        if self.used + width > self.room and self.has_content:
            self.lines.append(joint)
            self.used, self.has_content = 1.3 * bool(joint), False

    def flow(self, boxes: Sequence[Box], reserve: float) -> None:
        terms = list(_terms(boxes))
        for term, following in zip(terms, [*terms[1:], []]):
            width = width_of(term)
            if following and following[0].kind in RELATIONS and width + width_of(following) <= self.room / 2:
                self.make_room(width + width_of(following) + reserve)  # A short relation stays on one line.
            self.make_room(min(width + reserve, self.room) if width + reserve <= self.room else self.room / 2)
            if self.used + width + reserve <= self.room:
                self.write(source_of(term), width)
            else:
                self._factors(term, reserve)

    def _factors(self, term: Sequence[Box], reserve: float) -> None:
        is_after_operand = False
        for factor in _runs(term):
            kind, width = factor[0].kind, width_of(factor)
            is_operator = kind in SIGNS | RELATIONS | PRODUCTS | _SEPARATORS and width < 2.1
            is_word = kind == r"\text" or kind == r"\pmod"
            needed = width + reserve if width + reserve <= self.room - 1.3 or _holds_table(factor) else self.room / 3
            if is_after_operand or kind in BIG_OPERATORS:
                joint = r"\times " if is_after_operand and not is_operator and not is_word else ""
                self.make_room(needed + 4 * is_operator, joint)
            for box in factor:
                self.place(box, reserve, is_content=not is_operator)
            is_after_operand = not is_operator and kind not in BIG_OPERATORS

    def place(self, box: Box, reserve: float, is_content: bool = True) -> None:
        room = self.room - self.used - reserve
        if box.width <= max(room, 2.6):
            self.write(box.tex(), box.width, is_content and not box.is_space)
            return
        scripts = "".join(self._script(mark, script) for mark, script in box.scripts)
        scripts_width = width_of(parse("{}" + scripts))
        reserve += scripts_width
        if box.rows:
            source = self.page.narrowed(Box(box.kind, box.source, box.width, rows=box.rows), room - scripts_width)
            self.write(source, width_of(parse(source)))
        elif box.kind == r"\left" and (bare := width_of(parse(box.source))) <= 3:
            self.make_room(bare + reserve)
            self.write(box.source, bare)
        elif box.kind == r"\left":
            self._bracket(box.arguments[0], reserve, *box.fence)
        elif box.kind == "{":
            self.flow(box.arguments[0], reserve)
            scripts = "{}" + scripts if scripts else ""
        elif box.kind.endswith("frac"):
            self._fraction(box.arguments[0], box.arguments[1], reserve)
        elif box.kind == r"\sqrt":
            self._bracket(box.arguments[0], reserve + 1.5)
            self.write(f"^{{1/{box.fence[0] or 2}}}", 1.5)
        elif box.kind in WORDS and " " in (words := source_of(box.arguments[0])) and not set(words) & set("{$"):
            self._chunks([f"{box.kind}{{{word} }}" for word in words.split()])
        elif box.kind.isdigit() and self.page.splits_numbers:
            self._chunks(textwrap.wrap(box.kind, 5), reserve)
        elif box.kind == r"\binom":
            groups = [Box("{", f"{{{source_of(part)}}}", width_of(part), [part]) for part in box.arguments]
            source = box.kind + "".join(self._script("", group) for group in groups)
            self.write(source, width_of(parse(source)))
        else:
            self.write(box.source, width_of(parse(box.source)))
        self.write(scripts, scripts_width)

    def _script(self, mark: str, script: Box) -> str:
        is_wide = script.width > self.room / 2 and script.arguments
        return mark + (f"{{{self.page.abbreviation(script.arguments[0])}}}" if is_wide else script.tex())

    def _chunks(self, chunks: Sequence[str], reserve: float = 0.0) -> None:
        for chunk in chunks:
            width = width_of(parse(chunk))
            self.make_room(width + reserve)
            self.write(chunk, width)

    def _bracket(self, inside: Sequence[Box], reserve: float, left: str = "(", right: str = ")") -> None:
        size = r"\Big" if any(box.is_tall for box in inside) else r"\big"
        self.write(f"{size}l{left} ", 0.7, is_content=False)
        was_content, self.has_content = self.has_content, self.used > self.room / 2
        self.flow(_trimmed(inside), reserve + 0.7)
        self.has_content |= was_content
        self.write(f" {size}r{right}", 0.7)

    def _fraction(self, numerator: list[Box], denominator: list[Box], reserve: float) -> None:
        def factor(boxes: list[Box], reserve: float) -> None:
            if len(list(_terms(boxes))) > 1 or _trimmed(boxes)[0].kind in SIGNS:
                self._bracket(boxes, reserve)
            else:
                self._factors(boxes, reserve)

        if width_of(denominator) <= min(self.room / 2, self.room - self.used - 2):
            self.write(rf"\frac{{1}}{{{source_of(denominator)}}} \cdot ", width_of(denominator) + 1.2)
            factor(numerator, reserve)
            return
        if source_of(numerator).strip() != "1":
            factor(numerator, 0.0)
            self.make_room(min(width_of(denominator) + 3 + reserve, self.room), r"\times ")
        self._bracket(denominator, reserve + 1.2)
        self.write("^{-1}", 1.2)


def _trimmed(boxes: Sequence[Box]) -> list[Box]:
    kept = [place for place, box in enumerate(boxes) if not box.is_space]
    return list(boxes[kept[0] : kept[-1] + 1]) if kept else []


def _two_cells(row: Sequence[list[Box]]) -> tuple[list[Box], list[Box]]:
    """A row as its left side and the rest. A lone equation is cut before its sign."""
    left, right = row[0], sum(row[1:], [])
    if len(row) == 1:
        cut = next((place for place, box in enumerate(left) if box.kind == "="), 0)
        left, right = left[:cut], left[cut:]
    return (left, right) if width_of(left) <= _WIDEST_LEFT_SIDE else ([], left + right)


def _holds_table(boxes: Sequence[Box]) -> bool:
    return any(box.rows or any(map(_holds_table, box.arguments)) for box in boxes)


def _terms(boxes: Sequence[Box]) -> Iterator[list[Box]]:
    """The stretches that start at a sign or a relation, or after a comma."""
    term: list[Box] = []
    has_operand = is_ended = False
    for box in boxes:
        is_separator = box.kind in _SEPARATORS or box.is_space or box.kind == "\\ "
        if has_operand and (box.kind in SIGNS | RELATIONS or (is_ended and not is_separator)):
            yield term
            term, has_operand, is_ended = [], False, False
        term.append(box)
        has_operand |= not is_separator and box.kind not in SIGNS | RELATIONS
        is_ended |= has_operand and box.kind in _SEPARATORS
    yield term


def _runs(boxes: Sequence[Box]) -> Iterator[list[Box]]:
    """The factors of a term. SymPy puts a space between factors, and none between a function and its arguments."""
    run: list[Box] = []
    for box in boxes:
        if run or not box.is_space:
            run.append(box)
        if box.is_space and run:
            yield run
            run = []
    if run:
        yield run
