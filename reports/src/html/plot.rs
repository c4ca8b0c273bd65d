//! Distinct findings against search time, as the coordinates of a step line.
//!
//! A line that has gone flat says that the campaign has found what it can.

use std::fmt::Write;

use minijinja::{Value, context};

use crate::finding::Finding;

const WIDTH: f64 = 720.0;
const HEIGHT: f64 = 160.0;

pub(super) fn plot(findings: &[Finding], longest_search: f64) -> Value {
    let mut findings: Vec<_> = findings.iter().map(|f| (f.first_found.seconds, &f.id)).collect();
    findings.sort_by(|a, b| a.0.total_cmp(&b.0));
    let end = findings.last().map_or(0.0, |last| last.0).max(longest_search).max(1.0);
    let top = findings.len().max(1);
    let x = |seconds: f64| (seconds / end * WIDTH).round();
    let y = |count: usize| (HEIGHT - count as f64 / top as f64 * HEIGHT).round();

    let mut path = format!("M0 {HEIGHT}");
    let mut points = Vec::new();
    for (count, &(seconds, id)) in (1..).zip(&findings) {
        _ = write!(path, "H{}V{}", x(seconds), y(count));
        points.push(context! { x => x(seconds), y => y(count), id, at => duration(seconds) });
    }
    let quarters = (0..=4).map(|quarter| end * f64::from(quarter) / 4.0);
    context! {
        width => WIDTH,
        height => HEIGHT,
        path => format!("{path}H{WIDTH}"),
        points,
        last => findings.last().map(|last| duration(last.0)),
        end => duration(end),
        times => quarters.map(|at| (x(at), duration(at))).collect::<Vec<_>>(),
        counts => (0..=top).step_by(top.div_ceil(4)).map(|n| (y(n), n)).collect::<Vec<_>>(),
    }
}

pub(super) fn duration(seconds: f64) -> String {
    match seconds {
        ..120.0 => format!("{seconds:.1} s"),
        120.0..7200.0 => format!("{:.1} min", seconds / 60.0),
        _ => format!("{:.1} h", seconds / 3600.0),
    }
}
