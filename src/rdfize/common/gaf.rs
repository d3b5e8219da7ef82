//! The GO annotation file format, versions 2.0 to 2.2, which WormBase also uses for phenotypes.
//!
//! A row has 15 to 17 columns, and says that a gene product (columns 1 and 2) has a term (5), on some evidence (6 to 8).
//! In `with` and `extension`, `|` separates alternatives and `,` joins what holds together: `A,B|C` is A and B, or C.

use super::gene_ontology::Qualifier;
use super::identifiers::{digits_after, pdb_chain};
use crate::display::excerpt;
use crate::formats::{Row, Table};
use crate::rdfize::{Entity, Kind, Output, Unconverted};
use crate::registry::is_number;

const COLUMNS: [&str; 15] = [
    "database",
    "id",
    "symbol",
    "qualifier",
    "term",
    "references",
    "evidence",
    "with",
    "aspect",
    "name",
    "synonyms",
    "type",
    "taxa",
    "date",
    "assigned_by",
];

pub fn format() -> Table {
    Table::without_header(&COLUMNS)
        .optional(&["extension"])
        .optional(&["form"])
        .comment("!")
        .version_after("!date-generated:")
        .version_after("!Generated:")
}

/// A row whose subject, term and taxa are well formed.
pub struct Annotation<'a> {
    pub row: &'a Row<'a>,
    pub id: &'a str,
    pub qualifier: Qualifier<'a>,
    /// The digits of the term's identifier.
    pub term: &'a str,
    pub evidence_code: &'a str,
    pub taxon: &'a str,
    interacting_taxon: &'a str,
}

impl<'a> Annotation<'a> {
    /// `ontology` is what a term's identifier starts with.
    pub fn read(row: &'a Row<'a>, ontology: &str) -> Result<Self, Unconverted> {
        let [database, id, _, qualifier, term, _, evidence_code] = row.first();
        if database.is_empty() || id.is_empty() {
            return Err(Unconverted::reject(
                "the database or the identifier is empty",
            ));
        }

        let mut taxa = row
            .list("taxa", "|")
            .map(|taxon| taxon.rsplit(':').next().unwrap_or_default());
        let taxon = taxa.next().unwrap_or_default();
        let other = taxa.next();
        if !is_number(taxon) || !other.is_none_or(is_number) || taxa.next().is_some() {
            return Err(Unconverted::reject(format_args!(
                "{} is not one taxon or two",
                excerpt(row.get("taxa"))
            )));
        }

        let qualifier = Qualifier(qualifier);
        let term = digits_after(ontology, term)?;
        Ok(Self {
            row,
            id,
            qualifier,
            term,
            evidence_code,
            taxon,
            interacting_taxon: other.unwrap_or_default(),
        })
    }

    /// What columns 1 and 2 name.
    pub fn subject<'r, 'd>(&self, out: &'r Output<'d>) -> Entity<'r, 'd> {
        match self.row.get("database") {
            "PDB" => pdb_chain(out, self.id),
            database => out.entity(database, self.id),
        }
    }

    /// A node named by what the row claims.
    pub fn node<'r, 'd>(&self, out: &'r Output<'d>) -> Entity<'r, 'd> {
        out.hashed(self.claim())
    }

    /// All that tells one annotation from another. The date does not: it changes whenever a pipeline is run again.
    pub fn claim(&self) -> String {
        let [
            database,
            id,
            _,
            qualifier,
            term,
            references,
            code,
            with,
            ..,
            taxa,
            _,
            assigned_by,
            extension,
            form,
        ] = self.row.first::<17>();
        [
            database,
            id,
            qualifier,
            term,
            references,
            code,
            with,
            taxa,
            assigned_by,
            extension,
            form,
        ]
        .join("\t")
    }

    /// Writes columns 3 and 10 to 12, but for a label.
    pub fn describe_subject(&self, subject: Entity<'_, '_>) {
        subject
            .text("symbol", self.row.get("symbol"))
            .text("object-type", self.row.get("type"));
        for synonym in self.row.list("synonyms", "|") {
            subject.text("synonym", synonym);
        }
    }

    /// Writes the columns that every source spells alike, with the predicates of `vocabulary`.
    pub fn describe(&self, node: Entity<'_, '_>, vocabulary: &str) {
        let out = node.output();
        let row = self.row;
        let predicate = |name: &str| out.entity(vocabulary, name);

        self.qualifier
            .describe(node, predicate("qualifier"), predicate("is-negated"));
        node.text(predicate("evidence-code"), self.evidence_code)
            .link(
                predicate("interacting-taxon"),
                out.entity("taxonomy", self.interacting_taxon),
            )
            .text(predicate("assigned-by"), row.get("assigned_by"))
            .link(predicate("gene-product-form"), out.curie(row.get("form")));

        let day = out.literal(Kind::Date, predicate("entry-date"), row.get("date"));
        if day.exists() {
            node.date_time(predicate("entry-date"), format_args!("{day}T00:00:00Z"));
        }

        for alternative in row.list("with", "|") {
            for item in alternative.split(',') {
                node.link(predicate("with-from"), out.curie(item));
            }
            if alternative.contains(',') {
                node.text(predicate("with-from-group"), alternative);
            }
        }

        for alternative in row.list("extension", "|") {
            node.text(predicate("extension"), alternative);
            for expression in alternative.split(',') {
                if let Some(target) = extension_target(expression) {
                    node.link(predicate("extension-target"), out.curie(target));
                }
            }
        }
    }

    /// Links the references that are in PubMed by one predicate, and the rest by another.
    pub fn cite(&self, node: Entity<'_, '_>, in_pubmed: &str, elsewhere: &str) {
        for text in self.row.list("references", "|") {
            let is_in_pubmed = text
                .get(..5)
                .is_some_and(|start| start.eq_ignore_ascii_case("PMID:"));

            let predicate = if is_in_pubmed { in_pubmed } else { elsewhere };
            node.link(predicate, reference(node.output(), text));
        }
    }
}

/// `CL:0000084` of `occurs_in(CL:0000084)`.
fn extension_target(expression: &str) -> Option<&str> {
    let (_relation, target) = expression.trim().strip_suffix(')')?.split_once('(')?;
    Some(target)
}

/// A reference such as `PMID:2072900`, `GO_REF:0000002` or `SGD_REF:S000070200`.
pub fn reference<'r, 'd>(out: &'r Output<'d>, text: &str) -> Entity<'r, 'd> {
    match text.strip_prefix("SGD_REF:") {
        Some(identifier) => out.entity("sgd", identifier),
        None => out.curie(text),
    }
}
