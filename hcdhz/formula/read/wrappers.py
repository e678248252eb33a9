r"""The prose and LaTeX round a pasted formula, blanked out: comments, environments, "x \in R^n" and the like.

Every character keeps its place, so an error later on points into the text as it was typed.
"""

import re
from dataclasses import dataclass, field

from hcdhz.formula.functions import SPELLINGS
from hcdhz.formula.read.refusals import constraint

_BRACED = r"\{(?:[^{}]|\{[^{}]*+\})*+\}"
# Where a pattern has a group called "gone", only that is blanked.
_MARKUP = (
    r"(?m)^[ \t]*+(?:import +[\w.]+[^\n;]*|from +[\w.]+ +import *(?:\([^()]*\)|[^\n;]*))",
    r"(?m)^[ \t]*+(?:syms +[\w ]+;?|[\w, ]+= *(?:\w+\.)?(?:symbols|Symbol)\([^()]*\)|(?:const|local)(?= +\w+ *=))",
    r"\\(?:begin|end)\{(?:equation|(?:align|gather)(?:ed)?|split|multline|(?:display)?math|eqnarray|flalign)\*?\}",
    rf"\\begin\{{align(?:ed)?at\*?\}}\{{\d\}}|\\end\{{align(?:ed)?at\*?\}}|\\(?:label|tag\*?|hspace\*?|phantom){_BRACED}",
    rf"\\underset *{_BRACED} *(?=\{{[^{{}}]{{0,20}}\{{?[ ]*(?:arg[\\, ]*)?min)(?<!e\}}){_BRACED}",
    r"(?:(?:\\hat *)?[\w{}\\]{1,20}(?:\^\{?(?:\*|\\ast|\\star)\}?)? *(?:=|\\in) *)?"
    r"(?:\\arg *(?:\\,)?(?=\\min)|\barg ?(?=min))",
    r"(?<=\\operatorname\{)arg(?:\\,| )?(?=min)|(?<=\\operatorname\*\{)arg(?:\\,| )?(?=min)",
)

_GAP = r"(?:[\s$~]|\\[,;:! ]|\\q?quad){0,60}+"  # bounded, or a search through blank lines would take n² steps
_SPACE = (
    r"(?:\{?\\math(?:bb|bf) *(?:\{ *R *\}|R)(?:\}(?=\^))?|\\?R|\\Re)(?![A-Za-z])"
    r"(?:\^(?P<size>\{[^{}]*\}|\w)|(?P<raised>[⁰¹²³⁴⁵⁶⁷⁸⁹ⁿ]+))?"
)
_NAME = r"(?:\\\w+ *\{ *\\?\w+ *\}|\\?[^\W\d]\w{0,9})(?:_\{\w+\})?"
_NAMES = rf"\(?(?P<name>{_NAME})(?: *, *{_NAME}){{0,9}}\)?"
_BOUND = r"[-+]?(?:[\d.]+|\\pi|π)(?:\\pi|π)?"
_BELOW = r" *(?:\\leq?|<=?|≤) *"
_EVERY_INDEX = rf"(?:,?{_GAP}(?:\\forall|for all|for)?{_GAP}i *= *1 *,(?: *2 *,)? *(?:\\l?dots|\.\.\.|…) *, *\w)?"
_CLAUSE = rf"(?:\A|[,;\n{{]|\\q?quad){_GAP}(?P<gone>(?:(?:\\forall|∀|for all|for){_GAP})?"
_MEMBERSHIP = rf"{_CLAUSE}{_NAMES} *(?:\\in|∈|\bin\b) *{_SPACE})"
_MAPPING = (
    rf"\b[A-Za-z] *(?::|\\colon) *{_SPACE} *(?:\\to|\\(?:long)?rightarrow|->|→) *(?:\\mathbb *(?:\{{R\}}|R)|\\?R)"
)
_BOX = (
    rf"(?:[,;\n]|\\q?quad){_GAP}(?P<gone>(?:for(?: all)?{_GAP})?"
    rf"(?:{_NAMES} *(?:\\in|∈) *(?:\\left)?\[ *{_BOUND} *, *{_BOUND} *(?:\\right)?\]"
    rf"(?:\^\{{?\w\}}?)?|{_BOUND}{_BELOW}{_NAME}(?: *, *{_NAME})*{_BELOW}{_BOUND}){_EVERY_INDEX})"
    rf"(?={_GAP}(?:[,;.]|\\\]|\\end|\Z))"
)
_POINT = r"[a-z](?:\^(?:[0*]|\{(?:[0*]|\(0\)|\\ast|\\star)\}|\\ast|\\star)|⁰)"
_START_OR_ANSWER = (
    rf"{_CLAUSE}(?:(?:f\({_POINT}\)|f\^\{{?\*\}}?) *= *-?[\d.]+"
    rf"|(?:{_POINT} *=|x_?(?:0|\{{0\}}) *=(?=[^\n;=]*(?:dots|\.\.\.|…))) *(?:\\left)?[(\[][^\n()\[\]]*[)\]]"
    rf"(?:\^\{{?(?:T|\\top)\}}?)?))(?={_GAP}(?:[,;.\n]|\\\]|\Z))"
)
_WORDS = (
    r"\\(?:text(?:rm|it)?|mbox|mathrm) *\{(?=[ ,]*(?:if|for|where|with|and|or|otherwise|else|subject|s\.t\.)[ ,.:$}])"
)
_CASES = r"(?s)\\begin *\{(?:d?cases|array)\}.*?(?:\\end|\Z)"


@dataclass
class Source:
    """A text without its wrappers, and what they told."""

    text: str
    sizes: dict[str, int] = field(default_factory=dict)  # from "x ∈ R^3"; under "" from "f: R^3 → R"
    where: int | None = None  # the place of a "where", after which definitions come in any order
    notes: list[str] = field(default_factory=list)

    def put(self, start: int, end: int, mark: str = "") -> None:
        blank = re.sub(r"[^\n]", " ", self.text[start + len(mark) : end])
        self.text = self.text[:start] + mark + blank + self.text[end:]

    def blank(self, pattern: str, mark: str = "") -> list[re.Match[str]]:
        matches = list(re.finditer(pattern, self.text))
        for match in matches:
            self.put(*match.span("gone" if "gone" in match.re.groupindex else 0), mark)
        return matches


def unwrap(text: str, *, has_remainders: bool) -> Source:
    source = Source(text)
    source.blank(r"(?s)\"{3}.*?\"{3}|'{3}.*?'{3}|#[^\n]*")
    if not has_remainders:
        _percent_comments(source)
    for pattern in _MARKUP:
        source.blank(pattern)
    source.blank(r"""(?:ord *= *)?['"]fro['"]""", "F")
    _prose(source)
    return source


def _percent_comments(source: Source) -> None:
    """A % begins a comment in LaTeX and MATLAB, but x % 2 and x % y must not lose their second half."""
    source.blank(r"(?ms)^ *%\{ *$.*?^ *%\} *$")
    is_certain = "\\begin" in source.text
    for match in re.finditer(r"(?<!\\)%[^\n]*", source.text):
        before = source.text[: match.start()].rpartition("\n")[2].strip()
        words = re.match(r"%+ *([A-Za-z]{3,}|[A-Za-z]+ [A-Za-z]{2,}|$)", match[0])
        is_prose = words and words[1].lower() not in SPELLINGS and not re.search(rf"\b{words[1]} *=", source.text)
        if (
            is_certain
            or not before
            or before[-1] in ";,"
            or (is_prose and not (words and not words[1] and before[-1].isdigit()))
        ):
            source.put(*match.span())


def _prose(source: Source) -> None:
    """The sentence round a formula in a paper."""
    for words in re.finditer(rf"{_WORDS}[^{{}}]*(?P<closer>\}})", source.text):
        source.put(words.start(), source.text.index("{", words.start()) + 1)
        source.put(*words.span("closer"))
    if lead := re.search(r"\bsubject to\b|\bs\.t\.|\bsuch that\b", source.text):
        raise constraint(lead.start())
    cases = [match.span() for match in re.finditer(_CASES, source.text)]
    for word in re.finditer(r"(?<![\w.])(?:where|with|(?P<also>and))(?![\w(\[]| *=)(?: *:)?", source.text):
        if any(start < word.start() < end for start, end in cases):
            continue
        if not word["also"]:
            source.where = source.where or word.start()
            source.put(*word.span(), ";")
        elif source.where and re.match(rf"{_GAP}{_NAME}(?:\([\w, ]*\))? *(?:=(?!=)|\\in|∈)", source.text[word.end() :]):
            source.put(*word.span(), ";")
    for match in (*source.blank(_MAPPING), *source.blank(_MEMBERSHIP)):
        size = (
            (match["size"] or match["raised"] or "").strip("{} ").translate(str.maketrans("⁰¹²³⁴⁵⁶⁷⁸⁹", "0123456789"))
        )
        if size.isdecimal() and len(size) < 9:
            source.sizes[re.findall(r"\w+|$^", match.groupdict().get("name") or "")[-1]] = int(size)
    if source.blank(_START_OR_ANSWER):
        source.notes.append("The start point or the solution that stands beside the formula is left out.")
    if not cases and source.blank(_BOX):
        source.notes.append("The bounds on the variables are left out: these methods search all of space.")
