//! SGD's feature types as classes of the Sequence Ontology.

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Product {
    Protein,
    Rna,
}

#[derive(Clone, Copy)]
pub struct FeatureType {
    pub so_number: &'static str,
    pub product: Option<Product>,
}

const fn region(so_number: &'static str) -> FeatureType {
    FeatureType {
        so_number,
        product: None,
    }
}

const fn protein_gene(so_number: &'static str) -> FeatureType {
    FeatureType {
        so_number,
        product: Some(Product::Protein),
    }
}

const fn rna_gene(so_number: &'static str) -> FeatureType {
    FeatureType {
        so_number,
        product: Some(Product::Rna),
    }
}

/// Files write these with underscores or with spaces.
pub const FEATURE_TYPES: &[(&str, FeatureType)] = &[
    ("ARS", region("0000436")),
    ("ARS_consensus_sequence", region("0002004")),
    ("blocked_reading_frame", region("0000718")),
    ("CDS", region("0000316")),
    ("centromere", region("0000577")),
    ("centromere_DNA_Element_I", region("0001493")),
    ("centromere_DNA_Element_II", region("0001494")),
    ("centromere_DNA_Element_III", region("0001495")),
    ("external_transcribed_spacer_region", region("0000640")),
    ("five_prime_UTR_intron", region("0000447")),
    ("gene_group", region("0005855")),
    ("intein_encoding_region", region("0002026")),
    ("internal_transcribed_spacer_region", region("0000639")),
    ("intron", region("0000188")),
    ("long_terminal_repeat", region("0000286")),
    ("LTR_retrotransposon", region("0000186")),
    ("mating_type_region", region("0001789")),
    ("matrix_attachment_site", region("0000036")),
    ("ncRNA_gene", rna_gene("0001263")),
    ("non_transcribed_region", region("0000183")),
    ("noncoding_exon", region("0000198")),
    ("ORF", protein_gene("0000236")),
    ("origin_of_replication", region("0000296")),
    ("plus_1_translational_frameshift", region("0001211")),
    ("pseudogene", region("0000336")),
    ("recombination_enhancer", region("0002059")),
    ("rRNA_gene", rna_gene("0001637")),
    ("silent_mating_type_cassette_array", region("0001984")),
    ("snoRNA_gene", rna_gene("0001267")),
    ("snRNA_gene", rna_gene("0001268")),
    ("telomerase_RNA_gene", rna_gene("0001643")),
    ("telomere", region("0000624")),
    ("telomeric_repeat", region("0001496")),
    ("transposable_element_gene", region("0000111")),
    ("tRNA_gene", rna_gene("0001272")),
    ("uORF", region("0002027")),
    ("W_region", region("0002024")),
    ("X_element", region("0001497")),
    ("X_element_combinatorial_repeat", region("0001484")),
    ("X_region", region("0002030")),
    ("Y_prime_element", region("0001485")),
    ("Y_region", region("0002001")),
    ("Z1_region", region("0002002")),
    ("Z2_region", region("0002003")),
    // Loci that are known from genetics or from other strains are some part of a chromosome.
    ("not physically mapped", region("0000830")),
    ("not in systematic sequence of S288C", region("0000830")),
    // The names in older files.
    ("ACS", region("0002004")),
    ("binding_site", region("0000409")),
    ("CDEI", region("0001493")),
    ("CDEII", region("0001494")),
    ("CDEIII", region("0001495")),
    ("ncRNA", rna_gene("0000655")),
    ("repeat_region", region("0000657")),
    ("retrotransposon", region("0000180")),
    ("rRNA", rna_gene("0000573")),
    ("snoRNA", rna_gene("0000578")),
    ("snRNA", rna_gene("0000623")),
    ("tRNA", rna_gene("0000663")),
    ("X_element_combinatorial_repeats", region("0001484")),
    ("X_element_core_sequence", region("0001497")),
    ("Y_element", region("0001485")),
];
