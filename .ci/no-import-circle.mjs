/**
 * An ESLint rule against circles of imports within a folder, which the rules between folders cannot see.
 * Type imports count, since they tie files together just as much; eslint-plugin-import's no-cycle passes over them.
 */
import { existsSync, readFileSync } from 'node:fs';
import { dirname, relative, resolve } from 'node:path';
import ts from 'typescript';

const known = new Map();

function importsIn(file, text) {
  return ts
    .preProcessFile(text)
    .importedFiles.filter(({ fileName }) => /^\..*\.js$/.test(fileName))
    .map(({ fileName, pos }) => ({ target: resolve(dirname(file), fileName.replace(/js$/, 'ts')), pos }));
}

/** The files on a way from `file` to `goal`, if there is one. */
function wayTo(goal, file, seen) {
  if (file === goal) return [file];
  if (seen.has(file) || !existsSync(file)) return undefined;
  seen.add(file);
  if (!known.has(file)) known.set(file, importsIn(file, readFileSync(file, 'utf8')));
  for (const { target } of known.get(file)) {
    const rest = wayTo(goal, target, seen);
    if (rest) return [file, ...rest];
  }
  return undefined;
}

export default {
  create: (context) => ({
    Program() {
      const { filename, sourceCode, cwd } = context;
      const seen = new Set();
      for (const { target, pos } of importsIn(filename, sourceCode.text)) {
        const way = wayTo(filename, target, seen)?.map((file) => relative(cwd, file));
        if (way) context.report({ loc: sourceCode.getLocFromIndex(pos), message: `A circle: ${way.join(' → ')}` });
      }
    },
  }),
};
