// `npm run upgrade` of versions 0.2.0 and 0.3.0 loads this file, and cannot merge this version.
throw new Error(
  "This version needs its own upgrader. Run this once, with the template's tarball or git URL:\n  npx TARBALL --upgrade\n  npx git+URL --upgrade",
);
