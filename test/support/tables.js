/** The traces of a `run,trace,x,y` table, by name. */
export function tracesOf({ rows }) {
  const traces = {};
  for (const [, name, x, y] of rows) {
    (traces[name] ??= { x: [], y: [] }).x.push(x);
    traces[name].y.push(y);
  }
  return traces;
}
