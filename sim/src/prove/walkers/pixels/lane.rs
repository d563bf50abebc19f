//! The invariants of one lane of the pixel walker: its ring of frames, and its loop of walks.

use glyphwalk_hdl::Sizes;

use super::Walker;
use crate::prove::induction::{Description, Scope};
use crate::prove::logic::{Bit, Word, bits_for};
use crate::prove::moment::Moment;
use crate::prove::theorem::Backlog;

/// What a stage of the loop holds.
#[derive(Clone, Copy)]
pub struct Walk {
    pub is_valid: Bit,
    pub slot: Word,
    number: Word,
    shift: Word,
    address: Word,
}

impl Walk {
    fn pass(&self) -> Word {
        self.shift.bit(3).select(self.shift.resize(3) + 1, 0)
    }
}

/// One lane in one clock.
pub struct Lane<'a> {
    pub scope: Scope<'a>,
    pub walks: Vec<Walk>,
    /// The counts of frames that are loaded, started, counted and emitted.
    pub loaded: Word,
    pub started: Word,
    pub counted: Word,
    pub emitted: Word,
    /// Whether the followed frame is in the ring, and the count of frames before it.
    pub has_followed: Bit,
    pub round: Word,
    pub slot: Word,
}

impl Lane<'_> {
    /// Whether the followed frame is the one at a pointer.
    pub fn is_at(&self, pointer: Word) -> Bit {
        self.has_followed & self.round.is(pointer)
    }

    /// Whether the pointer has passed it.
    pub fn is_past(&self, pointer: Word) -> Bit {
        self.has_followed & (self.round - self.emitted).less(pointer - self.emitted)
    }

    pub fn has_walk_of(&self, pointer: Word) -> Bit {
        Bit::any(
            self.walks.iter().map(|walk| walk.is_valid & walk.slot.is(pointer.resize(self.slot.width()))),
        )
    }

    /// Whether a walk of the followed frame is in the loop.
    pub fn is_under_way(&self, number: Word) -> Bit {
        Bit::any(
            self.walks.iter().map(|walk| walk.is_valid & walk.slot.is(self.slot) & walk.number.is(number)),
        )
    }

    /// Whether a walk of the followed frame under no shift has started.
    pub fn has_started(&self, tree: Word) -> Bit {
        self.is_past(self.started) | self.is_at(self.started) & tree.less(self.scope.word("tree"))
    }
}

impl Walker<'_> {
    pub(super) fn walks_in(&self, at: &Moment, lane: usize) -> Vec<Walk> {
        let walker = self.lanes.lane(at, lane).within("walker");
        let walk = |stage| {
            let [is_valid, slot, number, shift, address] =
                ["valid", "slot", "walk", "shift", "address"].map(|name| walker.stage(name, stage));
            Walk { is_valid: is_valid.any(), slot, number, shift, address }
        };
        (0..Sizes::STAGES).map(walk).collect()
    }

    /// Gives the flags that follow others a clock late, for the end of the rank.
    pub(super) fn describe_lane(
        &self,
        at: &Moment,
        state: &mut Description,
        number: usize,
        backlog: Backlog,
    ) -> [Bit; 3] {
        let (scope, table, round) = (self.lanes.lane(at, number), self.table, self.lanes.followed(at).1);
        let [loaded, started, counted, emitted, tree] =
            scope.words(["loaded", "started", "first_stage.pointer", "emitter.pointer", "tree"]);
        let [has_room, is_empty, is_waiting] = scope.bits(["room", "empty", "waiting"]);
        let (mut emitter, count) = (Description::like(state), loaded - emitted);
        let backlog = self.describe_output(at, &mut emitter, number, backlog);
        let counted = if self.model.first_stage().is_some() { counted } else { started };
        let (walks, has_followed, slot) =
            (self.walks_in(at, number), backlog.has_followed, self.lanes.slot(round));
        let lane = &Lane { scope, walks, loaded, started, counted, emitted, has_followed, round, slot };

        let (about, loader) =
            ("each frame keeps its slot of the ring", self.lanes.walker(at).within("loader"));
        let is_loading = loader.word("turn").is(number) & loader.word("count").any();
        state.holds(about, (count + (has_room | is_loading)).at_most(self.lanes.slots));
        state.holds(
            about,
            (counted - emitted).at_most(started - emitted) & (started - emitted).at_most(count),
        );
        state.holds(about, tree.less(self.trees()) & started.is(loaded).implies(tree.is(0) & !is_waiting));
        state.holds(about, (is_empty & self.lanes.is_refusing(at)).implies(count.is(0)));
        let (frame, width, testing) = (self.lanes.sample(at.setting), self.lanes.word_width, lane.walks[2]);
        let word = table.meaning.target(table.node(testing.address), testing.pass()).0.above(bits_for(width));
        let is_word = |number: Word, word: Word| word.is(frame.window(number, width, width));
        self.lanes.describe_samples(at, state, (number, "pixel_buffer.words"), (has_followed, word), is_word);

        for (stage, walk) in lane.walks.iter().enumerate() {
            let (about, is_followed) = ("every walk is in its tree", has_followed & walk.slot.is(slot));
            let is_numbered = walk.shift.any().is(walk.shift.bit(3))
                & walk.number.less(table.walks())
                & walk.number.less(self.trees()).is(walk.shift.is(0));
            let leads_home = table.end(walk.pass(), walk.address).is(table.end_of_walk(walk.number));
            let is_open = self.lanes.is_open(walk.slot, emitted, started, tree);
            state.when(
                about,
                walk.is_valid,
                [is_open, is_numbered, table.is_node(walk.address), is_followed.implies(leads_home)],
            );
            self.describe_test(at, state, number, stage, walk, is_followed);
        }
        if state.is_assumed() {
            table.define_start(0.into(), tree);
            table.define_step(lane.walks[5].pass(), lane.walks[5].address);
        }
        state.rank([lane.loaded - started, !tree]);
        if self.model.first_stage().is_some() {
            self.describe_first_stage(at, state, lane);
        }
        let steps = |(stage, walk): (usize, &Walk)| {
            walk.is_valid
                .select(Word::join([Word::number((Sizes::STAGES - stage) as u64, 3), !walk.address]), 0)
        };
        state.rank_of_loop(lane.walks.iter().enumerate().map(steps).collect());
        self.describe_emitter(at, state, lane, backlog);
        state.append(emitter);
        [!has_room & count.less(self.lanes.slots), !is_waiting & !started.is(loaded), !is_empty & count.is(0)]
    }

    /// That a stage holds what it needs of its node, and of the frame if that is the followed one.
    fn describe_test(
        &self,
        at: &Moment,
        state: &mut Description,
        lane: usize,
        stage: usize,
        walk: &Walk,
        is_followed: Bit,
    ) {
        let (walker, nodes) =
            (self.lanes.lane(at, lane).within("walker"), self.lanes.walker(at).within("nodes"));
        let (about, meaning, fields) =
            ("a node's pixel is read from its frame", &self.table.meaning, self.sizes.format.fields());
        let (node, pass) = (self.table.node(walk.address), walk.pass());
        let (branches, is_black) = (node.above(fields.white_is_leaf.at), || meaning.is_black(node, pass));
        let (of_node, of_frame) = match stage {
            0 => return,
            1 => (nodes.holds(&format!("node_memory.word{lane}"), node), Bit::TRUE),
            2 => {
                let (offset, goes_left, goes_right) = meaning.shift(pass);
                let has_shift = walker.holds("offset2", offset)
                    & walker.holds("leftward2", goes_left)
                    & walker.holds("rightward2", goes_right);
                (nodes.holds(&format!("word{lane}"), node) & has_shift, Bit::TRUE)
            }
            3 => {
                let (word, target) =
                    (self.lanes.lane(at, lane).word("pixel_buffer.word"), walker.word("target3"));
                let is_inside = target.less(self.sizes.format.pixels()) & !walker.bit("off_side3");
                let pixel = word.window(target.resize(bits_for(word.width())), 1, 1).bit(0);
                (walker.holds("branches3", branches), is_black().is(is_inside & pixel))
            }
            4 => {
                let is_sound =
                    branches.resize(2).is(3) | walker.holds("forward4", 1) & walker.holds("past_end4", 0);
                let pixel = walker.word("part4").window(walker.word("bit4"), 1, 1).bit(0);
                (walker.holds("branches4", branches) & is_sound, is_black().is(walker.bit("inside4") & pixel))
            }
            _ => {
                let ([black, is_vacant], [white_is_leaf, black_is_leaf]) =
                    (walker.bits(["black5", "vacant5"]), [0, 1].map(|side| branches.bit(side)));
                state.holds(about, is_vacant.is(!walk.is_valid | black.choose(black_is_leaf, white_is_leaf)));
                let values = [
                    ("second_child5", (black & !white_is_leaf).into()),
                    ("vote_in_link5", (!black & black_is_leaf).into()),
                    ("bad_link5", 0.into()),
                    ("link5", node.field(fields.link)),
                    ("vote5", node.field(fields.vote)),
                ];
                (Bit::all(values.map(|(name, value)| walker.holds(name, value))), is_black().is(black))
            }
        };
        state.when(about, walk.is_valid, [of_node, is_followed.implies(of_frame)]);
    }
}
