"""Shows where the sources of a home folder spell one identifier differently, so that their links do not meet.

    python scripts/survey_identifiers.py HOME [HOME ...]

It reads the newest release of each source, and holds all their identifiers in memory: use samples.
"""

import argparse
import csv
import gzip
import json
import re
from collections import Counter, defaultdict
from collections.abc import Iterator
from dataclasses import dataclass, field
from pathlib import Path
from urllib.parse import unquote

REGISTRY = Path(__file__).resolve().parent.parent / "mappings" / "namespaces.tsv"
RECORD = re.compile(r"<http://bio2rdf\.org/([a-z0-9._-]+):([^>]+)>")


@dataclass
class Survey:
    # Prefix -> source -> the identifiers that it mentions.
    identifiers: dict[str, dict[str, set[str]]] = field(default_factory=lambda: defaultdict(lambda: defaultdict(set)))
    # Prefix -> the sources that report it as unknown.
    unknown: dict[str, set[str]] = field(default_factory=lambda: defaultdict(set))

    def read_release(self, source: str, release: Path) -> None:
        for prefix in json.loads((release / "report.json").read_text())["unknown_prefixes"]:
            self.unknown[prefix].add(source)
        with gzip.open(release / f"{source}.nq.gz", "rt", encoding="utf-8", newline="\n") as dump:
            for line in dump:
                subject, _, rest = line.split(" ", 2)
                for match in filter(None, (RECORD.match(subject), RECORD.match(rest))):
                    if not match[1].endswith(("_vocabulary", "_resource")):
                        self.identifiers[match[1]][source].add(unquote(match[2]))


def newest_releases(home: Path) -> Iterator[tuple[str, Path]]:
    for source in sorted((home / "releases").iterdir()):
        if reports := sorted(source.glob("[0-9]*/report.json")):
            yield source.name, reports[-1].parent


def patterns() -> dict[str, re.Pattern[str]]:
    lines = (line for line in REGISTRY.read_text(encoding="utf-8").splitlines() if not line.startswith("#"))
    rows = csv.DictReader(lines, delimiter="\t", quoting=csv.QUOTE_NONE)
    return {row["prefix"]: re.compile(row["pattern"], re.ASCII) for row in rows if row["pattern"]}


def shape(identifier: str) -> str:
    """`A0.9` for `ENSG0001.5`: a run of capitals, of small letters, or of digits with or without a leading zero."""
    padded = re.sub(r"(?<!\d)0\d+", "\0", identifier)
    for run, mark in (("[A-Z]+", "A"), ("[a-z]+", "a"), (r"\d+", "9"), ("\0", "0")):
        padded = re.sub(run, mark, padded)
    return padded[:12]


def loose(identifier: str) -> str:
    """What is left without case, embedded prefix, version, padding and punctuation."""
    bare = re.sub(r"(?<=[a-z_]\d)(\d+)\.\d+$", r"\1", identifier.lower().rsplit(":", 1)[-1])
    return re.sub(r"(?<!\d)0+(?=\d)|[\s_]", "", bare)


def print_shapes(survey: Survey) -> None:
    print("# Shapes, in namespaces where sources differ")
    for prefix, sources in sorted(survey.identifiers.items()):
        examples: dict[str, dict[str, str]] = defaultdict(dict)
        for source, identifiers in sorted(sources.items()):
            for identifier in sorted(identifiers):
                examples[shape(identifier)].setdefault(source, identifier)
        if len(sources) > 1 and any(len(users) < len(sources) for users in examples.values()):
            print(
                prefix, *(f"{next(iter(users.values()))} ({','.join(users)})" for users in examples.values()), sep="\t"
            )


def print_near_misses(survey: Survey) -> None:
    print("# Identifiers that a source mentions, and another only in a different spelling")
    for prefix, sources in sorted(survey.identifiers.items()):
        spellings: dict[str, dict[str, set[str]]] = defaultdict(lambda: defaultdict(set))
        for source, identifiers in sources.items():
            for identifier in identifiers:
                spellings[loose(identifier)][source].add(identifier)
        misses: dict[tuple[str, str], list[str]] = defaultdict(list)
        for users in spellings.values():
            for one, other in ((a, b) for a in users for b in users if a < b and not users[a] & users[b]):
                misses[one, other].append(f"{min(users[one])} / {min(users[other])}")
        for (one, other), pairs in sorted(misses.items()):
            print(prefix, one, other, len(pairs), min(pairs), sep="\t")


def print_shared_databases(survey: Survey) -> None:
    print("# Identifiers with a letter and a number that stand under two prefixes")
    prefixes: dict[str, set[str]] = defaultdict(set)
    for prefix, sources in survey.identifiers.items():
        for identifier in set().union(*sources.values()):
            if re.search(r"[A-Za-z].*\d{4}", identifier):
                prefixes[identifier].add(prefix)
    shared = {identifier: " ".join(sorted(users)) for identifier, users in sorted(prefixes.items()) if len(users) > 1}
    examples = {users: identifier for identifier, users in shared.items()}
    for users, count in sorted(Counter(shared.values()).items()):
        print(users, count, examples[users], sep="\t")


def print_misfits(survey: Survey) -> None:
    print("# Identifiers that do not fit the registry's pattern")
    for prefix, pattern in sorted(patterns().items()):
        for source, identifiers in sorted(survey.identifiers.get(prefix, {}).items()):
            if misfits := sorted(identifier for identifier in identifiers if not pattern.fullmatch(identifier)):
                print(prefix, source, f"{len(misfits)} of {len(identifiers)}", misfits[0], misfits[-1], sep="\t")


def print_unknown(survey: Survey) -> None:
    print("# Unknown prefixes")
    for prefix, sources in sorted(survey.unknown.items()):
        identifiers = set().union(*survey.identifiers.get(prefix, {}).values())
        print(prefix, ",".join(sorted(sources)), len(identifiers), min(identifiers, default=""), sep="\t")


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("homes", metavar="HOME", nargs="+", type=Path)
    survey = Survey()
    for home in parser.parse_args().homes:
        if not (home / "releases").is_dir():
            parser.error(f"{home} has no releases")
        for source, release in newest_releases(home):
            survey.read_release(source, release)
    for section in (print_near_misses, print_shared_databases, print_misfits, print_unknown, print_shapes):
        section(survey)
        print()


if __name__ == "__main__":
    main()
