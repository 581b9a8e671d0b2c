"""`optimize` against the textbook, and on ten seeded pairs against random reliefs. Prints a table.

500 real cycles for each pair would take hours. So the reduced cycle ranks the random reliefs, and its best are solved.
"""

import os
import signal
import subprocess
from math import cos, radians

import numpy as np
import psutil
import pytest
from pytest import approx

import gearfea
from gearfea.engine.runner import Runner
from gearfea.inputs.reading import read_config
from gearfea.optimum.anchor import load_groups, margins_of
from gearfea.optimum.limits import Limits
from gearfea.optimum.search import Estimator, Problem
from gearfea.rating.stresses import Errors
from gearfea.stages.optimum import Search, Trial
from random_pairs import random_pair
from support import changed, codes, command_line, saved

FIRST = int(os.environ.get("GEARFEA_SEED", 2001))
SOLVED = 3

SPUR = {
    "pair": {"normal_module": 3, "center_distance": 91.6},
    "gear1": {"teeth": 24, "face_width": 24, "bore_diameter": 30, "material": {"name": "case-carburized"}},
    "gear2": {"teeth": 37, "face_width": 24, "bore_diameter": 40, "material": {"name": "case-carburized"}},
    "load": {"torque_nm": 180, "speed_rpm": 1000},
    "check": {"helix_error_um": 0},
}


@pytest.fixture(scope="module")
def workspace(tmp_path_factory):
    return tmp_path_factory.mktemp("optimize")


def test_noise_finds_the_long_relief(workspace):
    optimum = gearfea.optimize(SPUR, goal="noise", workspace=workspace)["optimum"]
    plain = gearfea.run(SPUR, contact=True, pictures=False, workspace=workspace)
    deflection, double = (
        plain["contact"]["tooth_give_um"],
        (plain["geometry"]["contact_ratio"] - 1) * 3 * np.pi * cos(radians(20)),
    )
    before, after = (optimum[name]["te_peak_to_peak_um"] for name in ("before", "after"))
    print(optimum["reliefs"], f"deflection {deflection:.1f} µm over {double:.1f} mm; {before:.2f} to {after:.2f} µm")
    assert after < before / 4 and optimum["after"]["verdict"] == "pass"
    for own, mate in ("gear1", "gear2"), ("gear2", "gear1"):
        tip, root = optimum["reliefs"][own], optimum["reliefs"][mate]
        assert tip["tip_um"] + root["root_um"] == approx(deflection, rel=0.3)
        assert max(tip["tip_length"], root["root_length"]) == approx(double, rel=0.3)


def test_safety_cancels_a_skew(workspace):
    optimum = gearfea.optimize(changed(SPUR, {"misalignment.skew_arcmin": 3}), workspace=workspace)["optimum"]
    slope = sum(each["helix_slope_um"] for each in optimum["reliefs"].values())
    print(
        f"\nslope {slope} µm; least margins", *(f"{optimum[each]['least_margin']:.2f}" for each in ("before", "after"))
    )
    assert slope == approx(-24000 * radians(3 / 60) * cos(radians(20)), abs=1)


def test_it_says_so_if_nothing_is_better(workspace):
    limits = {f"max_{each}_um": 0 for each in ("tip", "root", "crowning", "slope")}
    result = gearfea.optimize(SPUR | {"optimize": limits}, workspace=workspace)
    assert "no_improvement" in codes(result) and result["optimum"]["after"] == result["optimum"]["before"]


def test_ctrl_c_stops_the_search(workspace):
    line = command_line("optimize", saved(workspace, SPUR | {"optimize": {"seed": 5}}), "--write", "new.toml")
    job = subprocess.Popen(line, cwd=workspace, stderr=subprocess.PIPE, text=True)
    next(each for each in job.stderr if "optimum.search" in each)
    children = psutil.Process(job.pid).children()
    job.send_signal(signal.SIGINT)
    rest = job.communicate(timeout=60)[1]
    assert job.returncode == 130 and "Traceback" not in rest and "optimum.html" not in rest
    assert children and not any(each.is_running() for each in children) and not (workspace / "new.toml").exists()


def best_random(search, seed):
    """The trials of the best of 500 random reliefs by the goal, and then that of the best by its margin alone."""
    start, rng, ranked = search.start, np.random.default_rng(seed), []
    margins, loads = margins_of(start.spectrum, start.result, start.errors), load_groups(start.spectrum)[0]
    problem = Problem(
        start.study.mounting.reliefs, margins, loads, start.study.job.contact_modulus, search.goal("safety")
    )
    for shape in "linear", "parabolic":
        space = search.space(shape)
        # Half of them have only tip reliefs and one gear's helix corrections, which is the better guess.
        rows = rng.integers(*space.bounds, (250, space.bounds.shape[1]), endpoint=True)
        rows[::2] = space.nearest(rows[::2] * np.isin(np.arange(rows.shape[1]), space.main_columns))
        figures = Estimator(problem, space, [each.value for each in search.cycles]).figures(
            [space.reliefs(row) for row in rows]
        )
        ranked += zip(problem.goal.cost(figures), figures.margins.min(axis=1), [shape] * len(rows), rows, strict=True)
    chosen = [*sorted(ranked, key=lambda each: each[0])[:SOLVED], max(ranked, key=lambda each: each[1])]
    trials = [
        each.result() for each in [start.run.beside(search.tried, shape, row, "safety") for *_, shape, row in chosen]
    ]
    return trials, max(abs(each[1] / trial.least_margin - 1) for each, trial in zip(chosen, trials, strict=True))


@pytest.mark.parametrize("seed", range(FIRST, FIRST + 10))
def test_no_worse_than_the_start_or_than_random_reliefs(tmp_path, seed):
    config = random_pair(seed)
    optimum = gearfea.optimize(config, workspace=tmp_path)["optimum"]
    before, after = optimum["before"], optimum["after"]
    level = before["convergence"][1]
    errors = Errors(tuple(level["root_error"]), level["pressure_error"], 0.05)
    with Runner(tmp_path) as runner:
        search = Search(Trial(runner, read_config(config), errors), Limits())
        (trials, off), ours, goal = (
            best_random(search, seed),
            Trial(runner, read_config(optimum["config"]), errors),
            search.goal("safety"),
        )
        best = min(trials, key=lambda each: each.cost(goal))
        shown = [(before["least_margin"], before["tip_load"]), (after["least_margin"], after["tip_load"])]
        shown += [(each.least_margin, each.edge_loads[0]) for each in (best, trials[-1])]
        gain = after["max_torque_nm"] / max(before["max_torque_nm"], 1e-30) - 1
        cells = " | ".join(f"{margin:.3f} ({tips:.0%})" for margin, tips in shown)
        print(f"\n| {config['name']} | {cells} | {gain:+.0%} | {off:.1%} | {ours.cost(goal) - best.cost(goal):+.3f} |")
        assert after["least_margin"] >= before["least_margin"]
        assert (
            ours.cost(goal) <= best.cost(goal) or not optimum["improved"] and best.least_margin < before["least_margin"]
        )
