use super::*;

const SCALES: [Scale; 3] = [Scale::Linear, Scale::Log, Scale::LogFromZero];

fn curve(points: &[(f64, f64)], stroke: Stroke) -> LinePlot {
    LinePlot { series: vec![Trace { points: points.to_vec(), stroke, ..Trace::default() }], ..LinePlot::default() }
}

/// The elements named `tag` in the first series' colour.
fn blue<'a>(svg: &'a str, tag: &str) -> Vec<&'a str> {
    svg.lines().filter(|line| line.contains(tag) && line.contains("#0072B2")).collect()
}

fn tick_texts(scale: Scale, ends: [f64; 2]) -> String {
    let range = PlotAxis::new("", scale).range(ends.into_iter().map(|end| scale.coordinate(end)), 0.0);
    let mut ticks = range.ticks();
    ticks.sort_by(|a, b| a.0.total_cmp(&b.0));
    ticks.into_iter().map(|(_, text)| text).collect::<Vec<_>>().join(" ")
}

#[test]
fn ticks_are_round_numbers() {
    assert_eq!(tick_texts(Scale::Linear, [-0.1, 0.45]), "−0.1 0 0.1 0.2 0.3 0.4");
    assert_eq!(tick_texts(Scale::Log, [0.1, 20.0]), "0.1 0.2 0.5 1 2 5 10 20");
    assert_eq!(tick_texts(Scale::Log, [1e-300, 1e200]), "10⁻³⁰⁰ 10⁻²⁰⁰ 10⁻¹⁰⁰ 1 10¹⁰⁰ 10²⁰⁰");
    assert_eq!(tick_texts(Scale::LogFromZero, [0.0, 1e4]), "0 1 10 100 1000 10000");
}

#[test]
fn any_numbers_are_drawn_inside_the_picture() {
    let odd =
        [0.0, -0.0, 5e-324, 1e-300, 1.0, 1.0 + f64::EPSILON, -3.0, 1e300, f64::MAX, f64::MIN, f64::INFINITY, f64::NAN];
    let pairs = odd.iter().enumerate().flat_map(|(i, &a)| odd[i..].iter().map(move |&b| vec![a, b]));
    for values in pairs.chain([vec![], vec![2.0], odd.to_vec()]) {
        for (scale, max) in SCALES.into_iter().flat_map(|scale| [(scale, None), (scale, Some(1.0))]) {
            let axis = || PlotAxis { max, ..PlotAxis::new("", scale) };
            let points: Vec<_> = values.iter().map(|&v| (v, v)).collect();
            let tiles = values.iter().map(|&v| Tile { x: v, y: v, value: v, predicted: false }).collect();
            let lines = LinePlot { x: axis(), y: axis(), ..curve(&points, Stroke::Marked) };
            let map = HeatMap { x: axis(), y: axis(), colour: axis(), tiles, ..HeatMap::default() };
            for svg in [lines.svg(), HeatMap::stacked(&[map])] {
                assert!(svg.trim_end().ends_with("</svg>") && !svg.contains("NaN"), "{values:?} {scale:?}");
                let attributes = svg.split('"').skip(1).step_by(2);
                let mut numbers = attributes.flat_map(|text| text.split([' ', ','])).filter_map(|n| n.parse().ok());
                assert!(numbers.all(|n: f64| (0.0..=720.0).contains(&n)), "{values:?} {scale:?}\n{svg}");
            }
        }
    }
}

#[test]
fn a_missing_value_breaks_the_line_and_a_lone_point_is_marked() {
    let ys = [1.0, 2.0, f64::NAN, 3.0, f64::INFINITY, 2.0, 1.0];
    let points: Vec<_> = (0..).map(f64::from).zip(ys).collect();
    let svg = curve(&points, Stroke::Solid).svg();
    assert_eq!((blue(&svg, "<polyline").len(), blue(&svg, "<circle").len()), (2, 1));
    assert!(!svg.contains("dasharray"));
    assert_eq!(curve(&points, Stroke::Dashed).svg().matches("dasharray").count(), 2);
}

#[test]
fn a_curve_is_cut_where_it_leaves_the_axis() {
    let mut plot = curve(&[(0.0, 0.0), (1.0, 1e300), (2.0, 0.0)], Stroke::Marked);
    plot.y.max = Some(1.0);
    let svg = plot.svg();
    assert_eq!((blue(&svg, "<polyline").len(), blue(&svg, "<circle").len()), (2, 2));
}

#[test]
fn text_stays_text() {
    let svg = LinePlot { title: "<script>&\u{0}\" opacity=\"1\"".into(), ..LinePlot::default() }.svg();
    assert!(svg.contains("&lt;script&gt;&amp; &quot; opacity=&quot;1&quot;"), "{svg}");
}

#[test]
fn a_heat_map_explains_only_the_marks_that_it_has() {
    let keys = |value, predicted| {
        let tiles =
            vec![Tile { x: 0.0, y: 0.0, value: 1.0, predicted: false }, Tile { x: 1.0, y: 0.0, value, predicted }];
        let svg = HeatMap::stacked(&[HeatMap { tiles, ..HeatMap::default() }]);
        ["predicted", "no value", "<polygon"].map(|key| svg.contains(key))
    };
    assert_eq!(keys(2.0, false), [false, false, false]);
    assert_eq!(keys(2.0, true), [true, false, false]);
    assert_eq!(keys(f64::NAN, false), [false, true, false]);
    assert_eq!(keys(f64::INFINITY, false), [false, false, true]);
}
