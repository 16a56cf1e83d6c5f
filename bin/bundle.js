/** Runs the command's bundle from the bytecode that the build saved, since parsing it takes as long as a small run. */
const { existsSync, readFileSync } = require('node:fs');
const { dirname, join } = require('node:path');
const { Script } = require('node:vm');

const BUNDLE = join(__dirname, '../dist/cli.cjs');
const CACHE = `${BUNDLE}.cache`;

/** V8 ignores the cache of another version, and compiles the source. */
function compile(cachedData) {
  const source = `(function (require, importPackage, __dirname) {${readFileSync(BUNDLE, 'utf8')}\n})`;
  return new Script(source, { filename: BUNDLE, cachedData });
}

/** The bundle asks for these at once, but a usual conversion never uses them. */
const SELDOM_USED = ['node:child_process', 'node:zlib'];
const requireLazily = (name) =>
  SELDOM_USED.includes(name) ? new Proxy({}, { get: (_, key) => require(name)[key] }) : require(name);

function run() {
  const script = compile(existsSync(CACHE) ? readFileSync(CACHE) : undefined);
  script.runInThisContext()(requireLazily, (name) => import(name), dirname(BUNDLE));
}

module.exports = { BUNDLE, CACHE, compile, run };
