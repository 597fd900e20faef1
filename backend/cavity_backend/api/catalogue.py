"""The analyses and kinds of input, from which the browser builds its forms."""

from dataclasses import asdict
from functools import cache
from typing import Any
from uuid import UUID

from fastapi import APIRouter
from fastapi.concurrency import run_in_threadpool

from cavity.analyses.common.declaration import Analysis
from cavity.analyses.common.sweep import Grid, Revealed, can_reveal
from cavity.core.settings import Field, fields_of
from cavity.registry import ANALYSES, KINDS, exports_of
from cavity.views.models import Verdict
from cavity_backend.api.datasets import DatasetOut, described
from cavity_backend.api.deps import Me
from cavity_backend.api.offload import UPLOADS
from cavity_backend.api.schemas import Reply, Request, Text
from cavity_backend.report import REPORT
from cavity_backend.store import datasets, jobs
from cavity_backend.store.access import Viewer
from cavity_backend.store.jobs import analysis_named

router = APIRouter(prefix="/analyses", tags=["analyses"])


class SlotOut(Reply):
    name: str
    kind: str
    label: str
    help: str
    required: bool
    extra: bool
    suggestions: list[str]
    formats: str
    sample: str
    options: list[Field]


class GeneratorOut(Reply):
    name: str
    title: str
    description: str
    settings: list[Field]
    params: dict[str, str | bool | int | float]


class PresetOut(Reply):
    title: str
    description: str
    grid: Grid


class AnalysisOut(Reply):
    name: str
    title: str
    question: str
    slots: list[SlotOut]
    params: list[Field]
    basic: list[str]
    headings: dict[str, str]
    generators: list[GeneratorOut]
    file_settings: list[Field]
    """What a sweep without a generator can vary, besides the parameters."""
    presets: list[PresetOut]
    downloads: dict[str, str]
    """File names and their labels."""
    explorable: bool
    """Whether its jobs have an overview and modules."""


class InputsIn(Request):
    inputs: dict[Text, Text | None]
    """As for a job, but any may be missing."""


def _describe(analysis: Analysis) -> AnalysisOut:
    slots = [
        vars(KINDS[slot.kind]) | vars(slot) | {"options": fields_of(KINDS[slot.kind].options)}
        for slot in analysis.slots
    ]
    presets: list[dict[str, Any]] = [
        vars(preset) | {"grid": {k: v for k, v in asdict(preset).items() if k in Grid.model_fields}}
        for preset in analysis.presets
    ]
    downloads = {name: export.label for name, export in exports_of(analysis).items()}
    parts = {
        "slots": slots,
        "headings": {slot.name: slot.label for slot in analysis.slots} | dict(analysis.headings),
        "params": fields_of(analysis.params),
        "generators": [vars(g) | {"settings": fields_of(g.settings)} for g in analysis.generators],
        "file_settings": fields_of(Revealed) if can_reveal(analysis) else [],
        "presets": presets,
        "explorable": analysis.explorer is not None,
        "downloads": downloads | {REPORT: "Report (HTML)"},
    }
    return AnalysisOut.model_validate(vars(analysis) | parts)


@cache
def _catalogue() -> list[AnalysisOut]:
    return [_describe(analysis) for analysis in ANALYSES.values()]


@router.get("")
def list_analyses() -> list[AnalysisOut]:
    """Needs no sign-in: it says nothing about this server's users or data."""
    return _catalogue()


@router.post("/{kind}/example", status_code=201)
async def example(kind: str, user: Me) -> dict[str, DatasetOut]:
    """Add the analysis's simulated example to your datasets, and return them by slot."""
    ids: dict[str, UUID] = await UPLOADS.run(
        datasets.add_example, user.id, analysis_named(kind).name
    )
    return {slot: await run_in_threadpool(described, id, Viewer(user)) for slot, id in ids.items()}


@router.post("/{kind}/check")
async def check(kind: str, request: InputsIn, user: Me) -> dict[str, Verdict]:
    """Whether these datasets fit each other, by slot. Nothing is stored."""
    return await UPLOADS.run(jobs.check_inputs, user.id, analysis_named(kind).name, request.inputs)
