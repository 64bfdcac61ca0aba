/**
 * The commonest accesses on the connector, each as one call that makes all of its edges. A cartridge offers them only
 * if it has shown that it cannot tell them from the same edges made one by one, with the other bus's edges in between.
 *
 * They are for runs of CPU cycles that follow another cycle without a break, while /WR is high. The CPU's accesses
 * return what `m2Fall` does.
 */

/** For a board on which the PPU's edges may come any number of whole cycles late. */
export interface WholeFetches {
  readonly mayLag: true;
  /** `ppuDrive`, `ppuRdFall` and `ppuRdRise`, with A13 low and with A13 high. They return the byte. */
  fetchPattern(address: number): number;
  fetchName(address: number): number;
}

/**
 * For a board that can tell them from the falls of M2. Those that precede a cycle's fall must be made before that
 * cycle, and the clock must then show the fall.
 */
export interface FetchEdges {
  readonly mayLag: false;
  /** `ppuDrive`, with the low address byte on the data pins. */
  beginFetch(address: number): void;
  beginRead(): void;
  /** Returns the byte. */
  endRead(): number;
}

export interface WholeAccesses {
  /** False if one of the connector's edges is not the function that these were made from, as when a user wraps it. */
  standFor(connector: object): boolean;
  /** A read of $8000-$FFFF, given A0-A14. */
  readRom(address: number): number;
  /** A read of $0000-$1FFF, which the console answers with `value`. */
  readRam(address: number, value: number): number;
  /** A read below $8000 that the console does not answer. Like `writeRam`, it is left out if the board could tell. */
  readonly readLow?: (address: number) => number;
  readonly writeRam?: (address: number, value: number) => number;
  readonly ppu: WholeFetches | FetchEdges;
}
