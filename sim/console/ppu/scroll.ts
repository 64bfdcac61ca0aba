/** The PPU's address counters. `v` and `t` are the NESdev wiki's names. Sources: its "PPU rendering" and "PPU glitches". */

const COARSE_X = 0x001f;
const COARSE_Y = 0x03e0;
const NAMETABLE_X = 0x0400;
const NAMETABLE_Y = 0x0800;
const FINE_Y = 0x7000;
const HORIZONTAL = NAMETABLE_X | COARSE_X;
const VERTICAL = FINE_Y | NAMETABLE_Y | COARSE_Y;

export class Scroll {
  /** The current VRAM address, 15 bits. */
  v = 0;
  /** The address that the CPU has set up, from which `v` reloads. */
  t = 0;

  get nametableAddress(): number {
    return 0x2000 | (this.v & 0x0fff);
  }

  get attributeAddress(): number {
    const { v } = this;
    return 0x23c0 | (v & 0x0c00) | ((v >> 4) & 0x38) | ((v >> 2) & 0x07);
  }

  /** Where in an attribute byte the two bits for the tile at `v` are. */
  get paletteShift(): number {
    return ((this.v >> 4) & 4) | (this.v & 2);
  }

  paletteOf(attribute: number): number {
    return (attribute >> this.paletteShift) & 3;
  }

  nextTile(): void {
    this.v = (this.v & COARSE_X) === COARSE_X ? this.v ^ HORIZONTAL : this.v + 1;
  }

  /** Row 29 wraps into the other nametable. Row 31, among the attributes, wraps within its own. */
  nextLine(): void {
    const { v } = this;
    const row = (v & COARSE_Y) >> 5;
    if ((v & FINE_Y) !== FINE_Y) this.v = v + 0x1000;
    else if (row === 29) this.v = (v & ~(FINE_Y | COARSE_Y)) ^ NAMETABLE_Y;
    else this.v = (v & ~(FINE_Y | COARSE_Y)) | (((row + 1) & 31) << 5);
  }

  /** A $2006 write lands on a dot on which `v` has stepped. Both drive the bits that step, and a 0 from either wins. */
  loadWhileStepping(stepsLine: boolean): void {
    this.t &= this.v | (stepsLine ? 0 : VERTICAL);
    this.v = this.t;
  }

  reloadHorizontal(): void {
    this.v = (this.v & ~HORIZONTAL) | (this.t & HORIZONTAL);
  }

  reloadVertical(): void {
    this.v = (this.v & ~VERTICAL) | (this.t & VERTICAL);
  }
}
