//! Links the module for threads that the loader starts itself.

fn main() {
    let flags = [
        "--export=__stack_pointer",
        "--export=__tls_size",
        "--export=__wasm_init_tls",
        "--shared-memory",
        "--import-memory",
        "--max-memory=4294967296",
        // These two are as in the loader's `worker.ts`.
        "--initial-memory=33554432",
        "-zstack-size=2097152",
    ];
    for flag in flags {
        println!("cargo::rustc-link-arg-cdylib={flag}");
    }
}
