//! Finds the header among titles and comments, and says what each of its names means.

use std::collections::HashSet;

use super::field::fold;
use super::number::is_plain_number;
use super::{Cells, Field, Let, ReadOptions, TableError, quoted, unit};
use crate::Input;

/// How many rows from the top may hold the header.
pub(super) const SEARCH_DEPTH: usize = 100;

/// The most columns in a table, which is also the most in a spreadsheet.
pub(super) const COLUMN_LIMIT: usize = 16_384;

/// A longer name is no input's, and matches only itself. Some names are looked at again in each row.
pub(super) const LONGEST_NAME: usize = 1000;

/// The input that a column holds.
#[derive(Clone, Copy, PartialEq)]
pub(super) struct Meaning {
    pub field: Field,
    pub percent: bool,
}

/// Reads `Strike`, `Strike (K)`, `maturity [years]`, `rate %` and the nested `market.rate`.
pub(super) fn meaning(name: &str) -> Option<Meaning> {
    let (stem, own_unit) = unit::split(Some(name).filter(|name| name.len() <= LONGEST_NAME)?);
    let field = Field::named(stem).or_else(|| nested_field(stem))?;
    let percent = unit::is_percent(own_unit);
    // Such a column keeps its name in the output, where a number in percent would be divided again.
    ((percent && !field.may_be_coincidence()) || unit::is_plain(own_unit, field)).then_some(Meaning { field, percent })
}

/// The input at the end of a path. R ends the names of merged columns with `.x` and `.y`, so an input of one letter counts
/// only in a group of inputs, as in `parameters.c`.
fn nested_field(path: &str) -> Option<Field> {
    const GROUPS: [&str; 8] = ["model", "par", "pars", "input", "inputs", "args", "law", "process"];
    let (parents, name) = path.rsplit_once('.')?;
    let is_group = |parent: &str| {
        let folded = fold(parent);
        folded.contains("param") || GROUPS.contains(&folded.as_str()) || Field::Model.parse(parent).is_ok()
    };
    Field::named(name).filter(|field| field.name().len() > 1 || parents.rsplit('.').next().is_some_and(is_group))
}

/// Whether a name is how pandas writes a column of several levels, as `('market', 'rate')`, and one of them is an input.
pub(super) fn has_input_among_levels(name: &str) -> bool {
    let inside = name.strip_prefix(['(', '[']).and_then(|rest| rest.strip_suffix([')', ']']));
    inside.is_some_and(|inside| {
        inside.starts_with(['\'', '"'])
            && inside.split(',').any(|level| names_input(level.trim_matches([' ', '\'', '"'])))
    })
}

/// Whether a name is that of an input, and not likely to mean anything else.
pub(super) fn names_input(name: &str) -> bool {
    meaning(name).is_some_and(|meaning| !meaning.field.may_be_coincidence())
}

/// Whether pandas, R or a spreadsheet gives this name to a column of row labels that had none.
pub(super) fn is_unnamed_index(name: &str) -> bool {
    let stem = name.trim_end_matches(|c: char| c.is_ascii_digit() || c == '.').trim_end().to_lowercase();
    let is_blank = name.is_empty() || name.starts_with("...");
    is_blank
        || ["index", "level_", "unnamed", "unnamed:", "row.names", "rownames", "_", "__index_level_0__"]
            .contains(&stem.as_str())
}

/// The input that a name gives in a unit which we do not convert, as `rate (bp)` does.
pub(super) fn in_other_unit(name: &str) -> Option<Field> {
    Field::named(unit::split_loosely(name).0).filter(|_| meaning(name).is_none())
}

/// Whether `name` is the column that the user called `wanted`.
pub(super) fn matches(name: &str, wanted: &str) -> bool {
    name == wanted || (name.len().max(wanted.len()) <= LONGEST_NAME && fold(name) == fold(wanted))
}

/// Whether a column that is not read may have been meant as `field`.
pub(super) fn resembles(name: &str, field: Field) -> bool {
    if field.is_late() || name.is_empty() || name.len() > LONGEST_NAME || name.starts_with("input_") {
        return false;
    }
    let (stem, _) = unit::split(name);
    let (folded, wanted) = (fold(stem), fold(field.name()));
    let synonyms: &[&str] = match field {
        Field::Number(Input::Rate) => &["interest", "ir"],
        Field::Number(Input::Dividend) => &["yield", "div", "dvd"],
        Field::Number(Input::Maturity) => &["time", "expiry", "tenor"],
        Field::Payoff => &["right", "kind"],
        _ => &[],
    };
    let is_long = wanted.len() >= 4;
    let has_word = stem
        .split(|c: char| !c.is_alphabetic())
        .map(fold)
        .any(|word| (is_long && word == wanted) || synonyms.contains(&word.as_str()));
    let slips = if wanted.len() >= 7 { 2 } else { 1 };
    let is_near = is_long && folded != "date" && folded.chars().count().abs_diff(wanted.len()) <= slips;
    (has_word && !field.is_parameter())
        || (is_near && strsim::osa_distance(&folded, &wanted) <= slips)
        || (stem != name && Field::named(stem) == Some(field))
}

/// How much a row looks like the header; greater is likelier. `None` if it names no input.
pub(super) fn likeness(cells: &Cells, options: &ReadOptions) -> Option<(bool, usize, bool, usize)> {
    let wanted = wanted_names(options);
    let is_input = |name: &&str| {
        !name.is_empty()
            && (names_input(name) || (!wanted.is_empty() && name.len() <= LONGEST_NAME && wanted.contains(&fold(name))))
    };
    let texts = || cells.iter().take(COLUMN_LIMIT);
    let inputs = texts().filter(|name| !is_plain_number(name)).filter(is_input).count();
    // A row of data can name an input too: the ticker `T`, the payoff `C`, the quantity `theta`.
    let is_data = inputs < 4 && texts().any(is_plain_number);
    // A row that is split at the wrong delimiter shows names from inside its quoted cells.
    let is_cut_wrongly = || [",\"", "\",", ";\"", "\";"].iter().any(|edge| texts().any(|name| name.contains(edge)));
    // Names that may be a coincidence only break a tie.
    let possible_inputs = texts().filter(|name| !is_plain_number(name) && meaning(name).is_some()).count();
    let is_comment = cells.get(0).starts_with('#');
    (inputs + possible_inputs > 0)
        .then(|| (inputs > 0 && !is_data && !is_cut_wrongly(), inputs, !is_comment, possible_inputs))
}

/// The first of the candidates with the greatest likeness.
pub(super) fn likeliest<T>(candidates: impl Iterator<Item = (T, Cells)>, options: &ReadOptions) -> Option<(T, Cells)> {
    let rated = candidates.filter_map(|(key, cells)| Some((likeness(&cells, options)?, key, cells)));
    rated.min_by_key(|(likeness, ..)| std::cmp::Reverse(*likeness)).map(|(_, key, cells)| (key, cells))
}

/// The warning for a row above the header, which may hold a setting that the user expects us to read.
pub(super) fn skipped(unit: &str, line: u64, text: &str) -> String {
    format!("{unit} {line} is above the header and is not read: {}", quoted(text))
}

/// The error for a file without a header. The cause may be a misspelt name, so it gives those that were looked for.
pub(super) fn not_found(first_row: Option<&str>, options: &ReadOptions) -> TableError {
    TableError::Invalid(match first_row {
        None => "the file is empty".into(),
        Some(text) if text.split(' ').filter(|word| names_input(word.trim_matches('"'))).count() > 1 => format!(
            "the file starts with {}, but spaces do not separate cells; save it with commas, semicolons or tabs",
            quoted(text)
        ),
        Some(text) => format!(
            "the first {SEARCH_DEPTH} rows have {}. The file starts with {}. Check the spelling, add a header, or name \
             its columns with {} or {}",
            what_is_missing(options),
            quoted(text),
            options.cases.spelling.of("map"),
            options.cases.spelling.of("let")
        ),
    })
}

/// Completes "the rows have …" where none of them is a header.
pub(super) fn what_is_missing(options: &ReadOptions) -> String {
    let columns: String = named_columns(options).map(|name| format!("no column {} and ", quoted(name))).collect();
    columns + "no header that names an input such as model, strike or maturity"
}

/// The columns that the user asked for by name.
fn named_columns(options: &ReadOptions) -> impl Iterator<Item = &String> {
    options.file.map.iter().map(|(_, column)| column).chain(&options.wanted)
}

/// Those, and the names that the user's definitions read, as [`fold`] gives them.
pub(super) fn wanted_names(options: &ReadOptions) -> HashSet<String> {
    named_columns(options).chain(options.cases.lets.iter().flat_map(Let::names)).map(|name| fold(name)).collect()
}
