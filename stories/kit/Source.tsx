import { useState } from "react";

const FILES = import.meta.glob<string>(["../**/*.{ts,tsx,masm}", "!../kit/**"], {
  query: "?raw",
  import: "default",
  eager: true,
});

/** The files that make a story: each of `paths` is one, or a folder of them. */
export function Source({ paths }: { paths: string[] }) {
  const [isOpen, setOpen] = useState(false);
  const files = Object.entries(FILES).filter(([name]) => paths.some((path) => name.startsWith(`../${path}`)));
  return (
    <footer className="source">
      <details onToggle={(event) => setOpen(event.currentTarget.open)}>
        <summary>Show the code</summary>
        {isOpen &&
          files.map(([name, code]) => (
            <figure key={name}>
              <figcaption>stories/{name.slice(3)}</figcaption>
              <pre>{code}</pre>
            </figure>
          ))}
      </details>
    </footer>
  );
}
