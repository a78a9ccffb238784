/** It makes a private note that is empty, and that nobody can consume. */
export const DEPLOYMENT_SCRIPT = `
@transaction_script
pub proc main
    push.1.1.1.1 push.0.0
    call.::miden::standards::wallets::basic::create_note
    exec.::miden::core::sys::truncate_stack
end`;
