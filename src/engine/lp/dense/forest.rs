//! The part of a basis that is solved by substitution: its columns with one or two entries.
//!
//! A column with two entries is an arc between two rows, and one with a single entry *grounds* its
//! row. They join the rows into trees. Each tree is grounded or has a root, and there are as many
//! roots as other columns in the basis.

use super::column::{NO_ROW, TABLE_ROWS, Table};
use super::vector::Vector;

/// A column with one or two entries. A missing one is `(NO_ROW, 0.0)`.
pub type Arc = [(u16, f64); 2];

/// A row, and the arc that ties it to its parent or grounds it.
#[derive(Clone, Copy, Debug)]
struct Link {
    row: u16,
    parent: u16,
    position: u16,
    /// One over the arc's entry in the row, and its entry in the parent.
    inverse: f64,
    above: f64,
}

#[derive(Clone, Debug, Default)]
pub struct Forest {
    /// Parents come first.
    links: Vec<Link>,
    /// For each row: the number of its tree's root, and how its price follows that root's. The
    /// factor is 0 in a grounded tree.
    pub ties: Vec<(u16, f64)>,
    pub roots: Vec<u16>,
    /// Scratch space: lists of the arcs' ends at each row.
    firsts: Vec<u16>,
    nexts: Vec<u16>,
}

const END: u16 = u16::MAX;

impl Forest {
    /// Grows the trees of `arcs`, which are by position, from those of `roots` that are still
    /// needed and then from new ones. Says whether that took every arc, or some close a cycle.
    pub fn grow(&mut self, arcs: &[Option<Arc>], roots: &[u16]) -> bool {
        let rows = arcs.len();
        self.links.clear();
        self.roots.clear();
        self.ties.clear();
        self.ties.resize(rows, (END, 0.0));
        self.firsts.clear();
        self.firsts.resize(rows, END);
        self.nexts.resize(2 * rows, END);
        let mut count = 0;
        for (position, arc) in (0..).zip(arcs) {
            let Some(arc) = arc else { continue };
            count += 1;
            let [(row, own), (other, _)] = *arc;
            if other != NO_ROW {
                for (end, row) in [(2 * position, row), (2 * position + 1, other)] {
                    self.nexts[end as usize] =
                        std::mem::replace(&mut self.firsts[row as usize], end);
                }
            } else if self.ties[row as usize].0 == END {
                self.ties[row as usize].0 = 0;
                self.links.push(Link {
                    row,
                    parent: NO_ROW,
                    position,
                    inverse: 1.0 / own,
                    above: 0.0,
                });
            }
        }
        self.spread(arcs, 0);
        for root in roots.iter().copied().chain(0..rows as u16) {
            if self.links.len() + self.roots.len() == rows {
                break;
            } else if self.ties[root as usize].0 == END {
                self.ties[root as usize] = (self.roots.len() as u16, 1.0);
                self.roots.push(root);
                let from = self.links.len();
                self.adopt(arcs, root);
                self.spread(arcs, from);
            }
        }
        self.links.len() == count
    }

    #[inline(always)]
    fn spread(&mut self, arcs: &[Option<Arc>], mut from: usize) {
        while let Some(link) = self.links.get(from) {
            self.adopt(arcs, link.row);
            from += 1;
        }
    }

    #[inline(always)]
    fn adopt(&mut self, arcs: &[Option<Arc>], parent: u16) {
        let mut end = self.firsts[parent as usize];
        while let Some(Some(arc)) = arcs.get(end as usize / 2) {
            let ((_, above), (row, own)) = (arc[end as usize % 2], arc[1 - end as usize % 2]);
            if self.ties[row as usize].0 == END {
                let ((root, factor), inverse) = (self.ties[parent as usize], 1.0 / own);
                self.ties[row as usize] = (root, -above * inverse * factor);
                self.links.push(Link { row, parent, position: end / 2, inverse, above });
            }
            end = self.nexts[end as usize];
        }
    }

    /// The arcs' values that make up `rest`, which is used up.
    #[inline(always)]
    pub fn carry(&self, rest: &mut [f64; TABLE_ROWS], out: &mut Vector) {
        for link in self.links.iter().rev() {
            let value = rest[link.row as usize % TABLE_ROWS] * link.inverse;
            out[link.position as usize] = value;
            if link.parent != NO_ROW {
                rest[link.parent as usize % TABLE_ROWS] -= link.above * value;
            }
        }
    }

    /// Two sets of prices at which each arc earns its `costs`, and the roots' prices are 0.
    #[inline(always)]
    pub fn price(&self, costs: impl Fn(usize) -> [f64; 2], out: &mut Table) {
        self.roots.iter().for_each(|&root| out[root as usize % TABLE_ROWS] = [0.0; 2]);
        for link in &self.links {
            let (costs, parent) =
                (costs(link.position as usize), out[link.parent as usize % TABLE_ROWS]);
            out[link.row as usize % TABLE_ROWS] =
                [0, 1].map(|at| (costs[at] - link.above * parent[at]) * link.inverse);
        }
    }
}
