/**
 * The palette, and the picture that comes out of it. Most pictures are never looked at, so one is kept as palette
 * addresses, and turned into colours only when it is asked for or when the palette changes part-way down.
 */

export const PICTURE_WIDTH = 256;
export const PICTURE_HEIGHT = 240;
const PICTURE_PIXELS = PICTURE_WIDTH * PICTURE_HEIGHT;

/** Bits of $2001. */
const GREYSCALE = 0x01;
const EMPHASIS = 0xe0;

/** Marks a palette address that counts as it is, even if its low two bits say transparent. */
export const DIRECT = 0x20;

/** Entry 0 of each sprite palette is the same cell as that of the background palette below it. */
function paletteCell(address: number): number {
  return address & (address & 3 ? 0x1f : 0x0f);
}

/** The cell that a pixel shows, by its palette address. A transparent one shows the backdrop. */
const SHOWN_CELLS = Uint8Array.from({ length: 2 * DIRECT }, (_, address) =>
  address & (DIRECT | 3) ? paletteCell(address) : 0,
);

export class Picture {
  readonly addresses = new Uint8Array(PICTURE_PIXELS);
  readonly addressView = new DataView(this.addresses.buffer);
  readonly palette = new Uint8Array(32);
  /** The greyscale and emphasis bits of $2001. */
  tint = 0;
  private readonly colours = new Uint16Array(PICTURE_PIXELS);
  private colouredPixels = 0;

  /** Takes over the palette that `previous` ended with. */
  continueFrom(previous: Picture): void {
    this.palette.set(previous.palette);
    this.tint = previous.tint;
  }

  /** Line 0 begins. */
  rewind(): void {
    this.colouredPixels = 0;
  }

  readPalette(address: number): number {
    return this.palette[paletteCell(address)] & this.colourBits;
  }

  /** The change shows from pixel number `fromPixel` on. */
  writePalette(address: number, value: number, fromPixel: number): void {
    this.colourUpTo(fromPixel);
    this.palette[paletteCell(address)] = value & 0x3f;
  }

  setTint(mask: number, fromPixel: number): void {
    if ((mask & (GREYSCALE | EMPHASIS)) === this.tint) return;
    this.colourUpTo(fromPixel);
    this.tint = mask & (GREYSCALE | EMPHASIS);
  }

  /** Of a complete picture: a colour in bits 0-5 of each pixel, and the three emphasis bits above it. */
  pixels(): Uint16Array {
    this.colourUpTo(PICTURE_PIXELS);
    return this.colours;
  }

  /** The same without the work, if one palette holds for the whole picture: its addresses, and the colour of each. */
  keyedPixels(): { readonly pixels: Uint8Array | Uint16Array; readonly key?: Uint16Array } {
    if (this.colouredPixels > 0) return { pixels: this.pixels() };
    const emphasis = (this.tint & EMPHASIS) << 1;
    return { pixels: this.addresses, key: Uint16Array.from(SHOWN_CELLS, (cell) => this.readPalette(cell) | emphasis) };
  }

  private get colourBits(): number {
    return this.tint & GREYSCALE ? 0x30 : 0x3f;
  }

  private colourUpTo(endPixel: number): void {
    const { addresses, colours, palette } = this;
    const emphasis = (this.tint & EMPHASIS) << 1;
    const colourBits = this.colourBits;
    for (let pixel = this.colouredPixels; pixel < endPixel; pixel++) {
      colours[pixel] = (palette[SHOWN_CELLS[addresses[pixel]]] & colourBits) | emphasis;
    }
    this.colouredPixels = Math.max(this.colouredPixels, endPixel);
  }
}
