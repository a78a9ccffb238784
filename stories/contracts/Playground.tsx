import { useCompile, useExecuteProgram, type MidenError } from "miden-hooks";
import { useEffect, useState } from "react";
import { useCast } from "../kit/accounts";
import { Button, Card, Figure, Notice, Page } from "../kit/ui";

const FIBONACCI = `use miden::core::sys

# Leaves the tenth Fibonacci number on top.
begin
    push.0.1
    repeat.9
        swap dup.1 add
    end
    exec.sys::truncate_stack
end`;

function Line({ text, fault }: { text: string; fault: MidenError | null }) {
  if (!fault) return <span>{text}</span>;
  const start = (fault.column ?? 1) - 1;
  const end = start + (/\^+$/.exec(fault.excerpt ?? "")?.[0].length ?? 1);
  const summary = /^code: (.*) at script/.exec(fault.message)?.[1];
  return (
    <span className="faulty">
      {text.slice(0, start)}
      <u>{text.slice(start, end)}</u>
      {text.slice(end)}
      <em>{summary}</em>
    </span>
  );
}

export function Playground() {
  const [code, setCode] = useState(FIBONACCI);
  const [fault, setFault] = useState<MidenError | null>(null);
  const { txScript } = useCompile();
  const { execute, result } = useExecuteProgram();
  const { cast, addWallet, isLoading } = useCast<"runner">("playground");

  useEffect(() => {
    const timer = setTimeout(() => txScript({ code }).then(() => setFault(null), setFault), 250);
    return () => clearTimeout(timer);
  }, [code, txScript]);
  const run = async () =>
    execute({ accountId: cast.runner ?? (await addWallet("runner")), script: await txScript({ code }) });

  return (
    <Page
      title="Playground"
      lead="The script compiles as you type, and runs as a view call: no proof, no signature, no change."
    >
      <Card
        title="Script"
        aside={
          <span className={fault ? "pill bad" : "pill good"}>
            {!fault
              ? "Compiles"
              : fault.line
                ? `Line ${fault.line}, column ${fault.column}`
                : "Does not compile"}
          </span>
        }
      >
        <div className="editor">
          <pre aria-hidden>
            {code.split("\n").map((text, index) => (
              <Line key={index} text={text} fault={fault?.line === index + 1 ? fault : null} />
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
        <Notice error={fault && new Error(fault.help ?? fault.message)} />
        <Button disabled={isLoading || !!fault} onClick={run}>
          Run
        </Button>
      </Card>
      {result && (
        <Card title="Last result">
          <Figure label="Top of the stack" value={String(result.stack[0])} unit="top of the stack" />
          <code className="muted">[{result.stack.join(", ")}]</code>
        </Card>
      )}
    </Page>
  );
}
