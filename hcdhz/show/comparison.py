"""A scene, run: its tracks on their plane. Recent comparisons are kept, within a bound on memory."""

import time
from dataclasses import dataclass, replace

import numpy as np

from hcdhz import engine
from hcdhz.cache import Cache, Progress, no_progress
from hcdhz.engine import Visitor
from hcdhz.scene import Scene, SceneError
from hcdhz.scene.runs import Run, Tick, run_method
from hcdhz.show.budget import END_POINTS, MOST_SPARE, RUNS, SEARCHES, Budget
from hcdhz.show.endpoint import End, find_ends
from hcdhz.show.plane import Plane, choose_plane
from hcdhz.show.searches import SearchDrawer
from hcdhz.show.track import Follower, Track
from hcdhz.solver import Status
from hcdhz.solver.result import Vector

_BYTES_PER_STEP = 500
# Beyond this n a run that takes long has too many iterates to keep, and is solved again to project it.
_SOLVED_TWICE = 200
_LANDMARK_NUMBERS = 1e7  # once earlier runs have this many coordinates to choose the plane by, later ones add none


@dataclass(frozen=True)
class Comparison:
    scene: Scene
    plane: Plane
    tracks: tuple[Track, ...]
    ends: tuple[End, ...]  # the different points to which methods converged
    stalls: tuple[End, ...]  # the minima at which rounding made a search fail
    spare: float  # seconds that the contours may use beyond their share
    interpreted: bool = False  # in place of a compiled engine that was not ready

    @property
    def end_kinds(self) -> dict[str, str]:
        """For each method that converged, what kind of point it found."""
        return {method: end.kind for end in self.ends for method in end.methods}

    @property
    def stalled(self) -> list[str]:
        return [method for end in self.stalls for method in end.methods]

    @property
    def cut_short(self) -> bool:
        """Whether the clock ended a run, which might go further another time."""
        return any(track.result.status is Status.TIME_SPENT for track in self.tracks)

    @property
    def weight(self) -> int:
        vectors = self.plane.origin.nbytes * (3 + 3 * len(self.tracks))
        return vectors + sum(
            _BYTES_PER_STEP * track.result.nit
            + sum(
                kept.nbytes
                for kept in (track.curves, track.frames, track.snapshots, track.iterates, track.heads)
                if kept is not None
            )
            for track in self.tracks
        )


_recent = Cache[Comparison](
    64, 300e6, lambda comparison: comparison.weight, is_final=lambda comparison: not comparison.cut_short
)


def run_scene(scene: Scene, progress: Progress = no_progress, *, as_shown: bool = False) -> Comparison:
    """`as_shown` is for a caller that adds to the picture on screen, and so wants it even if it was cut short."""
    key = replace(scene, view=Scene.view)
    comparison = _recent.get(
        (key, engine.is_interpreting()), lambda shared: run_on_plane(key, None, shared), progress, provisional=as_shown
    )
    return comparison if scene == key else replace(comparison, scene=scene)


@np.errstate(all="ignore")
def run_on_plane(scene: Scene, plane: Plane | None, progress: Progress, sampled: bool = True) -> Comparison:
    """Run afresh. A plane that is given holds the picture still while the user drags.

    Unless it is `sampled`, no line search gets its curve φ.
    """
    objective = scene.objective()
    if plane and len(plane.origin) != objective.n:
        raise SceneError("The plane belongs to a function of another n.")
    if not scene.is_python:
        engine.prepare()  # before any clock starts
    deadline = time.perf_counter() + (RUNS + SEARCHES + END_POINTS) * scene.shared.seconds
    stages = 2 * len(scene.methods) + 1

    runs = _run_methods(scene, lambda doing, done: progress(doing, done / stages))
    plane = plane or choose_plane(scene, runs)
    followers = [Follower(run, plane) for run in runs]
    stage = len(runs)
    drawer = SearchDrawer(scene, runs, lambda: progress("Sampling f", stage / stages), sampled)
    for number, run in enumerate(runs):
        run.visit(_visitor(number, followers[number], drawer), _projecting(run, stage, stages, progress))
        stage += 1
    tracks = tuple(follower.track(drawn) for follower, drawn in zip(followers, drawer.finish(), strict=True))

    converged = {run.method.name: run.result for run in runs if run.result.success}
    budget = Budget(
        objective, END_POINTS * scene.shared.seconds, lambda: progress("Examining the end points", stage / stages)
    )
    ends = find_ends(scene, converged, budget)
    failed = {run.method.name: run.result for run in runs if run.result.status is Status.SEARCH_FAILED}
    stalls = tuple(end for end in find_ends(scene, failed, budget) if end.kind == "minimum")
    spare = min(max(0, deadline - time.perf_counter()), MOST_SPARE * scene.shared.seconds)
    return Comparison(scene, plane, tracks, ends, stalls, spare, engine.is_interpreting())


def _visitor(number: int, follower: Follower, drawer: SearchDrawer) -> Visitor:
    def visitor(first: int, x: Vector, gradient: Vector, direction: Vector) -> None:
        follower(first, x, gradient, direction)
        drawer.add(number, first, x, direction)

    return visitor


def _run_methods(scene: Scene, progress: Progress) -> list[Run]:
    """Each method gets an equal part of the time that is left. Progress is counted in methods."""
    # A slow Python function would otherwise leave no time for even a coarse picture of it.
    left = (RUNS - MOST_SPARE * scene.is_python) * scene.shared.seconds
    if scene.objective().n > _SOLVED_TWICE:
        left /= 2.5  # choosing the plane and projecting on it cost about half a solve
    least = left / len(scene.methods)
    runs: list[Run] = []
    for stage, method in enumerate(scene.methods):
        # Nothing can cut one evaluation short. If it alone outlasts a method's part, no later method would move.
        if runs and runs[-1].result.status is Status.TIME_SPENT and runs[-1].result.nfev == 1:
            at_start = replace(runs[-1].result, trace=replace(runs[-1].result.trace, weight=None))
            runs.append(replace(runs[-1], method=method, result=at_start, landmarks=[]))
            continue
        began = time.perf_counter()
        seconds = max(least, left / (len(scene.methods) - stage))
        runs.append(run_method(scene, method, seconds, _solving(scene, method.name, seconds, stage, progress)))
        if sum(x.size for run in runs[:-1] for x in run.landmarks) > _LANDMARK_NUMBERS:
            runs[-1] = replace(runs[-1], landmarks=[])
        left -= time.perf_counter() - began
    return runs


def _solving(scene: Scene, name: str, seconds: float, stage: int, progress: Progress) -> Tick:
    """Nobody knows how many steps are to come, so the budget that is nearer its end stands for the progress."""
    since = time.perf_counter()

    def tick(step: int) -> None:
        spent = max(step / (scene.shared.maxiter + 1), (time.perf_counter() - since) / seconds)
        progress(f"Running {name}, step {step:,}", stage + min(spent, 1))

    return tick


def _projecting(run: Run, stage: int, stages: int, progress: Progress) -> Tick:
    return lambda step: progress(f"Projecting {run.method.name}", (stage + step / (run.result.nit + 1)) / stages)
