//! Which column holds which input, and what the columns are called in the output.

use std::collections::HashSet;

use super::header::{self, Meaning};
use super::let_syntax::written;
use super::lets::{Lets, Operand};
use super::unit::{is_in_percent, unconverted_divisor};
use super::{CaseOptions, Cells, Column, Field, Kind, ReadOptions, Spelling, quoted};
use crate::{Error, ErrorKind};

/// A column of the source, or one that a given or computed input adds after them.
#[derive(Default)]
pub(super) struct Slot {
    /// The name in the source.
    pub name: String,
    pub meaning: Option<Meaning>,
    /// Whether the user has said that it is not to be read as an input.
    pub is_set_aside: bool,
    /// Whether it is a level of a data frame's index.
    pub is_index: bool,
    /// Whether some row has read it as an input.
    pub was_read: bool,
    /// Whether a warning has named it, as unread or as doubtful.
    pub has_warned: bool,
    /// Whether only its name makes it an input, and that may be a coincidence. It then keeps the name.
    pub is_tentative: bool,
    /// What to say when a row first reads a tentative column.
    pub warning: Option<String>,
    /// Why no row can read a tentative column.
    pub objection: Option<String>,
}

impl Slot {
    fn new(name: &str, meaning: Option<Meaning>) -> Self {
        let is_tentative = meaning.is_some_and(|meaning| meaning.field.may_be_coincidence());
        Self { name: name.to_owned(), meaning, is_tentative, ..Self::default() }
    }
}

/// The option that gives `field` from a column whose name has a unit such as days, if it has one.
pub(super) fn conversion(column: &str, field: Field, spelling: Spelling) -> Option<String> {
    Some(spelling.with("let", format_args!("{}={}/{}", field.name(), written(column), unconverted_divisor(column)?)))
}

pub(super) struct Layout {
    pub slots: Vec<Slot>,
    /// How many of the slots come from the source.
    pub width: usize,
    /// The column that the command reads for itself.
    pub wanted: Option<usize>,
    /// Their operands are the columns of the source, and then the given inputs that have none.
    pub lets: Lets,
    /// For each operand, the input that it would have supplied.
    pub operand_fields: Vec<Option<Field>>,
}

impl Layout {
    pub fn new(names: &Cells, width: usize, options: &ReadOptions, warnings: &mut Vec<String>) -> Result<Self, Error> {
        let slots = (0..width).map(|index| names.get(index).trim()).map(|name| Slot::new(name, header::meaning(name)));
        let mut layout =
            Self { slots: slots.collect(), width, wanted: None, lets: Lets::default(), operand_fields: Vec::new() };
        layout.slots.iter_mut().rev().take(options.index_columns).for_each(|slot| slot.is_index = true);
        layout.apply(options)?;
        layout.bind_lets(&options.cases, warnings)?;
        layout.refuse_levels()?;
        for field in Field::all() {
            layout.settle(field, options, warnings)?;
        }
        Ok(layout)
    }

    /// Ties the user's definitions to the columns, and sets aside those that they replace.
    fn bind_lets(&mut self, options: &CaseOptions, warnings: &mut Vec<String>) -> Result<(), Error> {
        let is_given = |field: Option<Field>| field.is_some_and(|field| options.value_of(field).is_some());
        let columns =
            self.slots.iter().map(|slot| (Some(slot.name.as_str()), slot.meaning.map(|meaning| meaning.field)));
        let given = options.given.iter().filter(|(field, _)| self.position(*field).is_none());
        let operands: Vec<Operand> = (columns.chain(given.map(|(field, _)| (None, Some(*field)))))
            .map(|(column, field)| Operand { column, field, is_given: is_given(field) })
            .collect();
        self.lets = options.bind_lets(&operands)?;
        self.operand_fields = operands.iter().map(|operand| operand.field).collect();
        warnings.extend(self.lets.warnings());
        for index in 0..self.width {
            let name = &self.slots[index].name;
            if self.lets.reads(index) && is_in_percent(name) {
                let own = options.spelling.of("let");
                warnings.push(format!("column {} is in per cent, so {own} reads its 5 as 0.05", quoted(name)));
            }
            if self.operand_fields[index].is_some_and(|field| self.lets.computes(field)) {
                self.set_aside(index);
            }
        }
        Ok(())
    }

    /// Which level of a name is the input, and which a group or a unit, cannot be told.
    fn refuse_levels(&self) -> Result<(), Error> {
        let is_free =
            |(index, slot): &(usize, &Slot)| slot.meaning.is_none() && !slot.is_set_aside && !self.lets.reads(*index);
        match self.slots.iter().enumerate().filter(is_free).find(|(_, slot)| header::has_input_among_levels(&slot.name))
        {
            Some((_, slot)) => Err(Error::new(
                ErrorKind::InvalidInput,
                format!("the columns have several levels, as {} has; give each column one name", quoted(&slot.name)),
            )),
            None => Ok(()),
        }
    }

    /// The column called `name`: spelt exactly so if there is one, else in any case and spacing. The first column
    /// that has no name answers to `index`.
    fn find(&self, name: &str) -> Result<usize, String> {
        let source = &self.slots[..self.width];
        let mut found: Vec<usize> = (0..self.width).filter(|&index| source[index].name == name).collect();
        if found.is_empty() {
            found.extend((0..self.width).filter(|&index| header::matches(&source[index].name, name)));
        }
        if found.is_empty() && name == "index" {
            found.extend(source.iter().position(|slot| slot.name.is_empty()));
        }
        match found[..] {
            [index] => Ok(index),
            [] => {
                let names: Vec<&str> = source.iter().map(|slot| slot.name.as_str()).collect();
                Err(format!("there is no column {}; the header is {}", quoted(name), quoted(&names.join(", "))))
            }
            [first, second, ..] => {
                Err(format!("columns {} and {} are both called {}; rename one", first + 1, second + 1, quoted(name)))
            }
        }
    }

    pub fn position(&self, field: Field) -> Option<usize> {
        self.holders(field).next()
    }

    /// Whether the source has a column for the field.
    pub fn has_column(&self, field: Field) -> bool {
        self.position(field).is_some_and(|index| index < self.width)
    }

    fn holders(&self, field: Field) -> impl Iterator<Item = usize> {
        (0..self.slots.len())
            .filter(move |&index| self.slots[index].meaning.is_some_and(|meaning| meaning.field == field))
    }

    fn set_aside(&mut self, index: usize) {
        self.slots[index].meaning = None;
        self.slots[index].is_set_aside = true;
    }

    /// Applies the options `ignore` and `map`, and finds the wanted column.
    fn apply(&mut self, options: &ReadOptions) -> Result<(), Error> {
        let fault =
            |option, reason| Error::in_option(option, format!("{}: {reason}", options.cases.spelling.of(option)));
        for name in &options.file.ignore {
            let index = self.find(name).map_err(|reason| fault("ignore", reason))?;
            self.set_aside(index);
        }
        self.wanted = options.wanted.as_ref().map(|name| self.find(name)).transpose().map_err(|reason| {
            Error::in_option(
                "column",
                format!("{reason}; name the column to judge with {}", options.cases.spelling.of("column")),
            )
        })?;
        if let Some(index) = self.wanted {
            self.set_aside(index);
        }
        let mut mapped: Vec<(Field, usize)> = Vec::new();
        for (field, name) in &options.file.map {
            let index = self.find(name).map_err(|reason| fault("map", reason))?;
            if mapped.iter().any(|&(other_field, other_index)| other_field == *field || other_index == index) {
                return Err(fault("map", format!("it names {} or column {} twice", field.name(), quoted(name))));
            }
            mapped.push((*field, index));
            self.holders(*field).collect::<Vec<_>>().into_iter().for_each(|other| self.set_aside(other));
            let slot = &mut self.slots[index];
            slot.is_tentative = false;
            slot.meaning = Some(Meaning { field: *field, percent: is_in_percent(&slot.name) });
        }
        Ok(())
    }

    /// Makes sure that at most one column holds `field`, and says whatever may surprise.
    fn settle(&mut self, field: Field, options: &ReadOptions, warnings: &mut Vec<String>) -> Result<(), Error> {
        let mut holders: Vec<usize> = self.holders(field).collect();
        // `type` is too common a name to stand against a column that is plainly the payoff.
        if holders.len() > 1
            && let Some(vague) = holders.iter().position(|&index| header::matches(&self.slots[index].name, "type"))
        {
            self.slots[holders.remove(vague)].meaning = None;
        }
        let (name, spelling) = (field.name(), options.cases.spelling);
        let mapping = || spelling.with("map", format_args!("{name}=COLUMN"));
        let is_given = options.cases.value_of(field).is_some();
        match holders[..] {
            [first, second, ..] => {
                let describe = |index: usize| format!("{} ({})", index + 1, quoted(&self.slots[index].name));
                let objection = format!(
                    "columns {} and {} both give {name}; choose with {} or {}",
                    describe(first),
                    describe(second),
                    mapping(),
                    spelling.with("ignore", "COLUMN")
                );
                if !self.slots[first].is_tentative {
                    return Err(Error::invalid(name, objection));
                }
                self.slots[first].objection = Some(objection);
                holders[1..].iter().for_each(|&other| self.slots[other].meaning = None);
            }
            [index] => {
                let slot = &mut self.slots[index];
                let column = quoted(&slot.name);
                let reading = (slot.name != name).then(|| format!("reading column {column} as {name}"));
                if slot.is_tentative {
                    slot.warning = reading;
                } else {
                    warnings.extend(reading);
                }
                if let Some(remedy) = conversion(&slot.name, field, spelling) {
                    warnings
                        .push(format!("the unit of column {column} is not converted; to convert it, pass {remedy}"));
                }
                if is_given {
                    let remedy =
                        format!("if the column means something else, pass {}", spelling.with("ignore", &slot.name));
                    warnings
                        .push(format!("{} applies only where column {column} is empty; {remedy}", spelling.of(name)));
                }
            }
            [] => {
                let is_computed = self.lets.computes(field);
                let is_ignored =
                    |slot: &Slot| options.file.ignore.iter().any(|ignored| header::matches(&slot.name, ignored));
                for (index, slot) in self.slots.iter_mut().enumerate().filter(|_| !is_computed) {
                    let is_unread = slot.meaning.is_none() && !slot.is_set_aside && !self.lets.reads(index);
                    if is_unread && !is_ignored(slot) && header::resembles(&slot.name, field) {
                        slot.has_warned = true;
                        let remedy = conversion(&slot.name, field, spelling)
                            .unwrap_or_else(|| format!("{}, or convert it with {}", mapping(), spelling.of("let")));
                        let column = quoted(&slot.name);
                        warnings.push(format!(
                            "column {column} is not read, though it looks like {name}; if it is, pass {remedy}"
                        ));
                    }
                }
                if is_given || is_computed {
                    self.slots
                        .push(Slot { is_tentative: false, ..Slot::new(name, Some(Meaning { field, percent: false })) });
                }
            }
        }
        Ok(())
    }

    /// The output's columns, all with different names, such that they read back as they were read.
    pub fn columns(&self, added: &[Column]) -> Vec<Column> {
        let is_added = |name: &str| added.iter().any(|column| column.name == name);
        let mut taken: HashSet<String> = HashSet::new();
        let originals: HashSet<&str> = self.slots.iter().map(|slot| slot.name.as_str()).collect();
        let mut columns = Vec::new();
        for (index, slot) in self.slots.iter().enumerate() {
            if let Some(meaning) =
                slot.meaning.filter(|meaning| !slot.is_tentative || slot.name == meaning.field.name())
            {
                taken.insert(meaning.field.name().to_owned());
                columns.push(Column::input(meaning.field.name(), index >= self.width));
                continue;
            }
            let would_be_read = slot.is_set_aside
                && header::meaning(&slot.name).is_some_and(|meaning| {
                    !meaning.field.is_required_parameter()
                        || self.position(meaning.field).is_some_and(|index| !self.slots[index].is_tentative)
                });
            let mut name = slot.name.clone();
            if would_be_read || is_added(&name) {
                name = format!("input_{}", name.replace('.', "_"));
                while originals.contains(name.as_str()) {
                    name.insert_str(0, "input_");
                }
            }
            while !taken.insert(name.clone()) {
                name = format!("{name}_{}", index + 1);
            }
            columns.push(Column::new(name, Kind::Text));
        }
        columns.extend_from_slice(added);
        columns
    }
}
