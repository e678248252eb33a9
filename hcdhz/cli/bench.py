"""`hcdhz bench`: run a study, or resume it."""

import argparse
import math
import sys
from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from pathlib import Path
from typing import TYPE_CHECKING

if TYPE_CHECKING:
    from hcdhz.methods import Method
    from hcdhz.study.plan import Instance

_MOST_WORKERS = 256
_LIKE_SOLVERS = "the same, but a tau or gamma that β also uses is a coefficient of the direction, as it is elsewhere"
_MERE_HELPER = (
    "Under --solvers, a tau or gamma that β uses is only a helper. For the direction -tau g + beta d + gamma y, "
    "give the rule after --methods."
)
_USUAL_MAX_N = 100


def add_arguments(bench: argparse.ArgumentParser) -> None:
    from hcdhz.methods import SETTINGS

    bench.add_argument("--out", required=True, metavar="FILE.csv", type=Path, help="finished runs in it are kept")
    problems = bench.add_argument_group("problems (default: as on the Profiles page, Andrei's at n = 10, 30, 100)")
    problems.add_argument("--all", action="store_true", help="the whole collection")
    problems.add_argument("--tags", nargs="+", default=(), metavar="TAG", help="those with any of these tags")
    problems.add_argument("--problems", nargs="+", default=(), metavar="NAME", help="those with these names")
    problems.add_argument("--sizes", nargs="*", type=int, metavar="N", help="each takes the nearest n that it allows")
    problems.add_argument("--perturbed", type=int, default=0, metavar="K", help="add K seeded starts to each")
    problems.add_argument("--own", metavar="LINK", help="add the objective and start of a link from Explore")
    problems.add_argument("--cutest", action="store_true", help="CUTEst's unconstrained problems in place of ours")
    problems.add_argument("--min-n", type=int, metavar="N", help="with --cutest, the least n")
    problems.add_argument("--max-n", type=int, metavar="N", help=f"likewise (with no other choice, {_USUAL_MAX_N})")
    solvers = bench.add_argument_group("solvers (default: HCDHZ, HZ and CD, at the paper's settings)")
    solvers.add_argument(
        "--solvers",
        nargs="+",
        metavar="SOLVER",
        help='such as FR SciPy-CG L-BFGS-B "HZ; sigma=0.4; name=loose" "max(0, PRP)", all for every named rule, '
        "or FILE.py:NAME for your own, written as a custom method of scipy.optimize.minimize",
    )
    solvers.add_argument("--methods", nargs="+", default=(), metavar="SOLVER", help=_LIKE_SOLVERS)
    solvers.add_argument("--noise", action="store_true", help="run the first again, from starts moved by 1e-12")
    for key, setting in SETTINGS.items():
        solvers.add_argument(f"--{key}", metavar="|".join(setting.choices) or None, help=setting.hint)
    solvers.add_argument("--who", metavar="all|hcdhz", help="Who restarts.")
    where = bench.add_argument_group("where it runs").add_mutually_exclusive_group()
    where.add_argument("--workers", type=_workers, metavar="K", help="threads (default: one a core)")
    where.add_argument("--scheduler", metavar="ADDRESS", help="a Dask scheduler whose workers have hcdhz installed")
    bench.set_defaults(command=_bench)


def _workers(text: str) -> int:
    if not (text.isdecimal() and 1 <= int(text) <= _MOST_WORKERS):
        raise argparse.ArgumentTypeError(f"{text!r} is not a number from 1 to {_MOST_WORKERS}")
    return int(text)


def _bench(arguments: argparse.Namespace) -> None:
    from hcdhz.methods import PAPERS_METHODS, SETTINGS
    from hcdhz.methods.rows import with_restarts_for
    from hcdhz.methods.settings import with_texts
    from hcdhz.scene.link import from_link, link_texts
    from hcdhz.scene.model import check_budgets
    from hcdhz.study import plan
    from hcdhz.study.execution import terminal

    own = None
    if arguments.own is not None:
        linked, complaints = from_link(arguments.own)
        if complaints or not link_texts(arguments.own):
            raise ValueError(f"--own: {' '.join(complaints) or 'This link holds no scene. Copy one from Explore.'}")
        own = plan.own_instance(linked)
    given = {key: text for key in SETTINGS if (text := getattr(arguments, key)) is not None}
    with _blaming(given):
        check_budgets(shared := with_texts(plan.USUAL, given))
    typed = plan.read_solvers(arguments.solvers or (), _read_solver)
    if (released := plan.as_released(typed)) != typed:
        print(_MERE_HELPER, file=sys.stderr)
    methods = (*released, *plan.read_solvers(arguments.methods, _read_solver)) or PAPERS_METHODS
    if arguments.who is not None:
        with _blaming({"who": arguments.who}):
            # Here `all` is only the default, and must not take a solver's own restart=off away.
            methods = methods if arguments.who.strip().lower() == "all" else with_restarts_for(arguments.who, methods)
    problems = [*filter(None, [own]), *(_of_cutest if arguments.cutest else _of_the_collection)(arguments)]
    contestants = [plan.Contestant(method, shared) for method in methods]
    jobs = plan.jobs_of(problems, contestants, arguments.perturbed, arguments.noise)
    terminal.bench(jobs, arguments.out, arguments.workers, arguments.scheduler)


def _read_solver(text: str) -> "Method":
    from hcdhz.cli.solver import read_own_solver
    from hcdhz.methods import read_method

    return read_own_solver(text) or read_method(text)


def _of_the_collection(arguments: argparse.Namespace) -> list["Instance"]:
    from hcdhz.study import plan

    if arguments.min_n is not None or arguments.max_n is not None:
        raise ValueError("--min-n and --max-n are for --cutest. For our own problems, give --sizes.")
    return plan.Plan(
        tags=() if arguments.all else tuple(arguments.tags or (() if arguments.problems else plan.TAGS)),
        names=() if arguments.all else tuple(arguments.problems),
        sizes=plan.SIZES if arguments.sizes is None else tuple(arguments.sizes),
    ).instances()


def _of_cutest(arguments: argparse.Namespace) -> list["Instance"]:
    from hcdhz.study.cutest import cutest_instances

    if arguments.all or arguments.tags:
        raise ValueError(
            "--all and --tags are for our own problems. With --cutest, give --problems, --min-n or --max-n."
        )
    most = math.inf if arguments.problems or arguments.sizes or arguments.min_n else _USUAL_MAX_N
    most = most if arguments.max_n is None else arguments.max_n
    return cutest_instances(arguments.problems, arguments.sizes or (), arguments.min_n or 1, most)


@contextmanager
def _blaming(flags: Mapping[str, str]) -> Iterator[None]:
    try:
        yield
    except ValueError as error:
        raise ValueError(f"{' '.join(f'--{key} {text}' for key, text in flags.items())}: {error}") from None
