//! The pairs of chemicals, genes, diseases and variants that PharmGKB's annotations speak of.

use crate::formats::{Row, Table};
use crate::rdfize::{Outcome, Output, Stance, Unconverted};

#[derive(Clone, Copy)]
enum Association {
    Associated,
    NotAssociated,
    /// The annotations disagree.
    Ambiguous,
}

const ASSOCIATIONS: [(&str, (&str, Association)); 3] = [
    ("associated", ("associated", Association::Associated)),
    (
        "not associated",
        ("not-associated", Association::NotAssociated),
    ),
    ("ambiguous", ("ambiguous", Association::Ambiguous)),
];

pub fn table() -> Table {
    let ends = [
        "Entity1_id",
        "Entity1_name",
        "Entity1_type",
        "Entity2_id",
        "Entity2_name",
        "Entity2_type",
    ];
    let table = Table::with_header(&ends)
        .required(&["Evidence", "Association"])
        .optional(&["PK", "PD", "PMIDs"]);
    table.separated(b'\t', true)
}

pub fn convert(row: &Row<'_>, out: &Output<'_>) -> Outcome {
    let [id1, name1, type1, id2, name2, type2, _, stated] = row.first();
    if [id1, type1, id2, type2].contains(&"") {
        return Err(Unconverted::reject(
            "an end of the relationship has no id or no type",
        ));
    }

    // Sorted, so that the two directions of a pair are one node.
    let mut ends = [(type1, id1, name1), (type2, id2, name2)];
    ends.sort_unstable();
    let [(type1, id1, name1), (type2, id2, name2)] = ends;
    let [first, second] = [id1, id2].map(|id| out.entity("pharmgkb", id));
    let [to_first, to_second] = [type1, type2].map(|kind| out.term(kind.to_lowercase()));

    // `Assocation` is so spelt in Bio2RDF.
    let association = out
        .resource(format_args!("{id1}_{id2}_{}", stated.replace(' ', "-")))
        .a(out.term(format_args!("{type1}-{type2}-Assocation")))
        .label(format_args!("{name1} - {name2} association"))
        .link(to_first, first)
        .link(to_second, second);

    // A cell repeats its column's name, or is empty.
    let flag = |column: &str, field: &str, predicate: &str| {
        let is_set = association
            .choose(field, row.get(column), &[(column, ())])
            .is_some();
        if is_set {
            association.boolean(predicate, true);
        }
    };
    flag("PK", "pk", "pk_relationship");
    flag("PD", "pd", "pd_relationship");

    for evidence in row.list("Evidence", ",") {
        association.link("annotation-type", out.term(evidence));
    }
    for id in row.list("PMIDs", ";") {
        association.xref("article", "pubmed", id);
    }

    let Some((term, verdict)) = association.choose("association", stated, &ASSOCIATIONS) else {
        return Ok(());
    };
    association.link("association", out.term(term));

    let stance = match verdict {
        Association::Associated => Stance::Asserted,
        Association::Ambiguous => Stance::Uncertain,
        Association::NotAssociated => return Ok(()),
    };
    first.claim(stance, to_second, second);
    second.claim(stance, to_first, first);
    Ok(())
}
