"""A pair as its config gives it, so that a change to a key can be tried before it is advised."""

from collections.abc import Mapping
from dataclasses import dataclass, replace
from math import radians
from typing import Any

from gearfea.geometry.engagement import mesh
from gearfea.geometry.feasibility import require_feasible
from gearfea.geometry.gear import Gear, default_tool_radius
from gearfea.geometry.pair import Pair, mount

GEARS = ("gear1", "gear2")


@dataclass(frozen=True)
class Given:
    """The optional keys of one gear as the config gives them; None where a key follows from the others."""

    addendum: float | None = None
    tip_diameter: float | None = None
    root_radius: float | None = None
    axial_offset: float | None = None


@dataclass(frozen=True)
class Drawing:
    """Two gears and what is fixed about them. A shaft angle or centre distance of None follows the tight mesh."""

    gears: tuple[Gear, Gear]
    given: tuple[Given, Given]
    shaft_angle: float | None
    center_distance: float | None
    sense: int

    def mounted(self) -> Pair:
        """The pair as mounted. Raises an InputError if the gears cannot be cut, or never touch."""
        for name, gear in zip(GEARS, self.gears, strict=True):
            require_feasible(gear, name)
        offsets = self.given[0].axial_offset, self.given[1].axial_offset
        return mount(mesh(self.gears, self.shaft_angle, self.center_distance), offsets, self.sense)

    def changed(self, changes: Mapping[str, float]) -> "Drawing":
        """The drawing with these config keys, such as `gear1.profile_shift`, typed in the config's units."""
        tables: dict[str, dict[str, Any]] = {"pair": {}, "gear1": {}, "gear2": {}}
        for dotted, value in changes.items():
            table, key = dotted.split(".")
            tables[table][key] = radians(value) if key.endswith("_angle") else value
        housing = {key: tables["pair"].pop(key) for key in ("shaft_angle", "center_distance") if key in tables["pair"]}
        given = []
        for name, old in zip(GEARS, self.given, strict=True):
            typed = {key: tables[name].pop(key) for key in vars(old) if key in tables[name]}
            given.append(replace(old, **(typed | {"addendum": None} if "tip_diameter" in typed else typed)))
        first, second = (
            _cut(self.gears[i], tables["pair"] | tables[name], given[i], given[1 - i]) for i, name in enumerate(GEARS)
        )
        return replace(self, gears=(first, second), given=(given[0], given[1]), **housing)


def drawing_of(pair: Pair) -> Drawing:
    """The drawing that fixes this pair's housing, tips and faces, and leaves the tool radius to its default."""
    first, second = (
        Given(tip_diameter=2 * gear.tip_radius, axial_offset=offset)
        for gear, offset in zip(pair.gears, pair.offsets, strict=True)
    )
    meshing = pair.meshing
    return Drawing(pair.gears, (first, second), abs(meshing.shaft_angle), meshing.center_distance, pair.sense)


def _cut(old: Gear, values: dict[str, Any], own: Given, mate: Given) -> Gear:
    """The gear with these values and its old hand, and with the tip and the tool radius that then follow."""
    gear = replace(old, **values)
    # The old default may have been typed, so a remedy must leave room for it too.
    finishing = gear.protuberance / gear.normal_module, gear.grinding_stock / gear.normal_module
    default = max(old.tool_radius, default_tool_radius(gear.pressure_angle, gear.dedendum, mate.addendum, *finishing))
    gear = replace(
        gear,
        helix_angle=old.hand * abs(gear.helix_angle),
        addendum=1.0 if own.addendum is None else own.addendum,
        tool_radius=default if own.root_radius is None else own.root_radius,
    )
    return gear if own.tip_diameter is None else gear.with_tip_radius(own.tip_diameter / 2)
