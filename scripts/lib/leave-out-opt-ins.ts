import path from "node:path";
import type { Plugin } from "vite";
import { listFeatures, REGISTRATION_FILES, unregister } from "./remove-feature.js";

/** Builds the Worker as if the opt-in features that are off had been removed. */
export function leaveOutOptIns(root: string, config: object): Plugin {
  const isOn = (name: string) => (Reflect.get(config, name) as { enabled?: boolean }).enabled;
  const features = listFeatures(root);
  const off = features.filter((it) => it.optIn && !isOn(it.name));
  for (const { name, requires } of process.env.TEST_OPT_INS ? [] : features) {
    const lacking = isOn(name) && requires.find((it) => !isOn(it));
    if (lacking) throw new Error(`Fix cruz.config.ts: ${name} needs ${lacking} to be enabled too.`);
  }
  const catalogues = off.flatMap((it) => [`messages/${it.folder}`, ...it.paths]);
  return {
    name: "leave-out-opt-ins",
    enforce: "pre",
    transform(code, id) {
      const file = path.relative(root, id).replaceAll("\\", "/");
      if (catalogues.some((it) => file === `${it}/en.ts`))
        return { code: "export const m = {};", map: null };
      // Its setting stays, so that cruz.config.ts may name it.
      if (off.length === 0 || !REGISTRATION_FILES.includes(file) || file.endsWith("config.ts"))
        return null;
      // Only a few whole lines go, so the source map stays close enough.
      return { code: off.reduce((text, it) => unregister(text, file, it), code), map: null };
    },
  };
}
