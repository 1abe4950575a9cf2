//! Smooth edges: monotone cubic interpolation, which never swings out beyond its points.

use std::fmt::Write;

use super::Point;

/// Slopes, of x against y, are in these parts of one.
const UNIT: i64 = 1024;

/// The SVG path through points that all go down, or all go up.
pub(crate) fn spline(points: &[Point]) -> String {
    let secant = |pair: &[Point]| {
        ((pair[1].x - pair[0].x) * UNIT).checked_div(pair[1].y - pair[0].y).unwrap_or(0)
    };
    let secants: Vec<i64> = points.windows(2).map(secant).collect();
    let slope = |point: usize| {
        let [a, b] = [point.saturating_sub(1), point.min(secants.len() - 1)].map(|at| secants[at]);
        if a.signum() * b.signum() > 0 { 2 * a * b / (a + b) } else { 0 }
    };
    let mut path = format!("M{} {}", points[0].x, points[0].y);
    for (index, pair) in points.windows(2).enumerate() {
        let (Point { x: x0, y: y0 }, Point { x: x1, y: y1 }) = (pair[0], pair[1]);
        let third = (y1 - y0) / 3;
        let (out, into) = (slope(index) * third / UNIT, slope(index + 1) * third / UNIT);
        let _ = write!(path, "C{} {} {} {} {x1} {y1}", x0 + out, y0 + third, x1 - into, y1 - third);
    }
    path
}
