//! The ways to save a table. `tests/fixtures/lab-tables` has files from the programs that they imitate.

use super::random::{Naming, RandomTable, Value};
use quick_xml::escape::escape;
use std::io::{Cursor, Write};

/// The day number of 2025-02-28 in a workbook that counts from 1900.
const END_OF_FEBRUARY: u32 = 45_716;

pub struct Saved {
    pub way: &'static str,
    pub naming: Naming,
    pub bytes: Vec<u8>,
}

/// What stands in the first column.
#[derive(Clone, Copy, PartialEq)]
enum RowNames {
    None,
    /// The table's first column, under an empty heading.
    Keys,
    /// A further column that counts from this number.
    Numbers(usize),
}

#[derive(Clone, Copy)]
struct Style {
    separator: &'static str,
    spell: fn(&Value) -> String,
    quotes_all_text: bool,
    escaped_quote: &'static str,
    row_names: RowNames,
    has_header: bool,
    has_short_header: bool,
    above: &'static str,
    below: &'static str,
    line_end: &'static str,
}

const CLEAN: Style = Style {
    separator: ",",
    spell: Value::plain,
    quotes_all_text: false,
    escaped_quote: "\"\"",
    row_names: RowNames::None,
    has_header: true,
    has_short_header: false,
    above: "",
    below: "",
    line_end: "\n",
};

const WRITE_CSV: Style = Style {
    spell: as_r,
    quotes_all_text: true,
    row_names: RowNames::Keys,
    ..CLEAN
};

const WRITE_TABLE: Style = Style {
    separator: " ",
    escaped_quote: "\\\"",
    has_short_header: true,
    ..WRITE_CSV
};

#[rustfmt::skip]
const STYLES: [(&str, Style); 20] = [
    ("clean", CLEAN),
    ("tabs", Style { separator: "\t", ..CLEAN }),
    ("Windows", Style { above: "\u{feff}", line_end: "\r\n", ..CLEAN }),
    ("write.csv", WRITE_CSV),
    ("write.csv, numbered", Style { row_names: RowNames::Numbers(1), ..WRITE_CSV }),
    ("write.csv2", Style { separator: ";", spell: |value| with_decimal_comma(value, as_r(value)), ..WRITE_CSV }),
    ("write.table", WRITE_TABLE),
    ("write.table, tabs", Style { separator: "\t", ..WRITE_TABLE }),
    ("write.table, numbered", Style { row_names: RowNames::Numbers(1), ..WRITE_TABLE }),
    ("to_csv", Style { spell: as_pandas, row_names: RowNames::Keys, ..CLEAN }),
    ("to_csv, numbered", Style { spell: as_pandas, row_names: RowNames::Numbers(0), ..CLEAN }),
    ("German", Style { separator: ";", spell: |value| grouped(value, ".", ","), ..CLEAN }),
    ("French", Style { separator: ";", spell: |value| grouped(value, "\u{202f}", ","), above: "Essai, mars\n", ..CLEAN }),
    ("English, grouped", Style { spell: |value| grouped(value, ",", "."), ..CLEAN }),
    ("title", Style { above: "Screen of March\n\n,,\n", ..CLEAN }),
    ("padded title", Style { above: "Screen,,,,,,,,,,\n,,,,,,,,,,\n", ..CLEAN }),
    ("comments", Style { above: "# from the LIMS\n# plate 7, run 2\n", below: "# the end\n", separator: "\t", ..CLEAN }),
    ("no header", Style { has_header: false, ..CLEAN }),
    ("no header, title", Style { has_header: false, separator: "\t", above: "Screen of March\n\n", ..CLEAN }),
    ("aligned", Style { separator: "   ", spell: as_r, quotes_all_text: true, ..CLEAN }),
];

pub fn every_way(table: &RandomTable) -> Vec<Saved> {
    let texts = STYLES.map(|(way, style)| Saved {
        way,
        naming: match style.row_names {
            _ if !style.has_header => Naming::None,
            RowNames::Keys => Naming::AllButFirst,
            _ => Naming::All,
        },
        bytes: style.write(table).into_bytes(),
    });
    let workbooks = [("xlsx", xlsx(table)), ("ods", ods(table))].map(|(way, bytes)| Saved {
        way,
        naming: Naming::All,
        bytes,
    });
    texts.into_iter().chain(workbooks).collect()
}

impl Style {
    fn cell(&self, value: &Value) -> String {
        let text = (self.spell)(value);
        let is_text = matches!(value, Value::Text(_) | Value::Gene(_) | Value::Date(_));

        if (is_text && self.quotes_all_text)
            || text.contains(['"', '\n'])
            || text.contains(self.separator)
        {
            format!("\"{}\"", text.replace('"', self.escaped_quote))
        } else {
            text
        }
    }

    fn write(&self, table: &RandomTable) -> String {
        let mut rows = with_header(table);
        match self.row_names {
            RowNames::None => {}
            RowNames::Keys => rows[0][0] = Value::Text(String::new()),
            RowNames::Numbers(first) => {
                rows[0].insert(0, Value::Text(String::new()));
                for (row, number) in rows[1..].iter_mut().zip(first..) {
                    row.insert(0, Value::Text(number.to_string()));
                }
            }
        }
        if self.has_short_header {
            rows[0].remove(0);
        }

        let line = |row: &Vec<Value>| {
            Vec::from_iter(row.iter().map(|value| self.cell(value))).join(self.separator)
                + self.line_end
        };
        let lines: String = rows
            .iter()
            .skip(usize::from(!self.has_header))
            .map(line)
            .collect();
        [self.above, &lines, self.below].concat()
    }
}

fn with_header(table: &RandomTable) -> Vec<Vec<Value>> {
    let header = table
        .headings
        .iter()
        .map(|(heading, _)| Value::Text((*heading).to_owned()));
    [header.collect()]
        .into_iter()
        .chain(table.rows.clone())
        .collect()
}

fn as_r(value: &Value) -> String {
    match value {
        Value::Missing => "NA".to_owned(),
        Value::Boolean(_) => value.plain().to_uppercase(),
        _ => value.plain(),
    }
}

/// A column with gaps has floats.
fn as_pandas(value: &Value) -> String {
    match value {
        Value::Integer(integer) => format!("{integer}.0"),
        Value::Boolean(true) => "True".to_owned(),
        Value::Boolean(false) => "False".to_owned(),
        _ => value.plain(),
    }
}

fn with_decimal_comma(value: &Value, text: String) -> String {
    match value {
        Value::Decimal(_) => text.replace('.', ","),
        _ => text,
    }
}

fn grouped(value: &Value, thousands: &str, mark: &str) -> String {
    let group = |whole: u32| {
        let mut digits = whole.to_string();
        for at in (1..digits.len()).rev().skip(2).step_by(3) {
            digits.insert_str(at, thousands);
        }
        digits
    };

    match value {
        Value::Integer(integer) => group(*integer),
        Value::Decimal(thousandths) => {
            let sign = if *thousandths < 0 { "-" } else { "" };
            let size = thousandths.unsigned_abs();
            format!("{sign}{}{mark}{:02}", group(size / 1000), size % 1000 / 10)
        }
        Value::Tiny(digit, power) => format!("{digit}{mark}00E-{power}"),
        _ => value.plain(),
    }
}

fn zip(members: &[(&str, &str)]) -> Vec<u8> {
    let mut writer = zip::ZipWriter::new(Cursor::new(Vec::new()));
    for (name, text) in members {
        writer
            .start_file(*name, zip::write::SimpleFileOptions::default())
            .unwrap();
        writer.write_all(text.as_bytes()).unwrap();
    }
    writer.finish().unwrap().into_inner()
}

fn xlsx(table: &RandomTable) -> Vec<u8> {
    const RELATIONSHIPS: &str =
        "http://schemas.openxmlformats.org/officeDocument/2006/relationships";
    let cell = |value: &Value| match value {
        Value::Missing => "<c/>".to_owned(),
        Value::Text(text) | Value::Gene(text) => {
            format!("<c t=\"inlineStr\"><is><t>{}</t></is></c>", escape(text))
        }
        Value::Boolean(truth) => format!("<c t=\"b\"><v>{}</v></c>", u8::from(*truth)),
        Value::Date(day) => format!(
            "<c s=\"1\"><v>{}</v></c>",
            END_OF_FEBRUARY + u32::from(*day)
        ),
        Value::Integer(integer) => format!("<c><f>{integer}+0</f><v>{integer}</v></c>"),
        _ => format!("<c><v>{}</v></c>", value.plain()),
    };
    let row = |row: &Vec<Value>| format!("<row>{}</row>", String::from_iter(row.iter().map(cell)));
    let rows: String = with_header(table).iter().map(row).collect();

    let relationship = |kind: &str, target: &str| {
        format!(
            "<Relationships><Relationship Id=\"r1\" Type=\"{RELATIONSHIPS}/{kind}\" Target=\"{target}\"/></Relationships>"
        )
    };
    zip(&[
        (
            "_rels/.rels",
            &relationship("officeDocument", "xl/workbook.xml"),
        ),
        (
            "xl/workbook.xml",
            &format!(
                "<workbook xmlns:r=\"{RELATIONSHIPS}\"><sheets><sheet name=\"S\" sheetId=\"1\" r:id=\"r1\"/></sheets></workbook>"
            ),
        ),
        (
            "xl/_rels/workbook.xml.rels",
            &relationship("worksheet", "worksheets/sheet1.xml"),
        ),
        (
            "xl/styles.xml",
            "<styleSheet><cellXfs><xf numFmtId=\"0\"/><xf numFmtId=\"14\"/></cellXfs></styleSheet>",
        ),
        (
            "xl/worksheets/sheet1.xml",
            &format!("<worksheet><sheetData>{rows}</sheetData></worksheet>"),
        ),
    ])
}

fn ods(table: &RandomTable) -> Vec<u8> {
    let cell = |value: &Value| {
        let (kind, attribute) = match value {
            Value::Missing => return "<table:table-cell/>".to_owned(),
            Value::Text(text) | Value::Gene(text) => {
                let paragraphs = escape(text)
                    .replace('\n', "</text:p><text:p>")
                    .replace('\t', "<text:tab/>");
                return format!(
                    "<table:table-cell office:value-type=\"string\"><text:p>{paragraphs}</text:p></table:table-cell>"
                );
            }
            Value::Boolean(_) => ("boolean", "boolean-value"),
            Value::Date(_) => ("date", "date-value"),
            _ => ("float", "value"),
        };
        format!(
            "<table:table-cell office:value-type=\"{kind}\" office:{attribute}=\"{}\"/>",
            value.plain()
        )
    };
    // The table starts at B3.
    let row = |row: &Vec<Value>| {
        format!(
            "<table:table-row><table:table-cell/>{}</table:table-row>",
            String::from_iter(row.iter().map(cell))
        )
    };
    let empty_rows =
        "<table:table-row table:number-rows-repeated=\"2\"><table:table-cell/></table:table-row>";
    let rows: String = with_header(table).iter().map(row).collect();

    zip(&[
        ("mimetype", "application/vnd.oasis.opendocument.spreadsheet"),
        ("META-INF/manifest.xml", "<manifest:manifest/>"),
        (
            "content.xml",
            &format!(
                "<office:document-content><table:table table:name=\"S\">{empty_rows}{rows}</table:table></office:document-content>"
            ),
        ),
    ])
}
