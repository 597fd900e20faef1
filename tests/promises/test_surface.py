"""A program written against a release keeps working. Never edit a release's record."""

from pathlib import Path

import pytest

from tests.promises.surface import PARTS

RECORDS = sorted(Path(__file__).parent.glob("surface-*.txt"))


@pytest.mark.parametrize("words", PARTS, ids=lambda words: words[0])
def test_all_that_a_release_offered_is_still_there(words):
    lines = {line for record in RECORDS for line in record.read_text().splitlines()}
    released = {line for line in lines if line.startswith(words)}
    assert released
    assert sorted(released - set(PARTS[words]())) == []
