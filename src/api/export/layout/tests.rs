//! What every layout must satisfy, on random graphs.

use super::{Link, Point, lay_out, middle};
use crate::base::limits::{Budget, Limits};

#[test]
fn nodes_and_labels_lie_apart_and_within_the_picture() {
    let mut random = fastrand::Rng::with_seed(7);
    for _ in 0..60 {
        let count = random.usize(2..14);
        let mut ends: Vec<_> = (1..count).map(|node| [random.usize(..node), node]).collect();
        ends.extend((0..count).map(|_| [random.usize(..count), random.usize(..count)]));
        let mut size = || [2 * random.i64(1..60), 2 * random.i64(1..15)];
        let sizes: Vec<Point> = (0..count).map(|_| size()).collect();
        let proper = ends.into_iter().filter(|ends| ends[0] != ends[1]);
        let links: Vec<_> = proper.map(|ends| Link { ends, label: size() }).collect();
        let layout =
            lay_out(&sizes, &links, &mut Budget::start(&Limits::default())).unwrap().unwrap();

        let labels =
            links.iter().zip(&layout.routes).map(|(link, route)| (middle(route[0]), link.label));
        let boxes: Vec<_> = layout.nodes.iter().copied().zip(sizes).chain(labels).collect();
        for (index, (centre, size)) in boxes.iter().enumerate() {
            let inside = |axis: usize| {
                (size[axis] / 2..=layout.size[axis] - size[axis] / 2).contains(&centre[axis])
            };
            assert!(inside(0) && inside(1));
            for (other, extent) in &boxes[..index] {
                let apart = |axis: usize| {
                    2 * (centre[axis] - other[axis]).abs() > size[axis] + extent[axis]
                };
                assert!(apart(0) || apart(1));
            }
        }
        for (link, route) in links.iter().zip(&layout.routes) {
            let [from, to] = link.ends.map(|end| layout.nodes[end][1]);
            let heights = route.iter().flatten().map(|point| point[1]);
            assert!(
                [from].into_iter().chain(heights).chain([to]).is_sorted_by_key(|y| y * (to - from))
            );
        }
    }
}

#[test]
fn a_crossing_that_the_first_order_has_is_undone() {
    let ends = [[0, 1], [0, 2], [0, 3], [1, 4], [2, 5], [3, 4]];
    let links = ends.map(|ends| Link { ends, label: [0, 0] });
    let layout = lay_out(&[[10, 10]; 6], &links, &mut Budget::start(&Limits::default()));
    let x: Vec<_> = layout.unwrap().unwrap().nodes.iter().map(|centre| centre[0]).collect();
    assert!((x[2] < x[1]) == (x[2] < x[3]) && (x[2] < x[1]) == (x[5] < x[4]), "{x:?}");
}
