//! Ray-traces an implicit surface, with the first hit of each pixel proved.
//!
//! `cargo run --release --example rays -- rings.png`

use icp::{Operators, Outcome, Solver};
use std::error::Error;
use std::time::Instant;

icp::constraints! {
    /// Two linked rings. Each factor is a torus, and the constant thickens both a little.
    system Ray {
        param eye[3];
        param along[3];
        var t in 0..=12;
        let p = eye + t * along;
        fn ring(a, b, c) { (a^2 + b^2 + c^2 + 0.91)^2 - 4 * (a^2 + b^2) }
        minimize t;
        ring(p[0] - 0.5, p[1], p[2]) * ring(p[0] + 0.5, p[2], p[1]) == 0.02;
    }
}

const EYE: [f64; 3] = [1.5, -4.0, 3.0];
const LIGHT: [f64; 3] = [0.0, -0.6, 0.8];

fn ray(eye: [f64; 3], along: [f64; 3]) -> Ray {
    Ray { eye: eye.map(Into::into), along: along.map(Into::into) }
}

fn unit(v: [f64; 3]) -> [f64; 3] {
    v.map(|x| x / v[0].hypot(v[1]).hypot(v[2]))
}

/// The direction through a point of the picture, whose coordinates run from −1 to 1.
fn direction(across: f64, up: f64) -> [f64; 3] {
    let (ahead, right) = (unit(EYE.map(|x| -x)), unit([-EYE[1], EYE[0], 0.0]));
    let above = [0, 1, 2]
        .map(|k| right[(k + 1) % 3] * ahead[(k + 2) % 3] - right[(k + 2) % 3] * ahead[(k + 1) % 3]);
    unit([0, 1, 2].map(|k| ahead[k] + 0.4 * (across * right[k] + up * above[k])))
}

/// How bright the surface is at a point. Its gradient is the slope along a ray in each axis.
fn shade(point: [f64; 3]) -> Result<u8, icp::Error> {
    let mut gradient = [0.0; 3];
    for (axis, slope) in gradient.iter_mut().enumerate() {
        let along = [0, 1, 2].map(|k| f64::from(k == axis));
        Operators::new(&ray(point, along))?.jacobian(&[0.0], std::slice::from_mut(slope));
    }
    let facing: f64 = unit(gradient).iter().zip(LIGHT).map(|(normal, light)| normal * light).sum();
    Ok((150.0 + 100.0 * facing) as u8)
}

/// The point that each pixel shows, row by row, or `None` where the ray is proved to miss.
fn trace(size: u32) -> Result<Vec<Option<[f64; 3]>>, Box<dyn Error>> {
    let mut rays = Solver::new().prepare(&ray(EYE, direction(0.0, 0.0)))?;
    let coordinate = |pixel: u32| (2.0 * f64::from(pixel) + 1.0) / f64::from(size) - 1.0;
    let mut points = Vec::new();
    for pixel in 0..size * size {
        let along = direction(coordinate(pixel % size), -coordinate(pixel / size));
        let first = rays.optimize(&ray(EYE, along))?;
        if !matches!(first.outcome(), Outcome::Optimal | Outcome::Infeasible) {
            return Err(format!("pixel {pixel} grazes the surface:\n{first}").into());
        }
        points.push(first.best().map(|hit| [0, 1, 2].map(|k| EYE[k] + hit[0].mid() * along[k])));
    }
    Ok(points)
}

fn draw(size: u32, file: impl std::io::Write) -> Result<(), Box<dyn Error>> {
    let start = Instant::now();
    let points = trace(size)?;
    let (hits, each) = (points.iter().flatten().count(), start.elapsed() / (size * size));
    println!(
        "{hits} of {} rays are proved to hit, and the others to miss: {each:.1?} a ray",
        points.len()
    );
    let greys: Result<Vec<u8>, _> =
        points.into_iter().map(|point| point.map_or(Ok(20), shade)).collect();
    Ok(png::Encoder::new(file, size, size).write_header()?.write_image_data(&greys?)?)
}

fn main() -> Result<(), Box<dyn Error>> {
    let path = std::env::args().nth(1).unwrap_or("rings.png".into());
    draw(400, std::fs::File::create(path)?)
}

#[test]
fn each_ray_stops_where_small_steps_first_enter_the_surface() {
    let ring =
        |a: f64, b: f64, c: f64| (a * a + b * b + c * c + 0.91).powi(2) - 4.0 * (a * a + b * b);
    let is_inside = |[x, y, z]: [f64; 3]| ring(x - 0.5, y, z) * ring(x + 0.5, z, y) < 0.02;
    let points = trace(12).unwrap();
    assert!((20..100).contains(&points.iter().flatten().count()));
    for (pixel, point) in points.into_iter().enumerate() {
        let [across, down] = [pixel % 12, pixel / 12].map(|at| (2 * at + 1) as f64 / 12.0 - 1.0);
        let along = direction(across, -down);
        let mut steps =
            (0..12_000).map(|step| [0, 1, 2].map(|k| EYE[k] + 1e-3 * f64::from(step) * along[k]));
        let entry = steps.find(|&at| is_inside(at));
        assert_eq!(point.is_some(), entry.is_some(), "pixel {pixel}");
        assert!(point.zip(entry).is_none_or(|(a, b)| (0..3).all(|k| (a[k] - b[k]).abs() <= 1e-3)));
    }
    let mut picture = Vec::new();
    draw(4, &mut picture).unwrap();
    assert!(picture.starts_with(b"\x89PNG"));
}
