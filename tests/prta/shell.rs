//! The habits of a command: help, completions, colour, pipes and output files.

use std::process::Stdio;

use crate::common::{Run, Scratch, command, prta, root};

/// The commands that the help of `parent` lists.
fn commands(parent: &[&str]) -> Vec<String> {
    let help = prta(&[parent, &["--help"]].concat()).exits(0).stdout;
    let listed = help.lines().skip_while(|line| *line != "Commands:").skip(1);
    let names = listed.map_while(|line| line.split_whitespace().next());
    names.filter(|name| *name != "help").map(String::from).collect()
}

#[test]
fn every_command_has_examples_in_its_help_and_a_place_in_the_manual() {
    let manual = std::fs::read_to_string(root().join("docs/commands.md")).unwrap();
    assert!(commands(&[]).len() >= 10);
    for name in commands(&[]) {
        prta(&[&name, "--help"]).exits(0).prints("Examples:");
        assert!(manual.contains(&format!("`prta {name}")), "{name}");
    }
    for name in commands(&["axioms"]) {
        prta(&["axioms", &name, "--help"]).exits(0).prints("Examples:");
    }
}

#[test]
fn the_version_is_the_crates() {
    let expected = format!("prta {}\n", env!("CARGO_PKG_VERSION"));
    assert_eq!(prta(&["--version"]).exits(0).stdout, expected);
}

#[test]
fn completions_know_the_commands_and_options() {
    for shell in ["bash", "zsh", "fish", "elvish", "powershell"] {
        prta(&["completions", shell]).exits(0).prints("normalize").prints("max-memory");
    }
}

#[test]
fn colour_is_off_in_pipes_in_json_and_under_no_color() {
    let coloured = |arguments: &[&str], variables: &[&str]| {
        let mut command = command(root(), arguments);
        let run = Run::of(command.envs(variables.iter().map(|name| (name, "1"))), b"");
        (run.stdout + &run.stderr).contains('\x1b')
    };
    for arguments in [&["check", "S", "D"][..], &["check", "S", "?"], &["--help"]] {
        assert!(!coloured(arguments, &[]));
        assert!(coloured(arguments, &["CLICOLOR_FORCE"]));
        assert!(!coloured(arguments, &["CLICOLOR_FORCE", "NO_COLOR"]));
    }
    assert!(!coloured(&["check", "S", "D", "--json"], &["CLICOLOR_FORCE"]));
}

#[test]
fn a_closed_pipe_is_quiet_and_keeps_the_status() {
    for (arguments, code) in
        [(&["check", "S", "D"][..], 1), (&["axioms", "list"], 0), (&["--help"], 0)]
    {
        let (reader, writer) = std::io::pipe().unwrap();
        drop(reader);
        let output = command(root(), arguments).stdout(writer).stderr(Stdio::piped()).output();
        let output = output.unwrap();
        assert_eq!((output.status.code(), &output.stderr[..]), (Some(code), &b""[..]));
    }
}

#[cfg(target_os = "linux")]
#[test]
fn a_full_disk_is_an_error() {
    let full = std::fs::File::options().write(true).open("/dev/full").unwrap();
    let output = command(root(), &["normalize", "S"]).stdout(full).output().unwrap();
    assert_eq!(output.status.code(), Some(2));
    assert!(String::from_utf8_lossy(&output.stderr).contains("cannot write the output"));
}

#[test]
fn an_unwritable_proof_is_an_error_and_leaves_nothing() {
    let scratch = Scratch::new();
    scratch.write("folder/file", "");
    for path in ["absent/p.prta", "folder", "folder/file/p.prta"] {
        let arguments = ["check", "sd(S)", "D", "--proof", path];
        scratch.prta(&arguments).exits(2).complains(&format!("cannot write {path}: "));
        let json = scratch.prta(&[&arguments[..], &["--json"]].concat()).exits(2).json();
        assert_eq!([&json["verdict"], &json["error"]["status"]], ["equal", "error"]);
    }
    assert_eq!(std::fs::read_dir(scratch.path()).unwrap().count(), 1);
}

#[cfg(unix)]
#[test]
fn writing_follows_a_link_and_keeps_permissions() {
    use std::os::unix::fs::{PermissionsExt, symlink};
    let scratch = Scratch::new();
    let target = scratch.write("target", "").path().join("target");
    std::fs::set_permissions(&target, PermissionsExt::from_mode(0o640)).unwrap();
    symlink("target", scratch.path().join("link")).unwrap();
    scratch.prta(&["check", "sd(S)", "D", "--proof", "link"]).exits(0);
    assert!(scratch.read("target").contains("DT2"));
    assert_eq!(target.metadata().unwrap().permissions().mode() & 0o777, 0o640);
}

#[cfg(target_os = "linux")]
#[test]
fn a_proof_sent_to_redirected_standard_output_does_not_replace_the_file() {
    let scratch = Scratch::new();
    let log = scratch.write("log", "before\n").path().join("log");
    let log = std::fs::File::options().append(true).open(log).unwrap();
    let mut command = command(root(), &["check", "sd(S)", "D", "--proof", "/dev/stdout"]);
    assert!(command.stdout(log).status().unwrap().success());
    let log = scratch.read("log");
    assert!(log.starts_with("before\nequal\n") && log.contains("by DT2"), "{log}");
}
