import {
  defineContract,
  useDeployContract,
  useReadContract,
  useStorage,
  useWriteContract,
} from "miden-hooks";
import { useCast } from "../kit/accounts";
import { Address, Button, Card, Figure, Notice, Page, Stages } from "../kit/ui";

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

function Live({ accountId }: { accountId: string }) {
  const count = useReadContract(counter, { accountId, procedure: "get" });
  const { value } = useStorage({ accountId, slot: "demo::counter::count" });
  const { write, stage, waitingOn } = useWriteContract(counter);
  return (
    <Card title="Live value" aside={<Address id={accountId} />}>
      <Figure label="Count" value={count.data?.toString() ?? "…"} unit="from a view call" />
      <Notice error={count.error} />
      <p className="muted">
        The word in its storage slot is <code>{`[${value?.join(", ") ?? "…"}]`}</code>
      </p>
      <div className="row">
        {[1, 10].map((step) => (
          <Button key={step} onClick={() => write({ accountId, procedure: "increase", args: [step] })}>
            Add {step}
          </Button>
        ))}
      </div>
      <Stages stage={stage} waitingOn={waitingOn} />
    </Card>
  );
}

export function Counter() {
  const { cast, assign, isLoading } = useCast<"counter">("counter");
  const { deploy, stage, waitingOn } = useDeployContract(counter);
  return (
    <Page
      title="Counter"
      lead="From Miden Assembly to a live, typed value. It is read again whenever the contract's account changes."
    >
      <div className="columns">
        {cast.counter ? (
          <Live accountId={cast.counter} />
        ) : (
          <Card title="Live value">
            <p className="muted">
              The contract gets a new key, so only this browser can change it. Anyone can read it.
            </p>
            <Button disabled={isLoading} onClick={async () => assign("counter", (await deploy()).accountId)}>
              Deploy
            </Button>
            <Stages stage={stage} waitingOn={waitingOn} />
          </Card>
        )}
        <Card title="Source">
          <div className="editor">
            <code style={{ padding: 14, fontSize: 12.5 }}>{counter.code}</code>
          </div>
        </Card>
      </div>
    </Page>
  );
}
