import type { Mark } from "./rules";

export function Glyph({ mark }: { mark: Mark }) {
  return (
    <svg className={`mark ${mark}`} viewBox="0 0 24 24" aria-hidden>
      {mark === "X" ? <path d="M4 4l16 16M20 4L4 20" /> : <circle cx="12" cy="12" r="9" />}
    </svg>
  );
}
