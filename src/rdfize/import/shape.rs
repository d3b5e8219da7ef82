//! Limits on the nesting and the records of a document, checked before its parser sees the bytes.
//!
//! The parsers have no such limits. Each scanner here knows just enough of its syntax to tell markup from text.

use crate::formats::Limit;
use indicatif::HumanCount;
use oxrdfio::RdfFormat;

const MAX_RECORD_BYTES: usize = 256 << 20;

/// The parser recurses for each level.
const JSON_LD_DEPTH: usize = 128;
const JSON_LD_VALUES: Limit = Limit {
    most: 2_000_000,
    what: "values",
};
/// The parser copies an object's content, to find its `@context`, and does so again for each object inside.
const JSON_LD_COPIES: Limit = Limit {
    most: 12_000_000,
    what: "values, counting each once for every object around it",
};

/// A list that is written without the syntax for collections nests once or twice for each item.
const TURTLE_DEPTH: usize = 10_000;
const RDF_XML_DEPTH: usize = 10_000;
const RDF_XML_ELEMENTS: Limit = Limit {
    most: 1_000_000,
    what: "elements and attributes",
};

/// A limit that was passed, and where.
#[derive(Debug, thiserror::Error)]
#[error("{cause}")]
pub struct OverLimit {
    pub line: u64,
    pub cause: String,
}

/// Follows a document's bytes, and fails where it passes a limit of its syntax.
pub enum ShapeGuard {
    JsonLd(JsonLd),
    Turtle(Turtle),
    RdfXml(RdfXml),
}

impl ShapeGuard {
    pub fn of(format: RdfFormat) -> Self {
        match format {
            RdfFormat::JsonLd { .. } => Self::JsonLd(JsonLd::default()),
            RdfFormat::RdfXml => Self::RdfXml(RdfXml::default()),
            _ => Self::Turtle(Turtle::default()),
        }
    }

    /// Takes the next bytes of the document, which are all on one line.
    pub fn follow(&mut self, bytes: &[u8], line: u64) -> Result<(), OverLimit> {
        match self {
            Self::JsonLd(scanner) => bytes.iter().try_for_each(|&byte| scanner.step(byte, line)),
            Self::Turtle(scanner) => bytes.iter().try_for_each(|&byte| scanner.step(byte, line)),
            Self::RdfXml(scanner) => bytes.iter().try_for_each(|&byte| scanner.step(byte, line)),
        }
    }
}

fn descend(depth: &mut usize, most: usize, line: u64) -> Result<(), OverLimit> {
    *depth += 1;
    if *depth > most {
        let cause = format!(
            "the document is nested deeper than the limit of {}",
            HumanCount(most as u64)
        );
        return Err(OverLimit { line, cause });
    }
    Ok(())
}

/// What a parser may hold in memory at once: an outermost object, or a child of the root element.
#[derive(Default)]
struct RecordSize {
    line: u64,
    bytes: usize,
    values: usize,
    copies: usize,
}

impl RecordSize {
    fn at(line: u64) -> Self {
        Self {
            line,
            ..Self::default()
        }
    }

    fn add_byte(&mut self) -> Result<(), OverLimit> {
        self.bytes += 1;
        if self.bytes > MAX_RECORD_BYTES {
            let limit = Limit {
                most: MAX_RECORD_BYTES >> 20,
                what: "MiB",
            };
            return Err(OverLimit {
                line: self.line.max(1),
                cause: limit.refusal(),
            });
        }
        Ok(())
    }

    fn add_value(&mut self, limit: Limit) -> Result<(), OverLimit> {
        self.values += 1;
        self.check(self.values, limit)
    }

    fn check(&self, count: usize, limit: Limit) -> Result<(), OverLimit> {
        if count > limit.most {
            Err(OverLimit {
                line: self.line.max(1),
                cause: limit.refusal(),
            })
        } else {
            Ok(())
        }
    }
}

#[derive(Default)]
pub struct JsonLd {
    in_string: bool,
    is_escaped: bool,
    depth: usize,
    open_objects: usize,
    record: RecordSize,
}

impl JsonLd {
    fn step(&mut self, byte: u8, line: u64) -> Result<(), OverLimit> {
        if self.open_objects == 0 {
            self.record = RecordSize::at(line);
        }
        self.record.add_byte()?;

        if self.in_string {
            self.in_string = self.is_escaped || byte != b'"';
            self.is_escaped = !self.is_escaped && byte == b'\\';
            return Ok(());
        }

        match byte {
            b'"' => self.in_string = true,
            b',' => self.add_value()?,
            b'{' | b'[' => {
                descend(&mut self.depth, JSON_LD_DEPTH, line)?;
                self.open_objects += usize::from(byte == b'{');
                self.add_value()?;
            }
            b'}' | b']' => {
                self.depth = self.depth.saturating_sub(1);
                self.open_objects = self.open_objects.saturating_sub(usize::from(byte == b'}'));
            }
            _ => {}
        }
        Ok(())
    }

    fn add_value(&mut self) -> Result<(), OverLimit> {
        self.record.add_value(JSON_LD_VALUES)?;
        self.record.copies += self.open_objects;
        self.record.check(self.record.copies, JSON_LD_COPIES)
    }
}

#[derive(Clone, Copy, Default)]
enum TurtleToken {
    #[default]
    Other,
    Dot,
    Comment,
    Iri,
    /// The quote, and how many of them have come so far.
    Opening(u8, u8),
    String(u8),
    /// The quote, and how many of them have just come.
    LongString(u8, u8),
}

/// Statements are passed on as they are read, so only nesting takes memory.
#[derive(Default)]
pub struct Turtle {
    token: TurtleToken,
    is_escaped: bool,
    depth: usize,
}

impl Turtle {
    fn step(&mut self, byte: u8, line: u64) -> Result<(), OverLimit> {
        use TurtleToken::{Comment, Dot, Iri, LongString, Opening, Other, String};

        if std::mem::take(&mut self.is_escaped) {
            return Ok(());
        }
        self.is_escaped = byte == b'\\' && !matches!(self.token, Comment);

        self.token = match (self.token, byte) {
            (Comment, b'\n' | b'\r') | (Iri, b'>' | b'\n') | (String(_), b'\n') => Other,
            (String(quote), _) | (LongString(quote, 2), _) if byte == quote => Other,
            (Comment | Iri | String(_), _) => self.token,
            (LongString(quote, seen), _) => {
                LongString(quote, if byte == quote { seen + 1 } else { 0 })
            }
            (Opening(quote, 1), _) if byte == quote => Opening(quote, 2),
            (Opening(quote, 1), _) => String(quote),
            (Opening(quote, _), _) if byte == quote => LongString(quote, 0),
            // The brackets that a bad statement left open end with it.
            (Dot, b' ' | b'\t' | b'\r' | b'\n') => {
                self.depth = 0;
                Other
            }
            (_, b'.') => Dot,
            (_, b'#') => Comment,
            (_, b'<') => Iri,
            (_, b'"' | b'\'') => Opening(byte, 1),
            (_, b'[' | b'(') => {
                descend(&mut self.depth, TURTLE_DEPTH, line)?;
                Other
            }
            (_, b']' | b')') => {
                self.depth = self.depth.saturating_sub(1);
                Other
            }
            _ => Other,
        };
        Ok(())
    }
}

#[derive(Clone, Copy, Default)]
enum XmlToken {
    #[default]
    Text,
    /// After `<`.
    Opening,
    /// After `<!`.
    Declaration,
    StartTag,
    /// An attribute's value, with its quote.
    Value(u8),
    /// Whatever has no elements inside, with the bytes before its closing `>`.
    Until(&'static [u8]),
}

#[derive(Default)]
pub struct RdfXml {
    token: XmlToken,
    previous: [u8; 2],
    depth: usize,
    record: RecordSize,
}

impl RdfXml {
    fn step(&mut self, byte: u8, line: u64) -> Result<(), OverLimit> {
        use XmlToken::{Declaration, Opening, StartTag, Text, Until, Value};

        self.record.add_byte()?;
        self.token = match (self.token, byte) {
            (Text, b'<') => Opening,
            (Opening, b'!') => Declaration,
            (Opening, b'?') => Until(b"?"),
            (Opening, b'/') => {
                self.depth = self.depth.saturating_sub(1);
                Until(b"")
            }
            (Opening, _) => {
                if self.depth <= 1 {
                    self.record = RecordSize::at(line);
                }
                descend(&mut self.depth, RDF_XML_DEPTH, line)?;
                self.record.add_value(RDF_XML_ELEMENTS)?;
                StartTag
            }
            (Declaration, b'-') => Until(b"--"),
            (Declaration, b'[') => Until(b"]]"),
            // A DOCTYPE holds only further declarations and comments, which are passed over one by one.
            (Declaration, _) => Text,
            (StartTag, b'"' | b'\'') => {
                self.record.add_value(RDF_XML_ELEMENTS)?;
                Value(byte)
            }
            (StartTag, b'>') => {
                self.depth -= usize::from(self.previous[1] == b'/');
                Text
            }
            (Value(quote), _) if byte == quote => StartTag,
            (Until(ending), b'>') if self.previous.ends_with(ending) => Text,
            (token, _) => token,
        };
        self.previous = [self.previous[1], byte];
        Ok(())
    }
}
