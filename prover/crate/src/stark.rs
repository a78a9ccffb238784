//! The STARK of one run of the VM. Every parameter is read from `miden-air`.

use std::error::Error;

use miden_air::{MidenMultiAir, ProverStatement, Statement, config};
use miden_lifted_stark::{
    GenericStarkConfig, ProverInstance, lmcs::config::LmcsConfig, proof::StarkProofData,
};
use miden_processor::{ExecutionWitness, Felt, field::QuadFelt, trace::build_trace};
use miden_protocol::crypto::hash::blake::Blake3Hasher;
use miden_prover::{ExecutionProof, HashFunction, PrecompileStatus, StarkProof, VmProof};
use p3_challenger::{CanObserve, HashChallenger, SerializingChallenger64};
use serde_wincode::{SerdeCompat, wincode};

use crate::blake3x4::{Blake3, LANES};
use crate::grinding::InOrder;
use crate::lde::Dft;

/// A digest is four words here and 32 bytes to the verifier, which are serialized alike.
type Commitments = LmcsConfig<[Felt; LANES], [u64; LANES], Blake3, Blake3, 4, 4>;
type Challenger = SerializingChallenger64<Felt, InOrder<HashChallenger<u8, Blake3Hasher, 32>>>;
type Config = GenericStarkConfig<Felt, QuadFelt, Commitments, Dft, Challenger>;

pub fn prove(witness: ExecutionWitness) -> Result<ExecutionProof, Box<dyn Error>> {
    let (run, precompiles) = witness.into_parts();
    let trace = build_trace(run)?;
    let precompile_root = trace.precompile_root();
    let (public_values, aux_inputs) = trace.public_inputs().to_air_inputs();
    let statement = Statement::new(MidenMultiAir::new(), public_values, aux_inputs)?;
    let statement = ProverStatement::new(statement, <[_; 3]>::from(trace.into_air_matrices()).into())?;

    let params = config::pcs_params();
    let mut challenger = Challenger::new(InOrder(HashChallenger::new(vec![], Blake3Hasher)));
    challenger.observe_slice(&config::RELATION_DIGEST);
    config::observe_protocol_params(&params, &mut challenger);
    let config = Config::new(params, Commitments::new(Blake3, Blake3), Dft, challenger.clone());
    let (output, _) = ProverInstance::new(&config, statement, None)?.prove(challenger)?;

    let bytes = <SerdeCompat<StarkProofData<Felt, QuadFelt, Config>> as wincode::Serialize>::serialize(
        &output.proof,
    )?;
    let proof = StarkProof::new(bytes, HashFunction::Blake3_256);
    // The node proves the precompiles, such as an ECDSA signature's check.
    let precompiles = precompiles.map_or(PrecompileStatus::Empty, PrecompileStatus::Deferred);
    Ok(ExecutionProof::new(VmProof { proof, precompile_root }, precompiles))
}
