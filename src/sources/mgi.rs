//! Mouse Genome Informatics. `mappings/mgi.toml` declares the alleles, markers and strains.

use crate::display::excerpt;
use crate::formats::{Row, Table};
use crate::rdfize::common::identifiers::digits_after;
use crate::rdfize::{Entity, Job, Outcome, Output, Result, Unconverted};
use crate::registry::Namespace;

/// What the phenotype and disease reports start with.
const GENOTYPE: [&str; 7] = [
    "composition",
    "allele_symbols",
    "alleles",
    "background",
    "phenotype",
    "articles",
    "markers",
];

/// A symbol is official, interim or withdrawn.
const IS_WITHDRAWN: [(&str, bool); 3] = [("O", false), ("I", false), ("W", true)];

pub fn convert(job: &Job<'_>) -> Result {
    let markers = job.table("markers")?;
    let strains = job.table("strains")?;
    let diseases = || {
        Table::without_header(&GENOTYPE)
            .required(&["diseases"])
            .optional(&["omim", "genotype"])
    };

    job.pass()
        .mapped(job.table("alleles")?)
        .file("markers", markers.format.clone(), |row, out| {
            marker(row, markers.convert(row, out)?)
        })
        .file("strains", strains.format.clone(), |row, out| {
            strain(row, strains.convert(row, out)?)
        })
        .file(
            "phenotypes",
            Table::without_header(&GENOTYPE).required(&["genotype"]),
            |row, out| genotype(row, out).map(drop),
        )
        .file("diseases", diseases(), |row, out| {
            disease_model(row, false, out)
        })
        .file("not_diseases", diseases(), |row, out| {
            disease_model(row, true, out)
        })
        .run()
}

fn marker(row: &Row<'_>, marker: Entity<'_, '_>) -> Outcome {
    let class = row.get("Marker Type").replace(' ', "-");
    marker.a(marker.output().term(class));

    let is_withdrawn = marker.choose("status", row.get("Status"), &IS_WITHDRAWN);
    if is_withdrawn == Some(true) {
        marker.boolean("owl:deprecated", true);
    }
    Ok(())
}

fn strain(row: &Row<'_>, strain: Entity<'_, '_>) -> Outcome {
    let strain_type = row.get("type").to_lowercase().replace(' ', "-");
    strain.link("strain-type", strain.output().term(strain_type));
    Ok(())
}

/// Older reports put commas between identifiers.
fn identifiers<'a>(row: &Row<'a>, column: &str) -> impl Iterator<Item = &'a str> + use<'a> {
    row.list(column, "|")
        .flat_map(|list| list.split(','))
        .map(str::trim)
        .filter(|id| !id.is_empty())
}

fn cite(row: &Row<'_>, subject: Entity<'_, '_>) {
    for article in identifiers(row, "articles") {
        subject.xref("x-pubmed", "pubmed", article);
    }
}

fn genotype<'r, 'd>(
    row: &Row<'_>,
    out: &'r Output<'d>,
) -> std::result::Result<Entity<'r, 'd>, Unconverted> {
    let [composition, _, _, background, phenotype] = row.first();
    let id = digits_after("MGI:", row.get("genotype"))?;

    let genotype = out
        .record("mgi", id)?
        .a("Genotype")
        .label(format_args!("{composition} {background}"))
        .text("genotype", composition)
        .text("background", background);

    for symbol in row.list("allele_symbols", "|") {
        genotype.text("has-allele-symbol", symbol);
    }
    for allele in identifiers(row, "alleles") {
        genotype.xref("allele", "mgi", allele);
    }
    for marker in identifiers(row, "markers") {
        let marker = out.entity("mgi", digits_after("MGI:", marker)?).a("Marker");
        genotype.link("marker", marker);
    }
    cite(row, genotype);

    if !phenotype.is_empty() {
        let digits = digits_after("MP:", phenotype)?;
        let phenotype = out.entity("mp", digits);
        let association = out
            .resource(format_args!("{id}_{digits}"))
            .a("Genotype-Phenotype-Association")
            .label(format_args!("{genotype} {phenotype} association"))
            .link("associated-phenotype", phenotype);
        cite(row, association);
        genotype
            .link("phenotype", phenotype)
            .link("phenotype-association", association);
    }

    Ok(genotype)
}

fn disease_model(row: &Row<'_>, is_negated: bool, out: &Output<'_>) -> Outcome {
    let model = if row.get("genotype").is_empty() {
        out.absent()
    } else {
        genotype(row, out)?
    };
    let (class, suffix) = if is_negated {
        ("Allele-Disease-Non-Association", " absent")
    } else {
        ("Allele-Disease-Association", "")
    };

    for allele in identifiers(row, "alleles") {
        let allele = out.entity("mgi", digits_after("MGI:", allele)?);
        for disease in identifiers(row, "diseases").chain(identifiers(row, "omim")) {
            let association = out
                .hashed(format_args!("{allele}{disease}{suffix}"))
                .a(class)
                .label(format_args!("{allele} {disease}{suffix} association"))
                .link("allele", allele)
                .link("disease", disease_named(out, disease)?)
                .text("genotype-string", row.get("composition"))
                .link("model", model)
                .text("is-negated", if is_negated { "true" } else { "" });
            cite(row, association);
        }
    }
    Ok(())
}

/// Older reports give OMIM's numbers bare. An identifier from elsewhere shows that the columns have shifted.
fn disease_named<'r, 'd>(
    out: &'r Output<'d>,
    id: &str,
) -> std::result::Result<Entity<'r, 'd>, Unconverted> {
    let (prefix, number) = id.split_once(':').unwrap_or(("omim", id));
    match out.registry().lookup(prefix).map(Namespace::prefix) {
        Some("do" | "omim" | "omim.ps") => Ok(out.entity(prefix, number)),
        _ => Err(Unconverted::reject(format_args!(
            "{} is not a disease of DO or OMIM",
            excerpt(id)
        ))),
    }
}
