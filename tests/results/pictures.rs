//! Reports as SVG, read back with an XML parser.

use crate::systems::{Crossing, Lattice, Wide, disc};
use icp::{Interval, Problem, Solver};
use roxmltree::Document;

fn texts(svg: &str) -> Vec<String> {
    let document = Document::parse(svg).unwrap();
    let texts = document.descendants().filter(|node| node.has_tag_name("text"));
    texts.map(|node| node.text().unwrap().trim().to_owned()).collect()
}

/// The filled rectangles of each layer from the bottom up, as left, top, right and bottom.
fn layers(svg: &str) -> Vec<Vec<[i32; 4]>> {
    let document = Document::parse(svg).unwrap();
    let paths = document.descendants().filter(|node| node.has_tag_name("path"));
    let rectangle = |text: &str| {
        let mut numbers = text.split(['M', ' ', 'H', 'V']).skip(1);
        std::array::from_fn(|_| numbers.next().unwrap().parse().unwrap())
    };
    let filled = paths.filter(|path| path.attribute("fill") != Some("none"));
    filled
        .map(|path| path.attribute("d").unwrap().split_terminator('z').map(rectangle).collect())
        .collect()
}

/// Where the tick with this label is, on the horizontal axis and on the vertical one.
fn ticks(svg: &str, label: &str) -> [i32; 2] {
    let document = Document::parse(svg).unwrap();
    [("middle", "x"), ("end", "y")].map(|(anchor, coordinate)| {
        let tick = document.descendants().find(|node| {
            node.attribute("text-anchor") == Some(anchor) && node.text().unwrap().trim() == label
        });
        tick.unwrap().attribute(coordinate).unwrap().parse().unwrap()
    })
}

#[test]
fn roots_are_visible_where_the_axes_say() {
    let report = Solver::new().solve(&Lattice).unwrap();
    let svg = report.plot("x", "y").to_svg().unwrap();
    for text in ["Lattice", "x", "y", "exactly one solution (49)"] {
        assert!(texts(&svg).contains(&text.to_owned()), "no {text}");
    }
    let markers = &layers(&svg)[0];
    assert_eq!(markers.len(), 49);
    assert!(markers.iter().all(|[left, top, right, bottom]| (right - left).min(bottom - top) >= 5));

    let svg = report.plot("x", "y").window(0.3..=1.9, -2.2..=1.2).to_svg().unwrap();
    assert_eq!(layers(&svg)[0].len(), 4);
    let [x, y] = ticks(&svg, "1.0");
    assert!(layers(&svg)[0].iter().any(|r| r[0] < x && x < r[2] && r[1] < y && y < r[3]));
}

#[test]
fn unbounded_pending_boxes_are_clipped() {
    let mut problem = Problem::new(&Crossing).unwrap();
    let domains = [Interval::ENTIRE, (1.0..).into(), (f64::MIN..=f64::MAX).into(), f64::MAX.into()];
    for domain in domains.into_iter().chain([(0.0..=5e-324).into(), (1.0..=1.0 + 1e-12).into()]) {
        *problem.domain_mut().x = domain;
        let report = Solver::new().node_limit(0).solve(&problem).unwrap();
        let svg = report.plot("x", "y").to_svg().unwrap();
        assert!(texts(&svg).contains(&"pending (1)".to_owned()));
        assert!(!svg.contains("NaN") && !svg.contains("inf"), "{domain:?}: {svg}");
        let [left, top, right, bottom] = layers(&svg)[0][0];
        assert!(0 < left && left < right && right < 720 && 0 < top && bottom < 640, "{domain:?}");
    }
}

#[test]
fn a_large_paving_gives_a_small_file() {
    let report = Solver::new().precision(2e-5).box_limit(100_000).solve(&disc(1.0)).unwrap();
    assert!(report.solutions().len() + report.pending().len() >= 100_000);
    let svg = report.plot("x", "y").to_svg().unwrap();
    assert!(svg.len() < 200_000 && layers(&svg).iter().all(|layer| !layer.is_empty()));
}

#[test]
fn a_title_stays_text() {
    let report = Solver::new().solve(&disc(-1.0)).unwrap();
    let title = "</text></svg><script>x < \"1\" & 'é'</script>]]>";
    let svg = report.plot("x", "y").title(format!("{title}\0\u{ffff}")).to_svg().unwrap();
    assert!(texts(&svg).contains(&title.to_owned()) && !svg.contains("<script"));
    assert!(layers(&svg).is_empty());
}

#[test]
fn any_two_variables_can_be_drawn() {
    let report = Solver::new().solve(&Wide).unwrap();
    let svg = report.plot("u[9][2]", "u[0][1]").to_svg().unwrap();
    assert!(texts(&svg).contains(&"u[9][2]".to_owned()));
    let [[left, _, right, _]] = layers(&svg)[0][..] else { panic!("one root, one marker") };
    assert!(right - left < 10);
}

#[test]
fn mistakes_are_named() {
    let report = Solver::new().solve(&Wide).unwrap();
    assert_eq!(
        report.plot("u[0][0]", "u").to_svg().unwrap_err().to_string(),
        "cannot draw the report: `Wide` has no variable `u`: it has `u[0][0]` to `u[9][2]`"
    );
    for window in [Interval::EMPTY, Interval::ENTIRE, 1.0.into()] {
        let error = report.plot("u[0][0]", "u[0][1]").window(0..=1, window).to_svg().unwrap_err();
        assert!(error.to_string().contains("the window for `u[0][1]`"), "{error}");
    }
}
