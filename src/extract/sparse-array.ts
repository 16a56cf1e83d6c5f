export const PAGE = 256;

/** Numbers by index, zero until set. Only the stretches in use take memory, and it is fastest at rising indexes. */
export class SparseArray {
  private readonly pages = new Map<number, Float64Array>();
  private page: Float64Array = new Float64Array(0);
  private pageStart = -Infinity;

  get(index: number): number {
    const at = this.turnTo(index);
    return this.page[at]!;
  }

  add(index: number, value: number): void {
    const at = this.turnTo(index);
    this.page[at]! += value;
  }

  /** The `PAGE` numbers from `start`, which is a multiple of it. */
  pageAt(start: number): Float64Array {
    this.turnTo(start);
    return this.page;
  }

  /** Visits the values that are not zero, by rising index. */
  forEach(visit: (value: number, index: number) => void): void {
    for (const [start, page] of [...this.pages].sort(([a], [b]) => a - b)) {
      for (let at = 0; at < PAGE; at++) if (page[at] !== 0) visit(page[at]!, start + at);
    }
  }

  private turnTo(index: number): number {
    if (index < this.pageStart || index >= this.pageStart + PAGE) {
      this.pageStart = Math.floor(index / PAGE) * PAGE;
      if (!this.pages.has(this.pageStart)) this.pages.set(this.pageStart, new Float64Array(PAGE));
      this.page = this.pages.get(this.pageStart)!;
    }
    return index - this.pageStart;
  }
}
