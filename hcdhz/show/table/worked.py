"""One step as a worked solution in LaTeX: each formula, the same with the numbers put in, and the result."""

import math
from collections.abc import Iterator
from contextlib import suppress
from itertools import pairwise
from typing import Any

import numpy as np

from hcdhz.formula import Objective, TypedRule
from hcdhz.formula.echo.latex import name_latex
from hcdhz.formula.tree import NUMBERS
from hcdhz.methods.directions import named_directions, read_rule
from hcdhz.methods.echo import rule_symbols, with_pieces
from hcdhz.show.models import learned_inverse
from hcdhz.show.searches import allowed_rises
from hcdhz.show.table.lines import Leaving
from hcdhz.show.table.numbers import as_latex
from hcdhz.show.table.table import IterateTable
from hcdhz.solver import QUANTITIES, RULES, Deadline, Restart, Verdict
from hcdhz.solver.array_line import ArrayLine
from hcdhz.solver.curvature.model import BODY, room_for
from hcdhz.solver.fraction_line import rational
from hcdhz.solver.rules import value_or_nan

Part = tuple[str, list[str]]  # a heading, and its formulas

_MOST_TRIALS, _MOST_REPLAYED = 8, 1000
_LEVEL = 1e-9
_UPDATES = {
    "bfgs": r"(I - \rho s y^\top) H (I - \rho y s^\top) + \rho s s^\top, \quad \rho = 1/s^\top y",
    "dfp": r"H + \frac{s s^\top}{s^\top y} - \frac{H y y^\top H}{y^\top H y}",
    "rule": r"\text{BFGS's updates of } \tfrac{s^\top y}{y^\top y} I \text{ by the stored steps}",
}


def worked_step(table: IterateTable, k: int) -> list[Part]:
    """From x_k to x_{k+1} and the direction there. Empty where the run has no record of such a step."""
    if not (table.track.method.keeps_trials and 0 <= k < table.track.result.nit):
        return []
    return [(heading, list(formulas)) for heading, formulas in _Solution(table, k).parts()]


class _Solution:
    def __init__(self, table: IterateTable, k: int) -> None:
        self.table, self.k, self.track, self.settings = table, k, table.track, table.track.settings
        self.old, self.new = table.line(k), table.line(k + 1)
        assert self.old.leaving
        self.leaving: Leaving = self.old.leaving
        self.step = self.leaving.step
        self.now, self.next = f"_{{{k}}}", f"_{{{k + 1}}}"

    def parts(self) -> Iterator[tuple[str, Iterator[str]]]:
        yield "The direction", self._first_direction()
        yield "The step length", self._length()
        yield "The new point", self._point()
        if self.new.leaving or not self.track.result.success:
            yield "The next direction", self._next_direction()

    def number(self, number: Any) -> str:
        return as_latex(self.table.number(number)) or r"\text{undefined}"

    def factor(self, number: Any) -> str:
        latex = self.number(number)
        return rf"\left({latex}\right)" if latex[0] == "-" or "10^" in latex else latex

    def vector(self, entries: Any) -> str:
        latex = as_latex(self.table.vector(entries))
        return latex if len(entries) > 1 else rf"\left({latex}\right)"

    def matrix(self, rows: Any) -> str:
        body = r" \\[2pt] ".join(" & ".join(map(self.number, row)) for row in rows)
        return rf"\begin{{bmatrix}} {body} \end{{bmatrix}}"

    def _first_direction(self) -> Iterator[str]:
        old, now = self.old, self.now
        yield rf"g{now} = \nabla f(x{now}) = \nabla f{self.vector(old.x)} = {self.vector(old.g)}"
        is_newtons = self.settings.form == "newton" and self.track.result.trace.first_restart is Restart.NONE
        if self.k == 0 and is_newtons:
            yield from self._newtons(0)
        else:
            yield rf"d{now} = {f'-g{now} = ' * (self.k == 0)}{self.vector(old.d)}"

    def _length(self) -> Iterator[str]:
        step, now, search, number = self.step, self.now, self.settings.search, self.number
        slope = rf"g{now}^\top d{now}"
        if search == "fixed":
            yield rf"\alpha{now} = {number(step.alpha)} \quad \text{{(fixed)}}"
            return
        yield rf"{slope} = {self.vector(self.old.g)} \cdot {self.vector(self.old.d)} = {number(step.slope)}"
        gain = step.alpha * step.slope
        is_parabola = abs(step.new_value - step.value - gain / 2) <= -_LEVEL * gain + 1e-15 * abs(step.value)
        if search in ("armijo", "nonmonotone"):
            yield from self._backtracking()
        elif self.leaving.restart is Restart.AFRESH:
            yield rf"\alpha{now} = {number(step.alpha)} \quad \text{{(the lowest trial of a search that failed)}}"
        elif abs(step.new_slope) <= -_LEVEL * step.slope and is_parabola:
            bend, form = step.curvature / step.alpha, rf"d{now}^\top \nabla^2 f \, d{now}"
            numbers = rf"-\frac{{{number(step.slope)}}}{{{number(bend)}}}"
            yield rf"\alpha{now} = -\frac{{{slope}}}{{{form}}} = {numbers} = {number(step.alpha)}"
        elif search == "exact":
            level = rf"\nabla f(x{now} + \alpha d{now})^\top d{now} = 0"
            yield rf"{level} \;\Rightarrow\; \alpha{now} = {number(step.alpha)}"
        else:
            yield rf"\alpha{now} = {number(step.alpha)} \quad \text{{(by interpolation, or as first tried)}}"
            yield from self._wolfe_conditions()

    def _backtracking(self) -> Iterator[str]:
        step, now, trials, delta = self.step, self.now, self.leaving.trials, self.settings.delta
        highest = self.k
        if rise := allowed_rises(self.track.result.trace, self.settings)[self.k]:
            highest = int(np.abs(self.track.result.trace.f[: self.k] - float(step.value) - rise).argmin())
        reference = self.table.line(highest).f
        yield rf"f(x{now} + \alpha d{now}) \le f(x_{{{highest}}}) + \delta \alpha \, g{now}^\top d{now} \;?"
        for trial in trials[-_MOST_TRIALS:]:
            bound = reference + delta * step.slope * trial.alpha
            sign = r"\le" if trial.verdict is Verdict.ACCEPTED else r"\nleq"
            gain = r" \cdot ".join(map(self.factor, (delta, trial.alpha, step.slope)))
            line = f"{self.number(reference)} + {gain} = {self.number(bound)}"
            yield rf"\alpha = {self.number(trial.alpha)}: \quad {self.number(trial.value)} {sign} {line}"
        yield rf"\alpha{now} = {self.number(step.alpha)}"

    def _wolfe_conditions(self) -> Iterator[str]:
        step, now, own, number = self.step, self.now, self.settings, self.number
        bound = step.value + own.delta * step.alpha * step.slope
        sign = r"\le" if step.new_value <= bound else r"\approx"
        new, old = rf"g{self.next}^\top d{now}", rf"g{now}^\top d{now}"
        decrease = rf"f{self.next} {sign} f{now} + \delta \alpha{now} {old}"
        yield rf"{decrease}: \quad {number(step.new_value)} {sign} {number(bound)}"
        steepest = own.sigma * step.slope
        if own.search == "strong":
            yield rf"|{new}| \le \sigma |{old}|: \quad {number(abs(step.new_slope))} \le {number(-steepest)}"
        else:
            yield rf"{new} \ge \sigma \, {old}: \quad {number(step.new_slope)} \ge {number(steepest)}"

    def _point(self) -> Iterator[str]:
        old, new, now, then = self.old, self.new, self.now, self.next
        moved = rf"{self.vector(old.x)} + {self.factor(self.step.alpha)} {self.vector(old.d)}"
        yield rf"x{then} = x{now} + \alpha{now} d{now} = {moved} = {self.vector(new.x)}"
        yield rf"f{then} = {self.number(new.f)}, \quad g{then} = \nabla f(x{then}) = {self.vector(new.g)}"

    def _next_direction(self) -> Iterator[str]:
        step, now, then, restart = self.step, self.now, self.next, self.leaving.restart
        has_model = self.track.method.has_model(self.settings)
        gave_way = restart is Restart.UPHILL and self.settings.form != "rule"
        if gave_way or restart in (Restart.AFRESH, Restart.PERIODIC):
            yield rf"d{then} = -g{then} = {self.vector(self.new.d)} \quad \text{{({self.table.remark(self.old)})}}"
            return
        if self.settings.form == "newton":
            yield from self._newtons(self.k + 1)
            return
        making = [*(self._update() if has_model else ()), *(self._rule() if self.track.method.coefficients else ())]
        if "gamma" in self.track.method.coefficients or any(f"y{now}" in formula for formula in making):
            yield rf"y{now} = g{then} - g{now} = {self.vector(self.new.g - self.old.g)}"
        yield from making
        if self.track.method.uses("restart", self.settings) and self.settings.restart is not None:
            sign, between = r"\ge" if restart is Restart.POWELL else "<", " H " * has_model
            sides = (
                self.number(abs(step.gradient_overlap)),
                self.number(self.settings.restart * step.new_gradient_squared),
            )
            left = rf"g{then}^\top{between}"
            test = rf"|{left} g{now}| {sign} {self.number(self.settings.restart)} \, {left} g{then}"
            outcome = "restart" if restart is Restart.POWELL else "no restart"
            yield rf"{test}: \quad {sides[0]} {sign} {sides[1]} \quad \text{{({outcome})}}"
        yield self._turn(f"H{then} " * has_model)

    def _turn(self, model: str) -> str:
        now, then, taken = self.now, self.next, self.leaving.taken
        made = self.track.method.coefficients if self.leaving.restart is Restart.NONE else ()
        symbol, factor = (rf"\tau{now}", self.factor(taken.tau)) if "tau" in made else ("", "")
        formula, numbers = f"-{symbol} {model}g{then}", f"-{factor}{self.vector(self.new.g)}"
        for key, letter, vector in (("beta", "d", self.old.d), ("gamma", f"{model}y", self.new.g - self.old.g)):
            if key in made:
                formula += rf" + \{key}{now} {letter}{now}"
                numbers += f" + {self.factor(getattr(taken, key))} {self.vector(vector)}"
        why = r" \quad \text{(the rule's direction does not descend)}" * (self.leaving.restart is Restart.UPHILL)
        return f"d{then} = {formula} = {f'{numbers} = ' * (not model)}{self.vector(self.new.d)}{why}"

    def _newtons(self, k: int) -> Iterator[str]:
        line, at = self.table.line(k), f"_{{{k}}}"
        system = rf"\nabla^2 f(x{at}) \, d{at} = -g{at}"
        if not self.table.is_cut:
            system += rf": \quad {self.matrix(self._hessian(line.x))} d{at} = {self.vector(-line.g)}"
        yield system
        yield f"d{at} = {self.vector(line.d)}"

    def _hessian(self, x: Any) -> Any:
        objective = self.table.scene.objective()
        if x.dtype == object and isinstance(objective, Objective):
            return objective.rational().hessian(x)
        room = room_for(self.settings.choices, len(x))
        line = ArrayLine(
            objective.value_and_gradient, x, math.inf, Deadline(self.table.scene.shared.seconds), None, room
        )
        line.start()
        line.guard.updates = 0
        line.hessian()
        return line.model[BODY:]

    def _update(self) -> Iterator[str]:
        now, then, step = self.now, self.next, self.step
        yield rf"s{now} = \alpha{now} d{now} = {self.vector(step.alpha * self.old.d)}"
        yield rf"s{now}^\top y{now} = {self.number(step.alpha * step.curvature)}"
        yield rf"H{then} = {_UPDATES[self.settings.form]}" if step.curvature > 0 else f"H{then} = H{now}"
        if not self.table.is_cut and self.k < _MOST_REPLAYED:
            lines = list(self.table.lines(0, self.k + 1))
            kind = self.new.x.dtype
            moves = [((new.x - old.x).astype(kind), (new.g - old.g).astype(kind)) for old, new in pairwise(lines)]
            *_, inverse = learned_inverse(self.track, moves, kind)
            yield f"H{then} = {self.matrix(inverse)}"

    def _rule(self) -> Iterator[str]:
        """Each rule that it names comes first."""
        direction = self.track.method.direction
        rule = read_rule(direction.text)
        values = {key: value_or_nan(QUANTITIES[key], self.step) for key in QUANTITIES}
        if self.new.x.dtype == object:
            values = {key: rational(value) for key, value in values.items()}
        for other in _named_in(rule):
            yield from self._lines(
                read_rule(named_directions()[other].text), values, rf"\beta{self.now}^{{{name_latex(other)}}}"
            )
        yield from self._lines(rule, values, rf"\beta{self.now}", self.leaving.proposed.beta)

    def _lines(self, rule: TypedRule, values: dict[str, Any], head: str, beta: Any = None) -> Iterator[str]:
        found: dict[str, Any] = {"theta": self.leaving.theta}
        with suppress(ArithmeticError, ValueError):
            found = rule.definitions(values)
        found |= {} if beta is None else {"beta": beta}
        if self.table.is_undetermined(self.old) and "theta" in rule.lines.trees:
            yield rf"\theta = 0/0, \text{{ so any weight gives }} {head} = {self.number(beta)}"
            return
        symbols = rule_symbols(self.now, self.next, bool(self.settings.memory))
        for key, tree in rule.lines.trees.items():
            free = tree.free - NUMBERS
            written = with_pieces(tree, {one: symbols.get(one) or name_latex(one) for one in free})
            numbers = with_pieces(
                tree, {one: rf"\left({self.number((values | found).get(one, math.nan))}\right)" for one in free}
            )
            sides = [
                head if key == "beta" else name_latex(key),
                written,
                numbers,
                self.number(found.get(key, math.nan)),
            ]
            yield " = ".join(dict.fromkeys(sides))


def _named_in(rule: TypedRule) -> list[str]:
    """Those that a rule names, each after those that it names itself."""
    direct = [key for key in named_directions() if key in rule.lines.used and (key in RULES or key in rule.lines.rules)]
    return list(
        dict.fromkeys(one for key in direct for one in (*_named_in(read_rule(named_directions()[key].text)), key))
    )
