// Models on which the engine once lost a concrete behaviour. Each must raise its message.
import { join } from 'node:path';
import { describe, expect, it } from 'vitest';
import { check, load } from '../../src/index.js';
import { withFiles } from './support.js';

async function alarmsOf(declarations: string, update: string, condition: string, tvs: string): Promise<string[]> {
  const tvp = `${declarations}
    %%
    %action Step() { ${update} }
    %action Check() { %message ${condition} -> "reached" }
    %%
    a Step() b
    b Check() c`;
  const model = withFiles({ 'model.tvp': tvp, 'model.tvs': tvs }, (folder) => load(join(folder, 'model.tvp')));
  return (await check(model, { triage: false })).alarms.map(({ message }) => message);
}

describe('the engine follows', () => {
  it('a stored closure whose edges depend on its own ends', async () => {
    const declarations = `%p e(u, v) %p s(v) unique %p m(v) unique %p t(v) unique
      %i r(u, v) = TC(u, v)(x, y) (e(x, y) & s(u))`;
    const link = '{ e(u, v) = e(u, v) | s(u) & m(v) }';
    const tvs = '%n = {x, y, z} %p = { s = {x} m = {y} t = {z} e = {y->z} }';
    expect(await alarmsOf(declarations, link, 'E(u, v) t(v) & r(u, v)', tvs)).toEqual(['reached']);
  });

  it('an empty universe, in which a quantifier without a variable to bind still matters', async () => {
    const declarations = '%p z() %i some() = E(v) z()';
    expect(await alarmsOf(declarations, '', 'z() & !some()', '%n = {} %p = { z = 1 }')).toEqual(['reached']);
  });

  it('an empty universe, in which any two objects differ', async () => {
    expect(await alarmsOf('%p z() %r z() ==> u != v', '', 'z()', '%n = {} %p = { z = 1 }')).toEqual(['reached']);
  });
});
