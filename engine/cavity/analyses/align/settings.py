"""The settings of `align`."""

from typing import Literal, Self

from pydantic import Field, model_validator

from cavity.core.settings import AnalysisSettings


class AlignSettings(AnalysisSettings):
    similarity_weight: float = Field(
        0.5,
        ge=0,
        le=1,
        description="How much similarity counts against topology: 0 is topology alone, 1 "
        "similarity alone.",
    )
    listed_only: bool = Field(
        False, description="Match only pairs that the similarity table lists."
    )
    known_strength: float | None = Field(
        None,
        ge=0,
        le=1000,
        description="Favour each known pair as much as this many edges. If left out, known "
        "pairs are fixed.",
    )
    shuffles: int = Field(
        0,
        ge=0,
        le=1000,
        description="Test against chance: align this many degree-preserving shuffles too. 19 "
        "can show p = 0.05.",
    )
    method: Literal["cavity", "bp", "isorank"] = Field(
        "cavity",
        description="cavity races and refines BP runs; bp is one plain run, as in the paper; "
        "isorank is a baseline.",
    )
    beta: float | None = Field(
        None,
        gt=0,
        le=100,
        description="Inverse temperature β: how much each conserved edge counts.",
    )
    alpha: float | None = Field(
        None,
        gt=0,
        le=1,
        description="Reinforcement α, just under 1: the nearer, the slower beliefs harden.",
    )
    damping: float | None = Field(
        None, ge=0, lt=1, description="The share of its old value that a request keeps."
    )
    sweeps: int | None = Field(
        None, ge=1, le=10_000, description="Sweeps over all nodes in each run."
    )
    prior: float | None = Field(
        None,
        ge=0,
        le=4,
        description="How strongly nodes prefer partners with similar surroundings.",
    )
    formulation: Literal["availability", "pairwise"] = Field(
        "availability",
        description="How BP keeps the map one to one. Pairwise exclusion suits a small first "
        "network only.",
    )
    decimation: bool = Field(
        False, description="Fix the surest nodes step by step, instead of reinforcing beliefs."
    )
    chemical_potential: float | None = Field(
        None,
        gt=0,
        le=1000,
        description="The reward p for each distinct partner, which makes BP's one-to-one rule "
        "soft.",
    )

    @model_validator(mode="after")
    def _consistent(self) -> Self:
        if self.chemical_potential and self.formulation == "pairwise":
            raise ValueError("The chemical potential belongs to the availability formulation")
        return self
