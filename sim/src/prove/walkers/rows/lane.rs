//! The invariants of one lane of the row walker: its launcher, its loop, its comparator and its totals.

use glyphwalk_hdl::Sizes;

use super::Walker;
use super::ledger::Entry;
use crate::prove::induction::{Description, Scope};
use crate::prove::logic::{Bit, Word, bits_for};
use crate::prove::moment::Moment;
use crate::prove::theorem::Backlog;

/// The stages that read a word of the leaves.
const LEAF_STAGES: usize = 3;

/// What a stage of the loop, or of the leaves' reader, holds.
#[derive(Clone, Copy)]
struct Walk {
    is_valid: Bit,
    slot: Word,
    tree: Word,
    /// Whether `address` is of a word of the leaves, and not of a node.
    is_at_leaf: Bit,
    address: Word,
}

impl Walker<'_> {
    fn walk(&self, at: &Moment, lane: usize, stage: usize) -> Walk {
        let pipeline = self.lanes.lane(at, lane).within("pipeline");
        let [is_valid, slot, in_list, address] =
            ["valid", "slot", "in_list", "address"].map(|name| pipeline.stage(name, stage));
        let is_at_leaf = in_list.any() & self.sizes.has_lists.into();
        let tree = at.ghost(&format!("lane{lane}.tree{stage}"), bits_for(self.table.trees), |was| {
            let (scope, earlier) =
                (self.lanes.lane(was, lane), self.walk(was, lane, (stage + 5) % Sizes::STAGES));
            let is_new = scope.bit("pipeline.has_room") & (stage == 0).into();
            is_new.select(scope.word("launcher.tree"), earlier.tree)
        });
        // After stage 0 the register holds the address that follows. In a list, that is the word to read next.
        let address = match stage {
            0 => address,
            1 => address - is_at_leaf.select(2, 1),
            _ => address - !is_at_leaf,
        };
        Walk { is_valid: is_valid.any(), slot, tree, is_at_leaf, address }
    }

    fn leaf_walk(&self, at: &Moment, lane: usize, stage: usize) -> Walk {
        let leaves = self.lanes.lane(at, lane).within("leaves");
        let earlier = |was: &Moment| {
            if stage == 0 { self.walk(was, lane, 5) } else { self.leaf_walk(was, lane, stage - 1) }
        };
        let tree = at.ghost(&format!("lane{lane}.leaf_tree{stage}"), bits_for(self.table.trees), |was| {
            earlier(was).tree
        });
        let address = match (stage, leaves.word("wanted")) {
            (0, wanted) => wanted,
            (_, wanted) => {
                at.ghost(&format!("lane{lane}.leaf{stage}"), wanted.width(), |was| earlier(was).address)
            }
        };
        Walk {
            is_valid: leaves.stage("valid", stage).any(),
            slot: leaves.stage("row", stage),
            tree,
            is_at_leaf: Bit::TRUE,
            address,
        }
    }

    /// Whether a lane holds the followed row.
    fn has_followed(&self, at: &Moment, lane: usize) -> Bit {
        let backlog = at.backlog().after(self.has_row_left_lanes(at), Bit::TRUE);
        backlog.has_followed & at.is_whole() & self.lanes.followed(at).0.is(lane)
    }

    fn is_followed(&self, at: &Moment, lane: usize, walk: &Walk) -> Bit {
        walk.is_valid & self.has_followed(at, lane) & walk.slot.is(self.lanes.slot(self.lanes.followed(at).1))
    }

    pub(super) fn entry(&self, at: &Moment) -> Entry {
        let walks =
            Vec::from_iter((0..self.lanes.count).map(|lane| self.leaf_walk(at, lane, LEAF_STAGES - 1)));
        let own =
            |part: fn(&Walk) -> Word| self.lanes.followed(at).0.pick(walks.len(), |lane| part(&walks[lane]));
        let occurs = Bit::any(walks.iter().enumerate().map(|(lane, walk)| self.is_followed(at, lane, walk)));
        Entry { occurs, tree: own(|walk| walk.tree), address: own(|walk| walk.address) }
    }

    pub(super) fn is_walking(&self, at: &Moment, lane: usize) -> Bit {
        let has_walk = Bit::any((0..Sizes::STAGES).map(|stage| self.walk(at, lane, stage).is_valid));
        has_walk | self.leaf_walk(at, lane, 0).is_valid | self.lanes.lane(at, lane).bit("launcher.offering")
    }

    /// Whether a stored word is the followed row's, but for any bits from before the row's start.
    fn is_word(&self, number: Word, word: Word, bits: usize) -> Bit {
        let meaning = self.table.meaning;
        let [due, own] = [meaning.row, meaning.own].map(|of| of.window(number, self.sizes.word_width, bits));
        (word & own).is(due)
    }

    pub(super) fn describe_history(&self, at: &Moment, state: &mut Description) {
        let [count, history] = self.lanes.walker(at).words(["loader.count", "history"]);
        let is_kept = self.is_word(count, history, self.table.meaning.overlap());
        state.holds("a feature may lie across two words", self.lanes.matches(at).implies(is_kept));
    }

    /// Gives the flags that follow others a clock late, for the end of the rank.
    pub(super) fn describe_lane(
        &self,
        at: &Moment,
        state: &mut Description,
        number: usize,
        backlog: Backlog,
    ) -> [Bit; 2] {
        let (lane, table, round) = (self.lanes.lane(at, number), &self.table, self.lanes.followed(at).1);
        let [loaded, finished, started, tree] =
            lane.words(["loaded", "finished", "launcher.row", "launcher.tree"]);
        let [is_offering, is_done] = lane.bits(["launcher.offering", "done"]);
        let walks = Vec::from_iter((0..Sizes::STAGES).map(|stage| self.walk(at, number, stage)));
        let leaves = Vec::from_iter((0..LEAF_STAGES).map(|stage| self.leaf_walk(at, number, stage)));
        let is_open = |slot: Word| self.lanes.is_open(slot, finished, started, tree);
        let is_oldest = |walk: &Walk| walk.is_valid & walk.slot.is(self.lanes.slot(finished));

        let about = "each tree of each row is launched once";
        let loader = self.lanes.walker(at).within("loader");
        let is_loading = loader.word("turn").is(number) & loader.word("count").any();
        state.holds(
            about,
            (backlog.count + is_loading).at_most(self.lanes.slots)
                & (started - finished).at_most(backlog.count),
        );
        state.holds(about, tree.less(table.trees) & started.is(loaded).implies(tree.is(0) & !is_offering));
        state.holds(about, is_offering.implies(lane.holds("tables.roots.word", table.root(tree))));
        state.when(
            about,
            is_done,
            [!started.is(finished), !Bit::any(walks.iter().chain(&leaves).map(is_oldest))],
        );
        state.holds(about, lane.word("failures").is(0));

        let about = "every walk is in its tree";
        for walk in walks.iter().chain(&leaves) {
            let is_in_table =
                walk.is_at_leaf.choose(table.is_leaf(walk.address), table.is_node(walk.address));
            state.when(about, walk.is_valid, [is_open(walk.slot), walk.tree.less(table.trees), is_in_table]);
        }
        for (stage, (walk, leaf)) in walks.iter().zip(&leaves).enumerate() {
            let (is_listing, is_last) = (walk.is_valid & walk.is_at_leaf, stage + 1 == LEAF_STAGES);
            let goes_on = if is_last {
                table.meaning.leaf(table.leaf(leaf.address)).2
            } else {
                self.sizes.has_lists.into()
            };
            state.holds(about, is_listing.is(leaf.is_valid & goes_on));
            let is_twin = walk.slot.is(leaf.slot)
                & walk.tree.is(leaf.tree)
                & walk.address.is(leaf.address + 2 * usize::from(is_last));
            state.holds(about, is_listing.implies(is_twin));
            let word = ["tables.leaves.word", "leaves.word"].get(stage.wrapping_sub(1));
            let has_word = word.map_or(Bit::TRUE, |word| lane.holds(word, table.leaf(leaf.address)));
            state.when(about, leaf.is_valid, [has_word, lane.holds(&format!("leaves.void{stage}"), 0)]);
        }
        for (stage, walk) in walks.iter().enumerate() {
            self.describe_test(state, &lane, stage, walk, self.is_followed(at, number, walk));
        }
        let word =
            table.node(walks[2].address).field(self.sizes.split_fields().position).above(self.offset_bits());
        let stored_bits = self.sizes.word_width + table.meaning.overlap();
        let is_word = |number, word| self.is_word(number, word, stored_bits);
        self.lanes.describe_samples(
            at,
            state,
            (number, "comparator.rows.words"),
            (backlog.has_followed, word),
            is_word,
        );

        // The followed tree is in just one place. In a list, the loop's first stages only keep it company.
        let (about, own) = ("each tree's leaf is added just once", self.followed_tree(at));
        let is_waiting = (started - finished).less(backlog.ahead) | started.is(round) & tree.at_most(own);
        let mut places = vec![is_waiting, self.is_tree_added(at)];
        state.holds(
            about,
            (backlog.has_followed & is_waiting).implies(self.next_word(at).is(self.first_word(at))),
        );
        let stages = walks
            .iter()
            .enumerate()
            .map(|(stage, walk)| (walk, walk.is_at_leaf & (stage < LEAF_STAGES).into()));
        for (walk, is_company) in stages.chain(leaves.iter().map(|leaf| (leaf, Bit::FALSE))) {
            let is_here = self.is_followed(at, number, walk) & walk.tree.is(own) & !is_company;
            let end = walk.is_at_leaf.select(walk.address, table.end(walk.address));
            state.holds(about, is_here.implies(end.is(self.next_word(at))));
            places.push(is_here);
        }
        state.holds(about, backlog.has_followed.implies(Bit::exactly_one(&places)));
        if state.is_assumed() {
            table.define_step(walks[5].address);
        }
        self.describe_totals(at, state, number, backlog, &is_open);

        let steps = |(stage, walk): (usize, &Walk)| {
            // The clocks until the address moves on, which in a list it does in stage 2.
            let clocks =
                walk.is_at_leaf.select(Sizes::STAGES - (stage + 4) % Sizes::STAGES, Sizes::STAGES - stage);
            let steps = Word::join([clocks.resize(3), !walk.address, (!walk.is_at_leaf).into()]);
            walk.is_valid.select(steps, 0)
        };
        state.rank([loaded - started, !tree]);
        state.rank_of_loop(walks.iter().enumerate().map(steps).collect());
        state.rank(leaves.iter().map(|leaf| leaf.is_valid.into()).chain([backlog.count]));
        [!is_offering & !started.is(loaded), !is_done]
    }

    fn offset_bits(&self) -> usize {
        bits_for(self.sizes.word_width / self.sizes.alignment)
    }

    /// That a stage holds what it needs of its node, and of the row if that is the followed one.
    fn describe_test(
        &self,
        state: &mut Description,
        lane: &Scope,
        stage: usize,
        walk: &Walk,
        is_followed: Bit,
    ) {
        let (about, meaning, fields) =
            ("a node's test is made on its row", self.table.meaning, self.sizes.split_fields());
        let (node, comparator) = (self.table.node(walk.address), lane.within("comparator"));
        let (is_at_node, position) = (walk.is_valid & !walk.is_at_leaf, node.field(fields.position));
        let has_children =
            || lane.holds(&format!("pipeline.children{}", stage - 3), node.above(fields.no_is_leaf.at));
        let (of_node, of_row) = match stage {
            0 => return,
            1 => (lane.holds("tables.nodes.word", node), Bit::TRUE),
            2 => (lane.holds("pipeline.node", node), Bit::TRUE),
            3 => {
                let bits = self.sizes.word_width + meaning.overlap();
                let has_word =
                    self.is_word(position.above(self.offset_bits()), comparator.word("rows.word"), bits);
                (
                    has_children() & comparator.holds("reading", node) & comparator.holds("offset", position),
                    has_word,
                )
            }
            4 => {
                let has_code = (comparator.word("code") & meaning.code(node, meaning.own))
                    .is(meaning.code(node, meaning.row));
                (has_children() & comparator.holds("comparing", node), has_code)
            }
            _ => {
                let holds = comparator
                    .bit("is_missing")
                    .choose(comparator.bit("if_missing"), comparator.bit("at_least"));
                (has_children() & meaning.is_certain(node).implies(holds), holds.is(meaning.holds(node)))
            }
        };
        state.when(
            about,
            is_at_node,
            [of_node, is_followed.implies(of_row), lane.holds(&format!("pipeline.is_bad{stage}"), 0)],
        );
    }

    fn describe_totals(
        &self,
        at: &Moment,
        state: &mut Description,
        number: usize,
        backlog: Backlog,
        is_open: &dyn Fn(Word) -> Bit,
    ) {
        let (lane, argmax) = (self.lanes.lane(at, number), self.lanes.walker(at).within("argmax"));
        let (adder, about) = (lane.within("accumulators"), "the memory holds each row's totals");
        let ([cleared, written], [adds, gives, clears]) =
            (adder.words(["cleared", "written_address"]), adder.bits(["adding", "giving", "clearing"]));
        let (index_bits, oldest, is_ready) =
            (bits_for(self.sizes.totals), self.lanes.slot(lane.word("finished")), cleared.top());
        let (old, is_taking) = (self.old_total(&lane), argmax.bit("taking") & argmax.word("turn").is(number));
        let stored = |address: Word| adder.stored("totals.words", address);
        state.holds(
            about,
            cleared.at_most(self.lanes.slots << index_bits) & (adds | gives).implies(old.is(stored(written))),
        );
        let is_loading = self.lanes.walker(at).word("loader.count").any();
        state.when(
            about,
            !is_ready,
            [backlog.count.is(0) & !is_loading, (adds | gives).implies(cleared.is(0))],
        );
        state.holds(
            about,
            is_taking.implies(lane.bit("done")) & (is_ready & gives).implies(argmax.bit("fetching")),
        );
        state.holds(about, cleared.is(self.lanes.lane(at, 0).word("accumulators.cleared")));

        let (entry, totals) = (self.leaf_walk(at, number, LEAF_STAGES - 1), self.totals(at));
        let added = Word::join([self.table.meaning.leaf(self.table.leaf(entry.address)).0, entry.slot]);
        let taken = Word::join([argmax.word("wanted").resize(index_bits), oldest]);
        let followed = self.lanes.slot(self.lanes.followed(at).1);
        let address = at.setting.arbitrary("address", index_bits + oldest.width());
        state.for_all(about, address, &[added, taken], |address| {
            let (index, slot) = (address.resize(index_bits), address.above(index_bits));
            let is_written = (adds | gives | clears) & written.is(address);
            let total = is_written.select(adds.select(old.plus(adder.word("addend")), 0), stored(address));
            let is_given = is_taking & slot.is(oldest) & index.less(argmax.word("wanted"));
            let is_followed = backlog.has_followed & slot.is(followed) & !is_given;
            (address.less(cleared) & index.less(totals.len())).implies(
                (!is_open(slot) | is_given).implies(total.is(0))
                    & is_followed.implies(total.is(index.pick(totals.len(), |index| totals[index]))),
            )
        });
        state.holds(about, (backlog.has_followed & !is_open(followed)).implies(!Word::join(totals).any()));
        state.rank([!cleared]);
    }

    /// The total that the accumulators read a clock ago.
    pub(super) fn old_total(&self, lane: &Scope) -> Word {
        let adder = lane.within("accumulators");
        adder.bit("is_stale").select(adder.word("written"), adder.word("totals.word"))
    }
}
