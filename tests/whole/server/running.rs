//! A running server, and a client for it.

use crate::support::{Home, read};
use oxrdf::Quad;
use oxrdfio::{RdfFormat, RdfParser};
use reqwest::blocking::{Client, RequestBuilder};
use reqwest::header::HeaderMap;
use std::io::Write;
use std::net::TcpStream;
use std::process::{Child, Command, Stdio};
use std::time::{Duration, Instant};
use tempfile::NamedTempFile;

const PATIENCE: Duration = Duration::from_secs(60);

pub struct Server {
    child: Child,
    log: NamedTempFile,
    pub address: String,
    pub client: Client,
}

#[track_caller]
pub fn wait_for<T>(what: &str, mut found: impl FnMut() -> Option<T>) -> T {
    let started = Instant::now();
    loop {
        if let Some(value) = found() {
            return value;
        }
        assert!(started.elapsed() < PATIENCE, "waited in vain for {what}");
        std::thread::sleep(Duration::from_millis(20));
    }
}

pub fn encode(text: &str) -> String {
    url::form_urlencoded::byte_serialize(text.as_bytes()).collect()
}

impl Server {
    pub fn start(home: &Home) -> Self {
        Self::spawn(&mut home.command(&["serve"]))
    }

    pub fn spawn(command: &mut Command) -> Self {
        let log = NamedTempFile::new().unwrap();
        command
            .args(["--bind", "127.0.0.1:0"])
            .stdout(Stdio::null())
            .stderr(log.reopen().unwrap());

        #[allow(deprecated, reason = "it is the provider that the program has")]
        let _ = rustls::crypto::ring::default_provider().install_default();
        let client = Client::builder()
            .no_proxy()
            .redirect(reqwest::redirect::Policy::none())
            .tls_certs_only([]);
        let client = client.timeout(PATIENCE).build().unwrap();

        let mut server = Self {
            child: command.spawn().unwrap(),
            log,
            address: String::new(),
            client,
        };
        server.address = wait_for("the server to listen", || {
            assert!(
                server.child.try_wait().unwrap().is_none(),
                "{}",
                server.log()
            );
            let log = server.log();
            let (_, rest) = log.split_once("listening on http://")?;
            let (address, _) = rest.split_once('\n')?;
            Some(address.to_owned())
        });
        server
    }

    pub fn log(&self) -> String {
        read(self.log.path())
    }

    pub fn url(&self, path: &str) -> String {
        format!("http://{}{path}", self.address)
    }

    pub fn get(&self, path: &str) -> Reply {
        self.get_with(path, &[])
    }

    pub fn get_with(&self, path: &str, headers: &[(&str, &str)]) -> Reply {
        let mut request = self.client.get(self.url(path));
        for (name, value) in headers {
            request = request.header(*name, *value);
        }
        Reply::to(request)
    }

    pub fn post(&self, path: &str, media_type: &str, body: impl Into<Vec<u8>>) -> Reply {
        Reply::to(
            self.client
                .post(self.url(path))
                .header("content-type", media_type)
                .body(body.into()),
        )
    }

    /// Asks for CSV. `more` is added to the parameters.
    pub fn query(&self, query: &str, more: &str) -> Reply {
        self.post(
            &format!("/sparql?format=csv&{more}"),
            "application/sparql-query",
            query,
        )
    }

    /// Sends a query, and reads nothing.
    pub fn send(&self, query: &str, more: &str, version: &str) -> TcpStream {
        let mut stream = TcpStream::connect(&self.address).unwrap();
        stream.set_read_timeout(Some(PATIENCE)).unwrap();
        let target = format!("/sparql?format=csv&query={}&{more}", encode(query));
        stream
            .write_all(
                format!(
                    "GET {target} HTTP/{version}\r\nhost: {}\r\n\r\n",
                    self.address
                )
                .as_bytes(),
            )
            .unwrap();
        stream
    }

    pub fn metric(&self, name: &str) -> u64 {
        let text = self.get("/metrics").text();
        let start = format!("bioquad_{name} ");
        text.lines()
            .find_map(|line| line.strip_prefix(&start))
            .expect(name)
            .parse()
            .unwrap()
    }

    #[track_caller]
    pub fn wait_for_running(&self, count: u64) {
        wait_for(&format!("{count} running queries"), || {
            (self.metric("queries_running") == count).then_some(())
        });
    }

    #[track_caller]
    pub fn wait_for_log(&self, part: &str) {
        wait_for(part, || self.log().contains(part).then_some(()));
    }

    pub fn signal(&self, name: &str) {
        assert!(
            Command::new("sh")
                .arg("-c")
                .arg(format!("kill -{name} {}", self.child.id()))
                .status()
                .unwrap()
                .success()
        );
    }

    pub fn exit_code(&mut self) -> Option<i32> {
        wait_for("the server to exit", || self.child.try_wait().unwrap()).code()
    }
}

impl Drop for Server {
    fn drop(&mut self) {
        let _ = self.child.kill();
        let _ = self.child.wait();
    }
}

pub struct Reply {
    pub status: u16,
    pub headers: HeaderMap,
    pub body: Vec<u8>,
}

impl Reply {
    pub fn to(request: RequestBuilder) -> Self {
        let response = request.send().unwrap();
        Self {
            status: response.status().as_u16(),
            headers: response.headers().clone(),
            body: response.bytes().unwrap().into(),
        }
    }

    pub fn text(&self) -> String {
        String::from_utf8_lossy(&self.body).into_owned()
    }

    /// Empty if there is none.
    pub fn header(&self, name: &str) -> &str {
        self.headers
            .get(name)
            .map_or("", |value| value.to_str().unwrap())
    }

    pub fn media_type(&self) -> &str {
        self.header("content-type").split(';').next().unwrap()
    }

    /// The lines of CSV below its header.
    #[track_caller]
    pub fn rows(&self) -> Vec<String> {
        assert_eq!(self.status, 200, "{}", self.text());
        self.text().lines().skip(1).map(str::to_owned).collect()
    }

    #[track_caller]
    pub fn quads(&self) -> Vec<Quad> {
        assert_eq!(self.status, 200, "{}", self.text());
        let parser = RdfParser::from_format(RdfFormat::from_media_type(self.media_type()).unwrap());
        parser.for_slice(&self.body).map(Result::unwrap).collect()
    }

    /// Sorted, one a line.
    #[track_caller]
    pub fn statements(&self) -> Vec<String> {
        let mut lines: Vec<_> = self.quads().iter().map(Quad::to_string).collect();
        lines.sort();
        lines
    }

    #[track_caller]
    pub fn assert_refused(&self, status: u16, reason: &str) {
        assert_eq!(
            (self.status, self.media_type()),
            (status, "text/plain"),
            "{}",
            self.text()
        );
        crate::support::assert_has(&self.text(), &[reason]);
    }
}
