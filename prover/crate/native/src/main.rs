//! `native-prover <inputs> <proof>` proves with an unchanged `miden-tx` and Blake3, and prints the milliseconds.
//! It is the yardstick for the speed of this crate, and for the bytes of its proofs.

use std::{env, error::Error, fs, time::Instant};

use miden_protocol::transaction::TransactionInputs;
use miden_prover::{HashFunction, Prover};
use miden_tx::LocalTransactionProver;
use miden_tx::utils::serde::{Deserializable, Serializable};

fn main() -> Result<(), Box<dyn Error>> {
    let paths: Vec<_> = env::args().collect();
    let inputs = fs::read(&paths[1])?;
    let prover = LocalTransactionProver::new(Prover::new().with_hash_fn(HashFunction::Blake3_256));
    let start = Instant::now();
    let proof = prover.prove(TransactionInputs::read_from_bytes(&inputs)?)?.to_bytes();
    println!("{}", start.elapsed().as_millis());
    Ok(fs::write(&paths[2], proof)?)
}
