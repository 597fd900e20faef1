"""The settings that `clique` and `find` share."""

from typing import Literal

from pydantic import Field

from cavity.core.settings import AnalysisSettings

BP_TRIES = {"fast": 2, "balanced": 6, "thorough": 30}
"""Runs of belief propagation alone, by effort."""


class SearchSettings(AnalysisSettings):
    method: Literal["full", "bp"] = Field(
        "full",
        description="full: belief propagation, then local and exact search. "
        "bp: belief propagation alone, to study the method.",
    )
    fixing: Literal["reinforcement", "decimation"] = Field(
        "reinforcement",
        description="How beliefs become one answer: by feeding them back, or by fixing the "
        "surest node in turn.",
    )
