//! Compression and archives, known by their content. Members are streamed and never written anywhere.

use super::{FormatError, workbook};
use std::io::{self, BufReader, Cursor, Read, Seek};

/// How many layers of compression and archives may wrap a file.
const MAX_LAYERS: usize = 6;
/// A zip inside another container has to be held in memory.
const MAX_INNER_ZIP_BYTES: u64 = 256 << 20;
/// Enough for every magic number: a tar's is at byte 257 of its first block.
const HEAD_BYTES: u64 = 512;
const BUFFER_BYTES: usize = 64 << 10;
const SUFFIXES: [&str; 9] = [
    ".gz", ".bgz", ".gzip", ".bz2", ".zst", ".zstd", ".zip", ".tar", ".tgz",
];

/// A file's name in lower case, without its folder and without the suffixes of compression and archives.
pub fn bare_name(path: &str) -> String {
    let mut name = path
        .rsplit(['/', '\\'])
        .next()
        .unwrap_or(path)
        .to_lowercase();

    while let Some(stem) = SUFFIXES.iter().find_map(|suffix| name.strip_suffix(suffix)) {
        name.truncate(stem.len());
    }

    name
}

/// A plain file that was found by [`walk`].
pub struct Member<'a> {
    /// For messages: `archive:member`, or the file's own name.
    pub name: &'a str,
    /// Its path in the innermost archive, if it is in one.
    pub path: Option<&'a str>,
    /// Whether it is all that the outer file holds.
    pub alone: bool,
}

pub type Visit<'a, E> = dyn FnMut(&Member<'_>, &mut dyn Read) -> Result<(), E> + 'a;

/// Calls `visit` with the decompressed content of a file, or of each of its members. A workbook counts as one file.
pub fn walk<E: From<FormatError>>(
    name: &str,
    mut file: impl Read + Seek,
    visit: &mut Visit<'_, E>,
) -> Result<(), E> {
    let member = Member {
        name,
        path: None,
        alone: true,
    };

    let head = read_head(&mut file).map_err(unreadable(name))?;
    if is_zip(&head) {
        walk_zip(&member, file, 0, visit)
    } else {
        walk_stream(&member, &mut Cursor::new(head).chain(file), 0, visit)
    }
}

fn unreadable(name: &str) -> impl Fn(io::Error) -> FormatError + '_ {
    move |error| FormatError::unreadable(name, None, &error)
}

fn read_head(reader: &mut dyn Read) -> io::Result<Vec<u8>> {
    let mut head = Vec::new();
    reader.take(HEAD_BYTES).read_to_end(&mut head)?;
    Ok(head)
}

fn is_zip(head: &[u8]) -> bool {
    head.starts_with(b"PK\x03\x04") || head.starts_with(b"PK\x05\x06")
}

/// The outermost layer of a stream.
enum Layer {
    Gzip,
    Bzip2,
    Zstd,
    Xz,
    Zip,
    Tar,
    Plain,
}

impl Layer {
    /// Goes by the magic numbers.
    fn of(head: &[u8]) -> Self {
        match head {
            [0x1f, 0x8b, ..] => Self::Gzip,
            // A first block, or the end of an empty stream.
            [b'B', b'Z', b'h', b'1'..=b'9', 0x31, 0x41, ..]
            | [b'B', b'Z', b'h', b'1'..=b'9', 0x17, 0x72, ..] => Self::Bzip2,
            // A frame, or a skippable frame.
            [0x28, 0xb5, 0x2f, 0xfd, ..] | [0x50..=0x5f, 0x2a, 0x4d, 0x18, ..] => Self::Zstd,
            [0xfd, b'7', b'z', b'X', b'Z', ..] => Self::Xz,
            _ if is_zip(head) => Self::Zip,
            _ if matches!(head.get(257..263), Some(b"ustar\0" | b"ustar ")) => Self::Tar,
            _ => Self::Plain,
        }
    }
}

fn walk_stream<E: From<FormatError>>(
    member: &Member<'_>,
    reader: &mut dyn Read,
    layers: usize,
    visit: &mut Visit<'_, E>,
) -> Result<(), E> {
    let refuse = |cause: &str| Err(FormatError::new(member.name, None, cause).into());
    if layers > MAX_LAYERS {
        return refuse(&format!(
            "it is wrapped in more than {MAX_LAYERS} layers of compression and archives"
        ));
    }

    let head = read_head(reader).map_err(unreadable(member.name))?;
    let mut whole = BufReader::with_capacity(BUFFER_BYTES, head.as_slice().chain(reader));

    match Layer::of(&head) {
        Layer::Gzip => {
            let mut decoder = flate2::bufread::MultiGzDecoder::new(whole);
            walk_stream(member, &mut decoder, layers + 1, visit)
        }
        Layer::Bzip2 => {
            let mut decoder = bzip2::bufread::MultiBzDecoder::new(whole);
            walk_stream(member, &mut decoder, layers + 1, visit)
        }
        Layer::Zstd => {
            let mut decoder = zstd::Decoder::with_buffer(whole).map_err(unreadable(member.name))?;
            walk_stream(member, &mut decoder, layers + 1, visit)
        }
        Layer::Xz => refuse("xz compression is not read; unpack the file first"),
        Layer::Zip => {
            let mut bytes = Vec::new();
            whole
                .take(MAX_INNER_ZIP_BYTES + 1)
                .read_to_end(&mut bytes)
                .map_err(unreadable(member.name))?;
            if bytes.len() as u64 > MAX_INNER_ZIP_BYTES {
                return refuse(
                    "a zip inside another container may have 256 MiB at most; unpack the outer one first",
                );
            }
            walk_zip(member, Cursor::new(bytes), layers, visit)
        }
        Layer::Tar => walk_tar(member, &mut whole, layers, visit),
        Layer::Plain => visit(member, &mut whole),
    }
}

/// Resource forks and the like, which archivers add.
fn is_hidden(path: &str) -> bool {
    bare_name(path).starts_with('.') || path.starts_with("__MACOSX/")
}

fn walk_zip<E: From<FormatError>>(
    outer: &Member<'_>,
    file: impl Read + Seek,
    layers: usize,
    visit: &mut Visit<'_, E>,
) -> Result<(), E> {
    let broken = |error| {
        FormatError::new(
            outer.name,
            None,
            format_args!("the zip is damaged or cut off ({error})"),
        )
    };

    let mut archive = zip::ZipArchive::new(BufReader::new(file)).map_err(broken)?;
    let mut members = Vec::new();
    for index in 0..archive.len() {
        let entry = archive.by_index_raw(index).map_err(broken)?;
        let path = String::from_utf8_lossy(entry.name_raw()).into_owned();
        if entry.is_file() && !is_hidden(&path) {
            members.push((index, path));
        }
    }

    if workbook::Packaging::of(&mut archive).is_some() {
        let mut whole = archive.into_inner();
        whole.rewind().map_err(unreadable(outer.name))?;
        return visit(outer, &mut whole);
    }

    for (index, path) in &members {
        let name = format!("{}:{path}", outer.name);
        let member = Member {
            name: &name,
            path: Some(path),
            alone: outer.alone && members.len() == 1,
        };

        let mut entry = archive.by_index(*index).map_err(broken)?;
        walk_stream(&member, &mut entry, layers + 1, visit)?;
    }
    Ok(())
}

fn walk_tar<E: From<FormatError>>(
    outer: &Member<'_>,
    reader: &mut dyn Read,
    layers: usize,
    visit: &mut Visit<'_, E>,
) -> Result<(), E> {
    let mut archive = tar::Archive::new(NoEarlyEnd(reader));
    for entry in archive.entries().map_err(unreadable(outer.name))? {
        let mut entry = entry.map_err(unreadable(outer.name))?;
        let path = String::from_utf8_lossy(&entry.path_bytes()).into_owned();
        if !entry.header().entry_type().is_file() || is_hidden(&path) {
            continue;
        }

        let name = format!("{}:{path}", outer.name);
        let member = Member {
            name: &name,
            path: Some(&path),
            alone: false,
        };
        walk_stream(&member, &mut entry, layers + 1, visit)?;
    }

    // The checksum of the compression comes after the archive's end.
    io::copy(archive.into_inner().0, &mut io::sink()).map_err(unreadable(outer.name))?;
    Ok(())
}

/// A whole tar ends with a marker, so running out of bytes before it means that the file is cut off.
struct NoEarlyEnd<'a>(&'a mut dyn Read);

impl Read for NoEarlyEnd<'_> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        match self.0.read(buffer)? {
            0 if !buffer.is_empty() => Err(io::Error::new(
                io::ErrorKind::UnexpectedEof,
                "the tar has no end marker",
            )),
            length => Ok(length),
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use std::io::Write;

    fn members(bytes: &[u8]) -> Result<Vec<String>, FormatError> {
        let mut found = Vec::new();
        walk::<FormatError>("f", Cursor::new(bytes), &mut |member, reader| {
            found.push(format!(
                "{} {}",
                member.name,
                io::read_to_string(reader).map_err(unreadable(member.name))?
            ));
            Ok(())
        })?;
        Ok(found)
    }

    fn gzip(bytes: &[u8]) -> Vec<u8> {
        let mut encoder = flate2::write::GzEncoder::new(Vec::new(), flate2::Compression::fast());
        encoder.write_all(bytes).unwrap();
        encoder.finish().unwrap()
    }

    fn bzip(bytes: &[u8]) -> Vec<u8> {
        let mut encoder = bzip2::write::BzEncoder::new(Vec::new(), bzip2::Compression::fast());
        encoder.write_all(bytes).unwrap();
        encoder.finish().unwrap()
    }

    fn zip(name: &str, bytes: &[u8]) -> Vec<u8> {
        let mut writer = zip::ZipWriter::new(Cursor::new(Vec::new()));
        writer
            .start_file(name, zip::write::SimpleFileOptions::default())
            .unwrap();
        writer.write_all(bytes).unwrap();
        writer.finish().unwrap().into_inner()
    }

    fn tar(name: &str, bytes: &[u8]) -> Vec<u8> {
        let mut builder = tar::Builder::new(Vec::new());
        let mut header = tar::Header::new_gnu();
        header.set_size(bytes.len() as u64);
        builder.append_data(&mut header, name, bytes).unwrap();
        builder.into_inner().unwrap()
    }

    #[test]
    fn every_container_is_opened_and_a_cut_one_is_refused() {
        let zstd = |bytes: &[u8]| zstd::encode_all(bytes, 1).unwrap();
        for (bytes, expected) in [
            ([gzip(b"one "), gzip(b"two")].concat(), "f one two"),
            ([bzip(b"one "), bzip(b"two")].concat(), "f one two"),
            ([zstd(b"one "), zstd(b"two")].concat(), "f one two"),
            (zip("../a.txt", b"one"), "f:../a.txt one"),
            (
                zip("in.zip", &zip("a.gz", &gzip(b"one"))),
                "f:in.zip:a.gz one",
            ),
            (gzip(&tar("d/a.txt", b"one")), "f:d/a.txt one"),
        ] {
            assert_eq!(members(&bytes).unwrap(), [expected]);
            assert!(
                members(&bytes[..bytes.len() - 5])
                    .unwrap_err()
                    .to_string()
                    .contains("cut off"),
                "{expected}"
            );
        }

        // A tar is blocks of 512 bytes. These cuts fall inside the member, and just before the end marker.
        for length in [514, 1024] {
            assert!(
                members(&tar("a", b"one")[..length])
                    .unwrap_err()
                    .to_string()
                    .contains("cut off")
            );
        }
    }

    #[test]
    fn endless_wrapping_is_refused() {
        let bytes = (0..20).fold(b"x".to_vec(), |bytes, _| gzip(&bytes));
        assert!(members(&bytes).unwrap_err().to_string().contains("layers"));
    }
}
