//! Roots that interval parameters spread over a box.

use super::root::{Root, find_root};
use super::{Prover, Verdict, centre_of, hull_of};
use crate::Interval;
use crate::operator::Instance;
use icp_interval::{IntervalExt, split_point};

/// The most pieces of the parameters' box that one attempt examines.
const PIECES: usize = 1024;

/// Subdivision is given up for the rest of a search after this many failures.
const FAILURES: u32 = 48;

impl Prover {
    /// Tries to prove a whole thick root from a box of any width, for a square system.
    pub(crate) fn settle_thick(&mut self, x: &[Interval]) -> Verdict {
        let alarm = self.alarm.clone();
        if !self.integers_fixed(x)
            || self.whole.rows.is_empty()
            || !self.whole.is_injective(x, &|| alarm.has_rung())
        {
            return Verdict::Undecided;
        }
        let root = find_root(&mut self.whole, x, true, &alarm).or_else(|| self.root_by_pieces(x));
        root.map_or(Verdict::Undecided, |root| self.classify(x, root, &self.whole.rows.clone()))
    }

    /// Where one Newton step cannot span the parameters, proves a root for each piece of them. If
    /// the hull of those roots and `x` can hold only one root, that is the root for each value.
    fn root_by_pieces(&mut self, x: &[Interval]) -> Option<Root> {
        if self.thick_failures >= FAILURES {
            return None;
        }
        let tight = self.cover_parameters(x);
        self.whole.evaluator.adopt(&self.instance);
        let root = tight.map(|tight| Root { alone_in: hull_of(&tight, x), tight });
        let stop = &|| self.alarm.has_rung();
        let root = root.filter(|Root { alone_in, .. }| {
            self.whole.is_injective(alone_in, stop)
                || self.whole.is_injective_by_slices(alone_in, stop)
        });
        self.thick_failures += u32::from(root.is_none());
        root
    }

    /// Leaves the evaluator with other parameters.
    fn cover_parameters(&mut self, x: &[Interval]) -> Option<Vec<Interval>> {
        let all = self.instance.parameters();
        let mut guess = centre_of(x);
        let (mut pieces, mut hull) = (vec![all.to_vec()], vec![Interval::EMPTY; x.len()]);
        for _ in 0..PIECES {
            let Some(mut piece) = pieces.pop() else { return Some(hull) };
            self.whole.evaluator.adopt(&Instance::new(self.instance.network, &piece));
            if let Some(root) = find_root(&mut self.whole, &guess, false, &self.alarm) {
                hull = hull_of(&hull, &root.tight);
                guess = centre_of(&root.tight);
                continue;
            }
            let shares = piece
                .iter()
                .zip(all)
                .map(|(part, whole)| part.span() / whole.span().max(f64::MIN_POSITIVE));
            let (widest, share) = shares.enumerate().max_by(|a, b| a.1.total_cmp(&b.1))?;
            let cut =
                split_point(piece[widest]).filter(|_| share > 1e-3 && !self.alarm.has_rung())?;
            let mut other = piece.clone();
            other[widest] = Interval::between(cut, piece[widest].hi());
            piece[widest] = Interval::between(piece[widest].lo(), cut);
            pieces.extend([other, piece]);
        }
        None
    }
}
