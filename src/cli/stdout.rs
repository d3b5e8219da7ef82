//! Standard output, through which data cannot steer a terminal.

use std::io::{self, IsTerminal, Stdout, Write};

/// In UTF-8 the controls U+0080 to U+009F are this byte and then their number.
const C1_LEAD: u8 = 0xc2;

/// Pipes and files get every byte as it is.
pub fn stdout() -> Escaping<Stdout> {
    let out = io::stdout();
    Escaping {
        is_terminal: out.is_terminal(),
        out,
        held: None,
    }
}

/// Writes control characters as `\u001B`, which means the same in JSON, TSV and N-Triples. Tabs and line ends pass.
pub struct Escaping<W> {
    out: W,
    is_terminal: bool,
    /// A byte whose meaning depends on the next one.
    held: Option<u8>,
}

impl<W: Write> Write for Escaping<W> {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        if !self.is_terminal {
            return self.out.write(bytes);
        }

        let mut shown = Vec::with_capacity(bytes.len());
        for &byte in bytes {
            match (self.held.take(), byte) {
                (Some(C1_LEAD), 0x80..=0x9f) => {
                    write!(shown, "\\u{byte:04X}")?;
                    continue;
                }
                // Alone, it would let the rest of a value overwrite the line.
                (Some(b'\r'), next) if next != b'\n' => shown.extend_from_slice(b"\\u000D"),
                (held, _) => shown.extend(held),
            }

            match byte {
                C1_LEAD | b'\r' => self.held = Some(byte),
                b'\t' | b'\n' => shown.push(byte),
                _ if byte.is_ascii_control() => write!(shown, "\\u{byte:04X}")?,
                _ => shown.push(byte),
            }
        }
        self.out.write_all(&shown).map(|()| bytes.len())
    }

    fn flush(&mut self) -> io::Result<()> {
        self.out.flush()
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn controls_are_escaped_wherever_a_write_ends() {
        let text = "a\x1b[1m\u{9b}µ\tb\rc\x7f\r\n";
        for size in 1..text.len() {
            let mut out = Escaping {
                out: Vec::new(),
                is_terminal: true,
                held: None,
            };
            for chunk in text.as_bytes().chunks(size) {
                out.write_all(chunk).unwrap();
            }

            assert_eq!(
                String::from_utf8(out.out).unwrap(),
                "a\\u001B[1m\\u009Bµ\tb\\u000Dc\\u007F\r\n"
            );
        }
    }
}
