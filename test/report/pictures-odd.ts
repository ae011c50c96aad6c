// Text that must stay text, and a model that has it wherever the language allows.
import { read, replaced, scratch } from '../support.js';

export const ODD_TEXTS = [
  '"]; o0 -> o0 [label="x',
  'back\\slash \\N \\G \\\\ \\',
  '</script><script>globalThis.hit = 1</script>',
  '<img src=x onerror="globalThis.hit = 1">',
  "&amp; &lt; &#60; ' --> <!-- ]]>",
  '>]; <b>',
];

export const ODD_MESSAGE = "</script><img src=x onerror='globalThis.hit = 1'> &amp; <!--";

/** Inc, with odd text in a message, an action's title, a comment and the file's name. */
export function oddInc(structures: 'inc.tvs' | 'inc_open.tvs') {
  let text = replaced(read('models/tvla/inc.tvp'), 'x becomes null', ODD_MESSAGE);
  text = replaced(text, '%action ReadX(from, to) {', `%action ReadX(from, to) { %t "${ODD_MESSAGE}"`);
  const name = "a&amp;'b";
  return scratch({
    [`${name}.tvp`]: `${text}\n${ODD_TEXTS.map((odd) => `// ${odd} .`).join('\n')}\n`,
    [`${name}.tvs`]: read(`models/tvla/${structures}`),
  })(`${name}.tvp`);
}
