/**
 * The RGB PPUs of the Vs. System and the PlayChoice-10. Sources: NESdev wiki, "PPU palettes" for the tables, "Vs. System"
 * and "NES 2.0" for the rest. Not modelled: any difference from the 2C02 in OAM, or in reading OAM and the palette back.
 */
import { InputError } from "../../../base/errors.js";
import type { Region } from "../../clock.js";

export interface RgbPpuFigures {
  /** 64 colours, each as the three octal digits that the red, green and blue DACs are given. */
  readonly palette: string;
  /** The control register is at $2001 and the mask at $2000. */
  readonly swapsRegisters?: boolean;
  /** What the chip drives on the low bits of $2002. */
  readonly id?: { readonly value: number; readonly mask: number };
}

const PALETTE_2C03 = `
  333 014 006 326 403 503 510 420 320 120 031 040 022 000 000 000
  555 036 027 407 507 704 700 630 430 140 040 053 044 000 000 000
  777 357 447 637 707 737 740 750 660 360 070 276 077 000 000 000
  777 567 657 757 747 755 764 772 773 572 473 276 467 000 000 000`;

const PALETTE_2C04_0001 = `
  755 637 700 447 044 120 222 704 777 333 750 503 403 660 320 777
  357 653 310 360 467 657 764 027 760 276 000 200 666 444 707 014
  003 567 757 070 077 022 053 507 000 420 747 510 407 006 740 000
  000 140 555 031 572 326 770 630 020 036 040 111 773 737 430 473`;

const PALETTE_2C04_0002 = `
  000 750 430 572 473 737 044 567 700 407 773 747 777 637 467 040
  020 357 510 666 053 360 200 447 222 707 003 276 657 320 000 326
  403 764 740 757 036 310 555 006 507 760 333 120 027 000 660 777
  653 111 070 630 022 014 704 140 000 077 420 770 755 503 031 444`;

const PALETTE_2C04_0003 = `
  507 737 473 555 040 777 567 120 014 000 764 320 704 666 653 467
  447 044 503 027 140 430 630 053 333 326 000 006 700 510 747 755
  637 020 003 770 111 750 740 777 360 403 357 707 036 444 000 310
  077 200 572 757 420 070 660 222 031 000 657 773 407 276 760 022`;

const PALETTE_2C04_0004 = `
  430 326 044 660 000 755 014 630 555 310 070 003 764 770 040 572
  737 200 027 747 000 222 510 740 653 053 447 140 403 000 473 357
  503 031 420 006 407 507 333 704 022 666 036 020 111 773 444 707
  757 777 320 700 760 276 777 467 000 750 637 567 360 657 077 120`;

const RC2C05 = { palette: PALETTE_2C03, swapsRegisters: true };

const FIGURES = {
  "2c03": { palette: PALETTE_2C03 },
  "2c04-0001": { palette: PALETTE_2C04_0001 },
  "2c04-0002": { palette: PALETTE_2C04_0002 },
  "2c04-0003": { palette: PALETTE_2C04_0003 },
  "2c04-0004": { palette: PALETTE_2C04_0004 },
  // Assumed: the -01 drives five bits, as the -03 and -04 do.
  "2c05-01": { ...RC2C05, id: { value: 0x1b, mask: 0x1f } },
  "2c05-02": { ...RC2C05, id: { value: 0x3d, mask: 0x3f } },
  "2c05-03": { ...RC2C05, id: { value: 0x1c, mask: 0x1f } },
  "2c05-04": { ...RC2C05, id: { value: 0x1b, mask: 0x1f } },
  // Its id is not known, so those bits are left open.
  "2c05-05": RC2C05,
};

export type RgbPpu = keyof typeof FIGURES;

const RGB_PPUS = Object.keys(FIGURES) as RgbPpu[];

/** For a Vs. System whose PPU is not named. Its colours are the nearest to an NES's. */
export const USUAL_VS_PPU: RgbPpu = "2c03";

export function rgbPpuFigures(ppu: RgbPpu, region: Region): RgbPpuFigures {
  if (!RGB_PPUS.includes(ppu)) {
    throw new InputError(`there is no RGB PPU ${JSON.stringify(ppu)}; they are ${RGB_PPUS.join(", ")}`);
  }
  if (region !== "ntsc") throw new InputError(`the ${ppu} has NTSC's timing, so it does not fit a ${region} console`);
  return FIGURES[ppu];
}
