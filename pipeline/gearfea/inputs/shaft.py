"""The table [gearN.shaft]."""

from typing import Annotated, Literal

from pydantic import Field

from gearfea.inputs.base_table import Table
from gearfea.inputs.values import Length


class ShaftTable(Table):
    diameter: Length = Field(gt=0, le=1e5)
    bearings: list[Annotated[Length, Field(ge=-1e6, le=1e6)]]
    torque_side: Literal["+z", "-z"] = "+z"
