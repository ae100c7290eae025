//! Splitting a problem into parts that share no row, so that each gets its own tree and its own
//! rounding of bounds.

use std::sync::Arc;

use indexmap::IndexMap;
use petgraph::unionfind::UnionFind;

use super::kind::Kind;
use crate::lower::{Block, Entry, Links, Problem, Variable};

/// A part, and where its blocks, rows and variables lie in the whole.
pub struct Piece<K: Kind> {
    pub problem: Problem<K>,
    pub blocks: Vec<usize>,
    pub rows: Vec<usize>,
    pub variables: Vec<usize>,
}

impl<K: Kind> Default for Piece<K> {
    fn default() -> Self {
        Self {
            problem: Problem::default(),
            blocks: Vec::new(),
            rows: Vec::new(),
            variables: Vec::new(),
        }
    }
}

pub fn split<K: Kind>(whole: &Problem<K>) -> Vec<Piece<K>> {
    let (rows, blocks) = (whole.rows.len(), whole.blocks.len());
    let own = whole.blocks.iter().map(|block| block.links.all());
    let shared = whole.variables.iter().map(|variable| variable.entries.as_slice());
    let count = rows + blocks + whole.variables.len();
    let mut sets: UnionFind<usize> = UnionFind::new(count);
    for (item, entries) in (rows..).zip(own.chain(shared)) {
        entries.iter().for_each(|entry| _ = sets.union(item, entry.0 as usize));
    }
    let mut bonded = IndexMap::new();
    for (item, block) in (rows..).zip(&whole.blocks) {
        block
            .plan
            .bond()
            .inspect(|&bond| _ = sets.union(item, *bonded.entry(bond).or_insert(item)));
    }
    let labels = sets.into_labeling();
    let mut pieces: IndexMap<usize, Piece<K>> = IndexMap::new();
    for block in 0..blocks {
        pieces.entry(labels[rows + block]).or_default().blocks.push(block);
    }
    // Whatever no block touches goes into one last part.
    let manned = pieces.len();
    let mut home = |item: usize| pieces.get_index_of(&labels[item]).unwrap_or(manned);
    let homes: Vec<usize> = (0..count).map(&mut home).collect();
    let mut pieces: Vec<Piece<K>> = pieces.into_values().collect();
    pieces.resize_with(manned + usize::from(homes.contains(&manned)), Piece::default);

    let numbered = whole.rows.iter().zip(&homes).enumerate().map(|(index, (&row, &home))| {
        pieces[home].rows.push(index);
        pieces[home].problem.rows.push(row);
        pieces[home].problem.rows.len() as u32 - 1
    });
    let numbers: Vec<u32> = numbered.collect();
    let moved = |entries: &'_ [Entry]| -> Vec<Entry> {
        entries.iter().map(|&(row, factor)| (numbers[row as usize], factor)).collect()
    };
    let alone = pieces.len() == 1;
    for (block, &home) in whole.blocks.iter().zip(&homes[rows..]) {
        let cells = (0..block.plan.cell_count()).map(|cell| moved(block.links.of(cell)));
        let links = if alone { Arc::clone(&block.links) } else { Arc::new(Links::new(cells)) };
        pieces[home].problem.blocks.push(Block { links, ..block.clone() });
    }
    for (index, (variable, &home)) in
        whole.variables.iter().zip(&homes[rows + blocks..]).enumerate()
    {
        pieces[home].variables.push(index);
        pieces[home]
            .problem
            .variables
            .push(Variable { entries: moved(&variable.entries), ..*variable });
    }
    pieces
}
