"""The cycles that the release check asks for, as stages. What they mean is judged in `rating/release.py`."""

from dataclasses import dataclass, replace

from gearfea.contact.vibration import ToothModes
from gearfea.engine.runner import Runner
from gearfea.engine.stored import Stored
from gearfea.inputs.study import Study
from gearfea.rating.criteria import LoadCase
from gearfea.rating.helix_error import with_helix_error
from gearfea.rating.load_factors import dynamics
from gearfea.rating.release import MESHES, Release, ReleaseTerms, judge
from gearfea.rating.stresses import Stresses
from gearfea.rating.surface import thermal_of
from gearfea.stages.contact import ContactModel, CycleStresses, SolvedCycle, compliance, cycle_stresses
from gearfea.stages.geometry import DataSheet
from gearfea.stages.mesh import mesh
from gearfea.stages.modal import driven_modes, modal
from gearfea.stages.static import SolvedGear


def check_cycles(
    run: Runner,
    study: Study,
    terms: ReleaseTerms,
    gears: list[SolvedGear],
    model: ContactModel,
    cycle: Stored[SolvedCycle],
) -> "CheckCycles":
    """The cycles of a check, with those that it needs in any case under way. Waits for the lowest modes."""
    modes: list[Stored[ToothModes]] = []
    cycles, needed = CheckCycles(run, study, terms, model, cycle, modes), terms.excitation.needed_hz
    cycles.model_on(terms.meshes[0])  # it needs no modes, and fills a core that the smaller gear leaves idle
    for gear, solved in zip(study.gears, gears, strict=True):
        # While the lowest modes cover the harmonics, the stage does not depend on the speed.
        up_to = needed if needed > solved.modes.value.frequencies_hz[-1] else 0.0
        on_gear = run.labelled(gear.name)
        body = solved.mesh, gear.material, gear.density
        held = on_gear(modal, *body, study.modes) if gear.beam else solved.modes
        modes.append(on_gear(driven_modes, *body, gear.shape, held, up_to, gear.beam))
    cycles.patterns()
    cycles.started(terms.meshes[0], terms.case.service_force, terms.helix_errors)
    return cycles


def verdict(cycles: "CheckCycles", sheet: Stored[DataSheet], gears: list[SolvedGear]) -> Release:
    """The release check. It waits for its cycles, since each decides the next."""
    frequencies = [each.value.frequencies_hz.tolist() for each in cycles.modes]
    return judge(cycles.terms, cycles, sheet.value.findings, [gear.static.value for gear in gears], frequencies)


def _resonant_excess(case: LoadCase) -> float:
    """The share by which ISO's Kv at the pair's torsional resonance exceeds the Kv of this case."""
    rating = case.real_rating
    resonant = replace(rating.case, velocity=rating.case.velocity / rating.dynamics.resonance_ratio)
    return max(0.0, dynamics(resonant, rating.stiffness).dynamic_factor / case.dynamic_factor - 1)


@dataclass(frozen=True)
class CheckCycles:
    """The `rating.release.Cycles` of one study."""

    run: Runner
    study: Study
    terms: ReleaseTerms
    model: ContactModel
    cycle: Stored[SolvedCycle]
    modes: list[Stored[ToothModes]]

    def patterns(self) -> list[tuple[float, Stored[CycleStresses]]]:
        """The cycles of the service load, each after its helix error."""
        errors = self.terms.helix_errors_and_none
        return list(zip(errors, self.started(self.terms.meshes[1], self.terms.case.service_force, errors), strict=True))

    def nominal(self, quality: str) -> Stresses:
        if quality == self.study.quality:
            summary = self.cycle.value.summary
            roots = summary.gear1.root_principal, summary.gear2.root_principal
            wheels = summary.gear1.wheel, summary.gear2.wheel
            return Stresses(roots, summary.rated_pressure, peak_pressure=summary.peak_pressure, wheels=wheels)
        run = self.run.labelled(f"{quality}.cycle")
        return run(cycle_stresses, self.model_on(quality), self.study.job.normal_force, [], None, None).value.stresses

    def loaded(self, quality: str, force: float, helix_errors: list[float]) -> list[Stresses]:
        return [each.value.stresses for each in self.started(quality, force, helix_errors)]

    def started(self, quality: str, force: float, helix_errors: list[float]) -> list[Stored[CycleStresses]]:
        model, excitation = self.model_on(quality), self.terms.excitation
        model = replace(model, positions=max(model.positions, 2 * excitation.harmonics + 2))
        if any(model.shafts):
            excitation = replace(excitation, resonant_excess=_resonant_excess(self.terms.case))
        label = f"{quality}.{'service' if force == self.terms.case.service_force else 'limit'}"

        def start(error: float) -> Stored[CycleStresses]:
            run = self.run.labelled(f"{label}.helix{error:+.0f}" if error else label)
            housed = replace(model, mounting=with_helix_error(model.mounting, error))
            return run(cycle_stresses, housed, force, self.modes, excitation, thermal_of(self.terms.case.demands))

        return [start(error) for error in helix_errors]

    def model_on(self, quality: str) -> ContactModel:
        """The elastic pair on one of MESHES, with its stages under way."""
        if quality == self.study.quality:
            return self.model
        (coarseness, density), compliances = MESHES[quality], []
        for gear in self.study.gears:
            run = self.run.labelled(f"{quality}.{gear.name}")
            meshed = run(mesh, replace(gear.plan, coarseness=coarseness))
            compliances.append(run(compliance, meshed, gear.material, gear.shape, self.study.reach))
        return replace(self.model, compliances=compliances, cell_density=density * self.model.cell_density)
