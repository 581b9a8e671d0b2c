"""The search itself: scipy's differential evolution on the reduced cycles."""

from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np
from scipy.optimize import differential_evolution

from gearfea.arrays import Floats, Ints
from gearfea.optimum.anchor import POWERS, SCALES, Load, Margin
from gearfea.optimum.goal import Figures, Goal
from gearfea.optimum.reduced import ENDS, ERROR, TIPS, ReducedCycle, Reliefs, responses
from gearfea.optimum.space import DEPTHS, KEYS, Space
from gearfea.progress import advance
from gearfea.rating.helix_error import with_helix_error

POPULATION = 40

PRUNINGS = 3
"""How often, at the end, the best row is tried without each of its modifications."""

DAMAGE_POWER = 9.0
"""Of the load per length: about that of the life curves, by which the loads of a duty count in a margin."""

PLAINNESS = {"safety": 0.003, "noise": 0.015}
"""The cost of each modification, so that one that does nothing stays off the drawing."""


@dataclass(frozen=True)
class Problem:
    """A real check, and the loads at which other reliefs are compared with it."""

    anchor: Reliefs
    """Those that were checked."""
    margins: list[Margin]
    loads: list[Load]
    modulus: float
    goal: Goal


@dataclass(frozen=True)
class Found:
    """All rows that were tried, the best first, with their estimates."""

    rows: Ints
    costs: Floats
    least_margins: Floats
    noise: Floats
    """0 if the goal did not need it."""


class Estimator:
    """The figures of any reliefs: the anchor's real ones, times the ratios of the reduced cycles."""

    def __init__(self, problem: Problem, space: Space, cycles: Sequence[ReducedCycle]) -> None:
        self._problem, self._cycles = problem, cycles
        self._sides = space.start, space.start.reversed()
        # Crossed gears stay conjugate under a helix error, which only moves their path.
        self._error = space.helix_error_um * space.start.pair.parallel
        self._anchor = self._service([problem.anchor])

    def _solved(self, side: int, force: float, reliefs: Sequence[Reliefs], errors: set[float]) -> Floats:
        """The responses, (errors, sets, quantities)."""
        mounting = self._sides[side]
        erred = [
            with_helix_error(replace(mounting, reliefs=each), error).reliefs for error in errors for each in reliefs
        ]
        found = responses(self._cycles[side], mounting, self._problem.modulus, erred, force)
        return found.reshape(len(errors), len(reliefs), -1)

    def _service(self, reliefs: Sequence[Reliefs]) -> Floats:
        """The worst responses to each service load, (loads, sets, quantities)."""
        errors = {-self._error, self._error}
        return np.array(
            [self._solved(each.side, each.service_force, reliefs, errors).max(axis=0) for each in self._problem.loads]
        )

    def figures(self, reliefs: Sequence[Reliefs]) -> Figures:
        problem, solved = self._problem, self._service(reliefs)
        quiet = problem.goal.quiet_um
        shaken = (solved[..., ERROR] + quiet) / (self._anchor[..., ERROR] + quiet)
        margins = np.empty((len(reliefs), len(problem.margins)))
        for column, each in enumerate(problem.margins):
            scales = np.ones(len(reliefs))
            if each.quantity is not None:
                ratios = (solved[..., each.quantity] / self._anchor[..., each.quantity]) ** (1 / POWERS[each.quantity])
                ratios = ratios + each.shaken * (shaken - ratios)
                scales = (np.array(each.weights) @ ratios**DAMAGE_POWER) ** (1 / DAMAGE_POWER)
            known = np.log(np.maximum(each.values, 1e-9))
            beyond = np.maximum(1.0, scales / SCALES[-1]) ** 0.5
            margins[:, column] = np.exp(np.interp(np.log(scales), np.log(SCALES), known)) / beyond
        noise = np.zeros(len(reliefs))
        for load in problem.loads if problem.goal.name == "noise" else ():
            running = self._solved(load.side, load.running_force, reliefs, {-self._error, 0.0, self._error})
            noise += load.time_share * running[..., ERROR].mean(axis=0)
        return Figures(margins, noise, solved[0][:, [TIPS, ENDS]])


def search(problem: Problem, space: Space, cycles: Sequence[ReducedCycle], generations: tuple[int, int]) -> Found:
    """The rows of two evolutions of so many generations: in the main columns, and then in all, round the best."""
    estimator, (low, high), random = (
        Estimator(problem, space, cycles),
        space.bounds,
        np.random.default_rng(space.limits.seed),
    )
    tried: dict[tuple[int, ...], tuple[float, float, float]] = {}
    done = 0

    def costs(rows: Ints) -> Floats:
        nonlocal done
        rows = _plain(rows, low)
        if new := [row for row in dict.fromkeys(map(tuple, rows.tolist())) if row not in tried]:
            figures = estimator.figures([space.reliefs(np.array(row)) for row in new])
            used = np.count_nonzero(np.reshape(new, (len(new), 2, -1))[..., DEPTHS], axis=(1, 2))
            cost = np.nan_to_num(problem.goal.cost(figures) + PLAINNESS[problem.goal.name] * used, nan=1e9)
            tried.update(zip(new, zip(cost, figures.margins.min(axis=1), figures.noise, strict=True), strict=True))
        advance((done := done + 1) / (sum(generations) + 4 + PRUNINGS))
        return np.array([tried[row][0] for row in map(tuple, rows.tolist())])

    def evolve(columns: Ints, first: Ints, count: int) -> None:
        """The other columns keep the values of the first row."""
        if not (columns := columns[high[columns] > low[columns]]).size or not count:
            return

        def of_columns(values: Floats) -> Floats:
            rows = np.tile(first[0], (values.shape[1], 1))
            rows[:, columns] = np.rint(values.T)
            return costs(rows)

        bounds, whole = list(zip(low[columns], high[columns], strict=True)), np.ones(len(columns), dtype=bool)
        options = {"vectorized": True, "updating": "deferred", "polish": False, "tol": 0.0, "recombination": 0.85}
        differential_evolution(
            of_columns,
            bounds,
            strategy="currenttobest1bin",
            maxiter=count,
            mutation=(0.4, 0.9),
            seed=random,
            init=first[:, columns],
            integrality=whole,
            **options,
        )

    def best() -> Ints:
        return np.array(sorted(tried, key=lambda row: tried[row][0]))

    main = np.isin(np.arange(len(low)), space.main_columns)
    drawn = space.nearest(np.where(main, random.uniform(low, high, (2 * POPULATION, len(low))), 0.0))
    costs(np.vstack([space.textbook(), drawn]))
    evolve(space.main_columns, np.resize(best(), (POPULATION, len(low))), generations[0])
    costs(space.row_of(problem.anchor)[None])
    # Each neighbour differs from the best in a few columns.
    moves = random.normal(size=(POPULATION, len(low))) * (random.random((POPULATION, len(low))) < 0.35)
    moves[0] = 0.0
    evolve(np.arange(len(low)), space.nearest(best()[0] + moves * np.maximum(0.15 * (high - low), 1)), generations[1])
    depths = np.isin(np.arange(len(low)) % len(KEYS), DEPTHS)
    for _ in range(PRUNINGS):
        costs(best()[0] * (1 - np.eye(len(low), dtype=np.int64)[depths]))
    rows = best()
    return Found(rows, *np.array([tried[row] for row in map(tuple, rows.tolist())]).T)


def _plain(rows: Ints, low: Ints) -> Ints:
    """The rows with one length for every relief of no depth, so that equal reliefs are equal rows."""
    rows, lengths = rows.copy(), [column for column in range(len(low)) if KEYS[column % len(KEYS)].endswith("length")]
    rows[:, lengths] = np.where(rows[:, np.subtract(lengths, 1)] > 0, rows[:, lengths], low[lengths])
    return rows
