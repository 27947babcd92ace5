import { applyEdits, findNodeAtLocation, modify, type ParseError, parseTree, printParseErrorCode } from "jsonc-parser";
import { isObject, type JsonObject, keysOf } from "../lib/json";

export interface SyntaxFault {
  offset: number;
  detail: string;
}

const COMPLAINTS: Record<string, string> = {
  PropertyNameExpected: "A key in double quotes is expected. Is there a comma too many?",
  ValueExpected: "A value is expected. Is there a comma too many?",
  ColonExpected: "A colon is expected.",
  CommaExpected: "A comma is expected.",
  CloseBraceExpected: "A closing } is expected.",
  CloseBracketExpected: "A closing ] is expected.",
  EndOfFileExpected: "There is more text after the job.",
  InvalidCommentToken: "JSON has no comments.",
  UnexpectedEndOfString: "The closing quote is missing.",
  InvalidSymbol: "This is not JSON. Text and formulas go in double quotes.",
};

export function parseJob(
  text: string,
): { job: JsonObject; fault?: undefined } | { job?: undefined; fault: SyntaxFault } {
  try {
    const job: unknown = JSON.parse(text);
    return isObject(job) ? { job } : { fault: { offset: 0, detail: "A job is an object, in { and }." } };
  } catch {
    // Browsers differ in whether JSON.parse says where.
    const errors: ParseError[] = [];
    parseTree(text, errors, { disallowComments: true });
    const [first] = errors;
    const detail = (first && COMPLAINTS[printParseErrorCode(first.error)]) ?? "This is not valid JSON.";
    return { fault: { offset: first?.offset ?? 0, detail } };
  }
}

/** Where the value at each pointer begins, or else the nearest one that encloses it. */
export function offsetsOf(text: string, pointers: readonly string[]): number[] {
  const tree = parseTree(text);
  return pointers.map((pointer) => {
    const keys = keysOf(pointer).map((key) => (/^\d+$/.test(key) ? Number(key) : key));
    for (let depth = keys.length; tree && depth > 0; depth--) {
      const node = findNodeAtLocation(tree, keys.slice(0, depth));
      if (node) return node.offset;
    }
    return 0;
  });
}

/** `text` with one value set, and the rest of it as typed. */
export function withValueInText(text: string, keys: string[], value: unknown): string {
  return applyEdits(text, modify(text, keys, value, {}));
}

export function lineAt(text: string, offset: number): number {
  return text.slice(0, offset).split("\n").length;
}
