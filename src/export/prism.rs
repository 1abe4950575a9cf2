//! A state graph in the PRISM language.
//!
//! The variable `s` is 0 at `S`, 1 at `D` and 2 at the start, and each action has a value of its
//! own. Where a reply can change what follows, the two replies are the choices of a decision process.

use std::fmt::Write;

use rustc_hash::FxHashMap;

use super::Listing;
use crate::error::{Error, Result};
use crate::graph::Node;
use crate::model::{Label, StateGraph};
use crate::number::Number;

const START: usize = 2;

pub(super) fn write(mut listing: Listing<'_>) -> Result<String> {
    let graph = listing.graph;
    let (mut values, mut actions, mut last) = (vec![0; graph.len()], Vec::new(), START);
    for node in 0..graph.len() as Node {
        match graph.label(node) {
            Label::Thread | Label::Stop => {}
            Label::Dead => values[node as usize] = 1,
            Label::Action(action) => {
                last += 1;
                values[node as usize] = last;
                actions.push((node, action));
            }
            Label::Fork => {
                let help = "interleaving removes forks, as in `si[cyclic](x)`".to_owned();
                return Err(
                    Error::new("this thread forks, which PRISM cannot express").with_help(help)
                );
            }
        }
    }
    let mut commands = format!("  [] s<{START} -> true;\n");
    let _ = writeln!(commands, "  [] s={START} -> {};", updates(graph, graph.roots[0], &values));
    let (mut kind, mut numbers) = ("dtmc", FxHashMap::default());
    for (head, action) in actions {
        let (next, name) = (numbers.len() + 1, listing.action(action)?);
        let label = identifier(*numbers.entry(action).or_insert(next), &name);
        for (reply, state) in listing.branches(head) {
            let suffix = reply.map(|reply| format!("_{reply}")).unwrap_or_default();
            let (value, updates) = (values[head as usize], updates(graph, state, &values));
            kind = if reply.is_some() { "mdp" } else { kind };
            listing.add(
                &mut commands,
                &format!("  [{label}{suffix}] s={value} -> {updates}; // {name}\n"),
            )?;
        }
    }
    Ok(format!(
        "{kind}

module thread
  s : [0..{last}] init {START};
{commands}endmodule

label \"termination\" = s=0;
label \"inaction\" = s=1;

rewards \"actions\"
  s>{START} : 1;
endrewards
"
    ))
}

fn updates(graph: &StateGraph, state: Node, values: &[usize]) -> String {
    let update =
        |(head, p): &(Node, Number)| format!("{}:(s'={})", literal(p), values[*head as usize]);
    graph.outcomes(state).iter().map(update).collect::<Vec<_>>().join(" + ")
}

/// PRISM's integers have 32 bits, so the parts of a long fraction are written as decimals.
fn literal(probability: &Number) -> String {
    let text = probability.to_string();
    match text.split_once('/') {
        Some((above, below)) if below.parse::<i32>().is_err() => format!("{above}.0/{below}.0"),
        _ => text,
    }
}

/// Identifiers are ASCII. The number keeps those of different actions apart, and from keywords.
fn identifier(number: usize, name: &str) -> String {
    let words = name.split(|c: char| !c.is_ascii_alphanumeric()).filter(|word| !word.is_empty());
    words.fold(format!("a{number}"), |identifier, word| identifier + "_" + word)
}
