/** Delivers results in the order of their tasks, and makes the producer wait while too many are under way. */
export class OrderedQueue {
  private readonly pending: (() => Promise<void>)[] = [];

  constructor(private readonly window: number) {}

  async add<Result>(result: Promise<Result>, deliver: (result: Result) => void | Promise<void>): Promise<void> {
    // A failure is reported when its turn comes, or not at all if an earlier one ends the conversion.
    result.catch(() => undefined);
    this.pending.push(async () => deliver(await result));
    await this.drain(this.window);
  }

  async drain(leaving = 0): Promise<void> {
    while (this.pending.length > leaving) await this.pending.shift()!();
  }
}
