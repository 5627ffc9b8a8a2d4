//! Text in XML, of which SVG is a kind.

use std::fmt::{self, Display, Write};

/// Text for an attribute or an element.
pub(crate) struct Escaped<'a>(pub &'a str);

impl Display for Escaped<'_> {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.0.chars().try_for_each(|character| match character {
            '&' => formatter.write_str("&amp;"),
            '<' => formatter.write_str("&lt;"),
            '>' => formatter.write_str("&gt;"),
            '"' => formatter.write_str("&quot;"),
            // XML 1.0 has no way to write these, or most control characters.
            '\u{fffe}' | '\u{ffff}' => formatter.write_char(char::REPLACEMENT_CHARACTER),
            _ if character.is_control() => formatter.write_char(' '),
            _ => formatter.write_char(character),
        })
    }
}
