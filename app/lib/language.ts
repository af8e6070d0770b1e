import { createElement, Fragment, type ReactNode } from "react";

/** A message with elements for its placeholders: `rich(m.erasedOn, { date: <Time … /> })`. */
export function rich<Name extends string>(
  say: (values: Record<Name, string>) => string,
  elements: Record<Name, ReactNode>,
): ReactNode {
  const marks = Object.fromEntries(Object.keys(elements).map((name) => [name, `\0${name}\0`]));
  const parts = say(marks as Record<Name, string>).split("\0");
  return createElement(
    Fragment,
    null,
    ...parts.map((part, at) => (at % 2 ? elements[part as Name] : part)),
  );
}
