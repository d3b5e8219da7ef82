use super::{beyond, sample};
use crate::support::{Home, check_source, fixture, read};

#[test]
fn fixture_converts() {
    let home = check_source("dbsnp", "dbsnp", &["dbsnp:rs123,X,100", "dbsnp:rs124,2,10"], |upstream, _| {
        for (name, path) in [
            ("refsnp-chrX.json", "JSON/refsnp-chrX.json.bz2"),
            ("refsnp-merged.json", "JSON/refsnp-merged.json.bz2"),
            ("GCF_000001405.40", "VCF/GCF_000001405.40.gz"),
        ] {
            upstream.put(&format!("/snp/latest_release/{path}"), read(fixture("dbsnp").join(name)));
        }
        Some("files = ['json', 'merged', 'vcf']".into())
    });
    assert_eq!(home.dump("dbsnp").rejects(), ["refsnp-chrX.json\t2\t'\"x1\" is not an rs number"]);
}

#[test]
fn the_clinical_subset_leaves_out_the_rest() {
    let home = Home::new();
    let dump = home.settings("[sources.dbsnp.options]\nsubset = 'clinical'").convert("dbsnp", fixture("dbsnp"));
    assert_eq!(dump.subjects("v:taxid", "taxonomy:9606"), ["dbsnp:rs123"]);
}

#[test]
#[ignore = "reads ../shared"]
fn sample_of_json() {
    let (dump, variant) = (sample("dbsnp", "input"), "dbsnp:rs268");
    assert_eq!(["v:placement", "v:x-pubmed"].map(|p| dump.objects(variant, p).len()), [5, 24]);
    assert!(beyond(&dump, variant, "v:placement", "v:start").contains(&"\"19956018\"^^xsd:integer"));
    assert_eq!(beyond(&dump, variant, "v:maps-to", "v:gene"), ["ncbigene:4023"; 2]);
    assert_eq!(beyond(&dump, variant, "v:maps-to", "v:residue"), ["\"N\"", "\"S\""]);
    assert_eq!(dump.subjects("v:merged-into", variant), ["dbsnp:rs17850737", "dbsnp:rs386571803", "dbsnp:rs52818902"]);
    dump.assert_holds(&["dbsnp:rs268 a v:Snp", "dbsnp:rs268 v:hgvs-name \"NP_000228.1:p.Asn318Ser\""]);
}

#[test]
#[ignore = "reads ../shared"]
fn sample_of_vcf() {
    let (dump, first) = (sample("dbsnp", "input-2018"), "dbsnp:rs80357446");
    assert_eq!(
        dump.subjects("v:genome-build", "\"GRCh37.p13\"").iter().filter(|s| s.starts_with("dbsnp:")).count(),
        40
    );
    let places = dump.subjects("a", "v:Placement");
    assert_eq!(places.iter().filter(|place| dump.objects(place, "v:alternate-allele").len() > 1).count(), 8);
    assert_eq!(beyond(&dump, first, "v:placement", "v:start"), ["\"41267746\"^^xsd:integer"]);
    assert_eq!(beyond(&dump, first, "v:placement", "v:alternate-allele"), ["\"A\"", "\"T\""]);
}
