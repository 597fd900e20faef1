import subprocess
import sys

from tests.cli_support import ENVIRONMENT

PROGRAM = """
import sys
import numpy as np
from cavity.kernels.jit import kernel

@kernel
def hashed(number):
    return np.full(1, hash(number))

print(hashed(2)[0], "numba.np.linalg" in sys.modules)
"""


def test_a_cached_kernel_runs_without_the_compiler(tmp_path):
    (tmp_path / "program.py").write_text(PROGRAM)
    command = [sys.executable, tmp_path / "program.py"]
    said = [subprocess.check_output(command, env=ENVIRONMENT, text=True) for _ in range(2)]
    assert said == ["2 True\n", "2 False\n"]
