//! The ways in which a line names other records.

use crate::rdfize::{Entity, Output};
use regex::Regex;
use std::sync::LazyLock;

fn pattern(literal: &str) -> Regex {
    Regex::new(literal).expect("the pattern is valid")
}

/// `C00099`, `hsa00232`, `hsa_M00001`, or an EC number such as `3.4.-.-`.
static ID: LazyLock<Regex> =
    LazyLock::new(|| pattern(r"^([A-Za-z]{1,4}(_M)?[0-9]{5}|[0-9]+(\.(n?[0-9]+|-)){3})$"));
static BRACKET: LazyLock<Regex> = LazyLock::new(|| pattern(r"\[([A-Z]{2,4}|HSA_VAR):([^\[\]]+)\]"));
static REMARK: LazyLock<Regex> = LazyLock::new(|| pattern(r"\s\([^()]*\)"));
static UUID: LazyLock<Regex> =
    LazyLock::new(|| pattern(r"[[:xdigit:]]{8}(-[[:xdigit:]]{4}){3}-[[:xdigit:]]{12}"));

pub fn is_id(word: &str) -> bool {
    ID.is_match(word)
}

/// Each tag and identifier in brackets such as `[EC:1.17.1.4 1.17.3.2]`, without a remark in parentheses.
pub fn bracketed(line: &str) -> Vec<(&str, &str)> {
    let brackets = BRACKET.captures_iter(line).map(|found| found.extract().1);
    brackets
        .flat_map(|[tag, ids]| {
            ids.split_whitespace()
                .map(move |id| (tag, without_remark(id)))
        })
        .collect()
}

pub fn without_remark(word: &str) -> &str {
    word.split('(').next().unwrap_or(word)
}

/// The identifiers of a list, or the one before a name. In 2009 a tag such as `PATH:` came first.
pub fn leading(line: &str) -> Vec<&str> {
    // A drug's code name, such as `R12345`, may look like an identifier. Its own then follows in brackets.
    if bracketed(line)
        .iter()
        .any(|(tag, _)| ["DR", "DG", "CPD", "GL"].contains(tag))
    {
        return Vec::new();
    }

    let mut words: Vec<_> = line
        .split_whitespace()
        .skip_while(|word| word.ends_with(':'))
        .map(without_remark)
        .collect();
    if !words.iter().all(|word| is_id(word)) {
        let starts_with_id = words.first().is_some_and(|word| is_id(word));
        words.truncate(if starts_with_id { 1 } else { 0 });
    }
    words
}

/// What a tag and an identifier name. Organisms have tags of three or four letters.
pub fn tagged<'r, 'd>(out: &'r Output<'d>, tag: &str, id: &str) -> Entity<'r, 'd> {
    match &*tag.to_uppercase() {
        "TAX" => out.entity("taxonomy", id),
        "UP" | "SP" => out.entity("uniprot", id),
        "BR" | "CPD" | "DG" | "DR" | "DS" | "EC" | "ED" | "GL" | "GN" | "KO" | "MD" | "NE"
        | "PATH" | "RC" | "RN" => out.entity("kegg", id),
        // The genes of viruses, and those that belong to no genome in KEGG.
        "VG" | "AG" => gene(out, tag, id),
        other if other.len() < 3 || ["CAS", "MIM", "OMIM", "PMID"].contains(&other) => {
            out.unknown("tag", tag);
            out.absent()
        }
        _ => gene(out, tag, id),
    }
}

/// Human genes have NCBI's numbers, which is what joins them to the other sources.
pub fn gene<'r, 'd>(out: &'r Output<'d>, organism: &str, locus: &str) -> Entity<'r, 'd> {
    if locus.is_empty() {
        return out.absent();
    }
    let gene = out.entity("kegg", format_args!("{}_{locus}", organism.to_uppercase()));
    if organism.eq_ignore_ascii_case("hsa") {
        gene.xref("x-ncbigene", "ncbigene", locus)
    } else {
        gene
    }
}

/// The `map` pathway of the same number.
pub fn map<'r, 'd>(out: &'r Output<'d>, id: &str) -> Entity<'r, 'd> {
    let number = id.trim_start_matches(char::is_alphabetic);
    let is_pathway = number.bytes().all(|byte| byte.is_ascii_digit());
    if is_pathway {
        out.entity("kegg", format_args!("map{number}"))
    } else {
        out.entity("kegg", id)
    }
}

/// Links an organism's pathway to the `map` pathway that it is drawn from.
pub fn reference_pathway(pathway: Entity<'_, '_>, id: &str) {
    if !id.starts_with("map") {
        pathway.link("reference-pathway", map(pathway.output(), id));
    }
}

/// The set id of a drug's label, in the lower case that DailyMed uses.
pub fn dailymed_set_id(line: &str) -> Option<String> {
    UUID.find(line).map(|id| id.as_str().to_lowercase())
}

/// A line of DBLINKS: `Name: id id`.
pub fn database(node: Entity<'_, '_>, line: &str) {
    let Some((name, ids)) = line.split_once(": ") else {
        node.text("dblinks", line);
        return;
    };

    let prefix = match name.split(" (").next().unwrap_or(name) {
        "PubChem" => "pubchem.substance",
        "RN" => "kegg",
        "NCBI-GeneID" => "ncbigene",
        "NCBI-GI" => "gi",
        "ICD-11" => "icd11.code",
        // These are looked up by EC number.
        "UM-BBD" | "WIT" | "SCOP" | "ERGO genome analysis and discovery system" => "ec",
        other => other,
    };

    let ids = REMARK.replace_all(ids, " ");
    for id in ids.split_whitespace() {
        node.database_xref(prefix, id);
    }
}
