"""The `check` command: may these gears be released?"""

from dataclasses import asdict
from typing import Any

from gearfea.errors import InputError
from gearfea.findings import Finding
from gearfea.geometry.review import review_gear
from gearfea.rating.criteria import Demands
from gearfea.rating.verdict import Criterion, Resonance, overall
from gearfea.workflow.analysis import Analysis
from gearfea.workflow.cache import Workspace
from gearfea.workflow.config import Config
from gearfea.workflow.job import GEARS
from gearfea.workflow.ladder import Ladder, Level
from gearfea.workflow.rate import demands_of, missing_limits
from gearfea.workflow.reading import ConfigSource
from gearfea.workflow.results import Result, listed, replacing_results
from gearfea.workflow.solved import SolvedGear
from gearfea.workflow.stages import Progress, Stages

LARGE_DIFFERENCE = 0.2
UNLIKE_ISO = (
    "ISO 6336. The verdict uses the FE value. Misalignment, reliefs, load sharing or a thin rim can explain it: look "
    "at the contact pattern."
)
UNLIKE_ESTIMATE = (
    "the hand estimate, which can only guess how much of the tooth carries. The verdict uses the FE value."
)
NOT_COVERED = [
    "wear and scuffing, which often govern crossed gears",
    "micropitting, and fracture that starts under the hardened case",
    "the dynamics and the deflection of shafts, bearings and housing",
    "pitch and profile errors, beyond their share in the dynamic factor",
    "friction, temperature and residual stress",
    "the pressure on sharp edges",
]


def check(config: ConfigSource, *, workspace: Workspace = ".", progress: Progress | None = None) -> Result:
    """The whole analysis, a verdict in `result["check"]["verdict"]`, and `report.html` in `results/NAME`."""
    with replacing_results(config, workspace) as tables, Stages(workspace, progress=progress) as stages:
        return checked(tables, stages, workspace)


def checked(config: Config, stages: Stages, workspace: Workspace) -> Result:
    analysis = Analysis(config, stages, contact=True)
    return analysis.published(_Check(analysis).summary(), workspace)


def _some_torque_passes(fixed: list[Criterion]) -> bool:
    return all(each.status != "fail" or each.name == "finding beyond_yield" for each in fixed)


class _Check:
    def __init__(self, analysis: Analysis) -> None:
        self.analysis, self.stages, self.job = analysis, analysis.stages, analysis.job
        self.demands: Demands = demands_of(analysis.config, self.job)
        if text := next(missing_limits(self.demands), None):
            raise InputError(text)
        table, speed = analysis.config.check, self.demands.service.speed_rpm
        speeds = [speed, *(table.speed_range_rpm or [])]
        self.resonance = Resonance((min(speeds), max(speeds)), table.harmonics, table.resonance_margin)
        self.load = {"demands": self.demands, "torque_nm": self.job.torque_nm}
        self.ladder = Ladder(analysis)

    def summary(self) -> dict[str, Any]:
        stages = self.stages
        summary = self.analysis.run(meanwhile=self._ahead)
        rated = stages.run("geometry.rating", "verdict.rating", None, **self.load).values
        findings = [Finding(**finding) for finding in summary["findings"] + rated["findings"]]
        fixed = self._fixed([summary[name]["modal"]["frequencies_hz"] for name in GEARS], findings)

        levels = [self.ladder.level(self.ladder.names[0])]
        for name in self.ladder.names[1:]:
            levels.append(self.ladder.level(name, levels[-1]))
            criteria = self._criteria(levels[-1])
            if overall(criteria) != "inconclusive" or overall(fixed) == "fail":
                break
        summary["rating"] = rated["rating"]
        summary["check"] = self._values(summary, levels, criteria, fixed)
        summary["findings"] = listed(findings + self._findings(summary, fixed))
        inputs = {"summary": summary, "pictures": self.analysis.pictures}
        self.analysis.write("post.report", "report.page", self.analysis.plotter, inputs)
        return summary

    def _fixed(self, modes: list[list[float]], findings: list[Finding]) -> list[Criterion]:
        """The criteria that need no loaded cycle: resonance first."""
        teeth = self.job.pair.gears[0].teeth
        errors = sorted({finding.code for finding in findings if finding.severity == "error"})
        return [
            *(self.resonance.criterion(name, teeth, each) for name, each in zip(GEARS, modes, strict=True)),
            *(Criterion(f"finding {code}", 1, 0, "", 0.0, 1.0) for code in errors),
        ]

    def _ahead(self, gears: list[SolvedGear]) -> None:
        """What the verdict will need in any case, while the main cycle is solved and drawn."""
        analysis, modes = self.analysis, [gear.modal.values["frequencies_hz"] for gear in gears]
        inputs = {"pair": self.job.pair, "resonance": self.resonance, "speed_rpm": self.job.speed_rpm, "modes": modes}
        self.stages.beside(analysis.write, "post.charts", "charts.report", analysis.plotter, inputs)
        if _some_torque_passes(self._fixed(modes, [Finding(**each) for each in analysis.sheet()["findings"]])):
            self.stages.beside(self.ladder.largest_torque, self.ladder.names[1], self.demands)
        for name in self.ladder.names[:2]:
            self.ladder.level(name)

    def _criteria(self, level: Level) -> list[Criterion]:
        inputs = self.load | {"stresses": level.stresses, "errors": level.errors}
        entry = self.stages.run(f"contact.{level.name}.criteria", "verdict.criteria", None, **inputs)
        return [Criterion(**each) for each in entry.values["criteria"]]

    def _values(
        self, summary: dict[str, Any], levels: list[Level], stressed: list[Criterion], fixed: list[Criterion]
    ) -> dict[str, Any]:
        last, criteria = levels[-1], stressed + fixed
        assert last.errors and self.job.torque_nm
        torque = 0.0
        if _some_torque_passes(fixed):
            torque = self.ladder.largest_torque(last.name, self.demands)
            for name, making in zip(GEARS, self.demands.makings, strict=True):
                if strength := making.strength.yield_strength:  # beyond it in the static root, the finding is an error
                    torque = min(torque, self.job.torque_nm * strength / summary[name]["static"]["root_von_mises"])
        # A pressure goes as the square or the cube root of the torque, so its error counts that many times.
        power = 3 if summary["hertz"]["kind"] == "point" else 2
        spare = {each: each.margin ** (1 if "root" in each.name else power) for each in stressed}
        first = min(stressed, key=spare.__getitem__)
        order = ("fail", "inconclusive", "pass")
        governing = min(criteria, key=lambda each: (order.index(each.status), each.margin))
        values = {
            "verdict": overall(criteria),
            "governing": governing.name,
            "criteria": [asdict(each) | {"status": each.status, "passed": each.status == "pass"} for each in criteria],
            "max_torque_nm": torque,
            "assured_torque_nm": torque / (1 + 1.2 * first.error) ** (1 if "root" in first.name else power),
            "not_covered": self._not_covered(),
            "convergence": [
                {"mesh": level.name, "root_stress": list(level.stresses.root), "peak_pressure": level.stresses.flank}
                | {
                    "root_error": level.errors and list(level.errors.root),
                    "pressure_error": level.errors and level.errors.flank,
                }
                for level in levels
            ],
        }
        for index, name in enumerate(GEARS):
            root, flank = (
                next(c for c in stressed if c.name.startswith(f"{name} {kind}")) for kind in ("root fatigue", "flank")
            )
            values[name] = {
                "root_stress": last.stresses.root[index],
                "root_error": last.errors.root[index],
                "root_safety": root.safety,
                "flank_safety": flank.safety,
                "fe_over_rating": last.stresses.root[index] / summary["rating"][name]["nominal_root_stress"],
            }
        return values

    def _not_covered(self) -> list[str]:
        missing = []
        for name, gear, making in zip(GEARS, self.job.pair.gears, self.demands.makings, strict=True):
            if any(finding.code == "thin_rim" for finding in review_gear(gear, name)):
                missing.append(f"the bending of {name}'s thin rim: the FE model holds its bore rigidly")
            if making.strength.yield_strength is None:
                missing.append(f"yield under {name}'s contact: add {name}.material.yield_strength")
            if making.strength.treatment is None:
                missing.append(f"{name}'s root under peak load: add {name}.material.treatment")
            if making.web_width is not None:
                missing.append(f"{name}'s web: the FE model is held at the inside of the rim")
            if making.idler:
                missing.append(f"{name}'s other mesh: check that pair too")
        return missing + NOT_COVERED

    def _findings(self, summary: dict[str, Any], fixed: list[Criterion]) -> list[Finding]:
        findings = []
        for name, resonance in zip(GEARS, fixed, strict=False):
            if abs((ratio := summary["check"][name]["fe_over_rating"]) - 1) > LARGE_DIFFERENCE:
                text = f"{name}'s FE root stress is {ratio:.2f} times the nominal one of "
                if self.job.pair.parallel:
                    findings.append(Finding("differs_from_rating", "warning", text + UNLIKE_ISO))
                else:
                    findings.append(Finding("differs_from_rating", "note", text + UNLIKE_ESTIMATE))
            if resonance.error >= 1:
                text = f"{name}'s computed modes end below the highest harmonic of the mesh. Raise modal.modes."
                findings.append(Finding("resonance_unknown", "warning", text))
        return findings
