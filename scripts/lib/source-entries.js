// Finds and cuts the entries of objects and arrays. Plain JavaScript, because it runs before any parser is installed.
const NOT_CODE =
  /\/\/.*|\/\*[^]*?\*\/|(["'`])(?:\\[^]|(?!\1)[^\\])*\1|(?<=[(,=:]\s*)\/(?:\\.|\[(?:\\.|[^\]\\])*\]|[^/\\\n[])+\//g;

/** `text` with its comments, strings and regular expressions blanked, so that positions stay the same. */
export const codeOf = (text) => text.replace(NOT_CODE, (it) => it.replace(/[^\r\n]/g, " "));

/** Where the entry at `start` ends: after the comma or semicolon outside all of its brackets. */
export function endOf(code, start) {
  for (let [at, depth] = [start, 0]; at < code.length; at++) {
    depth += Number("([{".includes(code[at])) - Number(")]}".includes(code[at]));
    if (depth < 0) return at;
    if (depth === 0 && ",;".includes(code[at])) return at + 1;
  }
  return code.length;
}

export function cutEntry(text, start) {
  const [before, after] = [text.slice(0, start), text.slice(endOf(codeOf(text), start))];
  const isWholeLines = /(^|\n)[ \t]*$/.test(before) && /^\r?\n/.test(after);
  return isWholeLines
    ? before.replace(/[ \t]*$/, "") + after.replace(/^\r?\n/, "")
    : before + after;
}

/** Where `key` starts among the direct entries of the first object in the entry at `parent`. */
function findKey(code, parent, key) {
  const open = code.indexOf("{", parent);
  if (open < 0 || open >= endOf(code, parent)) return undefined;
  for (let at = open + 1; endOf(code, at) > at; at = endOf(code, at)) {
    const [, space, name] = /^(\s*)(\w+):/.exec(code.slice(at)) ?? [];
    if (name === key) return at + space.length;
  }
  return undefined;
}

/** Where a setting such as `quotas.apiKeys` starts, in cruz.config.ts or in its schema. */
export function findSetting(text, setting) {
  const code = codeOf(text);
  const root = /(?<=^const schema = )|\bdefineConfig\(\s*\{/m.exec(code)?.index;
  return setting
    .split(".")
    .reduce((parent, key) => (parent === undefined ? parent : findKey(code, parent, key)), root);
}
