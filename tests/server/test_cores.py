import pytest

from cavity_worker.cores import shares


@pytest.mark.parametrize(
    ("cores", "asked", "given"),
    [
        (32, [None], [32]),
        (32, [None, None, None], [10, 11, 11]),
        (32, [None, 1, 4], [27, 1, 4]),
        (32, [256, None], [16, 16]),
        (2, [None, None, None], [1, 1, 1]),
    ],
)
def test_jobs_share_a_workers_cores(cores, asked, given):
    assert shares(cores, dict(enumerate(asked))) == dict(enumerate(given))
