//! A limit gives `unknown`, says whether to raise it, and never gives a verdict.

use std::process::Stdio;

use crate::common::{Scratch, command, prta, root};

/// Equal to `FOR_EVER`, but with infinitely many states.
pub const COUNTING: &str = "hide(rec X { X = n.succ -> a -> X } / n.Counter(0))";
pub const FOR_EVER: &str = "rec Y { Y = a -> Y }";

/// An interleaving that is finite, and far too large.
pub fn explosion() -> String {
    let threads: Vec<_> = (0..12).map(|i| format!("a{i} -> ").repeat(12) + "S").collect();
    format!("si[uniform]({})", threads.join(", "))
}

#[test]
fn each_limit_names_its_option() {
    let (large, deadlocked) = (explosion(), format!("sd({})", explosion()));
    let runs = [
        (&*large, &*deadlocked, ["--timeout", "0.2"], "time"),
        (&large, &deadlocked, ["--max-memory", "5"], "memory"),
        (COUNTING, FOR_EVER, ["--timeout", "0.2"], "time"),
        (COUNTING, FOR_EVER, ["--max-memory", "5"], "memory"),
        (COUNTING, FOR_EVER, ["--max-states", "500"], "states"),
        ("S", "S", ["--timeout", "0"], "time"),
    ];
    for (left, right, [option, value], limit) in runs {
        let run = prta(&["check", left, right, option, value]).exits(3).prints(option);
        assert!(run.stdout.starts_with("unknown\n"), "{run:?}");
        let json = prta(&["check", left, right, option, value, "--json"]).exits(3).json();
        assert_eq!([&json["verdict"], &json["error"]["limit"]], ["unknown", limit]);
        let run = prta(&["normalize", left, option, value]).exits(3).complains(option);
        assert_eq!(run.stdout, "");
    }
}

#[test]
fn infinitely_many_states_give_a_depth_or_a_difference() {
    let run = prta(&["check", COUNTING, FOR_EVER, "--max-states", "500", "--json"]).exits(3);
    assert!(run.json()["depth"].as_u64().unwrap() >= 10, "{run:?}");
    prta(&["check", COUNTING, "a -> a -> a -> b -> S"]).exits(1);
}

#[test]
fn no_command_advises_a_higher_limit_for_infinitely_many_states() {
    let countdown = "hide(rec X { X = a -> X <| n.pred |> S } / n.Counter(1000000))";
    let commands: [&[&str]; 5] =
        [&["check", FOR_EVER], &["prob"], &["normalize"], &["draw"], &["export", "prism"]];
    for command in commands {
        for limit in [["--max-states", "500"], ["--max-memory", "2"]] {
            let message = |thread| {
                let json = prta(&[command, &[thread, "--json"], &limit].concat()).exits(3).json();
                assert_eq!(json["error"]["limit"], limit[0]["--max-".len()..]);
                json["error"]["message"].as_str().unwrap().to_owned()
            };
            let (endless, finite) = (message(COUNTING), message(countdown));
            assert!(endless.contains("infinitely many") && !endless.contains("help"), "{endless}");
            assert!(finite.ends_with("may help") && !finite.contains("infinite"), "{finite}");
        }
    }
}

#[test]
fn a_limit_in_a_loaded_script_is_a_verdict_of_unknown() {
    let scratch = Scratch::new();
    scratch.write("long.prta", format!("let A = {}S", "a -> ".repeat(50_000)));
    let run = scratch.prta(&["check", "A", "A", "--load", "long.prta", "--max-memory", "1"]);
    assert!(run.exits(3).stdout.starts_with("unknown\n"));
}

/// The probability of reaching each level is one bit longer than that of the last.
#[test]
fn the_long_probabilities_in_a_deep_choice_count_as_memory() {
    let waiting: String = (1..20_000).map(|i| format!("(S +[1/{i}] D) +[1/2] ")).collect();
    let scratch = Scratch::new();
    scratch.write("waiting", waiting + "D").write("flat", "S +[1/2] ".repeat(20_000) + "D");
    let check = |term| scratch.prta(&["check", term, "S", "--no-witness", "--max-memory", "30"]);
    check("@waiting").exits(3).prints("--max-memory");
    check("@flat").exits(1);
}

#[test]
fn the_timeout_ends_a_wait_for_input() {
    let mut command = command(root(), &["check", "-", "S", "--timeout", "0.1"]);
    let mut child = command.stdin(Stdio::piped()).stdout(Stdio::piped()).spawn().unwrap();
    let _held_open = child.stdin.take();
    let output = child.wait_with_output().unwrap();
    assert_eq!(output.status.code(), Some(3));
    assert!(output.stdout.starts_with(b"unknown\n"));
}

#[test]
fn a_proof_beyond_the_limits_leaves_the_verdict_and_no_file() {
    let threads: Vec<_> = (0..4).map(|i| format!("a{i} -> ").repeat(5) + "S").collect();
    let interleaved =
        |order: [usize; 4]| format!("si[uniform]({})", order.map(|i| &*threads[i]).join(", "));
    let (left, right) = (interleaved([0, 1, 2, 3]), interleaved([0, 3, 1, 2]));
    let (scratch, claim) = (Scratch::new(), ["check", &left, &right, "--max-memory"]);
    let decides = |megabytes: &&str| scratch.prta(&[&claim[..], &[megabytes]].concat()).code == 0;
    let least = ["1", "2", "4", "8", "16", "32"].into_iter().find(decides).unwrap();
    let run = scratch.prta(&[&claim[..], &[least, "--proof", "p.prta"]].concat());
    assert!(run.exits(3).complains("no proof").stdout.starts_with("equal\n"));
    assert!(!scratch.path().join("p.prta").exists());
}

#[test]
fn a_lemma_names_the_limit_that_ended_it() {
    let scratch = Scratch::new();
    scratch.write(
        "endless.prta",
        "let C = hide(rec X { X = n.succ -> a -> X } / n.Counter(0))
         lemma endless: C = rec Y { Y = a -> Y } proof C = rec Y { Y = a -> Y } by auto qed",
    );
    let run = scratch.prta(&["replay", "--json", "--max-memory", "2", "endless.prta"]);
    assert_eq!(run.exits(3).json()["findings"][0]["limit"], "memory");
}
