/** A worker's script must have the page's origin, and a bundler gives its URL to nothing but `new Worker`. */

const loaders = new Map<string, string>();
let isRefused = false;

function onViolation({ effectiveDirective }: SecurityPolicyViolationEvent): void {
  isRefused ||= effectiveDirective === "worker-src";
}

/** Whether the page's content security policy has refused a worker. */
export function wasRefusedByPolicy(): boolean {
  return isRefused;
}

/** The script itself, or for one on another origin a local one that loads it. */
function reachable(script: string | URL, options?: WorkerOptions): string | URL {
  const { href, origin } = new URL(script, location.href);
  if (origin === location.origin) return script;
  const code =
    options?.type === "module"
      ? `import ${JSON.stringify(href)};`
      : `importScripts(${JSON.stringify(href)});`;
  if (!loaders.has(code))
    loaders.set(code, URL.createObjectURL(new Blob([code], { type: "text/javascript" })));
  return loaders.get(code)!;
}

/** Runs `create`, a `new Worker` expression that a bundler can read, with the global replaced. Where it cannot be, the script is loaded as it is. */
export function spawn(create: () => Worker): Worker {
  const Native = Worker;
  globalThis.addEventListener?.("securitypolicyviolation", onViolation);
  Reflect.set(globalThis, "Worker", function (script: string | URL, options?: WorkerOptions): Worker {
    return new Native(reachable(script, options), options);
  });
  try {
    return create();
  } finally {
    Reflect.set(globalThis, "Worker", Native);
  }
}
