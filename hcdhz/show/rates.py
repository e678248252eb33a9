"""How fast a run converged, and what the books promise for its method."""

from typing import NamedTuple

import numpy as np

from hcdhz.show.track import Track

Finding = tuple[bool | None, str]

WOLFE_SEARCHES = ("strong", "weak", "exact", "approximate")
_FEWEST_STEPS, _LAST_FALL, _STEADY = 4, 1e4, 0.25


class _Rate(NamedTuple):
    claim: str
    searches: tuple[str, ...]  # those under which it is proved
    needs: str


_RATES = {
    "conjugate": _Rate(
        "CG is quadratic over every n steps (Cohen, 1972), which step by step can look like any order from 1 up",
        ("exact",),
        "exact searches and a restart every n steps",
    ),
    "steepest": _Rate(
        "Steepest descent is linear: the error in f shrinks by about ((κ − 1)/(κ + 1))² a step or better "
        "(Nocedal and Wright, Theorem 3.4)",
        ("exact",),
        "exact searches",
    ),
    "newton": _Rate(
        "Newton's method is quadratic (Nocedal and Wright, Theorem 3.5)",
        (*WOLFE_SEARCHES, "armijo", "nonmonotone", "fixed"),
        "steps that tend to α = 1",
    ),
    "bfgs": _Rate("BFGS is superlinear (Powell, 1976)", WOLFE_SEARCHES, "a Wolfe search that tries α = 1 first"),
    "dfp": _Rate("DFP is superlinear (Powell, 1971)", ("exact",), "exact searches"),
    "limited": _Rate("L-BFGS is at least linear (Liu and Nocedal, 1989)", WOLFE_SEARCHES, "a Wolfe search"),
}
_ON_QUADRATICS = {
    "spectral": "BB's steps, never cut short, are R-linear on a convex quadratic (Dai and Liao, 2002)",
    "ball": "On a convex quadratic the best α and μ give a factor of (√κ − 1)/(√κ + 1) a step (Polyak, 1964)",
    "nesterov": "With α = 1/L and μ = (√κ − 1)/(√κ + 1), f's error shrinks by 1 − 1/√κ a step (Nesterov, 2004)",
}
_CLASSICAL = ("FR", "PRP", "HS", "DY", "CD", "LS", "HZ", "HCDHZ")  # an exact search makes each FR, PRP or between


def promised_rate(track: Track) -> Finding:
    """No run can show that its minimum is a regular one, so at best the hypotheses are assumed."""
    direction, settings, alphas = track.method.direction, track.settings, track.result.trace.alpha
    if direction.rate in _ON_QUADRATICS:
        return False, f"{_ON_QUADRATICS[direction.rate]}. That is not checked here."
    if direction.rate == "conjugate" and (direction.name not in _CLASSICAL or settings.memory):
        return False, f"No rate is known here for {track.method.head[:40]}."
    rate, doubt = _RATES[direction.rate], ""
    if settings.search not in rate.searches:
        doubt = f"this search is the {settings.search} one"
    elif direction.rate == "conjugate" and settings.every != "n":
        doubt = "this row has no every=n"
    elif direction.rate != "conjugate" and settings.every:
        doubt = "this row restarts"
    elif direction.rate == "newton" and len(alphas) and abs(alphas[-1] - 1) > 0.01:
        doubt = f"the last α is {alphas[-1]:.3g}"
    words = f"{rate.claim}. That needs {rate.needs}"
    if doubt:
        return False, f"{words}, but {doubt}."
    return None, f"{words}, and a smooth f near a minimum whose Hessian is positive definite."


def observed_order(track: Track) -> tuple[str, str]:
    """A heading, which is empty where the run cannot tell, and a sentence.

    With order p, each step gains p times the digits of ‖g‖ that the step before did.
    """
    norms = track.result.trace.grad_norm
    if not track.result.success:
        return "", "The run did not converge."
    if len(norms) > 1 and norms[-1] <= 1e-13 * norms.max():  # the last step's gain is cut short by rounding
        norms = norms[:-1]
    if len(norms) <= _FEWEST_STEPS:
        return "", "Too few steps to show an order."
    since = np.flatnonzero(norms >= _LAST_FALL * norms[-1])
    half = max(_FEWEST_STEPS, len(norms) - 1 - (since[-1] if len(since) else 0)) // 2
    half -= half % 2  # a zigzag gains more in every other step
    gains = -np.diff(np.log(norms[-2 * half - 1 :]))
    early, late = gains[:half].sum(), gains[half:].sum()
    if min(early, late) > 0 and abs(late / early - 1) < _STEADY:
        digits = max(3, 1 - int(np.floor(np.log10(gains.mean()))))  # so that a slow run's factor does not read as 1
        factor = f"{np.exp(-gains.mean()):.{digits}g}"
        return "Observed order 1.", f"Over the last {2 * half} steps ‖g‖ shrinks by a factor of {factor} a step."
    last = ", ".join(f"{norm:.1e}" for norm in norms[-4:])
    if gains.min() > 0:  # or the run may only have stopped in a dip of a swing
        orders = gains[-2:] / gains[-3:-1]
        if orders.min() > 1 + _STEADY and abs(orders[1] / orders[0] - 1) < _STEADY:
            return f"Observed order {orders[1]:.1f}.", f"The last values of ‖g‖ are {last}."
        if late > 1.5 * early:
            return "Faster than linear.", f"It speeds up, but too unevenly for one order: ‖g‖ = {last}."
    return "", "‖g‖ falls too unevenly in the last steps to show an order."
