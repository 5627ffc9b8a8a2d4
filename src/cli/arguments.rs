//! Lets `--x -1/2 -pi` through to clap, which would take the values for flags.

use std::ffi::OsString;
use std::path::Path;

use clap::Command;

use super::inputs::{FLAGS, field_of_flag};
use crate::table::Field;

/// Rewrites `--x a b` as `--x=a --x=b`. A list ends at the next `--name`, or at a command's FILE.
pub(super) fn attach_values(args: Vec<OsString>, program: &Command) -> Vec<OsString> {
    let command = args.get(1).and_then(|name| program.find_subcommand(name));
    let takes_file = command.is_some_and(|command| command.get_positionals().next().is_some());
    let mut attached = Vec::with_capacity(args.len());
    let mut args = args.into_iter().peekable();
    while let Some(arg) = args.next() {
        if arg == "--" {
            attached.push(arg);
            break;
        }
        let flag = arg
            .to_str()
            .and_then(|text| text.strip_prefix("--"))
            .map(|text| text.split_once('=').map_or((text, false), |(name, _)| (name, true)));
        let Some((field, mut has_value)) = flag.and_then(|(name, has_value)| Some((field_of_flag(name)?, has_value)))
        else {
            attached.push(arg);
            continue;
        };
        if has_value {
            attached.push(arg);
        }
        while let Some(value) = args.next_if(|next| is_value(field, next, takes_file && has_value)) {
            let mut joined = OsString::from(FLAGS.of(field.name()) + "=");
            joined.push(value);
            attached.push(joined);
            has_value = true;
        }
        if !has_value {
            attached.push(FLAGS.of(field.name()).into());
        }
    }
    attached.extend(args);
    attached
}

fn is_value(field: Field, arg: &OsString, may_be_file: bool) -> bool {
    let text = arg.to_string_lossy();
    let is_flag = text.starts_with("--") || text == "-h" || text == "-o";
    let is_file = || Path::new(arg).exists() || text.split(':').any(|part| field.parse(part).is_err());
    !(is_flag || (may_be_file && is_file()))
}
