//! The blocks behind the steps, kept only for callers who want them.

use super::{Step, Steps};
use crate::algo::{Block, Budget, Error, memory};

/// The parent of a first block.
pub(super) const ROOT: u32 = u32::MAX;

/// Nodes below which pruning is not worth a pass: 8 MB of them. Tests prune even their small cases.
const PRUNE_FROM: usize = if cfg!(all(any(test, fuzzing), debug_assertions)) { 8 } else { 1 << 18 };

#[derive(Clone, Copy)]
struct Node {
    block: Block,
    parent: u32,
}

/// A forest of blocks, in which each path to the root is a solution. A parent comes before its children.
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
        // The vector doubles, and the rows need room too.
        memory::require(self.nodes.len() * size_of::<Node>() * 4)?;
        memory::push(&mut self.nodes, Node { block, parent })?;
        Ok(self.nodes.len() as u32 - 1)
    }

    /// The solution that `step` stands for, first block first.
    pub fn blocks(&self, step: Step) -> Result<Vec<Block>, Error> {
        let (mut blocks, mut at) = (Vec::new(), step.node);
        while let Some(node) = self.nodes.get(at as usize) {
            memory::push(&mut blocks, node.block)?;
            at = node.parent;
        }
        blocks.reverse();
        Ok(blocks)
    }

    /// Drops the nodes that no step of `rows` leads to, once their number has doubled.
    pub fn prune(&mut self, rows: &mut [Steps], budget: &mut Budget) -> Result<(), Error> {
        if self.nodes.len() < self.prune_at {
            return Ok(());
        }
        // First `ROOT` for dead and 0 for live, then the new place of each live node.
        let mut places = memory::filled(self.nodes.len(), ROOT, budget)?;
        for step in rows.iter().flatten() {
            let mut at = step.node;
            budget.spend(2)?;
            while places.get(at as usize) == Some(&ROOT) {
                places[at as usize] = 0;
                at = self.nodes[at as usize].parent;
                budget.spend(8)?;
            }
        }
        let moved = |places: &[u32], node: u32| places.get(node as usize).copied().unwrap_or(ROOT);
        // A search resumes after its budget stops it, so nothing may fail once nodes begin to move.
        budget.spend(2 * self.nodes.len() as u64)?;
        let mut kept = 0;
        for at in 0..self.nodes.len() {
            if places[at] != ROOT {
                self.nodes[kept] = Node { parent: moved(&places, self.nodes[at].parent), ..self.nodes[at] };
                places[at] = kept as u32;
                kept += 1;
            }
        }
        self.nodes.truncate(kept);
        for step in rows.iter_mut().flatten() {
            step.node = moved(&places, step.node);
        }
        self.prune_at = self.prune_at.max(2 * kept);
        Ok(())
    }
}
