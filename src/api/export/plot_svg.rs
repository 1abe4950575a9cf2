//! A plot as SVG.

use std::fmt::Write;

use super::formats::svg::{escape, frame};
use super::picture::INK;
use super::plot::{Curve, Plot, Sample};
use crate::base::error::abridge;
use crate::base::number::Number;

const WIDTH: i64 = 640;
/// The box of the axes. The curves keep `INSET` away from its edges, so that 0 and 1 show.
const LEFT: i64 = 72;
const RIGHT: i64 = 616;
const TOP: i64 = 44;
const BOTTOM: i64 = 364;
const INSET: i64 = 14;
const LINE: i64 = 18;
const GRID: &str = "#e1e4e8";
const MOST_EXCEPTIONS: usize = 4;

/// How a curve is drawn. Each is thinner than the one before, so none hides another.
struct Pen {
    label: &'static str,
    colour: &'static str,
    dashes: &'static str,
    width: i64,
    /// The outline of its dots, as a path from their centre. Each fits inside the one before.
    dot: &'static str,
    /// Where its entry in the legend starts.
    legend: i64,
}

const PENS: [Pen; 3] = [
    Pen {
        label: "termination",
        colour: "#0072b2",
        dashes: "none",
        width: 4,
        dot: "m-9 0a9 9 0 1 0 18 0a9 9 0 1 0 -18 0z",
        legend: 0,
    },
    Pen {
        label: "inaction",
        colour: "#e69f00",
        dashes: "9 5",
        width: 3,
        dot: "m-5 -5h10v10h-10z",
        legend: 180,
    },
    Pen {
        label: "running for ever",
        colour: "#a3195b",
        dashes: "3 3",
        width: 2,
        dot: "m-4 0l4 -4l4 4l-4 4z",
        legend: 336,
    },
];

pub(super) fn write(plot: &Plot) -> String {
    let mut body = format!("<g font-size=\"13\" fill=\"{INK}\">\n");
    axes(plot, &mut body);
    let drawn = || plot.curves.iter().zip(&PENS);
    for (curve, pen) in drawn() {
        strokes(plot, curve, pen, &mut body);
        let (x, y) = (LEFT + pen.legend, TOP - 20);
        line(&format!("{x},{y} {},{y}", x + 44), pen, &mut body);
        if !curve.holes.is_empty() || !curve.dots.is_empty() {
            dot([x + 22, y].map(|it| it.to_string()), "legend", pen, &mut body);
        }
        label([(x + 52).to_string(), (y + 4).to_string()], "start", pen.label, &mut body);
    }
    for (curve, pen) in drawn() {
        for (samples, kind) in [(&curve.holes, "limit"), (&curve.dots, "value")] {
            for sample in samples {
                dot(place(plot, sample), kind, pen, &mut body);
            }
        }
    }
    let mut bottom = BOTTOM + 46;
    for note in notes(plot) {
        bottom += LINE;
        label([LEFT.to_string(), bottom.to_string()], "start", &note, &mut body);
    }
    frame(WIDTH, bottom + 14, &(body + "</g>\n"))
}

fn notes(plot: &Plot) -> Vec<String> {
    let shown = plot.exceptions.iter().take(MOST_EXCEPTIONS);
    let mut notes: Vec<_> = shown.map(|when| format!("exception: {}", clipped(when))).collect();
    if plot.exceptions.len() > MOST_EXCEPTIONS {
        notes.push(format!("and {} more", plot.exceptions.len() - MOST_EXCEPTIONS));
    }
    if plot.curves.iter().any(|curve| !curve.holes.is_empty()) {
        notes.push("a filled dot is a value, and an open one only a limit".into());
    }
    notes
}

fn clipped(text: &str) -> String {
    const MOST: usize = 54;
    if text.chars().count() <= MOST {
        return text.into();
    }
    text.chars().take(MOST - 3).chain(['.'; 3]).collect()
}

fn axes(plot: &Plot, out: &mut String) {
    let [low, high] = &plot.range;
    for quarter in (0..=4).map(|index| Number::ratio(index, 4)) {
        let [_, y] = place(plot, &[low.clone(), quarter.clone()]);
        let _ = writeln!(out, r#"<path d="M{LEFT} {y}H{RIGHT}" stroke="{GRID}"/>"#);
        let _ = writeln!(
            out,
            r#"<text x="{}" y="{y}" dy="4" text-anchor="end">{quarter}</text>"#,
            LEFT - 8
        );
    }
    // A range has whole ends, so a wide one gets whole ticks.
    let length = high - low;
    let step = match length.to_usize() {
        Some(1) => Number::ratio(1, 4),
        Some(2..=4) => Number::ratio(1, 2),
        Some(whole) => Number::from(whole.div_ceil(10)),
        None => length,
    };
    let ticks = std::iter::successors(Some(low.clone()), |tick| Some(tick + &step));
    for tick in ticks.take_while(|tick| tick <= high) {
        let [x, _] = place(plot, &[tick.clone(), Number::ZERO]);
        let _ = writeln!(out, r#"<path d="M{x} {TOP}V{BOTTOM}" stroke="{GRID}"/>"#);
        label([x, (BOTTOM + LINE).to_string()], "middle", &abridge(tick), out);
    }
    let _ =
        writeln!(out, r#"<path d="M{LEFT} {TOP}V{BOTTOM}H{RIGHT}" fill="none" stroke="{INK}"/>"#);
    let middle = [(LEFT + RIGHT) / 2, BOTTOM + 2 * LINE + 4].map(|it| it.to_string());
    label(middle, "middle", &clipped(&plot.variable), out);
    let _ = writeln!(
        out,
        r#"<text transform="translate(22 {}) rotate(-90)" text-anchor="middle">probability</text>"#,
        (TOP + BOTTOM) / 2
    );
}

fn strokes(plot: &Plot, curve: &Curve, pen: &Pen, out: &mut String) {
    for stroke in &curve.strokes {
        let points: Vec<_> = stroke.iter().map(|sample| place(plot, sample).join(",")).collect();
        line(&points.join(" "), pen, out);
    }
}

fn line(points: &str, Pen { colour, dashes, width, .. }: &Pen, out: &mut String) {
    let _ = writeln!(
        out,
        r#"<polyline points="{points}" fill="none" stroke="{colour}" stroke-width="{width}" stroke-dasharray="{dashes}" stroke-linejoin="round"/>"#
    );
}

/// A dot of the kind `limit` is open, and the others are filled.
fn dot([x, y]: [String; 2], kind: &str, Pen { colour, dot, .. }: &Pen, out: &mut String) {
    let fill = if kind == "limit" { "white" } else { colour };
    let _ = writeln!(
        out,
        r#"<path class="{kind}" d="M{x} {y}{dot}" fill="{fill}" stroke="{colour}" stroke-width="1.5"/>"#
    );
}

fn label([x, y]: [String; 2], anchor: &str, text: &str, out: &mut String) {
    let _ =
        writeln!(out, r#"<text x="{x}" y="{y}" text-anchor="{anchor}">{}</text>"#, escape(text));
}

/// The coordinates of a sample in the picture.
fn place(plot: &Plot, [at, probability]: &Sample) -> [String; 2] {
    let between = |from: i64, to: i64, share: &Number| {
        (&Number::ratio(from, 1) + &(&Number::ratio(to - from, 1) * share)).to_decimal(5)
    };
    let [low, high] = &plot.range;
    let across = &(at - low) / &(high - low);
    [
        between(LEFT + INSET, RIGHT - INSET, &across),
        between(BOTTOM - INSET, TOP + INSET, probability),
    ]
}
