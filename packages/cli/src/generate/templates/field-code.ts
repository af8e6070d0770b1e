// The code for one field, in each place where a field appears.
import type { Field } from "../fields.ts";
import type { Ref } from "../resource.ts";
import { when } from "./code.ts";

export const labelsOf = ({ key }: Field): string => `${key.snake.toUpperCase()}_LABELS`;

/** Its column in schema.ts. */
export function column({ type, key, choices, isOptional }: Field): string {
  const name = `"${key.snake}"`;
  if (type === "boolean") return `integer(${name}, { mode: "boolean" }).notNull().default(false)`;
  const values = when(type === "choice", `, { enum: ${JSON.stringify(choices)} }`);
  return `${type === "integer" ? "integer" : "text"}(${name}${values})${when(!isOptional, ".notNull()")}`;
}

/** Its zod schema. None has a default, which would overwrite a field that an update leaves out. */
export function schema({ type, key, name, isOptional }: Field, table: string): string {
  // A blank is stored as null, of which a unique column can have many.
  const filled = isOptional ? ".transform((text) => text || null)" : `.min(1, "Fill this in.")`;
  const code = {
    line: `lineField("${name.label}", 200)${filled}`,
    text: `textField("${name.label}")${filled}`,
    integer: `z.number("Enter a whole number.").int("Enter a whole number of up to 15 digits.")`,
    boolean: "z.boolean().optional()",
    date: `z.iso.date("Enter a date.")`,
    choice: `z.enum(${table}.${key.camel}.enumValues, "Choose one.")`,
    ref: `idField.min(1, "Choose one.")`,
  };
  return code[type] + when(isOptional, ".nullish()");
}

/** How an action reads it from the form. */
export function formValue(field: Field): string {
  const { type, key, isOptional } = field;
  const text = `field("${key.camel}")`;
  if (type === "boolean") return `${text} === "on"`;
  if (type === "integer")
    return isOptional ? `${text} ? Number(${text}) : null` : `Number(${text} || NaN)`;
  if (type === "choice") {
    const choice = `keyof typeof ${labelsOf(field)}`;
    return isOptional ? `(${text} || null) as ${choice} | null` : `${text} as ${choice}`;
  }
  return text + when(isOptional, " || null");
}

/** Its part of the form. `row` is null for a new one. */
export function control(field: Field | Ref, row: string): string {
  const { type, key, name, isOptional } = field;
  const [named, value] = [`name="${key.camel}" label="${name.label}"`, `${row}?.${key.camel}`];
  const props = isOptional
    ? `${named} hint="Optional" defaultValue={${value} ?? ""}`
    : `${named} required defaultValue={${value}}`;
  if ("parent" in field) {
    const { many } = field.parent;
    return `<Select ${props}>
      <option value="">${isOptional ? "None" : `{options.${many.camel}.length > 0 ? "Choose one" : "No ${many.words} yet"}`}</option>
      {options.${many.camel}.map(({ id, label }) => <option key={id} value={id}>{label}</option>)}
    </Select>`;
  }
  if (type === "choice")
    return `<Select ${props}>
      <option value="">${isOptional ? "None" : "Choose one"}</option>
      {Object.entries(${labelsOf(field)}).map(([value, label]) => <option key={value} value={value}>{label}</option>)}
    </Select>`;
  if (type === "boolean") return `<Checkbox ${named} defaultChecked={${value}} />`;
  if (type === "text") return `<TextArea ${props} />`;
  return `<Field ${props}${when(type === "integer", ' type="number"')}${when(type === "date", ' type="date"')} />`;
}

/** A valid value for a test, which differs with the counter `made`. */
export function sample(field: Field | Ref, isOrg: boolean): string {
  if ("parent" in field)
    return `(await add${field.parent.one.pascal}(api${when(isOrg, ", orgId")})).id`;
  if (field.type === "integer") return "made";
  if (field.type === "boolean") return "made % 2 === 1";
  if (field.type === "date") return "`${2000 + made}-01-31`";
  if (field.type === "choice")
    return `${JSON.stringify(field.choices)}[made % ${field.choices.length}]`;
  return `\`${field.name.label} \${made}\``;
}
