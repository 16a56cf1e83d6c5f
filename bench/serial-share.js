/** Divides the CPU profile of a conversion on one thread by what could have run on another. */

/** The functions under which the pool's tasks run. */
const TASKS = { batch: 'batches', chunk: 'batches', sha1Of: 'source checksums' };

/** Collecting garbage is left out, since each thread does its own. */
export function sharesOf({ nodes, samples }) {
  const byId = new Map(nodes.map((node) => [node.id, node]));
  const parts = new Map();
  const visit = ({ id, callFrame: { functionName }, children = [] }, part) => {
    if (functionName === '(garbage collector)') return;
    parts.set(id, (part = Object.hasOwn(TASKS, functionName) ? TASKS[functionName] : part));
    for (const child of children) visit(byId.get(child), part);
  };
  visit(nodes[0], 'main thread');
  const counted = samples.map((id) => parts.get(id)).filter(Boolean);
  const shares = {};
  for (const part of counted) shares[part] = (shares[part] ?? 0) + 1 / counted.length;
  if (!shares.batches) throw new Error('the profile shows no batches; has their function been renamed?');
  return shares;
}
