//! The README's chart: speed against needle length, on a logarithmic scale.

const COLOURS: [&str; 5] = ["#c0392b", "#2471a3", "#1e8449", "#7d3c98", "#7f8c8d"];
const PANEL_WIDTH: usize = 420;
/// The plot's left edge within a panel.
const PLOT_LEFT: usize = 55;
const PLOT_WIDTH: usize = 345;
const PLOT_TOP: f64 = 40.0;
const PLOT_BOTTOM: f64 = 270.0;
/// The speeds at the plot's bottom and top.
const SLOWEST: f64 = 0.3;
const FASTEST: f64 = 500.0;

/// The plot for one text.
pub struct Panel {
    pub title: String,
    pub series: Vec<Series>,
}

/// One contestant's speed at each needle length.
pub struct Series {
    pub name: String,
    pub speeds: Vec<f64>,
}

fn text(x: usize, y: f64, anchor: &str, colour: &str, content: impl std::fmt::Display) -> String {
    format!("<text x=\"{x}\" y=\"{y:.0}\" text-anchor=\"{anchor}\" fill=\"{colour}\">{content}</text>\n")
}

fn y_of(speed: f64) -> f64 {
    PLOT_BOTTOM - (PLOT_BOTTOM - PLOT_TOP) * (speed.clamp(SLOWEST, FASTEST) / SLOWEST).log(FASTEST / SLOWEST)
}

pub fn draw(lengths: &[usize], panels: &[Panel]) -> String {
    let mut svg = format!(
        "<svg xmlns=\"http://www.w3.org/2000/svg\" width=\"{}\" height=\"345\" font-family=\"sans-serif\" font-size=\"12\">\n\
         <rect width=\"100%\" height=\"100%\" fill=\"white\"/>\n",
        PANEL_WIDTH * panels.len()
    );
    for (index, Panel { title, series }) in panels.iter().enumerate() {
        let left = index * PANEL_WIDTH + PLOT_LEFT;
        let x_of = |column: usize| left + column * PLOT_WIDTH / (lengths.len() - 1);
        let middle = left + PLOT_WIDTH / 2;
        svg += &text(middle, 24.0, "middle", "black", format_args!("{title}: GB/s, all matches in 512 KiB"));
        svg += &text(middle, PLOT_BOTTOM + 36.0, "middle", "black", "needle length in bytes");
        for speed in [1.0, 3.0, 10.0, 30.0, 100.0, 300.0] {
            svg += &format!("<path d=\"M{left} {:.1}h{PLOT_WIDTH}\" stroke=\"#ddd\"/>\n", y_of(speed));
            svg += &text(left - 8, y_of(speed) + 4.0, "end", "black", speed);
        }
        svg.extend(
            lengths
                .iter()
                .enumerate()
                .map(|(column, len)| text(x_of(column), PLOT_BOTTOM + 18.0, "middle", "black", len)),
        );
        for (place, (Series { name, speeds }, colour)) in series.iter().zip(COLOURS).enumerate() {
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
