"""A syntax tree as LaTeX for KaTeX, in the writer's order, with the brackets that make the reading plain."""

import re

from hcdhz.formula.functions import FUNCTIONS
from hcdhz.formula.read.tokens import GREEK
from hcdhz.formula.tree import CONDITIONS, END, LOOPS, Node, Times, is_numbers

_FENCES = {"abs": ("|", "|"), "floor": (r"\lfloor ", r"\rfloor "), "ceil": (r"\lceil ", r"\rceil ")}
SIGNS = {"<": "<", "<=": r"\le", ">": ">", ">=": r"\ge", "=": "=", "!=": r"\ne"}
_TIMES = {Times.ENTRYWISE: r" \odot ", Times.DOT: r" \cdot ", Times.MATRIX: r" \mathbin{@} "}
_LOOSE = (*CONDITIONS, "range", "cases")
_MOST_SHOWN = 6  # rows or columns


def name_latex(name: str) -> str:
    """Names hold only letters, digits and "_", so none can be taken for a command."""
    stem = name.rstrip("0123456789")
    digits = name[len(stem) :]
    base, _, label = name.partition("_")
    if label.isalpha() and (len(base) == 1 or base in GREEK):
        return f"{name_latex(base)}_{{{name_latex(label)}}}"
    if stem in GREEK:
        letters = rf"\{stem}"
    elif len(stem) == 1 and stem.isascii():
        letters = stem
    else:
        letters = r"\text{" + stem.replace("_", r"\_") + "}"
    return f"{letters}_{{{digits}}}" if digits else letters


def subscripted(name: str, subscript: str) -> str:
    stem = name_latex(name)
    return f"{{{stem}}}_{{{subscript}}}" if "_" in stem else f"{stem}_{{{subscript}}}"


def number_latex(text: str) -> str:
    if text.isalpha():
        return r"\infty" if text == "inf" else r"\text{NaN}"
    digits, _, exponent = text.lower().partition("e")
    digits = ("0" + digits if digits[0] == "." else digits).rstrip(".")
    if not exponent:
        return digits
    power = f"10^{{{'-' * (exponent[0] == '-')}{exponent.lstrip('+-0') or 0}}}"
    return power if digits == "1" else rf"{digits} \cdot {power}"


def bracketed(latex: str) -> str:
    return rf"\left({latex}\right)"


def to_latex(node: Node) -> str:
    parts = node.parts
    match node.kind:
        case "number":
            return number_latex(node.text)
        case "name":
            return r"\text{end}" if node.text == END else name_latex(node.text)
        case "item":
            return subscripted(node.text, ",".join(map(to_latex, parts)))
        case "within" | "single" | "rows":
            return to_latex(parts[0])
        case "compare":
            return f" {SIGNS[node.text]} ".join(_bracketed_if(part, *CONDITIONS) for part in parts)
        case "and" | "or":
            return rf" \text{{ {node.kind} }} ".join(_bracketed_if(part, "and", "or") for part in parts)
        case "cases":
            rows = [
                rf"{to_latex(b)} & \text{{if }} {to_latex(a)}" for a, b in zip(parts[::2], parts[1::2], strict=False)
            ]
            rows += [rf"{to_latex(parts[-1])} & \text{{otherwise}}"] * (len(parts) % 2)
            return r"\begin{cases} " + r" \\ ".join(rows) + r" \end{cases}"
        case "neg":
            return "-" + _bracketed_if(parts[0], "add", "neg", *_LOOSE)
        case "add":
            terms = [_bracketed_if(part, "add", *_LOOSE) for part in parts]
            return terms[0] + "".join(f" - {term[1:]}" if term[0] == "-" else f" + {term}" for term in terms[1:])
        case "mul":
            return _product(parts, node.text)
        case "div":
            return rf"\frac{{{to_latex(parts[0])}}}{{{to_latex(parts[1])}}}"
        case "pow":
            base = parts[0]
            plain = (
                base.kind in ("name", "item") or base.is_call(*_FENCES, "norm") or re.fullmatch(r"[\d.]+", base.text)
            )
            return f"{to_latex(base) if plain else bracketed(to_latex(base))}^{{{to_latex(parts[1])}}}"
        case "sum" | "prod":
            low, high, term = parts
            limits = f"_{{{name_latex(node.text)}={to_latex(low)}}}^{{{to_latex(high)}}}"
            loose = ("add", "neg", *_LOOSE, *["mul"] * (node.kind == "prod"))
            return rf"\{node.kind}{limits} {_bracketed_if(term, *loose)}"
    if node.is_call("diag") and len(parts) == 1 and is_numbers(parts[0]):
        shown = _shortened([to_latex(entry) for entry in parts[0].parts], r"\ddots")
        return _matrix(["& " * k + entry + " &" * (len(shown) - 1 - k) for k, entry in enumerate(shown)])
    if node.kind != "call" or node.text in ("norm", "dot", "tridiag", "eye", "array"):
        return _of_arrays(node)
    inside = ", ".join([to_latex(part) for part in parts])
    if node.text in _FENCES:
        return rf"\left{_FENCES[node.text][0]}{inside}\right{_FENCES[node.text][1]}"
    command = (
        FUNCTIONS[node.text].latex if node.text in FUNCTIONS else rf"\operatorname{{{node.text.replace('_', '')}}}"
    )
    return f"{command}{{{inside}}}" if node.text in ("sqrt", "cbrt") else command + bracketed(inside)


def _of_arrays(node: Node) -> str:
    if node.kind in ("list", "stack") and not node.parts:
        return "[]"
    if node.kind in ("list", "stack"):
        is_nested = node.kind == "stack" or all(part.kind == "list" for part in node.parts)
        rows = [row.parts if row.kind == "list" else (row,) for row in (node.parts if is_nested else [node])]
        cells = [_shortened([to_latex(entry) for entry in row], r"\cdots") for row in rows]
        return _matrix(_shortened([" & ".join(row) for row in cells], " & ".join([r"\vdots"] * len(cells[0]))))
    shown = [to_latex(part) for part in node.parts]
    match node.text if node.kind == "call" else node.kind:
        case "transpose" | "entry":
            is_plain = node.parts[0].kind in ("name", "list", "stack")
            script = r"^{\top}" if node.kind == "transpose" else f"_{{{','.join(shown[1:])}}}"
            return (f"{{{shown[0]}}}" if is_plain else bracketed(shown[0])) + script
        case "range":
            return "{:}".join(shown[:2] if node.parts[2].literal == 1 else [shown[0], shown[2], shown[1]])
        case "all":
            return ":"
        case "each":
            names = map(name_latex, node.text.split(","))
            over = [f"{name} \\in {span}" for name, span in zip(names, shown[1:], strict=True)]
            return rf"\left[{shown[0]}\right]_{{{', '.join(over)}}}"
        case "put":
            place = f"_{{{','.join(shown[2:])}}}"
            return rf"\left({shown[0]} \text{{ with }} \square{place} = {shown[1]}\right)"
        case "join" | "tile" | "shape":
            return rf"\operatorname{{{node.kind}}}" + bracketed(", ".join(shown))
        case "helper":
            return name_latex(node.text) + bracketed(", ".join(shown))
        case "norm":
            return rf"\left\|{shown[0]}\right\|" + "".join(f"_{{{order}}}" for order in shown[1:])
        case "dot":
            return bracketed(r" \cdot ".join(_bracketed_if(part, "add", "neg", "mul", *_LOOSE) for part in node.parts))
        case "eye":
            return "I"
        case "tridiag" if not any(part.free or part.kind in ("list", "stack", "call") for part in node.parts[:3]):
            below, on, above = shown[:3]
            return _matrix([f"{on} & {above} &", rf"{below} & \ddots & {above}", f"& {below} & {on}"])
        case "tridiag":
            return r"\operatorname{tridiag}" + bracketed(", ".join(shown))
    return shown[0] if node.parts[0].kind in ("name", "list") else bracketed(shown[0])  # array(…) changes nothing


def _shortened(pieces: list[str], dots: str) -> list[str]:
    return pieces if len(pieces) <= _MOST_SHOWN else [*pieces[:3], dots, pieces[-1]]


def _matrix(rows: list[str]) -> str:
    return r"\begin{bmatrix} " + r" \\ ".join(rows) + r" \end{bmatrix}"


def _bracketed_if(node: Node, *kinds: str) -> str:
    kind = node.parts[0].kind if node.kind in ("within", "single") else node.kind
    return bracketed(to_latex(node)) if kind in kinds else to_latex(node)


def _product(factors: tuple[Node, ...], signs: str) -> str:
    written = ""
    previous = ""
    for position, factor in enumerate(factors):
        # A sum in the middle of a product would seem to take in the factors after it.
        open_ended = (
            (*LOOPS, "mul")
            if position < len(factors) - 1
            else ("mul",) * (Times.ENTRYWISE in signs or Times.MATRIX in factor.text)
        )
        latex = _bracketed_if(factor, "add", "neg", *_LOOSE, *open_ended)
        if written and signs[position - 1 : position] in _TIMES:
            written += _TIMES[signs[position - 1]]
        elif written:
            needs_dot = latex[0].isdigit() or latex.startswith(r"\frac")
            written += r" \cdot " if needs_dot else r" \, " if r"\text" in previous + latex else " "
        written += latex
        previous = latex
    return written
