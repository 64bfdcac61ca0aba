/**
 * Sprite memory, and the search through it for the next line's sprites. Nothing outside the PPU can see the search
 * as it happens, so it is caught up on demand. Sources: NESdev wiki, "PPU sprite evaluation" and "PPU OAM"; AccuracyCoin.
 * Not modelled: the decay of OAM while rendering is off, and the damage that a write to $2003 can do.
 */

const LAST_CLEAR_DOT = 64;
const LAST_SEARCH_DOT = 256;
const LAST_FETCH_DOT = 320;
const SELECTED_BYTES = 32;

export class Oam {
  readonly bytes = new Uint8Array(256);
  /** "Secondary OAM": the eight sprites found. */
  readonly selected = new Uint8Array(SELECTED_BYTES).fill(0xff);
  address = 0;
  spriteHeight = 8;
  overflow = false;
  /** Whether the first sprite looked at, whichever that was, is on the next line. */
  foundSpriteZero = false;
  /** The last byte moved, which is what $2004 reads during rendering. */
  buffer = 0;

  private doneDot = 0;
  private selectedAddress = 0;
  private bytesToCopy = 0;
  private finished = false;
  /** A ninth sprite has been found. The flag follows a dot later. */
  private foundNinth = false;
  private rowToCorrupt = 0;

  beginLine(): void {
    this.doneDot = 0;
  }

  /** Attribute bytes have no cells for bits 2-4. */
  write(value: number): void {
    this.bytes[this.address] = (this.address & 3) === 2 ? value & 0xe3 : value;
    this.address = (this.address + 1) & 0xff;
  }

  /** The comparator sees only eight bits of the line number. */
  covers(line: number, y: number): boolean {
    const row = (line & 0xff) - y;
    return row >= 0 && row < this.spriteHeight;
  }

  /** Rendering stops in mid-line. The row that secondary OAM's address points at is lost when it next starts. */
  interrupt(): void {
    const searching = this.doneDot > LAST_CLEAR_DOT && this.doneDot <= LAST_SEARCH_DOT;
    this.rowToCorrupt = (searching ? (this.selectedAddress + 3) & ~3 : this.selectedAddress) % SELECTED_BYTES;
    this.foundNinth = false;
  }

  /** If a frame's rendering starts with the address past the first row, that row is replaced by the addressed one. */
  beginFrame(): void {
    const row = this.address & 0xf8;
    this.bytes.copyWithin(0, row, row + 8);
  }

  /** Lets dots up to `dot` pass with rendering off. */
  skipTo(dot: number): void {
    this.doneDot = dot;
  }

  /** Does the work of the rendered dots up to `dot`. The pre-render line fetches sprites but does not search. */
  runTo(dot: number, line: number, searches: boolean): void {
    const from = this.doneDot + 1;
    if (dot < from) return;
    this.doneDot = dot;
    if (this.rowToCorrupt !== 0) {
      this.bytes.copyWithin(this.rowToCorrupt * 8, 0, 8);
      this.selected[this.rowToCorrupt] = this.selected[0];
      this.rowToCorrupt = 0;
    }
    if (searches && from <= LAST_CLEAR_DOT) this.clear(from, Math.min(dot, LAST_CLEAR_DOT));
    if (searches && from <= LAST_SEARCH_DOT && dot > LAST_CLEAR_DOT) {
      this.search(Math.max(from, LAST_CLEAR_DOT + 1), Math.min(dot, LAST_SEARCH_DOT), line);
    }
    if (dot <= LAST_SEARCH_DOT) return;
    if (this.foundNinth) this.raiseOverflow();
    if (from <= LAST_FETCH_DOT) this.address = 0;
    // Each sprite's eight dots read Y, tile and attributes, and then X five times.
    const elapsed = dot - LAST_SEARCH_DOT - 1;
    this.selectedAddress = dot > LAST_FETCH_DOT ? 0 : (elapsed >> 3) * 4 + Math.min(elapsed & 7, 3);
    this.buffer = this.selected[this.selectedAddress];
  }

  private raiseOverflow(): void {
    this.overflow = true;
    this.foundNinth = false;
  }

  private clear(from: number, to: number): void {
    // A loop, because a call of `fill` costs more than these few bytes do.
    for (let at = (from - 1) >> 1; at < to >> 1; at++) this.selected[at] = 0xff;
    this.buffer = 0xff;
    this.selectedAddress = (to >> 1) % SELECTED_BYTES;
    this.bytesToCopy = 0;
    this.finished = false;
  }

  /** How many sprites from `address` on are not on `line`, up to `most`. The last sprite is never counted. */
  private countMisses(address: number, most: number, line: number): number {
    const { bytes, spriteHeight } = this;
    if (most <= 0 || address >= 0xfc || this.covers(line, bytes[address])) return 0;
    const first = address & ~3;
    const end = Math.min(first + 4 * most, 0xfc);
    let at = first + 4;
    while (at < end && ((line & 0xff) - bytes[at]) >>> 0 >= spriteHeight) at += 4;
    return (at - first) >> 2;
  }

  /** Odd dots read OAM. Even dots write secondary OAM, or read it once it is full or the search is over. */
  private search(from: number, to: number, line: number): void {
    const { bytes, selected } = this;
    let { address, buffer, selectedAddress, bytesToCopy, finished } = this;
    if (from === LAST_CLEAR_DOT + 1) {
      selectedAddress = 0;
      bytesToCopy = 0;
      finished = false;
    }
    for (let dot = from; dot <= to; dot++) {
      if (dot & 1) {
        // Most steps leave nothing that the next does not overwrite, and can be taken in a stride.
        if (finished) {
          const steps = (to - dot) >> 1;
          if (steps > 0) address = (address + 4 * steps) & 0xfc;
          dot += 2 * steps;
        } else if (bytesToCopy === 0 && selectedAddress < SELECTED_BYTES && dot > LAST_CLEAR_DOT + 1) {
          const passed = this.countMisses(address, (to - dot - 1) >> 1, line);
          if (passed > 0) address = (address & ~3) + 4 * passed;
          dot += 2 * passed;
        }
        buffer = bytes[address];
        if (this.foundNinth) this.raiseOverflow();
        continue;
      }
      const inRange = this.covers(line, buffer);
      const full = selectedAddress >= SELECTED_BYTES;
      if (dot === LAST_CLEAR_DOT + 2) this.foundSpriteZero = inRange;
      if (full || finished) buffer = selected[selectedAddress % SELECTED_BYTES];
      else selected[selectedAddress] = buffer;

      if (finished) {
        address = (address + 4) & ~3;
      } else if (bytesToCopy > 0) {
        address++;
        if (!full) selectedAddress++;
        if (--bytesToCopy === 0) {
          // X goes through the comparator too, and realigns a misaligned address if it is out of range.
          if (full || !inRange) address &= ~3;
          finished = full;
        }
      } else if (inRange) {
        address++;
        bytesToCopy = 3;
        if (full) this.foundNinth = true;
        else selectedAddress++;
      } else {
        // The overflow bug: with eight sprites found, the byte index steps along with the sprite index.
        address = ((address + 4) & ~3) | (full ? (address + 1) & 3 : 0);
      }
      if (address > 0xff) finished = true;
      address &= 0xff;
    }
    this.address = address;
    this.buffer = buffer;
    this.selectedAddress = selectedAddress;
    this.bytesToCopy = bytesToCopy;
    this.finished = finished;
  }
}
