"""Refuses gears that cannot be made."""

from dataclasses import replace
from math import degrees, pi, tan

import numpy as np

from gearfea.errors import InputError
from gearfea.findings import at_least, at_most
from gearfea.geometry.gear import Gear, full_tool_radius
from gearfea.geometry.roots import bisect

SOUND_TIP = 0.25
"""Normal tip thickness, in modules, below which a tip chips or hardens through."""

NARROWEST_FACE = 0.1
"""In modules. Test specimens are as thin as 0.2; less than this is a width in metres."""

SOUND_RIM = 1.2
"""Rim thickness, in tooth depths, from which ISO 6336-3 takes the rim as solid."""

SMALLEST_BORE = 0.2
"""In root radii. A thinner shaft would not carry the torque of its teeth."""


def require_feasible(gear: Gear, name: str) -> None:
    """Raise an InputError, naming the keys of the table `name`, unless the gear can be cut."""
    if gear.face_width < NARROWEST_FACE * gear.normal_module:
        raise InputError(
            f"{name}.face_width is {gear.face_width:g} mm, under {NARROWEST_FACE} modules. It is in mm: use "
            f"{NARROWEST_FACE * gear.normal_module:g} or more."
        )
    if gear.root_radius <= 0.05 * gear.reference_radius:
        raise InputError(
            f"{name}.teeth is {gear.teeth}, which leaves a root diameter of {2 * gear.root_radius:.3f} mm. "
            f"Use more teeth, a larger {name}.profile_shift or a smaller {name}.dedendum."
        )
    if gear.tip_radius <= max(gear.base_radius, gear.root_radius):
        raise _no_flank(gear, name, max(gear.base_radius, gear.root_radius))
    if gear.tip_thickness <= 0:
        raise _pointed(gear, name)
    _require_tool(gear, name)
    if gear.tip_radius <= gear.form_radius + 0.01 * gear.normal_module:
        raise _no_flank(gear, name, gear.form_radius)
    if gear.fillet(np.linspace(0, gear.fillet_end, 65))[1].min() <= 0:
        raise InputError(
            f"{name}.profile_shift is {gear.profile_shift:g}: with {gear.teeth} teeth the undercut severs them. "
            f"Use more teeth, or a shift nearer {at_least(gear.least_shift, 2)}."
        )
    if gear.bore_diameter and gear.bore_diameter < 0.02 * gear.root_radius:
        raise InputError(
            f"{name}.bore_diameter is {gear.bore_diameter:g} mm, under a hundredth of the gear. It is in mm: use "
            f"{at_least(0.02 * gear.root_radius)} or more."
        )
    if gear.bore_diameter is not None and gear.bore_diameter >= 2 * gear.root_radius:
        remedy = f"Leave a rim: use {printed_bore(gear)} mm or less"
        if not sound_bore(gear):
            remedy = "No bore leaves a sound rim: use 0, for teeth cut on the shaft"
        raise InputError(
            f"{name}.bore_diameter is {gear.bore_diameter:g} mm, but the root diameter is "
            f"{2 * gear.root_radius:.2f} mm. {remedy}."
        )


def sound_bore(gear: Gear) -> float:
    """The largest bore diameter that leaves a solid rim; 0, for teeth cut on the shaft, if no sensible one does."""
    solid = 2 * (gear.root_radius - SOUND_RIM * gear.tooth_depth)
    return solid if solid > SMALLEST_BORE * gear.root_radius else 0.0


def printed_bore(gear: Gear) -> str:
    """The sound bore as a message gives it, rounded down."""
    bore = sound_bore(gear)
    return at_most(bore, 2 if bore > 1 else 4) if bore else "0"


def radius_of_thickness(gear: Gear, thickness: float) -> float:
    """The radius, at or below the tip, where the tooth has this normal thickness."""
    return bisect(lambda radius: gear.normal_thickness_at(radius) - thickness, gear.tip_radius, gear.base_radius)


def _deepest_tool(gear: Gear) -> float:
    return pi / 4 / tan(gear.pressure_angle)


def _require_tool(gear: Gear, name: str) -> None:
    full = full_tool_radius(gear.pressure_angle, gear.dedendum)
    angle = f"{degrees(gear.pressure_angle):g}°"
    if full < 0:
        raise InputError(
            f"{name}.dedendum is {gear.dedendum:g}, but at a pressure angle of {angle} the tool is pointed before "
            f"that depth. Use {at_most(_deepest_tool(gear))} or less, or a smaller pair.pressure_angle."
        )
    if gear.tool_radius > full + 1e-9:
        raise InputError(
            f"{name}.root_radius is {gear.tool_radius:g}, which does not fit on the tool's tip at a pressure angle "
            f"of {angle} and a dedendum of {gear.dedendum:g}. Use {at_most(full)} or less, or leave the key out."
        )


def _no_flank(gear: Gear, name: str, start: float) -> InputError:
    return InputError(
        f"{name} has no involute flank: its tip diameter is {2 * gear.tip_radius:.3f} mm, and the flank would start "
        f"at {2 * start:.3f} mm. Raise {name}.tip_diameter, {name}.addendum or {name}.profile_shift."
    )


def _pointed(gear: Gear, name: str) -> InputError:
    sound = SOUND_TIP * gear.normal_module
    problem = f"{name}: the teeth are pointed below the tip diameter of {2 * gear.tip_radius:.3f} mm."
    if gear.normal_thickness_at(gear.base_radius) <= sound:
        return InputError(f"{problem} Raise {name}.thickness_allowance or {name}.profile_shift.")
    shorter = gear.with_tip_radius(radius_of_thickness(gear, sound))
    remedy = f"Use {name}.tip_diameter = {at_most(2 * shorter.tip_radius)} (addendum = {at_most(shorter.addendum)})"
    if gear.dedendum > _deepest_tool(gear):
        remedy += f" with {name}.dedendum = {at_most(_deepest_tool(gear))}"

    def margin(angle: float) -> float:
        return min(replace(gear, pressure_angle=angle).tip_thickness - sound, full_tool_radius(angle, gear.dedendum))

    lowest = pi / 18
    if margin(lowest) > 0:
        remedy += f", or pair.pressure_angle = {at_most(degrees(bisect(margin, gear.pressure_angle, lowest)), 1)}"
    point = 2 * radius_of_thickness(gear, 0.0)
    return InputError(f"{problem} They end at {point:.3f} mm. {remedy}, or less.")
