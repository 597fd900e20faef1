"""The settings of `mirror`."""

from pydantic import Field

from cavity.core.settings import AnalysisSettings


class MirrorSettings(AnalysisSettings):
    same: str | None = Field(
        None, description="Match only nodes that are equal in this attribute, such as a cell type."
    )
