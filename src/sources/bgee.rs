//! Bgee: for each gene and part of the body, a call that the gene is expressed there or is not.

use crate::display::excerpt;
use crate::formats::{Row, Table};
use crate::rdfize::common::preamble::{StatedRow, WithPreamble};
use crate::rdfize::common::species;
use crate::rdfize::{Entity, Job, Outcome, Output, Result, Stance, Unconverted};
use crate::registry::is_number;

/// The columns that narrow a call, which only the files with all conditions have.
const CONDITIONS: [&str; 3] = ["Developmental stage ID", "Sex", "Strain"];
const CALLS: [(&str, Stance); 2] = [("present", Stance::Asserted), ("absent", Stance::Negated)];
const QUALITIES: [(&str, &str); 3] = [
    ("gold quality", "gold"),
    ("silver quality", "silver"),
    ("bronze quality", "bronze"),
];

pub fn convert(job: &Job<'_>) -> Result {
    let table = Table::with_header(&["Gene ID", "Anatomical entity ID", "Expression"])
        .optional(&["Gene name", "Anatomical entity name", "Call quality"])
        .optional(&["FDR", "Expression score", "Expression rank"])
        .optional(&["Developmental stage name"])
        .separated(b'\t', true)
        .null("NA");

    // Without its conditions, an absence at one stage would read as an absence at all.
    let by_condition = table.clone().required(&CONDITIONS);
    let by_place = table.optional(&CONDITIONS);

    job.pass()
        .file("calls", WithPreamble::without_markers(by_place), call)
        .file(
            "all_conditions",
            WithPreamble::without_markers(by_condition),
            call,
        )
        .run()
}

fn call(record: &StatedRow<'_, 0>, out: &Output<'_>) -> Outcome {
    let row = record.row;
    let [gene_id, place_id, expression, gene_name, place_name] = row.first();
    let [stage, sex, strain] = CONDITIONS.map(|column| row.get(column));
    if expression.is_empty() {
        return Err(Unconverted::reject("the column Expression is empty"));
    }

    // Genomes that Bgee takes from RefSeq have NCBI's gene numbers.
    let namespace = if is_number(gene_id) {
        "ncbigene"
    } else {
        "ensembl"
    };
    let gene = out.record(namespace, gene_id)?;
    let place = place(out, place_id, place_name)?;

    let expression = expression.to_lowercase();
    let call = out.node(&[&gene, &place, &stage, &sex, &strain, &expression]);
    let stance = call
        .choose("expression", &expression, &CALLS)
        .unwrap_or(Stance::Uncertain);

    let (class, words) = match stance {
        Stance::Asserted => ("Expression", "expressed in"),
        Stance::Negated => ("Absence", "not expressed in"),
        _ => ("Uncertain-Call", "of unknown state in"),
    };
    let name = if gene_name.is_empty() {
        gene_id
    } else {
        gene_name
    };
    call.a(class)
        .label(format_args!("{name} {words} {place_name}"))
        .link("gene", gene)
        .claim(stance, "anatomical-entity", place);
    conditions_and_scores(row, call);

    // A gene that is absent at one stage may be there at another. One that is present at one stage is present.
    let is_narrowed = [stage, sex, strain].iter().any(|cell| !cell.is_empty());
    if stance == Stance::Negated && is_narrowed {
        gene.claim(Stance::Conditional, "not-expressed-in", place);
    } else {
        gene.claim(stance, "expressed-in", place);
    }

    if record.seen.is_new(&[gene_id, gene_name]) {
        gene.text("gene-name", gene_name)
            .link("x-taxonomy", taxon(out, record.file_name));
    }
    Ok(())
}

/// A term, or a node for `CL:0000089 ∩ UBERON:0000473`, which is that cell type within that organ.
fn place<'r, 'd>(
    out: &'r Output<'d>,
    id: &str,
    name: &str,
) -> std::result::Result<Entity<'r, 'd>, Unconverted> {
    let Some((cell_type, organ)) = id.split_once('∩') else {
        return Ok(term(out, id)?.text("anatomical-entity-name", name));
    };

    let cell_type = term(out, cell_type.trim())?;
    let organ = term(out, organ.trim())?;
    Ok(out
        .node(&[&cell_type, &organ])
        .a("Cell-Type-In-Organ")
        .label(name)
        .text("anatomical-entity-name", name)
        .link("cell-type", cell_type)
        .link("organ", organ))
}

fn term<'r, 'd>(out: &'r Output<'d>, id: &str) -> std::result::Result<Entity<'r, 'd>, Unconverted> {
    let term = out.curie(id);
    if term.exists() && !id.contains(' ') {
        return Ok(term);
    }
    Err(Unconverted::reject(format_args!(
        "the anatomical entity {} is not a term",
        excerpt(id)
    )))
}

fn conditions_and_scores(row: &Row<'_>, call: Entity<'_, '_>) {
    let stage = call.output().curie(row.get("Developmental stage ID"));
    stage.text("stage-name", row.get("Developmental stage name"));

    let quality = call.choose("quality", row.get("Call quality"), &QUALITIES);
    call.link("stage", stage)
        .text("sex", row.get("Sex"))
        .text("strain", row.get("Strain"))
        .text("quality", quality.unwrap_or_default())
        .double("fdr", row.get("FDR"))
        .decimal("expression-score", row.get("Expression score"))
        .double("expression-rank", row.get("Expression rank"));
}

/// No column has it. A file is named like `Homo_sapiens_expr_simple.tsv.gz`.
fn taxon<'r, 'd>(out: &'r Output<'d>, file_name: &str) -> Entity<'r, 'd> {
    let species = file_name.split("_expr").next().unwrap_or_default();
    species::taxon(out, &species.replace('_', " "))
}
