//! Finds the node that has given parts. Most of a long search is this, so it is laid out for the processor's cache.

use hashbrown::HashTable;

const FREE: (u32, u32) = (0, u32::MAX);
/// How many slots of `nearby` there are for each node.
const SLOTS_PER_NODE: usize = 2;
/// How far a node's slot may lie from that of its youngest part, and how many slots are tried from there.
const SPREAD: usize = 128;
const PROBES: usize = 6;

#[derive(Default)]
pub struct Index {
    /// Nodes with at most two parts, with those, so that finding one reads nothing else: the first that was made of
    /// each youngest part, at that part's place, and then the others.
    first_small: Vec<([u32; 3], u32)>,
    small: HashTable<([u32; 3], u32)>,
    /// The others, with their hashes, near their youngest part: new terms are made of recent ones. No slot is ever freed.
    nearby: Vec<(u32, u32)>,
    /// Those for which there was no free slot nearby.
    overflow: HashTable<(u32, u32)>,
}

#[inline]
fn mix(hash: u64, id: u32) -> u64 {
    (hash.rotate_left(23) ^ u64::from(id)).wrapping_mul(0x9e37_79b9_7f4a_7c15)
}

#[inline]
pub fn hash_of(ids: impl Iterator<Item = u32>) -> u32 {
    (ids.fold(1, mix) >> 32) as u32
}

#[inline]
pub fn widen(hash: u32) -> u64 {
    u64::from(hash) << 32 | u64::from(hash)
}

impl Index {
    /// The node with this operator and these two parts; if there is none, `new` is recorded as it.
    #[inline]
    pub fn small(&mut self, key: [u32; 3], new: u32) -> u32 {
        // A missing part is `u32::MAX`, which wraps to the place before all others.
        let place = key[1].wrapping_add(1).max(key[2].wrapping_add(1)) as usize;
        if self.first_small.len() <= place {
            self.first_small.resize(place + 256, ([0; 3], u32::MAX));
        }
        let first = &mut self.first_small[place];
        if first.1 == u32::MAX {
            *first = (key, new);
        }
        if first.0 == key {
            return first.1;
        }
        let hash = |key: &[u32; 3]| widen(hash_of(key.iter().copied()));
        if let Some(&(_, id)) = self.small.find(hash(&key), |entry| entry.0 == key) {
            return id;
        }
        self.small.insert_unique(hash(&key), (key, new), |entry| hash(&entry.0));
        new
    }

    /// The node with this operator and these parts that `is_wanted`; if there is none, `new` is recorded as it.
    #[inline]
    pub fn large(
        &mut self,
        op: u32,
        parts: impl Iterator<Item = u32>,
        is_wanted: impl Fn(u32) -> bool,
        new: u32,
    ) -> u32 {
        let (hash, youngest_part) = parts.fold((mix(1, op), 0), |(hash, most), part| (mix(hash, part), part.max(most)));
        let hash = (hash >> 32) as u32;
        let first = youngest_part as usize * SLOTS_PER_NODE + hash as usize % SPREAD;
        if self.nearby.len() < first + PROBES {
            self.nearby.resize(first + 512, FREE);
        }
        for slot in &mut self.nearby[first..first + PROBES] {
            if *slot == FREE {
                *slot = (hash, new);
                return new;
            } else if slot.0 == hash && is_wanted(slot.1) {
                return slot.1;
            }
        }
        let entry =
            self.overflow.entry(widen(hash), |&(other, id)| other == hash && is_wanted(id), |&(hash, _)| widen(hash));
        entry.or_insert((hash, new)).get().1
    }
}
