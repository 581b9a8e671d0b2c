"""The types of config values and options. Each accepts any spelling that has only one meaning."""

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
    """The error of a key that conflicts with others of its table. Its text continues the key's name."""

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
    """A validator that refuses a value outside this range, and names a unit of `others` in which it would fit."""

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
    """Raise an InputError unless each of these command options is None, or finite and positive."""
    for option, value in options.items():
        if value is not None and not (isfinite(value) and value > 0):
            raise InputError(f"--{option.replace('_', '-')} is {value:g}. Use a positive number.")
