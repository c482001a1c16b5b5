import { splitSubscripts } from "./subscripts";

export function Formula({ text }: { text: string }) {
  return splitSubscripts(text).map((run, index) => (index % 2 ? <sub key={index}>{run}</sub> : run));
}
