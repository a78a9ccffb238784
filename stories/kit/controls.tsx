/** Cards, and the buttons and forms in them. A card shows the stages and the outcome of the last move made in it. */
import { createContext, useContext, useId, useState, type ReactNode } from "react";
import { clearNotices, describe, Notice, useNotices, type Said } from "./notices";
import { isRunning, Stages, type Progress } from "./Stages";

const NONE: Progress[] = [];
/** Outside a card, `Stage` shows the notice. */
export const PAGE = "page";
const CardContext = createContext({ id: PAGE, progress: NONE });

export function Card(props: {
  title: string;
  aside?: ReactNode;
  /** The transaction hooks that its moves use, in the order in which they run. */
  progress?: Progress[];
  className?: string;
  children: ReactNode;
}) {
  const { title, aside, progress = NONE, className = "", children } = props;
  const id = useId();
  const said = useNotices((notices) => notices[id]);
  return (
    <CardContext.Provider value={{ id, progress }}>
      <section
        className={`card ${className}`}
        aria-label={title}
        tabIndex={-1}
        onInput={() => clearNotices()}
      >
        <header>
          <h2>{title}</h2>
          {aside}
        </header>
        {children}
        <Notice said={said} />
        {progress.length > 0 && <Stages of={progress} hasFailed={said?.tone === "bad"} />}
      </section>
    </CardContext.Provider>
  );
}

/** Makes a move for the card around it. `done` words its result. */
export function useMove() {
  const { id, progress } = useContext(CardContext);
  const [isBusy, setBusy] = useState(false);
  async function move<T>(action: () => T, done?: (result: Awaited<T>) => Said) {
    clearNotices();
    for (const each of progress) if (!isRunning(each)) each.reset();
    setBusy(true);
    try {
      const result = await action();
      if (done) useNotices.setState({ [id]: done(result) });
    } catch (error) {
      console.info(error);
      useNotices.setState({ [id]: describe(error) });
    }
    setBusy(false);
  }
  return { move, isBusy };
}

/** It is never `disabled`, which would take the focus away. */
export function Button<T>(props: {
  onClick: () => T;
  done?: (result: Awaited<T>) => Said;
  disabled?: boolean;
  quiet?: boolean;
  children: ReactNode;
}) {
  const { move, isBusy } = useMove();
  const isOff = !!props.disabled || isBusy;
  return (
    <button
      type="button"
      className={props.quiet ? "quiet" : "primary"}
      aria-disabled={isOff}
      onClick={() => isOff || move(props.onClick, props.done)}
    >
      {props.children}
    </button>
  );
}

export function ShowMore({ hasMore, loadMore }: { hasMore: boolean; loadMore: () => unknown }) {
  return (
    hasMore && (
      <Button quiet onClick={loadMore}>
        Show more
      </Button>
    )
  );
}

/** Enter in any of its fields submits it. */
export function Form<T>(props: {
  submit: string;
  onSubmit: () => T;
  done?: (result: Awaited<T>) => Said;
  disabled?: boolean;
  /** More buttons. */
  beside?: ReactNode;
  children: ReactNode;
}) {
  const { move, isBusy } = useMove();
  const isOff = !!props.disabled || isBusy;
  return (
    <form
      onSubmit={(event) => {
        event.preventDefault();
        if (!isOff) void move(props.onSubmit, props.done);
      }}
    >
      {props.children}
      <div className="row">
        <button className="primary" aria-disabled={isOff}>
          {props.submit}
        </button>
        {props.beside}
      </div>
    </form>
  );
}
