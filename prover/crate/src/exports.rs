//! What the loader's workers call, and what they are called back with.

use std::{error::Error, iter, panic};

use miden_protocol::transaction::TransactionInputs;
use miden_tx::utils::serde::{Deserializable, Serializable};
use rayon::{ThreadBuilder, ThreadPoolBuilder};

use crate::{rehearsal, transaction};

#[link(wasm_import_module = "host")]
unsafe extern "C" {
    /// Asks for a worker that calls `run_thread`.
    safe fn spawn(thread: *mut ());
    /// The inputs are those of a valid transaction.
    safe fn accepted();
    safe fn proved(bytes: *const u8, length: usize);
    /// Throws, and the instance cannot be used again.
    safe fn failed(text: *const u8, length: usize);
}

fn fail(text: &str) {
    failed(text.as_ptr(), text.len());
}

/// The calling thread is one of `threads`. This returns when the others run.
#[unsafe(no_mangle)]
extern "C" fn start(threads: usize) {
    panic::set_hook(Box::new(|info| fail(info.payload_as_str().unwrap_or("it gave no reason"))));
    ThreadPoolBuilder::new()
        .num_threads(threads)
        .use_current_thread()
        .spawn_handler(|thread| {
            spawn(Box::into_raw(Box::new(thread)).cast());
            Ok(())
        })
        .build_global()
        .expect("an instance starts once");
    transaction::load_libraries();
}

#[unsafe(no_mangle)]
extern "C" fn rehearse() {
    rehearsal::rehearse().expect("the program is valid");
}

/// Never returns.
#[unsafe(no_mangle)]
extern "C" fn run_thread(thread: Box<ThreadBuilder>) {
    thread.run();
}

#[unsafe(no_mangle)]
extern "C" fn allocate(length: usize) -> *mut u8 {
    Box::into_raw(vec![0u8; length].into_boxed_slice()).cast()
}

/// Answers with `proved` or `failed`.
///
/// # Safety
/// `bytes` must come from `allocate(length)`. This frees it.
#[unsafe(no_mangle)]
unsafe extern "C" fn prove(bytes: *mut u8, length: usize) {
    let bytes = unsafe { Box::from_raw(std::ptr::slice_from_raw_parts_mut(bytes, length)) };
    match prove_bytes(&bytes) {
        Ok(proof) => proved(proof.as_ptr(), proof.len()),
        Err(error) => {
            let causes = iter::successors(Some(&*error), |&error| error.source());
            fail(&causes.map(ToString::to_string).collect::<Vec<_>>().join(": "));
        }
    }
}

fn prove_bytes(bytes: &[u8]) -> Result<Vec<u8>, Box<dyn Error>> {
    Ok(transaction::prove(TransactionInputs::read_from_bytes(bytes)?, || accepted())?.to_bytes())
}
