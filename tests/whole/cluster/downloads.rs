//! A large source that is fetched a selection at a time.

use crate::support::upstream::Upstream;
use crate::support::{Home, files_in, gzip};
use md5::{Digest, Md5};

#[test]
fn an_earlier_selections_files_are_deleted_when_upstream_withdraws_them() {
    let (upstream, home) = (Upstream::start(), Home::new());
    let put = |path: &str| {
        upstream.put(&format!("/pubmed/{path}.xml.gz"), gzip(path));
        upstream.put(&format!("/pubmed/{path}.xml.gz.md5"), hex::encode(Md5::digest(gzip(path))));
    };
    let fetch = |files: &str| {
        home.mirror(&upstream, &["pubmed"], "").ok(&["fetch", "--files", files]);
        let names = files_in(&home.path("downloads/pubmed")).into_iter().map(|(name, _)| name);
        Vec::from_iter(names.filter_map(|name| Some(name.strip_prefix("pubmed")?.strip_suffix(".xml.gz")?.to_owned())))
    };
    put("baseline/pubmed26n0001");
    put("updatefiles/pubmed26n0002");
    assert_eq!(fetch("baseline"), ["26n0001"]);
    assert_eq!(fetch("updates"), ["26n0001", "26n0002"]);

    upstream.remove("/pubmed/baseline/pubmed26n0001.xml.gz");
    put("baseline/pubmed27n0001");
    assert_eq!(fetch("updates"), ["26n0001", "26n0002"]);
    assert_eq!(fetch("baseline"), ["26n0002", "27n0001"]);
    upstream.remove("/pubmed/updatefiles/pubmed26n0002.xml.gz");
    put("updatefiles/pubmed27n0002");
    assert_eq!(fetch("baseline,updates"), ["27n0001", "27n0002"]);
}
