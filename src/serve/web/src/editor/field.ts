// A field of one line for the system's notation. Spellings become symbols in it, as in the editor.

import { h } from "../dom";
import type { Session } from "../session";
import { respell } from "./symbols";

export function notationField(session: Session, label: string, placeholder: string): HTMLInputElement {
  const field = h("input", {
    class: "notation",
    "aria-label": label,
    placeholder,
    required: true,
    spellcheck: "false",
    autocapitalize: "off",
  });
  field.addEventListener("beforeinput", ({ data }) => {
    const at = field.selectionStart ?? 0;
    const found = respell(field.value.slice(0, at), data ?? "", session.system.spellings);
    if (found) field.setRangeText(found.symbol, at - found.length, at, "end");
  });
  return field;
}
