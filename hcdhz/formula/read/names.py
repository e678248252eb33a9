"""Words to names: which words are functions, which are products such as xy, and which are mistakes."""

import difflib
import re
from collections.abc import Collection
from dataclasses import dataclass, field
from functools import lru_cache
from itertools import pairwise

from hcdhz.formula.errors import AT_SIGN, Refusal, quoted
from hcdhz.formula.functions import ARRAY_FUNCTIONS, FUNCTIONS, REDEFINABLE, REDUCTIONS, SPELLINGS
from hcdhz.formula.read.idioms import idioms
from hcdhz.formula.read.tokens import GREEK, LIST, Dialect, Token, kind_at, tokenize
from hcdhz.formula.tree import NONE

LIBRARY_MARK = "library "  # before the name of np.e or np.pi, which no local name hides
SIZES = ("n", "N", "d", "D", "dim", "dims", "ndim", "dimension", "dimensions")  # what programs call n
_TRUTHS = {**dict.fromkeys(("True", "TRUE", "true"), "1"), **dict.fromkeys(("False", "FALSE", "false"), "0")}
_MAPS = ("map", "sapply", "vapply", "arrayfun", "apply")
_KEYWORDS = ("for", "in", "end", "if", "else", "otherwise", "and", "or")
_RESERVED = ("n", "e", "pi", "def", "function", "return", "with", "while", "import", "from", "try", "repeat")
_IN_R = {"c": "concatenate", "t": "transpose", "matrix": "reshape"}
_LONGEST_PRODUCT = 60
_NOT_PRODUCTS = ("is", "to", "of", "np", "lg", "sh", "ch", "th", "Re", "Im")
_ADVICE = {
    **dict.fromkeys(("maximise", "maximize"), "The formula is always minimised: to maximise f, type -(f)."),
    **dict.fromkeys(("elif", "select"), "Cases are written as a if x > 0 else b, or where(x > 0, a, b)."),
    **dict.fromkeys(
        ("rand", "randn", "randi", "randint", "random", "rnorm", "runif"),
        "f must not be random. Write noise(50, 1), with a size and a seed.",
    ),
    **dict.fromkeys(("inv", "solve", "det", "chol", "eig"), "Matrices can be added and multiplied, but not factored."),
    **dict.fromkeys(("sind", "cosd", "tand"), "Angles are in radians: for degrees write sin(pi x/180)."),
    **dict.fromkeys(("sin2", "cos2", "tan2"), "Write sin^2(x) for a square, or sin(2x)."),
    **dict.fromkeys(
        ("sumsq", "sapply", "arrayfun", "map"), "Write the sum with an index, as in sum(i x[i]^2, i=1..n)."
    ),
    **dict.fromkeys(("none", "newaxis"), "For a column write x.reshape(-1, 1), or write the sums with indices."),
    **dict.fromkeys(("var", "std", "sd"), "The variance is sum((x - mean(x))^2) over n - 1, or in NumPy over n."),
    "not": "Turn the comparison round instead.",
    "lg": "Write log10 or log2.",
    "function": 'Type the formula alone, or begin with "f(x) =".',
    **dict.fromkeys(
        ("spdiags", "diags", "spdiagm", "toeplitz", "gallery", "tridiagonal", "symtridiagonal"),
        "Write tridiag(-1, 2, -1), or add diagonals such as diag(ones(n - 2), 2).",
    ),
    **dict.fromkeys(("matrix", "mat"), f"Write [1 2; 3 4], or np.array([[1, 2], [3, 4]]) and {AT_SIGN}."),
}
_GLUED_FUNCTIONS = ("ln", *(name for name, function in FUNCTIONS.items() if function.latex and function.arity == 1))


@dataclass
class Context:
    """What the statements of one text share while they are read."""

    constants: Collection[str] = ()  # and abbreviations: every name that has a line of its own
    variables: Collection[str] = ()  # those that the head lists
    helpers: Collection[str] = ()  # the functions that the text defines
    arrays: set[str] = field(default_factory=set)  # the constants that are vectors or matrices, as far as syntax tells
    abbreviations: set[str] = field(default_factory=set)  # those that depend on a variable, which may be a vector
    dialect: Dialect | None = None
    closed: bool = False  # no other names exist, so that a word is never split into letters
    indices: set[str] = field(default_factory=set)
    open_indices: list[str] = field(default_factory=list)  # of each ∑ whose term is being read
    letters: set[str] = field(default_factory=set)  # those that stand alone somewhere
    keywords: set[str] = field(default_factory=set)  # those met so far
    notes: dict[str, None] = field(default_factory=dict)
    counts_from: set[int] = field(default_factory=set)  # 0 for Python's ways of indexing, 1 for MATLAB's
    like_python: bool = False  # something shows that x[1:n] counts from 0 and leaves out its stop
    in_program: bool = False  # a bracket after a name is a subscript, and a word that has no value is a mistake
    is_row: bool = False  # the program takes its point as a row, perhaps one of many
    has_views: bool = False  # a slice may share its array's memory
    dimension: str = "n"  # the letter that the text uses for n

    def note(self, sentence: str) -> None:
        self.notes[sentence] = None

    def note_as_n(self, word: str) -> None:
        self.note(f"{word} is read as n, the number of variables.")

    def declares(self, name: str) -> bool:
        return name in self.constants or name in self.variables

    def survey(self, tokens: list[Token]) -> None:
        """Find the indices and lone letters first, since sum(x(i), i=1..n) uses i before it says what i is."""
        kinds = [token.kind for token in tokens] + ["end"]
        in_for = False
        for position, token in enumerate(tokens):
            in_for = token.text == "for" or (in_for and token.kind in ("word", ",", "(", ")") and token.text != "in")
            if token.kind != "word":
                continue
            if re.fullmatch(r"\D\d*", token.text):
                self.letters.add(token.text[0])
            before, after = kinds[max(position - 3, 0) : position], kinds[position + 1]
            if (
                (before[-1:] in ([","], ["{"], ["("]) and after == "=")
                or (before[-2:] in ([",", "("], [",", "{"]) and after == "," and token.text != "n")
                or (before[-1:] == [","] and after == "word" and tokens[position + 1].text == "in")
                or before[-2:] in (["∑", "_"], ["∏", "_"])
                or before in (["∑", "_", "{"], ["∏", "_", "{"])
                or (in_for and token.text != "for")
                or (self.dialect and (after == "->" or _is_a_parameter(tokens[max(position - 2, 0) : position])))
            ):
                self.indices.add(token.text if before[-1:] != ["_"] else token.text[0])


def _is_a_parameter(before: list[Token]) -> bool:
    """Whether these begin a function that is written in place."""
    texts = [token.text for token in before]
    return texts in (["@", "("], ["function", "("]) or texts[-1:] == ["lambda"]


@lru_cache(maxsize=1024)
def whole_name(text: str) -> str:
    """The name that all of a text spells, as "x1" for x_{1}, if it spells one."""
    try:
        tokens = tokenize(text)
    except Refusal:
        return ""
    name, length = read_name(tokens, 0) if tokens and tokens[0].kind == "word" else ("", 0)
    return name if length == len(tokens) else ""


def is_name(text: str) -> bool:
    """Whether a formula can call an array by this word, and lose no function or number by it."""
    is_taken = text.lower() in SPELLINGS.keys() - REDEFINABLE or text in ("", *_KEYWORDS, *_RESERVED)
    return not is_taken and whole_name(text) == text


def natural_order(name: str) -> tuple[str, str, int]:
    stem = name.rstrip("0123456789")
    return stem.lower(), stem, int(name[len(stem) :] or -1)


def read_name(tokens: list[Token], position: int) -> tuple[str, int]:
    """The longest name that begins at a word, and the position after it. x_1, x_{1} and x₁ are all "x1"."""
    name = tokens[position].text
    position += 1
    while position < len(tokens) and (tokens[position].kind == "_" or name in GREEK):
        ahead = tokens[position : position + 4]
        kinds = ["part" if token.kind == "word" or token.text.isdecimal() else token.kind for token in ahead]
        if kinds == ["_", "{", "part", "}"]:
            part, length = ahead[2].text, 4
        elif kinds[:2] == ["_", "part"]:
            part, length = ahead[1].text, 2
        elif name in GREEK and ahead[0].text.isdecimal() and ahead[0].at == tokens[position - 1].end:
            part, length = ahead[0].text, 1
        else:
            break
        name += part if part.isdecimal() and not name[-1].isdecimal() else f"_{part}"
        position += length
    return name, position


def resolve(tokens: list[Token], context: Context) -> list[Token]:
    """The same tokens, with each word replaced by the names and functions that it spells."""
    tokens = [piece for token in tokens if token.kind != "dtype" for piece in _respelled(token, context)]
    resolved: list[Token] = []
    position = 0
    while position < len(tokens):
        token = tokens[position]
        position += 1
        if token.kind == "unknown":
            raise Refusal(token.text, token.at)
        if token.kind != "word":
            resolved.append(token)
            continue
        subscript = bool(resolved) and resolved[-1].kind == "_"
        name, after = (token.text, position) if subscript else read_name(tokens, position - 1)
        following = kind_at(tokens, after)
        is_keyword = following == "=" and context.dialect and not subscript  # that of an argument, or an index
        is_declared = context.declares(name) or name in context.helpers
        if context.dialect is Dialect.R and name in _IN_R and following == "(":
            resolved.append(token._replace(kind="function", text=_IN_R[name]))
        elif token.library and name in ("e", "pi"):
            resolved.append(token._replace(kind="name", text=LIBRARY_MARK * bool(context.dialect) + name))
        elif is_keyword or (is_declared and not _is_called(token, following, context)):
            resolved.append(Token("name", name, token.at, tokens[after - 1].end))
            position = after
        elif (following == "(" and name in idioms(context.dialect)) or ("_" in name and name in SPELLINGS):
            resolved.append(Token("function", name, token.at, tokens[after - 1].end))
            position = after
        else:
            resolved += _spelled(token, kind_at(tokens, position), context)
    return [token._replace(text="n") if token.text == context.dimension else token for token in resolved]


def _respelled(token: Token, context: Context) -> list[Token]:
    """In code, x_1 and x² are single words. One that names nothing is read as in a formula."""
    word = token.text
    if token.kind != "word" or token.library or "." in word or (word.isascii() and word.isalnum()):
        return [token]
    is_known = word in (*context.helpers, *context.indices, *SPELLINGS, *idioms(context.dialect))
    is_wordy = word[0] == "_" or (context.in_program and re.match(r"[A-Za-z]{2,}_|._\w{3}", word))
    if is_known or is_wordy or context.declares(word) or not context.dialect:
        return [token]
    try:
        return [piece._replace(at=token.at + piece.at, end=token.at + piece.end) for piece in tokenize(word)]
    except Refusal:
        return [token]


def _is_called(token: Token, following: str, context: Context) -> bool:
    """In sum <- sum(x^2), the second is still the function. So is np.sum anywhere."""
    is_code = context.dialect in (Dialect.R, Dialect.PYTHON) and token.text not in context.helpers
    is_function = token.text in SPELLINGS or token.text in idioms(context.dialect)
    return bool(token.library) or (is_code and is_function and following == "(")


def _spelled(token: Token, following: str, context: Context) -> list[Token]:
    word = token.text
    if word == "If" and following == "[":
        return [token._replace(kind="function", text="where")]
    if word in _TRUTHS or (word in ("T", "F") and context.dialect is Dialect.R):
        return [token._replace(kind="number", text=_TRUTHS.get(word, str(int(word == "T"))))]
    if context.in_program and context.dialect and word.lower() in ("inf", "nan"):
        return [token._replace(kind="number", text=word.lower())]
    if word == "begin" and context.dialect is Dialect.JULIA:
        return [token._replace(kind="number", text="1")]
    if context.dialect and word in (NONE, "NULL", "nothing"):
        return [token._replace(kind="name", text=NONE)]
    if word.lower() == "piecewise" or (context.dialect and word in _MAPS):
        return [token._replace(kind="function", text="map" if word in _MAPS[:-1] else word.lower())]
    if context.dialect and word in ("not", "function", "lambda") and not token.marked:
        return [token._replace(kind="~" if word == "not" else "keyword")]
    if word in _KEYWORDS and (
        word != "in" or following in ("word", "number", LIST, "(", "-") or "for" in context.keywords
    ):
        context.keywords.add(word)
        return [token._replace(kind="keyword")]
    if word.lower() in SPELLINGS:
        if token.library and context.like_python and SPELLINGS[word.lower()] in (*REDUCTIONS, *ARRAY_FUNCTIONS):
            context.counts_from.add(0)
        return [token._replace(kind="function", text=word.lower())]
    if word.lower() == "pi":
        return [token._replace(kind="name", text="pi")]
    if word == "E" and not context.closed:
        context.note("E is read as e = 2.718…, as in Mathematica.")
        return [token._replace(kind="name", text="e")]
    if word == "xi" and "i" in context.indices and "xi" not in context.indices and not token.marked:
        raise Refusal('"xi"@ could be x[i] or the Greek letter. Write x[i] or ξ.', token.at)
    if not word.isascii() and len(word) == 1:
        raise Refusal(
            f'"{word}"@ is not a Latin or Greek letter that I know. Retype it, or list it in a head.', token.at
        )
    if (
        word == "e"
        or context.declares(word)
        or word in context.indices
        or (not context.closed and (len(word) == 1 or word in GREEK))
    ):
        return [token._replace(kind="name")]
    pieces = None if token.marked or context.closed else _pieces(token, following, context)
    if pieces and context.in_program and context.dialect and not all(_is_known(piece, context) for piece in pieces):
        pieces = None
    if pieces is None:
        raise Refusal(_unknown(word, following, context), token.at)
    return pieces


def _is_known(piece: Token, context: Context) -> bool:
    return piece.kind != "name" or context.declares(piece.text) or piece.text in (*context.indices, "pi", "e", "n")


def _pieces(token: Token, following: str, context: Context) -> list[Token] | None:
    """A word as a product such as xy, x1x2, 2pix or xsinx; None if it looks more like a word."""
    word = token.text
    if word in _NOT_PRODUCTS or len(word) > _LONGEST_PRODUCT:
        return None
    known = {*context.constants, *context.variables, *context.indices, *context.letters, *"xyz", "pi"} - {"e"}
    candidates = sorted({*known, *(GREEK - {"xi"}), *_GLUED_FUNCTIONS}, key=len, reverse=True)
    pair = len(word) == 2 and word.isalpha() and word.isascii() and following not in ("(", "[")
    pieces: list[Token] = []
    start = 0
    while start < len(word):
        if digits := re.match(r"\d+", word[start:]):
            kind, piece = "number", digits[0]
        elif piece := next((name for name in candidates if word.startswith(name, start)), ""):
            kind = "function" if piece in _GLUED_FUNCTIONS and piece not in known else "name"
        elif pair or re.match(r"[A-Za-z]\d", word[start:]) or (word[start:] == "e" and following == "^"):
            kind, piece = "name", word[start]
        else:
            return None
        pieces.append(Token(kind, piece, token.at + start, token.at + start + len(piece)))
        start += len(piece)
    functions = [piece for piece in pieces[:-1] if piece.kind == "function"]
    if functions and (following in ("(", "[") or any(piece.text[-1].isdigit() for piece in functions)):
        return None  # sinc(x), log3(x), log2x
    if "n" in known or context.indices:
        for first, second in pairwise(pieces):
            if first.text == "x" and second.text in {*context.indices, "n"}:
                return None  # xj is more likely x[j] than x times j
    if pair and not (set(word) <= known or (word[1] == "e" and following == "^")):
        context.note(f'"{word}" is read as {word[0]} times {word[1]}.')
    return pieces


def has_no_value(word: str) -> str:
    value = "n" if word.rpartition(".")[2] in SIZES else "1"
    return f'{quoted(word)}@ has no value. Give it a line such as "{word[:40]} = {value}" above the function.'


def _unknown(word: str, following: str, context: Context) -> str:
    called = following == "(" or (following == "[" and word[0].isupper())
    declared = [*context.constants, *context.variables]
    choices = {name.lower(): name for name in (*SPELLINGS, *(() if context.closed else sorted(GREEK)), *declared)}
    close = difflib.get_close_matches(word.lower()[:40], choices, n=1, cutoff=0.75)
    problem = f"{quoted(word)}@ is not a {'function' if called else 'name'} I know."
    if advice := _ADVICE.get(word.lower().rpartition(".")[2]) or _ADVICE.get(word.partition(".")[0]):
        return f"{problem} {advice}"
    if context.in_program and context.dialect and called:
        guess = f'Did you mean "{choices[close[0]]}"? If not, paste' if close else "Paste"
        return f"{problem} {guess} its definition too, or run your own code with hcdhz --objective."
    if context.in_program and context.dialect:
        return has_no_value(word)
    if close:
        return f'{problem} Did you mean "{choices[close[0]]}"?'
    if context.closed:
        return f"{problem} The names here are {', '.join(declared)}."
    if called:
        return f"{problem} There are sin, cos, tan, exp, ln, sqrt, abs, min, max, sum, prod and their kin."
    if len(word) == 2 and word[1] in {*context.indices, "n"}:
        return f"{problem} Write {word[0]}[{word[1]}] for an entry of {word[0]}, or {word[0]}*{word[1]} for a product."
    short = word[:20]
    return f'{problem} Put * between letters to multiply them, or begin with "f({short}, …) =" or a line "{short} = 1".'
