import { useCompile, useExecuteProgram, type HookError, type MidenError } from "miden-hooks";
import { useEffect, useRef, useState } from "react";
import { useCast } from "../kit/cast";
import { Button, Card } from "../kit/controls";
import { Notice } from "../kit/notices";
import { Figure, Page } from "../kit/ui";

const FIBONACCI = `use miden::core::sys

# Leaves the tenth Fibonacci number on top.
begin
    push.0.1
    repeat.9
        swap dup.1 add
    end
    exec.sys::truncate_stack
end`;

function Line({ text, fault }: { text: string; fault: HookError | null }) {
  if (!fault) return <span>{text}</span>;
  const start = (fault.column ?? 1) - 1;
  const end = start + (/\^+$/.exec(fault.excerpt ?? "")?.[0].length ?? 1);
  return (
    <span className="faulty">
      {text.slice(0, start)}
      <u>{text.slice(start, end)}</u>
      {text.slice(end)}
      <em>{fault.reason ?? "this assertion failed"}</em>
    </span>
  );
}

export function Playground() {
  const [code, setCode] = useState(FIBONACCI);
  const [compiled, setCompiled] = useState<{ code: string; fault: HookError | null }>();
  const { txScript } = useCompile();
  const { execute, result, error, reset, isLoading: isRunning } = useExecuteProgram();
  const { wallet } = useCast<"Runner">("Playground");
  const stopper = useRef<AbortController>(null);

  useEffect(() => {
    let isCurrent = true;
    const report = (fault: MidenError | null) => isCurrent && setCompiled({ code, fault });
    const timer = setTimeout(() => txScript({ code }).then(() => report(null), report), 250);
    return () => {
      isCurrent = false;
      clearTimeout(timer);
      // A result belongs to the code that gave it.
      stopper.current?.abort();
      reset();
    };
  }, [code, txScript, reset]);

  async function run() {
    reset();
    const { signal } = (stopper.current = new AbortController());
    await execute({ accountId: await wallet("Runner"), script: await txScript({ code }), signal });
  }

  const isCompiling = compiled?.code !== code;
  const fault = isCompiling ? null : compiled.fault;
  const marked = fault ?? error;
  const [tone, verdict] = isCompiling
    ? ["", "Compiling…"]
    : marked?.line
      ? ["bad", `Line ${marked.line}, column ${marked.column}`]
      : fault
        ? ["bad", "Does not compile"]
        : ["good", "Compiles"];

  return (
    <Page
      title="Playground"
      lead="The script compiles as you type, and runs as a view call: no proof, no signature, no change."
    >
      <Card title="Script" aside={<span className={`pill ${tone}`}>{verdict}</span>}>
        <div className="editor">
          <pre aria-hidden>
            {code.split("\n").map((text, index) => (
              <Line key={index} text={text} fault={marked?.line === index + 1 ? marked : null} />
            ))}
          </pre>
          <textarea
            aria-label="Source"
            spellCheck={false}
            wrap="off"
            value={code}
            onChange={(event) => setCode(event.target.value)}
          />
        </div>
        <Notice error={fault} />
        {marked?.help && <p className="muted">Help: {marked.help}</p>}
        <div className="row">
          <Button disabled={isCompiling || !!fault} onClick={run}>
            Run
          </Button>
          <Button quiet disabled={!isRunning} onClick={() => stopper.current?.abort()}>
            Stop
          </Button>
        </div>
      </Card>
      {result && (
        <Card title="Result">
          <Figure label="Top of the stack" value={String(result.stack[0])} unit="top of the stack" />
          <code className="muted">[{result.stack.join(", ")}]</code>
        </Card>
      )}
    </Page>
  );
}
