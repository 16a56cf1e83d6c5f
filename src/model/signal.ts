/** The points of a scan on their way to becoming spectra. They rise in m/z within each bin; a plain scan is one bin. */
export interface Signal {
  mz: Float64Array;
  intensity: Float32Array;
  /** Where each bin starts, and last where the final one ends. */
  starts: Int32Array;
}

/** Memory for one scan's arrays, reused for the next: fresh typed arrays cost more than filling them. */
export class Scratch {
  private buffer = new ArrayBuffer(1 << 16);
  private used = 0;

  /** Invalidates every array handed out so far. */
  reset(): void {
    this.used = 0;
  }

  bytes(length: number): Uint8Array {
    const at = this.reserve(length);
    return new Uint8Array(this.buffer, at, length);
  }

  int32(length: number): Int32Array {
    const at = this.reserve(4 * length);
    return new Int32Array(this.buffer, at, length);
  }

  float32(length: number): Float32Array {
    const at = this.reserve(4 * length);
    return new Float32Array(this.buffer, at, length);
  }

  float64(length: number): Float64Array {
    const at = this.reserve(8 * length);
    return new Float64Array(this.buffer, at, length);
  }

  /** Only the first and last of `starts` are set. */
  signal(points: number, bins = 1): Signal {
    const starts = this.int32(bins + 1);
    starts[0] = 0;
    starts[bins] = points;
    return { mz: this.float64(points), intensity: this.float32(points), starts };
  }

  private reserve(bytes: number): number {
    const padded = Math.ceil(bytes / 8) * 8;
    if (this.used + padded > this.buffer.byteLength) {
      this.buffer = new ArrayBuffer(2 * Math.max(padded, this.buffer.byteLength));
      this.used = 0;
    }
    this.used += padded;
    return this.used - padded;
  }
}

/** Cuts the arrays to the points that `starts` covers. */
export function trimmed({ mz, intensity, starts }: Signal): Signal {
  const points = starts[starts.length - 1];
  return { mz: mz.subarray(0, points), intensity: intensity.subarray(0, points), starts };
}
