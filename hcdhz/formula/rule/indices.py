"""A paper's indices, which count either k + 1 and k or k and k − 1, as the names of one step: p is the new gradient."""

import re
from collections.abc import Iterator
from itertools import pairwise
from typing import NamedTuple

from hcdhz.formula.errors import Refusal
from hcdhz.formula.read.tokens import Line, Token, tokenize

VECTORS = ("p", "g", "d", "y", "s", "x")
DIRECTION = "newdirection"  # what a `d` before an equals sign is called

_OF_A_POINT = {"g": "p", "f": "fp", "x": "x+"}  # each with the name of the new one
_OF_A_STEP = ("d", "y", "s", "alpha")
_NEW, _OLD = 2, -2  # said outright, and so by no convention
_SHIFTS = {"k": 0, "k + 1": 1, "k - 1": -1, "+": _NEW, "new": _NEW, "old": _OLD}
_SUBSCRIPTS = {
    tuple(form.format(inner).split()): shift
    for inner, shift in _SHIFTS.items()
    for form in ("_ {{ {} }}", "_ ( {} )", *["_ {}"] * (" " not in inner))
}
_INDICES = {
    tuple(form.format(inner).split()): shift
    for inner, shift in list(_SHIFTS.items())[:3]
    for form in ("[ {} ]", "( {} )", "^ {{ ( {} ) }}", "^ ( {} )")
} | {("(", "x", *subscript, ")"): shift for subscript, shift in _SUBSCRIPTS.items()}
_INDICES |= _SUBSCRIPTS
_LENGTHS = sorted({len(form) for form in _INDICES})
_TRANSPOSES = (("^", "T"), ("^", "{", "T", "}"))
_GRADIENT = re.compile(r"(?:\\nabla|∇) *f")
_PAIRS = "Write the new and the old gradient as g_{k+1} and g_k, or as g_k and g_{k-1}."


class _Indexed(NamedTuple):
    token: Token
    shift: int | None


def tokens_of_rule(text: str) -> Line:
    return tokenize(_GRADIENT.sub(lambda found: "g".rjust(len(found[0])), text))


def without_indices(tokens: Line) -> Line:
    return [token for token, _ in _indexed(tokens)]


def defined_names(tokens: Line) -> set[str]:
    return {name.text for name, sign in pairwise(without_indices(tokens)) if sign.kind == "="}


def is_in_vectors(tokens: Line) -> bool:
    own = defined_names(tokens)
    return any(
        shift not in (None, 0) or (token.text not in own and (token.text in VECTORS or (token.text, shift) == ("f", 0)))
        for token, shift in _indexed(tokens)
    )


def resolved(tokens: Line) -> tuple[Line, bool]:
    """The tokens with no indices, and whether their k is that of the new iterate."""
    own = defined_names(tokens) - {"d", "g", "x"}
    found = list(_indexed(tokens))
    found = [
        _Indexed(token._replace(text=DIRECTION) if (token.text, after.token.kind) == ("d", "=") else token, shift)
        for (token, shift), after in zip(found, [*found[1:], *found[:1]], strict=True)
    ]
    _check_tight_ones(tokens)
    told = [
        one for one in found if one.token.text in (*_OF_A_POINT, *_OF_A_STEP, DIRECTION) and one.token.text not in own
    ]
    newest = _newest(told)
    named = [
        token._replace(text=_OF_A_POINT[token.text])
        if token.text in _OF_A_POINT.keys() - own and shift in (newest, _NEW)
        else token
        for token, shift in found
    ]
    if strange := next((token for token, shift in found if token.text == "p" and shift is not None), None):
        raise Refusal("p_k@ could be the direction or a gradient. Write d_k for the direction.", strange.at)
    has_new = any(token.text == "p" for token in named)
    if not has_new and (
        old := next((token for token, shift in told if token.text == "g" and shift in (None, 0)), None)
    ):
        raise Refusal(f"The g@ could be either gradient, since the other does not occur. {_PAIRS}", old.at)
    return _with_moves(named), newest == 0


def _indexed(tokens: Line) -> Iterator[_Indexed]:
    """Each token with the index that follows it, which is itself left out."""
    texts, k = tuple(token.kind if token.kind in "+-_^" else token.text for token in tokens), 0
    ours = {*VECTORS, "f"} - {name for name, sign in pairwise(texts) if sign == "="}
    while k < len(tokens):
        token, is_ours = tokens[k], texts[k] in ours
        raised = next((len(sign) for sign in _TRANSPOSES if is_ours and texts[k + 1 : k + 1 + len(sign)] == sign), 0)
        forms, start = _INDICES if is_ours and not raised else _SUBSCRIPTS, k + 1 + raised
        index = next((form for length in _LENGTHS if (form := texts[start : start + length]) in forms), ())
        yield _Indexed(token, forms.get(index))
        yield from (_Indexed(sign, None) for sign in tokens[k + 1 : start])
        k = start + len(index)


def _check_tight_ones(tokens: Line) -> None:
    for mark, letter, sign, one in zip(tokens, tokens[1:], tokens[2:], tokens[3:], strict=False):
        is_tight = mark.end == letter.at and letter.end == sign.at and sign.end == one.at
        if is_tight and (mark.kind, letter.text, one.text) == ("_", "k", "1") and sign.kind in ("+", "-"):
            advice = f"Write _{{k{sign.kind}1}}, or put spaces round the sign."
            raise Refusal(f"The 1@ could belong to the index or not. {advice}", one.at)


def _newest(told: list[_Indexed]) -> int:
    """The index of the new iterate, less k."""
    said: dict[int, Token] = {}
    for token, shift in told:
        if shift in (None, _NEW, _OLD) or (shift == 0 and token.text in _OF_A_POINT):
            continue
        newest = int(shift == 1) if token.text in (*_OF_A_POINT, DIRECTION) else (shift or 0) + 1
        if newest > 1 or (token.text, shift) == (DIRECTION, -1):
            raise Refusal(f"{_shown(token, shift)}@ is not known yet when the new direction is made.", token.at)
        said.setdefault(newest, token._replace(text=_shown(token, shift)))
        if len(said) > 1:
            raise Refusal(
                f"{said[1].text} makes k + 1 the new iterate, and {said[0].text} makes it k, so they clash@. "
                "A rule sees one step: g_{k+1}, g_k, d_k and y_k, or else g_k, g_{k-1}, d_{k-1} and y_{k-1}.",
                token.at,
            )
    return next(iter(said), 1)


def _shown(token: Token, shift: int | None) -> str:
    return ("d" if token.text == DIRECTION else token.text) + {1: "_{k+1}", -1: "_{k-1}"}.get(shift or 0, "_k")


def _with_moves(tokens: Line) -> Line:
    """x₊ − x is αd. No other x has a meaning."""
    texts = [token.kind if token.kind == "-" else token.text for token in tokens]
    for k, token in enumerate(tokens):
        if texts[k : k + 3] == ["x+", "-", "x"] and tokens[k - 1].kind in ("=", "(", "{", "‖", "‖(", "⟨", ","):
            is_whole = k + 3 == len(tokens) or tokens[k + 3].kind not in ("^", "'", "*", "/", "word", "number", "(")
            if is_whole:
                move = [token._replace(text="alpha"), token._replace(text="d")]
                return _with_moves([*tokens[:k], *move, *tokens[k + 3 :]])
        if token.text in ("x+", "x"):
            raise Refusal("A rule cannot see x@, but only the step s_k = x_{k+1} - x_k.", token.at)
    return tokens
