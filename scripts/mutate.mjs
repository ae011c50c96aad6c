// Bundles the mutation campaign, which is TypeScript over src/, and runs it. `--help` lists its options.
import { resolve } from 'node:path';
import { pathToFileURL } from 'node:url';
import { build } from 'esbuild';

// Inside node_modules, the bundle finds both the dependencies and the package's own files.
const outfile = resolve('node_modules/.cache/softinv/campaign.mjs');
await build({
  entryPoints: ['test/mutation/campaign.ts'],
  outfile,
  bundle: true,
  format: 'esm',
  platform: 'node',
  packages: 'external',
  logLevel: 'warning',
});
const { campaign } = await import(pathToFileURL(outfile).href);
process.exitCode = await campaign(process.argv.slice(2));
