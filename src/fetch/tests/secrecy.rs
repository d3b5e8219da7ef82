//! Logins and keys reach their server, and nothing else.

use super::*;

const ENVIRONMENT: &[(&str, &str)] = &[
    ("USER", "ann-user"),
    ("PASSWORD", "s3cret/pw"),
    ("KEY", "s3cret-key"),
];
// From base64.
const AUTHORIZATION: &str = "Basic YW5uLXVzZXI6czNjcmV0L3B3";

fn login() -> Option<Login> {
    Some(Login {
        user: "USER".into(),
        password: "PASSWORD".into(),
    })
}

#[test]
fn a_login_is_sent_however_it_is_given() {
    for (user_info, login) in [
        ("", login()),
        ("${USER}:${PASSWORD}@", None),
        ("ann-user:s3cret%2Fpw@", None),
    ] {
        let mut rig = Rig::with(quick(), ENVIRONMENT);
        rig.upstream.require_authorization(AUTHORIZATION);
        rig.assert_fails("401");
        rig.upstream.put("/sums", BODY_MD5);
        let url = rig
            .upstream
            .url(FILE)
            .replace("://", &format!("://{user_info}"));
        rig.request = Request {
            login,
            checksum: Some(rig.address("/sums")),
            ..request_for(&url)
        };
        assert_eq!(rig.downloaded_text(), BODY);
    }
}

#[test]
fn another_server_gets_no_login_and_no_referer() {
    let mut rig = Rig::with(quick(), ENVIRONMENT);
    let other = Upstream::start();
    other.put(FILE, BODY);
    other.put("/sums", BODY_MD5);
    rig.upstream.require_authorization(AUTHORIZATION);
    rig.upstream.always(FILE, Fault::Redirect("/near".into()));
    rig.upstream
        .always("/near", Fault::Redirect(other.url(FILE)));
    rig.request.login = login();
    rig.request.checksum = Some(Address::new(&other.url("/sums")));

    assert_eq!(rig.download().unwrap().address, rig.upstream.url(FILE));
    assert_eq!(
        rig.upstream.requests()[1].header("authorization"),
        Some(AUTHORIZATION)
    );
    assert_eq!(other.requests().len(), 2);

    for seen in other.requests() {
        assert_eq!(
            (seen.header("authorization"), seen.header("referer")),
            (None, None)
        );
    }
}

#[test]
fn no_outcome_shows_a_secret() {
    let path = "/s3cret-key/data.txt";
    for fault in [
        Fault::Behave,
        Fault::Status(403),
        Fault::Status(503),
        Fault::Hangup,
        Fault::HtmlPage,
        Fault::CutAfter(2),
        Fault::Header("etag", "\"s3cret-key\"".into()),
        Fault::Redirect("/gone?signed=s3cret-link".into()),
        Fault::Redirect("/hangup?signed=s3cret-link".into()),
        Fault::Redirect("s3cret://link".into()),
    ] {
        let mut rig = Rig::with(quick(), ENVIRONMENT);
        rig.upstream.put(path, BODY);
        rig.upstream.always(path, fault);
        rig.upstream.always("/hangup", Fault::Hangup);
        let url = rig.upstream.url("/${KEY}/data.txt?token=s3cret-token");
        rig.request = request_for(&url.replace("://", "://ann-user:s3cret-pw@"));
        let mut shown = format!("{:?}", rig.request);
        let log = log_of(|| match rig.download() {
            Ok(download) => shown += &format!("{download:?}"),
            Err(error) => shown += &format!("{error} {error:?}"),
        });
        for name in rig.names_on_disk() {
            shown += &fs::read_to_string(rig.folder().join(name)).unwrap();
        }
        shown += &log;
        assert_eq!(
            rig.upstream.requests()[0].target,
            "/s3cret-key/data.txt?token=s3cret-token"
        );
        assert!(
            !shown.contains("s3cret") && !shown.contains("ann-user"),
            "{shown}"
        );
    }
}

#[test]
fn a_secret_comes_from_the_variable_then_its_file_then_the_folder() {
    let home = TempDir::new().unwrap();
    let named = home.path().join("elsewhere");
    fs::write(&named, "named file\r\n").unwrap();
    for name in ["A", "B", "C"] {
        fs::write(home.path().join(name), "folder \n").unwrap();
    }
    let secrets = Secrets::new(home.path(), move |name| match name {
        "A" => Some("variable".into()),
        "A_FILE" | "B_FILE" => Some(named.clone().into()),
        "C" => Some("".into()),
        "E_FILE" => Some(named.with_extension("lost").into()),
        _ => None,
    });

    assert_eq!(
        ["A", "B", "C"].map(|name| secrets.get(name).unwrap()),
        ["variable", "named file", "folder "]
    );
    assert!(matches!(secrets.get("D"), Err(FetchError::MissingSecret { name, .. }) if name == "D"));
    assert!(
        secrets
            .get("E")
            .unwrap_err()
            .to_string()
            .contains("elsewhere.lost")
    );
    assert!(matches!(
        secrets.get("../A"),
        Err(FetchError::BadSecretName)
    ));
}

#[test]
fn an_unusable_address_fails_before_any_request() {
    let mut rig = Rig::new();
    for (url, words) in [
        (
            rig.upstream.url("/${OMIM_KEY}/a"),
            "set the variable OMIM_KEY or OMIM_KEY_FILE",
        ),
        (rig.upstream.url("/${OPEN"), "the name of a secret"),
        (
            rig.upstream.url(FILE).replace("http", "ftp"),
            "only http and https",
        ),
        (String::new(), "not a usable address"),
    ] {
        rig.request = request_for(&url);
        rig.assert_fails(words);
    }

    assert!(rig.upstream.requests().is_empty());
}

#[test]
fn a_joined_address_is_shown_without_its_secrets() {
    let folder = Address::new("https://me:pw@example.org/${KEY}?token=abc");
    assert_eq!(
        folder.join("a b.txt").to_string(),
        "https://example.org/${KEY}/a%20b.txt?token=REDACTED"
    );
}
