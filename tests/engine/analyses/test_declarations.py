import plotly.graph_objects as go
import pytest

from cavity.analyses.common.page.presentation import neighbourhood
from cavity.analyses.common.sweep import Grid, points
from cavity.registry import ANALYSES, KINDS
from cavity.views.models import Selection


@pytest.mark.parametrize("analysis", ANALYSES.values(), ids=ANALYSES)
def test_the_example_draws_valid_figures_and_presets_name_real_settings(analysis):
    example = analysis.generators[0]
    files = example.make(example.settings())
    inputs = {s.name: KINDS[s.kind].load(files[s.name]) for s in analysis.slots if s.name in files}
    result = analysis.run(inputs, analysis.params(effort="fast"))
    view = analysis.view(result, Selection())
    assert view.verdicts
    assert view.methods
    assert all(go.Figure(figure.plot).data for figure in view.figures)
    network = neighbourhood(analysis, result, inputs, Selection())
    if network.nodes:
        marks = [trace for trace in go.Figure(network.figure.plot).data if trace.hovertext]
        assert sum(len(trace.x) for trace in marks) == len(network.nodes) <= 36
    assert isinstance(result.summary[next(iter(analysis.measures))], int | float)
    for preset in analysis.presets:
        grid = Grid(**{name: getattr(preset, name) for name in Grid.model_fields})
        assert len(list(points(analysis, grid))) == grid.runs <= 1000
