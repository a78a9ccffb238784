/** The codes mean what they mean in a `MidenError`. */
export type ProverErrorCode =
  | "ABORTED"
  | "INVALID_ARGUMENT"
  | "PROVER_FAILED"
  | "TRANSACTION_TOO_LARGE"
  | "UNSUPPORTED"
  | "WORKER_FAILED";

export class ProverError extends Error {
  override readonly name: string = "ProverError";

  constructor(
    readonly code: ProverErrorCode,
    message: string,
    options?: ErrorOptions,
  ) {
    super(message, options);
  }
}

export function messageOf(error: unknown): string {
  return error instanceof Error ? error.message : String(error);
}

export function abortable<T>(work: Promise<T>, signal: AbortSignal | undefined): Promise<T> {
  return new Promise((resolve, reject) => {
    const abort = (): void =>
      reject(new ProverError("ABORTED", "The proof was aborted.", { cause: signal?.reason }));
    if (signal?.aborted) abort();
    signal?.addEventListener("abort", abort);
    void work.then(resolve, reject).finally(() => signal?.removeEventListener("abort", abort));
  });
}
