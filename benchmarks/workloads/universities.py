"""LUBM and UOBM, from folders laid out as docs/performance.md describes."""

import gzip
import json
from dataclasses import replace
from pathlib import Path

from .workload import Workload


def lubm(folder: Path) -> Workload:
    """Its 14 standard queries, of which the paper's experiment watches three."""
    return _read("LUBM(1)", folder, "q*.rq", watched=("q01", "q03", "q13"))


def multiplied(lubm: Workload, universities: int) -> Workload:
    """With renamed copies of its university. The digests still hold for the queries that keep to the first."""
    publications = {
        f"{id}-{copy}": data.replace(b"University0.edu", b"University%d.edu" % copy)
        for copy in range(universities)
        for id, data in lubm.publications.items()
    }
    return replace(lubm, name=f"LUBM({universities})", publications=publications)


def uobm(folder: Path) -> Workload:
    return _read("UOBM(1)", folder, "*.rq")


def _read(name: str, folder: Path, query_files: str, watched: tuple[str, ...] = ()) -> Workload:
    ontologies = list(folder.glob("*.owl"))
    data = sorted(folder.glob("data/*.nt.gz"))
    queries = {file.stem: file.read_text() for file in sorted((folder / "queries").glob(query_files))}
    if not (len(ontologies) == 1 and data and queries and (folder / "expected.json").is_file()):
        raise SystemExit(f"{folder} must hold one *.owl, data/*.nt.gz, queries/{query_files} and expected.json")
    expected = json.loads((folder / "expected.json").read_text())
    return Workload(
        name,
        ontologies[0].resolve(),
        {file.name.removesuffix(".nt.gz"): gzip.decompress(file.read_bytes()) for file in data},
        queries,
        {query: expected[query]["sha256"] for query in queries},
        watched or tuple(queries),
        has_targets=True,
    )
