# Only pnpm reads this file. The scripts and tests expect node_modules as npm lays it out.
nodeLinker: hoisted
# The same as allowScripts in package.json.
allowBuilds:
  esbuild: true
  node: true
  workerd: true
packages: [packages/cli] # template
publicHoistPattern: [cruz] # template
