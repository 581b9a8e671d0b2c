"""The tables and sentences of `optimize`, and of a failed check's advice, for the terminal and the pages."""

from collections.abc import Mapping
from typing import Any

from gearfea.post.labels import Rows, number, rows_of

RELIEF: Rows = [
    ("tip_um", "tip relief (µm)", "g"),
    ("tip_length", "  its roll length (mm)", "g"),
    ("root_um", "root relief (µm)", "g"),
    ("root_length", "  its roll length (mm)", "g"),
    ("lead_crowning_um", "lead crowning (µm)", "g"),
    ("helix_slope_um", "helix slope (µm)", "g"),
]
FIGURES: Rows = [
    ("least_margin", "least safety over the required one", ".3f"),
    ("max_torque_nm", "largest torque (N·m)", "4"),
    ("te_peak_to_peak_um", "transmission error at the nominal load, as mounted (µm)", "3"),
    ("noise_um", "  its mean over the helix errors and the duty (µm)", "3"),
    ("tip_load", "load per length on the tips, over the highest", ".0%"),
    ("end_load", "  and on the ends", ".0%"),
]

NOTABLE = 1.01
"""A change that raises the least margin by less than this factor is not advised."""


def relief_rows(optimum: Mapping[str, Any]) -> list[list[str]]:
    reliefs = list(optimum["reliefs"].values())
    return [
        *rows_of(RELIEF, *reliefs),
        ["shape", *(each["shape"] if each["tip_um"] or each["root_um"] else "" for each in reliefs)],
    ]


def comparison_rows(optimum: Mapping[str, Any]) -> list[list[str]]:
    """The verdict, the headline figures and each safety, before and after."""
    both = optimum["before"], optimum["after"]
    safeties = [{each["name"]: each["safety"] for each in side["criteria"] if each["unit"]} for side in both]
    rows = [["verdict", *(side["verdict"] for side in both)], *rows_of(FIGURES, *both)]
    for name in safeties[0]:
        rows.append(
            [
                f"safety: {name}",
                *("> 100" if each.get(name, 0) > 100 else number(each.get(name), ".2f") for each in safeties),
            ]
        )
    return rows


def advice_sentence(check: Mapping[str, Any]) -> str:
    """What would help a failed check most; empty if nothing was tried."""
    if not (tried := check.get("advice")):
        return ""
    now = min(each["safety"] / each["required_safety"] for each in check["criteria"] if not each["missing"])
    helpful = [each for each in tried if each["least_margin"] > NOTABLE * now]
    if not helpful:
        return f"None of these would help: {'; '.join(each['change'] for each in tried)}."
    first, *others = ((each["change"], f"{'about ' * each['estimate']}{each['least_margin']:.2f}") for each in helpful)
    text = f"What would help most: {first[0]}. The least safety would go from {now:.2f} to {first[1]} times the "
    text += "required one"
    return text + "".join(f"; with {change}, to {margin}" for change, margin in others) + "."
