//! Reading HDT files that other writers made, and damaged ones.

use crate::rdfize::import::hdt::HdtFile;
use hdt::containers::{Bitmap, ControlInfo, Sequence};
use hdt::dict_sect_pfc::DictSectPFC;
use oxrdf::Term;

/// Another writer's file, in which `urn:s` has these objects under `urn:p`.
struct Foreign {
    header: &'static str,
    objects: DictSectPFC,
    object_numbers: Vec<usize>,
    order: u32,
}

impl Foreign {
    fn with(objects: &[&str]) -> Self {
        Self {
            header: "<urn:d> <urn:p> <urn:o> .\n",
            objects: DictSectPFC::compress_iter(objects.iter().copied(), objects.len(), 2),
            object_numbers: (1..=objects.len()).collect(),
            order: 1,
        }
    }

    fn bytes(&self) -> Vec<u8> {
        let mut out = Vec::new();
        ControlInfo {
            properties: [].into(),
            ..ControlInfo::global()
        }
        .write(&mut out)
        .unwrap();
        ControlInfo::header(self.header.len())
            .write(&mut out)
            .unwrap();
        out.extend(self.header.bytes());

        ControlInfo::four_sect_dict().write(&mut out).unwrap();
        for strings in [&[][..], &["urn:s"], &["urn:p"]] {
            DictSectPFC::compress_iter(strings.iter().copied(), strings.len(), 2)
                .write(&mut out)
                .unwrap();
        }
        self.objects.write(&mut out).unwrap();

        ControlInfo::bitmap_triples(self.order, 0)
            .write(&mut out)
            .unwrap();
        for ends in [1, 1 << (self.object_numbers.len() - 1)] {
            Bitmap::new(&[ends]).write(&mut out).unwrap();
        }
        for numbers in [&[1], &self.object_numbers[..]] {
            Sequence::new(numbers).write(&mut out).unwrap();
        }
        out
    }
}

/// The text of each object.
fn read(bytes: &[u8]) -> Result<Vec<String>, String> {
    let file = HdtFile::read("file", bytes, 1 << 20).map_err(|error| error.to_string())?;
    let text = |object| {
        if let Term::Literal(literal) = object {
            literal.value().into()
        } else {
            object.to_string()
        }
    };

    file.triples()
        .map(|triple| Ok(text(triple?.object)))
        .collect()
}

#[test]
fn escapes_are_undone_only_for_writers_that_make_them() {
    let escaped = [r#""a\"b""#, r#""c\\d"@en"#];
    assert_eq!(
        read(&Foreign::with(&escaped).bytes()).unwrap(),
        [r#"a\"b"#, r"c\\d"]
    );
    let headless = |objects: &[&str]| {
        Foreign {
            header: "",
            ..Foreign::with(objects)
        }
        .bytes()
    };
    assert_eq!(read(&headless(&escaped)).unwrap(), ["a\"b", "c\\d"]);

    let raw = [r#""a"b""#, r#""c\\d""#];
    assert_eq!(read(&headless(&raw)).unwrap(), ["a\"b", r"c\\d"]);
}

#[test]
fn no_cut_or_changed_byte_gives_other_triples() {
    let bytes = Foreign::with(&["\"a\"", "\"ab\"", "\"c\""]).bytes();
    let expected = ["a", "ab", "c"];
    assert_eq!(read(&bytes).unwrap(), expected);

    for at in 0..bytes.len() {
        assert!(read(&bytes[..at]).is_err(), "cut at {at}");
        for flipped in [0x01, 0x80, 0xff] {
            let mut changed = bytes.clone();
            changed[at] ^= flipped;
            // The header has no checksum.
            assert!(
                read(&changed)
                    .ok()
                    .is_none_or(|objects| objects == expected),
                "{flipped} at {at}"
            );
        }
    }
}

#[test]
fn parts_that_do_not_fit_together_are_refused_though_their_checksums_hold() {
    type Change = fn(&mut Foreign);
    let faults: [(Change, &str); 7] = [
        (
            |file| file.objects.num_strings = 9,
            "does not hold the strings",
        ),
        (
            |file| file.objects.block_size = 0,
            "does not hold the strings",
        ),
        (
            |file| file.objects.sequence = Sequence::new(&[900, 901]),
            "does not hold the strings",
        ),
        (
            |file| file.object_numbers = vec![1, 7],
            "term 7 is not in the dictionary",
        ),
        (
            |file| file.object_numbers = vec![1, 0],
            "term 0 is not in the dictionary",
        ),
        (|file| file.object_numbers = vec![0], "numbers of no bits"),
        (|file| file.order = 4, "the triple order \"4\" is not read"),
    ];

    for (change, message) in faults {
        let mut file = Foreign::with(&["\"a\"", "\"b\""]);
        change(&mut file);
        let error = read(&file.bytes()).unwrap_err();
        assert!(error.contains(message), "{error}");
    }
}
