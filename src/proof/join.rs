//! One tree from several that went on from the same one.

use super::{Leaf, Proof};

impl Proof {
    /// Takes each subtree from whichever of the two has gone further in it. Both must cover the same
    /// parts. Each part claims the higher of their bounds, and the roster stays.
    pub fn join(mut self, other: Self) -> Self {
        for (own, other) in self.claim.parts.iter_mut().zip(&other.claim.parts) {
            let higher = own.bound.zip(other.bound).map(|(own, other)| own.max(other));
            let gain = higher.zip(own.bound).map(|(higher, own)| higher.saturating_sub(own));
            self.claim.bound =
                self.claim.bound.zip(gain).map(|(all, gain)| all.saturating_add(gain));
            own.bound = higher;
        }
        let [own, other] = [std::mem::take(&mut self.leaves), other.leaves].map(|mut leaves| {
            leaves.sort_by(|a, b| (a.part, &a.decisions).cmp(&(b.part, &b.decisions)));
            leaves
        });
        let parts = || |a: &Leaf, b: &Leaf| a.part == b.part;
        let pairs = own.chunk_by(parts()).zip(other.chunk_by(parts()));
        let mut waiting: Vec<_> = pairs.map(|(own, other)| ([own, other], 0)).collect();
        while let Some((trees, depth)) = waiting.pop() {
            match trees.map(|tree| tree[0].decisions.get(depth).map(|it| &it.0)) {
                [Some(own), Some(other)] if own == other => {
                    let [own, other] = trees
                        .map(|it| it.split_at(it.partition_point(|leaf| !leaf.decisions[depth].1)));
                    waiting.extend([([own.1, other.1], depth + 1), ([own.0, other.0], depth + 1)]);
                }
                _ => {
                    let progress =
                        |tree: &[Leaf]| (tree.iter().map(|leaf| leaf.reached).min(), tree.len());
                    self.leaves.extend_from_slice(
                        trees[usize::from(progress(trees[1]) > progress(trees[0]))],
                    );
                }
            }
        }
        self
    }
}
