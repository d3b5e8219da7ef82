//! The taxa of the species that files name without a number.

use crate::rdfize::{Entity, Output};

const TAXA: [(&str, &str); 34] = [
    ("Arabidopsis thaliana", "3702"),
    ("Bos taurus", "9913"),
    ("Caenorhabditis briggsae", "6238"),
    ("Caenorhabditis elegans", "6239"),
    ("Canis familiaris", "9615"),
    ("Canis lupus familiaris", "9615"),
    ("Capra hircus", "9925"),
    ("Cavia porcellus", "10141"),
    ("Danio rerio", "7955"),
    ("Dictyostelium discoideum", "44689"),
    ("Drosophila melanogaster", "7227"),
    ("Equus caballus", "9796"),
    ("Escherichia coli", "562"),
    ("Felis catus", "9685"),
    ("Gallus gallus", "9031"),
    ("Glycine max", "3847"),
    ("Homo sapiens", "9606"),
    ("Macaca mulatta", "9544"),
    ("Mesocricetus auratus", "10036"),
    ("Mus musculus", "10090"),
    ("Mycobacterium tuberculosis", "1773"),
    ("Oryctolagus cuniculus", "9986"),
    ("Oryza sativa", "4530"),
    ("Ovis aries", "9940"),
    ("Pan troglodytes", "9598"),
    ("Plasmodium falciparum", "5833"),
    ("Podospora anserina", "5145"),
    ("Rattus norvegicus", "10116"),
    ("Saccharomyces cerevisiae", "4932"),
    ("Schizosaccharomyces pombe", "4896"),
    ("Sus scrofa", "9823"),
    ("Xenopus laevis", "8355"),
    ("Xenopus tropicalis", "8364"),
    ("Zea mays", "4577"),
];

pub fn taxon_of(species: &str) -> Option<&'static str> {
    let species = species.replace('\u{a0}', " ");
    TAXA.iter()
        .find(|(name, _)| name.eq_ignore_ascii_case(&species))
        .map(|(_, taxon)| *taxon)
}

/// Absent, with a warning, if the species is not listed.
pub fn taxon<'r, 'd>(out: &'r Output<'d>, species: &str) -> Entity<'r, 'd> {
    let number = taxon_of(species);
    if number.is_none() {
        out.warn("a species is not linked to a taxon", species);
    }
    out.entity("taxonomy", number.unwrap_or_default())
}
