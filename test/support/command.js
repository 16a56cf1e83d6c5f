import { vi } from 'vitest';

/** Runs a command's function in this process, which is far quicker than starting the program. */
export async function inProcess(command, args) {
  const printed = { stdout: '', stderr: '' };
  const spies = Object.keys(printed).map((name) =>
    vi.spyOn(process[name], 'write').mockImplementation((text, done) => {
      printed[name] += text;
      done?.();
      return true;
    }),
  );
  try {
    return { status: await command(args), ...printed };
  } finally {
    for (const spy of spies) spy.mockRestore();
  }
}

export async function inFolder(folder, action) {
  const cwd = process.cwd();
  process.chdir(folder);
  try {
    return await action();
  } finally {
    process.chdir(cwd);
  }
}
