/** Runs the command's bundle from the bytecode that the build saved, since parsing it takes as long as a small run. */
const { existsSync, readFileSync, writeFileSync } = require('node:fs');
const { dirname, join } = require('node:path');
const { Script } = require('node:vm');

const BUNDLE = join(__dirname, '../dist/cli.cjs');
const CACHE = `${BUNDLE}.cache`;

/** The bundle asks for these at once, but a usual conversion never uses them. */
const SELDOM_USED = ['node:child_process', 'node:zlib'];
const requireLazily = (name) =>
  SELDOM_USED.includes(name) ? new Proxy({}, { get: (_, key) => require(name)[key] }) : require(name);

/** V8 ignores the cache of another version, and compiles the source. */
function run() {
  const source = `(function (require, importPackage, __dirname) {${readFileSync(BUNDLE, 'latin1')}\n})`;
  const script = new Script(source, {
    filename: BUNDLE,
    cachedData: existsSync(CACHE) ? readFileSync(CACHE) : undefined,
  });
  script.runInThisContext()(requireLazily, (name) => import(name), dirname(BUNDLE));
  return script;
}

/** For the build, which runs it under `node -e`, where no script's name comes before the arguments. */
function runAndSave() {
  process.argv.splice(1, 0, BUNDLE);
  const script = run();
  process.on('exit', () => writeFileSync(CACHE, script.createCachedData()));
}

module.exports = { BUNDLE, run, runAndSave };
