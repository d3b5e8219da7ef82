//! The model organisms of ageing research, whose files name a species without its number.

const TAXA: [(&str, &str); 9] = [
    ("Caenorhabditis briggsae", "6238"),
    ("Caenorhabditis elegans", "6239"),
    ("Danio rerio", "7955"),
    ("Drosophila melanogaster", "7227"),
    ("Mesocricetus auratus", "10036"),
    ("Mus musculus", "10090"),
    ("Podospora anserina", "5145"),
    ("Saccharomyces cerevisiae", "4932"),
    ("Schizosaccharomyces pombe", "4896"),
];

pub fn taxon_of(species: &str) -> Option<&'static str> {
    TAXA.iter().find(|(name, _)| name.eq_ignore_ascii_case(species)).map(|(_, taxon)| *taxon)
}
