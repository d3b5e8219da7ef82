//! iRefIndex: PSI-MITAB 2.6, with further columns that group interactions and proteins by sequence.

use crate::formats::{DateOrder, Row, Table, excerpt, parse_date};
use crate::model::{Entity, Outcome, Output, Unconverted};
use crate::sources::{Job, Result};

#[rustfmt::skip]
const COLUMNS: [&str; 54] = [
    "uidA", "uidB", "altA", "altB", "aliasA", "aliasB", "method", "author", "pmids", "taxa", "taxb", "interactionType",
    "sourcedb", "interactionIdentifier", "confidence", "expansion", "biological_role_A", "biological_role_B",
    "experimental_role_A", "experimental_role_B", "interactor_type_A", "interactor_type_B", "xrefs_A", "xrefs_B",
    "xrefs_Interaction", "Annotations_A", "Annotations_B", "Annotations_Interaction", "Host_organism_taxid",
    "parameters_Interaction", "Creation_date", "Update_date", "Checksum_A", "Checksum_B", "Checksum_Interaction",
    "Negative", "OriginalReferenceA", "OriginalReferenceB", "FinalReferenceA", "FinalReferenceB", "MappingScoreA",
    "MappingScoreB", "irogida", "irogidb", "irigid", "crogida", "crogidb", "crigid", "icrogida", "icrogidb", "icrigid",
    "imex_id", "edgetype", "numParticipants",
];

pub fn convert(job: &Job<'_>) -> Result {
    for name in job.file_names() {
        if let Some(date) = name.split('.').find_map(|part| parse_date(part, Some(DateOrder::Mdy)).ok()) {
            job.version(date.to_string());
        }
    }
    job.pass().file("interactions", Table::with_header(&COLUMNS).null("-"), interaction).run()
}

fn interaction(row: &Row<'_>, out: &Output<'_>) -> Outcome {
    let ([a, b], size) = (row.first(), row.get("numParticipants"));
    let rigid = row.get("Checksum_Interaction").trim_start_matches("rigid:");
    if rigid.is_empty() {
        return Err(Unconverted::reject("the interaction has no rigid"));
    }
    let identifiers = row.list("interactionIdentifier", "|").filter_map(|item| item.split_once(':'));
    let mut identifiers = identifiers.filter(|(database, _)| !["rigid", "irigid", "edgetype"].contains(database));
    let interaction = match identifiers.next() {
        Some((database, "-" | "")) => out.record(database, rigid)?,
        Some((database, identifier)) => out.record(database, identifier)?,
        None => out.resource(rigid),
    };
    for (database, identifier) in identifiers.filter(|(_, identifier)| *identifier != "-") {
        interaction.database_xref(database, identifier);
    }
    match row.get("edgetype") {
        "X" => interaction.a("Pairwise-Interaction").label(format_args!("{a} - {b} Interaction")),
        "C" => interaction.a("Multimeric-Complex").label(format_args!("{size} component complex")),
        "Y" => interaction.a("Homopolymeric-Complex").label(format_args!("{a} homomeric complex")),
        other => return Err(Unconverted::reject(format_args!("the edge type {} is not X, C or Y", excerpt(other)))),
    };
    evidence(row, interaction);

    let own = |column| out.entity(column, row.get(column));
    let canonical = own("crigid").a("Taxon-Sequence-Canonical-Interaction").link("icrigid", own("icrigid"));
    let identical = out.entity("rigid", rigid).a("Taxon-Sequence-Identical-Interaction").link("irigid", own("irigid"));
    interaction
        .link("taxon-sequence-identical-interaction", identical.link("taxon-sequence-similar-interaction", canonical));
    if own("icrigid").exists() {
        let page = out.url(format_args!("http://wodaklab.org/iRefWeb/interaction/show/{}", row.get("icrigid")));
        interaction.link("rdfs:seeAlso", page);
    }
    for side in [Side { row, letter: 'a' }, Side { row, letter: 'b' }] {
        let (group, similar) = side.groups(side.interactor(interaction));
        identical.link(out.term(format_args!("interactor-{}", side.letter)), group);
        canonical.link(out.term(format_args!("interactor-{}-canonical-group", side.letter)), similar);
    }
    Ok(())
}

/// Who reported the interaction, and how it was found.
fn evidence(row: &Row<'_>, interaction: Entity<'_, '_>) {
    let out = interaction.output();
    for (column, predicate) in [("method", "method"), ("sourcedb", "source"), ("interactionType", "rdf:type")] {
        link_terms(interaction, out.named(predicate), row.get(column));
    }
    for paper in row.list("pmids", "|").filter(|paper| *paper != "pubmed:-") {
        interaction.link("article", out.curie(paper));
    }
    for score in row.list("confidence", "|") {
        match score.split_once(':') {
            Some(("lpr", count)) => interaction.integer("minimum-number-interactions-reported", count),
            Some(("hpr", count)) => interaction.integer("maximum-number-interactions-reported", count),
            Some(("np", count)) => interaction.integer("number-supporting-articles", count),
            _ => interaction.text("confidence", score),
        };
    }
    for (column, predicate) in [("Creation_date", "dct:created"), ("Update_date", "dct:modified")] {
        match parse_date(row.get(column), None) {
            Ok(date) => interaction.date_time(predicate, format_args!("{date}T00:00:00Z")),
            Err(_) => interaction.date_time(predicate, row.get(column)),
        };
    }
    let texts = [
        ("author", "author"),
        ("xrefs_Interaction", "xref"),
        ("Annotations_Interaction", "annotation"),
        ("parameters_Interaction", "parameter"),
    ];
    for (column, predicate) in texts {
        row.list(column, "|").fold(interaction, |interaction, text| interaction.text(predicate, text));
    }
    let expansion = row.get("expansion");
    interaction
        .link("expansion-method", out.hashed(expansion).a("Expansion-Method").label(expansion))
        .link("host-organism", taxon(out, row.get("Host_organism_taxid")))
        .boolean("negative", row.get("Negative"))
        .integer("number-of-participants", row.get("numParticipants"))
        .xref("x-imex", "imex", row.get("imex_id").trim_start_matches("imex:").trim_start_matches("IM-"));
}

/// The columns of interactor A, or of B.
struct Side<'a> {
    row: &'a Row<'a>,
    letter: char,
}

impl<'a> Side<'a> {
    /// Each of A's columns is followed by B's.
    fn get(&self, column_of_a: &str) -> &'a str {
        let index = COLUMNS.iter().position(|name| *name == column_of_a);
        index.map_or("", |index| self.row.at(index + usize::from(self.letter == 'b')))
    }

    fn interactor<'r, 'd>(&self, interaction: Entity<'r, 'd>) -> Entity<'r, 'd> {
        let out = interaction.output();
        let predicate = |suffix: &str| out.term(format_args!("interactor_{}{suffix}", self.letter));
        let interactor = molecule(out, self.get("uidA"));
        interaction.link(predicate(""), interactor);
        link_terms(interactor, out.named("rdf:type"), self.get("interactor_type_A"));
        link_terms(interaction, predicate("_biological_role"), self.get("biological_role_A"));
        link_terms(interaction, predicate("_experimental_role"), self.get("experimental_role_A"));
        let texts = [
            ("xrefs_A", "_xref"),
            ("Annotations_A", "_annotation"),
            ("OriginalReferenceA", "_original_reference"),
            ("FinalReferenceA", "_final_reference"),
            ("MappingScoreA", "_mapping_score"),
        ];
        texts.into_iter().for_each(|(column, suffix)| _ = interaction.text(predicate(suffix), self.get(column)));
        interactor
    }

    /// The group of identical sequences, and the canonical group that it is in.
    fn groups<'r, 'd>(&self, interactor: Entity<'r, 'd>) -> (Entity<'r, 'd>, Entity<'r, 'd>) {
        let out = interactor.output();
        let taxon = taxon(out, self.get("taxa"));
        let similar = out.entity("crogid", self.get("crogida")).a("Taxon-Sequence-Similar-Group");
        similar.link("icrogid", out.entity("icrogid", self.get("icrogida")));
        let group = molecule(out, self.get("Checksum_A")).a("Taxon-Sequence-Identical-Group");
        group.label(format_args!("sequence group of {}", self.get("uidA"))).link("x-taxonomy", taxon);
        group.link("irogid", out.entity("irogid", self.get("irogida"))).link("canonical-group", similar);
        for name in ["uidA", "altA", "aliasA"].into_iter().flat_map(|column| self.get(column).split('|')) {
            match name.split_once(':') {
                Some(("rogid" | "irogid" | "crogid" | "icrogid" | "complex", _)) => group,
                Some(("hgnc", symbol)) => group.text("gene-symbol", symbol),
                Some(("uniprotkb", mnemonic)) if mnemonic.contains('_') => group.text("mnemonic", mnemonic),
                _ => group.link("has-member", molecule(out, name).link("x-taxonomy", taxon)),
            };
        }
        (group, similar)
    }
}

fn molecule<'r, 'd>(out: &'r Output<'d>, name: &str) -> Entity<'r, 'd> {
    match name.split_once(':') {
        Some(("complex", rigid)) => out.entity("rogid", rigid),
        Some(("entrezgene/locuslink", gene)) => out.entity("ncbigene", gene),
        Some((database, identifier)) if !identifier.contains('_') => out.record_in(database, identifier),
        _ => out.curie(name),
    }
}

/// `taxid:9606(Homo sapiens)`. Negative numbers stand for "in vitro" and the like, and are no taxa.
fn taxon<'r, 'd>(out: &'r Output<'d>, cell: &str) -> Entity<'r, 'd> {
    let number = cell.trim_start_matches("taxid:").split('(').next().filter(|number| !number.starts_with('-'));
    out.entity("taxonomy", number.unwrap_or_default())
}

/// `MI:0018(two hybrid)` or `psi-mi:"MI:0018"(two hybrid)`. `MI:0000` is no term.
fn link_terms(subject: Entity<'_, '_>, predicate: Entity<'_, '_>, cell: &str) {
    let out = subject.output();
    for item in cell.split('|').filter(|item| !item.is_empty()) {
        let (term, label) = item.split_once('(').unwrap_or((item, ""));
        let label = label.strip_suffix(')').unwrap_or(label).trim_matches('"');
        match term.rsplit_once("MI:").map(|(_, number)| number.trim_end_matches('"')) {
            Some("0000") => {}
            Some(number) => _ = subject.link(predicate, out.entity("psi.mi", number).a("owl:Class").label(label)),
            None => out.warn("a value that is no PSI-MI term is not converted", item),
        }
    }
}
