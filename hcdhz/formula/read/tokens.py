"""Text to tokens: every dialect's spelling of a sign becomes one sign, and each token keeps its place."""

import re
import unicodedata
from enum import Enum, auto
from operator import attrgetter
from typing import NamedTuple

from hcdhz.formula.errors import MAX_LENGTH, Refusal, quoted
from hcdhz.formula.functions import SPELLINGS


class Dialect(Enum):
    PYTHON = auto()
    MATLAB = auto()
    JULIA = auto()
    R = auto()


STAR_IS_ENTRYWISE = (Dialect.PYTHON, Dialect.R)  # and so is the sign for a power


class Token(NamedTuple):
    kind: str  # "number", "word", "name", "function", "newline", "end", "unknown" (its text is the refusal), or a sign
    text: str
    at: int
    end: int
    marked: bool = False  # a word written \word or np.word, or a bracket written \left(
    library: str = ""  # the "np" of np.word


Line = list[Token]


GREEK_LETTERS = dict(
    zip(
        "αβγδεζηθικλμνξπρστυφχψωΓΔΘΛΞΦΨΩ",
        re.findall(
            r"\w+",
            "alpha beta gamma delta epsilon zeta eta theta iota kappa lambda mu nu xi pi rho sigma tau upsilon "
            "phi chi psi omega Gamma Delta Theta Lambda Xi Phi Psi Omega",
        ),
        strict=True,
    )
)
GREEK = frozenset({*GREEK_LETTERS.values(), "varepsilon", "vartheta", "varphi", "varrho"})
LIST, MATRIX, CASES = "[list", "{matrix", "{cases"  # a square bracket that holds a list, and LaTeX's environments
CLOSERS = {"(": ")", "[": "]", "{": "}", "⌊": "⌋", "⌈": "⌉", "⟨": "⟩", "|(": "|)", "‖(": "‖)"}
CLOSERS |= {LIST: "]", MATRIX: "end}", CASES: "end}"}
_NESTING = dict.fromkeys(CLOSERS, 1) | dict.fromkeys(CLOSERS.values(), -1)
COMPARISONS = ("<", "<=", ">", ">=", "==", "!=")
ENDS_A_VALUE = ("number", "word", "'", "method", *CLOSERS.values())

_RAISED, _LOWERED = "⁰¹²³⁴⁵⁶⁷⁸⁹⁺⁻⁽⁾ⁿⁱˣʸ", "₀₁₂₃₄₅₆₇₈₉₊₋₌₍₎ₙᵢⱼₖ"
_FRACTIONS = "½⅓⅔¼¾⅕⅙⅛"
_LOOK_ALIKES = {
    **dict.fromkeys("−–—‐‑‒﹣", "-"),
    **dict.fromkeys("×∗✕⨯\u2062", "*"),
    **dict.fromkeys("·⋅∙•", "·"),
    **dict.fromkeys("∕⁄", "/"),
    **dict.fromkeys("\u200b\u200c\u200d\u200e\u200f\u2060\u2061\ufeff\u00ad", " "),
    **dict.fromkeys("\r\v\f\x1c\x1d\x1e\x85\u2028\u2029", "\n"),
    **{"\t": " ", "ˆ": "^", "∣": "|", "∥": "‖", "Σ": "∑", "Π": "∏", "≔": "=", "’": "'", "′": "'", "〈": "⟨", "〉": "⟩"},
    **{"〖": "(", "〗": ")", "▒": " "},  # Word's equations, copied as text
    **{kept: kept for kept in _RAISED + _LOWERED + _FRACTIONS + "ℯ"},
}
_SIGNS = {
    "...": "…",
    "⋯": "…",
    "**": "^",
    ".**": "^",
    ".^": "^",
    ".*": "*",
    "./": "/",
    ".+": "+",
    ".-": "-",
    "<-": "=",
    "÷": "/",
    ":=": "=",
    "↦": "->",
    "→": "->",
    "=>": "->",
    **dict.fromkeys("·⊙∘", "*"),
    **dict.fromkeys((".'", "ᵀ", ".T"), "'"),
    **{"%*%": "@", "≤": "<=", "⩽": "<=", "≥": ">=", "⩾": ">=", "≠": "!=", "~=": "!=", "&&": "&"},
    **dict.fromkeys(("+=", "-=", "*=", "/="), "update"),
}
_COMMANDS = {
    **dict.fromkeys(("dots", "ldots", "cdots", "dotsc"), "…"),
    **dict.fromkeys(("cdot", "times", "ast", "odot", "circ"), "*"),
    **{"le": "<=", "leq": "<=", "leqslant": "<=", "ge": ">=", "geq": ">=", "geqslant": ">=", "ne": "!=", "neq": "!="},
    **{"lt": "<", "gt": ">", "langle": "⟨", "rangle": "⟩", "triangleq": "=", "equiv": "="},
    **dict.fromkeys(("frac", "dfrac", "tfrac", "cfrac"), "frac"),
    **{"div": "/", "sum": "∑", "prod": "∏", "sqrt": "√", "mapsto": "->", "coloneqq": "=", "{": "{", "}": "}"},
    **{"lvert": "|(", "rvert": "|)", "vert": "|", "lVert": "‖(", "rVert": "‖)", "Vert": "‖", "|": "‖"},
    **{"lfloor": "⌊", "rfloor": "⌋", "lceil": "⌈", "rceil": "⌉", "lbrack": "[", "rbrack": "]"},
}
_LETTER = rf"[^\W\d_ᵀ{_RAISED}{_LOWERED}{_FRACTIONS}{''.join(GREEK_LETTERS)}]"
_WORD = rf"{_LETTER}(?:{_LETTER}|[0-9])*"
LIBRARY = (
    r"(?:np|numpy|jnp|math|Math|torch|tf|sympy|sp|scipy|sparse|special|la|LA)\.(?:(?:linalg|math|sparse|special)\.)?"
)
METHOD = (
    r"\.(?:(?:size|shape)\b"
    r"|(?:sum|prod|mean|dot|reshape|ravel|flatten|transpose|cumsum|copy|item|squeeze|tolist)(?=\())"
)
TOKEN = re.compile(
    rf"""(?P<blank> [^\S\n]+ | \#.* | (?:\.\.\.|(?<!\\)\\)[ ]*\n | [$`] | \\[,;:!\ ()\[\]]
        | (?<=[Pp][Ii])\(\) | (?<=[a-z0-9])\.(?=\()(?<![0-9]\.)
        | \\(?:q?quad|displaystyle|textstyle|limits|nolimits|nonumber|notag|[bB]igg?[lr]?)(?![A-Za-z]) )
    | (?P<newline> \n )
    | (?P<row> \\\\(?:\[[.\d]+[a-z]{{2}}\])? )
    | (?P<cases> \\begin[ ]*\{{d?cases\}} | \\left[ ]*\\\{{\s*\\begin[ ]*\{{(?:array\}}\{{[lcr ]*|matrix)\}} )
    | (?P<matrix> \\begin[ ]*\{{(?:[pb]?(?:small)?matrix|array\}}\{{[lcr ]*)\}} )
    | (?P<closer> \\end[ ]*\{{(?:[pb]?(?:small)?matrix|array|d?cases)\}} )
    | (?P<number> (?:[0-9]+(?:\.(?![.^*/])[0-9]*)? | \.[0-9]+) (?:[eE][-+]?[0-9]+)? )
    | (?P<method> {METHOD} )
    | (?P<prefix> {LIBRARY} ) (?P<library> {_WORD} )
    | (?P<word> {_WORD} )
    | \\(?:operatorname\*?|math(?:rm|it|bf|sf)|text(?:rm|it|bf)?|boldsymbol|bm|vec)
        [ ]*\{{[ ]*\\?(?P<styled> {_WORD} )[ ]*\}}
    | \\(?P<side> left|right)(?![A-Za-z])[ ]*(?P<fence> \\[A-Za-z]+ | \\?. )
    | \\(?P<command> [A-Za-z]+ | . )
    | (?P<script> [{_RAISED}]+ | [{_LOWERED}]+ )
    | (?P<fraction> (?<![0-9])[{_FRACTIONS}] )
    | (?P<unknown> // | __ )
    | (?P<sign> \.?\*\* | \.\.\. | \.[-+^*/] | \.\. | := | -> | => | <-(?=[ ])
        | [-+*/<>=!~]= | \.' | \.T\b | %\*% | &&
        | [-+*/^()\[\]{{}},;:=_|‖√∛∑∏⌊⌋⌈⌉⟨⟩@↦→…⋯·⊙∘'ᵀ<>≤≥⩽⩾≠&?÷~] )
    | (?P<other> . )""",
    re.VERBOSE,
)
FULL_STOP = re.compile(r"(?<!\.)\.(?=(?:[\s$}]|\\[\]),;! ]|\\q?quad|\\end\{\w*\}|\\right\.)*+\Z)(?<!\\right\.)")
_ADVICE = {
    **dict.fromkeys(("∇", r"\nabla", r"\partial", "∂"), "Type only the objective: its gradient is found for you."),
    **dict.fromkeys(("∈", r"\in"), "These methods take no constraints: type only the function to minimise."),
    **dict.fromkeys(("∞", r"\infty"), "A maximum norm is written out, as in max(|x[1]|, |x[2]|)."),
    r"\begin": "The environments that I know are those of equations, matrices and cases.",
    "%": "Write a remainder as mod(a, b), which has the sign of b, and begin a comment with #.",
    "//": "For Python's whole division write floor(a/b), and for Julia's fraction write (a/b).",
    "!": "Write k! as prod(j, j=1..k).",
    ".": "Write a product with *, and a function as sin(x) or sum(x).",
}


def plain(text: str) -> str:
    """The text without look-alike characters. One stands for one, so that offsets hold."""
    if len(text) > MAX_LENGTH:
        raise Refusal(f"The text has {len(text):,} characters; the limit is {MAX_LENGTH:,}. A sum(…) may shorten it.")
    return text if text.isascii() and text.isprintable() else "".join(map(_plain, text.replace("\r\n", " \n")))


def tokenize(text: str) -> list[Token]:
    text = FULL_STOP.sub(" ", plain(text))
    if is_latex := "\\" in text:
        text = text.replace("&{}", "&  ").replace("~", " ")
    tokens: list[Token] = []
    inside: list[str] = []
    for token in (token for match in TOKEN.finditer(text) for token in tokens_of(match)):
        if token.kind in (MATRIX, CASES):
            inside.append(token.kind)
        elif token.kind == "end}" and inside:
            inside.pop()
            while tokens[-1].kind in (";", ","):
                tokens.pop()
        elif token.kind == "newline" and inside:
            tokens += [token._replace(kind=";")] * token.marked
            continue
        elif token.kind == "&" and is_latex and inside[-1:] != [CASES]:
            tokens += [token._replace(kind=",")] * bool(inside)  # elsewhere it only aligns
            continue
        elif token.kind == "_" and _ends_with_a_braced_name(tokens):
            tokens[-3:] = tokens[-2:-1]
        tokens.append(token)
    return tokens


def _ends_with_a_braced_name(tokens: Line) -> bool:
    """The {x} of {x}_{1}, which editors of equations write."""
    kinds = [token.kind for token in tokens[-4:]]
    return kinds[-3:] == ["{", "word", "}"] and kinds[0] not in ("^", "_")


def _plain(character: str) -> str:
    if character in _LOOK_ALIKES:
        return _LOOK_ALIKES[character]
    normal = unicodedata.normalize("NFKC", character)
    # Flattening a raised or lowered letter would turn a power into a product.
    scripted = unicodedata.decomposition(character).startswith(("<super>", "<sub>"))
    return normal if len(normal) == 1 and not scripted else character


def tokens_of(match: re.Match[str]) -> list[Token]:
    group, (at, end) = match.lastgroup or "", match.span()
    text = match[group]
    match group:
        case "blank":
            return []
        case "word" | "library" | "styled" if not text.isascii() and {"Lm", "No"} & {*map(unicodedata.category, text)}:
            raise Refusal(f"{quoted(text)}@ holds a sign that I cannot read. Write powers with ^.", at)
        case "word" if text == "ℯ":
            return [Token("word", "e", at, end, marked=True, library="Base")]
        case "number" | "word" | "newline" | "method":
            return [Token(group, text, at, end)]
        case "row" | "cases" | "matrix" | "closer":
            kind = {"row": "newline", "cases": CASES, "matrix": MATRIX, "closer": "end}"}[group]
            return [Token(kind, text, at, end, marked=True)]
        case "command" | "other" if text in ("top", "intercal", "prime", "⊤"):
            return [Token("word", "T", at, end, marked=True)]
        case "library" | "styled":
            return [
                Token("word", text, at, end, marked=group == "library", library=(match["prefix"] or "").split(".")[0])
            ]
        case "sign":
            return [Token(_SIGNS.get(text, text), text, at, end)]
        case "script" | "fraction":
            mark = "^" if text[0] in _RAISED else "_" if text[0] in _LOWERED else ""
            inside = tokenize(f"{mark}{{{unicodedata.normalize('NFKC', text)}}}")
            return [token._replace(at=at, end=end) for token in inside]
        case "fence":
            kind = _COMMANDS.get(text[1:], "") if text[0] == "\\" else text
            if kind in ("|", "‖"):
                kind += "(" if match["side"] == "left" else ")"
            if kind in CLOSERS or kind in CLOSERS.values():
                return [Token(kind, match[0], at, end, marked=True)]
            if kind == ".":
                return []
        case "command" if text in _COMMANDS:
            return [Token(_COMMANDS[text], match[0], at, end, marked=True)]
        case "command" if text in GREEK or text in SPELLINGS:
            return [Token("word", text, at, end, marked=True)]
        case "other" if text in GREEK_LETTERS:
            return [Token("word", GREEK_LETTERS[text], at, end, marked=True)]
    shown = quoted(match[0]) if match[0].isprintable() else f"The character U+{ord(match[0][-1]):04X}"
    advice = _ADVICE.get(match[0], "Use numbers, variables, + - * / ^, brackets and functions such as sin.")
    raise Refusal(f"This is not a formula I can read: {shown}@ has no meaning here. {advice}", at)


def kind_at(tokens: Line, position: int) -> str:
    return tokens[position].kind if position < len(tokens) else "end"


def partners(tokens: list[Token]) -> dict[int, int]:
    """For each opening bracket's position, that of its closing bracket."""
    pairs: dict[int, int] = {}
    waiting: list[int] = []
    for position, token in enumerate(tokens):
        if token.kind in CLOSERS:
            waiting.append(position)
        elif token.kind in _NESTING:
            if not waiting:
                raise Refusal(f"The bracket {quoted(token.text)}@ closes nothing. Remove it, or open it.", token.at)
            opener = tokens[waiting[-1]]
            if CLOSERS[opener.kind] != token.kind:
                problem = f"The bracket {quoted(opener.text)}@ is closed by {quoted(token.text)}."
                raise Refusal(f"{problem} Make the two match.", opener.at)
            pairs[waiting.pop()] = position
    if waiting:
        opener = tokens[waiting[-1]]
        raise Refusal(f"The bracket {quoted(opener.text)}@ is never closed. Close it, or remove it.", opener.at)
    return pairs


def outermost(tokens: Line) -> list[Line]:
    """Each token outside every bracket, and each bracket with its contents."""
    pairs, position, pieces = partners(tokens), 0, []
    while position < len(tokens):
        pieces.append(tokens[position : pairs.get(position, position) + 1])
        position += len(pieces[-1])
    return pieces


def split(tokens: list[Token], *separators: str) -> list[list[Token]]:
    """The runs of tokens between the separators that stand outside every bracket."""
    if {*separators}.isdisjoint(map(attrgetter("kind"), tokens)):
        return [[*tokens]]
    runs: list[list[Token]] = [[]]
    depth = 0
    for token in tokens:
        depth += _NESTING.get(token.kind, 0)
        if depth == 0 and token.kind in separators:
            runs.append([])
        else:
            runs[-1].append(token)
    return runs
