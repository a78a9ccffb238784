//! From a transaction's inputs to a proven transaction. `miden-tx`'s own prover cannot be given another STARK
//! configuration, so this puts its public parts together around ours.

use std::error::Error;

use miden_processor::{ExecutionOptions, FastProcessor};
use miden_protocol::account::AccountUpdateDetails;
use miden_protocol::transaction::{ProvenTransaction, TransactionInputs, TransactionKernel, TxAccountUpdate};
use miden_tx::{
    AccountProcedureIndexMap, ScriptMastForestStore, TransactionMastStore, TransactionProverHost,
};

use crate::stark;

/// The protocol's code is parsed at its first use, which need not wait for a transaction.
pub fn load_libraries() {
    TransactionMastStore::new();
    TransactionKernel::main();
}

/// `on_valid` is called between the run and its proof.
pub fn prove(inputs: TransactionInputs, on_valid: impl Fn()) -> Result<ProvenTransaction, Box<dyn Error>> {
    let (account, notes) = (inputs.account(), inputs.input_notes());
    let codes = || inputs.foreign_account_code().iter().chain([account.code()]);
    let libraries = TransactionMastStore::new();
    codes().for_each(|code| libraries.load_account_code(code));
    let scripts = notes.iter().map(|input| input.note().script());
    let mut host = TransactionProverHost::new(
        account,
        notes.clone(),
        inputs.collect_block_commitments(),
        &libraries,
        ScriptMastForestStore::new(inputs.tx_script(), scripts),
        AccountProcedureIndexMap::new(codes()),
    )?;

    let (stack, advice) = TransactionKernel::prepare_inputs(&inputs);
    let advice = advice.into_advice_inputs();
    let witness = FastProcessor::new_with_options(stack, advice.clone(), ExecutionOptions::default())?
        .execute_for_proving_sync(&TransactionKernel::main(), &mut host)?;

    // Whatever can be refused is, before the long part.
    let (patch, _, made) = host.into_parts();
    let outputs = TransactionKernel::from_transaction_parts(witness.claim().stack_outputs(), &advice, made)?;
    let expires_at = outputs.expiration_block_num();
    let (after, made) = outputs.into_parts();
    let made = made.into_iter().map(|note| note.into_output_note()).collect::<Result<Vec<_>, _>>()?;
    let update = TxAccountUpdate::new(
        account.id(),
        account.initial_commitment(),
        after.to_commitment(),
        patch.to_commitment(),
        match account.id().is_public() {
            true => AccountUpdateDetails::Public(patch),
            false => AccountUpdateDetails::Private,
        },
    )?;

    on_valid();
    let block = inputs.block_header();
    let proof = stark::prove(witness)?;
    Ok(ProvenTransaction::new(
        update,
        notes.iter(),
        made,
        block.block_num(),
        block.commitment(),
        expires_at,
        proof,
    )?)
}
