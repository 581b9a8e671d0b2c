"""Refuses gears that cannot be made."""

from collections.abc import Callable
from dataclasses import replace
from math import cos, degrees, pi, sin, tan
from typing import Any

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

LEAST_FLANK = 0.01
"""The radial height, in modules, under which a gear has no involute."""

LEAST_LAND = 0.05
"""The tip land, in modules, that chamfers must leave."""

LEAST_RACK_DEDENDUM = 0.1
"""In modules, as for the key `dedendum`."""

DEEPEST_NOTCH = 4.0
"""A grinding notch's depth over its radius, up to which the factor of ISO 6336-3 holds."""


def require_feasible(gear: Gear, name: str) -> None:
    """Raise an InputError, naming the keys of the table `name`, unless the gear can be cut."""
    if gear.face_width < NARROWEST_FACE * gear.normal_module:
        raise InputError(
            f"{name}.face_width is {gear.face_width:g} mm, under {NARROWEST_FACE} modules. It is in mm: use "
            f"{NARROWEST_FACE * gear.normal_module:g} or more."
        )
    _require_finishing(gear, name)
    chamfered, gear = gear, replace(gear, tip_chamfer=0.0) if gear.tip_chamfer else gear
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
    _require_room_for_hob(gear, name)
    if not _has_flank(gear):
        raise _no_flank(gear, name, gear.form_radius)
    if _is_severed(gear):
        raise InputError(
            f"{name}.profile_shift is {gear.profile_shift:g}: with {gear.teeth} teeth the undercut severs them. "
            f"Use more teeth, or a shift nearer {at_least(gear.least_shift, 2)}."
        )
    _require_chamfer(chamfered, name)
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
    """The radius, at or below the tip, where the tooth has this normal thickness; with its chamfer, if it has one."""
    if gear.tip_chamfer:
        lowest = gear.base_radius + gear.tip_chamfer
        return bisect(lambda radius: gear.with_tip_radius(radius).tip_thickness - thickness, gear.tip_radius, lowest)
    return bisect(lambda radius: gear.normal_thickness_at(radius) - thickness, gear.tip_radius, gear.base_radius)


def _has_flank(gear: Gear) -> bool:
    return gear.tip_form_radius > gear.form_radius + LEAST_FLANK * gear.normal_module


def _is_severed(gear: Gear) -> bool:
    return bool(gear.fillet(np.linspace(0, gear.fillet_end, 65))[1].min() <= 0)


def _largest(gear: Gear, key: str, holds: Callable[[Gear], bool]) -> float:
    """The largest value of a field at which the gear passes a test that it passes at 0, and fails as it is."""

    def failing(value: float) -> float:
        return -1.0 if holds(replace(gear, **dict[str, Any]({key: value}))) else 1.0

    return bisect(failing, 0.0, getattr(gear, key), 1e-6)


def _out_of_range(gear: Gear, name: str, key: str, effect: str, most: float, other_way: str = "") -> InputError:
    """The error for a length that is too large, with a hint if it would fit as µm."""
    value = getattr(gear, key)
    hint = f' If it is in µm, write "{value:g} µm".' if value >= 5 and value / 1000 <= most else ""
    return InputError(f"{name}.{key} is {value:g} mm, which {effect}. Use 0 to {at_most(most)} mm{other_way}.{hint}")


def _require_finishing(gear: Gear, name: str) -> None:
    """Refuse a protuberance angle, a stock or a notch that is impossible whatever the teeth are like."""
    if gear.protuberance_angle >= gear.pressure_angle:
        raise InputError(
            f"{name}.protuberance_angle is {degrees(gear.protuberance_angle):g}°, so that flank would never meet the "
            f"hob's main flank. Use from 1° to less than the pressure angle of {degrees(gear.pressure_angle):g}°."
        )
    most = (gear.dedendum - LEAST_RACK_DEDENDUM) * gear.normal_module * sin(gear.pressure_angle)
    deepest = gear.protuberance + DEEPEST_NOTCH * gear.effective_notch_radius
    if gear.grinding_stock > max(0.0, most):
        raise _out_of_range(gear, name, "grinding_stock", "lifts the hob out of the gap", min(most, 0.999 * deepest))
    if gear.grinding_stock >= deepest:
        effect = f"leaves a notch over {DEEPEST_NOTCH:g} times as deep as its radius, beyond what ISO 6336-3 rates"
        other_way = f", or a larger {name}.protuberance or {name}.notch_radius"
        raise _out_of_range(gear, name, "grinding_stock", effect, 0.999 * deepest, other_way)


def _require_room_for_hob(gear: Gear, name: str) -> None:
    """Refuse a protuberance or a stock that is the reason why the gear has no flank, or no teeth."""

    def stands(trial: Gear) -> bool:
        return trial.protuberance < pi * trial.normal_module and _has_flank(trial) and not _is_severed(trial)

    if not (gear.protuberance or gear.grinding_stock) or stands(gear):
        return
    if stands(replace(gear, protuberance=0.0)):
        effect = "undercuts the whole flank, or severs the teeth"
        raise _out_of_range(gear, name, "protuberance", effect, _largest(gear, "protuberance", stands))
    if stands(replace(gear, grinding_stock=0.0)):
        effect = "lifts the fillet to the tip"
        raise _out_of_range(gear, name, "grinding_stock", effect, _largest(gear, "grinding_stock", stands))


def _require_chamfer(gear: Gear, name: str) -> None:
    def fits(trial: Gear) -> bool:
        return _has_flank(trial) and trial.tip_thickness >= LEAST_LAND * trial.normal_module

    if gear.tip_chamfer and not fits(gear):
        effect = f"leaves a tip land under {LEAST_LAND} modules" if _has_flank(gear) else "leaves no involute flank"
        most = _largest(gear, "tip_chamfer", fits) if fits(replace(gear, tip_chamfer=0.0)) else 0.0
        raise _out_of_range(gear, name, "tip_chamfer", effect, most)


def _deepest_tool(gear: Gear) -> float:
    return (pi / 4 + gear.protuberance / (gear.normal_module * cos(gear.pressure_angle))) / tan(gear.pressure_angle)


def _require_tool(gear: Gear, name: str) -> None:
    full = full_tool_radius(gear.pressure_angle, gear.dedendum, gear.protuberance / gear.normal_module)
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
