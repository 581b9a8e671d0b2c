"""The course of `optimize`: search, put the best to real cycles, and search again from there if they disagree."""

from dataclasses import dataclass

import numpy as np

from gearfea.arrays import Floats
from gearfea.optimum.goal import Goal, GoalName
from gearfea.optimum.search import Found
from gearfea.stages.optimum import Search, Trial

GENERATIONS, AGAIN, SKETCH = (22, 12), (0, 14), (12, 0)
"""Those of `search`: for the goal, for a second search, and for the other goal, which is only shown."""

CLOSE = 0.03
"""A shape whose best is estimated to cost this much more than the other's is not put to the test."""

AGREEMENT = 0.01
"""If the estimate of the best margin is further off its real one, the search is tied to that and repeated."""

CORNER_PRICE = 0.01
"""What a linear relief must gain over a parabolic one. Its corner has a pressure that no criterion judges."""

WORTHWHILE = 0.005
"""The least gain that counts as one."""


@dataclass(frozen=True)
class Outcome:
    best: Trial | None
    """None if nothing is better than the start."""
    rival: Trial | None
    """The best for the other goal, by a shorter search."""
    front: Floats
    """Rows of least margin and transmission error: the estimated trade between them."""


def best_reliefs(search: Search, name: GoalName) -> Outcome:
    start, shapes, goal = search.start, search.limits.shapes, search.goal(name)
    other: GoalName = "noise" if name == "safety" else "safety"
    started = search.found(start, name, shapes, GENERATIONS)
    sketch = search.found(start, other, shapes[-1:], SKETCH)[0]
    rival = start.run.beside(lambda: search.tried(shapes[-1], sketch.value.rows[0], other))
    lowest = min(each.value.costs[0] for each in started)
    close = [
        (shape, each.value) for shape, each in zip(shapes, started, strict=True) if each.value.costs[0] < lowest + CLOSE
    ]
    tests = [start.run.beside(search.tried, shape, found.rows[0], name) for shape, found in close]
    trials = [(trial, *each) for test, each in zip(tests, close, strict=True) if (trial := test.result())]
    if trials:
        trial, shape, found = min(trials, key=lambda each: _cost(each[0], goal))
        unpassed = name == "noise" and goal.shortfall(np.array([[each.margin for each in trial.criteria]]))[0] > 0
        if unpassed or abs(found.least_margins[0] / trial.least_margin - 1) > AGREEMENT:
            again = search.found(trial, name, [shape], AGAIN)[0].value
            trials += [(each, shape, again) for each in [search.tried(shape, again.rows[0], name)] if each]
    every = [trial for trial, *_ in trials] + [each for each in [rival.result()] if each]
    better = [each for each in every if _is_better(each, start, goal)]
    noisy = [each.value for each in started] if name == "noise" else [sketch.value]
    return Outcome(min(better, key=lambda each: _cost(each, goal), default=None), rival.result(), _front(noisy))


def _cost(trial: Trial, goal: Goal) -> float:
    cornered = any((each.tip or each.root) and not each.parabolic for each in trial.study.mounting.reliefs)
    return trial.cost(goal) + CORNER_PRICE * cornered


def _is_better(trial: Trial, start: Trial, goal: Goal) -> bool:
    """Whether it gains something, and gives up nothing of the goal, nor a pass."""
    passes = [all(each.status == "pass" for each in either.criteria) for either in (trial, start)]
    safer = trial.least_margin >= start.least_margin
    if goal.name == "safety":
        return safer and passes[0] >= passes[1] and trial.cost(goal) < start.cost(goal) - WORTHWHILE
    if passes[0] != passes[1]:
        return passes[0]
    quieter = trial.noise_um < (1 - WORTHWHILE) * start.noise_um
    return quieter if passes[0] else safer and trial.cost(goal) < start.cost(goal) - WORTHWHILE


def _front(found: list[Found]) -> Floats:
    """The rows that no other beats in both margin and transmission error."""
    points = np.concatenate([np.column_stack([each.least_margins, each.noise]) for each in found])
    points = points[np.argsort(-points[:, 0])]
    return points[points[:, 1] <= np.minimum.accumulate(points[:, 1])]
