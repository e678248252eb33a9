"""Lines to a tree of statements. Their expressions stay tokens, since only a scope can tell what a word is."""

from __future__ import annotations

import re
from collections import Counter
from collections.abc import Callable, Iterator
from dataclasses import dataclass, field, replace
from enum import Enum, auto
from functools import cached_property
from itertools import pairwise

from hcdhz.formula.errors import MAX_NESTING, TOO_DEEP, Refusal
from hcdhz.formula.read.lines import is_bare_head
from hcdhz.formula.read.names import read_name
from hcdhz.formula.read.program.layout import ENDS, PARTS_OF_A_BLOCK, keyword
from hcdhz.formula.read.routines import Routine, routine_of, words_in
from hcdhz.formula.read.tokens import LIST, Dialect, Line, Token, kind_at, outermost, partners, split

USE_YOUR_OWN_CODE = "To minimise a function as it is written in Python, use hcdhz --objective FILE.py:NAME."
SOLVER = re.compile(r"(?:\w+\.)*(?:minimize|fmin\w*|optim|optimize|nlm)")
_PLAIN_BLOCKS = ("begin", "with", "class", "module")
_OTHER_BLOCKS = ("while", "repeat", "switch", "match", "try", "let", "struct", "arguments")
_BLOCKS = ("if", "for", "parfor", *_PLAIN_BLOCKS, *_OTHER_BLOCKS)
_RAISES = ("raise", "error", "stop", "throw")
_REMARK = re.compile(
    r"@?(?:print(?:ln|f)?|fprintf|disp|cat|show|warn(?:ing)?|assert|stopifnot|pass|library|super|plt\..*)"
)


class Kind(Enum):
    ASSIGN = auto()
    DEFINE = auto()
    FOR = auto()
    IF = auto()
    RETURN = auto()
    EXPRESSION = auto()
    CONTINUE = auto()
    BREAK = auto()
    RAISE = auto()
    REMARK = auto()  # a docstring, a print or an assertion
    SHARE = auto()  # global a, b
    OTHER = auto()  # what cannot be followed


@dataclass(eq=False)
class Statement:
    kind: Kind
    word: Token  # its keyword, or the sign of an assignment
    line: Line = field(default_factory=list)  # its value, its condition or its "for …"
    targets: list[Line] = field(default_factory=list)  # each a name, perhaps with a subscript
    body: list[Statement] = field(default_factory=list)
    otherwise: list[Statement] = field(default_factory=list)
    routine: Routine | None = None

    @cached_property
    def names(self) -> list[str]:
        """Those to which it gives a value."""
        if self.routine:
            return [self.routine.name]
        return [read_name(target, 0)[0] for target in self.targets]


def walk(block: list[Statement], *, into_functions: bool = False) -> Iterator[Statement]:
    for statement in block:
        yield statement
        if into_functions or not statement.routine:
            yield from walk([*statement.body, *statement.otherwise], into_functions=into_functions)


def assigned(block: list[Statement]) -> Counter[str]:
    return Counter(name for statement in walk(block) for name in statement.names)


def mentioned(block: list[Statement]) -> set[str]:
    """The words that it reads. Those that are a function's own are left out."""
    found: set[str] = set()
    for statement in walk(block):
        found |= words_in([statement.line, *(target[1:] for target in statement.targets)])
        if routine := statement.routine:
            inner = mentioned(statement.body) | words_in([default.right for default in routine.defaults])
            found |= inner - {*routine.parameters, *assigned(statement.body)}
    return found


def spelled(line: Line, word: str) -> str:
    """The texts of its tokens, with spaces between them and "@" for one word."""
    return " ".join("@" if token.text == word else token.text for token in line)


def is_subscripted(target: Line) -> bool:
    return read_name(target, 0)[1] < len(target)


def is_program(lines: list[Line], dialect: Dialect | None, *, is_code: bool) -> bool:
    """Whether the order of the lines matters. Otherwise they are definitions, as a paper gives them."""
    named: Counter[str] = Counter()
    for line in lines:
        left, *right = split(line, "=", "update")
        targets = _targets(left) if right else []
        if keyword(line) == "return" or is_bare_head(line) or targets[1:] or split(line, "update")[1:]:
            return True
        if is_code and (keyword(line) in (*_BLOCKS, "def", "function") or _defined(line, dialect, is_nested=False)):
            return True
        if dialect and any(SOLVER.fullmatch(a.text) and b.kind == "(" and a.end == b.at for a, b in pairwise(line)):
            return True
        named.update(read_name(target, 0)[0] for target in targets)
    return bool(dialect) and any(count > 1 for count in named.values())


def is_remark(line: Line) -> bool:
    return (line[0].kind == "unknown" and line[0].marked) or bool(_REMARK.fullmatch(keyword(line)))


def statements_of(lines: list[Line], dialect: Dialect | None) -> list[Statement]:
    return _Nesting(lines, dialect).block(0)


class _Nesting:
    def __init__(self, lines: list[Line], dialect: Dialect | None) -> None:
        self._waiting, self._dialect = lines[::-1], dialect
        words = Counter(map(keyword, lines))
        ends, blocks = (sum(words[word] for word in group) for group in (ENDS, _BLOCKS))
        self._functions_have_no_end = dialect is Dialect.MATLAB and ends < blocks + words["function"]

    def block(self, depth: int) -> list[Statement]:
        """The statements up to an "end", an "else" or the like."""
        block: list[Statement] = []
        while self._waiting:
            line = self._waiting[-1]
            if depth > MAX_NESTING:
                raise Refusal(TOO_DEEP, line[0].at)
            is_next_function = keyword(line) == "function" and self._functions_have_no_end
            if depth and (keyword(line) in (*ENDS, *PARTS_OF_A_BLOCK) or is_next_function):
                break
            if keyword(line) in PARTS_OF_A_BLOCK:
                raise Refusal(f'The "{line[0].text}"@ belongs to no "if". Check its indentation.', line[0].at)
            block += self._statement(self._waiting.pop(), depth)
        return block

    def _take(self, *words: str) -> Line | None:
        return self._waiting.pop() if self._waiting and keyword(self._waiting[-1]) in words else None

    def _closed(self, first: Token, depth: int) -> list[Statement]:
        """The rest of a block. One in several parts, as try … except is, cannot be followed."""
        body = self.block(depth + 1)
        while part := self._take(*PARTS_OF_A_BLOCK):
            body = [Statement(Kind.OTHER, part[0] if first.text == "for" else first, body=body + self.block(depth + 1))]
        self._take(*ENDS)
        return body

    def _statement(self, line: Line, depth: int) -> list[Statement]:
        word, first = keyword(line), line[0]
        tops = [piece[0] for piece in outermost(line)]
        if self._dialect in (Dialect.R, Dialect.JULIA):
            inner = next((b for a, b in pairwise(tops) if a.kind == "=" and b.text in _BLOCKS), None)
            if inner and word not in _BLOCKS:  # y = if … end
                prefix, block = line[: line.index(inner)], self._statement(line[line.index(inner) :], depth)
                if routine := _defined([*prefix, inner], self._dialect, is_nested=bool(depth)):
                    return [_function(routine, first, block)]
                return _with_result(block, lambda last: _simple([*prefix, *last], self._dialect))
            if do := next((token for token in tops if token.text == "do"), None):
                self._closed(do, depth)
                unread = do._replace(kind="unknown", text='I cannot follow the "do" block@. Write it as a loop.')
                return _simple([*line[: line.index(do)], unread], self._dialect)
        if routine := _defined(line, self._dialect, is_nested=bool(depth)):
            rest = [Statement(Kind.EXPRESSION, first, part) for part in routine.lines]
            return [_function(routine, first, self._closed(first, depth) if routine.is_block else rest)]
        if word in ("def", "function"):
            raise Refusal('I cannot read the head@. Type the formula alone, or begin with "f(x) =".', first.at)
        if word in ENDS:
            return []
        if word not in _BLOCKS or not self._dialect:
            return _simple(line, self._dialect)
        if word == "if":
            return self._branches(line, depth)
        body = self._closed(first, depth)
        if word in ("for", "parfor"):
            return _loops(line, body, self._dialect)
        return (
            body if word in _PLAIN_BLOCKS else [] if word == "arguments" else [Statement(Kind.OTHER, first, body=body)]
        )

    def _branches(self, line: Line, depth: int) -> list[Statement]:
        statement = Statement(Kind.IF, line[0], line[1:], body=self.block(depth + 1))
        if other := self._take("elif", "elseif"):
            statement.otherwise = self._branches(other, depth + 1)
        elif other := self._take("else"):
            self._waiting += [other[1:]] if other[1:] else []
            statement.otherwise = self._closed(line[0], depth)
        else:
            self._take(*ENDS)
        return statement.body if line[1:] and line[1].text == "__name__" else [statement]


def _defined(line: Line, dialect: Dialect | None, *, is_nested: bool) -> Routine | None:
    """r[i] = … and MATLAB's r(i) = … are no heads."""
    left, *right = split(line, "=")
    if dialect and right and left and keyword(line) not in ("def", "function", "lambda"):
        is_names = all(token.kind in ("word", ",") for token in left[2:-1])
        is_an_entry = dialect is Dialect.R or (dialect is Dialect.MATLAB and (is_nested or not is_names))
        if left[-1].kind in ("]", "}") or (left[-1].kind == ")" and left[0].kind == "word" and is_an_entry):
            return None
    return None if keyword(line) in (*_BLOCKS, "return") else routine_of(line, dialect)


def _function(routine: Routine, first: Token, body: list[Statement]) -> Statement:
    """Outside Python and MATLAB, a function's value is that of its last statement."""
    if not routine.outputs and (first.text != "def" or first.at == first.end):
        body = _with_result(body, lambda last: [Statement(Kind.RETURN, last[0], last)])
    elif body and body[-1].kind is Kind.EXPRESSION and not routine.outputs:  # a "return" that was forgotten
        body = [*body[:-1], replace(body[-1], kind=Kind.RETURN)]
    return Statement(Kind.DEFINE, first, body=body, routine=routine)


def _with_result(block: list[Statement], using: Callable[[Line], list[Statement]]) -> list[Statement]:
    """The block, with the value of its last statement put to a use."""
    last = block[-1] if block else None
    match last:
        case Statement(kind=Kind.EXPRESSION):
            return [*block[:-1], *using(last.line)]
        case Statement(kind=Kind.ASSIGN, targets=[target]):
            return [*block, *using(target)]
        case Statement(kind=Kind.OTHER):  # so that it is refused by its name
            return [*block[:-1], replace(last, body=[*last.body, *using([last.word])])]
        case Statement(kind=Kind.IF):
            body, otherwise = _with_result(last.body, using), _with_result(last.otherwise, using)
            return [*block[:-1], replace(last, body=body, otherwise=otherwise)]
    return block


def _loops(line: Line, body: list[Statement], dialect: Dialect) -> list[Statement]:
    """Julia's "for i in a, j in b" is a loop in a loop."""
    for clause in reversed(split(line[1:], ",") if dialect is Dialect.JULIA else [line[1:]]):
        names = clause[: next((k for k, token in enumerate(clause) if token.text in ("in", "=")), 0)]
        targets = [[token] for token in names if token.kind == "word"]
        body = [Statement(Kind.FOR, line[0], [line[0]._replace(text="for"), *clause], targets, body)]
    return body


def _simple(line: Line, dialect: Dialect | None) -> list[Statement]:
    word, first = keyword(line), line[0]
    if word == "return" and line[1:] and keyword(line[1:]) in _RAISES:
        return _simple(line[1:], dialect)
    if word == "return":
        is_call = dialect is Dialect.R and kind_at(line, 1) == "("
        return [Statement(Kind.RETURN, first, line[2 : partners(line)[1]] if is_call else line[1:])]
    if word in ("global", "nonlocal", "persistent"):
        names = [[token] for token in split(line, "=", "update")[0][1:] if token.kind == "word"]
        rest = _simple(line[1:], dialect) if split(line, "=", "update")[1:] else []
        return [Statement(Kind.OTHER if word == "persistent" else Kind.SHARE, first, targets=names), *rest]
    if dialect and (is_remark(line) or word in _RAISES):
        return [Statement(Kind.REMARK if is_remark(line) else Kind.RAISE, first, line)]
    if word in ("continue", "next", "break") and not line[1:]:
        return [Statement(Kind.BREAK if word == "break" else Kind.CONTINUE, first)]
    if dialect is Dialect.JULIA and (guarded := _guarded(line)):
        return guarded
    if appended := _appended(line):
        return [appended]
    left, *right = split(line, "=", "update")
    targets = _targets(split(left, ":")[0]) if right and right[0] else []
    if not targets:
        is_type = dialect is Dialect.JULIA and first.kind == "number" and right  # what is left of T = eltype(x)
        return [] if is_type else [Statement(Kind.EXPRESSION, first, line)]
    if dialect is Dialect.R and kind_at(left, 1) == "(":  # as in diag(A) <- 0
        return [Statement(Kind.OTHER, first._replace(text=f"{first.text}(…) <-"), targets=[left[2:3]])]
    sign, value = line[len(left)], line[len(left) + 1 :]
    shared = [Statement(Kind.SHARE, sign, targets=targets)] * (sign.text == "<<-")
    if right[1:] and dialect and not any(token.text == "lambda" for token in right[0]):  # i = j = 0
        sides = [side for side in (left, *right) if side]
        chain = [Statement(Kind.ASSIGN, sign, later, _targets(side)) for side, later in pairwise(sides)]
        is_chain = sign.kind == "=" and not split(value, "update")[1:] and all(each.targets for each in chain)
        return chain[::-1] if is_chain else [Statement(Kind.EXPRESSION, first, line)]
    return [*shared, Statement(Kind.ASSIGN, sign, value, targets)]


def _guarded(line: Line) -> list[Statement]:
    """Julia's "n > 1 || error(…)" and "x < 0 && return 0"."""
    position = 0
    for piece in outermost(line):
        sign, rest = piece[0], line[position + 1 :]
        if sign.text in ("&&", "or") and rest and keyword(rest) in ("return", "continue", "break", *_RAISES):
            body, otherwise = [_simple(rest, Dialect.JULIA), []][:: 1 if sign.text == "&&" else -1]
            return [Statement(Kind.IF, sign, line[:position], [], body, otherwise)]
        position += len(piece)
    return []


def _appended(line: Line) -> Statement | None:
    """r.append(v), r.extend(u), and Julia's push!(r, v) and append!(r, u)."""
    first = line[0]
    if not line[3:] or partners(line).get(1) != len(line) - 1:
        return None
    owner, _, method = first.text.rpartition(".")
    target, value = [first._replace(text=owner)], line[2:-1]
    if method in ("push!", "append!") and line[3].kind == ",":
        target, value = line[2:3], line[4:-1]
    elif not owner or method not in ("append", "extend"):
        return None
    if method in ("append", "push!"):
        value = [line[1]._replace(kind=LIST), *value, line[-1]._replace(kind="]")]
    return Statement(Kind.ASSIGN, first._replace(kind="update", text="append"), value, [target])


def _targets(left: Line) -> list[Line]:
    """The names before "=", or none if something else stands there."""
    if left and left[0].kind in ("(", "[", LIST) and partners(left)[0] == len(left) - 1:
        left = left[1:-1]
    runs = split(left, ",")
    if runs[1:] and not runs[-1]:
        runs[-1] = [left[-1]._replace(kind="word", text="")]  # "n, = x.shape" unpacks too

    def is_target(run: Line) -> bool:
        if not run or run[0].kind != "word":
            return len(run) == 1 and run[0].kind == "~"
        rest = run[read_name(run, 0)[1] :]
        return all(piece[0].kind in ("(", "[", "{") for piece in outermost(rest))

    return runs if all(map(is_target, runs)) else []
