//! The licence notice and the shell completions.

use crate::support::{command, tempered};

#[test]
fn the_version_and_the_notice_say_whether_lgpl_code_is_linked() {
    let [version, notice] = ["--version", "notice"].map(|arguments| tempered(arguments).exits(0).stdout);
    assert_eq!(version.lines().next(), Some(concat!("tempered ", env!("CARGO_PKG_VERSION"))));
    assert!(notice.starts_with(include_str!("../../NOTICE")));
    for text in [version, notice] {
        assert_eq!(text.contains("This build links GMP"), cfg!(feature = "mpfr"), "{text}");
        assert_eq!(text.contains("no code under the LGPL"), !cfg!(feature = "mpfr"), "{text}");
    }
}

#[test]
fn every_shell_completes_commands_and_inputs() {
    for shell in ["bash", "elvish", "fish", "powershell", "zsh"] {
        let script = tempered(&format!("completions {shell}")).exits(0).stdout;
        assert!(script.contains("quantile") && script.contains("lambda-m"), "{shell}");
    }
    tempered("completions cmd").exits(2).says("zsh");
}

#[test]
fn a_closed_pipe_ends_them_quietly() {
    for arguments in ["notice", "completions bash"] {
        let (reader, writer) = std::io::pipe().unwrap();
        drop(reader);
        let output = command(arguments).stdout(writer).output().unwrap();
        assert_eq!((output.status.code(), output.stderr), (Some(0), Vec::new()));
    }
}
