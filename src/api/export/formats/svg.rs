//! A picture as SVG. The font has a fixed pitch, so the width of a text is known.

use std::fmt::Write;

use unicode_width::UnicodeWidthStr;

use super::layout::{Layout, Link, MAX_CELLS, Point, lay_out, middle, spline};
use super::picture::{Edge, GOAL_FILL, INK, MARK, Mark, Node, Panel, Picture, Shape, Stroke};
use crate::base::error::{Error, Result, abridge};
use crate::base::limits::Budget;

const MARGIN: i64 = 16;
const PANEL_GAP: i64 = 56;
const LINE: i64 = 18;
/// How far an edge from a node to itself stands out.
const LOOP: i64 = 30;
const SLIGHT_SLANT: i64 = 16;
const NODE_FONT: i64 = 14;
const LABEL_FONT: i64 = 12;

pub(super) fn write(picture: &Picture, budget: &mut Budget) -> Result<String> {
    let mut layouts = Vec::new();
    for panel in &picture.panels {
        let layout = arrange(panel, budget).map_err(|limit| Error::reached(limit, budget))?;
        layouts.push(layout.ok_or_else(too_large)?);
    }
    let drawn = layouts.iter().map(|layout| layout.size[0] + PANEL_GAP).sum::<i64>() - PANEL_GAP;
    let lines = || picture.caption.iter().map(|line| text_width(&abridge(line), LABEL_FONT));
    let width = lines().fold(drawn, i64::max) + 2 * MARGIN;
    let mut bottom = MARGIN + layouts.iter().map(|layout| layout.size[1]).max().unwrap_or(0);

    let (mut body, mut left) = (String::new(), (width - drawn) / 2);
    for (panel, layout) in picture.panels.iter().zip(&layouts) {
        let _ =
            writeln!(body, r#"<g transform="translate({left} {MARGIN})" text-anchor="middle">"#);
        draw_panel(panel, layout, &mut body);
        body.push_str("</g>\n");
        left += layout.size[0] + PANEL_GAP;
    }
    bottom += if picture.caption.is_empty() { 0 } else { LINE };
    for line in &picture.caption {
        let style = r#" xml:space="preserve""#;
        text([MARGIN, bottom + LINE / 2], line, LABEL_FONT, (INK, style), &mut body);
        bottom += LINE;
    }
    let height = bottom + MARGIN;
    let arrows = [INK, MARK].map(arrowhead).concat();
    Ok(format!(
        r#"<svg xmlns="http://www.w3.org/2000/svg" width="{width}" height="{height}" viewBox="0 0 {width} {height}" font-family="DejaVu Sans Mono, Menlo, monospace">
<defs>
{arrows}</defs>
<rect width="{width}" height="{height}" fill="white"/>
{body}</svg>
"#
    ))
}

fn too_large() -> Error {
    let message = format!("the layout has more than the fixed limit of {MAX_CELLS} parts");
    Error::unknown(message).with_help("minimise it, draw `proj[n](x)`, or use DOT".to_owned())
}

fn text_width(text: &str, font: i64) -> i64 {
    (text.width() as i64 * font * 61 + 99) / 100
}

fn size(node: &Node) -> Point {
    let width = text_width(&abridge(&node.text), NODE_FONT);
    match node.shape {
        Shape::Entry if node.text.is_empty() => [0, 0],
        Shape::Entry => [width, LINE],
        Shape::Chance => [10, 10],
        Shape::Stop | Shape::Dead => [30, 30],
        Shape::Step => [(width + 18).max(34), 28],
    }
}

fn label_size(edge: &Edge) -> Point {
    if edge.label.is_empty() {
        return [0, 0];
    }
    [text_width(&abridge(&edge.label), LABEL_FONT) + 4, LABEL_FONT + 4]
}

fn is_loop(edge: &&Edge) -> bool {
    edge.ends[0] == edge.ends[1]
}

fn arrange(panel: &Panel, budget: &mut Budget) -> Result<Option<Layout>, crate::Limit> {
    let mut sizes: Vec<Point> = panel.nodes.iter().map(size).collect();
    for edge in panel.edges.iter().filter(is_loop) {
        sizes[edge.ends[0]][0] += 2 * (LOOP + label_size(edge)[0]);
    }
    let links = panel.edges.iter().filter(|edge| !is_loop(edge));
    let links: Vec<_> =
        links.map(|edge| Link { ends: edge.ends, label: label_size(edge) }).collect();
    lay_out(&sizes, &links, budget)
}

fn draw_panel(panel: &Panel, layout: &Layout, out: &mut String) {
    let (mut routes, mut labels) = (layout.routes.iter(), String::new());
    for edge in &panel.edges {
        let ends = edge.ends.map(|end| (&panel.nodes[end], layout.nodes[end]));
        let [width, height] = label_size(edge);
        let (path, [x, y]) = match if is_loop(&edge) { None } else { routes.next() } {
            Some(route) => (curve(ends, route), middle(route[0])),
            None => ring(ends[0], width),
        };
        let (colour, thickness) = if edge.marked { (MARK, "2.2") } else { (INK, "1.2") };
        let dashes = match edge.stroke {
            Stroke::Solid => "",
            Stroke::Dashed => r#" stroke-dasharray="6 4""#,
            Stroke::Dotted => r#" stroke-dasharray="2 3""#,
        };
        let _ = writeln!(
            out,
            r#"<path d="{path}" fill="none" stroke="{colour}" stroke-width="{thickness}"{dashes} marker-end="url(#arrow-{})"/>"#,
            &colour[1..]
        );
        if width > 0 {
            let (left, top) = (x - width / 2, y - height / 2);
            let _ = writeln!(
                labels,
                r#"<rect x="{left}" y="{top}" width="{width}" height="{height}" fill="white"/>"#
            );
            text([x, y], &edge.label, LABEL_FONT, (colour, ""), &mut labels);
        }
    }
    out.push_str(&labels);
    panel.nodes.iter().zip(&layout.nodes).for_each(|(node, &centre)| draw_node(node, centre, out));
}

/// Where an edge from `other` meets the outline of a node.
fn port((node, [x, y]): (&Node, Point), other: Point) -> Point {
    let ([width, height], dx, dy) = (size(node), other[0] - x, other[1] - y);
    if matches!(node.shape, Shape::Entry | Shape::Step) {
        let reach = (width / 2 - 6).max(0);
        return [x + (dx * 2 / 5).clamp(-reach, reach), y + dy.signum() * height / 2];
    }
    let length = (dx * dx + dy * dy).isqrt().max(1);
    [x + dx * width / 2 / length, y + dy * width / 2 / length]
}

fn curve([source, target]: [(&Node, Point); 2], route: &[[Point; 2]]) -> String {
    let mut points = vec![port(source, middle(route[0]))];
    for (index, &passage) in route.iter().enumerate() {
        // Among nodes, an edge that comes or goes at a slant must not cut the corner.
        let slants = |other: usize| (route[other][0][0] - passage[0][0]).abs() > SLIGHT_SLANT;
        if index % 2 == 1 && (slants(index - 1) || slants(index + 1)) {
            points.extend(passage);
        } else {
            points.push(middle(passage));
        }
    }
    points.push(port(target, points[points.len() - 1]));
    spline(&points)
}

/// An edge from a node to itself, and the centre of its label.
fn ring((node, [x, y]): (&Node, Point), label_width: i64) -> (String, Point) {
    let side = x + size(node)[0] / 2;
    let path = format!("M{side} {}c{1} -16 {1} 28 0 12", y - 6, LOOP + 4);
    (path, [side + LOOP + label_width / 2, y])
}

fn arrowhead(colour: &str) -> String {
    format!(
        r#"<marker id="arrow-{}" markerUnits="userSpaceOnUse" markerWidth="9" markerHeight="8" refX="8" refY="4" orient="auto"><path d="M0 0L9 4L0 8z" fill="{colour}"/></marker>
"#,
        &colour[1..]
    )
}

fn draw_node(node: &Node, centre @ [x, y]: Point, out: &mut String) {
    let [width, height] = size(node);
    let (colour, thickness) = if node.mark == Mark::None { (INK, "1.2") } else { (MARK, "2.2") };
    let fill = match node.mark {
        _ if node.shape == Shape::Chance => colour,
        Mark::Goal => GOAL_FILL,
        _ => "white",
    };
    let paint = format!(r#"fill="{fill}" stroke="{colour}" stroke-width="{thickness}""#);
    let circle = |radius| format!("<circle cx=\"{x}\" cy=\"{y}\" r=\"{radius}\" {paint}/>\n");
    let (left, top) = (x - width / 2, y - height / 2);
    *out += &match node.shape {
        Shape::Entry => String::new(),
        Shape::Chance => circle(width / 2 - 1),
        Shape::Dead => circle(width / 2),
        Shape::Stop => circle(width / 2) + &circle(width / 2 - 4),
        Shape::Step => format!(
            "<rect x=\"{left}\" y=\"{top}\" width=\"{width}\" height=\"{height}\" rx=\"6\" {paint}/>\n"
        ),
    };
    if !node.text.is_empty() {
        let style = if node.shape == Shape::Entry { r#" font-weight="bold""# } else { "" };
        text(centre, &node.text, NODE_FONT, (INK, style), out);
    }
}

/// A text that is too long is cut, and shows whole when the pointer is on it.
fn text([x, y]: Point, whole: &str, font: i64, (colour, style): (&str, &str), out: &mut String) {
    let (shown, baseline) = (abridge(whole), y + font * 35 / 100);
    let title =
        if shown == whole { String::new() } else { format!("<title>{}</title>", escape(whole)) };
    let _ = writeln!(
        out,
        r#"<text x="{x}" y="{baseline}" font-size="{font}" fill="{colour}"{style}>{}{title}</text>"#,
        escape(&shown)
    );
}

fn escape(text: &str) -> String {
    text.replace('&', "&amp;").replace('<', "&lt;").replace('>', "&gt;")
}
