//! Reads `NAME=EXPRESSION`: a number in the syntax of `Exact` that may also hold names and `days(a, b)`.

use std::str::FromStr;

use super::quoted;
use crate::Exact;
use crate::exact::{Literal, check_syntax, is_function};

/// A value that the user defines for each row.
#[derive(Clone, Debug)]
pub(crate) struct Let {
    pub(super) name: String,
    pub(super) pieces: Vec<Piece<String>>,
}

/// A stretch of an expression. `N` is a name, or later what it stands for.
#[derive(Clone, Debug)]
pub(super) enum Piece<N> {
    /// Literals, operators and the names of functions.
    Text(String),
    Number(N),
    Days([DateArgument<N>; 2]),
}

#[derive(Clone, Debug)]
pub(super) enum DateArgument<N> {
    Named(N),
    Quoted(String),
}

impl FromStr for Let {
    type Err = String;

    fn from_str(text: &str) -> Result<Self, String> {
        const FORM: &str = "expected NAME=EXPRESSION, such as rate=ln(1+rate)";
        if text.len() > Exact::MAX_LENGTH {
            return Err(format!("it is longer than {} characters", Exact::MAX_LENGTH));
        }
        let mut scanner = Scanner { rest: text };
        let name = scanner.name()?.filter(|_| scanner.take('=')).ok_or(FORM)?;
        let pieces = scanner.pieces()?;
        let with_blanks: String =
            pieces.iter().map(|piece| if let Piece::Text(text) = piece { text.as_str() } else { "(1)" }).collect();
        check_syntax(with_blanks.trim()).map_err(|reason| {
            let is_shown = reason.contains("(1)") && !text.contains("(1)");
            if is_shown { reason + ", where (1) stands for a name" } else { reason }
        })?;
        Ok(Self { name, pieces })
    }
}

impl Let {
    /// The names that its expression reads.
    pub(super) fn names(&self) -> impl Iterator<Item = &String> {
        self.pieces
            .iter()
            .flat_map(|piece| match piece {
                Piece::Text(_) => [None, None],
                Piece::Number(name) => [Some(name), None],
                Piece::Days(dates) => {
                    dates.each_ref().map(|date| if let DateArgument::Named(name) = date { Some(name) } else { None })
                }
            })
            .flatten()
    }
}

fn starts_name(character: char) -> bool {
    character.is_alphabetic() || character == '_'
}

/// A name as it must be written in an expression.
pub(super) fn written(name: &str) -> String {
    let is_plain =
        !name.starts_with('`') && Scanner { rest: name }.name().is_ok_and(|read| read.as_deref() == Some(name));
    if is_plain { name.to_owned() } else { format!("`{name}`") }
}

struct Scanner<'a> {
    rest: &'a str,
}

impl Scanner<'_> {
    /// Skips spaces, and then `wanted` if it comes next.
    fn take(&mut self, wanted: char) -> bool {
        self.rest.trim_start().strip_prefix(wanted).map(|rest| self.rest = rest).is_some()
    }

    /// The text up to the next `mark`, which is skipped.
    fn until(&mut self, mark: char) -> Result<String, String> {
        let (inside, rest) =
            self.rest.split_once(mark).ok_or_else(|| format!("a {mark} is opened and never closed"))?;
        self.rest = rest;
        Ok(inside.to_owned())
    }

    /// The name that comes next, if one does: anything in backticks, or letters, digits, underscores and dots.
    fn name(&mut self) -> Result<Option<String>, String> {
        if self.take('`') {
            return self.until('`').map(Some);
        }
        let start = self.rest.trim_start();
        if !start.starts_with(starts_name) {
            return Ok(None);
        }
        self.rest = start.trim_start_matches(|c: char| c.is_alphanumeric() || c == '_' || c == '.');
        Ok(Some(start[..start.len() - self.rest.len()].to_owned()))
    }

    fn pieces(&mut self) -> Result<Vec<Piece<String>>, String> {
        let mut pieces = Vec::new();
        self.rest = self.rest.trim();
        while let Some(next) = self.rest.chars().next() {
            let name = if next.is_whitespace() { None } else { self.name()? };
            let is_call = next != '`' && self.rest.trim_start().starts_with('(');
            pieces.push(match name {
                Some(name) if is_call && name.eq_ignore_ascii_case("days") => self.days()?,
                Some(name) if is_call && is_function(&name) => Piece::Text(name),
                Some(name) if is_call => {
                    return Err(format!("there is no function {}, only sqrt, exp, ln, gamma and days", quoted(&name)));
                }
                Some(name) => Piece::Number(name),
                None if next == '"' => return Err("a date in quotes may stand only in days(a, b)".into()),
                None => {
                    // A literal is taken whole, so that the e of 1e5 is no name.
                    let length = Literal::scan(self.rest.as_bytes()).map_or(next.len_utf8(), |literal| literal.length);
                    let (text, rest) = self.rest.split_at(length);
                    self.rest = rest;
                    Piece::Text(if next.is_whitespace() { " " } else { text }.to_owned())
                }
            });
        }
        Ok(pieces)
    }

    /// Reads the brackets after `days`.
    fn days(&mut self) -> Result<Piece<String>, String> {
        const FORM: &str =
            r#"days takes two dates, each a column or in double quotes, as in days("2002-04-18", expiry)"#;
        let mut argument_after = |mark: char| match self.take(mark) {
            true if self.take('"') => self.until('"').map(DateArgument::Quoted),
            true => self.name()?.map(DateArgument::Named).ok_or(FORM.to_owned()),
            false => Err(FORM.to_owned()),
        };
        let arguments = [argument_after('(')?, argument_after(',')?];
        if self.take(')') { Ok(Piece::Days(arguments)) } else { Err(FORM.into()) }
    }
}
