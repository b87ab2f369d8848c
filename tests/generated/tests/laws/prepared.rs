//! A prepared solver answers as the general search does, on generated code and through the interpreter.

use crate::plant::Plant;
use crate::{meet, proofs, seeds};
use fastrand::Rng;
use icp::{Interval, Solver, Status};
use icp_generated::{Answers, Outcome, Subject};
use icp_interval::Backend;

fn boxes(outcome: &Outcome) -> impl Iterator<Item = &Vec<Interval>> {
    outcome.solutions.iter().map(|(_, x)| x).chain(&outcome.pending)
}

/// No answer loses the planted solution, or a root that another proves. None depends on the solves before it.
fn check(plant: &Plant<'_>, answers: &Answers) -> Result<(), &'static str> {
    let Answers { general, prepared: [first, second], together, .. } = answers;
    let all = [general, first, together];
    let proved =
        all.iter().flat_map(|outcome| &outcome.solutions).filter(|own| own.0 == Status::Unique);
    if !all.iter().all(|outcome| boxes(outcome).any(|x| plant.is_in(x))) {
        Err("the planted solution is lost")
    } else if !proved
        .clone()
        .all(|(_, root)| all.iter().all(|own| boxes(own).any(|x| meet(x, root))))
    {
        Err("a proved root is lost")
    } else if answers.is_quick
        && (first.solutions != second.solutions || !second.pending.is_empty())
    {
        Err("an answer depends on the earlier ones")
    } else {
        Ok(())
    }
}

/// Returns how many instances needed no general search.
fn check_subjects(subjects: impl Iterator<Item = Subject>) -> usize {
    let solver = Solver::new().node_limit(150).relative_precision(1e-12);
    let mut quick = 0;
    for subject in subjects.filter(|subject| subject.blueprint.is_square()) {
        let rng = &mut Rng::with_seed(subject.blueprint.seed);
        let plants = Plant::all(&subject, rng, 2);
        for backend in Backend::available() {
            // Declared domains, which may be vast, stand beside boxes of every size about the solution.
            let chosen = Vec::from_iter((0..10).map(|at| &plants[at % plants.len()]));
            let cases = chosen.iter().enumerate().map(|(at, plant)| {
                let region = plant.system.region(0);
                let sides = plant.any_box(rng).into_iter().zip(region.intervals());
                let domain = sides.map(|(x, &declared)| x.intersection(declared)).collect();
                (plant.parameters.clone(), Some(domain).filter(|_| at > 0))
            });
            let cases = Vec::from_iter(cases);
            let mut is_confirmed = false;
            for ((plant, case), answers) in
                chosen.iter().zip(&cases).zip(subject.answers(&cases, backend, &solver))
            {
                let context = format!("in {:?} on {backend:?}: {answers:?}{plant}", case.1);
                check(plant, &answers).unwrap_or_else(|fault| panic!("{fault} {context}"));
                quick += usize::from(answers.is_quick);
                // The oracle is slow, so it sees the proofs of one instance.
                if answers.is_quick && !std::mem::replace(&mut is_confirmed, true) {
                    let lists = [&answers.prepared[0].solutions, &answers.together.solutions];
                    for (status, x) in
                        lists.iter().filter_map(|list| list.last()).chain(&answers.refined)
                    {
                        let verdict = proofs::check(plant, *status, x, rng);
                        assert!(
                            verdict.is_ok() || !proofs::can_check(plant, x),
                            "{verdict:?} {context}"
                        );
                    }
                }
            }
        }
    }
    quick
}

#[test]
fn generated_code_answers_as_the_general_search_does() {
    // This crate is not optimised, so the inlined code has a very large frame.
    let thread = std::thread::Builder::new().stack_size(256 << 20);
    let quick = thread
        .spawn(|| check_subjects(icp_generated::subjects().into_iter()))
        .unwrap()
        .join()
        .unwrap();
    assert!(quick >= 10 * Backend::available().count(), "only {quick} were quick");
}

#[test]
fn the_interpreter_answers_as_the_general_search_does() {
    let quick = check_subjects(seeds(100).filter_map(Subject::loaded));
    assert!(quick >= 50 * Backend::available().count(), "only {quick} were quick");
}
