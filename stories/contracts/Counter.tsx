import {
  defineContract,
  useDeployContract,
  useReadContract,
  useStorage,
  useWriteContract,
} from "miden-hooks";
import { useCast } from "../kit/cast";
import { Button, Card } from "../kit/controls";
import { Notice } from "../kit/notices";
import type { Progress } from "../kit/Stages";
import { Address, Figure, Page } from "../kit/ui";

const counter = defineContract({
  namespace: "demo::counter",
  storage: { count: "felt" },
  procedures: { get: { returns: "felt" }, increase: { args: ["felt"] } },
  code: `use miden::protocol::active_account
use miden::protocol::native_account
use miden::core::sys

const COUNT = word("demo::counter::count")

pub proc get
    push.COUNT[0..2] exec.active_account::get_item
    exec.sys::truncate_stack
end

pub proc increase
    push.COUNT[0..2] exec.active_account::get_item
    movup.4 add
    push.COUNT[0..2] exec.native_account::set_item
    exec.sys::truncate_stack
end`,
});

function Live({ accountId, deploying }: { accountId: string; deploying: Progress }) {
  const count = useReadContract(counter, { accountId, procedure: "get" });
  const { value } = useStorage({ accountId, slot: "demo::counter::count" });
  const writing = useWriteContract(counter);
  return (
    <Card title="Live value" aside={<Address id={accountId} />} progress={[deploying, writing]}>
      <Figure label="Count" value={count.data?.toString() ?? "…"} unit="from a view call" />
      <Notice error={count.error} />
      <p className="muted">
        The word in its storage slot is <code>{`[${value?.join(", ") ?? "…"}]`}</code>
      </p>
      <div className="row">
        {[1, 10].map((step) => (
          <Button
            key={step}
            onClick={() => writing.write({ accountId, procedure: "increase", args: [step] })}
          >
            Add {step}
          </Button>
        ))}
      </div>
    </Card>
  );
}

export function Counter() {
  const { cast, labelOf, isLoading } = useCast<"Contract">("Counter");
  const deploying = useDeployContract(counter);
  // With the key, two tabs deploy one contract.
  const deploy = () =>
    deploying.deploy({ label: labelOf("Contract"), idempotencyKey: "counter", retryIfDiscarded: true });
  return (
    <Page
      title="Counter"
      lead="From Miden Assembly to a live, typed value. It is read again whenever the contract's account changes."
    >
      <div className="columns">
        {cast.Contract ? (
          <Live accountId={cast.Contract} deploying={deploying} />
        ) : (
          <Card title="Live value" progress={[deploying]}>
            <p className="muted">
              The contract gets a new key, so only this browser can change it. Anyone can read it.
            </p>
            <Button disabled={isLoading} onClick={deploy}>
              Deploy
            </Button>
          </Card>
        )}
        <Card title="Source">
          <div className="editor" tabIndex={0}>
            <code style={{ padding: 14, fontSize: 12.5 }}>{counter.code}</code>
          </div>
        </Card>
      </div>
    </Page>
  );
}
