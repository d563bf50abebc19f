//! What nextpnr's log tells of how far it has come.

use std::fmt;

/// The router gives up nothing by itself, so a route is given up after this many tries for each of its arcs
/// without headway. It counts tries and not seconds, so that a busy machine gives the same outcome.
const PATIENCE: usize = 5;
/// A small design gets this many tries, which take a few seconds.
const LEAST_PATIENCE: usize = 100_000;

/// An *arc* is the way from a cell's output to one of the inputs that it drives.
#[derive(Default)]
pub(super) enum Headway {
    #[default]
    Packing,
    Placing,
    Routing {
        arcs: usize,
        left: usize,
        tries: usize,
        /// The arcs left, and the tries so far, when the route last made headway.
        best: (usize, usize),
    },
}

impl Headway {
    pub fn read(&mut self, line: &str) {
        let line = line.trim_start_matches("Info:").trim();
        let number = |text: &str| text.trim().parse::<usize>().ok();
        if line == "Device utilisation:" {
            *self = Self::Placing;
        } else if let Some(arcs) =
            line.strip_prefix("Routing ").and_then(|rest| number(rest.strip_suffix(" arcs.")?))
        {
            *self = Self::Routing { arcs, left: arcs, tries: 0, best: (arcs, 0) };
        } else if let Self::Routing { left, tries, best, .. } = self
            && let [Some(so_far), _, _, Some(now_left), ..] = Vec::from_iter(line.split('|').map(number))[..]
        {
            (*left, *tries) = (now_left, so_far);
            // A route that is stuck still sets a record now and then, by chance, but not by a twentieth.
            if now_left * 20 < best.0 * 19 {
                *best = (now_left, so_far);
            }
        }
    }

    /// Why the route should be given up, if it should.
    pub fn deadlock(&self) -> Option<String> {
        let &Self::Routing { arcs, left, tries, best } = self else { return None };
        let wasted = tries.saturating_sub(best.1);
        (left > 0 && wasted >= LEAST_PATIENCE.max(PATIENCE * arcs)).then(|| {
            format!("the route makes no headway: {left} of {arcs} arcs are left, about as many as {wasted} tries ago")
        })
    }
}

impl fmt::Display for Headway {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Packing => write!(out, "packing"),
            Self::Placing => write!(out, "placing"),
            Self::Routing { arcs, left, .. } => write!(out, "routing, with {left} of {arcs} arcs left"),
        }
    }
}

#[cfg(test)]
mod tests {
    use super::Headway;

    /// The tries after which a route of 50,000 arcs is given up, if `left` gives the arcs left after so many.
    fn given_up(left: impl Fn(usize) -> usize) -> Option<usize> {
        let mut headway = Headway::default();
        headway.read("Info: Routing 50000 arcs.");
        (1000..3_000_000).step_by(1000).find(|&tries| {
            let left = left(tries);
            headway.read(&format!(
                "Info: {tries:10} |       12        987 |   12   987 | {left:9}|  0.12  0.12|"
            ));
            headway.deadlock().is_some()
        })
    }

    #[test]
    fn a_slow_route_goes_on_and_one_that_hovers_does_not() {
        assert_eq!(given_up(|tries| 50_000usize.saturating_sub(tries / 40)), None);
        assert_eq!(given_up(|_| 2), Some(251_000));
        assert_eq!(given_up(|tries| 9000 - tries / 10_000), Some(251_000));
    }
}
