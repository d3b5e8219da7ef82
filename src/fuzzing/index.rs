//! Damaged index files.

use crate::store::text::{TextError, TextIndex, TextQuery, build_index};
use crate::store::{Chunk, IndexError, Order, Segment, TermId, merge};
use oxrdf::{Literal, NamedNode, Term};
use std::fs;
use std::path::{Path, PathBuf};
use std::sync::LazyLock;

/// Two blocks of quads, in files of less than a page.
const QUADS: u64 = 300;

pub(super) fn write_sample(folder: &Path, quads: u64) {
    let mut chunk = Chunk::default();
    let iri = |name: String| Term::from(NamedNode::new_unchecked(format!("x:{name}")));

    for at in 0..quads {
        let object = match at % 3 {
            0 => iri(format!("s{}", at % 11)),
            1 => Literal::from(at as i64 % 20).into(),
            _ => {
                Literal::new_language_tagged_literal_unchecked(format!("té\"xt {}", at % 17), "en")
                    .into()
            }
        };
        let quad = [
            iri(format!("s{}", at % 37)),
            iri(format!("p{}", at % 5)),
            object,
            iri(format!("g{}", at % 2)),
        ];
        let ids = quad.each_ref().map(|term| chunk.intern_term(term.as_ref()));
        chunk.add(ids);
    }

    chunk.write(folder).expect("the sample is written");
}

/// An undamaged segment and text index, and what is read from them.
struct Sound {
    files: Vec<(PathBuf, Vec<u8>)>,
    quads: Vec<String>,
    documents: Option<Vec<u64>>,
}

static SOUND: LazyLock<Sound> = LazyLock::new(|| {
    let folder = tempfile::tempdir().expect("there is a temporary folder");
    let root = folder.path();
    write_sample(root, QUADS);

    let text_of = |number: u64, text: &mut String| {
        text.push_str(&format!("a{} b{}", number % 3, number % 7));
        Ok::<_, TextError>(())
    };
    build_index(&root.join("text"), 0, 200, text_of).expect("the text index is built");

    let mut files = Vec::new();
    for part in ["", "text", "text/from-0"] {
        let entries = fs::read_dir(root.join(part))
            .into_iter()
            .flatten()
            .flatten();
        let mut names: Vec<_> = entries.map(|entry| entry.file_name()).collect();
        names.sort();

        for name in names {
            let path = Path::new(part).join(name);
            // A folder does not read, and is left out.
            if let Ok(bytes) = fs::read(root.join(&path)) {
                files.push((path, bytes));
            }
        }
    }

    Sound {
        files,
        quads: read_all(root).expect("the sample is read"),
        documents: search(root).expect("the text is searched"),
    }
});

/// Everything, by each way of reading.
fn read_all(folder: &Path) -> Result<Vec<String>, IndexError> {
    let segment = Segment::open(folder)?;
    let mut found = Vec::new();
    let mut reader = segment.terms.reader();

    for id in (0..segment.terms.count()).map(TermId) {
        let term = reader.term(id)?;
        found.push(format!("{term} {:?}", segment.terms.find(term.as_ref())?));
        for permutation in Order::ALL.map(|order| segment.sorted(order)) {
            let rows = permutation.range(&[id])?;
            found.push(format!(
                "{} {:?}",
                permutation.triples_in(rows.clone())?,
                permutation.scan(rows).collect::<Result<Vec<_>, _>>()?
            ));
        }
    }

    found.push(format!("{:?}", segment.graphs()?));
    Ok(found)
}

fn search(folder: &Path) -> Result<Option<Vec<u64>>, TextError> {
    TextIndex::open(&folder.join("text"))?.candidates(&TextQuery::parse("a1 AND 'b*' OR b5")?)
}

/// Makes the checksums of a file of one page fit what is in it.
fn reseal(bytes: &mut [u8]) {
    // The page's checksum is followed by the footer, which ends with a checksum of the header and itself.
    const HEADER: usize = 16;
    const CHECKSUM: usize = 4;
    const FOOTER: usize = 28;

    if bytes.len() < HEADER + CHECKSUM + FOOTER {
        return;
    }
    let footer_start = bytes.len() - FOOTER;
    let body_end = footer_start - CHECKSUM;
    let footer_end = bytes.len() - CHECKSUM;

    let page = crc32fast::hash(&bytes[..body_end]);
    bytes[body_end..footer_start].copy_from_slice(&page.to_le_bytes());

    let footer = crc32fast::hash(&[&bytes[..HEADER], &bytes[footer_start..footer_end]].concat());
    bytes[footer_end..].copy_from_slice(&footer.to_le_bytes());
}

#[derive(Clone, Copy, PartialEq, Eq)]
enum Damage {
    Overwrite,
    /// Also cuts the file off at each offset.
    Truncate,
    /// Also makes the checksums fit, unless the file is the text index's.
    Forge,
}

/// Each three bytes of `edits` are an offset and a new value.
fn damaged(sound: &[u8], damage: Damage, edits: &[u8]) -> Vec<u8> {
    let mut file = sound.to_vec();
    for &[low, high, value] in edits.as_chunks().0 {
        let offset = usize::from(u16::from_le_bytes([low, high])) % sound.len().max(1);
        if let Some(byte) = file.get_mut(offset) {
            *byte = value;
        }
        if damage == Damage::Truncate {
            file.truncate(offset);
        }
    }
    file
}

/// The first byte picks a file, the second the kind of damage, and the rest are the edits.
///
/// Damage must give an error or the right answer. With checksums that are made to fit, the answer can be anything.
pub fn index_files(bytes: &[u8]) {
    let [which, kind, edits @ ..] = bytes else {
        return;
    };
    let (name, sound) = &SOUND.files[usize::from(*which) % SOUND.files.len()];
    let damage = match kind % 4 {
        0 => Damage::Overwrite,
        1 => Damage::Truncate,
        _ => Damage::Forge,
    };

    let mut file = damaged(sound, damage, edits);
    let is_forged = damage == Damage::Forge && !name.starts_with("text");
    if is_forged {
        reseal(&mut file);
    }

    let folder = tempfile::tempdir().expect("there is a temporary folder");
    let root = folder.path();
    fs::create_dir_all(root.join("text/from-0")).expect("the folders are made");
    for (other, sound) in &SOUND.files {
        let content = if other == name { &file } else { sound };
        fs::write(root.join(other), content).expect("the file is written");
    }

    if edits.is_empty() {
        assert!(
            read_all(root).is_ok() && search(root).is_ok(),
            "the undamaged copy is not whole"
        );
    }

    if let Ok(quads) = read_all(root) {
        assert!(is_forged || quads == SOUND.quads);
    }
    if let Ok(documents) = search(root) {
        assert_eq!(documents, SOUND.documents);
    }

    if let (Ok(first), Ok(second)) = (Segment::open(root), Segment::open(root)) {
        let merged = merge(&[first, second], &root.join("merged"))
            .and_then(|()| read_all(&root.join("merged")));
        if let Ok(quads) = merged {
            assert!(is_forged || quads == SOUND.quads);
        }
    }
}
