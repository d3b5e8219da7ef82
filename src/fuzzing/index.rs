//! Damaged index files.

use crate::store::text::{TextError, TextIndex, TextQuery, build_index};
use crate::store::{
    Builder, Change, Chunk, Layout, Order, SourceIndex, Store, StoreError, Update, format1,
};
use oxrdf::{Literal, NamedNode, Term};
use std::collections::BTreeMap;
use std::fs;
use std::ops::Range;
use std::path::{Path, PathBuf};
use std::sync::LazyLock;

/// Two blocks of quads, in files of less than a page.
const BASE: Range<u64> = 0..600;
/// Some quads go, and others come.
const REVISED: Range<u64> = 20..640;

pub(super) fn write_sample(folder: &Path, quads: Range<u64>) {
    let mut chunk = Chunk::default();
    let iri = |name: String| Term::from(NamedNode::new_unchecked(format!("x:{name}")));

    for at in quads {
        let object = match at % 3 {
            // Long enough for a tail.
            _ if at % 40 == 0 => Literal::from(format!("{at} long text ").repeat(12)).into(),
            0 => iri(format!("s{}", at % 11)),
            1 => Literal::from(at as i64 / 20).into(),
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

    let builder = Builder::new(folder, 1 << 20);
    builder.add(chunk).expect("the chunk is written");
    builder.finish().expect("the sample is written");
}

/// Writes the generation `number` below `root`, in which the one source has these quads.
fn publish(
    root: &Path,
    old: Option<&Store>,
    number: u64,
    quads: Range<u64>,
    max_delta_percent: f64,
) -> Result<Layout, StoreError> {
    let scratch = tempfile::tempdir().expect("there is a temporary folder");
    let index = SourceIndex {
        data: scratch.path().join("data"),
        metadata: scratch.path().join("metadata"),
        text: None,
    };
    write_sample(&index.data, quads);
    write_sample(&index.metadata, 0..0);

    let source = format!("source{}", number / 3)
        .parse()
        .expect("this is a name");
    let update = Update {
        old,
        changes: &BTreeMap::from([(source, Change::Replace(index))]),
        generation: number,
        max_delta_percent,
        memory: 0,
    };
    Ok(update.write(&root.join(number.to_string()), root)?)
}

/// An undamaged store with a delta, a text index, and what is read from them.
struct Sound {
    layout: Layout,
    files: Vec<(PathBuf, Vec<u8>)>,
    quads: Vec<String>,
    documents: Option<Vec<u64>>,
}

static SOUND: LazyLock<Sound> = LazyLock::new(|| {
    let folder = tempfile::tempdir().expect("there is a temporary folder");
    let root = folder.path();
    let first = publish(root, None, 1, BASE, 0.0).expect("the base is written");
    let first = Store::open(&root.join("1"), root, &first).expect("the base opens");
    let layout = publish(root, Some(&first), 2, REVISED, 100.0).expect("the delta is written");

    let text_of = |number: u64, text: &mut String| {
        text.push_str(&format!("a{} b{}", number % 3, number % 7));
        Ok::<_, TextError>(())
    };
    build_index(&root.join("text"), 0, 0..200, text_of).expect("the text index is built");

    let mut files = Vec::new();
    let own = ["2/delta", "text", "text/from-0"].map(str::to_owned);
    for part in layout.shared_names().iter().chain(&own) {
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

    let store = Store::open(&root.join("2"), root, &layout).expect("the sample opens");
    Sound {
        layout,
        files,
        quads: read_all(&store).expect("the sample is read"),
        documents: search(root).expect("the text is searched"),
    }
});

/// Everything, by each way of reading.
fn read_all(store: &Store) -> Result<Vec<String>, StoreError> {
    /// Forged counts may promise rows without end.
    const MOST: usize = 2000;

    let segment = &store.segment;
    let mut found = Vec::new();
    let mut reader = segment.terms.reader();

    for id in segment.terms.ids(segment.terms.all()).take(MOST) {
        let id = id?;
        let term = reader.term(id)?;
        found.push(format!("{term} {:?}", segment.terms.find(term.as_ref())?));

        for permutation in Order::ALL.map(|order| segment.sorted(order)) {
            let rows = permutation.range(&[id])?;
            found.push(permutation.triples_in(rows)?.to_string());
        }
        for position in 0..4 {
            let mut pattern = [None; 4];
            pattern[position] = Some(id);
            let quads = segment.matching(pattern)?.take(MOST);
            found.push(format!("{:?}", quads.collect::<Result<Vec<_>, _>>()?));
        }
    }

    found.push(format!("{:?}", segment.graphs()?));
    store.verify()?;

    let source = "source0".parse().expect("this is a name");
    let literals = store.search_some(&source, &TextQuery::parse("'xt'")?, MOST, &mut |_| true)?;
    found.push(format!("{literals:?} {:?}", store.data_graphs(&source)?));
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

/// The reader of format 1, on a forged file of the stored home. The answer can be anything.
fn old_files(which: u8, edits: &[u8]) {
    const NAMES: [&str; 2] = ["terms", "posg"];
    let sound = Path::new(env!("CARGO_MANIFEST_DIR"))
        .join("tests/fixtures/homes/format-1/releases/screen/latest/index/data");
    let folder = tempfile::tempdir().expect("there is a temporary folder");

    for (number, name) in NAMES.into_iter().enumerate() {
        let mut file = fs::read(sound.join(name)).expect("the stored home is there");
        if number == usize::from(which) % NAMES.len() {
            file = damaged(&file, Damage::Forge, edits);
            reseal(&mut file);
        }
        fs::write(folder.path().join(name), file).expect("the file is written");
    }

    let converted = format1::convert(folder.path(), &folder.path().join("new"), 0);
    assert!(converted.is_ok() || !edits.is_empty());
}

/// The first byte picks a file, the second the kind of damage, and the rest are the edits.
///
/// Damage must give an error or the right answer. With checksums that are made to fit, the answer can be anything.
pub fn index_files(bytes: &[u8]) {
    let [which, kind, edits @ ..] = bytes else {
        return;
    };
    if kind % 8 == 7 {
        return old_files(*which, edits);
    }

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
    for (other, sound) in &SOUND.files {
        let path = root.join(other);
        let content = if other == name { &file } else { sound };
        fs::create_dir_all(path.parent().unwrap_or(root)).expect("the folders are made");
        fs::write(path, content).expect("the file is written");
    }

    let store = Store::open(&root.join("2"), root, &SOUND.layout).ok();
    let quads = store.as_ref().and_then(|store| read_all(store).ok());
    let documents = search(root).ok();
    if edits.is_empty() {
        assert!(
            quads.is_some() && documents.is_some(),
            "the undamaged copy is not whole"
        );
    }

    assert!(is_forged || quads.is_none_or(|quads| quads == SOUND.quads));
    assert!(documents.is_none_or(|documents| documents == SOUND.documents));

    // A second source with no quads comes, once in a new delta and once with a compaction.
    for (number, max_delta_percent) in [(3, 100.0), (4, 0.0)] {
        let Some(old) = &store else { return };
        let count_after = || {
            let layout = publish(root, Some(old), number, 0..0, max_delta_percent)?;
            let new = Store::open(&root.join(number.to_string()), root, &layout)?;
            Ok::<_, StoreError>(new.segment.count())
        };
        if let Ok(count) = count_after() {
            assert!(is_forged || count == old.segment.count());
        }
    }
}
