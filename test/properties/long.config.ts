// The configuration of `npm run test:long`: the whole suite, with its slow tests and many more random cases.
import { mergeConfig } from 'vitest/config';
import base from '../../vitest.config.js';

const HOURS = 3_600_000;

export default mergeConfig(base, {
  test: { env: { SOFTINV_RUNS: process.env.SOFTINV_RUNS ?? '30', SOFTINV_SLOW: '1' }, testTimeout: 2 * HOURS },
});
