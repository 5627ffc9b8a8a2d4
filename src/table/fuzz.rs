//! Files of every form and encoding, damaged at random.

use std::io::{Cursor, Write};

use fastrand::Rng;

use super::{Column, Format, Let, RESULT_COLUMNS, ReadOptions, Table, Writer, detect};
use crate::fuzzing::{self, mutate, pick};

/// Names and cells for each column, good ones first.
const COLUMNS: [[&str; 2]; 11] = [
    ["id|note|value||=x|input_value|#", "a|é|Москва|=A1|-1|#7|1,5|T|\"|a\nb"],
    ["model|Model|MODEL", "vg|VG|Variance Gamma|cgmy"],
    ["sigma|σ|sigma (%)", "0.12|12%|0,12"],
    ["theta|θ", "-0.14|−0.14|-1/7|-pi/30|(0.14)"],
    ["nu|ν", "0.2|2E-1|1/5|sqrt(0.05)|5^-1"],
    ["spot|S0|S", "100|1 000|1.000|1,000.5"],
    ["strike|K|Strike (K)", "98|1,500|1e2|1.500,25"],
    ["maturity|T|market.ttm", "1|1/365|0.25|2026-12-18|3/2027"],
    ["rate|r|divdend|rate %", "0.05||5 %|NA"],
    ["expiry|Expiry|(expiry)", "2027-03-19|19.03.2027|3/4/27|19-Mar-2027 00:00|2027-03-19T16:00Z|46465|"],
    ["payoff|type|quantity", "call|P|cash-put|"],
];
const TEXT_TOKENS: &str = ",~;~\t~|~\"~\"\"~\n~\r~\r\n~\n\n~#~\n# ~```~\n```json\n~sep=;\n~ ~\0~\u{1a}~\u{feff}~\u{a0}~%~.~-~\
    =~'~(~)~/0~e9999~é~strike~K,~model~{~}~[~]~:~\\~\\ud800~null~NaN~-Infinity~{\"a\":~\"a\":[~//~\",\"\n";
const XML_TOKENS: &str = "<~>~/>~\"~&~&amp;~&#0;~9~0~-~A~XFD~e999~<c>~</c>~<row>~</row>~<c><v>1</v></c>~<f>A1</f>~ t=\"s\"~ \
    t=\"d\"~ t=\"e\"~ t=\"b\"~ s=\"1\"~ s=\"2\"~ s=\"9\"~<si/>~<![CDATA[~<!--~_x000D_~é~4294967296";

/// Lists of definitions, of which a file's length chooses one.
const LETS: [&[&str]; 6] = [
    &[],
    &[],
    &[],
    &["rate=-ln(1-rate)", "dividend=(nu)"],
    &[r#"n=days("2026-12-18", expiry)"#, "T=n/365"],
    &["strike=K-spot-T", "strike=2*strike+spot"],
];

type Grid = Vec<Vec<&'static str>>;

fn grid(rng: &mut Rng) -> Grid {
    let mut columns = COLUMNS;
    rng.shuffle(&mut columns);
    let row = |index: usize| {
        let cell = |column: &[&'static str; 2]| {
            let choices: Vec<&str> = column[index.min(1)].split('|').collect();
            if rng.u8(..4) == 0 { pick(rng, &choices) } else { choices[0] }
        };
        columns.iter().map(cell).collect()
    };
    (0..5).map(row).collect()
}

fn delimited(rng: &mut Rng, grid: &Grid) -> String {
    let (delimiter, end) = (pick(rng, &[",", ";", "\t", "|"]), pick(rng, &["\n", "\r\n", "\r"]));
    let quotes_all = rng.u8(..4) == 0;
    let cell = |cell: &&str| match quotes_all || cell.contains([',', '"', '\n']) {
        true => format!("\"{}\"", cell.replace('"', "\"\"")),
        false => cell.to_string(),
    };
    grid.iter().map(|row| row.iter().map(cell).collect::<Vec<_>>().join(delimiter) + end).collect()
}

fn json(rng: &mut Rng, grid: &Grid) -> String {
    let value = |cell: &str| if cell.parse::<f64>().is_ok() { cell.to_owned() } else { format!("{cell:?}") };
    let list = |items: Vec<String>| format!("[{}]", items.join(", "));
    let object = |keys: &[&str], values: Vec<String>| {
        let members: Vec<String> = keys.iter().zip(values).map(|(key, value)| format!("{key:?}: {value}")).collect();
        format!("{{{}}}", members.join(", "))
    };
    let (names, rows, labels) = (&grid[0], &grid[1..], ["0", "1", "2", "3"]);
    let values = |row: &Vec<&str>| row.iter().map(|cell| value(cell)).collect::<Vec<_>>();
    let objects: Vec<String> = rows.iter().map(|row| object(names, values(row))).collect();
    let columns = (0..names.len()).map(|index| rows.iter().map(|row| value(row[index])).collect());
    match rng.u8(..8) {
        0 => list(objects),
        1 => object(&["rows"], vec![list(objects)]).replace(", ", ",\n "),
        2 => object(&labels, objects),
        3 => object(names, columns.map(|column| object(&labels, column)).collect()),
        4 => object(names, columns.map(list).collect()),
        5 => {
            let data = list(rows.iter().map(values).map(list).collect());
            object(&["columns", "data"], vec![list(values(names)), data])
        }
        _ => objects.join("\n"),
    }
}

/// The damage goes into the XML, since the archive's checksums would hide it from the reader.
fn xlsx(rng: &mut Rng, grid: &Grid) -> Vec<u8> {
    const KIND: &str = "http://schemas.openxmlformats.org/officeDocument/2006/relationships";
    let (mut sheet, mut strings) = (String::new(), Vec::new());
    for (line, row) in (1..).zip(grid) {
        sheet += &format!("<row r=\"{line}\">");
        for (letter, cell) in ('A'..).zip(row) {
            let content = if cell.parse::<f64>().is_ok() {
                format!("s=\"{}\"><v>{cell}", rng.u8(..20).saturating_sub(17))
            } else {
                strings.push(format!("<si><t>{cell}</t></si>"));
                format!("t=\"s\"><v>{}", strings.len() - 1)
            };
            sheet += &format!("<c r=\"{letter}{line}\" {content}</v></c>");
        }
        sheet += "</row>";
    }
    let link = |kind, target| {
        format!(r#"<Relationships><Relationship Id="a" Type="{KIND}/{kind}" Target="{target}"/></Relationships>"#)
    };
    let formats = r#"<xf numFmtId="0"/><xf numFmtId="14"/><xf numFmtId="10"/>"#;
    let merged = pick(rng, &["", r#"<mergeCell ref="B2:B4"/>"#, r#"<mergeCell ref="C3:D5"/>"#]);
    let parts = [
        (
            "xl/worksheets/1.xml",
            format!(r#"<worksheet><dimension ref="A1:K5"/><sheetData>{sheet}</sheetData>{merged}</worksheet>"#),
        ),
        ("xl/sharedStrings.xml", format!(r#"<sst uniqueCount="9">{}</sst>"#, strings.concat())),
        ("xl/styles.xml", format!("<styleSheet><cellXfs>{formats}</cellXfs></styleSheet>")),
        ("xl/workbook.xml", r#"<workbook><sheets><sheet name="A" r:id="a"/></sheets></workbook>"#.into()),
        ("xl/_rels/workbook.xml.rels", link("worksheet", "worksheets/1.xml")),
        ("_rels/.rels", link("officeDocument", "xl/workbook.xml")),
    ];
    let tokens: Vec<&str> = XML_TOKENS.split('~').collect();
    let damaged = rng.usize(..12).saturating_sub(5);
    let mut archive = zip::ZipWriter::new(Cursor::new(Vec::new()));
    for (index, (name, text)) in parts.into_iter().enumerate() {
        let mut bytes = text.into_bytes();
        mutate(rng, &mut bytes, &tokens, if index == damaged { 3 } else { 0 });
        let stored = zip::write::SimpleFileOptions::default().compression_method(zip::CompressionMethod::Stored);
        archive.start_file(name, stored).unwrap();
        archive.write_all(&bytes).unwrap();
    }
    archive.finish().unwrap().into_inner()
}

fn draw(rng: &mut Rng) -> Vec<u8> {
    let (grid, tokens) = (grid(rng), TEXT_TOKENS.split('~').collect::<Vec<_>>());
    let form = rng.u8(..5);
    let mut bytes = if form == 0 {
        xlsx(rng, &grid)
    } else {
        let above = pick(rng, &["", "", "", "\u{feff}", "Prices\n\n", "# rate, 5%\n", "```\n"]);
        let mut bytes =
            (above.to_owned() + &if form < 3 { json(rng, &grid) } else { delimited(rng, &grid) }).into_bytes();
        mutate(rng, &mut bytes, &tokens, 4);
        let text = String::from_utf8_lossy(&bytes);
        match rng.u8(..12) {
            0 => text.encode_utf16().flat_map(u16::to_le_bytes).collect(),
            1 => text.encode_utf16().flat_map(u16::to_be_bytes).collect(),
            2 => encoding_rs::WINDOWS_1251.encode(&text).0.into_owned(),
            3 => encoding_rs::SHIFT_JIS.encode(&text).0.into_owned(),
            _ => bytes,
        }
    };
    if rng.u8(..8) == 0 {
        mutate(rng, &mut bytes, &tokens, 2);
    }
    bytes
}

/// The cases of the good rows, and the table as it would be written.
fn read(bytes: &[u8], lets: &[&str], format: Format) -> Result<(Vec<String>, Vec<u8>), Box<dyn std::error::Error>> {
    let mut options = ReadOptions::default();
    options.cases.lets = lets.iter().map(|text| text.parse().unwrap()).collect();
    let mut table = Table::new(detect::open(Box::new(Cursor::new(bytes.to_vec())), &options)?, None, &options)?;
    let mut writer = Writer::new(Vec::new(), format, table.columns(&Column::all(&RESULT_COLUMNS)));
    // A million short lines are slow only for their number.
    let mut rows = table.next_chunk(2000)?;
    for row in &mut rows {
        row.push_result(Err(row.case.as_ref().err().map(ToString::to_string).unwrap_or_default()));
    }
    writer.write(rows.iter().map(|row| &row.cells))?;
    Ok((rows.iter().flat_map(|row| &row.case).map(ToString::to_string).collect(), writer.finish()?))
}

#[test]
fn any_file_is_refused_or_its_output_gives_the_same_cases() {
    fuzzing::run(3000, draw, |bytes| {
        let format = if bytes.len() % 4 == 0 { Format::Json } else { Format::Csv };
        let Ok((cases, output)) = read(bytes, LETS[bytes.len() / 4 % LETS.len()], format) else {
            return false;
        };
        // The results may take a row that was just within a limit past it.
        if !cases.is_empty() && bytes.len() < 16_000 {
            assert_eq!(read(&output, &[], format).unwrap().0, cases);
        }
        !cases.is_empty()
    });
}

#[test]
fn any_definition_is_refused_or_its_output_gives_the_same_cases() {
    const DEFINITIONS: [&str; 3] = ["rate=-ln(df)/T+1e-2*`a b`^2", r#"T=days("20-Sep-2002 00:00", end)/365"#, "K=(df)"];
    const TOKENS: &str = "( ) ` \" , = - / ^ e pi T df end days( sqrt( 2027 . : T pm Z + é 日 \n 1e9";
    const FILE: &[u8] =
        b"model,sigma,S,K,T,df,a b,end\nbs,0.2,100,90,12,0.9,-3,2003-01-01\nbs,0.2,100,90,1,,1,1/2/2003\n";
    let draw = |rng: &mut Rng| {
        let mut bytes = pick(rng, &DEFINITIONS).as_bytes().to_vec();
        mutate(rng, &mut bytes, &TOKENS.split(' ').collect::<Vec<_>>(), 2);
        bytes
    };
    fuzzing::run(2000, draw, |bytes| {
        let text = String::from_utf8_lossy(bytes);
        let Some((cases, output)) = text.parse::<Let>().ok().and_then(|_| read(FILE, &[&text], Format::Csv).ok())
        else {
            return false;
        };
        assert_eq!(read(&output, &[], Format::Csv).unwrap().0, cases);
        !cases.is_empty()
    });
}
