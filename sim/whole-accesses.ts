/**
 * The commonest accesses on the connector, each as one call that makes all of its edges. A cartridge offers them only
 * if it has shown that it cannot tell them from the same edges made one by one, with the other bus's edges in between.
 *
 * They are for runs of CPU cycles that follow another cycle without a break, while /WR is high. The CPU's accesses
 * return what `m2Fall` does.
 */

/**
 * Each function ends one of the PPU's fetches, returns its byte, and begins the next at `address`. Between them they
 * cover the four fetches of a tile or a sprite: two from $2000-$2FFF, and then two from the patterns.
 */
export interface FetchTurns {
  /** If true, a turn is /RD's rise, the address and /RD's fall. If false, it is the fall, the rise and the address. */
  readonly endsInRead: boolean;
  /**
   * If true, turns may come any number of whole cycles late. If false, each one whose last edge precedes a cycle's fall
   * of M2 must be made before that cycle.
   */
  readonly mayLag: boolean;
  nameToName(address: number): number;
  nameToPattern(address: number): number;
  patternToPattern(address: number): number;
  patternToName(address: number): number;
  /**
   * Four turns, from `nameToPattern` on: to `pattern`, to that with A3 set, to `name` and to `secondName`. Returns the
   * four bytes, the first in the lowest bits.
   */
  fourTurns(pattern: number, name: number, secondName: number): number;
  /**
   * Asked just before a `nameToName`. Returns 1 if from here on turns may come late after all, for as long as their
   * pattern fetches have this level on A12.
   */
  readonly isSteady?: (a12: number) => number;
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
  readonly turns: FetchTurns;
  /** These accesses need no clock. Before any other edge, set it to the last fall of M2 and call this. */
  noteTime(): void;
}
