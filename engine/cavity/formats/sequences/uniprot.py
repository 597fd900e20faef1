"""Taxonomy numbers from UniProt's REST service. Only accessions are sent, and only if asked.

The service takes up to 100 alternatives in a query, gives up to 500 rows a page, names the next
page in a `Link` header, and answers 429 with `Retry-After` when it wants a pause.
"""

import os
import re
import time
from collections.abc import Callable, Collection
from http.client import HTTPException
from urllib.error import HTTPError
from urllib.parse import urlencode
from urllib.request import Request, urlopen

from cavity.core.errors import InputError
from cavity.core.version import __version__
from cavity.formats.sequences.accessions import UNIPARC, UNIPROT

VARIABLE = "CAVITY_UNIPROT_URL"
_ADDRESS = "https://rest.uniprot.org"
_COLLECTIONS = (("uniprotkb", "accession", UNIPROT), ("uniparc", "upi", UNIPARC))
_PER_QUERY = 100
_PER_PAGE = 500
_MOST_PAGES = 100
_TRIES = 5
_FIRST_PAUSE = 1.0
_LONGEST_PAUSE = 120.0
_NEXT = re.compile(r'<([^>]+)>\s*;\s*rel="?next')
_REMEDY = "Try again later, or give UniProt's ID mapping as the species table."


def looked_up(
    wanted: Collection[str], stop: Callable[[], bool], report: Callable[[float], None]
) -> dict[str, str]:
    """One request at a time. A sequence that several organisms share gets the lowest number."""
    address = (os.environ.get(VARIABLE) or _ADDRESS).rstrip("/")
    if address == "off":
        raise InputError("Look-ups at UniProt are turned off here. Give a species table instead.")
    queries = []
    for collection, field, pattern in _COLLECTIONS:
        own = sorted(filter(pattern.fullmatch, wanted))
        for first in range(0, len(own), _PER_QUERY):
            query = " OR ".join(f"{field}:{one}" for one in own[first : first + _PER_QUERY])
            terms = {"query": query, "fields": f"{field},organism_id", "format": "tsv"}
            queries.append(f"{address}/{collection}/search?{urlencode(terms)}&size={_PER_PAGE}")
    found = {}
    for done, url in enumerate(queries):
        report(done / len(queries))
        for _ in range(_MOST_PAGES):
            text, link = _page(url, stop)
            for line in text.splitlines()[1:]:
                accession, _tab, taxa = line.partition("\t")
                if accession in wanted and (numbers := re.findall(r"\d+", taxa)):
                    found[accession] = min(numbers, key=int)
            if not (following := _NEXT.search(link)):
                break
            if not (url := following[1]).startswith(f"{address}/"):
                raise InputError(f"UniProt's answer points to another site. {_REMEDY}")
    return found


def _page(url: str, stop: Callable[[], bool]) -> tuple[str, str]:
    """Its text and its `Link` header; both empty if told to stop."""
    request, pause = Request(url, headers={"User-Agent": f"cavity/{__version__}"}), 0.0
    for attempt in range(_TRIES):
        resumes = time.monotonic() + min(pause, _LONGEST_PAUSE)
        while not stop() and (left := resumes - time.monotonic()) > 0:
            time.sleep(min(left, 0.1))
        if stop():
            return "", ""
        pause = _FIRST_PAUSE * 2**attempt
        try:
            with urlopen(request, timeout=30) as answer:
                return answer.read(2**24).decode(errors="replace"), answer.headers.get("Link", "")
        except HTTPError as error:
            with error:
                fault, asked = f"it answered {error.code}", error.headers.get("Retry-After", "")
            if error.code != 429 and error.code < 500:
                break
            pause = float(asked) if asked.isdecimal() else pause
        except (OSError, HTTPException):
            fault = "it could not be reached"
    raise InputError(f"The look-up at UniProt failed: {fault}. {_REMEDY}")
