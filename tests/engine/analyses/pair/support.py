"""Small inputs for the pairing tests."""

from cavity.analyses.pair.generators import Families, families
from cavity.formats.sequences.kind import ALIGNMENT
from cavity.formats.source import Source


def simulate(**settings):
    return families(
        Families(**{"pairs": 200, "paralogs": 5, "columns": 50, "divergence": 0.4} | settings)
    )


def read(text, **options):
    data = text if isinstance(text, bytes) else text.encode()
    return ALIGNMENT.read(Source("family.txt", data), ALIGNMENT.options.checked(options))


def records(source):
    lines = source.data.decode().split()
    return [(header[1:], row) for header, row in zip(lines[::2], lines[1::2], strict=True)]


def true_pairs(files, slot="truth"):
    return dict(line.split() for line in files[slot].data.decode().splitlines())


def short(name):
    return name.split("|")[0]
