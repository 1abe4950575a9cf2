//! A picture in the DOT language of Graphviz.

use std::fmt::Write;

use crate::api::export::picture::{
    Edge, GOAL_FILL, MARK, Mark, NodeShape, Picture, PictureNode, Stroke,
};

pub(in crate::api::export) fn write(picture: &Picture) -> String {
    let mut out = String::from("digraph thread {\n");
    if !picture.caption.is_empty() {
        let lines: String = picture.caption.iter().map(|line| escape(line) + r"\l").collect();
        let _ = writeln!(out, "  label={};", quoted(&lines));
    }
    let mut first = 0;
    for panel in &picture.panels {
        for (id, node) in (first..).zip(&panel.nodes) {
            let _ = writeln!(out, "  {id} [{}];", node_attributes(node));
        }
        for edge in &panel.edges {
            let (from, to) = (first + edge.source, first + edge.target);
            let _ = writeln!(out, "  {from} -> {to}{};", edge_attributes(edge));
        }
        first += panel.nodes.len();
    }
    out + "}\n"
}

fn node_attributes(node: &PictureNode) -> String {
    let shape = match node.shape {
        NodeShape::Entry => "plaintext",
        NodeShape::Chance => "point",
        NodeShape::Step => "box",
        NodeShape::Stop => "doublecircle",
        NodeShape::Dead => "circle",
    };
    let mut out = format!("shape={shape}, label={}", quoted(&escape(&node.text)));
    if node.mark != Mark::None {
        let _ = write!(out, ", color=\"{MARK}\", penwidth=2");
    }
    if node.mark == Mark::Goal {
        let _ = write!(out, ", style=filled, fillcolor=\"{GOAL_FILL}\"");
    }
    out
}

fn edge_attributes(edge: &Edge) -> String {
    let mut attributes = Vec::new();
    if !edge.label.is_empty() {
        attributes.push(format!("label={}", quoted(&escape(&edge.label))));
    }
    match edge.stroke {
        Stroke::Solid => {}
        Stroke::Dashed => attributes.push("style=dashed".into()),
        Stroke::Dotted => attributes.push("style=dotted".into()),
    }
    if edge.marked {
        attributes.push(format!("color=\"{MARK}\", penwidth=2"));
    }
    if attributes.is_empty() { String::new() } else { format!(" [{}]", attributes.join(", ")) }
}

/// Graphviz reads both escapes and HTML entities in a label.
fn escape(text: &str) -> String {
    text.replace('\\', r"\\").replace('"', "\\\"").replace('&', "&amp;")
}

/// Graphviz refuses a string of more than 16 kB, so a long one is written as a sum of parts.
fn quoted(escaped: &str) -> String {
    let (mut out, mut length, mut last) = (String::from('"'), 0, ' ');
    for c in escaped.chars() {
        if length >= 2000 && last != '\\' {
            out.push_str("\" + \"");
            length = 0;
        }
        out.push(c);
        (length, last) = (length + 1, c);
    }
    out + "\""
}
