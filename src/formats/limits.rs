//! How much one record may hold.
//!
//! A parsed value takes tens to hundreds of bytes however short its text is, so a limit on bytes does not bound
//! memory. Values are counted while a file is split, before anything is built from them.

use indicatif::HumanCount;

/// The most that a record may have of something.
#[derive(Clone, Copy)]
pub struct Limit {
    pub most: usize,
    /// In the plural.
    pub what: &'static str,
}

impl Limit {
    /// `parts` has an item for each thing in `record`. Each takes a byte, so a short record is not even counted.
    #[inline]
    pub fn check(self, record: &str, mut parts: impl Iterator) -> Result<(), String> {
        if record.len() > self.most && parts.nth(self.most).is_some() {
            Err(self.refusal())
        } else {
            Ok(())
        }
    }

    pub fn refusal(self) -> String {
        format!(
            "the record that starts here is over the limit of {} {}",
            HumanCount(self.most as u64),
            self.what
        )
    }
}

/// Every byte that could end a cell, a word or an item of a list. A run of spaces counts once.
pub fn separators(text: &str) -> impl Iterator<Item = u8> {
    let mut previous = 0;

    text.bytes().filter(move |&byte| {
        let is_padding = byte == b' ' && previous == b' ';
        previous = byte;
        byte.is_ascii() && !byte.is_ascii_alphanumeric() && !is_padding
    })
}

#[cfg(test)]
mod tests {
    use crate::formats::entries::{genbank, mmcif::MmCif, swissprot};
    use crate::formats::{Format, Table, json::Json, obo::Obo, read_all};

    #[track_caller]
    fn assert_refused<F: Format>(format: &F, text: &str, line: u64, limit: &str) {
        let message = read_all(format, text.as_bytes(), |_| String::new()).unwrap_err();
        assert_eq!(
            message,
            format!("file, line {line}: the record that starts here is over the limit of {limit}")
        );
    }

    #[test]
    fn a_row_has_a_limit_on_its_cells_and_on_the_lists_in_them() {
        let table = Table::with_header(&["id", "name"]).separated(b',', true);
        for (quote, item) in [("", ","), ("", "a|"), ("\"", "a ")] {
            let text = format!("id,name\n1,a\n2,{quote}{}{quote}\n", item.repeat(2_000_001));
            assert_refused(&table, &text, 3, "2,000,000 cells, words and list items");
        }
    }

    #[test]
    fn a_json_record_has_a_limit_on_its_values_but_not_on_commas_in_text() {
        let values = "0,".repeat(2_000_000);
        for json in [
            Json::Lines,
            Json::Documents {
                list: "records",
                beside: &[],
            },
        ] {
            assert_refused(
                &json,
                &format!("{{}}\n{{\"a\":[{values}0]}}\n"),
                2,
                "2,000,000 values",
            );

            let text = format!("{{\"a\":\"{values}\"}}\n");
            assert_eq!(
                read_all(&json, text.as_bytes(), |record| record
                    .text("a")
                    .len()
                    .to_string())
                .unwrap(),
                ["1: 4000000"]
            );
        }
    }

    #[test]
    fn stanzas_and_blocks_have_limits() {
        let stanzas = format!(
            "[Term]\nid: A:1\n[Term]\n{}[Term]\n",
            "a:\n".repeat(2_000_000)
        );
        assert_refused(&Obo, &stanzas, 3, "4,000,000 lines, words and list items");

        let blocks = format!("data_a\n_a.b 1\ndata_b\n{}\n", "_a ".repeat(1_000_001));
        assert_refused(&MmCif, &blocks, 3, "1,000,000 item names");
    }

    #[test]
    fn an_entry_has_a_limit_on_its_lines_but_not_on_those_of_its_sequence() {
        let lines = " a\n".repeat(4_000_000);
        assert_refused(
            &swissprot::ENTRIES,
            &format!("ID   A\n//\nID   B\n{lines}//\n"),
            3,
            "4,000,000 lines",
        );

        let chromosome = format!("LOCUS A\nORIGIN\n{lines}//\n");
        assert_eq!(
            read_all(&genbank::ENTRIES, chromosome.as_bytes(), |_| "read".into()).unwrap(),
            ["1: read"]
        );
    }
}
