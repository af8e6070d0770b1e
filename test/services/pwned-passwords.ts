import { createHash } from "node:crypto";
import { serve } from "./loopback.ts";

const sha1 = (password) => createHash("sha1").update(password).digest("hex").toUpperCase();

/** The range API. It knows LeakedOnce1, pads with OnlyPadding1, and breaks for the other two. */
export function startPwnedPasswords() {
  return serve((request) => {
    const prefix = /^\/range\/([0-9A-F]{5})$/.exec(new URL(request.url).pathname)?.[1];
    if (!prefix) return new Response("The hash prefix was not in a valid format", { status: 400 });
    if (sha1("ServiceDown1").startsWith(prefix)) return new Response("", { status: 503 });
    if (sha1("NeverAnswers1").startsWith(prefix)) return new Promise(() => {});
    const lines = [
      `${sha1("LeakedOnce1")}:118930`,
      `${sha1("OnlyPadding1")}:0`,
      `${prefix}${"0".repeat(35)}:3`,
    ];
    const inRange = lines.filter((line) => line.startsWith(prefix));
    return new Response(inRange.map((line) => line.slice(5)).join("\r\n"));
  });
}
