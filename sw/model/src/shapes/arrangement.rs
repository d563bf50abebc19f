//! Arrangements of tags, and the search for them.
//!
//! A glyph can hold millions of instances of one arrangement, so they are never listed. For each of
//! the arrangement's tags we keep its *domain*: the places that it takes in at least one instance.
//! A new tag extends some instance exactly if it lies in the right relation to a place of a domain.

use super::places::{Places, Relation};
use super::tags::{Tag, TagMap, TagTree};

/// A minimal extension of an arrangement. Its tags are counted in the order that they were added.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Extension {
    /// Of the empty arrangement: `tag` stands in `relation` to `first`.
    Pair {
        /// The arrangement's first tag.
        first: Tag,
        /// Where the second stands from the first.
        relation: Relation,
        /// Its second tag.
        tag: Tag,
    },
    /// A new tag, in relation to an old one.
    Tag {
        /// The old tag's number.
        from: u8,
        /// Where the new tag stands from the old.
        relation: Relation,
        /// The new tag.
        tag: Tag,
    },
    /// A new relation between two old tags, which closes a loop.
    Relation(Link),
}

/// Tag number `to` stands in `relation` to tag number `from`.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Link {
    /// A place in [`Arrangement::tags`].
    pub from: u8,
    /// The heading and the range from `from` to `to`.
    pub relation: Relation,
    /// Another place there.
    pub to: u8,
}

/// Some tags, and how they must lie to each other.
#[derive(Clone, Debug, Default)]
pub struct Arrangement {
    tags: Vec<Tag>,
    /// One for each tag but the first, from an earlier tag.
    links: Vec<Link>,
    /// Each loop would multiply the search by the size of a domain, so there is one at most.
    closing: Option<Link>,
}

impl Arrangement {
    const MAX_TAGS: usize = 20;

    /// In the order in which they were added.
    pub fn tags(&self) -> &[Tag] {
        &self.tags
    }

    /// The relations that must all hold.
    pub fn links(&self) -> impl Iterator<Item = Link> {
        self.links.iter().copied().chain(self.closing)
    }

    /// Whether the extension names tags and a heading that exist, and keeps within the limits of size.
    pub fn admits(&self, extension: Extension) -> bool {
        let known = |tag: Tag| usize::from(tag) < TagTree::TAGS;
        let old = |number: u8| usize::from(number) < self.tags.len();
        let (relation, fits) = match extension {
            Extension::Pair { first, relation, tag } => {
                (relation, self.tags.is_empty() && known(first) && known(tag))
            }
            Extension::Tag { from, relation, tag } => {
                (relation, old(from) && known(tag) && self.tags.len() < Self::MAX_TAGS)
            }
            Extension::Relation(Link { from, relation, to }) => {
                (relation, old(from) && old(to) && from != to && self.closing.is_none())
            }
        };
        fits && relation.heading < Relation::HEADINGS
    }

    /// The extension must be one that the arrangement [admits](Self::admits).
    pub fn extend(&mut self, extension: Extension) {
        match extension {
            Extension::Pair { first, relation, tag } => {
                self.tags.push(first);
                self.extend(Extension::Tag { from: 0, relation, tag });
            }
            Extension::Tag { from, relation, tag } => {
                self.links.push(Link { from, relation, to: self.tags.len() as u8 });
                self.tags.push(tag);
            }
            Extension::Relation(link) => self.closing = Some(link),
        }
    }

    pub(super) fn clear(&mut self) {
        self.tags.clear();
        self.links.clear();
        self.closing = None;
    }

    /// Whether some instance in a glyph can be extended. `domains` ends with this arrangement's; if
    /// the answer is yes, those become the extended arrangement's.
    #[inline]
    pub fn try_extend(&self, extension: Extension, glyph: &TagMap, domains: &mut Vec<Places>) -> bool {
        let start = domains.len() - self.tags.len();
        match extension {
            Extension::Pair { first, relation, tag } => {
                let firsts = glyph.places(first);
                let found = firsts.reach(relation) & glyph.places(tag);
                if !found.is_empty() {
                    domains.extend([firsts & found.reach(relation.reversed()), found]);
                }
                !found.is_empty()
            }
            Extension::Tag { from, relation, tag } => {
                let (own, from) = (&mut domains[start..], usize::from(from));
                let found = own[from].reach(relation) & glyph.places(tag);
                if !found.is_empty() {
                    self.narrow(own, from, found.reach(relation.reversed()));
                    domains.push(found);
                }
                !found.is_empty()
            }
            Extension::Relation(link) => self.close(link, &mut domains[start..]),
        }
    }

    /// The cells of one instance.
    pub(super) fn instance(&self, domains: &mut [Places]) -> Vec<(usize, usize)> {
        let pin = |number: usize| {
            let mut cells = Vec::new();
            domains[number].for_each(|cell| cells.push(cell));
            let cell = cells[cells.len() / 2];
            self.narrow(domains, number, Places::only(cell));
            cell
        };
        (0..self.tags.len()).map(pin).collect()
    }

    /// Keeps the instances in which a tag lies within `region`. There must be some.
    #[inline]
    fn narrow(&self, domains: &mut [Places], number: usize, region: Places) {
        if self.narrow_along_links(domains, number, region)
            && let Some(link) = self.closing
        {
            self.close(link, domains);
        }
    }

    /// As [`Self::narrow`], but blind to the loop. Says whether anything changed.
    #[inline]
    fn narrow_along_links(&self, domains: &mut [Places], number: usize, region: Places) -> bool {
        let mut changed = 0u32;
        let (mut at, mut region) = (number, region);
        while domains[at] & region != domains[at] {
            domains[at] = domains[at] & region;
            changed |= 1 << at;
            let Some(link) = at.checked_sub(1).map(|link| self.links[link]) else { break };
            (at, region) = (link.from.into(), domains[at].reach(link.relation.reversed()));
        }
        for link in &self.links {
            let (from, to) = (usize::from(link.from), usize::from(link.to));
            if changed >> from & 1 == 1 && changed >> to & 1 == 0 {
                let kept = domains[to] & domains[from].reach(link.relation);
                changed |= u32::from(kept != domains[to]) << to;
                domains[to] = kept;
            }
        }
        changed != 0
    }

    /// Keeps the instances that satisfy `link` too, if there are any. With one end of it held at a
    /// place, the rest is free of loops.
    fn close(&self, link: Link, domains: &mut [Places]) -> bool {
        let (from, to) = (usize::from(link.from), usize::from(link.to));
        let [mut kept, mut trial] = [[Places::default(); Self::MAX_TAGS]; 2];
        let trial = &mut trial[..domains.len()];
        (domains[from] & domains[to].reach(link.relation.reversed())).for_each(|cell| {
            let held = Places::only(cell);
            trial.copy_from_slice(domains);
            self.narrow_along_links(trial, from, held);
            let region = held.reach(link.relation);
            if !(trial[to] & region).is_empty() {
                self.narrow_along_links(trial, to, region);
                kept.iter_mut().zip(&*trial).for_each(|(kept, &places)| *kept = *kept | places);
            }
        });
        let found = !kept[0].is_empty();
        if found {
            domains.copy_from_slice(&kept[..domains.len()]);
        }
        found
    }
}

#[cfg(test)]
mod tests {
    use rand::{Rng, SeedableRng};

    use super::super::Range;
    use super::*;
    use crate::{FrameSize, Frames};

    /// The domains, from a list of every instance.
    fn by_listing(arrangement: &Arrangement, glyph: &TagMap) -> Vec<Places> {
        let mut instances = vec![Vec::<(usize, usize)>::new()];
        for (number, &tag) in arrangement.tags().iter().enumerate() {
            let mut longer = Vec::new();
            glyph.places(tag).for_each(|cell| {
                longer.extend(instances.iter().map(|instance| [&instance[..], &[cell]].concat()));
            });
            for link in arrangement.links().filter(|link| usize::from(link.from.max(link.to)) == number) {
                longer.retain(|cells| {
                    let (from, to) = (cells[usize::from(link.from)], cells[usize::from(link.to)]);
                    link.relation.admits(to.0 as i32 - from.0 as i32, to.1 as i32 - from.1 as i32)
                });
            }
            instances = longer;
        }
        let domain = |number: usize| {
            instances.iter().fold(Places::default(), |all, cells| all | Places::only(cells[number]))
        };
        (0..arrangement.tags().len()).map(domain).collect()
    }

    #[test]
    fn domains_equal_those_of_a_list_of_all_instances() {
        let mut random = rand_xoshiro::Xoshiro256PlusPlus::seed_from_u64(1);
        let (mut loops, mut absent) = (0, 0);
        for _ in 0..300 {
            let mut frames = Frames::new(FrameSize::new(19, 16));
            frames.push_with(|_, _| random.random_ratio(1, 10));
            let glyph = TagTree::grow(frames.iter()).map(frames.get(0));
            let (mut arrangement, mut domains) = (Arrangement::default(), Vec::new());
            for _ in 0..40 {
                let range = Range::ALL[random.random_range(0..4)];
                let relation = Relation { heading: random.random_range(0..8), range };
                let [first, tag] = [(); 2].map(|()| random.random_range(14..62));
                let [from, to] = [(); 2].map(|()| random.random_range(0..5));
                let extension = [
                    Extension::Pair { first, relation, tag },
                    Extension::Tag { from, relation, tag },
                    Extension::Relation(Link { from, relation, to }),
                ][random.random_range(0..3)];
                if !arrangement.admits(extension) || arrangement.tags().len() > 5 {
                    continue;
                }
                let mut extended = arrangement.clone();
                extended.extend(extension);
                let listed = by_listing(&extended, &glyph);
                assert_eq!(arrangement.try_extend(extension, &glyph, &mut domains), !listed[0].is_empty());
                if listed[0].is_empty() {
                    absent += 1;
                } else {
                    assert_eq!(domains, listed);
                    loops += usize::from(extended.closing.is_some());
                    arrangement = extended;
                }
            }
        }
        assert!(loops > 100 && absent > 100, "{loops} with loops, {absent} absent");
    }

    #[test]
    fn a_region_holds_the_tags_whose_places_meet_it() {
        let mut random = rand_xoshiro::Xoshiro256PlusPlus::seed_from_u64(2);
        let mut frames = Frames::new(FrameSize::new(60, 37));
        frames.push_with(|_, _| random.random_ratio(1, 8));
        let glyph = TagTree::grow(frames.iter()).map(frames.get(0));
        for x in 0..16 {
            let region = Places::only((x, 5));
            let expected = (0..62).filter(|&tag| !(glyph.places(tag) & region).is_empty());
            assert_eq!(glyph.tags_within(region), expected.fold(0, |bits, tag| bits | 1 << tag));
        }
    }

    #[test]
    fn each_heading_spans_a_quarter_turn() {
        let headings = |right, down| -> Vec<u8> {
            (0..8).filter(|&heading| Relation { heading, range: Range::Any }.admits(right, down)).collect()
        };
        assert_eq!(headings(5, -2), [0, 1]);
        assert_eq!(headings(0, -3), [1, 2, 3]);
        assert_eq!(headings(-1, 4), [5, 6]);
        assert_eq!(headings(0, 0), []);
    }
}
