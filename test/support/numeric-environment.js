import { runInContext } from 'node:vm';
import { TestEnvironment } from 'jest-environment-node';

/** Jest's sandbox makes each use of a global slow, and arithmetic with it. A lexical name for it is not. */
export default class NumericEnvironment extends TestEnvironment {
  async setup() {
    await super.setup();
    runInContext('const { Array, Float64Array, Map, Math, Number, Set } = globalThis', this.getVmContext());
  }
}
