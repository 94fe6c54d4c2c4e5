//! Time against size, on logarithmic axes, where linear growth is a line of slope one.

use std::fmt::Write;

pub fn svg(curves: &[(&str, Vec<(f64, f64)>)]) -> String {
    let point = |size: f64, seconds: f64| {
        (
            70.0 + 420.0 * (size / 2000.0).log10(),
            400.0 - 95.0 * (seconds / 0.001).log10(),
        )
    };
    let mut out = String::from(
        "<svg xmlns='http://www.w3.org/2000/svg' viewBox='0 0 720 450' font-family='sans-serif' font-size='13'>\n",
    );
    out += "<rect width='720' height='450' fill='white'/><text x='280' y='442' text-anchor='middle'>size N</text>\n";
    for (seconds, label) in [
        (0.001, "1 ms"),
        (0.01, "10 ms"),
        (0.1, "100 ms"),
        (1.0, "1 s"),
        (10.0, "10 s"),
    ] {
        let (_, y) = point(2000.0, seconds);
        _ = writeln!(
            out,
            "<path d='M70 {y:.0}H490' stroke='#ddd'/><text x='62' y='{:.0}' text-anchor='end'>{label}</text>",
            y + 4.0
        );
    }
    for size in [2000.0, 5000.0, 10_000.0, 20_000.0] {
        let (x, _) = point(size, 1.0);
        _ = writeln!(
            out,
            "<text x='{x:.0}' y='420' text-anchor='middle'>{size}</text>"
        );
    }
    let mut curves: Vec<_> = curves
        .iter()
        .enumerate()
        .filter_map(|(index, curve)| Some((curve.1.last()?.1, index, curve)))
        .collect();
    curves.sort_by(|one, other| other.0.total_cmp(&one.0));
    let hue_step = 360 / curves.len().max(1);
    for (rank, (_, index, (name, samples))) in curves.into_iter().enumerate() {
        let colour = format!("hsl({}, 70%, 38%)", index * hue_step);
        let y = 50 + 22 * rank;
        let points: Vec<String> = samples
            .iter()
            .map(|&(size, seconds)| point(size, seconds))
            .map(|(x, y)| format!("{x:.0},{y:.0}"))
            .collect();
        _ = writeln!(
            out,
            "<polyline points='{}' fill='none' stroke='{colour}' stroke-width='2'/>",
            points.join(" ")
        );
        _ = writeln!(
            out,
            "<path d='M{} L540 {y}' stroke='{colour}' stroke-dasharray='2 3'/>",
            points[points.len() - 1]
        );
        _ = writeln!(
            out,
            "<text x='545' y='{}' fill='{colour}'>{name}</text>",
            y + 4
        );
    }
    let (x1, y1) = point(2000.0, 0.0012);
    let (x2, y2) = point(20_000.0, 0.012);
    _ = writeln!(
        out,
        "<path d='M{x1:.0} {y1:.0}L{x2:.0} {y2:.0}' stroke='black' stroke-dasharray='6 4'/><text x='400' y='345'>linear</text>"
    );
    out + "</svg>\n"
}
