//! What an xlsx archive says that `calamine` does not pass on, and the checks that come before it is opened.

use std::io::{BufRead, BufReader, Read, Seek};

use calamine::XlsxError;
use quick_xml::events::{BytesStart, Event};
use zip::ZipArchive;

use super::regions::{Region, RegionKind};
use crate::table::TableError;
use crate::table::lines::LINE_LIMIT;

/// The most unpacked bytes in the parts that are held in memory: the shared strings and the styles.
const HELD_LIMIT: usize = 64 << 20;
/// The most merged ranges and array formulas in a sheet.
const REGION_LIMIT: usize = 4_000_000;

pub(super) struct Archive<R>(ZipArchive<R>);

/// What a sheet has besides its cells.
#[derive(Default)]
pub(super) struct SheetFacts {
    pub regions: Vec<Region>,
    /// In order, counted from 1.
    pub hidden_rows: Vec<u64>,
    /// Whether the workbook asks to be calculated when it is opened, as one that a script wrote does.
    pub awaits_calculation: bool,
}

fn attribute(tag: &BytesStart, name: &str) -> Option<String> {
    let found = tag.attributes().flatten().find(|attribute| attribute.key.local_name().into_inner() == name)?;
    found.normalized_value(quick_xml::XmlVersion::Implicit1_0).ok().map(String::from)
}

fn truth(tag: &BytesStart, name: &str) -> Option<bool> {
    attribute(tag, name).map(|value| value == "1" || value == "true")
}

impl<R: Read + Seek> Archive<R> {
    /// # Errors
    /// If it is some other kind of archive.
    pub fn open(file: R) -> Result<Self, TableError> {
        let mut archive = Self(ZipArchive::new(file).map_err(XlsxError::Zip)?);
        let form = if archive.find("workbook.xml").is_some() {
            return Ok(archive);
        } else if archive.find("workbook.bin").is_some() {
            "a binary Excel workbook (xlsb); save it as xlsx or CSV"
        } else if archive.find("content.xml").is_some() {
            "an OpenDocument file (ods); save it as xlsx or CSV"
        } else {
            "a zip archive that holds no xlsx workbook; unpack it first"
        };
        Err(TableError::Invalid(format!("the file is {form}")))
    }

    /// The part whose path ends so, in any case.
    fn find(&mut self, end: &str) -> Option<usize> {
        let end = format!("/{}", end.trim_start_matches(['/', '.']).to_lowercase());
        (0..self.0.len()).find(|&index| {
            let path = self.0.by_index_raw(index).map(|part| String::from_utf8_lossy(part.name_raw()).to_lowercase());
            path.is_ok_and(|path| format!("/{}", path.replace('\\', "/")).ends_with(&end))
        })
    }

    /// A small archive can unpack to more than the memory, and the XML reader holds each text whole.
    pub fn check_sizes(&mut self) -> Result<(), TableError> {
        let archive = &mut self.0;
        let mut held = 0;
        for index in 0..archive.len() {
            let part = archive.by_index(index).map_err(XlsxError::Zip)?;
            let name = String::from_utf8_lossy(part.name_raw()).to_lowercase();
            let is_held = name.ends_with("sharedstrings.xml") || name.ends_with("styles.xml");
            if !name.ends_with(".xml") && !name.ends_with(".rels") {
                continue;
            }
            let (mut part, mut text) = (BufReader::new(part), Vec::new());
            while part.by_ref().take(LINE_LIMIT as u64).read_until(b'<', &mut text).map_err(XlsxError::Io)? > 0 {
                held += if is_held { text.len() } else { 0 };
                if text.len() == LINE_LIMIT || held > HELD_LIMIT {
                    let (what, limit) = if held > HELD_LIMIT { ("text", HELD_LIMIT) } else { ("a cell", LINE_LIMIT) };
                    return Err(TableError::Invalid(format!(
                        "the workbook has {what} beyond the limit of {limit} bytes"
                    )));
                }
                text.clear();
            }
        }
        Ok(())
    }

    /// Shows `visit` the name and the tag of each element of a part.
    fn scan(&mut self, path: &str, mut visit: impl FnMut(&str, &BytesStart)) -> Result<(), XlsxError> {
        let index = self.find(path).ok_or_else(|| XlsxError::FileNotFound(path.to_owned()))?;
        let mut reader =
            quick_xml::Reader::from_reader(BufReader::new(self.0.by_index(index).map_err(XlsxError::Zip)?));
        reader.config_mut().check_end_names = false;
        let mut buffer = Vec::new();
        loop {
            match reader.read_event_into(&mut buffer).map_err(XlsxError::Xml)? {
                Event::Start(tag) | Event::Empty(tag) => visit(tag.local_name().into_inner(), &tag),
                Event::Eof => return Ok(()),
                _ => {}
            }
            buffer.clear();
        }
    }

    /// The facts of the sheet at this place in the workbook's list.
    pub fn sheet_facts(&mut self, place: usize) -> Result<SheetFacts, TableError> {
        let mut facts = SheetFacts::default();
        let (mut sheets, mut link, mut path) = (0, None, None);
        self.scan("workbook.xml", |name, tag| match name {
            "sheet" => {
                link = if sheets == place { attribute(tag, "id") } else { link.take() };
                sheets += 1;
            }
            "calcPr" => {
                facts.awaits_calculation = truth(tag, "fullCalcOnLoad") == Some(true)
                    || [truth(tag, "calcOnSave"), truth(tag, "calcCompleted")].contains(&Some(false));
            }
            _ => {}
        })?;
        self.scan("workbook.xml.rels", |name, tag| {
            if name == "Relationship" && attribute(tag, "Id") == link {
                path = attribute(tag, "Target");
            }
        })?;
        let mut line: u64 = 0;
        self.scan(&path.ok_or(XlsxError::RelationshipNotFound)?, |name, tag| {
            let kind = match name {
                "row" => {
                    line = attribute(tag, "r").and_then(|own| own.parse().ok()).unwrap_or(line.saturating_add(1));
                    let is_hidden = truth(tag, "hidden") == Some(true) && facts.hidden_rows.len() < REGION_LIMIT;
                    return facts.hidden_rows.extend(is_hidden.then_some(line));
                }
                "mergeCell" => RegionKind::Merged,
                "f" if attribute(tag, "t").is_some_and(|kind| kind == "array") => RegionKind::ArrayFormula,
                _ => return,
            };
            if facts.regions.len() <= REGION_LIMIT {
                facts.regions.extend(attribute(tag, "ref").and_then(|range| Region::parse(&range, kind)));
            }
        })?;
        if facts.regions.len() > REGION_LIMIT {
            return Err(TableError::Invalid(format!(
                "the sheet has more than the limit of {REGION_LIMIT} merged ranges"
            )));
        }
        Ok(facts)
    }
}
