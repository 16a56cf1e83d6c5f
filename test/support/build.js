/** The command-line tests run the bundle, so it has to be fresh. */
export default async function setup() {
  await import('../../esbuild.config.mjs');
}
