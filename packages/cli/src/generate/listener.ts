// Works out a new listener's name, and finds its event in the project's source.
import { existsSync, globSync, readFileSync } from "node:fs";
import type { Node } from "@babel/types";
import { findNode, parseSource, walk } from "../project/source.ts";
import { JS_WORDS, listOf, type Name, readName, toName } from "./names.ts";

export interface AppEvent {
  name: string;
  /** Under server/. */
  file: string;
  /** The members that its data must have, each with the kind of node that its type is. */
  data: [key: string, type?: Node["type"]][];
}

export interface Listener {
  name: Name;
  event: AppEvent;
}

export const DEFAULT_EVENT = "IdentityCreatedEvent";

function readData(declaration: Node): AppEvent["data"] {
  const type = findNode(declaration, (it) => it.type === "TSTypeLiteral");
  return (type?.type === "TSTypeLiteral" ? type.members : []).flatMap((it): AppEvent["data"] =>
    it.type === "TSPropertySignature" && it.key.type === "Identifier" && !it.optional
      ? [[it.key.name, it.typeAnnotation?.typeAnnotation.type]]
      : [],
  );
}

function listEvents(): AppEvent[] {
  const files = globSync("**/*.ts", { cwd: "server", exclude: ["**/tests"] });
  return files.toSorted().flatMap((file) => {
    const text = readFileSync(`server/${file}`, "utf8");
    const names: string[] = text.match(/(?<=^export class )\w+(?=\s+extends defineEvent)/gm) ?? [];
    if (names.length === 0) return [];
    return [...walk(parseSource(text, `server/${file}`))].flatMap(([node]) =>
      node.type === "ClassDeclaration" && node.id && names.includes(node.id.name)
        ? { name: node.id.name, file: file.replaceAll("\\", "/"), data: readData(node) }
        : [],
    );
  });
}

const plain = (name: string) => name.replace(/[._-]|event$/gi, "").toLowerCase();

export function readListener(typedName?: string, typedEvent?: string): Listener {
  // `listener UserLoggedInEvent` can only mean the event.
  if (!typedEvent && /^[A-Z]\w*Event$/.test(typedName ?? ""))
    return readListener(undefined, typedName);
  const events = listEvents();
  const event = events.find((it) => plain(it.name) === plain(typedEvent ?? DEFAULT_EVENT));
  if (!event)
    throw new Error(
      `There is no event ${typedEvent ?? DEFAULT_EVENT}. The events are ${events.map((it) => it.name).join(", ")}.`,
    );
  const name =
    typedName === undefined
      ? toName(`on${event.name.replace(/Event$/, "")}`)
      : readName(typedName, "a listener", "welcome-user");
  if ([...JS_WORDS, ...listOf("writeLog on")].includes(name.camel))
    throw new Error(
      `A listener cannot be called ${name.camel}: it is reserved. Choose another name.`,
    );
  const file = `server/listeners/${name.kebab}.ts`;
  if (existsSync(file))
    throw new Error(
      `${file} exists already. Give the new listener a name of its own: npm run generate -- listener NAME`,
    );
  return { name, event };
}
