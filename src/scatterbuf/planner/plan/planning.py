"""From a task table to a buffered, simulated plan."""

import logging
import math
from dataclasses import replace
from fractions import Fraction

from scatterbuf.baseline.genetic import genetic_search
from scatterbuf.flows.chaining import chaining
from scatterbuf.inputs.tasks.table import TaskTable
from scatterbuf.inputs.tasks.time_grid import Grid, put_on_grid, steps_per_unit
from scatterbuf.model.durations import DurationModel, Durations
from scatterbuf.model.flow import flow_network
from scatterbuf.model.problem import Problem, finalise
from scatterbuf.model.streams import Streams
from scatterbuf.planner.plan.assembly import assemble
from scatterbuf.planner.plan.buffering import Bufferer
from scatterbuf.planner.plan.deadline import DeadlineSearch
from scatterbuf.planner.plan.effort import Effort, effort_for
from scatterbuf.planner.plan.result import Plan
from scatterbuf.planner.plan.scoring import score
from scatterbuf.support.errors import InputError

DEFAULT_CONFIDENCE, DEFAULT_SIGMA = 0.8, 0.3
MOST_DUE_FACTOR = 10

logger = logging.getLogger(__name__)


def plan(
    project: TaskTable,
    *,
    due: float | None = None,
    due_factor: float | None = None,
    confidence: float | None = None,
    method: str | None = None,
    sigma: float = DEFAULT_SIGMA,
    end_weight: float | None = None,
    seed: int = 1,
) -> Plan:
    """Level the resources, place buffers, and simulate the result on fresh draws.

    Give at most one of `due` (in the project's unit), `due_factor` (times the shortest makespan
    found) and `confidence` (of meeting the due date; 0.8 by default). `sigma` is for tasks with no
    uncertainty of their own. `end_weight` is the cost of finishing one unit late, by default 5 x
    sqrt(tasks) mean weights. Raises `InputError` if an option is out of range or cannot be met.
    """
    _check_options(due, due_factor, confidence, sigma, end_weight)
    effort = effort_for(len(project.tasks), method)
    grid = put_on_grid(project, steps_per_unit(project, effort.time_steps))
    if end_weight is not None:
        grid.project.weights[-1] = end_weight
    # Not the file's name: the same plan in another file must give the same schedule.
    problem = _level(grid, effort, sigma, Streams(seed, "plan", "plan"))
    bufferer, steps = Bufferer(problem, effort), grid.steps_per_unit

    if due is None and due_factor is None:
        schedule, promise = DeadlineSearch(bufferer, confidence or DEFAULT_CONFIDENCE).run()
        due_date = _rounded_up(Fraction(promise) / steps)
    else:
        due_date = _due_date(due, due_factor, Fraction(problem.due_date, steps), project.unit)
        schedule = bufferer.for_due_date(math.floor(due_date * steps))
    finalise(replace(problem, due_date=math.floor(due_date * steps)), schedule)

    notes = [*project.notes, *grid.notes, *_sigma_notes(project, sigma)]
    logger.info("simulating the plan")
    scores = score(problem, schedule, float(due_date * steps))
    return assemble(
        project, grid, problem.baseline, schedule, scores, float(due_date), effort.method, notes
    )


def _level(grid: Grid, effort: Effort, sigma: float, streams: Streams) -> Problem:
    logger.info("levelling the resources")
    project, population = grid.project, min(100, effort.schedules // 40)
    baseline = genetic_search(
        project, streams.rng("search"), schedules=effort.schedules, population=population
    )
    transfers = chaining(project, baseline)
    network, durations = (
        flow_network(project, transfers),
        Durations(project, DurationModel(sigma, rounded=False)),
    )
    return Problem(project, baseline, transfers, network, durations, int(baseline[-1]), streams)


def _check_options(
    due: float | None,
    due_factor: float | None,
    confidence: float | None,
    sigma: float,
    end_weight: float | None,
) -> None:
    if sum(option is not None for option in (due, due_factor, confidence)) > 1:
        raise InputError("give only one of --due, --due-factor and --confidence")
    for option, value, low, high in (
        ("--due", due, 0, 1e9),
        ("--due-factor", due_factor, 1, MOST_DUE_FACTOR),
        ("--confidence", confidence, 0.01, 0.999),
        ("--sigma", sigma, 0, 3),
        ("--end-weight", end_weight, 1e-6, 1e12),
    ):
        if value is not None and not low <= value <= high:
            raise InputError(f"{option} is {value:g}; it must be from {low:g} to {high:g}")


def _due_date(due: float | None, factor: float | None, makespan: Fraction, unit: str) -> Fraction:
    if due is None:
        return Fraction(str(factor)) * makespan
    due_date = Fraction(due).limit_denominator(10**6)
    if due_date < makespan:
        raise InputError(
            f"the due date of {due:g} {unit} cannot be met: the shortest makespan found is "
            f"{math.ceil(makespan * 100) / 100:g} {unit}; allow more time or more resources"
        )
    if due_date > MOST_DUE_FACTOR * max(makespan, Fraction(1)):
        raise InputError(
            f"the due date of {due:g} {unit} is over {MOST_DUE_FACTOR} times the makespan of "
            f"{float(makespan):g} {unit}, which is the limit; check its unit"
        )
    return due_date


def _rounded_up(time: Fraction) -> Fraction:
    """To two decimals, or to as many as give three digits."""
    scale = 100
    while 0 < time * scale < 100:
        scale *= 10
    return Fraction(math.ceil(time * scale), scale)


def _sigma_notes(table: TaskTable, sigma: float) -> list[str]:
    plain = [t for t in table.tasks if t.duration and t.estimates is None and t.sigma is None]
    note = (
        f"{len(plain)} of {len(table.tasks)} tasks have no uncertainty of their own and are taken "
        f"as lognormal with sigma {sigma:g}; --sigma sets another."
    )
    return [note] if plain else []
