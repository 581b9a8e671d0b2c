"""The engine alone, on stages that know no gears."""

import os
from dataclasses import dataclass

import numpy as np
import pytest

import gearfea
from gearfea.arrays import Floats
from gearfea.engine.runner import FIRST_INPUT, PARENT, Runner, stage
from gearfea.engine.stored import Files, Stored

pytestmark = pytest.mark.usefixtures("importable")


@pytest.fixture
def importable(monkeypatch):
    """The children import this module by its name."""
    monkeypatch.syspath_prepend(os.path.dirname(os.path.dirname(os.path.dirname(__file__))))


@dataclass(frozen=True)
class Ramp:
    values: Floats
    ends: tuple[float, float]
    note: str | None = None


@stage("ramp")
def ramp(count: int) -> Ramp:
    if count < 0:
        raise gearfea.AnalysisError("no such ramp")
    return Ramp(np.arange(float(count)), (0.0, count - 1.0))


@stage("listing", PARENT)
def listing(of: Stored[Ramp]) -> Files:
    return {"inner/sum.txt": str(of.value.values.sum()).encode()}


@stage("process", FIRST_INPUT)
def process_id(of: Stored[Ramp], number: int) -> int:
    return os.getpid()


def test_values_come_back_typed_from_a_child_and_from_the_cache(tmp_path):
    for cached in False, True:
        with Runner(tmp_path, cores=2) as run:
            made = run(ramp, 4)
            assert run(listing, made).paths["inner/sum.txt"].read_text() == "6.0"
            assert (made.value.values.tolist(), made.value.ends, made.value.note) == ([0, 1, 2, 3], (0, 3), None)
            assert [(each.name, each.cached) for each in run.records] == [("ramp", cached), ("listing", cached)]


def test_stages_of_one_home_share_a_process(tmp_path):
    with Runner(tmp_path, cores=2) as run:
        ramps = [run(ramp, count) for count in (2, 3)]
        started = [[run(process_id, each, number) for number in range(4)] for each in ramps]
        assert [len({each.value for each in row} - {os.getpid()}) for row in started] == [1, 1]


def test_a_failure_names_its_stage_and_reaches_those_that_wait(tmp_path):
    with Runner(tmp_path, cores=1) as run:
        with pytest.raises(gearfea.AnalysisError, match="The stage ramp.left failed: no such ramp"):
            run(listing, run.labelled("left")(ramp, -1)).wait()
        assert run(ramp, 2).value.ends == (0, 1)
