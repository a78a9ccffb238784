import { rmSync } from "node:fs";
import { examplesOf, PAGES, writeFiles } from "../manual";

const FOLDER = "test/examples/from-docs";

export default function extract() {
  writeFiles(FOLDER, examplesOf(...PAGES));
  return () => rmSync(FOLDER, { recursive: true });
}
