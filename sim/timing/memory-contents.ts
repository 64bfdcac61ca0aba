/** The contents of one memory, with the bits of each word that are unknown. */

import { type Memory, maskOf, type Net } from "../../netlist/ir.js";
import type { PowerUp } from "../cartridge.js";
import { fillChip } from "../power-up.js";
import { countOnes } from "./gates.js";
import type { Nets } from "./nets.js";

/** With more unknown address lines than this, a read is all X without a look at every word that it may mean. */
const MAX_OPEN_LINES = 12;

export class MemoryContents {
  readonly values: Uint8Array | Int32Array;
  readonly writePorts: readonly Net[];
  /** The result of the last `read`. */
  readValue = 0;
  readUnknown = 0;
  /** In a memory that nothing can write, one word stands for all. */
  private readonly unknowns: Uint8Array | Int32Array;
  private readonly mask: number;
  private readonly initial?: ArrayLike<number>;

  /** A memory that nothing can write is used where it lies. */
  constructor(
    private readonly nets: Nets,
    index: number,
    readonly memory: Memory,
    contents?: Uint8Array,
  ) {
    const length = 2 ** memory.addressBits;
    const Storage = memory.widthBits <= 8 ? Uint8Array : Int32Array;
    this.writePorts = nets.netlist.cells.flatMap((cell, net) =>
      cell.kind === "write" && cell.memory === index ? [net] : [],
    );
    this.initial = contents ?? memory.contents;
    this.values = contents && this.writePorts.length === 0 ? contents : new Storage(length);
    this.unknowns = new Storage(this.writePorts.length === 0 ? 1 : length);
    this.mask = maskOf(memory.widthBits);
  }

  /** Without contents of its own, every word is X, over a two-state value. `draw` gives those of a small memory. */
  powerUp(state: PowerUp, draw: (widthBits: number) => number): void {
    const { values, initial } = this;
    if (values === initial) return;
    this.unknowns.fill(initial ? 0 : this.mask);
    if (initial) values.fill(0).set(initial);
    else if (this.memory.role) fillChip(values as Uint8Array, this.memory.role, undefined, state);
    else for (let address = 0; address < values.length; address++) values[address] = draw(this.memory.widthBits);
  }

  /** Takes another engine's words, all of them as known. */
  fill(words: ArrayLike<number>): void {
    this.values.set(words);
    this.unknowns.fill(0);
  }

  /** Known bits stay known where every word that the address may mean agrees, as reset code in each bank does. */
  read(address: number, open: number): void {
    const { values, unknowns, mask } = this;
    const value = values[address];
    const lastWord = unknowns.length - 1;
    let doubt = open !== 0 && countOnes(open) > MAX_OPEN_LINES ? mask : unknowns[address & lastWord];
    for (let bits = open; open !== 0 && doubt !== mask; bits = (bits - 1) & open) {
      const other = (address & ~open) | bits;
      doubt |= unknowns[other & lastWord] | (values[other] ^ value);
      if (bits === 0) break;
    }
    this.readValue = value;
    this.readUnknown = doubt;
  }

  /**
   * `made` says whether the two-state simulation stores. A write that is not `certain`, or whose address is `open`,
   * leaves X wherever it would change a word that it may mean. Returns whether anything changed.
   */
  write(address: number, open: number, data: number, dataUnknown: number, made: boolean, certain: boolean): boolean {
    const { values, unknowns } = this;
    if (certain && open === 0) return this.store(address, data, dataUnknown);
    let changed = false;
    let bits = open;
    do {
      const other = (address & ~open) | bits;
      const doubt = unknowns[other] | dataUnknown | (values[other] ^ data);
      if (this.store(other, made && other === address ? data : values[other], doubt)) changed = true;
      bits = (bits - 1) & open;
    } while (bits !== open);
    return changed;
  }

  private store(address: number, value: number, unknown: number): boolean {
    const { values, unknowns, nets } = this;
    if (values[address] === value && unknowns[address] === unknown) return false;
    if (nets.lookingAhead) this.remember(address);
    values[address] = value;
    unknowns[address] = unknown;
    return true;
  }

  private remember(address: number): void {
    const [value, unknown] = [this.values[address], this.unknowns[address]];
    this.nets.undo.push(() => {
      this.values[address] = value;
      this.unknowns[address] = unknown;
    });
  }
}
