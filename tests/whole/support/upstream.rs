//! An HTTP server on loopback that stands in for an upstream, and misbehaves when told to.
#![allow(dead_code, reason = "each test program uses a part of it")]

use std::collections::{BTreeMap, HashMap, VecDeque};
use std::io::{self, BufRead, BufReader, Write};
use std::net::{SocketAddr, TcpListener, TcpStream};
use std::sync::{Arc, Mutex, MutexGuard};
use std::thread;
use std::time::Duration;

/// What the server does to one request.
#[derive(Clone, Debug)]
pub enum Fault {
    /// Nothing: a gap in a script.
    Behave,
    Status(u16),
    /// A status with this `Retry-After`.
    RetryAfter(u16, String),
    /// 302 to this location.
    Redirect(String),
    /// An HTML error page with status 200.
    HtmlPage,
    /// Status 200 without a body.
    Empty,
    /// The right answer, with the first byte of its body changed.
    Corrupt,
    /// Announces the whole body, sends this many bytes and closes.
    CutAfter(usize),
    /// Announces no length, sends at most this many bytes and closes.
    UnsizedCutAfter(usize),
    /// Sends this many bytes as a chunk, and closes without the final chunk.
    ChunkedCutAfter(usize),
    /// Sends this many bytes, then nothing until the client leaves.
    StallAfter(usize),
    /// Pauses before each byte.
    Trickle(Duration),
    /// Never answers.
    Silence,
    /// Closes without answering.
    Hangup,
    /// Acts as if the request lacked this header, given in lower case.
    Ignore(&'static str),
    /// Leaves out this response header, given in lower case.
    Omit(&'static str),
    /// Sets this response header, given in lower case.
    Header(&'static str, String),
}

/// A request as it arrived, and the status it got (0 for none).
#[derive(Clone, Debug)]
pub struct Seen {
    pub method: String,
    /// The path and query as sent.
    pub target: String,
    /// Decoded, without the query.
    pub path: String,
    pub status: u16,
    headers: HashMap<String, String>,
}

impl Seen {
    /// Decoded.
    pub fn parameter(&self, name: &str) -> Option<String> {
        let (_, query) = self.target.split_once('?')?;
        let mut pairs = query.split('&').filter_map(|pair| pair.split_once('='));
        decode(pairs.find(|(key, _)| *key == name)?.1)
    }

    pub fn header(&self, name: &str) -> Option<&str> {
        self.headers
            .get(&name.to_ascii_lowercase())
            .map(String::as_str)
    }
}

type Service = dyn Fn(&Seen) -> Reply + Send;

#[derive(Default)]
struct State {
    service: Option<Box<Service>>,
    /// Each body, with the number of the `put` that set it.
    files: BTreeMap<String, (Vec<u8>, usize)>,
    puts: usize,
    scripts: HashMap<String, VecDeque<Fault>>,
    standing_faults: HashMap<String, Fault>,
    authorization: Option<String>,
    log: Vec<Seen>,
    is_stopped: bool,
}

/// Serves until it is dropped. Paths start with `/`; one that ends with `/` lists the files below it.
pub struct Upstream {
    address: SocketAddr,
    state: Arc<Mutex<State>>,
}

impl Upstream {
    pub fn start() -> Upstream {
        let listener = TcpListener::bind("127.0.0.1:0").unwrap();
        let upstream = Upstream {
            address: listener.local_addr().unwrap(),
            state: Arc::default(),
        };
        let state = Arc::clone(&upstream.state);
        thread::spawn(move || {
            for stream in listener
                .incoming()
                .flatten()
                .take_while(|_| !state.lock().unwrap().is_stopped)
            {
                let state = Arc::clone(&state);
                thread::spawn(move || serve(stream, &state));
            }
        });
        upstream
    }

    pub fn url(&self, path: &str) -> String {
        format!("http://{}{path}", self.address)
    }

    /// Sets a file. The n-th call gives it the ETag `"v<n>"` and a date n minutes into 2024.
    pub fn put(&self, path: &str, body: impl AsRef<[u8]>) {
        let mut state = self.state();
        state.puts += 1;
        let file = (body.as_ref().to_vec(), state.puts);
        state.files.insert(path.to_owned(), file);
    }

    /// Answers by a function, in place of the files. Faults still apply.
    pub fn serve(&self, service: impl Fn(&Seen) -> Reply + Send + 'static) {
        self.state().service = Some(Box::new(service));
    }

    pub fn remove(&self, path: &str) {
        self.state().files.remove(path);
    }

    /// Queues one fault for each of the next requests for `path`.
    pub fn script(&self, path: &str, faults: impl IntoIterator<Item = Fault>) {
        self.state()
            .scripts
            .entry(path.to_owned())
            .or_default()
            .extend(faults);
    }

    /// Sets the fault for every request that no script covers. `Fault::Behave` ends it.
    pub fn always(&self, path: &str, fault: Fault) {
        self.state().standing_faults.insert(path.to_owned(), fault);
    }

    /// Answers 401 unless the `Authorization` header is exactly this.
    pub fn require_authorization(&self, value: &str) {
        self.state().authorization = Some(value.to_owned());
    }

    pub fn requests(&self) -> Vec<Seen> {
        self.state().log.clone()
    }

    /// The status of each request for `path` so far.
    pub fn statuses(&self, path: &str) -> Vec<u16> {
        self.state()
            .log
            .iter()
            .filter(|seen| seen.path == path)
            .map(|seen| seen.status)
            .collect()
    }

    pub fn clear_requests(&self) {
        self.state().log.clear();
    }

    fn state(&self) -> MutexGuard<'_, State> {
        self.state.lock().unwrap()
    }
}

impl Drop for Upstream {
    fn drop(&mut self) {
        self.state().is_stopped = true;
        // Wakes the accepting thread.
        let _ = TcpStream::connect(self.address);
    }
}

pub struct Reply {
    status: u16,
    headers: BTreeMap<&'static str, String>,
    body: Vec<u8>,
}

impl Reply {
    pub fn new(status: u16, body: impl Into<Vec<u8>>) -> Reply {
        let body = body.into();
        Reply {
            status,
            headers: BTreeMap::from([("content-length", body.len().to_string())]),
            body,
        }
    }

    pub fn with(mut self, name: &'static str, value: impl Into<String>) -> Reply {
        self.headers.insert(name, value.into());
        self
    }

    fn without(mut self, name: &str) -> Reply {
        self.headers.remove(name);
        self
    }
}

impl State {
    fn answer(&mut self, mut request: Seen) -> (Reply, Fault) {
        let scripted = self
            .scripts
            .get_mut(&request.path)
            .and_then(VecDeque::pop_front);
        let fault = scripted
            .or(self.standing_faults.get(&request.path).cloned())
            .unwrap_or(Fault::Behave);
        let mut heard = request.clone();
        if let Fault::Ignore(name) = fault {
            heard.headers.remove(name);
        }
        let mut reply = self.proper_reply(&heard);
        reply = match &fault {
            Fault::Status(status) => Reply::new(*status, ""),
            Fault::RetryAfter(status, when) => Reply::new(*status, "").with("retry-after", when),
            Fault::Redirect(location) => Reply::new(302, "").with("location", location),
            Fault::HtmlPage => {
                Reply::new(200, "<!DOCTYPE html>\n<html><body>Back soon.</body></html>")
            }
            Fault::Empty => Reply::new(200, ""),
            Fault::Silence | Fault::Hangup => Reply::new(0, ""),
            Fault::UnsizedCutAfter(_) => reply.without("content-length"),
            Fault::ChunkedCutAfter(_) => reply
                .without("content-length")
                .with("transfer-encoding", "chunked"),
            Fault::Omit(name) => reply.without(name),
            Fault::Header(name, value) => reply.with(name, value),
            _ => reply,
        };
        if let (Fault::Corrupt, Some(first)) = (&fault, reply.body.first_mut()) {
            *first ^= 1;
        }
        if request.method == "HEAD" {
            reply.body.clear();
        }
        request.status = reply.status;
        self.log.push(request);
        (reply, fault)
    }

    fn proper_reply(&self, request: &Seen) -> Reply {
        if self
            .authorization
            .as_deref()
            .is_some_and(|value| request.header("authorization") != Some(value))
        {
            return Reply::new(401, "");
        }
        if let Some(service) = &self.service {
            return service(request);
        }
        match self.files.get(&request.path) {
            Some((body, number)) => file_reply(request, body, *number),
            None if request.path.ends_with('/') => self.listing(&request.path),
            None => Reply::new(404, ""),
        }
    }

    fn listing(&self, folder: &str) -> Reply {
        let names = self
            .files
            .keys()
            .filter_map(|path| path.strip_prefix(folder)?.split_inclusive('/').next());
        let links: String = names
            .map(encode)
            .map(|name| format!("<a href=\"{name}\">{name}</a>\n"))
            .collect();
        if links.is_empty() {
            return Reply::new(404, "");
        }
        let page = format!(
            "<html><h1>Index of {folder}</h1><pre><a href=\"../\">Parent</a>\n{links}</pre></html>"
        );
        Reply::new(200, page).with("content-type", "text/html")
    }
}

fn file_reply(request: &Seen, body: &[u8], number: usize) -> Reply {
    let etag = format!("\"v{number}\"");
    let date = format!(
        "Mon, 01 Jan 2024 {:02}:{:02}:00 GMT",
        number / 60 % 24,
        number % 60
    );
    let is_current = |validator: &str| validator == etag || validator == date;
    let first = request.header("range").and_then(|range| {
        range
            .strip_prefix("bytes=")?
            .strip_suffix('-')?
            .parse()
            .ok()
    });
    let length = body.len();
    let reply = if request
        .header("if-none-match")
        .or(request.header("if-modified-since"))
        .is_some_and(is_current)
    {
        Reply::new(304, "").without("content-length")
    } else {
        match first.filter(|_| request.header("if-range").is_none_or(is_current)) {
            Some(first) if first >= length => {
                Reply::new(416, "").with("content-range", format!("bytes */{length}"))
            }
            Some(first) => Reply::new(206, &body[first..]).with(
                "content-range",
                format!("bytes {first}-{}/{length}", length - 1),
            ),
            None => Reply::new(200, body),
        }
    };
    reply.with("etag", etag).with("last-modified", date)
}

fn serve(mut stream: TcpStream, state: &Mutex<State>) -> io::Result<()> {
    let Some(request) = read_request(&stream) else {
        return Ok(());
    };
    let (reply, fault) = state.lock().unwrap().answer(request);
    stream.set_nodelay(true)?;

    if reply.status != 0 {
        let headers: String = reply
            .headers
            .iter()
            .map(|(name, value)| format!("{name}: {value}\r\n"))
            .collect();
        stream.write_all(
            format!(
                "HTTP/1.1 {} Test\r\nconnection: close\r\n{headers}\r\n",
                reply.status
            )
            .as_bytes(),
        )?;
    }

    match fault {
        Fault::CutAfter(count) | Fault::UnsizedCutAfter(count) | Fault::StallAfter(count) => {
            stream.write_all(&reply.body[..count.min(reply.body.len())])?;
        }

        // An empty chunk would be the final one.
        Fault::ChunkedCutAfter(0) => {}
        Fault::ChunkedCutAfter(count) => {
            let chunk = &reply.body[..count.min(reply.body.len())];
            stream.write_all(
                &[format!("{:x}\r\n", chunk.len()).as_bytes(), chunk, b"\r\n"].concat(),
            )?;
        }
        Fault::Trickle(pause) => {
            for byte in reply.body {
                thread::sleep(pause);
                stream.write_all(&[byte])?;
            }
        }
        _ => stream.write_all(&reply.body)?,
    }

    if matches!(fault, Fault::StallAfter(_) | Fault::Silence) {
        io::copy(&mut stream, &mut io::sink())?;
    }

    Ok(())
}

fn read_request(stream: &TcpStream) -> Option<Seen> {
    let mut lines = BufReader::new(stream)
        .lines()
        .map_while(Result::ok)
        .take_while(|line| !line.is_empty());
    let first = lines.next()?;
    let mut words = first.split(' ').map(str::to_owned);
    let method = words.next()?;
    let target = words.next()?;
    let headers = lines
        .filter_map(|line| {
            line.split_once(':')
                .map(|(name, value)| (name.to_lowercase(), value.trim().to_owned()))
        })
        .collect();

    // A client sends a proxy the whole address.
    let local = target
        .strip_prefix("http://")
        .and_then(|rest| rest.get(rest.find('/')?..))
        .unwrap_or(&target);
    Some(Seen {
        path: decode(local.split('?').next()?)?,
        method,
        target,
        status: 0,
        headers,
    })
}

fn encode(name: &str) -> String {
    let is_plain = |byte: u8| byte.is_ascii_alphanumeric() || b"-._/".contains(&byte);
    name.bytes()
        .map(|byte| {
            if is_plain(byte) {
                char::from(byte).into()
            } else {
                format!("%{byte:02X}")
            }
        })
        .collect()
}

fn decode(path: &str) -> Option<String> {
    let mut pieces = path.split('%');
    let mut bytes = pieces.next()?.as_bytes().to_vec();
    for piece in pieces {
        bytes.push(u8::from_str_radix(piece.get(..2)?, 16).ok()?);
        bytes.extend(piece.bytes().skip(2));
    }
    String::from_utf8(bytes).ok()
}
