"""A grid of runs, and the inputs that are made for each."""

from collections.abc import Collection, Iterator, Mapping
from dataclasses import dataclass
from typing import Any

import numpy as np
from pydantic import BaseModel, ConfigDict, Field

from cavity.analyses.common.declaration import Analysis, Generator
from cavity.core.errors import SettingError
from cavity.core.result import Cell, Inputs, Table
from cavity.core.settings import Settings
from cavity.core.text import counted
from cavity.formats.exports.tables import to_tsv
from cavity.formats.pairs import Pairs
from cavity.formats.source import Source


class Revealed(Settings):
    """What can be varied about a user's own files."""

    known_pairs: int = Field(
        0, ge=0, description="How many of your true pairs, drawn at random, to give as known."
    )
    seed: int = Field(0, ge=0, description="Picks the pairs.")


class Grid(BaseModel):
    """Each of `series` at each of `values`, with seeds 0 to `repeats` − 1.

    Names are those of the analysis's parameters and of the generator's settings. Without a
    generator, `known_pairs` gives that many of the true pairs as known.
    """

    model_config = ConfigDict(extra="forbid", allow_inf_nan=False)

    generator: str | None = None
    vary: str
    values: list[Cell] = Field(min_length=1, max_length=100)
    series: list[dict[str, Cell]] = Field([{}], min_length=1, max_length=7)
    fixed: dict[str, Cell] = {}
    repeats: int = Field(3, ge=1, le=1000)
    measures: list[str] = Field([], max_length=12, description="The analysis's main ones if empty.")

    @property
    def runs(self) -> int:
        return len(self.values) * len(self.series) * self.repeats


@dataclass(frozen=True)
class Point:
    series: int
    value: int
    params: dict[str, Any]
    generated: dict[str, Any] | None


def generator_of(analysis: Analysis, name: str) -> Generator:
    for generator in analysis.generators:
        if generator.name == name:
            return generator
    names = ", ".join(generator.name for generator in analysis.generators)
    raise SettingError(f"There is no generator {name!r}. Choose from {names}.", "generator")


def can_reveal(analysis: Analysis) -> bool:
    return analysis.takes("known") and analysis.takes("truth")


def _input_settings(
    analysis: Analysis, grid: Grid, slots: Collection[str]
) -> type[Settings] | None:
    if grid.generator is not None:
        return generator_of(analysis, grid.generator).settings
    if not can_reveal(analysis) or "known_pairs" not in {grid.vary}.union(grid.fixed, *grid.series):
        return None
    if "truth" not in slots:
        raise SettingError("The known pairs are drawn from the true pairs. Add those.", "truth")
    if "known" in slots:
        raise SettingError("This sweep draws its own known pairs. Remove this file.", "known")
    return Revealed


def points(analysis: Analysis, grid: Grid, slots: Collection[str] = ()) -> Iterator[Point]:
    """`slots` are those the user has filled. Repeats come last, so a rough curve appears early."""
    model = _input_settings(analysis, grid, slots)
    own = model.model_fields.keys() if model else set()
    for repeat in range(grid.repeats):
        for s, series in enumerate(grid.series):
            for v, value in enumerate(grid.values):
                chosen = {**grid.fixed, **series, grid.vary: value}
                first = analysis.params.checked({"seed": chosen.get("seed", 0)}).seed
                chosen["seed"] = first + repeat
                params = {
                    name: setting
                    for name, setting in chosen.items()
                    if name in analysis.params.model_fields or name not in own
                }
                generated = None
                if model:
                    settings = model.checked({k: chosen[k] for k in own & chosen.keys()})
                    generated = {"generator": grid.generator, "settings": settings.model_dump()}
                yield Point(s, v, analysis.params.checked(params).model_dump(), generated)


def missing_inputs(
    analysis: Analysis, generated: Mapping[str, Any], inputs: Inputs
) -> dict[str, Source]:
    """The files that a point's `generated` stands for and that `inputs` does not have yet."""
    if generated["generator"] is not None:
        generator = generator_of(analysis, generated["generator"])
        return {} if inputs else generator.make(generator.settings.checked(generated["settings"]))
    settings = Revealed.checked(generated["settings"])
    if "known" in inputs or not settings.known_pairs:
        return {}
    return {"known": _revealed(inputs["truth"], settings)}


def generated_options(
    analysis: Analysis, generated: Mapping[str, Any] | None, slot: str
) -> dict[str, Any]:
    """How to read one of those files."""
    name = (generated or {}).get("generator")
    return dict(generator_of(analysis, name).reading.get(slot, {})) if name else {}


def _revealed(truth: Pairs, settings: Revealed) -> Source:
    """With one seed, a larger number of pairs includes every smaller one."""
    rows = sorted(set(truth.rows))
    if settings.known_pairs >= len(rows):
        raise SettingError(
            f"{truth.name} has {counted(len(rows), 'pair')}, so revealing "
            f"{settings.known_pairs:,} leaves none to find. Reveal fewer.",
            "known_pairs",
        )
    chosen = np.random.default_rng(settings.seed).permutation(len(rows))[: settings.known_pairs]
    table = Table(["source", "target"], [list(rows[at]) for at in chosen])
    return Source("revealed-pairs.tsv", to_tsv(table))
