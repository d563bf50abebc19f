//! A beam search along one phrase's lattice.

use glyphwalk_page::Framing;

use super::costs::odd_shape;
use super::trellis::{Step, Trellis};
use super::{Costs, PLAIN, Weights};
use crate::context::{Alphabet, Alphabets, Code, Expectations, History, Symbols};
use crate::lattice::{Guess, Lattice};
use crate::mark::BIT;

/// A state that falls this many bits behind is dropped. Ten took longer, and read no better.
const BEAM: f32 = 7.0;
/// The most states that go on from one place.
const MOST_STATES: usize = 12;

/// All that the search knows of a phrase.
pub(super) struct Beam<'b> {
    pub lattice: &'b Lattice<'b>,
    pub costs: &'b Costs,
    pub weights: &'b Weights,
    pub symbols: &'b Symbols,
    pub alphabets: &'b Alphabets,
    pub language: Option<&'b Expectations<'b>>,
}

/// What of a path so far bears on the rest of it.
#[derive(Clone, Copy, PartialEq)]
struct State {
    /// The last guess that was a glyph.
    last: Option<usize>,
    history: History,
    /// The kind of code that the word is; `None` for text.
    code: Option<u8>,
    alphabet: Alphabet,
    /// Whether the last ink of a letter's size was dirt.
    is_in_dirt: Option<bool>,
}

/// The states at each place where an edge starts, and at the end, with their numbers in the trellis.
struct Places {
    starts: Vec<u32>,
    states: Vec<Vec<(State, usize)>>,
    /// The least cost at each.
    least: Vec<f32>,
    trellis: Trellis,
}

impl Places {
    fn link(&mut self, from: usize, place: usize, state: State, cost: f32, step: Option<Step>) {
        let known = self.states[place].iter().find(|(other, _)| *other == state).map(|&(_, number)| number);
        let to = known.unwrap_or_else(|| {
            let number = self.trellis.add_state();
            self.states[place].push((state, number));
            number
        });
        self.trellis.link(from, to, cost, step);
        self.least[place] = self.least[place].min(self.trellis.cost(to));
    }
}

impl Beam<'_> {
    pub(crate) fn run(&self) -> Trellis {
        let guesses = &self.lattice.guesses;
        let mut starts = Vec::from_iter(guesses.iter().map(|guess| guess.edge.span.start));
        starts.extend(guesses.iter().map(|guess| guess.edge.span.end).max());
        starts.dedup();
        // One more place holds the states between a blank and the next glyph.
        let mut places = Places {
            states: vec![Vec::new(); starts.len() + 1],
            least: vec![f32::INFINITY; starts.len() + 1],
            starts,
            trellis: Trellis::new(),
        };
        let start = State {
            last: None,
            history: History::START,
            code: None,
            alphabet: self.alphabets.usual(),
            is_in_dirt: None,
        };
        places.states[0].push((start, 0));
        let mut index = 0;
        for (place, leaving) in guesses.chunk_by(|a, b| a.edge.span.start == b.edge.span.start).enumerate() {
            let states = self.pruned(std::mem::take(&mut places.states[place]), &places.trellis);
            let endings = Vec::from_iter(states.iter().map(|_| std::cell::OnceCell::new()));
            for guess in leaving {
                if let Ok(next) = places.starts.binary_search(&guess.edge.span.end) {
                    let ending = |at: usize| *endings[at].get_or_init(|| self.ending(&states[at].0));
                    self.take(index, &states, ending, next, &mut places);
                }
                index += 1;
            }
        }
        let end = places.trellis.add_state();
        for (state, number) in &places.states[places.starts.len() - 1] {
            places.trellis.link(*number, end, self.ending(state), None);
        }
        places.trellis
    }

    /// The cheapest first. A code pays for its kind at its start, so it may trail by that much more.
    fn pruned(&self, mut states: Vec<(State, usize)>, trellis: &Trellis) -> Vec<(State, usize)> {
        let cost = |(state, number): &(State, usize)| trellis.cost(*number) - self.entry(state.code);
        states.sort_by(|a, b| cost(a).total_cmp(&cost(b)));
        let least = states.iter().map(|(_, number)| trellis.cost(*number)).fold(f32::MAX, f32::min);
        states.truncate(MOST_STATES);
        states.retain(|state| cost(state) < least + BEAM);
        states
    }

    fn entry(&self, code: Option<u8>) -> f32 {
        self.language.zip(code).map_or(0.0, |(language, code)| language.entry_cost(code))
    }

    /// The cost of the word ending here.
    fn ending(&self, state: &State) -> f32 {
        self.language
            .filter(|_| state.code.is_none())
            .map_or(0.0, |language| language.costs_after(state.history)(None))
    }

    /// Goes on from the states by one guess, to the place `next`.
    fn take(
        &self,
        index: usize,
        states: &[(State, usize)],
        ending: impl Fn(usize) -> f32,
        next: usize,
        places: &mut Places,
    ) {
        let (guess, between) = (&self.lattice.guesses[index], places.starts.len());
        let is_large = guess.edge.is_letter_sized();
        let change = |state: &State, is_dirt: bool| match (state.is_in_dirt == Some(!is_dirt), is_dirt) {
            (false, _) => 0.0,
            _ if is_large => self.weights.dirt_change,
            (_, true) => self.weights.dirt_like_stop * guess.likeness_to_stop(),
            (_, false) => self.weights.stop_after_dirt,
        };
        for (at, &(state, number)) in states.iter().enumerate().filter(|_| guess.mark.is_some()) {
            let (joined, parted) = state.last.map_or((f32::INFINITY, 0.0), |last| {
                self.gap_costs(&self.lattice.guesses[last], guess, state.history)
            });
            let shape = self.costs.glyph[index] + change(&state, false);
            if joined < parted + 1.5 * BEAM {
                self.spell(index, (state, number), shape + joined, next, places);
            }
            if parted < joined + 1.5 * BEAM {
                let start = State {
                    last: None,
                    history: History::START,
                    code: None,
                    is_in_dirt: state.is_in_dirt.filter(|_| !is_large),
                    ..state
                };
                places.link(number, between, start, shape + parted + ending(at), None);
            }
        }
        for (start, number) in std::mem::take(&mut places.states[between]) {
            self.spell(index, (start, number), 0.0, next, places);
            for code in (0..Code::ALL.len() as u8).filter(|_| self.language.is_some()) {
                self.spell(
                    index,
                    (State { code: Some(code), ..start }, number),
                    self.entry(Some(code)),
                    next,
                    places,
                );
            }
        }
        for &(state, number) in states {
            let (cost, is_in_dirt) = (
                self.costs.dirt[index] + change(&state, true),
                if is_large { Some(true) } else { state.is_in_dirt },
            );
            if places.trellis.cost(number) + cost - self.entry(state.code) < places.least[next] + BEAM {
                let step = Step { guess: index, class: None, after_blank: false, code: None };
                places.link(number, next, State { is_in_dirt, ..state }, cost, Some(step));
            }
        }
    }

    /// Takes a guess for each of its candidates.
    fn spell(
        &self,
        index: usize,
        (state, number): (State, usize),
        cost: f32,
        next: usize,
        places: &mut Places,
    ) {
        let guess = &self.lattice.guesses[index];
        let before = places.trellis.cost(number) + cost;
        let allowed = |places: &Places| places.least[next] + BEAM + self.entry(state.code);
        let Some(mark) = guess.mark.as_ref().filter(|_| before < allowed(places)) else { return };
        let language = self.language.filter(|_| state.code.is_none());
        let cost_of = language.map(|language| language.costs_after(state.history));
        // The parts of `USB-кабель` each have their own alphabet.
        let may_change = state.code.is_none() && !state.history.is_in_letters();
        let stays = (state.alphabet, if may_change { self.alphabets.stay(state.alphabet) } else { 0.0 });
        let changes = self.alphabets.change(state.alphabet).filter(|_| may_change);
        for (alphabet, change) in [stays].into_iter().chain(changes) {
            for candidate in &mark.candidates {
                let (class, foreign) = self.symbols.written_in(candidate.class, alphabet);
                let behind = change + candidate.behind as f32 / BIT as f32;
                if before + behind > allowed(places) || cost_of.is_none() && behind > BEAM {
                    break;
                }
                let shape = behind
                    + foreign
                    + odd_shape(&guess.edge, class, self.symbols, self.weights, self.costs.wobble);
                if before + shape > allowed(places) {
                    continue;
                }
                // A raised or a lowered figure is no part of its word's spelling.
                let is_index = guess.framing == Some(Framing::OnItsFoot)
                    && state.last.is_some()
                    && self.symbols.character(class).is_ascii_digit();
                let own = shape
                    + match (&cost_of, state.code) {
                        (Some(_), _) | (_, Some(_)) if is_index => 1.5 * PLAIN,
                        (Some(cost_of), _) => cost_of(Some(class)),
                        (_, Some(code)) => Code::ALL[usize::from(code)].cost(self.symbols.character(class)),
                        _ => PLAIN,
                    };
                if before + own < allowed(places) {
                    let history = match language {
                        Some(_) if is_index => state.history,
                        Some(language) => language.after(state.history, Some(class)),
                        None => self.symbols.bare_history(class),
                    };
                    let is_in_dirt =
                        if guess.edge.is_letter_sized() { Some(false) } else { state.is_in_dirt };
                    let step = Step {
                        guess: index,
                        class: Some(class),
                        after_blank: state.last.is_none(),
                        code: state.code,
                    };
                    places.link(
                        number,
                        next,
                        State { last: Some(index), history, alphabet, is_in_dirt, ..state },
                        cost + own,
                        Some(step),
                    );
                }
            }
        }
    }

    /// The costs of two glyphs being in one word, and in two.
    fn gap_costs(&self, last: &Guess, next: &Guess, history: History) -> (f32, f32) {
        let (weights, is_in_grid) = (self.weights, last.edge.pitch.is_some() && next.edge.pitch.is_some());
        let character =
            |guess: &Guess| guess.mark.as_ref().map_or(' ', |mark| self.symbols.character(mark.class()));
        let bearing = match (character(last), character(next)) {
            _ if is_in_grid => 0.0,
            // Compositors set a thin space before these and after an opening quote, which is no blank.
            (_, ';' | '!' | '?') => 0.35,
            ('"' | '\'', _) if history.is_one_sign() => 0.3,
            (_, ':' | ')') | ('(', _) => 0.12,
            // Figures all have one width, however narrow their ink.
            ('1', '1') => 0.25,
            ('1', '0'..='9' | '.' | ',') | ('0'..='9' | '.' | ',' | '-' | 'A'..='Z', '1') => 0.15,
            _ => 0.0,
        };
        let gap = (next.edge.advance.start - last.edge.advance.end - bearing * next.edge.height)
            / last.edge.blank.min(next.edge.blank);
        let lean = (gap - 1.0) * if is_in_grid { weights.blank_in_grid } else { weights.blank_in_gaps };
        let surprise = |against: f32| {
            if against.abs() > 12.0 {
                against.max(0.0)
            } else {
                against.exp2().ln_1p() / std::f32::consts::LN_2
            }
        };
        let change = weights.change
            * f32::from(
                (last.setting.stance, last.setting.pitch) != (next.setting.stance, next.setting.pitch),
            );
        let crowded = if is_in_grid {
            weights.crowded * (-gap / 2.0 - 0.15).max(0.0)
        } else {
            weights.loose * (gap - 0.5).clamp(0.0, 0.5)
        };
        (surprise(lean) + 2.0 * change + crowded, surprise(-lean) + change)
    }
}
