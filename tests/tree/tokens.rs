//! Splits Rust source into words and punctuation, which is enough to find the paths in it.

/// The words, `::` and single punctuation marks of `source`. Comments, strings and characters are left out.
pub fn tokens(source: &str) -> Vec<&str> {
    let mut found = Vec::new();
    let mut rest = source.trim_start();
    while let Some(first) = rest.chars().next() {
        let skipped = comment_length(rest).or_else(|| string_length(rest)).or_else(|| character_length(rest));
        let length = match skipped {
            Some(length) => length,
            None if is_word(rest) => rest.find(|c| !is_in_word(c)).unwrap_or(rest.len()),
            None if rest.starts_with("::") => 2,
            None => first.len_utf8(),
        };
        if skipped.is_none() {
            found.push(&rest[..length]);
        }
        rest = rest[length..].trim_start();
    }
    found
}

pub fn is_word(token: &str) -> bool {
    token.starts_with(is_in_word)
}

fn is_in_word(character: char) -> bool {
    character.is_alphanumeric() || character == '_'
}

/// The length of the comment with which `text` starts, if it does. Block comments are taken not to nest.
fn comment_length(text: &str) -> Option<usize> {
    match text.get(..2)? {
        "//" => Some(text.find('\n').unwrap_or(text.len())),
        "/*" => Some(text.find("*/")? + 2),
        _ => None,
    }
}

/// The length of the string literal with which `text` starts, if it does.
fn string_length(text: &str) -> Option<usize> {
    if let Some(raw) = text.strip_prefix("br").or_else(|| text.strip_prefix('r')) {
        let hashes = raw.len() - raw.trim_start_matches('#').len();
        let body = raw[hashes..].strip_prefix('"')?;
        let closing = format!("\"{}", &raw[..hashes]);
        return Some(text.len() - body.len() + body.find(&closing)? + closing.len());
    }
    let mut is_escaped = false;
    let end = text.strip_prefix('"')?.find(|character| {
        let is_end = character == '"' && !is_escaped;
        is_escaped = character == '\\' && !is_escaped;
        is_end
    });
    Some(end? + 2)
}

/// The length of the character literal with which `text` starts, if it does. A lifetime is not one.
fn character_length(text: &str) -> Option<usize> {
    let body = text.strip_prefix('\'')?;
    let inside = match body.chars().next()? {
        '\\' => 2 + body[2..].find('\'')?,
        character => character.len_utf8(),
    };
    body[inside..].starts_with('\'').then_some(inside + 2)
}

#[test]
fn comments_and_literals_hide_their_text() {
    let source = r##"a::b /* c */ "d \" e" r#"f " g"# '"' '\'' &'h i // j"##;
    assert_eq!(tokens(source), ["a", "::", "b", "&", "'", "h", "i"]);
}
