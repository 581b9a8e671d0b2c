"""Seeded gear pairs as engineers design them, each loaded to about the limit that the formulas give."""

from math import asin, cos, degrees, radians, sin

import numpy as np

import gearfea
from support import changed

KINDS = "spur", "helical", "crossed"
MATERIALS = [
    {"name": "case-carburized"},
    {"name": "case-carburized"},
    {"name": "nitriding-steel"},
    {"name": "through-hardened-steel", "hardness_hv": 320},
]


def random_pair(seed):
    """The kind goes round with the seed. Every second pair is misaligned, and three in five are relieved."""
    rng = np.random.default_rng(seed)
    while True:
        config = _gears(rng, KINDS[seed % 3]) | {"name": f"{KINDS[seed % 3]}-{seed}"}
        try:
            findings = gearfea.data_sheet(config).findings
        except gearfea.InputError:
            continue
        if not any(each.severity == "error" or each.code in ("undercut", "thin_rim") for each in findings):
            break
    config = _loaded(config, rng.uniform(1.0, 1.5))
    if seed % 5 < 3:
        config = _relieved(rng, config)
    if seed % 2:
        skew, inclination = rng.uniform(-1, 1, 2).round(2).tolist()
        config["misalignment"] = {"skew_arcmin": skew, "inclination_arcmin": 2 * inclination}
    return config


def _gears(rng, kind):
    module = float(rng.choice([0.5, 0.8, 1, 1.5, 2, 2.5, 3, 4, 5, 6, 8, 10]))
    pinion = int(rng.integers(15, 36))
    teeth = pinion, min(140, int(pinion * rng.uniform(1, 5)))
    helices, width = (0.0, 0.0), module * rng.uniform(8, 16)
    if kind == "helical":
        helices = (first := round(rng.uniform(10, 30), 2), -first)
    elif kind == "crossed":
        shaft_angle = float(rng.choice([45, 60, 90, 90]))
        helices = (first := round(shaft_angle * rng.uniform(0.45, 0.67), 2), round(shaft_angle - first, 2))
        width = module * (4 + 7 * sin(radians(first)) + rng.uniform(0, 2))
    hand, grade = int(rng.choice([-1, 1])), int(rng.integers(5, 9))
    shifts, material = (rng.uniform(0, 0.45), rng.uniform(-0.2, 0.2)), MATERIALS[rng.integers(len(MATERIALS))]
    config = {"pair": {"normal_module": module, "pressure_angle": float(rng.choice([20, 20, 20, 25]))}}
    for index, (z, helix, shift) in enumerate(zip(teeth, helices, shifts, strict=True)):
        config[f"gear{index + 1}"] = {
            "teeth": z,
            "helix_angle": abs(helix),
            "hand": "right" if hand * helix >= 0 else "left",
            "profile_shift": round(shift, 3),
            "face_width": round(width + module * (1 - index) * rng.integers(2), 1),
            "bore_diameter": round(module * z / cos(radians(helix)) * rng.uniform(0.25, 0.55), 1),
            "thickness_allowance": -0.02 - 0.02 * module,
            "accuracy_grade": grade,
            "material": dict(material),
        }
    config["load"] = {
        "speed_rpm": float(rng.choice([100, 700, 1450, 3000])),
        "rotation": str(rng.choice(["cw", "ccw"])),
    }
    config["check"] = {"application_factor": float(rng.choice([1, 1, 1.25, 1.5]))}
    return config


def _loaded(config, reserve):
    """With the torque that leaves this factor to spare by `rate`."""
    torque = config["pair"]["normal_module"] ** 3
    for _ in range(12):
        rating = gearfea.rate(changed(config, {"load.torque_nm": torque}))["rating"]
        gears, power = (rating["gear1"], rating["gear2"]), 3 if rating["estimate"] else 2
        spare = min(min(gear["flank_safety"] ** power, gear["root_safety"] / 1.4) for gear in gears)
        torque *= (spare / reserve) ** 0.8
    return changed(config, {"load.torque_nm": float(f"{torque:.3g}")})


def _relieved(rng, config):
    """Tip relief of about the teeth's deflection, short or long; on some, lead crowning of about half of it."""
    rating, module = gearfea.rate(config)["rating"], config["pair"]["normal_module"]
    line_load = rating["application_factor"] * rating["tangential_force"] / rating["carrying_width"]
    deflection = line_load / rating["c_gamma_alpha"]
    double_contact = 2.95 * module * min(max(rating["contact_ratio"] - 1, 0.3), 0.8)
    relief = {
        "tip_um": round(deflection * rng.uniform(0.8, 1.3), 1),
        "tip_length": round(double_contact * rng.uniform(0.3, 0.9), 2),
        "shape": str(rng.choice(["linear", "parabolic"])),
    }
    crowning = 0 if rating["estimate"] else round(deflection * rng.choice([0, 0.4]), 1)
    return changed(config, {"gear1.relief": relief | {"lead_crowning_um": crowning}, "gear2.relief": relief})


def random_worm(rng):
    """A worm of one to five starts, of any hand and sense, solid or bored, on a wheel of steel, bronze or plastic."""
    starts, module, hand = rng.randint(1, 5), rng.choice([0.5, 0.8, 1, 1.5, 2.5, 4]), rng.choice(["left", "right"])
    # The worm is 6 to 19 modules across, which takes a single start to 87°.
    lead = round(degrees(asin(starts / rng.uniform(max(6, 2.2 * starts), 19))), 2)
    teeth, wheel = rng.randint(24, 60), rng.choice(["steel", "POM", "POM", "PA66", "bronze"])
    material = {
        "steel": {"name": "case-carburized"},
        "bronze": {"youngs_modulus": 100000, "density": 8800, "bending_limit": 90, "contact_limit": 420},
    }.get(wheel, {"name": wheel, "youngs_modulus": rng.uniform(1200, 3000)})
    worm = {"teeth": starts, "lead_angle": lead, "face_width": module * rng.choice([11, 14, 20, 60])}
    worm |= {"bore_diameter": rng.choice([0, 0, 1.2 * module]), "material": {"name": "case-carburized"}}
    gear = {"teeth": teeth, "helix_angle": lead, "face_width": module * rng.uniform(6, 10), "material": material}
    gear |= {"bore_diameter": module * teeth * rng.uniform(0.25, 0.6), "profile_shift": rng.choice([0, 0, 0.3])}
    gear |= {"relief": rng.choice([{}, {"tip_um": 10 * module, "tip_length": 0.6 * module}])}
    both = {"hand": hand, "thickness_allowance": -0.04 * module, "accuracy_grade": rng.randint(6, 9)}
    force = module**2 * rng.uniform(15, 90)
    load = {"torque_nm": force * module * starts / 2000, "speed_rpm": rng.choice([300, 1500, 3000, 6000])}
    return {
        "pair": {"normal_module": module, "pressure_angle": rng.choice([20, 20, 15, 25])},
        "gear1": worm | both,
        "gear2": gear | both,
        "load": load | {"rotation": rng.choice(["ccw", "cw"])},
    }
