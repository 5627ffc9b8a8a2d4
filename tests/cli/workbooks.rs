//! Writes small xlsx files.

use std::io::{Cursor, Write};

const RELATIONS: &str = "http://schemas.openxmlformats.org/officeDocument/2006/relationships";

/// The number formats that a cell can name, after the general one.
const FORMATS: [(&str, u32); 5] = [("percent", 10), ("date", 14), ("time", 20), ("duration", 46), ("label", 164)];

/// Its rows are lines of cells with commas between. A cell is one of these:
///
/// - a number, a percentage, or text, in which `‚` stands for a comma;
/// - `5@date`, a number in one of the [`FORMATS`];
/// - `=A1`, a formula with no result, or `=A1→0`, one with that result;
/// - `{C2:C4}→0`, an array formula for that range.
#[derive(Clone, Copy)]
pub struct Sheet<'a> {
    pub name: &'a str,
    pub rows: &'a str,
    pub is_hidden: bool,
    pub hidden_rows: &'a [usize],
    pub after_rows: &'a str,
}

pub struct Workbook<'a> {
    pub sheets: Vec<Sheet<'a>>,
    pub settings: &'a str,
}

fn cell_xml(place: &str, cell: &str) -> String {
    let (cell, result) = cell.split_once('→').unwrap_or((cell, ""));
    let (attributes, content) = if let Ok(number) = cell.parse::<f64>() {
        // Excel stores 17 digits: 0.35 is 0.34999999999999998.
        (String::new(), format!("<v>{number:.16e}</v>"))
    } else if let Some(formula) = cell.strip_prefix('=') {
        (String::new(), format!("<f>{formula}</f><v>{result}</v>"))
    } else if let Some(range) = cell.strip_prefix('{') {
        (String::new(), format!(r#"<f t="array" ref="{}">A1</f><v>{result}</v>"#, range.trim_end_matches('}')))
    } else if let Some(number) = cell.strip_suffix('%') {
        return cell_xml(place, &format!("{number}e-2@percent"));
    } else if let Some((number, format)) = cell.split_once('@') {
        let style = 1 + FORMATS.iter().position(|(name, _)| *name == format).unwrap();
        (format!(r#" s="{style}""#), format!("<v>{number}</v>"))
    } else {
        (r#" t="inlineStr""#.into(), format!("<is><t>{}</t></is>", cell.replace('‚', ",")))
    };
    format!(r#"<c r="{place}"{attributes}>{content}</c>"#)
}

impl<'a> Sheet<'a> {
    pub fn new(name: &'a str, rows: &'a str) -> Self {
        Self { name, rows, is_hidden: false, hidden_rows: &[], after_rows: "" }
    }

    fn xml(&self) -> String {
        let mut rows = String::new();
        for (row, line) in (1..).zip(self.rows.lines()) {
            rows += &format!(r#"<row r="{row}" hidden="{}">"#, self.hidden_rows.contains(&row));
            rows.extend(('A'..).zip(line.split(',')).map(|(column, cell)| cell_xml(&format!("{column}{row}"), cell)));
            rows += "</row>";
        }
        format!("<worksheet><sheetData>{rows}</sheetData>{}</worksheet>", self.after_rows)
    }
}

impl<'a> Workbook<'a> {
    pub fn new(sheets: Vec<Sheet<'a>>) -> Self {
        Self { sheets, settings: "" }
    }

    /// One plain sheet.
    pub fn of(rows: &'a str) -> Self {
        Self::new(vec![Sheet::new("Cases", rows)])
    }

    pub fn bytes(&self) -> Vec<u8> {
        let mut archive = zip::ZipWriter::new(Cursor::new(Vec::new()));
        let mut add = |name: &str, text: String| {
            archive.start_file(name, zip::write::SimpleFileOptions::default()).unwrap();
            archive.write_all(text.as_bytes()).unwrap();
        };
        let link = |id: &str, kind: &str, target: &str| {
            format!(r#"<Relationship Id="{id}" Type="{RELATIONS}/{kind}" Target="{target}"/>"#)
        };
        let (mut listed, mut links) = (String::new(), String::new());
        for (id, sheet) in (1..).zip(&self.sheets) {
            let state = if sheet.is_hidden { "hidden" } else { "visible" };
            listed += &format!(r#"<sheet name="{}" sheetId="{id}" state="{state}" r:id="s{id}"/>"#, sheet.name);
            links += &link(&format!("s{id}"), "worksheet", &format!("worksheets/{id}.xml"));
            add(&format!("xl/worksheets/{id}.xml"), sheet.xml());
        }
        let label = r#"<numFmts><numFmt numFmtId="164" formatCode="0.0&quot;%&quot;"/></numFmts>"#;
        let styles: String = FORMATS.iter().map(|(_, id)| format!(r#"<xf numFmtId="{id}"/>"#)).collect();
        add(
            "xl/styles.xml",
            format!(r#"<styleSheet>{label}<cellXfs><xf numFmtId="0"/>{styles}</cellXfs></styleSheet>"#),
        );
        let settings = self.settings;
        add(
            "xl/workbook.xml",
            format!(r#"<workbook xmlns:r="{RELATIONS}"><sheets>{listed}</sheets>{settings}</workbook>"#),
        );
        add("xl/_rels/workbook.xml.rels", format!("<Relationships>{links}</Relationships>"));
        add(
            "_rels/.rels",
            format!("<Relationships>{}</Relationships>", link("w", "officeDocument", "xl/workbook.xml")),
        );
        archive.finish().unwrap().into_inner()
    }
}
