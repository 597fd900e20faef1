"""Compare networks by belief propagation (Bradde et al., arXiv:0905.1893).

The names in `__all__` are the public interface. Submodules are internal and may change.
"""

from cavity.api import align, clique, count, find, pair, quadratic_assignment, read_graph
from cavity.core.errors import InputError
from cavity.core.result import Result
from cavity.core.version import __version__

__all__ = [
    "InputError",
    "Result",
    "__version__",
    "align",
    "clique",
    "count",
    "find",
    "pair",
    "quadratic_assignment",
    "read_graph",
]
