/**
 * The palette, and the picture that comes out of it. Most pictures are never looked at, so one is kept as palette
 * addresses, and turned into colours only when it is asked for or when the palette changes part-way down.
 */

export const PICTURE_WIDTH = 256;
export const PICTURE_HEIGHT = 240;
const PICTURE_PIXELS = PICTURE_WIDTH * PICTURE_HEIGHT;
export const RGB_BYTES = 3 * PICTURE_PIXELS;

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

/** Four pixels at a time, as three words. */
function packRgb(pixels: Uint8Array | Uint16Array, table: Int32Array, rgb: Uint8Array): void {
  const view = new DataView(rgb.buffer, rgb.byteOffset, rgb.length);
  for (let pixel = 0, at = 0; pixel < PICTURE_PIXELS; pixel += 4, at += 12) {
    const second = table[pixels[pixel + 1]];
    const third = table[pixels[pixel + 2]];
    view.setInt32(at, table[pixels[pixel]] | (second << 24), true);
    view.setInt32(at + 4, (second >> 8) | (third << 16), true);
    view.setInt32(at + 8, (third >> 16) | (table[pixels[pixel + 3]] << 8), true);
  }
}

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

  /** Puts a complete picture into `rgb`, three bytes a pixel. `table` is an `rgbTable`. */
  writeRgb(table: Int32Array, rgb: Uint8Array): void {
    if (this.colouredPixels > 0) {
      packRgb(this.pixels(), table, rgb);
      return;
    }
    // One palette holds for the whole picture, so the addresses can be looked up at once.
    const emphasis = (this.tint & EMPHASIS) << 1;
    packRgb(
      this.addresses,
      Int32Array.from(SHOWN_CELLS, (cell) => table[this.readPalette(cell) | emphasis]),
      rgb,
    );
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
