//! The readers of input files.

use crate::formats::entries::{genbank, mmcif::MmCif, swissprot};
use crate::formats::json::Json;
use crate::formats::obo::{self, Obo};
use crate::formats::xml::Xml;
use crate::formats::{Format, Item, Table, TextReader};
use std::hint::black_box;

/// Whatever is found, is found at a line that the file has, and in the file's order.
fn read<F: Format>(format: &F, mut bytes: &[u8], visit: impl Fn(&F::Record<'_>)) {
    let lines = 1 + bytes.iter().filter(|byte| b"\r\n".contains(byte)).count() as u64;
    let mut last = 1;
    let Ok(mut input) = TextReader::new("file", &mut bytes) else {
        return;
    };

    let ended = format.split(&mut input, &mut |batch| {
        format.parse(&batch, &mut |line, item| {
            assert!((1..=lines).contains(&line), "line {line} of {lines}");
            if let Item::Record(record) = item {
                assert!(last <= line, "a record is out of order");
                last = line;
                visit(record);
            }
        });
        true
    });

    if let Some(line) = ended.err().and_then(|error| error.line) {
        assert!(line <= lines);
    }
}

/// Delimited text, in each layout that a source can declare.
pub fn tables(bytes: &[u8]) {
    let named = Table::with_header(&["id", "name"]).optional(&["more"]);
    let placed = Table::without_header(&["id", "name", "more"]);

    for table in [
        named.clone().version_after("# version"),
        named.clone().separated(b',', true).comment(""),
        named.header_optional().null("-"),
        placed.open_ended(),
        Table::dump(&["id", "name", "more"]),
    ] {
        read(&table, bytes, |row| {
            black_box((
                row.get("id"),
                row.list("name", "|").count(),
                row.verbatim("more"),
                row.surplus().count(),
            ));
        });
    }
}

/// OBO stanzas and the parts of their clauses.
pub fn obo(bytes: &[u8]) {
    read(&Obo, bytes, |stanza| {
        for clause in stanza.clauses {
            black_box((
                clause.text(),
                clause.qualifiers().count(),
                obo::xref(clause.value),
            ));
            black_box(
                obo::quoted(clause.value).map(|(_, rest)| obo::list(rest).map(obo::xref).count()),
            );
        }
    });
}

/// GenBank, Swiss-Prot and mmCIF.
pub fn flat_files(bytes: &[u8]) {
    read(&genbank::ENTRIES, bytes, |text| {
        if let Ok(record) = genbank::Record::parse(text) {
            black_box((
                record.sequence().count(),
                record
                    .fields
                    .iter()
                    .map(|field| field.text().len())
                    .sum::<usize>(),
            ));
        }
    });

    read(&swissprot::ENTRIES, bytes, |text| {
        for field in swissprot::Entry::parse(text)
            .iter()
            .flat_map(|entry| &entry.fields)
        {
            let text = field.text();
            black_box((field.sequence(), field.comments(), field.features().len()));
            black_box((
                swissprot::split_evidence(&text),
                swissprot::pairs(&text).count(),
            ));
        }
    });

    read(&MmCif, bytes, |block| {
        black_box((
            block
                .rows("entity")
                .map(|row| row.get("id").len() + row.unread().count())
                .sum::<usize>(),
            block.unread().count(),
        ));
    });
}

/// XML and JSON, whose records we find ourselves.
pub fn markup(bytes: &[u8]) {
    read(
        &Xml::new("set", &["record"])
            .ignore(&["note"])
            .version_in("set", "version"),
        bytes,
        |record| {
            black_box((
                record.attribute("id"),
                record.get("a/b"),
                record.runs().count(),
                record.elements().count(),
            ));
        },
    );

    for json in [
        Json::Lines,
        Json::Documents {
            list: "records",
            beside: &["next"],
        },
    ] {
        read(&json, bytes, |record| {
            black_box((record.text("id"), record.list("a.b").count()));
        });
    }
}
