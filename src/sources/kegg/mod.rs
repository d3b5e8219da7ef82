//! KEGG: the flat entries of its REST service, and its pathway maps in KGML.

mod entry;
mod equation;
mod fields;
mod kgml;
mod links;
mod targets;

use crate::display::excerpt;
use crate::rdfize::{Entity, Job, Outcome, Output, Result, Unconverted};
use entry::FlatFile;

pub fn convert(job: &Job<'_>) -> Result {
    let ids = [
        "drug",
        "compound",
        "disease",
        "pathway",
        "human_pathway",
        "enzyme",
        "reaction",
    ];

    let mut pass = job.pass();
    for id in ids {
        pass = pass.file(id, FlatFile, |text, out| record(text, out));
    }
    pass.file("kgml", kgml::FORMAT, |pathway, out| {
        kgml::pathway(*pathway, out)
    })
    .run()
}

fn record(text: &str, out: &Output<'_>) -> Outcome {
    let fields = entry::fields(text);
    let heading = fields
        .first()
        .map(entry::FlatField::text)
        .unwrap_or_default();
    let unusable = |cause: &str| {
        Unconverted::reject(format_args!("the ENTRY line {} {cause}", excerpt(&heading)))
    };
    if fields.iter().skip(1).any(|field| field.key == "ENTRY") {
        return Err(unusable("is followed by another with no /// between them"));
    }

    // The identifier, any flags, and the type: `D00001 Drug`, or `EC 1.1.1.5 Obsolete Enzyme`.
    let (id, flags, class) = match heading.split_whitespace().collect::<Vec<_>>()[..] {
        ["EC", id] => (id, Vec::new(), "Enzyme"),
        ["EC", id, ref flags @ .., class] | [id, ref flags @ .., class] => {
            (id, flags.to_vec(), class)
        }
        _ => return Err(unusable("lacks an identifier or a type")),
    };

    let database = match class {
        "Drug" => "dr",
        "Compound" => "cpd",
        "Disease" => "ds",
        "Pathway" => "path",
        "Enzyme" => "ec",
        "Reaction" => "rn",
        _ => {
            return Err(unusable(
                "is not of a drug, compound, disease, pathway, enzyme or reaction",
            ));
        }
    };

    if !links::is_id(id) {
        return Err(unusable("has no KEGG identifier"));
    }

    let node = out
        .record("kegg", id)?
        .a(class)
        .text("internal-id", format_args!("{database}:{id}"));
    node.link(
        "rdfs:seeAlso",
        out.url(format_args!("http://www.kegg.jp/dbget-bin/www_bget?{id}")),
    );
    for flag in flags {
        node.text("entry-flag", flag);
    }
    if class == "Pathway" {
        links::reference_pathway(node, id);
    }

    name(node, &fields);
    fields::convert(node, id, &fields);
    Ok(())
}

/// Writes each name, and a label of them all.
fn name(node: Entity<'_, '_>, fields: &[entry::FlatField<'_>]) {
    let lines_of = |key: &'static str| {
        fields
            .iter()
            .filter(move |field| field.key == key)
            .flat_map(entry::FlatField::items)
    };

    let mut names: Vec<_> = lines_of("NAME")
        .map(|name| name.trim_end_matches(';').to_owned())
        .collect();
    for name in &names {
        node.text("name", name);
    }

    // As in the service's list of reactions, many of which have no name.
    names.extend(lines_of("DEFINITION"));
    node.label(names.join("; "));
}
