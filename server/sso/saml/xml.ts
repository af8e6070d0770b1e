// Parses XML from a stranger, within limits, and finds elements whatever their prefix.
import { DOMParser } from "@xmldom/xmldom";
import { m } from "#messages/sso/en.ts";

/** Checking a signature takes time that grows with the square of this. */
const MAX_ELEMENTS = 2000;

/** `refusal` makes the error from a sentence that says what is wrong. */
export function parseXml(
  xml: string,
  refusal: (message: string) => Error,
  tooLarge = () => refusal(m.xmlTooLarge({ max: MAX_ELEMENTS })),
): Element {
  if (/<!(?!--|\[CDATA\[)/.test(xml)) throw refusal(m.xmlHasDoctype());
  if ((xml.match(/<[^/]/g)?.length ?? 0) > MAX_ELEMENTS) throw tooLarge();
  const fail = () => {
    throw refusal(m.notXml());
  };
  const parser = new DOMParser({ errorHandler: { warning: fail, error: fail, fatalError: fail } });
  return (
    (parser.parseFromString(xml.trim(), "text/xml").documentElement as Element | null) ?? fail()
  );
}

/** The elements at `path` below `parent`, each step a direct child. */
export function childrenAt(parent: Element, ...path: string[]): Element[] {
  const step = (parents: Element[], name: string) =>
    parents
      .flatMap((it) => Array.from(it.childNodes) as unknown as Element[])
      .filter((it) => it.localName === name);
  return path.reduce(step, [parent]);
}

export function descendants(parent: Element, name: string): Element[] {
  return Array.from(parent.getElementsByTagNameNS("*", name));
}

export const textOf = (element?: Element): string => element?.textContent?.trim() ?? "";
export const attributeOf = (element: Element | undefined, name: string): string =>
  element?.getAttribute(name)?.trim() ?? "";
