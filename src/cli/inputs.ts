/** Turns the arguments into the runs to convert, and names whatever is left out. */
import { hasRunExtension, runName } from '../input/run-names.js';
import { type Findings, type Found, findRuns } from '../input/search.js';
import { type OutputFlags, refuseSlips } from './slips.js';
import { tell } from './terminal.js';

type Searched = Findings & { text: string };

const wasNamed = (run: Found, { text }: Searched): boolean => run.path === text;

/** `a.zip` beside `a.raw` is most often the same run, and is no reason to refuse the batch for a clash of names. */
function withoutDoubles(searches: Searched[]): Found[] {
  const key = ({ path }: Found): string => runName(path).normalize().toLowerCase();
  const hasPriority = (run: Found, search: Searched): boolean => wasNamed(run, search) || hasRunExtension(run.path);
  const owners = new Map<string, string>();
  for (const search of searches) {
    for (const run of search.runs) if (!run.problem && hasPriority(run, search)) owners.set(key(run), run.path);
  }
  return searches.flatMap((search) =>
    search.runs.filter((run) => {
      const owner = run.problem || hasPriority(run, search) ? undefined : owners.get(key(run));
      if (owner) search.passedOver.push({ path: run.path, reason: `its output would have the name of ${owner}'s` });
      return !owner;
    }),
  );
}

/** `listed` come from a file, and so cannot be slips of the hand. */
export async function expandInputs(args: string[], output: OutputFlags, listed: string[] = []): Promise<Found[]> {
  const searches: Searched[] = [];
  for (const text of [...args, ...listed]) searches.push({ text, ...(await findRuns(text)) });
  refuseSlips(
    searches.slice(0, args.length).map(({ text, runs }) => ({ text, holdsRuns: runs.some(({ isEmpty }) => !isEmpty) })),
    output,
  );
  const runs = withoutDoubles(searches);
  for (const { path, reason } of searches.flatMap(({ passedOver }) => passedOver))
    tell(`warning: ${path}: left out, since ${reason}`);
  return runs;
}
