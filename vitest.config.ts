import { defineConfig } from 'vitest/config';

// The limit only catches hangs: speed is measured by `npm run bench`.
export default defineConfig({
  test: { include: ['test/**/*.test.ts'], testTimeout: 300_000, hookTimeout: 300_000, isolate: false },
});
