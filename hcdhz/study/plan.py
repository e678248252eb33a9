"""What a study runs: problems at their sizes and starts, times contestants."""

from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass, replace
from functools import cached_property, lru_cache
from itertools import groupby
from typing import NamedTuple

from hcdhz.methods import PAPERS_METHODS, Method, read_method, spelling_of
from hcdhz.methods.directions import as_it_was_read, named_rules, read_direction
from hcdhz.methods.settings import texts_of
from hcdhz.problems.collection import ScalableProblem, chosen_problems
from hcdhz.scene import Problem, Scene
from hcdhz.scene.link import to_link
from hcdhz.scene.problem import MOST_VARIABLES
from hcdhz.solver import Settings
from hcdhz.study.analysis.scores import twin_of

TAGS = ("andrei",)  # the usual collection of papers on these methods
SIZES = (10, 30, 100)
PAPER_SIZES = tuple(range(1000, 10_001, 1000))
EVERY_RULE = "all"  # stands for every named rule in a list of solvers
OWN = "Your objective"
MAXITER = 2000
SECONDS = 30.0
MOST_STARTS = 20
MOST_RUNS = 100_000


def budgeted(settings: Settings, maxiter: int = MAXITER) -> Settings:
    """With a study's budgets in place of Explore's."""
    return replace(settings, maxiter=maxiter, seconds=SECONDS)


USUAL = budgeted(Settings())


@dataclass(frozen=True)
class Contestant:
    method: Method
    shared: Settings
    nudged: bool = False  # it starts 1e-12 away from the others

    @cached_property
    def name(self) -> str:
        return twin_of(self.method.name) if self.nudged else self.method.name

    @cached_property
    def settings(self) -> Settings:
        return self.method.settings(self.shared)


@dataclass(frozen=True)
class Instance(Problem):
    """One function at one size, from one start."""

    function: str = OWN

    @cached_property
    def name(self) -> str:
        return f"{self.function} (n={self.n}{f', start {self.jitter}' if self.jitter else ''})"


class Job(NamedTuple):
    """A run that a study is to make: one row of its table."""

    instance: Instance
    contestant: Contestant

    @property
    def problem(self) -> str:
        return self.instance.name

    @property
    def solver(self) -> str:
        return self.contestant.name

    @property
    def method(self) -> Method:
        return self.contestant.method

    def scene(self, methods: Sequence[Method] = ()) -> Scene:
        """What Explore opens to show the same run, alone or among these methods."""
        return Scene(**self.instance.posed, methods=tuple(methods) or (self.method,), shared=self.contestant.shared)


@dataclass(frozen=True)
class Plan:
    """A study as the Profiles page and `hcdhz bench` describe it."""

    methods: tuple[Method, ...] = PAPERS_METHODS
    shared: Settings = USUAL
    tags: tuple[str, ...] = TAGS  # with no tags and no names, the whole collection
    names: tuple[str, ...] = ()
    sizes: tuple[int, ...] = SIZES
    perturbed: int = 0
    own: Instance | None = None
    noise: bool = False  # run the first of our methods again, from nudged starts

    def instances(self) -> list[Instance]:
        return [*filter(None, [self.own]), *_chosen(self.tags, self.names, self.sizes)]

    def jobs(self) -> tuple[Job, ...]:
        contestants = [Contestant(method, self.shared) for method in self.methods]
        return jobs_of(self.instances(), contestants, self.perturbed, self.noise)

    def arguments(self) -> list[str]:
        """What makes `hcdhz bench` run this study, apart from `--out`."""
        texts, usual = texts_of(self.shared), texts_of(USUAL)
        options: dict[str, Sequence[object]] = {
            "tags": self.tags,
            "problems": self.names,
            "perturbed": [self.perturbed] if self.perturbed else [],
            "own": [to_link(Scene(**self.own.posed))] if self.own else [],
            # With a space in it, a rule that begins with a minus is not taken for an option.
            "solvers" if as_released(self.methods) == self.methods else "methods": [
                f" {text}" if text.startswith("-") else text for text in map(spelling_of, self.methods)
            ],
        } | {key: [text] for key, text in texts.items() if text != usual[key]}
        flags = ["--all"] * (not (self.tags or self.names)) + ["--noise"] * self.noise
        flags += ["--sizes", *map(str, self.sizes)]  # even none, which leaves only the user's own objective
        return flags + [str(word) for name, values in options.items() if values for word in (f"--{name}", *values)]


def read_solvers(texts: Iterable[str], read: Callable[[str], Method] = read_method) -> tuple[Method, ...]:
    """Each text is a method's spelling, or EVERY_RULE."""
    methods: list[Method] = []
    for text in texts:
        try:
            methods += map(Method, named_rules()) if text == EVERY_RULE else [read(text)]
        except ValueError as error:
            raise ValueError(f"Solver {' '.join(text.split())[:80]}: {error}") from None
    return tuple(methods)


def as_released(methods: Iterable[Method]) -> tuple[Method, ...]:
    """What `--solvers` makes of them: there, a `tau` or `gamma` that β uses has always been a mere helper."""
    return tuple(
        replace(method, direction=read_direction(text), title=method.name)
        if method.direction.is_typed and (text := as_it_was_read(method.direction.text)) != method.direction.text
        else method
        for method in methods
    )


def instances(problems: Iterable[ScalableProblem], sizes: Iterable[int]) -> list[Instance]:
    """Small sizes first, so that the first curves come quickly. Sizes that a problem cannot tell apart count once."""
    problems, sizes = list(problems), sorted(sizes)
    if not all(1 <= n <= MOST_VARIABLES for n in sizes):
        raise ValueError(f"A size must be between 1 and {MOST_VARIABLES:,}.")
    found = (Instance(p.formula, p.start, p.size_near(n), function=p.name) for n in sizes for p in problems)
    return list(dict.fromkeys(found))


@lru_cache(maxsize=16)  # a moving slider asks again and again
def _chosen(tags: tuple[str, ...], names: tuple[str, ...], sizes: tuple[int, ...]) -> list[Instance]:
    return instances(chosen_problems(tags, names), sizes)


def in_turns(jobs: Sequence[Job]) -> list[int]:
    """The places of the jobs, in the order for timing them.

    Whoever is first on a problem finds the caches cold, so each solver is first, second, … equally often.
    """
    order: list[int] = []
    for turn, (_, alike) in enumerate(groupby(range(len(jobs)), lambda place: jobs[place].problem)):
        places = list(alike)
        order += places[turn % len(places) :] + places[: turn % len(places)]
    return order


def own_instance(problem: Problem) -> Instance:
    return replace(Instance(**problem.posed), n=problem.objective().n)


def jobs_of(
    problems: Sequence[Instance], contestants: Sequence[Contestant], perturbed: int = 0, noise: bool = False
) -> tuple[Job, ...]:
    """Every contestant on every problem, from its start and from `perturbed` more, seeded 1, 2, …"""
    if not 0 <= perturbed <= MOST_STARTS:
        raise ValueError(f"The number of perturbed starts must be between 0 and {MOST_STARTS}.")
    by_name: dict[str, Contestant] = {}
    for entrant in contestants:
        known = by_name.setdefault(entrant.name, entrant)
        if (known.method.direction, known.settings) != (entrant.method.direction, entrant.settings):
            raise ValueError(f"Two different solvers are called {entrant.name[:80]}. Give one another name.")
    if taken := by_name.keys() & map(twin_of, by_name):
        raise ValueError(f"The name {min(taken)[:80]} is kept for the noise floor. Choose another.")
    entrants = list(by_name.values())
    if noise and (first := next((entrant for entrant in entrants if entrant.method.keeps_trials), None)):
        entrants.append(replace(first, nudged=True))
    if not problems or not entrants:
        raise ValueError("A study needs at least one problem and one solver.")
    if (count := len(problems) * len(entrants) * (perturbed + 1)) > MOST_RUNS:
        raise ValueError(f"This study has {count:,} runs, and the limit is {MOST_RUNS:,}.")
    largest = max(problem.n for problem in problems)
    for entrant in entrants:
        entrant.method.check_size(largest)
    starts = [*problems, *(replace(p, jitter=p.jitter + seed) for seed in range(1, perturbed + 1) for p in problems)]
    return tuple(Job(start, entrant) for start in starts for entrant in entrants)
