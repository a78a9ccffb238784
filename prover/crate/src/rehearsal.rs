//! A browser optimises a function only after it has run for a while, and that would fall into the first proof.

use std::error::Error;

use miden_processor::mast::{BasicBlockNodeBuilder, DenseMastForestBuilder};
use miden_processor::{DefaultHost, FastProcessor, Program, StackInputs, operation::Operation};

use crate::stark;

/// Enough for every hot loop to be noticed, and a sixtieth of a payment.
const STEPS: usize = 200;

/// Proves a program that does nothing.
pub fn rehearse() -> Result<(), Box<dyn Error>> {
    let mut builder = DenseMastForestBuilder::new();
    let block = builder.push_node(BasicBlockNodeBuilder::new(vec![Operation::Swap; STEPS]))?;
    builder.mark_root(block);
    let forest = builder.build()?;
    let root = forest.procedure_roots()[0];
    let program = Program::new(forest.into(), root);
    let witness = FastProcessor::new(StackInputs::default())
        .execute_for_proving_sync(&program, &mut DefaultHost::default())?;
    stark::prove(witness).map(drop)
}
