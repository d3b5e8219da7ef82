//! The organisms of the arrays, which the files name without their numbers.

use crate::model::{Entity, Output};

pub fn taxon<'r, 'd>(out: &'r Output<'d>, species: &str) -> Entity<'r, 'd> {
    let number = match species {
        "Arabidopsis thaliana" => "3702",
        "Bos taurus" => "9913",
        "Caenorhabditis elegans" => "6239",
        "Canis familiaris" | "Canis lupus familiaris" => "9615",
        "Danio rerio" => "7955",
        "Drosophila melanogaster" => "7227",
        "Escherichia coli" => "562",
        "Gallus gallus" => "9031",
        "Glycine max" => "3847",
        "Homo sapiens" => "9606",
        "Macaca mulatta" => "9544",
        "Mus musculus" => "10090",
        "Oryza sativa" => "4530",
        "Rattus norvegicus" => "10116",
        "Saccharomyces cerevisiae" => "4932",
        "Schizosaccharomyces pombe" => "4896",
        "Sus scrofa" => "9823",
        "Xenopus laevis" => "8355",
        "Zea mays" => "4577",
        _ => {
            out.warn("a species is not linked to a taxon", species);
            ""
        }
    };
    out.entity("taxonomy", number)
}
