"""The `check` command: may these gears be released?"""

from dataclasses import asdict, replace
from typing import Any

from gearfea.commands.rate import demands_of, missing_limits, rating_values
from gearfea.engine.cache import Workspace
from gearfea.engine.results import Result, listed, replacing_results
from gearfea.engine.runner import Progress, Stages
from gearfea.errors import InputError
from gearfea.findings import Finding
from gearfea.inputs.config import Config
from gearfea.inputs.job import GEARS
from gearfea.inputs.reading import ConfigSource
from gearfea.rating import review
from gearfea.rating.criteria import load_case
from gearfea.rating.helix_error import allowed_helix_error
from gearfea.rating.largest_torque import TorqueLimit
from gearfea.rating.stresses import Stresses
from gearfea.rating.verdict import Criterion, Status, governing, overall
from gearfea.stages.analysis import Analysis
from gearfea.stages.ladder import Ladder, Level, stresses_in


def check(config: ConfigSource, *, workspace: Workspace = ".", progress: Progress | None = None) -> Result:
    """The whole analysis, a verdict in `result["check"]["verdict"]`, and `report.html` in `results/NAME`."""
    with replacing_results(config, workspace) as tables, Stages(workspace, progress=progress) as stages:
        return checked(tables, stages, workspace)


def checked(config: Config, stages: Stages, workspace: Workspace) -> Result:
    analysis = Analysis(config, stages, contact=True, driven=True)
    return analysis.published(_Check(analysis).summary(), workspace)


def _faults(findings: list[dict[str, str]]) -> list[Criterion]:
    """A failed criterion for each kind of error finding."""
    codes = sorted({finding["code"] for finding in findings if finding["severity"] == "error"})
    return [Criterion(f"finding {code}", 1, 0, "", 0.0, 1.0) for code in codes]


class _Check:
    def __init__(self, analysis: Analysis) -> None:
        self.analysis, self.stages, self.job = analysis, analysis.stages, analysis.job
        self.demands = demands_of(analysis.config, self.job)
        if text := next(missing_limits(self.demands), None):
            raise InputError(text)
        assert self.job.torque_nm and analysis.excitation
        self.case, self.excitation = load_case(self.demands, self.job.torque_nm), analysis.excitation
        typed = analysis.config.check.helix_error_um
        self.helix_error = allowed_helix_error(self.job.pair, self.case.rating.case) if typed is None else typed
        self.ladder = Ladder(analysis, self.case, self.helix_error)
        self.limit: TorqueLimit | None = None

    def summary(self) -> dict[str, Any]:
        analysis, ladder = self.analysis, self.ladder
        summary = analysis.run(meanwhile=lambda gears: self._ahead())
        summary["rating"], findings = rating_values(self.demands, self.case.torque_nm)
        # The modes' response stands in for the findings that go by frequencies alone.
        findings += [Finding(**each) for each in summary["findings"] if each["code"] not in ("resonance", "few_modes")]
        modes = [summary[name]["modal"]["frequencies_hz"] for name in GEARS]
        unknown = {
            f"{n} resonance"
            for n, each in zip(GEARS, modes, strict=True)
            if each[-1] < self.excitation.reach(self.excitation.harmonics)[1]
        }

        levels = [ladder.level(ladder.names[0])]
        for name in ladder.names[1:]:
            levels.append(last := ladder.level(name, levels[-1]))
            assert last.errors
            criteria = self.case.criteria(last.service, last.errors) + _faults(summary["findings"])
            if overall(criteria) != "inconclusive":
                break
        criteria = [replace(each, error=1.0) if each.name in unknown else each for each in criteria]
        verdict, helix = overall(criteria), self._helix_error(last)
        limit = self._agreeing_limit(summary, verdict, bool(unknown))
        summary["check"] = self._values(levels, criteria, limit) | {"helix_error": helix}
        findings += review.review_against_rating(self.case, last.nominal, verdict == "pass")
        cost = max(*helix["root_cost"], helix["pressure_cost"])
        findings += review.review_helix_error(analysis.mounting, self.helix_error, cost)
        for index, frequencies in enumerate(modes):
            findings += review.review_resonance(index, frequencies, self.excitation, last.service)
        summary["findings"] = listed([*findings, *review.review_torque_limit(limit)])
        analysis.write(
            "post.report", "report.page", analysis.plotter, {"summary": summary, "pictures": analysis.pictures}
        )
        return summary

    def _ahead(self) -> None:
        """What the verdict will need in any case, while the main cycle is solved and drawn."""
        analysis, ladder, force = self.analysis, self.ladder, self.case.service_force
        patterns = ladder.cycles(ladder.names[1], force, sorted({0.0, *ladder.helix_errors}))
        inputs = {
            "pair": self.job.pair,
            "excitation": self.excitation,
            "speed_rpm": self.job.speed_rpm,
            "modes": [analysis.tooth_modes(index).values["frequencies_hz"] for index in range(2)],
            "torsional_rpm": self.case.rating.dynamics.resonance_speed,
            "patterns": list(zip(sorted({0.0, *ladder.helix_errors}), patterns, strict=True)),
        }
        self.stages.beside(analysis.write, "post.charts", "charts.report", analysis.plotter, inputs)
        ladder.level(ladder.names[0])
        if not _faults(analysis.sheet()["findings"]):
            self.limit = ladder.largest_torque()

    def _agreeing_limit(self, summary: dict[str, Any], verdict: Status, modes_unknown: bool) -> TorqueLimit:
        """The search's answer, with what it does not see: the static root's yield, and a verdict from a finer mesh."""
        if (limit := self.limit) is None:
            return TorqueLimit(0.0, 0.0, _faults(self.analysis.sheet()["findings"])[0].name)
        torque = self.case.torque_nm
        for name, manufacturing in zip(GEARS, self.demands.manufacturing_data, strict=True):
            strength = manufacturing.strength.yield_strength or 0.01 * manufacturing.elastic.youngs_modulus
            if (most := torque * strength / summary[name]["static"]["root_von_mises"]) < limit.largest:
                limit = TorqueLimit(most, min(limit.assured, 0.9 * most), "finding beyond_yield")
        return limit.agreeing_with(verdict, torque, modes_unknown)

    def _helix_error(self, level: Level) -> dict[str, Any]:
        errors = sorted({0.0, *self.ladder.helix_errors})
        entries = self.ladder.cycles(level.name, self.case.service_force, errors)
        cases = dict(zip(errors, map(stresses_in, entries), strict=True))
        return {
            "amount_um": self.helix_error,
            "from_grades": self.analysis.config.check.helix_error_um is None,
            "cases": [{"helix_error_um": error} | _listed(each) for error, each in cases.items()],
            "root_cost": [level.service.root[index] / cases[0.0].root[index] - 1 for index in range(2)],
            "pressure_cost": level.service.flank / cases[0.0].flank - 1,
        }

    def _values(self, levels: list[Level], criteria: list[Criterion], limit: TorqueLimit) -> dict[str, Any]:
        last, factors = levels[-1], self.case.factors(levels[-1].service)
        assert last.errors
        values: dict[str, Any] = {
            "verdict": overall(criteria),
            "governing": governing(criteria).name,
            "criteria": [asdict(each) | {"status": each.status, "passed": each.status == "pass"} for each in criteria],
            "max_torque_nm": limit.largest,
            "assured_torque_nm": limit.assured,
            "torque_limited_by": limit.limited_by,
            "torque_bracket_nm": limit.bracket and list(limit.bracket),
            "dynamic_factor": self.case.dynamic_factor,
            "service_torque_nm": self.case.service_factor * self.case.torque_nm,
            "service_pressure": last.service.flank,
            "K_Halpha": factors.pitch_flank,
            "not_covered": review.not_covered(self.demands),
            "convergence": [
                {"mesh": level.name, **_listed(level.nominal), "peak_pressure": level.peak_pressure}
                | {"service": _listed(level.service)}
                | {
                    "root_error": level.errors and list(level.errors.root),
                    "pressure_error": level.errors and level.errors.flank,
                }
                for level in levels
            ],
        }
        for index, name in enumerate(GEARS):
            root, flank = (
                next(c for c in criteria if c.name.startswith(f"{name} {kind}")) for kind in ("root fatigue", "flank")
            )
            values[name] = {
                "root_stress": last.nominal.root[index],
                "root_error": last.errors.root[index],
                "root_safety": root.safety,
                "flank_safety": flank.safety,
                "fe_over_rating": last.nominal.root[index] / self.case.rating.gears[index].form.nominal_root_stress,
                "service_root_stress": last.service.root[index],
                "vibration_stress": last.service.vibration.root_stress[index],
                "K_Falpha": factors.pitch_root[index],
                "Y_B": factors.rim[index],
                "sharp_root_factor": factors.fillet[index],
            }
        return values


def _listed(stresses: Stresses) -> dict[str, Any]:
    return {"root_stress": list(stresses.root), "rated_pressure": stresses.flank}
