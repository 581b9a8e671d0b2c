"""The config's tables and keys, in the user's units."""

from math import degrees
from pathlib import Path
from typing import Annotated, Any, Literal, Self

from pydantic import Field, model_validator

from gearfea.findings import Finding
from gearfea.inputs.base_table import MODULES, Table, empty_table
from gearfea.inputs.body import BodyTable
from gearfea.inputs.duty import DutyTable
from gearfea.inputs.optimize import OptimizeTable
from gearfea.inputs.shaft import ShaftTable
from gearfea.inputs.values import (
    Angle,
    Arcminutes,
    Count,
    Density,
    Depth,
    KeyProblem,
    Length,
    Microns,
    Modules,
    Modulus,
    Name,
    Number,
    Share,
    Speed,
    Strength,
    Stress,
    Teeth,
    Temperature,
    Viscosity,
    Word,
    in_unit,
    plausible,
)
from gearfea.rating.materials import STIFFEST_PLASTIC, SteelName, Treatment
from gearfea.rating.oil import USUAL_TEMPERATURE, Base, Method
from gearfea.rating.plastics import PLASTICS, PlasticName

Module = Annotated[Length, plausible(0.01, 200, "mm", {"metres": 1e3})]
DiametralPitch = Annotated[float, in_unit("1/in"), Field(ge=0.127, le=2540)]


class PairTable(Table):
    normal_module: Module = 0.0
    """Reading a config works it out, if one of the next three stands in its place."""
    transverse_module: Module | None = None
    diametral_pitch: DiametralPitch | None = None
    transverse_diametral_pitch: DiametralPitch | None = None
    pressure_angle: Annotated[Angle, plausible(5, 60, "degrees", {"radians": degrees(1)})] = 20.0
    shaft_angle: Angle | None = Field(None, ge=0, lt=180)
    center_distance: Length | None = Field(None, gt=0, le=1e6)
    friction_coefficient: Share = Field(0.05, ge=0, le=1)
    bearing_span: Length | None = Field(None, ge=0.01, le=1e6)

    @model_validator(mode="after")
    def _sized(self) -> Self:
        if not any(getattr(self, key) for key in MODULES):
            raise KeyProblem("normal_module", f"is missing. Add it under [pair], or one of: {', '.join(MODULES[1:])}.")
        return self


WEAR_UNITS = {"10⁻⁶ mm³/(N·m)": 1e-6, "m²/N": 1e9}


class MaterialTable(Table):
    youngs_modulus: Modulus = 206000.0
    poisson_ratio: Number = Field(0.3, ge=0, le=0.49)
    density: Density = 7850.0
    yield_strength: Strength | None = None
    name: Annotated[Literal[SteelName, PlasticName], Word] | None = None
    hardness_hv: Annotated[float, in_unit("HV")] | None = Field(None, ge=200, le=360)
    bending_limit: Strength | None = None
    contact_limit: Strength | None = None
    treatment: Annotated[Treatment, Word] | None = None
    wear_coefficient: Annotated[float, in_unit("mm³/N/m"), plausible(1e-12, 0.01, "mm³/(N·m)", WEAR_UNITS)] | None = (
        None
    )
    thermal_conductivity: Annotated[float, in_unit("W/m/K")] | None = Field(None, ge=0.05, le=500)
    heat_capacity: Annotated[float, in_unit("J/kg/K"), plausible(100, 5000, "J/(kg·K)", {"J/(g·K)": 1e3})] | None = None
    max_temperature: Temperature | None = Field(None, ge=-50, le=400)
    pulsating_strength: Stress | None = Field(None, ge=1, le=500)
    load_characteristic_limit: Stress | None = Field(None, ge=0.1, le=100)

    @model_validator(mode="after")
    def _plastic(self) -> Self:
        for key in "max_temperature", "pulsating_strength", "load_characteristic_limit":
            if getattr(self, key) is not None and self.youngs_modulus >= STIFFEST_PLASTIC and self.name not in PLASTICS:
                raise KeyProblem(key, "counts only for a plastic. Remove it, or give the plastic's youngs_modulus.")
        if (plastic := PLASTICS.get(self.name or "")) is None:
            return self
        remedy = "from the data sheet, at the running temperature"
        if "youngs_modulus" not in self.model_fields_set:
            raise KeyProblem("youngs_modulus", f"is missing, and that of {self.name} varies too much. Add it {remedy}.")
        if self.youngs_modulus >= STIFFEST_PLASTIC:
            raise KeyProblem(
                "youngs_modulus", f"is {self.youngs_modulus:g} MPa, a metal's. Take {self.name}'s {remedy}."
            )
        for key in {"poisson_ratio", "density"} - self.model_fields_set:
            vars(self)[key] = getattr(plastic, key)
        return self

    @model_validator(mode="after")
    def _hardness(self) -> Self:
        if self.name == "through-hardened-steel" and self.hardness_hv is None:
            raise KeyProblem("hardness_hv", "is missing, and this steel's limits follow from it. Add it: 200 to 360.")
        if self.name != "through-hardened-steel" and self.hardness_hv is not None:
            raise KeyProblem("hardness_hv", 'counts only with name = "through-hardened-steel". Add that, or remove it.')
        return self


class ReliefTable(Table):
    shape: Annotated[Literal["linear", "parabolic"], Word] = "linear"
    tip_um: Depth = 0.0
    tip_length: Length = Field(0.0, ge=0, le=1e5)
    root_um: Depth = 0.0
    root_length: Length = Field(0.0, ge=0, le=1e5)
    profile_crowning_um: Depth = 0.0
    lead_crowning_um: Depth = 0.0
    end_um: Depth = 0.0
    end_length: Length = Field(0.0, ge=0, le=1e5)
    helix_slope_um: Microns = Field(0.0, ge=-5000, le=5000)

    @model_validator(mode="after")
    def _lengths(self) -> Self:
        for name in "tip", "root", "end":
            depth, length = getattr(self, f"{name}_um"), getattr(self, f"{name}_length")
            if depth and length < 2 * depth / 1000:
                text = f"is {length:g} mm, too short for {name}_um = {depth:g}. Give the length over which it runs out."
                raise KeyProblem(f"{name}_length", text)
        return self


class MisalignmentTable(Table):
    skew_arcmin: Arcminutes = Field(0.0, ge=-300, le=300)
    inclination_arcmin: Arcminutes = Field(0.0, ge=-300, le=300)
    center_distance_um: Microns = Field(0.0, ge=-1e6, le=1e6)
    axial_um: Microns = Field(0.0, ge=-1e6, le=1e6)


class ToothedTable(Table):
    teeth: Teeth = Field(ge=1, le=2000)
    helix_angle: Angle = Field(0.0, gt=-90, lt=90)
    lead_angle: Angle | None = Field(None, ge=0.001, le=90)
    hand: Annotated[Literal["right", "left"], Word] | None = None
    profile_shift: Modules = Field(0.0, ge=-5, le=5)
    addendum: Modules | None = Field(None, ge=-2, le=3)
    tip_diameter: Length | None = Field(None, gt=0, le=1e7)

    @model_validator(mode="after")
    def _consistent(self) -> Self:
        if (self.helix_angle > 0 or (self.lead_angle or 90) < 90) and self.hand is None:
            raise KeyProblem("hand", 'is missing, and a helical gear needs it. Add hand = "right" or "left".')
        if self.helix_angle < 0 and self.hand == "right":
            raise KeyProblem("hand", 'is "right", but a negative helix_angle means left. Use a positive angle.')
        return self

    @property
    def signed_helix_angle(self) -> float:
        return -abs(self.helix_angle) + 0.0 if self.hand == "left" else self.helix_angle


class GearTable(ToothedTable):
    face_width: Length = Field(gt=0, le=1e5)
    bore_diameter: Length | None = Field(None, ge=0)
    dedendum: Modules = Field(1.25, ge=0.1, le=3)
    root_radius: Modules | None = Field(None, ge=0)
    protuberance: Length | None = Field(None, ge=0, le=1000)
    protuberance_angle: Annotated[Angle, plausible(1, 60, "degrees", {"radians": degrees(1)})] | None = None
    grinding_stock: Length | None = Field(None, ge=0, le=1000)
    notch_radius: Length | None = Field(None, gt=0, le=1000)
    tip_chamfer: Length | None = Field(None, ge=0, le=1000)
    thickness_allowance: Length = Field(0.0, ge=-1000, le=1000)
    span_measurement: Length | None = Field(None, gt=0, le=1e7)
    span_teeth: Count | None = Field(None, ge=1, le=2000)
    over_pins: Length | None = Field(None, gt=0, le=1e7)
    tooth_thickness: Length | None = Field(None, gt=0, le=1e4)
    axial_offset: Annotated[Length, Field(ge=-1e6, le=1e6)] | Annotated[Literal["auto"], Word] = 0.0
    pin_diameter: Length | None = Field(None, gt=0, le=1e4)
    accuracy_grade: Count = Field(6, ge=1, le=11)
    flank_rz_um: Microns = Field(4.8, ge=0.1, le=40)
    root_rz_um: Microns = Field(20.0, ge=0.1, le=40)
    web_width: Length | None = Field(None, gt=0, le=1e5)
    idler: bool = False
    material: MaterialTable = empty_table()
    relief: ReliefTable = empty_table()
    body: BodyTable | None = None
    shaft: ShaftTable | None = None

    @model_validator(mode="after")
    def _measured_how(self) -> Self:
        for key, needed in ("span_measurement", "span_teeth"), ("over_pins", "pin_diameter"):
            if getattr(self, key) is not None and getattr(self, needed) is None:
                raise KeyProblem(needed, f"is missing, and {key} needs it. Add it from the drawing.")
        for key, needed in ("protuberance_angle", "protuberance"), ("notch_radius", "grinding_stock"):
            if getattr(self, key) is not None and getattr(self, needed) is None:
                raise KeyProblem(needed, f"is missing, and {key} needs it. Add it in mm, or remove {key}.")
        if self.body and self.web_width is not None:
            raise KeyProblem("web_width", "and [{table}body] both describe the web. Remove this web_width.")
        return self


class CutterTable(ToothedTable):
    reference_diameter: Length | None = Field(None, gt=0, le=1e5)
    shift_changes: list[Annotated[Modules, Field(ge=-5, le=5)]] = Field([0.0], min_length=1, max_length=1000)
    shaft_angle: Angle | None = Field(None, gt=0, lt=180)
    center_distance: Length | None = Field(None, gt=0, le=1e6)

    @model_validator(mode="after")
    def _one_helix(self) -> Self:
        if self.reference_diameter is not None and (self.helix_angle or self.lead_angle):
            raise KeyProblem("reference_diameter", "and helix_angle both set the helix. Remove one of them.")
        if self.reference_diameter is not None and self.hand is None:
            raise KeyProblem("hand", 'is missing. Add hand = "right" or "left".')
        return self


class LoadTable(Table):
    power_kw: Annotated[float, in_unit("kW")] | None = Field(None, ge=1e-12, le=1e7)
    torque_nm: Annotated[float, in_unit("N·m")] | None = Field(None, ge=1e-12, le=1e10)
    speed_rpm: Speed | None = Field(None, ge=1e-6, le=1e7)
    rotation: Annotated[Literal["ccw", "cw"], Word] = "ccw"

    @model_validator(mode="after")
    def _power_has_speed(self) -> Self:
        if self.power_kw is not None and self.speed_rpm is None:
            raise KeyProblem("speed_rpm", "is missing, and load.power_kw needs it. Add it, or give load.torque_nm.")
        return self


class StaticTable(Table):
    position: Annotated[Literal["hpstc", "pitch", "tip"], Word] = "hpstc"


class ModalTable(Table):
    modes: Count = Field(6, ge=1, le=100)


class MeshTable(Table):
    quality: Annotated[Literal["draft", "normal", "fine"], Word] = "normal"


class ContactTable(Table):
    positions: Count = Field(24, ge=8, le=500)
    cells: Number = Field(1.0, ge=0.5, le=16)


class LubricantTable(Table):
    method: Annotated[Method, Word] = "dip"
    temperature: Temperature | None = Field(None, ge=-50, le=250)
    viscosity_40: Viscosity | None = Field(None, ge=5, le=1500)
    viscosity_100: Viscosity | None = Field(None, ge=1, le=300)
    density: Annotated[float, in_unit("kg/m³"), plausible(700, 2000, "kg/m³", {"g/cm³": 1e3})] | None = None
    fzg_stage: Count | None = Field(None, ge=1, le=14)
    base: Annotated[Base, Word] = "mineral"
    bulk_temperature: Temperature | None = Field(None, ge=-50, le=400)
    friction_coefficient: Share | None = Field(None, ge=0.005, le=1)
    housing: Annotated[Literal["open", "partly-open", "closed"], Word] | None = None
    housing_area: Annotated[float, in_unit("m²"), plausible(1e-5, 100, "m²", {"mm²": 1e-6})] | None = None
    running_share: Share = Field(1.0, ge=0.001, le=1)

    @model_validator(mode="after")
    def _complete(self) -> Self:
        if self.temperature is None and self.method in ("grease", "dry"):
            raise KeyProblem("temperature", f'is missing, and "{self.method}" needs that of the surroundings. Add it.')
        around = USUAL_TEMPERATURE if self.temperature is None else self.temperature
        if self.bulk_temperature is not None and self.bulk_temperature < around:
            text = f"is below the {around:g} °C around the teeth. Raise it, or set lubricant.temperature."
            raise KeyProblem("bulk_temperature", text)
        if self.housing_area is None and self.housing in ("partly-open", "closed"):
            raise KeyProblem("housing_area", "is missing. Add the housing's outer surface, in m².")
        if self.housing_area is not None and self.housing is None:
            raise KeyProblem("housing", 'is missing, and housing_area needs it. Add "closed" or "partly-open".')
        return self


class CheckTable(Table):
    application_factor: Number = Field(1.0, ge=1, le=10)
    peak_factor: Number = Field(2.0, ge=1, le=50)
    life_hours: Annotated[float, in_unit("h")] = Field(20000.0, gt=0, le=1e7)
    min_root_safety: Number = Field(1.4, ge=0.1, le=20)
    min_flank_safety: Number = Field(1.0, ge=0.1, le=20)
    min_yield_safety: Number = Field(1.0, ge=0.1, le=20)
    min_scuffing_safety: Number = Field(2.0, ge=0.1, le=20)
    min_plastic_root_safety: Number = Field(2.0, ge=0.1, le=20)
    min_plastic_flank_safety: Number = Field(1.4, ge=0.1, le=20)
    max_wear: Modules = Field(0.1, ge=0.0001, le=0.5)
    dynamic_factor: Number | None = Field(None, ge=1, le=10)
    face_load_factor: Number = Field(1.2, ge=1, le=10)
    life_factor_1e10: Number = Field(0.85, ge=0.85, le=1)
    viscosity_40: Viscosity = Field(220.0, ge=5, le=1500)
    relief_suits_load: bool = False
    speed_range_rpm: list[Annotated[Speed, Field(ge=0, le=1e7)]] | None = None
    harmonics: Count = Field(3, ge=1, le=10)
    resonance_margin: Share = Field(0.1, ge=0.01, le=0.9)
    damping_ratio: Share = Field(0.02, ge=0.0005, le=0.5)
    helix_error_um: Microns | None = Field(None, ge=0, le=1000)

    @model_validator(mode="after")
    def _range(self) -> Self:
        if self.speed_range_rpm is not None and len(self.speed_range_rpm) != 2:
            raise KeyProblem("speed_range_rpm", "needs two speeds. Write it as [lowest, highest].")
        return self


class Config(Table):
    name: Name
    pair: PairTable
    gear1: GearTable
    gear2: GearTable | None = None
    cutter: CutterTable | None = None
    load: LoadTable = empty_table()
    duty: DutyTable | None = None
    lubricant: LubricantTable | None = None
    misalignment: MisalignmentTable = empty_table()
    static: StaticTable = empty_table()
    modal: ModalTable = empty_table()
    mesh: MeshTable = empty_table()
    contact: ContactTable = empty_table()
    check: CheckTable = empty_table()
    optimize: OptimizeTable | None = None
    sweep: dict[str, list[Any]] | None = None
    _doubts: tuple[Finding, ...] = ()
    """What was doubtful in reading the file."""
    _origin: str = "config"
    _file: Path | None = None

    @model_validator(mode="after")
    def _one_load(self) -> Self:
        for key in ("torque_nm", "power_kw", "speed_rpm") if self.duty else ():
            if getattr(self.load, key) is not None:
                raise KeyProblem(
                    f"load.{key}", "and [duty] both set the load. Remove it, or make it a bin of the duty."
                )
        return self

    @model_validator(mode="after")
    def _one_viscosity(self) -> Self:
        """`check.viscosity_40` takes the lubricant's value, so that a filled-in config agrees with itself."""
        if (oil := self.lubricant) is None:
            return self
        if oil.viscosity_40 not in (None, self.check.viscosity_40):
            if "viscosity_40" in self.check.model_fields_set:
                raise KeyProblem("lubricant.viscosity_40", "and check.viscosity_40 differ. Remove the one in [check].")
            vars(self)["check"] = self.check.model_copy(update={"viscosity_40": oil.viscosity_40})
        if (oil.viscosity_100 or 0) >= (cold := self.check.viscosity_40):
            raise KeyProblem(
                "lubricant.viscosity_100", f"must be less than viscosity_40, which is {cold:g}. Check both."
            )
        return self
