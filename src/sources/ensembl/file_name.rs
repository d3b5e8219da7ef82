//! What only a file's name says: `<Species>.<assembly>.<release>.<kind>`. An assembly may have dots in it.

use crate::registry::is_number;

/// The words that may follow the release.
const KINDS: [&str; 13] = [
    "gtf",
    "gff3",
    "entrez",
    "uniprot",
    "refseq",
    "abinitio",
    "chr",
    "chr_patch_hapl_scaff",
    "chromosome",
    "chromosome_group",
    "nonchromosomal",
    "primary_assembly",
    "scaffold",
];

/// All is empty for a name of another form.
#[derive(Debug, Default, PartialEq, Eq)]
pub struct FileName<'a> {
    /// As `Homo_sapiens`.
    pub species: &'a str,
    pub assembly: &'a str,
    pub release: Option<u32>,
}

impl<'a> FileName<'a> {
    pub fn parse(name: &'a str) -> Self {
        Self::of_usual_form(name).unwrap_or_default()
    }

    fn of_usual_form(name: &'a str) -> Option<Self> {
        let is_kind = |dot: &usize| {
            let word = name[dot + 1..].split('.').next();
            word.is_some_and(|word| KINDS.contains(&word))
        };
        let end = name.match_indices('.').map(|(dot, _)| dot).find(is_kind)?;

        let (species, rest) = name[..end].split_once('.')?;
        let (assembly, release) = rest.rsplit_once('.')?;
        (species.contains('_') && is_number(release)).then(|| Self {
            species,
            assembly,
            release: release.parse().ok(),
        })
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_assembly_ends_before_the_release() {
        for (name, assembly, release) in [
            ("Homo_sapiens.GRCh38.116.gtf.gz", "GRCh38", Some(116)),
            ("Sus_scrofa.Sscrofa11.1.99.gff3", "Sscrofa11.1", Some(99)),
            (
                "Mus_musculus.GRCm39.110.chromosome.2.gff3",
                "GRCm39",
                Some(110),
            ),
            ("genes.gtf.gz", "", None),
            ("gencode.v44.annotation.gtf", "", None),
        ] {
            let parsed = FileName::parse(name);
            assert_eq!((parsed.assembly, parsed.release), (assembly, release));
        }
    }
}
