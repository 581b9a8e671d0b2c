"""Values with a unit, as drawings give them. Pint converts; this module turns the shop's spellings into Pint's."""

import re
from functools import cache, lru_cache
from typing import Any

from gearfea.inputs.text import LONGEST_VALUE, LOOKALIKES, number_in

SIGNS = str.maketrans("º˚′’´″”“μ²³¹⁻", "°°'''\"\"\"µ231-")

LIGATURES = str.maketrans({"¼": " 1/4", "½": " 1/2", "¾": " 3/4", "℃": "°C", "℉": "°F"})

NUMBER = re.compile(
    r"[-+]?(?:\d+ )?\d+/[1-9]\d*(?= ?(?:in|\"|°|deg))|[-+]?[.,]?\d(?:[.,']?\d| \d{3})*\.?(?:[eE][-+]?\d+)?"
)
DEGREES = re.compile(r"([-+]?)(\d{1,3}) ?° ?([0-5]?\d(?:[.,]\d+)?) ?'(?: ?([0-5]?\d(?:[.,]\d+)?) ?(?:\"|''))?")
FACTOR = re.compile(r"(/?) ?((?:[^\W\d_]|[°%])+)(?:(?:\^|\*\*)?(-?[1-4]))? ?[*·⋅.×-]? ?")

SPELLINGS = {
    **{
        name.lower(): name
        for name in ("W", "kW", "MPa", "GPa", "cSt", "mm", "cm", "rpm", "hp", "psi", "ksi", "in", "deg")
    },
    **dict.fromkeys(("mil", "mils"), "thou"),
    **dict.fromkeys(("ps", "cv"), "metric_horsepower"),
    **dict.fromkeys(("u", "r", "rev", "tr"), "revolution"),
    "°": "degree",
    "°c": "degC",
    "°f": "degF",
    "%": "percent",
    "h": "hour",
    "hrs": "hour",
    "µ": "µm",
    **dict.fromkeys(("grad", "ton", "tons"), "ambiguous"),  # a degree or a gon; one of three tons
}
"""By lower case, what Pint lacks or would take for something else."""

WHOLE_SPELLINGS = {
    "rpm": dict.fromkeys(("1/min", "/min", "min-1", "min^-1"), "rpm"),
    "1/in": dict.fromkeys(("dp", "p", "/in", "1/in", "1/inch", "/inch"), "in^-1"),
    **dict.fromkeys(("mm", "µm"), {'"': "in", "''": "in"}),
    **dict.fromkeys(("°", "arcmin"), {"'": "arcmin", '"': "arcsec"}),
    "°C": {"c": "°C", "f": "°F"},
}
"""By the unit of the key: spellings that have a meaning only for that kind of quantity."""

WEIGHTS = {"lb": "lbf", "lbs": "lbf", "oz": "ozf", "kg": "kgf", "kp": "kgf"}
"""In a torque, these are forces."""


def split_unit(text: str) -> tuple[str, str]:
    """The number that a text starts with, which may be empty, and the rest."""
    text = text.translate(LOOKALIKES).translate(LIGATURES).replace("  ", " ").strip()
    match = NUMBER.match(text) if len(text) <= LONGEST_VALUE else None
    return (match[0], text[match.end() :].strip()) if match else ("", text)


def measure_in(text: str, unit: str, mark: str | None = ".", implied: str = "") -> float | int | None:
    """The value of a text in `unit`, which is empty for a plain number; None if it does not start with a number.

    `implied` is the unit of a bare number, if that is another. `mark` is as in `number_in`. Raises ValueError, with the
    remedy, for a number that can be read two ways and for a unit of the wrong kind.
    """
    if (value := number_in(text, mark)) is not None:
        return converted(value, implied, unit) if implied else value
    if parts := DEGREES.fullmatch(text.translate(LOOKALIKES).translate(SIGNS).strip()):
        degrees, minutes, seconds = (float((each or "0").replace(",", ".")) for each in parts.groups()[1:])
        return converted((degrees + minutes / 60 + seconds / 3600) * (-1 if parts[1] == "-" else 1), "°", unit)
    number, written = split_unit(text)
    if fraction := re.fullmatch(r"([-+]?)(?:(\d+) )?(\d+)/(\d+)", number):
        value = (int(fraction[2] or 0) + int(fraction[3]) / int(fraction[4])) * (-1 if fraction[1] == "-" else 1)
    else:
        value = number_in(number, mark)
    return None if value is None else converted(value, written, unit)


def converted(value: float, written: str, unit: str) -> float:
    """The value, which is in the `written` unit, in `unit`. Raises ValueError if that is of another kind."""
    scale, zero = _conversion(written, unit)
    return value if (scale, zero) == (1, 0) else float(f"{scale * value + zero:.12g}")


@lru_cache(256)
def _conversion(written: str, unit: str) -> tuple[float, float]:
    if written == unit:
        return 1, 0
    if unit in ("", "modules", "HV"):
        raise ValueError(f"Use a number in {unit}, with no other unit." if unit else "Use a number, with no unit.")
    wanted = "a plain number, or a percentage" if unit == "1" else f"{unit}, or another unit of that kind"
    try:
        source, target = (_registry().Unit(_spelled(each, unit)) for each in (written, unit))
        # The root units tell an angle from a share, and a speed from a frequency; Pint's own check does not.
        if _registry().get_root_units(source)[1] == _registry().get_root_units(target)[1]:
            zero, one = (_registry().convert(each, source, target) for each in (0.0, 1.0))
            return one - zero, zero
    except Exception:  # Pint raises errors of many families
        raise ValueError(f'"{written}" is no unit that has one known meaning. Use {wanted}.') from None
    raise ValueError(f'"{written}" is a unit of another kind. Use {wanted}.')


def _spelled(written: str, unit: str) -> str:
    """A unit as Pint's expression. Only names with small powers get through, since Pint would evaluate any formula."""
    text = written.translate(SIGNS)
    text = WHOLE_SPELLINGS.get(unit, {}).get(text.lower(), text)
    text = re.sub(r"/ ?Nm$", "/N/m", text)
    if unit == "N·m":  # to Pint, Nm is a yarn count
        text = re.sub(r"^(nm|NM)$", "Nm", text)
        text = re.sub(r"^([mcdkM]?N|daN|k[pg]f?|lbf?|ozf?|ft|in)(?=([mc]?m|ft|in|lb[fs]?|ozf?)$)", r"\1 ", text)
    if text == "1":
        return "dimensionless"
    factors = list(FACTOR.finditer(text))
    if len(text) > 30 or "".join(each[0] for each in factors) != text or not factors:
        raise ValueError(text)
    names = SPELLINGS | (WEIGHTS if unit == "N·m" else {})
    powers = (
        (names.get(name.lower(), name), int(power or 1) * (-1 if over else 1))
        for over, name, power in map(re.Match.groups, factors)
    )
    return "*".join(name if power == 1 else f"{name}**{power}" for name, power in powers)


@cache
def _registry() -> Any:
    from pint import UnitRegistry

    return UnitRegistry()
