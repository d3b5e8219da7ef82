use super::{beyond, sample};
use crate::support::{check_source, fixture, gzip, read};

#[test]
fn fixture_converts() {
    let home = check_source("clinvar", "clinvar", &["dbsnp:rs123,hgnc:5,mondo:0000042"], |upstream, _| {
        let text = read(fixture("clinvar").join("variant_summary.txt"));
        upstream.put("/pub/clinvar/tab_delimited/variant_summary.txt.gz", gzip(text));
        Some(String::new())
    });
    assert_eq!(home.dump("clinvar").rejects(), ["variant_summary.txt\t4\t'\"nine\" is not a valid AlleleID"]);
}

#[test]
#[ignore = "reads ../shared"]
fn sample_of_2017() {
    let (dump, allele) = (sample("clinvar", "input-2017"), |id: u32| format!("clinvar_resource:allele-{id}"));
    assert_eq!(["v:Allele", "v:Location"].map(|class| dump.subjects("a", class).len()), [5, 10]);
    assert_eq!(["v:x-ncbigene", "v:record", "v:condition"].map(|p| dump.objects(&allele(171110), p).len()), [0, 2, 1]);
    assert_eq!(dump.objects(&allele(24531), "v:x-dbsnp"), [""; 0]);
    assert_eq!(beyond(&dump, &allele(24531), "v:condition", "v:x-orphanet"), ["orphanet:31150"]);
    assert_eq!(beyond(&dump, &allele(187140), "v:condition", "v:x-hp"), ["hp:0005387"]);
    assert_eq!(dump.subjects("v:record", "clinvar.record:RCV000169692"), [allele(187140), allele(187141)]);
    dump.assert_holds(&[
        "clinvar_resource:allele-171167 v:x-dbsnp dbsnp:rs56127440",
        "clinvar_resource:allele-171167 v:location clinvar_resource:allele-171167-GRCh38-14-54902458",
        "clinvar_resource:allele-24531 v:clinical-significance \"Pathogenic\"",
    ]);
}
