// `npm test` leaves out the slowest tests, unless `CI` is set. When run as a program, this file lists them.

export const isFull = !!process.env.CI;

if (import.meta.main && !isFull) {
  console.log(`
Skipped, and run by CI=true npm test:
- Firefox and WebKit, and the browser cases as a production build
- the tarball, and installing it or the repository with npm and Bun
- other compilers, bundlers, test runners and linters, and older versions of TypeScript
- the long runs: hot reload edit by edit, odd file names, init beside other configs, and the example with axe or in two tabs
- the manual, when it is run: the tutorial, the recipes and each code block`);
}
