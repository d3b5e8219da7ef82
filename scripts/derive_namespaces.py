"""Write mappings/namespaces.tsv from Bioregistry (CC0) and namespace_corrections.py."""

import importlib
import importlib.metadata
import re
import sys
from collections.abc import Iterable
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

import namespace_corrections as corrections

BIOREGISTRY_VERSION = "0.15.6"
OUTPUT = Path(__file__).resolve().parent.parent / "mappings" / "namespaces.tsv"
COLUMNS = ("prefix", "title", "synonyms", "pattern", "identifiers_org", "provider_iri", "provider_page", "other_iris")

# Look-around and back-references, which Rust's regex crate does not have.
UNSUPPORTED_SYNTAX = re.compile(r"\(\?<?[=!]|\\[1-9]")
RELEASE_DATE = re.compile(r"_\d{4}_\d\d_\d\d$")
# The program reads these resolvers' addresses by rule.
RESOLVER = re.compile(r"https?://(www\.)?(bio2rdf\.org|identifiers\.org|bioregistry\.io)/")
# Brackets mark a second placeholder, such as a species; they and the rest are not allowed in an IRI.
URL_FORM = re.compile(r'https?://[^/\s$]+/[^][\s"<>{}|\\^`]*')

Resource = Any  # bioregistry.Resource; untyped so that checking this file needs no install


@dataclass
class Row:
    prefix: str
    title: str
    pattern: str = ""
    identifiers_org: str = ""
    provider_iri: str = ""
    provider_page: str = ""
    synonyms: list[str] = field(default_factory=list)
    other_iris: list[str] = field(default_factory=list)
    resources: list[Resource] = field(default_factory=list)

    def cells(self) -> list[str]:
        return [
            self.prefix,
            " ".join(self.title.split()),
            "|".join(sorted(self.synonyms)),
            self.pattern,
            self.identifiers_org,
            self.provider_iri,
            self.provider_page,
            " ".join(self.other_iris),
        ]


def loose(spelling: str) -> str:
    return re.sub(r"[^a-z0-9]", "", spelling.lower())


def commons(resource: Resource) -> dict[str, Any]:
    """The resource's entry in Prefix Commons, which is Bio2RDF's own registry."""
    return resource.prefixcommons or {}


def usable_pattern(pattern: str | None) -> str:
    if not pattern or not pattern.isascii() or UNSUPPORTED_SYNTAX.search(pattern):
        return ""
    return pattern


def usable_form(form: str | None) -> str:
    if not form or form.count("$1") != 1 or form.count("#") > 1:
        return ""
    return form if URL_FORM.fullmatch(form) and not RESOLVER.match(form) else ""


def row_of(prefix: str, resource: Resource) -> Row:
    return Row(
        prefix=prefix,
        title=resource.get_name() or prefix,
        pattern=usable_pattern(resource.get_pattern()),
        identifiers_org=resource.get_miriam_prefix() or "",
        provider_iri=usable_form(resource.get_rdf_uri_format()),
        provider_page=usable_form(resource.get_uri_format()),
        resources=[resource],
    )


def choose_rows(resources: dict[str, Resource]) -> dict[str, Row]:
    """One row a namespace. Where two want one prefix, Bio2RDF's holder keeps it and the other has no row."""
    merged = {key: prefix for prefix, keys in corrections.MERGED.items() for key in keys.split()}
    reserved = set(corrections.STANDARD_VOCABULARIES.split())
    rows: dict[str, Row] = {}
    for key, resource in sorted(resources.items(), key=lambda item: (not commons(item[1]), item[0])):
        prefix = (corrections.RENAMED.get(key) or commons(resource).get("prefix") or key).lower().lstrip("_")
        if key in merged or loose(prefix) in reserved:
            continue
        if prefix in rows:
            print(f"no row for {key}: Bio2RDF's {prefix} is {rows[prefix].title}", file=sys.stderr)
            continue
        rows[prefix] = row_of(prefix, resource)
    for prefix, title in corrections.ADDED.items():
        if prefix in rows:
            sys.exit(f"ADDED has {prefix}, which is already {rows[prefix].title}")
        rows[prefix] = Row(prefix, title)
    for key, prefix in merged.items():
        rows[prefix].resources.append(resources[key])
    return dict(sorted(rows.items()))


def assign_synonyms(rows: dict[str, Row]) -> None:
    """Give each spelling to one row: the first to claim it, most trusted source first."""
    taken = {loose(prefix) for prefix in [*rows, *corrections.STANDARD_VOCABULARIES.split()]}

    def claim(row: Row, spellings: Iterable[str | None]) -> None:
        for written in spellings:
            spelling = RELEASE_DATE.sub("", " ".join((written or "").split()))
            if loose(spelling) and loose(spelling) not in taken and not set(spelling) & set("|:"):
                taken.add(loose(spelling))
                row.synonyms.append(spelling)

    for prefix, spellings in corrections.SYNONYMS.items():
        for spelling in spellings.split("|"):
            if loose(spelling) in taken:
                sys.exit(f"SYNONYMS gives {prefix} the spelling {spelling}, which is taken")
            claim(rows[prefix], [spelling])
    pairs = [(row, resource) for row in rows.values() for resource in row.resources]
    for row, resource in pairs:
        claim(row, [resource.prefix, commons(resource).get("prefix")])
    for row, resource in pairs:
        claim(row, commons(resource).get("prefix_synonyms", []))
    for row, resource in pairs:
        claim(row, [resource.get_miriam_prefix(), resource.get_obofoundry_prefix(), *sorted(resource.get_synonyms())])


def url_forms(resource: Resource) -> list[str]:
    forms = [
        resource.get_rdf_uri_format(),
        resource.get_uri_format(),
        resource.get_obofoundry_uri_format(),
        commons(resource).get("uri_format"),
        (resource.miriam or {}).get("uri_format"),
        *(provider.uri_format for provider in resource.get_extra_providers()),
    ]
    return sorted(filter(None, map(usable_form, forms)))


def address(form: str) -> str:
    """What the program compares: neither the scheme nor a leading www."""
    return re.sub(r"^https?://(www\.)?", "", form)


def assign_other_iris(rows: dict[str, Row]) -> None:
    """Further forms to recognise. One that several namespaces list does not say which is meant, and is left out."""
    taken = {address(form) for row in rows.values() for form in (row.provider_iri, row.provider_page)}
    taken.add("purl.obolibrary.org/obo/$1")
    for prefix, listed in corrections.OTHER_IRIS.items():
        rows[prefix].other_iris.extend(listed.split())
        taken.update(map(address, listed.split()))
    claims: dict[str, dict[str, str]] = {}
    for row in rows.values():
        for resource in row.resources:
            for form in url_forms(resource):
                claims.setdefault(address(form), {}).setdefault(row.prefix, form)
    for key, forms in sorted(claims.items()):
        if key not in taken and len(forms) == 1:
            [(prefix, form)] = forms.items()
            rows[prefix].other_iris.append(form)


def derive(resources: dict[str, Resource]) -> list[Row]:
    rows = choose_rows(resources)
    for prefix, pattern in corrections.PATTERNS.items():
        rows[prefix].pattern = pattern
    for prefix, form in corrections.PROVIDER_IRIS.items():
        rows[prefix].provider_iri = form
    for prefix, form in corrections.PROVIDER_PAGES.items():
        rows[prefix].provider_page = form
    assign_synonyms(rows)
    assign_other_iris(rows)
    return list(rows.values())


def main() -> None:
    try:
        installed = importlib.metadata.version("bioregistry")
    except importlib.metadata.PackageNotFoundError:
        installed = "none"
    if installed != BIOREGISTRY_VERSION:
        sys.exit(f"this script needs bioregistry=={BIOREGISTRY_VERSION}; installed: {installed}")
    rows = derive(dict(importlib.import_module("bioregistry").read_registry()))
    lines = [
        f"# Written by scripts/derive_namespaces.py from Bioregistry {BIOREGISTRY_VERSION} (CC0 1.0). Do not edit.",
        "\t".join(COLUMNS),
        *("\t".join(row.cells()).rstrip("\t") for row in rows),
    ]
    OUTPUT.write_text("\n".join(lines) + "\n", encoding="utf-8", newline="\n")
    print(f"{len(rows)} namespaces", file=sys.stderr)


if __name__ == "__main__":
    main()
