/** A block of an FST that holds all the changes in a span of time, and can be read without the others. */
import { block, putSmallVarint, putVarint, shrunk, signedVarint, totalBytes, uint64, varint } from "./bytes.js";

/** One variable's part of a block. */
export interface Wave {
  /** Its value before the block: a character for each bit, or a real. */
  readonly before: Uint8Array;
  /** Each change, after the number of steps since the one before. */
  readonly changes: Uint8Array;
}

const ZLIB = Buffer.from("Z");

/** Each time is given as the picoseconds since the one before. */
function timeTable(timesPs: Float64Array): Uint8Array[] {
  const bytes = Buffer.allocUnsafe(8 * timesPs.length);
  let end = putVarint(bytes, 0, timesPs[0]);
  for (let step = 1; step < timesPs.length; step++) {
    const gapPs = timesPs[step] - timesPs[step - 1];
    end = gapPs <= 0x7fffffff ? putSmallVarint(bytes, end, gapPs | 0) : putVarint(bytes, end, gapPs);
  }
  const packed = shrunk(bytes.subarray(0, end));
  return [packed, ...[end, packed.length, timesPs.length].map(uint64)];
}

/** Makes a file's blocks, in order. */
export class ChangeBlocks {
  count = 0;
  /** Where the latest block ends, which is where the next begins. */
  endPs = 0;
  /** How far into that block's changes the last variable's are. */
  private lastPosition = 0;

  /** `waves` has every variable, in order. */
  next(timesPs: Float64Array, waves: readonly Wave[]): Uint8Array {
    const fromPs = this.count++ === 0 ? timesPs[0] : this.endPs;
    this.endPs = timesPs[timesPs.length - 1];
    const before = Buffer.concat(waves.map((wave) => wave.before));
    const packedBefore = shrunk(before);
    const unpackedBytes = totalBytes(waves.map((wave) => wave.changes));
    return block("changes", [
      ...[fromPs, this.endPs, unpackedBytes].map(uint64),
      ...[before.length, packedBefore.length, waves.length].map(varint),
      packedBefore,
      ...this.wavesAndPositions(waves),
      ...timeTable(timesPs),
    ]);
  }

  /**
   * The compressed changes, then a table of where they are. An even entry is a count of variables that do not change,
   * and an odd one is the distance from the changes before to this variable's.
   *
   * A negative entry would share an earlier variable's changes. We write none, because GTKWave's reader keeps its table
   * from block to block, and would go on sharing. It can even make one up, as this block's first position less the last
   * block's last. So where that could be a variable's number, padding makes it 0.
   */
  private wavesAndPositions(waves: readonly Wave[]): Uint8Array[] {
    const padding = new Uint8Array(this.lastPosition <= waves.length ? Math.max(this.lastPosition - 1, 0) : 0);
    const pieces: Uint8Array[] = [ZLIB, padding];
    const positions: Uint8Array[] = [];
    let distance = totalBytes(pieces);
    let quiet = 0;
    this.lastPosition = 0;
    for (const { changes } of waves) {
      if (changes.length === 0) {
        quiet++;
        continue;
      }
      if (quiet > 0) positions.push(varint(2 * quiet));
      quiet = 0;
      positions.push(signedVarint(2 * distance + 1));
      this.lastPosition += distance;
      const packed = shrunk(changes);
      const wave = [varint(packed === changes ? 0 : changes.length), packed];
      pieces.push(...wave);
      distance = totalBytes(wave);
    }
    if (quiet > 0) positions.push(varint(2 * quiet));
    return [varint(waves.length), ...pieces, ...positions, uint64(totalBytes(positions))];
  }
}
