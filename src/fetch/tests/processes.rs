//! What needs a process of its own: its environment, or its death. Each test runs itself again as that process.

use std::process::{Command, Stdio};
use std::time::Duration;
use std::{env, thread};

use super::*;

/// In the child, downloads what the parent asked for and returns true.
fn acted_as_child() -> bool {
    let (Ok(url), Some(folder)) = (env::var("FETCH_TEST_URL"), env::var_os("FETCH_TEST_FOLDER"))
    else {
        return false;
    };
    let fetcher = Fetcher::new(&quick(), folder.as_ref()).unwrap();
    fetcher
        .download(&request_for(&url), folder.as_ref(), &ProgressBar::hidden())
        .unwrap();
    true
}

fn child(test: &str, url: &str, rig: &Rig) -> Command {
    let mut command = Command::new(env::current_exe().unwrap());
    command
        .arg(format!("fetch::tests::processes::{test}"))
        .stdout(Stdio::null());
    command
        .env("FETCH_TEST_URL", url)
        .env("FETCH_TEST_FOLDER", rig.folder());
    command
}

#[test]
fn a_killed_run_is_resumed() {
    if acted_as_child() {
        return;
    }
    let rig = Rig::new();
    rig.upstream.script(FILE, [Fault::StallAfter(10)]);
    let mut run = child("a_killed_run_is_resumed", &rig.upstream.url(FILE), &rig)
        .spawn()
        .unwrap();
    let has_started =
        || fs::metadata(rig.folder().join(".data.txt.part")).is_ok_and(|file| file.len() == 10);
    while !has_started() && run.try_wait().unwrap().is_none() {
        thread::sleep(Duration::from_millis(10));
    }
    run.kill().unwrap();
    run.wait().unwrap();

    assert_eq!(cached(&rig.folder()).unwrap(), []);
    assert_eq!(rig.downloaded_text(), BODY);
    assert_eq!(rig.upstream.statuses(FILE), [200, 206]);
}

#[test]
fn the_environment_gives_the_proxy_and_keys_and_may_lack_certificates() {
    if acted_as_child() {
        return;
    }
    let rig = Rig::new();
    let proxy = Upstream::start();
    proxy.put(FILE, NEW_BODY);
    let no_certificates = rig.home.path().join("empty.pem");
    fs::write(&no_certificates, "").unwrap();
    let mut run = child(
        "the_environment_gives",
        &rig.upstream.url("/pub/data.txt?key=${KEY}"),
        &rig,
    );
    run.env("HTTP_PROXY", proxy.url(""))
        .env_remove("NO_PROXY")
        .env_remove("no_proxy")
        .env("KEY", "a&b");
    run.env("SSL_CERT_FILE", no_certificates)
        .env_remove("SSL_CERT_DIR");

    assert!(run.status().unwrap().success());
    assert_eq!(
        proxy.requests()[0].target,
        rig.upstream.url("/pub/data.txt?key=a%26b")
    );
    assert!(rig.upstream.requests().is_empty());
}
