/** The SDK's own choice, so that a store made through `@miden-sdk/react` is found again. */
export const STORE_PREFIX = "MidenClientDB_";

/** The SDK gives the embedded chain's store this name and no other. */
export const SANDBOX_STORE = "mock_client_db";

/** Databases that this library creates itself have names that start with this. */
export const OWN_DATABASE_PREFIX = "miden-hooks:";
