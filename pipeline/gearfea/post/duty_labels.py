"""A duty's tables, for the terminal and the report."""

from collections.abc import Mapping
from typing import Any

from gearfea.post.labels import number

DAMAGE_HEADER = ["the whole duty", "safety", "life at the required safety (h)", "most damage"]

MOST_ROWS = 30


def hours(life: float | None) -> str:
    """A life as text. Beyond a million hours, its figure is only that of the curve's last slope."""
    return "over 1,000,000" if life is None or life > 1e6 else f"{float(f'{life:.3g}'):,g}"


def damage_rows(duty: Mapping[str, Any]) -> list[list[str]]:
    rows = []
    for each in duty["sums"]:
        most = max(each["shares"])
        worst = f"bin {1 + each['shares'].index(most)}: {most:.0%}"
        rows.append([each["criterion"], f"{each['safety']:.2f}", hours(each["life_hours"]), worst])
    return rows


def bin_table(duty: Mapping[str, Any]) -> tuple[list[str], list[list[str]]]:
    """The header and the rows of the bins, with their shares of each damage. Of many, those that do most."""
    bins, sums = duty["bins"], duty["sums"]
    ranked = sorted(range(len(bins)), key=lambda row: -max((each["shares"][row] for each in sums), default=0.0))
    rows = [
        [
            str(row + 1),
            *(
                number(bins[row][key], form)
                for key, form in (("torque_nm", ".4g"), ("speed_rpm", "g"), ("dynamic_factor", ".2f"))
            ),
            f"{100 * bins[row]['share']:.3g} %",
            *(f"{each['shares'][row]:.1%}" for each in sums),
        ]
        for row in sorted(ranked[:MOST_ROWS])
    ]
    return ["bin", "torque (N·m)", "speed (rpm)", "Kv", "time", *(each["criterion"] for each in sums)], rows
