"""Findings that follow from the geometry alone."""

from collections.abc import Iterator
from math import sin

from gearfea.findings import Finding, at_least, at_most
from gearfea.geometry.clearance import tip_clearance
from gearfea.geometry.feasibility import SOUND_RIM, SOUND_TIP, radius_of_thickness, sound_bore
from gearfea.geometry.gear import Gear
from gearfea.geometry.pair import Pair
from gearfea.geometry.path import between_tips

ROUNDING = 0.002
"""Overlap, in modules, that is put down to the rounding of the inputs."""

SOUND_CLEARANCE = 0.1
SOUND_CONTACT_RATIO = 1.2


def review_gear(gear: Gear, name: str) -> Iterator[Finding]:
    module = gear.normal_module
    if gear.generating_shift < gear.least_shift - ROUNDING:
        needed = gear.profile_shift + gear.least_shift - gear.generating_shift
        yield Finding(
            "undercut",
            "warning",
            f"{name} is undercut: the involute starts only at diameter {2 * gear.form_radius:.3f} mm, and the root is "
            f"weakened. Use {name}.profile_shift = {at_least(needed)} or more (now {gear.profile_shift:g}).",
        )
    if gear.tip_thickness < SOUND_TIP * module:
        yield Finding(
            "thin_tip",
            "warning",
            f"{name}'s tips are {gear.tip_thickness:.3f} mm thick, under {SOUND_TIP} modules. Use "
            f"{name}.tip_diameter = {at_most(2 * radius_of_thickness(gear, SOUND_TIP * module))} or less.",
        )
    if gear.bore_diameter is not None:
        rim = gear.root_radius - gear.bore_diameter / 2
        if rim < SOUND_RIM * gear.tooth_depth:
            solid = sound_bore(gear)
            remedy = f"Use {name}.bore_diameter = {at_most(solid, 2)} or less."
            if gear.root_radius - solid / 2 < (SOUND_RIM - 1e-9) * gear.tooth_depth:
                remedy = "No bore leaves enough: cut the teeth on the shaft."
            yield Finding(
                "thin_rim",
                "warning" if rim > 0.5 * gear.tooth_depth else "error",
                f"{name}'s rim is {rim:.2f} mm thick, {rim / gear.tooth_depth:.2f} tooth depths where {SOUND_RIM} "
                f"count as solid. The model holds the bore rigidly, so the real root stress is higher. {remedy}",
            )


def review_pair(pair: Pair, backlash: float) -> list[Finding]:
    """`backlash` is that on the real faces."""
    findings = [*review_gear(pair.gears[0], "gear1"), *review_gear(pair.gears[1], "gear2"), *_jam(pair, backlash)]
    for index in range(2):
        findings += [*_clearance(pair, index), *_interference(pair, index), *_off_face(pair, index)]
    return [*findings, *_contact_ratio(pair)]


def review_reverse(pair: Pair) -> Iterator[Finding]:
    reverse = pair.reversed()
    if reverse.total_contact_ratio < 1 <= pair.total_contact_ratio:
        works, fails = ("ccw", "cw")[:: pair.sense]
        yield Finding(
            "one_way",
            "note",
            f"The flanks carry on their surfaces only while gear 1 drives {works}. Driving {fails}, or braking, the "
            f"contact ratio on the faces is {reverse.contact_ratio:.2f}, and edges carry. For both senses, each face "
            "must cover the path and its mirror image about the common perpendicular.",
        )


def _jam(pair: Pair, backlash: float) -> Iterator[Finding]:
    if backlash < -ROUNDING * pair.gears[0].normal_module:
        yield Finding(
            "jammed",
            "error",
            f"The teeth jam: the normal backlash is {backlash:.4f} mm. Use pair.center_distance = "
            f"{at_least(pair.meshing.with_backlash(0.0).center_distance)} or more, or thin the teeth through "
            "thickness_allowance.",
        )


def _clearance(pair: Pair, index: int) -> Iterator[Finding]:
    gear, name = pair.gears[index], f"gear{index + 1}"
    clearance, wanted = tip_clearance(pair, index), SOUND_CLEARANCE * gear.normal_module
    if clearance < wanted - 1e-9:
        yield Finding(
            "low_clearance",
            "warning" if clearance > 0 else "error",
            f"{name}'s tips clear the mate's roots by {clearance:.3f} mm, under {SOUND_CLEARANCE} modules. Use "
            f"{name}.tip_diameter = {at_most(2 * (gear.tip_radius + clearance - wanted))} or less.",
        )


def _interference(pair: Pair, index: int) -> Iterator[Finding]:
    gear, mate = pair.gears[index], pair.gears[1 - index]
    name, mate_name = f"gear{index + 1}", f"gear{2 - index}"
    reach = between_tips(pair.meshing, pair.line) & pair.on_face(0) & pair.on_face(1)
    if reach.length <= 0:
        return
    roll = pair.line.rolls[index]
    short = gear.form_roll - min(roll(reach.start), roll(reach.end))
    if short <= ROUNDING * gear.normal_module:
        return
    sound_tip = mate.radius_at(pair.line.rolls[1 - index](roll.position_of(gear.form_roll)))
    remedy = f"Use {mate_name}.tip_diameter = {at_most(2 * sound_tip)} or less."
    if not gear.undercut:
        yield Finding(
            "fillet_interference",
            "error",
            f"{mate_name}'s tips run into {name}'s fillet, {short:.3f} mm of roll below its form diameter of "
            f"{2 * gear.form_radius:.3f} mm. {remedy}",
        )
        return
    # The undercut makes room for any tip that stays within the straight part of the tool.
    room = gear.tool_radius * (1 - sin(gear.pressure_angle)) * gear.normal_module
    deeper = room - tip_clearance(pair, 1 - index)
    if deeper > ROUNDING * gear.normal_module:
        yield Finding(
            "fillet_interference",
            "warning",
            f"{mate_name}'s tips enter {name}'s undercut {deeper:.3f} mm deeper than the tool's straight flank did, "
            f"and may touch the fillet. {remedy}",
        )


def _off_face(pair: Pair, index: int) -> Iterator[Finding]:
    full, name = pair.full_path, f"gear{index + 1}"
    lost = full.length - (full & pair.on_face(index)).length
    if lost <= 1e-9:
        return
    ends = sorted(pair.sense * pair.line.heights[index](position) for position in (full.start, full.end))
    covering = 2 * max(abs(end - pair.offsets[index]) for end in ends)
    effect = f"{lost:.2f} mm of the {full.length:.2f} mm path of contact lie off {name}'s face"
    if lost >= full.length:
        effect = f"The whole path of contact lies off {name}'s face, so only edges carry"
    yield Finding(
        "contact_off_face",
        "warning" if pair.contact_ratio >= 1 else "error",
        f"{effect}: it runs from {ends[0]:.3f} to {ends[1]:.3f} mm along the axis. Use {name}.face_width = "
        f"{at_least(covering, 2)} or more, or {name}.axial_offset = {sum(ends) / 2:.3f} with a face of "
        f"{at_least(ends[1] - ends[0], 2)} mm or more.",
    )


def _contact_ratio(pair: Pair) -> Iterator[Finding]:
    total = pair.total_contact_ratio
    if total >= SOUND_CONTACT_RATIO:
        return
    missing = (SOUND_CONTACT_RATIO - total) * pair.line.pitch
    remedy = "Widen or move the faces to cover the path."
    if pair.full_path.length - pair.path.length < missing:
        remedy = _longer_tips(pair, missing - (pair.full_path.length - pair.path.length))
    yield Finding(
        "low_contact_ratio",
        "warning" if total >= 1 else "error",
        f"The total contact ratio is {total:.3f}; {SOUND_CONTACT_RATIO} is sound, and under 1 the motion breaks off. "
        f"The path is {missing:.3f} mm too short. {remedy}",
    )


def _longer_tips(pair: Pair, missing: float) -> str:
    full, rolls = pair.full_path, pair.line.rolls
    ends = full.end + missing / 2, full.start - missing / 2
    longer = [gear.with_tip_radius(gear.radius_at(rolls[i](ends[i]))) for i, gear in enumerate(pair.gears)]
    if all(longer[i].tip_thickness > 0 and rolls[1 - i](ends[i]) >= pair.gears[1 - i].form_roll for i in range(2)):
        return (
            f"Use gear1.tip_diameter = {at_least(2 * longer[0].tip_radius)} and gear2.tip_diameter = "
            f"{at_least(2 * longer[1].tip_radius)}, or a smaller centre distance."
        )
    return "Longer tips cannot mend it: use more teeth, or a lower working pressure angle (shaft angle, shifts)."
