#!/usr/bin/env python3
"""Measure a first run of STRING and of the GWAS Catalog against one of the NCBI Taxonomy, and print the ratios.

Their input is synthetic, of the real human sizes. Needs Linux and 15 GB of disk. It fetches Debian's emboss-data itself.
"""

import argparse
import gzip
import io
import json
import math
import random
import shutil
import tempfile
import zipfile
from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from pathlib import Path

from compare import MIB, PROJECT, get_taxonomy, show
from measure import run

# Human, in STRING 12.0.
PROTEINS = 19_699
PAIRS = 6_857_702
ALIASES = 3_889_207
# The Catalog of August 2026. The studies are a guess: it has at least as many as its 194,000 sets of summary statistics.
ASSOCIATIONS = 1_188_619
VARIANTS = 560_816
STUDIES = 200_000

# The share of pairs that have each kind of evidence, as in an excerpt of the real file.
CHANNELS = {
    "neighborhood": 0.004,
    "fusion": 0.01,
    "cooccurence": 0.0,
    "coexpression": 0.86,
    "experimental": 0.69,
    "database": 0.1,
    "textmining": 0.89,
}
STUDIES_TO_A_PAPER = 25
TRAITS = 15_000
GENES = 40_000


def write_gzip(path: Path, lines: Iterable[str]) -> None:
    with gzip.open(path, "wt", compresslevel=1) as file:
        file.writelines(lines)


def protein(number: int) -> str:
    return f"9606.ENSP{number * 23:011}"


def scores(chance: random.Random) -> str:
    """The cells of a pair. Most scores are low."""
    channels = [
        min(999, 40 + int(chance.expovariate(1 / 90))) if chance.random() < share else 0 for share in CHANNELS.values()
    ]
    combined = min(999, 150 + int(chance.expovariate(1 / 125)))
    return " ".join(map(str, [*channels, combined]))


def links(proteins: int, pairs: int, chance: random.Random) -> Iterator[str]:
    """Each pair in both directions, grouped by the first protein."""
    yield f"protein1 protein2 {' '.join(CHANNELS)} combined_score\n"

    # Partners lie at the same distances around a ring, so that no pair has to be remembered.
    distances = chance.sample(range(1, proteins // 2), min(round(pairs / proteins), proteins // 2 - 1))
    cells = [scores(chance) for _ in range(100_003)]
    names = [protein(number) for number in range(proteins)]

    for first in range(proteins):
        partners = [(first + sign * distance) % proteins for distance in distances for sign in (1, -1)]
        chance.shuffle(partners)
        for second in partners:
            pair = min(first, second) * proteins + max(first, second)
            yield f"{names[first]} {names[second]} {cells[pair % len(cells)]}\n"


def info(proteins: int) -> Iterator[str]:
    yield "#string_protein_id\tpreferred_name\tprotein_size\tannotation\n"
    for number in range(proteins):
        annotation = f"Protein {number}; " + "Takes part in a process of the cell. " * 8
        yield f"{protein(number)}\tGENE{number}\t{100 + number % 900}\t{annotation}\n"


def aliases(proteins: int, each: int) -> Iterator[str]:
    """A few identifiers for each protein, and then names that two sources give."""
    yield "#string_protein_id\talias\tsource\n"
    for number in range(proteins):
        rows = [
            (f"P{number:05}", "UniProt_AC"),
            (f"{number + 1}", "UniProt_DR_GeneID"),
            (f"HGNC:{number + 1}", "Ensembl_HGNC_hgnc_id"),
            (f"ENSG{number:011}", "Ensembl_gene"),
        ]
        rows += [(f"ENST{number * 8 + copy:011}", "Ensembl_transcript") for copy in range(8)]
        for copy in range(each - len(rows)):
            rows.append((f"AB{number * each + copy // 2:07}", "Ensembl_EMBL" if copy % 2 else "Ensembl_protein_id"))

        yield from (f"{protein(number)}\t{alias}\t{source}\n" for alias, source in rows)


def write_string(folder: Path, scale: float) -> None:
    # The pairs grow with the square of the proteins.
    proteins = max(10, round(PROTEINS * math.sqrt(scale)))
    write_gzip(
        folder / "9606.protein.links.detailed.v12.0.txt.gz",
        links(proteins, round(PAIRS * scale), random.Random(1)),
    )
    write_gzip(folder / "9606.protein.info.v12.0.txt.gz", info(proteins))
    write_gzip(folder / "9606.protein.aliases.v12.0.txt.gz", aliases(proteins, round(ALIASES * scale / proteins)))


def study(number: int) -> dict[str, str]:
    """The cells that both of the Catalog's files have."""
    paper = 20_000_000 + number // STUDIES_TO_A_PAPER
    trait = number % TRAITS
    return {
        "DATE ADDED TO CATALOG": f"{2010 + paper % 16}-03-18",
        "PUBMEDID": str(paper),
        "FIRST AUTHOR": f"Author{paper % 5000} A",
        "DATE": f"{2009 + paper % 16}-01-14",
        "JOURNAL": f"Journal {paper % 300}",
        "LINK": f"www.ncbi.nlm.nih.gov/pubmed/{paper}",
        "STUDY": f"Genome-wide analysis number {paper} finds new loci for many traits in several populations.",
        "DISEASE/TRAIT": f"Level of substance {number} in blood",
        "INITIAL SAMPLE SIZE": f"{paper % 500_000:,} European ancestry individuals",
        "REPLICATION SAMPLE SIZE": "NA",
        "PLATFORM [SNPS PASSING QC]": f"Illumina [{paper}] (imputed)",
        "MAPPED_TRAIT": f"substance {trait} measurement",
        "MAPPED_TRAIT_URI": f"http://www.ebi.ac.uk/efo/EFO_{trait + 1:07}",
        "STUDY ACCESSION": f"GCST9{number:07}",
        "GENOTYPING TECHNOLOGY": "Genome-wide genotyping array",
    }


def finding(variant: int, chance: random.Random) -> dict[str, str]:
    """A variant inside a gene, or for one in three between two genes."""
    gene = variant % GENES
    is_between = variant % 3 == 0
    mantissa = chance.randint(1, 9)
    exponent = 6 + int(chance.expovariate(1 / 15))
    beta = chance.expovariate(20)
    direction = chance.choice(["increase", "decrease"])

    return {
        "REGION": f"{gene % 22 + 1}q{gene % 30 + 11}.1",
        "CHR_ID": str(gene % 22 + 1),
        "CHR_POS": str(variant * 211),
        "REPORTED GENE(S)": "NR",
        "MAPPED_GENE": f"GENE{gene} - GENE{gene + 1}" if is_between else f"GENE{gene}",
        "UPSTREAM_GENE_ID": f"ENSG{gene:011}" if is_between else "",
        "DOWNSTREAM_GENE_ID": f"ENSG{gene + 1:011}" if is_between else "",
        "SNP_GENE_IDS": "" if is_between else f"ENSG{gene:011}",
        "UPSTREAM_GENE_DISTANCE": str(variant % 90_001) if is_between else "",
        "DOWNSTREAM_GENE_DISTANCE": str(variant % 70_001) if is_between else "",
        "STRONGEST SNP-RISK ALLELE": f"rs{variant}-{chance.choice('ACGT?')}",
        "SNPS": f"rs{variant}",
        "MERGED": "0",
        "SNP_ID_CURRENT": str(variant),
        "CONTEXT": "intergenic_variant" if is_between else "intron_variant",
        "INTERGENIC": str(int(is_between)),
        "RISK ALLELE FREQUENCY": f"{chance.random():.4f}" if chance.random() < 0.5 else "NR",
        "P-VALUE": f"{mantissa}E-{exponent}",
        "PVALUE_MLOG": str(exponent - math.log10(mantissa)),
        "P-VALUE (TEXT)": "",
        "OR or BETA": f"{beta:.6f}",
        "95% CI (TEXT)": f"[{beta * 0.7:.3f}-{beta * 1.3:.3f}] unit {direction}",
        "CNV": "N",
    }


def table(rows: Iterable[dict[str, str]]) -> Iterator[str]:
    for number, row in enumerate(rows):
        if number == 0:
            yield "\t".join(row) + "\n"
        yield "\t".join(row.values()) + "\n"


def write_gwascatalog(folder: Path, scale: float) -> None:
    chance = random.Random(1)
    studies = math.ceil(STUDIES * scale)
    variants = math.ceil(VARIANTS * scale)

    # The studies come in no order, which is the slowest case.
    associations = (
        study(chance.randrange(studies)) | finding(chance.randint(1, variants), chance)
        for _ in range(math.ceil(ASSOCIATIONS * scale))
    )
    path = folder / "gwas-catalog-associations_ontology-annotated-full.zip"
    with (
        zipfile.ZipFile(path, "w", zipfile.ZIP_DEFLATED, compresslevel=1) as archive,
        io.TextIOWrapper(archive.open("gwas-catalog-download-associations-alt-full.tsv", "w")) as member,
    ):
        member.writelines(table(associations))

    with (folder / "gwas-catalog-download-studies-v1.0.3.1.txt").open("w") as file:
        file.writelines(table(study(number) | {"ASSOCIATION COUNT": "6"} for number in range(studies)))


WRITERS = {"string": write_string, "gwascatalog": write_gwascatalog}


@dataclass
class FirstRun:
    quads: int
    seconds: float
    heap_bytes: int

    def rate(self) -> float:
        return self.quads / self.seconds

    def __str__(self) -> str:
        return f"{self.quads:,} quads in {self.seconds:.1f} s"


def first_run(arguments: argparse.Namespace, home: Path, source: str, folder: Path) -> FirstRun:
    """Run a source in a new home, which is then removed."""
    memory = f"{arguments.memory}M"
    timed = run(arguments.binary, "--quiet", "--home", home, "run", source, "--input", folder, "--memory", memory)

    report = json.loads((home / f"releases/{source}/latest/report.json").read_text())
    shutil.rmtree(home)
    if source in WRITERS and (report["rejected"] or report["warnings"]):
        raise SystemExit(f"the input of {source} is not read cleanly: {report['rejected']}, {report['warnings']}")
    return FirstRun(report["quads"], timed.seconds, timed.heap_bytes)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--binary", type=Path, default=PROJECT / "target/release/bioquad")
    parser.add_argument("--cache", type=Path, default=PROJECT / "target/bench", help="for downloads and work")
    parser.add_argument("--taxonomy", type=Path, help="a folder with nodes.dmp and names.dmp, in place of Debian's")
    parser.add_argument("--scale", type=float, default=1.0, help="the share of the real sizes")
    parser.add_argument("--memory", type=int, default=2048, help="the budget, in MiB")
    parser.add_argument("--only", nargs="+", choices=list(WRITERS), default=list(WRITERS))
    arguments = parser.parse_args()
    if not 0 < arguments.scale <= 1:
        parser.error("--scale must be above 0 and at most 1")

    arguments.cache.mkdir(parents=True, exist_ok=True)
    taxonomy_folder = arguments.taxonomy or get_taxonomy(arguments.cache)
    print("| Measure | Result | Target | | Detail |\n|---|---|---|---|---|")

    for source in arguments.only:
        with tempfile.TemporaryDirectory(dir=arguments.cache.resolve()) as work:
            folder = Path(work, "input")
            folder.mkdir()
            WRITERS[source](folder, arguments.scale)

            # The taxonomy is run just before each, since a machine's speed drifts.
            taxonomy = first_run(arguments, Path(work, "home"), "taxonomy", taxonomy_folder)
            ours = first_run(arguments, Path(work, "home"), source, folder)

        ratio = ours.rate() / taxonomy.rate()
        show(f"`{source}` (synthetic), quads a second / the taxonomy's", ratio, ">= 0.5", f"{ours}; {taxonomy}")

        heap = ours.heap_bytes / MIB
        show("Its heap / the budget", heap / arguments.memory, "<= 1", f"{heap:.0f} MiB")


if __name__ == "__main__":
    main()
