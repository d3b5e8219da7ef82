"""The queries of shapes.py, and the check of their answers against Virtuoso's."""

import math
import re
from pathlib import Path

from measure import Endpoint

Rows = list[list[str]]

PREFIXES = {
    "bv": "http://bio2rdf.org/bio2rdf_vocabulary:",
    "dct": "http://purl.org/dc/terms/",
    "ov": "http://bio2rdf.org/obo_vocabulary:",
    "owl": "http://www.w3.org/2002/07/owl#",
    "pv": "http://bio2rdf.org/hpoa_vocabulary:",
    "rdf": "http://www.w3.org/1999/02/22-rdf-syntax-ns#",
    "rdfs": "http://www.w3.org/2000/01/rdf-schema#",
    "tv": "http://bio2rdf.org/taxonomy_vocabulary:",
    "xsd": "http://www.w3.org/2001/XMLSchema#",
}

# Each stands in for one of about its size and kind.
OTHER_PREDICATES = {
    "ov:has_parent_hydride": "ov:is_conjugate_acid_of",
    "ov:has_part": "ov:part_of",
    "ov:has_role": "ov:has_functional_parent",
    "owl:sameAs": "bv:x-identifiers.org",
    "pv:examined": "pv:affected",
    "rdf:type": "bv:namespace",
    "rdfs:label": "dct:title",
    "tv:authority": "tv:type-material",
    "tv:division-id": "tv:genetic-code-id",
    "tv:genetic-code-id": "tv:inherited-division",
    "tv:mitochondrial-genetic-code-id": "tv:genbank-hidden",
    "tv:rank": "tv:embl-code",
    "tv:scientific-name": "dct:identifier",
    "tv:synonym": "tv:misspelling",
    "void:inDataset": "bv:uri",
}

DATED = "?s ov:creation_date ?o"
DATE_SHAPES = {
    "date-year": f"SELECT (SUM(YEAR(?o)) AS ?n) {{ {DATED} }}",
    "date-month": f"SELECT (SUM(MONTH(?o)) AS ?n) {{ {DATED} }}",
    "date-day": f"SELECT (SUM(DAY(?o)) AS ?n) {{ {DATED} }}",
    "date-after": f'SELECT (COUNT(*) AS ?n) {{ {DATED} FILTER(?o > "2012-06-01T00:00:00Z"^^xsd:dateTime) }}',
    "date-by-year": f"SELECT ?y (COUNT(*) AS ?n) {{ {DATED} BIND(YEAR(?o) AS ?y) }} GROUP BY ?y",
}

TRIPLE = re.compile(r"\?\w+ \w+:[\w.-]*\w \?\w+")


def read(path: Path) -> dict[str, str]:
    return dict(line.split("\t") for line in path.read_text().splitlines())


def on_other_predicates(shapes: dict[str, str]) -> dict[str, str]:
    """The shapes that name a predicate, each with others, and shapes on dates."""
    prologue = "".join(f"PREFIX {prefix}: <{iri}> " for prefix, iri in PREFIXES.items())
    others = {}

    for name, query in shapes.items():
        body = query[query.index("SELECT") :]
        changed = re.sub(r"\w+:[\w-]+", lambda found: OTHER_PREDICATES.get(found[0], found[0]), body)
        if changed != body:
            others[name] = prologue + changed
    return others | {name: prologue + body for name, body in DATE_SHAPES.items()}


def same_cell(ours: str, theirs: str) -> bool:
    try:
        return math.isclose(float(ours), float(theirs), rel_tol=1e-9)
    except ValueError:
        return ours == theirs


def same_rows(query: str, ours: Rows, theirs: Rows) -> bool:
    if "GROUP BY" in query and "LIMIT" in query:
        # Groups of equal size may come in any order, so only their sizes compare.
        ours, theirs = (sorted([row[1]] for row in rows) for rows in [ours, theirs])
    elif "LIMIT" in query:
        return len(ours) == len(theirs)

    pairs = zip(ours, theirs, strict=False)
    return len(ours) == len(theirs) and all(all(map(same_cell, own, other)) for own, other in pairs)


def path_ends(virtuoso: Endpoint, prologue: str, first: str | None, repeated: str) -> int:
    """The solutions of `?s first/repeated+ ?o`, counted here from the single steps."""
    steps: dict[str, list[str]] = {}
    for start, end in virtuoso.rows(f"{prologue} SELECT DISTINCT ?s ?o {{ ?s {repeated} ?o }}"):
        steps.setdefault(start, []).append(end)

    def reach(start: str) -> int:
        reached: set[str] = set()
        waiting = [start]
        while waiting:
            new = set(steps.get(waiting.pop(), [])) - reached
            reached |= new
            waiting += new
        return len(reached)

    if not first:
        return sum(map(reach, steps))
    return sum(reach(end) for _, end in virtuoso.rows(f"{prologue} SELECT DISTINCT ?s ?o {{ ?s {first} ?o }}"))


def agrees(query: str, ours: Rows, theirs: Rows, virtuoso: Endpoint, graphs: list[str]) -> bool:
    """Where Virtuoso departs from SPARQL, it is asked about our graphs for what the right answer follows from."""
    # Its own graphs add to any count of all statements, so those are not compared.
    if same_rows(query, ours, theirs) or "?s ?p ?o" in query:
        return True
    virtuoso = Endpoint(virtuoso.port, virtuoso.path, virtuoso.graph)
    query = "".join(f"DEFINE input:default-graph-uri <{graph}> " for graph in graphs) + query
    prologue = query[: query.index("SELECT")]

    # It counts the paths of `+`, and not their ends.
    if path := re.search(r"\?s (?:(\S+)/)?(\S+)\+ \?o", query):
        return ours == [[str(path_ends(virtuoso, prologue, path[1], path[2]))]]

    # Its MIN and MAX of text are wrong.
    if extreme := re.search(r"SELECT \((MIN|MAX)\(\?o\) AS \?n\) (.*)", query):
        texts = [text for (text,) in virtuoso.rows(f"{prologue} SELECT ?o {extreme[2]}")]
        return ours == [[min(texts) if extreme[1] == "MIN" else max(texts)]]

    # It counts a triple once for each graph that holds it.
    as_sets = TRIPLE.sub(lambda triple: f"{{ SELECT DISTINCT * {{ {triple[0]} }} }}", query)
    return same_rows(query, ours, virtuoso.rows(as_sets))
