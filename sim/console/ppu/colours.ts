/**
 * RGB for the PPU's colours, by decoding an ideal composite signal. Source: NESdev wiki, "NTSC video".
 * Not modelled: artefacts between pixels, the phase error of brighter colours, and the PAL chips' different hues.
 * The RGB PPUs have tables in place of a signal.
 */
import type { RgbPpuFigures } from "./rgb-ppus.js";

/** Volts into a 75 ohm load, for each of the four luma rows. */
const LOW_VOLTS = [0.228, 0.312, 0.552, 0.88];
const HIGH_VOLTS = [0.616, 0.84, 1.1, 1.1];
const BLACK_VOLTS = 0.312;
const WHITE_VOLTS = 1.1;
const EMPHASIS_GAIN = 0.816;
/** The hues whose half of the subcarrier's period the red, green and blue emphasis bits attenuate. */
const EMPHASIS_HUES = [12, 4, 8];
const BURST_HUE = 8;

function signalVolts(pixel: number, phase: number): number {
  const hue = pixel & 15;
  const row = (pixel >> 4) & 3;
  if (hue > 13) return BLACK_VOLTS;
  const isHigh = (ofHue: number): boolean => (ofHue + phase) % 12 < 6;
  const volts = hue === 0 || (hue < 13 && isHigh(hue)) ? HIGH_VOLTS[row] : LOW_VOLTS[row];
  return EMPHASIS_HUES.some((ofHue, bit) => pixel & (0x40 << bit) && isHigh(ofHue)) ? volts * EMPHASIS_GAIN : volts;
}

function decode(pixel: number): number[] {
  let [y, u, v] = [0, 0, 0];
  for (let phase = 0; phase < 12; phase++) {
    const level = (signalVolts(pixel, phase) - BLACK_VOLTS) / (WHITE_VOLTS - BLACK_VOLTS) / 12;
    // The burst lies on the negative U axis. A wave's peak is 2.5 phases into its high half.
    const angle = Math.PI - (Math.PI * (phase + BURST_HUE - 2.5)) / 6;
    y += level;
    u += 2 * level * Math.cos(angle);
    v += 2 * level * Math.sin(angle);
  }
  return [y + 1.14 * v, y - 0.395 * u - 0.581 * v, y + 2.032 * u].map((level) => level * 255);
}

/** An RGB PPU has no signal to decode. Each emphasis bit drives its own gun fully on (NESdev wiki, "PPU palettes"). */
function lookUp(pixel: number, palette: readonly string[]): number[] {
  return [...palette[pixel & 0x3f]].map((step, gun) => (pixel & (0x40 << gun) ? 255 : (255 * Number(step)) / 7));
}

function makeTable(swapsEmphasis: boolean, rgbPalette?: string): Int32Array {
  const palette = rgbPalette?.trim().split(/\s+/);
  const swapped = (pixel: number): number => (pixel & 0x13f) | ((pixel & 0x40) << 1) | ((pixel & 0x80) >> 1);
  return Int32Array.from({ length: 512 }, (_, pixel) => {
    const levels = palette ? lookUp(pixel, palette) : decode(swapsEmphasis ? swapped(pixel) : pixel);
    const [red, green, blue] = Uint8ClampedArray.from(levels);
    return red | (green << 8) | (blue << 16);
  });
}

/** By an RGB PPU's palette, or by whether a composite one swaps the emphasis bits. */
const knownTables = new Map<string | boolean, Int32Array>();

/** The RGB of every colour with every emphasis above it, with red in the lowest byte. */
export function rgbTable(swapsEmphasis: boolean, rgbPpu?: RgbPpuFigures): Int32Array {
  const ppu = rgbPpu?.palette ?? swapsEmphasis;
  const table = knownTables.get(ppu) ?? makeTable(swapsEmphasis, rgbPpu?.palette);
  knownTables.set(ppu, table);
  return table;
}
