import type { UnlockOptions } from "miden-hooks";
import { useState } from "react";
import { Button, Form } from "./controls";
import { Input } from "./ui";

/** A new password is typed twice, since nothing that it locks opens without it. */
export function useNewPassword() {
  const [[first, second], setTyped] = useState(["", ""]);
  const kind = { type: "password", autoComplete: "new-password" };
  return {
    isEmpty: !first,
    read(): string {
      if (first !== second) throw new Error("The two passwords differ.");
      return first;
    },
    fields: (
      <div className="row">
        <Input label="Password" {...kind} value={first} onChange={(text) => setTyped([text, second])} />
        <Input label="Password again" {...kind} value={second} onChange={(text) => setTyped([first, text])} />
      </div>
    ),
  };
}

export function Unlock({
  unlock,
  hasPasskey,
}: {
  unlock: (way: UnlockOptions) => Promise<void>;
  hasPasskey: boolean;
}) {
  const [password, setPassword] = useState("");
  return (
    <Form
      submit="Unlock"
      onSubmit={() => unlock({ password })}
      beside={
        hasPasskey && (
          <Button quiet onClick={() => unlock({ passkey: true })}>
            Use a passkey
          </Button>
        )
      }
    >
      <Input
        label="Password"
        type="password"
        autoComplete="current-password"
        value={password}
        onChange={setPassword}
      />
    </Form>
  );
}
