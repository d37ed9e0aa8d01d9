//! The README's chart: speed against needle length, on a logarithmic scale.

const COLOURS: [&str; 5] = ["#c0392b", "#2471a3", "#1e8449", "#7d3c98", "#7f8c8d"];
const PANEL_WIDTH: usize = 420;
/// The plot's left edge within a panel, its width, and its top and bottom.
const PLOT: (usize, usize, f64, f64) = (55, 345, 40.0, 270.0);
/// The speeds at the plot's bottom and top.
const SPEEDS: (f64, f64) = (0.3, 500.0);

/// A title, and named speeds for each length.
pub type Panel = (String, Vec<(String, Vec<f64>)>);

fn text(x: usize, y: f64, anchor: &str, colour: &str, content: impl std::fmt::Display) -> String {
    format!("<text x=\"{x}\" y=\"{y:.0}\" text-anchor=\"{anchor}\" fill=\"{colour}\">{content}</text>\n")
}

pub fn draw(lengths: &[usize], panels: &[Panel]) -> String {
    let (left, width, top, bottom) = PLOT;
    let y_of = |speed: f64| {
        bottom - (bottom - top) * (speed.clamp(SPEEDS.0, SPEEDS.1) / SPEEDS.0).log(SPEEDS.1 / SPEEDS.0)
    };
    let mut svg = format!(
        "<svg xmlns=\"http://www.w3.org/2000/svg\" width=\"{}\" height=\"345\" font-family=\"sans-serif\" font-size=\"12\">\n\
         <rect width=\"100%\" height=\"100%\" fill=\"white\"/>\n",
        PANEL_WIDTH * panels.len()
    );
    for (index, (title, series)) in panels.iter().enumerate() {
        let left = index * PANEL_WIDTH + left;
        let x_of = |column: usize| left + column * width / (lengths.len() - 1);
        svg += &text(
            left + width / 2,
            24.0,
            "middle",
            "black",
            format_args!("{title}: GB/s, all matches in 512 KiB"),
        );
        svg += &text(left + width / 2, bottom + 36.0, "middle", "black", "needle length in bytes");
        for speed in [1.0, 3.0, 10.0, 30.0, 100.0, 300.0] {
            svg += &format!("<path d=\"M{left} {:.1}h{width}\" stroke=\"#ddd\"/>\n", y_of(speed));
            svg += &text(left - 8, y_of(speed) + 4.0, "end", "black", speed);
        }
        svg.extend(
            lengths
                .iter()
                .enumerate()
                .map(|(column, len)| text(x_of(column), bottom + 18.0, "middle", "black", len)),
        );
        for (place, ((name, speeds), colour)) in series.iter().zip(COLOURS).enumerate() {
            let points: Vec<String> = speeds
                .iter()
                .enumerate()
                .map(|(column, &speed)| format!("{},{:.1}", x_of(column), y_of(speed)))
                .collect();
            svg += &format!(
                "<polyline points=\"{}\" fill=\"none\" stroke=\"{colour}\" stroke-width=\"2\"/>\n",
                points.join(" ")
            );
            if index == 0 {
                svg += &text(160 + 130 * place, 332.0, "middle", colour, format_args!("― {name}"));
            }
        }
    }
    svg + "</svg>\n"
}
