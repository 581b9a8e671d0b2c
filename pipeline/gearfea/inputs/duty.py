"""The table [duty], with its bins in lists or in a file."""

from typing import Annotated, Self

from pydantic import BeforeValidator, Field, model_validator

from gearfea.inputs.base_table import Table
from gearfea.inputs.values import KeyProblem, Number, Share, Speed, in_unit
from gearfea.loading import Bin, Duty

MOST_BINS = 1000
SHARE_ROUNDING = 0.002
"""By how much the shares may miss 1. They are then scaled to it."""

COLUMNS = ("torque_nm", "speed_rpm", "share")
Listed = BeforeValidator(lambda value: value if isinstance(value, list | tuple) else [value])


class DutyTable(Table):
    torque_nm: Annotated[list[Annotated[float, in_unit("N·m"), Field(ge=-1e10, le=1e10)]], Listed] | None = None
    speed_rpm: Annotated[list[Annotated[Speed, Field(ge=-1e7, le=1e7)]], Listed] | None = None
    share: Annotated[list[Annotated[Share, Field(ge=0)]], Listed] | None = None
    table: str | None = None
    """Reading a config puts this file's columns in its place."""
    reversals_per_hour: Number | None = Field(None, ge=0, le=1e9)

    @model_validator(mode="after")
    def _whole(self) -> Self:
        if self.table is not None:
            if given := [key for key in COLUMNS if getattr(self, key) is not None]:
                raise KeyProblem(given[0], "and duty.table both give the bins. Remove one of them.")
            return self
        if not self.torque_nm:
            text = "is missing" if self.torque_nm is None else "is empty"
            raise KeyProblem("torque_nm", f'{text}. List torque_nm, speed_rpm and share, or add table = "duty.csv".')
        if (count := len(self.torque_nm)) > MOST_BINS:
            raise KeyProblem(
                "torque_nm", f"has {count} bins, and the limit is {MOST_BINS}. Merge those that are alike."
            )
        for key, allowed in ("speed_rpm", (1, count)), ("share", (count,)):
            if (values := getattr(self, key)) is None:
                raise KeyProblem(key, "is missing. Add a value for each torque.")
            if len(values) not in allowed:
                raise KeyProblem(key, f"has {len(values)} values for {count} torques. Give one for each.")
        if abs((total := sum(self.share or [])) - 1) > SHARE_ROUNDING:
            remedy = "Make it 1" + f", or add a bin of torque 0 with a share of {1 - total:.4g}" * (0 < total < 1)
            if abs(total - 100) <= 100 * SHARE_ROUNDING:
                remedy = 'If these are percentages, write "5 %" or 0.05 for 5, or head the column "share (%)"'
            raise KeyProblem("share", f"adds up to {total:.6g}, not to 1. {remedy}.")
        if max(map(abs, self.torque_nm)) < 1e-12:
            raise KeyProblem("torque_nm", "is 0 in every bin. Give at least one torque.")
        if self.duty.mean_speed_rpm < 1e-6 or self.duty.running_speeds[0] < 1e-6:
            raise KeyProblem("speed_rpm", "needs a bin that has a torque, a share and a speed. Use 0 for standstill.")
        return self

    @property
    def duty(self) -> Duty:
        torques, speeds, shares = self.torque_nm or [], self.speed_rpm or [], self.share or []
        rows = zip(torques, speeds * (len(torques) // len(speeds)), shares, strict=True)
        total = sum(shares)
        return Duty(tuple(Bin(torque, speed, share / total) for torque, speed, share in rows), self.reversals_per_hour)
