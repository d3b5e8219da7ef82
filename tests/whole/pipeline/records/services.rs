//! Each service's batches and traps. A selection must give the graph of a file that has the same records.

use super::{EFETCH, ids_in, rejects, served};
use crate::support::upstream::{Reply, Seen};
use crate::support::{Home, assert_has, fixture, read};
use std::sync::atomic::{AtomicBool, Ordering};

const ERROR_PAGE: &str = "<!DOCTYPE html><html><body>Back soon.</body></html>";

/// Runs a selection, compares it with a conversion of `files`, and returns the reasons of its rejects.
#[track_caller]
fn check(home: &Home, source: &str, ids: &str, files: &[(&str, String)]) -> Vec<String> {
    let list = home.write("ids.txt", ids.replace(' ', "\n"));
    home.ok(&["run", source, "--records", &list, "--no-text-index"]);

    let direct = Home::new();
    for (name, text) in files {
        direct.write(&format!("input/{name}"), text);
    }
    assert_eq!(
        home.dump(source).triples,
        direct.convert(source, direct.path("input")).triples
    );

    let reason = |row: &String| row.rsplit(" | ").next().unwrap().to_owned();
    rejects(home, source).iter().map(reason).collect()
}

fn missing(id: &str) -> String {
    format!("{id} is missing: the service has no such record")
}

fn merged(id: &str, into: &str) -> String {
    format!("{id} is merged into or replaced by {into}")
}

fn last_segment(request: &Seen) -> &str {
    request.path.rsplit('/').next().unwrap()
}

fn protein(accessions: &str) -> String {
    format!(
        "ID   DEMO_HUMAN              Reviewed;           3 AA.\nAC   {accessions};\nDE   RecName: Full=Demo kinase;\nOX   NCBI_TaxID=9606;\n//\n"
    )
}

#[test]
fn uniprot_is_paged_and_asked_singly_about_what_it_leaves_out() {
    let has_failed = AtomicBool::new(false);
    let (home, upstream) = served("uniprot", move |request| {
        let reply = match (last_segment(request), request.parameter("cursor")) {
            ("accessions", None) if !has_failed.swap(true, Ordering::Relaxed) => Reply::new(
                200,
                protein("P99901") + "\n\nError encountered when streaming data.",
            ),
            ("accessions", None) => Reply::new(200, protein("P99901")).with(
                "link",
                "</uniprotkb/accessions?cursor=c2&size=1>; rel=\"next\"",
            ),
            ("accessions", Some(_)) => Reply::new(200, protein("P99902")),
            ("Q99903.txt", _) => {
                Reply::new(303, "").with("location", "/uniprotkb/P99903?from=Q99903")
            }
            ("P99903", _) => Reply::new(200, "{\"primaryAccession\":\"P99903\"}"),
            ("P99903.txt", _) => Reply::new(200, protein("P99903; Q99903")),
            ("Q99904.txt" | "Q99905.txt", _) => Reply::new(200, ""),
            ("Q99904.json", _) => Reply::new(
                200,
                r#"{"inactiveReason":{"inactiveReasonType":"DELETED"}}"#,
            ),
            ("Q99905.json", _) => Reply::new(
                200,
                r#"{"inactiveReason":{"inactiveReasonType":"DEMERGED","mergeDemergeTo":["P99901","P99902"]}}"#,
            ),
            _ => Reply::new(404, ""),
        };
        reply.with("x-uniprot-release", "2026_04")
    });

    let entries = ["P99901", "P99902", "P99903; Q99903"].map(protein).concat();
    let reasons = check(
        &home,
        "uniprot",
        "p99901-2 P99902 Q99903 Q99904 Q99905 Q99906 TP53",
        &[("uniprot_sprot.dat", entries)],
    );
    assert_eq!(
        reasons[..4],
        [
            merged("Q99903", "P99903"),
            "Q99904 is withdrawn".into(),
            merged("Q99905", "P99901, P99902"),
            missing("Q99906")
        ]
    );
    assert_has(&reasons[4], &["TP53", "not an identifier"]);
    assert!(
        upstream
            .requests()
            .iter()
            .all(|request| !request.target.contains("TP53"))
    );
    assert_eq!(home.dump("uniprot").report["upstream_version"], "2026_04");
}

fn sequence(accessions: &str, version: &str, unit: &str) -> String {
    format!(
        "LOCUS       DEMO                       3 {unit}            linear   PRI 05-FEB-2020\nDEFINITION  Demo {version}.\n\
         ACCESSION   {accessions}\nVERSION     {version}\nORIGIN\n        1 acg\n//\n\n"
    )
}

#[test]
fn refseq_has_two_databases_and_versions() {
    let transcript = sequence("NM_999001", "NM_999001.3", "bp");
    let protein = sequence("NP_999001 XP_999002", "NP_999001.2", "aa");
    let files = [("records.gb", [transcript.as_str(), &protein].concat())];

    let (home, _upstream) = served("refseq", move |request| {
        let [database, format] = ["db", "rettype"].map(|name| request.parameter(name).unwrap());
        let entry = |id: &String| match (database.as_str(), format.as_str(), id.as_str()) {
            ("nuccore", "gb", "NM_999001" | "NM_999001.3") => transcript.as_str(),
            ("protein", "gp", "XP_999002") => protein.as_str(),
            _ => "",
        };
        match String::from_iter(ids_in(request, "id").iter().map(entry)) {
            text if text.is_empty() => Reply::new(
                400,
                "Error%3A+F+a+i+l+e+d++t+o++r+e+t+r+i+e+v+e++s+e+q+u+e+n+c+e",
            ),
            text => Reply::new(200, text),
        }
    });

    let reasons = check(
        &home,
        "refseq",
        "NM_999001 NM_999001.3 NM_999001.4 XP_999002",
        &files,
    );
    assert_eq!(
        reasons,
        [missing("NM_999001.4"), merged("XP_999002", "NP_999001.2")]
    );
    assert_eq!(home.dump("refseq").report["records"], 2);
}

#[test]
fn a_bad_accession_that_spoils_a_batch_of_genbank_is_singled_out() {
    let entry = |id: &str| sequence(id, &format!("{id}.1"), "bp");
    let (home, _upstream) = served("genbank", move |request| {
        let answer = |id: &String| match id.as_str() {
            "ZZ999002" => "Error: Failed to understand id: ZZ999002\n".to_owned(),
            id => entry(id),
        };
        let status = if request.path == EFETCH { 200 } else { 404 };
        Reply::new(
            status,
            String::from_iter(ids_in(request, "id").iter().map(answer)),
        )
    });

    let files = [("records.gb", ["ZZ999001", "ZZ999003"].map(entry).concat())];
    assert_eq!(
        check(&home, "genbank", "ZZ999001.1 ZZ999002 ZZ999003", &files),
        [missing("ZZ999002")]
    );
}

#[test]
fn clinicaltrials_is_paged_and_knows_aliases() {
    let first = r#"{"protocolSection":{"identificationModule":{"nctId":"NCT00000001","briefTitle":"One"},"statusModule":{"overallStatus":"WITHDRAWN"}}}"#;
    let second = r#"{"protocolSection":{"identificationModule":{"nctId":"NCT00000009","briefTitle":"Nine","nctIdAliases":["NCT00000002"]}}}"#;
    let (home, upstream) = served("clinicaltrials", move |request| {
        match request.parameter("pageToken") {
            None => Reply::new(
                200,
                format!(r#"{{"studies":[{first}],"nextPageToken":"t2"}}"#),
            ),
            Some(_) => Reply::new(200, format!(r#"{{"studies":[{second}]}}"#)),
        }
    });

    let files = [(
        "studies.json",
        format!(r#"{{"studies":[{first},{second}]}}"#),
    )];
    let reasons = check(
        &home,
        "clinicaltrials",
        "NCT00000001 nct00000002 NCT00000003",
        &files,
    );
    assert_eq!(
        reasons,
        [merged("NCT00000002", "NCT00000009"), missing("NCT00000003")]
    );

    let requests = upstream.requests();
    assert_eq!(requests.len(), 2);
    assert_eq!(
        ids_in(&requests[1], "filter.ids"),
        ["NCT00000001", "NCT00000002", "NCT00000003"]
    );
    assert_eq!(requests[1].parameter("pageSize").unwrap(), "1000");
}

#[test]
fn kegg_gives_ten_at_a_time_and_throttles_with_403() {
    let entry = |id: &str| match id {
        "ec:1.1.1.1" => {
            "ENTRY       EC 1.1.1.1                  Enzyme\nNAME        demo dehydrogenase\n///\n"
                .to_owned()
        }
        _ if id.starts_with('C') => {
            format!("ENTRY       {id}                      Compound\nNAME        Demose\n///\n")
        }
        _ => String::new(),
    };
    let has_throttled = AtomicBool::new(false);
    let (home, upstream) = served("kegg", move |request| {
        if !has_throttled.swap(true, Ordering::Relaxed) {
            return Reply::new(403, "");
        }
        let text: String = last_segment(request)
            .split('+')
            .take(10)
            .map(entry)
            .collect();
        Reply::new(if text.is_empty() { 404 } else { 200 }, text)
    });

    let compounds: Vec<_> = (90001..90020).map(|number| format!("C{number}")).collect();
    let files = [
        ("compound", compounds.iter().map(|id| entry(id)).collect()),
        ("enzyme", entry("ec:1.1.1.1")),
    ];
    let ids = format!("ec:1.1.1.1 D90001 {}", compounds.join(" "));
    assert_eq!(check(&home, "kegg", &ids, &files), [missing("D90001")]);
    assert_eq!(
        Vec::from_iter(upstream.requests().iter().map(|request| request.status)),
        [403, 200, 200, 404]
    );
}

#[test]
fn an_obsolete_structure_and_an_error_page_are_no_records_of_the_pdb() {
    let entry = "data_9XYZ\n_entry.id 9XYZ\n_struct.title 'A demo'\n_pdbx_database_status.status_code REL\n_entity.id 1\n_entity.type water\n";
    let files = [("9xyz.cif", entry.to_owned())];
    let obsolete = "data_1OLD\n_entry.id 1OLD\n_pdbx_database_status.status_code   OBS \n\
                    _pdbx_database_PDB_obs_spr.id   OBSLTE\n_pdbx_database_PDB_obs_spr.pdb_id   9XYZ\n";
    let (home, upstream) = served("pdb", move |request| match request.path.as_str() {
        "/download/9XYZ.cif" => Reply::new(200, entry),
        "/download/1OLD.cif" => Reply::new(200, obsolete),
        "/download/2ERR.cif" => Reply::new(200, ERROR_PAGE),
        _ => Reply::new(404, ERROR_PAGE),
    });

    assert_eq!(
        check(&home, "pdb", "1old 2ERR 3NOT", &files),
        [
            merged("1OLD", "9XYZ"),
            "2ERR is missing: the service answered with an HTML page".into(),
            missing("3NOT")
        ]
    );

    // Only what went unanswered is asked for again.
    upstream.clear_requests();
    check(&home, "pdb", "1old 2ERR 3NOT", &files);
    let requests = upstream.requests();
    assert!(
        !requests.is_empty()
            && requests
                .iter()
                .all(|request| last_segment(request) == "2ERR.cif")
    );
}

#[test]
fn dbsnp_is_followed_through_merges_even_in_a_circle() {
    let variant = |number: &str| {
        let state = match number {
            "1" => r#""merged_snapshot_data": {"merged_into": ["2", "3"]}"#,
            "2" => r#""merged_snapshot_data": {"merged_into": ["1"]}"#,
            "3" => r#""primary_snapshot_data": {"variant_type": "snv"}"#,
            "4" => r#""withdrawn_snapshot_data": {"withdrawn_time": "2020-01-02T00:00Z"}"#,
            _ => return None,
        };
        Some(format!("{{\"refsnp_id\": \"{number}\", {state}}}\n"))
    };
    let (home, upstream) = served("dbsnp", move |request| {
        match variant(last_segment(request)) {
            Some(json) => Reply::new(200, json.replace(", ", ",\n  ")),
            None => Reply::new(
                404,
                r#"{"error":{"code":404,"message":"RefSNP not found"}}"#,
            ),
        }
    });

    let files = [(
        "refsnp-chr1.json",
        ["1", "2", "3", "4"]
            .into_iter()
            .filter_map(variant)
            .collect(),
    )];
    assert_eq!(
        check(&home, "dbsnp", "rs1 4 rs5", &files),
        [
            merged("rs1", "rs2, rs3"),
            "rs4 is withdrawn".into(),
            missing("rs5"),
            merged("rs2", "rs1")
        ]
    );
    assert_eq!(upstream.requests().len(), 5);
}

#[test]
fn a_label_of_dailymed_must_have_the_set_id_that_was_asked_for() {
    let set_id = |last: u8| format!("00000000-0000-4000-8000-00000000000{last}");
    let template = read(fixture("dailymed").join("d1.xml"));
    let label = move |last| {
        template.replace(
            "<setId root=\"s1\"/>",
            &format!("<setId root=\"{}\"/>", set_id(last)),
        )
    };
    let files = [("a.xml", label(1)), ("b.xml", label(2))];

    let (home, _upstream) = served("dailymed", move |request| {
        match (1..=3).find(|&last| {
            request.path == format!("/dailymed/services/v2/spls/{}.xml", set_id(last))
        }) {
            Some(3) => Reply::new(200, label(9)),
            Some(last) => Reply::new(200, label(last)),
            None => Reply::new(404, ""),
        }
    });

    let wrong = format!(
        "{} is missing: the service answered with something other than this label",
        set_id(3)
    );
    assert_eq!(
        check(
            &home,
            "dailymed",
            &[1, 2, 3, 4].map(set_id).join(" "),
            &files
        ),
        [wrong, missing(&set_id(4))]
    );
}

#[test]
fn error_pages_for_one_record_after_another_stop_the_run() {
    let (home, upstream) = served("pdb", |_| Reply::new(200, ERROR_PAGE));
    home.write(
        "bioquad.toml",
        read(home.path("bioquad.toml")).replace("[fetch]", "[fetch]\nretries = 0"),
    );

    let list = home.write("ids.txt", "1AAA\n2AAA\n3AAA\n4AAA\n5AAA\n");
    assert_has(
        &home.fails(&["run", "pdb", "--records", &list]),
        &["an HTML page instead of the records"],
    );
    assert_eq!(upstream.requests().len(), 3);
}
