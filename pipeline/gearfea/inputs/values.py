"""The kinds of value that a config or an option has, each as leniently as it can be read without doubt."""

import re
from math import isfinite
from typing import Annotated, Any

from pydantic import AfterValidator, BeforeValidator

from gearfea.errors import InputError
from gearfea.inputs.text import number_in

SYNONYMS = {
    **dict.fromkeys(("r", "rh", "right-hand", "right-handed"), "right"),
    **dict.fromkeys(("l", "lh", "left-hand", "left-handed"), "left"),
    **dict.fromkeys(("counter-clockwise", "counterclockwise", "anticlockwise"), "ccw"),
    "clockwise": "cw",
}


class KeyProblem(ValueError):
    """A key that does not go with its neighbours. The text follows the key's name."""

    def __init__(self, key: str, text: str) -> None:
        super().__init__(text)
        self.key = key


def _number(value: Any) -> Any:
    if isinstance(value, bool):
        raise ValueError("Use a number.")
    parsed = number_in(value) if isinstance(value, str) else None
    return value if parsed is None else parsed


def _word(value: Any) -> Any:
    if not isinstance(value, str):
        return value
    word = re.sub(r"[\s_]+", "-", value.strip().lower())
    return SYNONYMS.get(word, word)


def plausible(least: float, most: float, unit: str, others: dict[str, float]) -> AfterValidator:
    """Refuses a value that no gear has, and names the unit in which it would be a usual one."""

    def within(value: float) -> float:
        if least <= value <= most:
            return value
        likely = [
            f" Is it in {name}? Then use {value * to:.6g}."
            for name, to in others.items()
            if least <= value * to <= most
        ]
        raise ValueError(f"Use {least:g} to {most:g}, in {unit}.{''.join(likely[:1])}")

    return AfterValidator(within)


def _folder_name(name: str) -> str:
    if (
        not 0 < len(name.encode(errors="replace")) <= 160
        or name != name.strip()
        or not name.replace("\u200d", "").isprintable()
    ):
        raise ValueError("It names a folder: use 1 to 160 printable characters, with no space at either end.")
    if "/" in name or "\\" in name or name.startswith(".") or name[1:2] == ":":
        raise ValueError("It names a folder in results/: use no slash, no drive and no leading dot.")
    if name.lower() in ("readme.md", "batch.csv", "batch.outdated.txt", "index.html"):
        raise ValueError("That name is taken by a file in results/: use another.")
    return name


Number = Annotated[float, BeforeValidator(_number)]
Count = Annotated[int, BeforeValidator(_number)]
Word = BeforeValidator(_word)
Strength = Annotated[Number, plausible(5, 5000, "MPa", {"GPa": 1e3, "Pa": 1e-6, "psi": 0.00689476})]
Name = Annotated[str, AfterValidator(_folder_name)]


def require_positive(**options: float | None) -> None:
    """Of a command's options, where they are given."""
    for option, value in options.items():
        if value is not None and not (isfinite(value) and value > 0):
            raise InputError(f"--{option.replace('_', '-')} is {value:g}. Use a positive number.")
