//! Records the blocks of the solution behind each corner, for callers that want more than the length.

use super::corner::{Corner, Corners, ROOT};
use crate::algo::{Block, Budget, Error, memory};

/// The trace is not pruned until it has this many nodes, which take 8 MB. Unit tests and fuzzing lower the limit, so
/// that their small inputs exercise pruning.
const PRUNE_FROM: usize = if cfg!(all(any(test, fuzzing), debug_assertions)) { 8 } else { 1 << 18 };

/// Steps to read the next item of a list, and steps to follow a link to a parent, which may miss the cache.
const SCAN_STEPS: u64 = 2;
const FOLLOW_STEPS: u64 = 8;

#[derive(Clone, Copy)]
struct Node {
    block: Block,
    parent: u32,
}

/// A tree of blocks, in which the path from the root to any node is a solution. A parent is stored before its children.
pub(in crate::algo) struct Trace {
    nodes: Vec<Node>,
    recording: bool,
    prune_at: usize,
}

impl Trace {
    pub fn new(recording: bool) -> Self {
        Self { nodes: Vec::new(), recording, prune_at: PRUNE_FROM }
    }

    #[inline(always)]
    pub(super) fn add(&mut self, parent: u32, block: Block) -> Result<u32, Error> {
        if !self.recording {
            return Ok(ROOT);
        }
        // The vector may double its capacity, and the rows need room too.
        memory::require(self.nodes.len() * size_of::<Node>() * 4)?;
        memory::push(&mut self.nodes, Node { block, parent })?;
        Ok(self.nodes.len() as u32 - 1)
    }

    /// The solution that `corner` stands for, first block first.
    pub fn blocks(&self, corner: Corner) -> Result<Vec<Block>, Error> {
        let (mut blocks, mut at) = (Vec::new(), corner.node);
        while let Some(node) = self.nodes.get(at as usize) {
            memory::push(&mut blocks, node.block)?;
            at = node.parent;
        }
        blocks.reverse();
        Ok(blocks)
    }

    /// Drops the nodes that are in the solution of no corner of `rows`. It does nothing until the number of nodes has
    /// doubled since the last pruning.
    pub fn prune(&mut self, rows: &mut [Corners], budget: &mut Budget) -> Result<(), Error> {
        if self.nodes.len() < self.prune_at {
            return Ok(());
        }
        // At first this marks each node with `ROOT` to drop it or 0 to keep it. Later it holds the new index of each
        // kept node.
        let mut places = memory::filled(self.nodes.len(), ROOT, budget)?;
        for corner in rows.iter().flatten() {
            let mut at = corner.node;
            budget.spend(SCAN_STEPS)?;
            while places.get(at as usize) == Some(&ROOT) {
                places[at as usize] = 0;
                at = self.nodes[at as usize].parent;
                budget.spend(FOLLOW_STEPS)?;
            }
        }
        let moved = |places: &[u32], node: u32| places.get(node as usize).copied().unwrap_or(ROOT);
        // A search is resumed after its turn runs out of steps, so the trace must stay valid. The steps are therefore
        // spent here, before any node moves.
        budget.spend(SCAN_STEPS * self.nodes.len() as u64)?;
        let mut kept = 0;
        for at in 0..self.nodes.len() {
            if places[at] != ROOT {
                self.nodes[kept] = Node { parent: moved(&places, self.nodes[at].parent), ..self.nodes[at] };
                places[at] = kept as u32;
                kept += 1;
            }
        }
        self.nodes.truncate(kept);
        for corner in rows.iter_mut().flatten() {
            corner.node = moved(&places, corner.node);
        }
        self.prune_at = self.prune_at.max(2 * kept);
        Ok(())
    }
}
