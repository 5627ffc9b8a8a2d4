//! The user's definitions, with their names tied to columns and given inputs.
//!
//! A definition is evaluated by writing the row's numbers into its text. That text is then read like any cell, and is
//! what the output shows, so the output gives the same value without the definition.

use super::date::{Date, DateOrder};
use super::field::fold;
use super::let_syntax::{DateArgument, Let, Piece};
use super::number::as_cell;
use super::{Field, Spelling, quoted};
use crate::exact::{Literal, is_constant};
use crate::{Error, Exact};

/// Something that an expression can name: a column, a given input, or both.
pub(crate) struct Operand<'a> {
    pub column: Option<&'a str>,
    /// The input that it would supply if there were no definitions.
    pub field: Option<Field>,
    /// Whether that input is given apart from any file.
    pub is_given: bool,
}

/// The operands of one row, by their places in the list that was bound. An error says what is wrong with the operand.
pub(crate) trait OperandValues {
    /// In the syntax of `Exact`.
    fn number(&self, operand: usize) -> Result<String, String>;

    /// As it was written.
    fn text(&self, operand: usize) -> Result<String, String>;
}

/// What a name stands for.
#[derive(Clone, Copy, PartialEq)]
enum Meaning {
    Step(usize),
    Operand(usize),
}

/// One definition.
struct Step {
    name: String,
    /// The input that its name spells.
    field: Option<Field>,
    pieces: Vec<Piece<Meaning>>,
    /// The earlier steps that it needs, directly or not, in order.
    needs: Vec<usize>,
}

#[derive(Default)]
pub(crate) struct Lets {
    steps: Vec<Step>,
    /// The step that gives each input.
    inputs: Vec<(Field, usize)>,
    /// Everything that an expression names.
    named: Vec<Meaning>,
    /// The inputs among the steps and operands that are named.
    named_fields: Vec<Field>,
    /// The column of each operand, for messages.
    columns: Vec<Option<String>>,
    /// A warning for each column that is read after a definition has replaced it.
    late_readings: Vec<String>,
    order: Option<DateOrder>,
    spelling: Spelling,
}

impl Lets {
    /// The most definitions.
    const LIMIT: usize = 1000;

    /// # Errors
    /// If a name is unknown, or a definition or a given input would go unused.
    pub fn bind(
        definitions: &[Let],
        operands: &[Operand],
        order: Option<DateOrder>,
        spelling: Spelling,
    ) -> Result<Self, Error> {
        let mut lets = Self { order, spelling, ..Self::default() };
        if definitions.is_empty() {
            return Ok(lets);
        } else if definitions.len() > Self::LIMIT {
            return Err(Error::in_option(
                "let",
                format!("{} may be given {} times", lets.spelling.of("let"), Self::LIMIT),
            ));
        }
        lets.columns = operands.iter().map(|operand| operand.column.map(str::to_owned)).collect();
        for definition in definitions {
            let step = lets.bind_step(definition, operands).map_err(|reason| lets.fault(&definition.name, &reason))?;
            lets.steps.push(step);
        }
        lets.choose_inputs(operands);
        lets.check_all_used(operands).map(|()| lets)
    }

    /// How a message names a definition.
    fn label(&self, name: &str) -> String {
        format!("{} {}", self.spelling.of("let"), quoted(name))
    }

    fn fault(&self, name: &str, reason: &str) -> Error {
        Error::in_option("let", format!("{}: {reason}", self.label(name)))
    }

    fn bind_step(&mut self, definition: &Let, operands: &[Operand]) -> Result<Step, String> {
        let name = definition.name.clone();
        let field = Field::named(&name);
        if field.is_some_and(|field| !field.is_number() && field.name() == name) {
            return Err(format!(
                "only numbers can be computed; to read a column as {name}, use {}",
                self.spelling.of("map")
            ));
        }
        let mut pieces = Vec::new();
        let mut named = Vec::new();
        let mut find = |name: &str| self.find(name, operands).inspect(|meaning| named.push(*meaning));
        for piece in &definition.pieces {
            pieces.push(match piece {
                Piece::Text(text) => Piece::Text(text.clone()),
                Piece::Number(name) if is_constant(name) && self.spelt_exactly(name, operands)?.is_none() => {
                    Piece::Text(name.clone())
                }
                Piece::Number(name) => Piece::Number(find(name)?),
                Piece::Days(arguments) => {
                    let [start, end] = arguments.each_ref().map(|argument| match argument {
                        DateArgument::Quoted(text) => self.date(text).map(|_| DateArgument::Quoted(text.clone())),
                        DateArgument::Named(name) => match find(name)? {
                            column @ Meaning::Operand(index) if operands[index].column.is_some() => {
                                Ok(DateArgument::Named(column))
                            }
                            _ => Err(format!("days takes dates, and {} is a number", quoted(name))),
                        },
                    });
                    Piece::Days([start?, end?])
                }
            });
        }
        let needs = self.note_readings(&name, named, operands);
        Ok(Step { name, field: field.filter(|field| field.is_number()), pieces, needs })
    }

    /// Records what the definition called `name` reads, and gives the earlier steps that it needs.
    fn note_readings(&mut self, name: &str, named: Vec<Meaning>, operands: &[Operand]) -> Vec<usize> {
        let mut needs = Vec::new();
        for meaning in named {
            let field = match meaning {
                Meaning::Step(index) => {
                    needs.extend(self.steps[index].needs.iter().chain([&index]));
                    needs.sort_unstable();
                    needs.dedup();
                    self.steps[index].field
                }
                Meaning::Operand(index) => operands[index].field,
            };
            if let (Meaning::Operand(index), Some(field)) = (meaning, field)
                && let Some(column) = operands[index].column
                && self.steps.iter().any(|step| step.name == field.name())
            {
                let (reader, input) = (self.label(name), field.name());
                let warning = format!(
                    "{reader} reads column {} as the file has it; for the computed value, write {input}",
                    quoted(column)
                );
                if !self.late_readings.contains(&warning) {
                    self.late_readings.push(warning);
                }
            }
            if !self.named.contains(&meaning) {
                self.named.push(meaning);
                self.named_fields.extend(field);
            }
        }
        needs
    }

    /// The only operand that `is_meant`, if there is one.
    fn only(name: &str, operands: &[Operand], is_meant: impl Fn(&Operand) -> bool) -> Result<Option<Meaning>, String> {
        let mut found = (0..operands.len()).filter(|&index| is_meant(&operands[index]));
        match (found.next(), found.next()) {
            (Some(first), Some(second)) => {
                Err(format!("{} may mean column {} or {}; rename one", quoted(name), first + 1, second + 1))
            }
            (first, _) => Ok(first.map(Meaning::Operand)),
        }
    }

    fn spelt_exactly(&self, name: &str, operands: &[Operand]) -> Result<Option<Meaning>, String> {
        match self.steps.iter().rposition(|step| step.name == name) {
            Some(index) => Ok(Some(Meaning::Step(index))),
            None => Self::only(name, operands, |operand| operand.column == Some(name)),
        }
    }

    /// What a name means: whatever is spelt so, else the input that it names, else a column in any case and spacing.
    fn find(&self, name: &str, operands: &[Operand]) -> Result<Meaning, String> {
        let mut found = self.spelt_exactly(name, operands)?;
        if let Some(field) = Field::named(name).filter(|_| found.is_none()) {
            found = match self.steps.iter().rposition(|step| step.field == Some(field)) {
                Some(index) => Some(Meaning::Step(index)),
                None => Self::only(name, operands, |operand| operand.field == Some(field))?,
            };
        }
        if found.is_none() {
            found = Self::only(name, operands, |operand| operand.column.is_some_and(|own| fold(own) == fold(name)))?;
        }
        found.ok_or_else(|| {
            let (name, noun, own) = (quoted(name), self.spelling.noun, self.spelling.of("let"));
            match operands.iter().filter_map(|operand| operand.column).collect::<Vec<_>>().join(", ") {
                header if header.is_empty() => format!("{name} is neither a {noun} that is given nor an earlier {own}"),
                header => format!(
                    "{name} is no column, no {noun} that is given and no earlier {own}; the header is {}",
                    quoted(&header)
                ),
            }
        })
    }

    /// The last step that names an input gives it. But a short name such as `s` or `t` is only a helper if a later step
    /// reads it and the input has another source.
    fn choose_inputs(&mut self, operands: &[Operand]) {
        for (index, step) in self.steps.iter().enumerate() {
            let Some(field) = step.field else { continue };
            let is_other_operand =
                |operand: &Operand| operand.field == Some(field) && operand.column != Some(&step.name);
            let has_other_source = operands.iter().any(is_other_operand)
                || self.steps.iter().any(|other| other.field == Some(field) && other.name == field.name());
            if step.name == field.name() || !has_other_source || !self.named.contains(&Meaning::Step(index)) {
                self.inputs.retain(|(known, _)| *known != field);
                self.inputs.push((field, index));
            }
        }
    }

    /// A definition that nothing uses is likely a misspelt input, which would take its default.
    fn check_all_used(&self, operands: &[Operand]) -> Result<(), Error> {
        let is_input = |index: usize| self.inputs.iter().any(|&(_, own)| own == index);
        if let Some(index) =
            (0..self.steps.len()).find(|&index| !is_input(index) && !self.named.contains(&Meaning::Step(index)))
        {
            let reason = match self.steps[index].field {
                Some(field) => format!("nothing reads it before {} is defined again", field.name()),
                None => "it is not an input, and no later definition reads it".into(),
            };
            return Err(self.fault(&self.steps[index].name, &reason));
        }
        let unread = operands.iter().enumerate().filter(|(index, operand)| operand.is_given && !self.reads(*index));
        match unread.filter_map(|(_, operand)| operand.field).find(|field| self.computes(*field)) {
            Some(field) => {
                let reason = format!("it does not read {}, which would go unused", self.spelling.of(field.name()));
                Err(self.fault(field.name(), &reason))
            }
            None => Ok(()),
        }
    }

    /// The inputs that are computed.
    pub fn fields(&self) -> impl Iterator<Item = Field> {
        self.inputs.iter().map(|(field, _)| *field)
    }

    pub fn computes(&self, field: Field) -> bool {
        self.fields().any(|own| own == field)
    }

    /// Whether an expression reads the operand.
    pub fn reads(&self, operand: usize) -> bool {
        self.named.contains(&Meaning::Operand(operand))
    }

    /// Whether an expression reads the value that this input has. It is then not foreign to any model.
    pub fn reads_input(&self, field: Field) -> bool {
        match self.inputs.iter().find(|(own, _)| *own == field) {
            Some((_, step)) => self.named.contains(&Meaning::Step(*step)),
            None => self.named_fields.contains(&field),
        }
    }

    /// What may surprise the user: a definition that gives an input under another name, and a column that is read although
    /// an earlier definition has replaced it.
    pub fn warnings(&self) -> impl Iterator<Item = String> {
        let renamed = self.inputs.iter().filter(|(field, step)| self.steps[*step].name != field.name());
        let renamings =
            renamed.map(|(field, step)| format!("reading {} as {}", self.label(&self.steps[*step].name), field.name()));
        renamings.chain(self.late_readings.iter().cloned())
    }

    /// The error of a computed input.
    pub fn input_fault(&self, field: Field, reason: &str) -> Error {
        Error::invalid(field.name(), format!("{}: {reason}", self.label(field.name())))
    }

    /// The expression of a computed input in one row, in the syntax of `Exact`, or why it has none.
    pub fn expression(&self, field: Field, values: &impl OperandValues) -> Option<Result<String, String>> {
        let &(_, last) = self.inputs.iter().find(|(own, _)| *own == field)?;
        let mut texts = vec![String::new(); last + 1];
        for &index in self.steps[last].needs.iter().chain([&last]) {
            match self.fill_in(&self.steps[index], &texts, values) {
                Ok(text) => texts[index] = text,
                Err(reason) if index == last => return Some(Err(reason)),
                Err(reason) => return Some(Err(format!("it needs {}: {reason}", self.label(&self.steps[index].name)))),
            }
        }
        texts.pop().map(|text| Ok(as_cell(field, text)))
    }

    fn fill_in(&self, step: &Step, earlier: &[String], values: &impl OperandValues) -> Result<String, String> {
        let mut text = String::new();
        for piece in &step.pieces {
            let number = match piece {
                Piece::Text(own) => {
                    text += own;
                    continue;
                }
                Piece::Number(Meaning::Step(index)) => earlier[*index].clone(),
                Piece::Number(Meaning::Operand(index)) => {
                    // A cell such as `1)+(2` must not become valid inside brackets.
                    let checked =
                        |number: String| number.parse::<Exact>().map(|_| number).map_err(|error| error.to_string());
                    values.number(*index).and_then(checked).map_err(|reason| self.in_column(*index, reason))?
                }
                Piece::Days([start, end]) => {
                    self.date_of(start, values)?.days_until(self.date_of(end, values)?)?.to_string()
                }
            };
            let is_literal = Literal::scan(number.as_bytes()).is_some_and(|literal| literal.length == number.len());
            text += &if is_literal || step.pieces.len() == 1 { number } else { format!("({number})") };
            if text.len() > Exact::MAX_LENGTH {
                return Err(format!("with its names filled in, it is longer than {} characters", Exact::MAX_LENGTH));
            }
        }
        Ok(text)
    }

    fn in_column(&self, operand: usize, reason: String) -> String {
        match &self.columns[operand] {
            Some(column) => format!("column {}: {reason}", quoted(column)),
            None => reason,
        }
    }

    fn date(&self, text: &str) -> Result<Date, String> {
        Date::read(text, self.order, self.spelling)
    }

    fn date_of(&self, argument: &DateArgument<Meaning>, values: &impl OperandValues) -> Result<Date, String> {
        match argument {
            DateArgument::Quoted(text) => self.date(text),
            DateArgument::Named(Meaning::Operand(index)) => {
                values.text(*index).and_then(|text| self.date(&text)).map_err(|reason| self.in_column(*index, reason))
            }
            DateArgument::Named(Meaning::Step(_)) => unreachable!("binding refuses a number for a date"),
        }
    }
}
