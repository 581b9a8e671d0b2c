"""A drawing's other ways to give the module and the tooth thickness, turned into the keys that the analysis takes."""

from dataclasses import replace
from math import cos, degrees, pi, radians

from gearfea.errors import InputError
from gearfea.geometry.engagement import HELIX_ROUNDING
from gearfea.geometry.feasibility import require_feasible
from gearfea.geometry.gear import INCH, Gear
from gearfea.geometry.inspection import ball_measurement, span_measurement
from gearfea.geometry.roots import bisect
from gearfea.inputs.base_table import MODULES, THICKNESSES
from gearfea.inputs.config import Config, GearTable, PairTable
from gearfea.inputs.job import unchecked_gear


def resolved(config: Config) -> Config:
    """The config with `normal_module`, `helix_angle` and `thickness_allowance` in place of their alternatives."""
    gears = {name: getattr(config, name) for name in ("gear1", "gear2", "cutter")}
    for name, table in gears.items():
        if table is not None and table.lead_angle is not None:
            gears[name] = table.model_copy(update={"helix_angle": round(90 - table.lead_angle, 12), "lead_angle": None})
    module = _normal_module(config.pair, gears["gear1"], gears["gear2"])
    pair = config.pair.model_copy(update=dict.fromkeys(MODULES) | {"normal_module": module})
    if (
        friction := config.lubricant and config.lubricant.friction_coefficient
    ) and "friction_coefficient" not in config.pair.model_fields_set:
        pair = pair.model_copy(update={"friction_coefficient": friction})
    for name, mate in ("gear1", "gear2"), ("gear2", "gear1"):
        if (table := gears[name]) and (key := next((k for k in THICKNESSES[1:] if getattr(table, k)), None)):
            allowance = _allowance(unchecked_gear(pair, table, gears[mate]), table, name, key)
            gears[name] = table.model_copy(update={key: None, "thickness_allowance": round(allowance, 10) + 0.0})
    return config.model_copy(update=gears | {"pair": pair})


def _normal_module(pair: PairTable, first: GearTable, second: GearTable | None) -> float:
    key = next(key for key in MODULES if getattr(pair, key))
    module = INCH / getattr(pair, key) if "pitch" in key else getattr(pair, key)
    if "transverse" not in key:
        return module
    helices = [abs(radians(table.helix_angle)) for table in (first, second or first)]
    if abs(helices[0] - helices[1]) > HELIX_ROUNDING:
        raise InputError(
            f"pair.{key} is not the same on gears of {degrees(helices[0]):g}° and {degrees(helices[1]):g}°. Use "
            f"pair.normal_module = {module * cos(helices[0]):.7g} if it is gear 1's, or {module * cos(helices[1]):.7g} "
            "if it is gear 2's. A worm's axial module is its wheel's transverse one."
        )
    return module * cos(helices[0])


def _allowance(nominal: Gear, table: GearTable, name: str, key: str) -> float:
    """The thickness allowance at which the gear has the measurement `key`."""

    def measured(allowance: float) -> tuple[float, float]:
        """The measurement, and the diameter at which it touches the flanks."""
        gear = replace(nominal, thickness_allowance=allowance)
        if key == "span_measurement":
            span = span_measurement(gear, table.span_teeth)
            return span.length, span.contact_diameter
        if key == "over_pins":
            balls = ball_measurement(gear, table.pin_diameter)
            return balls.dimension, balls.contact_diameter
        return gear.normal_thickness, gear.base_radius + gear.tip_radius

    # Half a pitch each way: one tooth more or less in a span lies beyond it.
    wanted, reach = getattr(table, key), pi / 2 * nominal.normal_module
    allowance = bisect(lambda trial: measured(trial)[0] - wanted, -reach, reach)
    (found, diameter), gear = measured(allowance), replace(nominal, thickness_allowance=allowance)
    other = {"span_measurement": "span_teeth", "over_pins": "pin_diameter"}.get(key, "profile_shift")
    if abs(found - wanted) > 1e-6 * nominal.normal_module or gear.normal_thickness <= 0:
        raise InputError(
            f"{name}.{key} is {wanted:g} mm, but this gear measures {measured(0.0)[0]:.4f} mm with no allowance. "
            f"Check its unit, the module and {name}.{other}."
        )
    if key != "tooth_thickness" and not 2 * gear.form_radius <= diameter <= 2 * gear.tip_form_radius:
        if gear.protuberance or gear.grinding_stock or gear.tip_chamfer:
            require_feasible(gear, name)  # one of these may be what has taken the involute away
        raise InputError(
            f"{name}.{key} would touch the teeth at a diameter of {diameter:.3f} mm, off their involutes. Check "
            f"{name}.{other}, and the tip diameter."
        )
    return allowance
