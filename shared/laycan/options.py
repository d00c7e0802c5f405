"""The solve options, which are the same in Python, on the command line and over HTTP."""

from typing import Literal

from pydantic import BaseModel, ConfigDict, Field

Engine = Literal["auto", "subtraction", "cbc", "highs"]
ScheduleMethod = Literal["auto", "all", "priced"]

LONGEST_TIME_LIMIT = 7 * 86_400
MOST_ALTERNATIVES = 1_000
DEFAULT_MEMORY = 2 * 1024**3
"""Bytes that one worker, or one solve in process, may use."""


class Options(BaseModel):
    """How to solve each scenario."""

    model_config = ConfigDict(extra="forbid", frozen=True, allow_inf_nan=False)

    engine: Engine = Field("auto", description="`auto` is column subtraction, then HiGHS if that stalls.")
    time_limit: float = Field(
        300, gt=0, le=LONGEST_TIME_LIMIT, description="Seconds per scenario, over all phases."
    )
    gap: float = Field(0, ge=0, le=1, description="Stop once the plan is within this fraction of the bound.")
    baseline: bool = Field(False, description="Also solve with CBC, and compare.")
    alternatives: int = Field(0, ge=0, le=MOST_ALTERNATIVES, description="How many next best plans to add.")
    schedules: ScheduleMethod = Field(
        "auto", description="`all` lists every schedule; `priced` uses column generation."
    )
