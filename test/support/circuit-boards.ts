/** Small cartridges for the tests of `--pcb`. Each part lists its nets from pin 1 up, as its data sheet does. */

export interface TestPart {
  value: string;
  /** A net for each pad; `-` is open. */
  nets: string[];
  footprint?: string;
  symbol?: string;
  /** Where they are not 1, 2, 3 ... */
  pads?: string[];
  dnp?: boolean;
}

export type TestBoard = Record<string, TestPart>;

/** `A7..0` is short for eight nets. */
export function part(value: string, nets: string, more: Partial<TestPart> = {}): TestPart {
  const expanded = nets.split(/\s+/).flatMap((word) => {
    const [, stem, from, to] = /^(\D+)(\d+)\.\.(\d+)$/.exec(word) ?? [];
    const step = Number(from) < Number(to) ? 1 : -1;
    const length = Math.abs(Number(to) - Number(from)) + 1;
    return stem ? Array.from({ length }, (_, at) => `${stem}${Number(from) + step * at}`) : word;
  });
  return { value, nets: expanded, ...more };
}

/** With vertical mirroring. */
const nesEdge = (): TestPart =>
  part(
    "Edge",
    "GND A11..0 RW IRQ - - - - - RD PA10 PA6..0 PD0..3 TOPAK TOMB VCC " +
      "- M2 A12..14 D7..0 ROMSEL - - - - - WR NA13 NA13 PA7..9 PA11 PA10 PA12 PA13 PD7..4 CICRST CICCLK GND",
  );

const famicomEdge = (): TestPart =>
  part(
    "Edge",
    "GND A11..0 RW IRQ GND RD PA10 PA6..0 PD0..3 VCC " +
      "VCC M2 A12..14 D7..0 ROMSEL SOUND SOUND WR NA13 NA13 PA7..13 PD7..4",
  );

export function nromBoard(): TestBoard {
  return {
    J1: nesEdge(),
    U1: part("27C256", "VCC A12 A7..0 D0..2 GND D3..7 ROMSEL A10 GND A11 A9 A8 A13 A14 VCC"),
    U2: part("27C64", "VCC PA12 PA7..0 PD0..2 GND PD3..7 PA13 PA10 RD PA11 PA9 PA8 - VCC VCC"),
    C1: part("100n", "VCC GND"),
  };
}

export function cnromBoard(): TestBoard {
  return {
    ...nromBoard(),
    U2: part("27C256", "VCC PA12 PA7..0 PD0..2 GND PD3..7 PA13 PA10 RD PA11 PA9 PA8 Q0 Q1 VCC"),
    U3: part("74HC161", "VCC ROMSEL D0 D1 GND GND GND GND RW GND - - Q1 Q0 - VCC"),
  };
}

export function unromBoard(): TestBoard {
  return {
    J1: famicomEdge(),
    U1: part("SST39SF010A", "- B16 B15 A12 A7..0 D0..2 GND D3..7 ROMSEL A10 GND A11 A9 A8 A13 B14 - VCC VCC"),
    U2: part("6264", "- PA12 PA7..0 PD0..2 GND PD3..7 PA13 PA10 RD PA11 PA9 PA8 VCC WR VCC"),
    U3: part("74HC161", "VCC ROMSEL D0..2 GND GND GND RW GND - Q2..0 - VCC"),
    U4: part("74HC32", "A14 Q0 B14 A14 Q1 B15 GND B16 A14 Q2 - GND GND VCC"),
  };
}

/** Puts pins on other nets: `{ "U3.9": "-" }`. */
export function rewired(board: TestBoard, pins: Record<string, string>): TestBoard {
  const copy = structuredClone(board);
  for (const [place, net] of Object.entries(pins)) {
    const [reference, pin] = place.split(".");
    copy[reference].nets[Number(pin) - 1] = net;
  }
  return copy;
}

export function swapped(board: TestBoard, reference: string, first: number, second: number): TestBoard {
  const { nets } = board[reference];
  return rewired(board, { [`${reference}.${first}`]: nets[second - 1], [`${reference}.${second}`]: nets[first - 1] });
}

const padOf = ({ pads }: TestPart, at: number): string => pads?.[at] ?? `${at + 1}`;

/** As KiCad 6 and later export it. */
export function netlistText(board: TestBoard): string {
  const nodes = new Map<string, string[]>();
  const components = Object.entries(board).map(([reference, each]) => {
    for (const [at, net] of each.nets.entries()) {
      const name = net === "-" ? `unconnected-(${reference}-Pad${at + 1})` : net;
      nodes.set(name, [...(nodes.get(name) ?? []), `(node (ref "${reference}") (pin "${padOf(each, at)}"))`]);
    }
    const fields = `(value ${JSON.stringify(each.value)}) (footprint "${each.footprint ?? ""}")`;
    const source = `(libsource (lib "x") (part "${each.symbol ?? ""}"))`;
    return `(comp (ref "${reference}") ${fields} ${source} ${each.dnp ? '(property (name "dnp"))' : ""})`;
  });
  const nets = [...nodes].map(([name, pins], at) => `(net (code "${at + 1}") (name "${name}") ${pins.join(" ")})`);
  return `(export (version "E")\n(components\n${components.join("\n")})\n(nets\n${nets.join("\n")}))\n`;
}

export function boardText(board: TestBoard, version: 5 | 8): string {
  const codes = ["-", ...new Set(Object.values(board).flatMap(({ nets }) => nets))];
  const footprints = Object.entries(board).map(([reference, each]) => {
    const pads = each.nets.map((net, at) => {
      const [number, name] = [padOf(each, at), net].map((word) => (version === 5 ? word : `"${word}"`));
      return `  (pad ${number} thru_hole oval (at 0 ${at}) (layers *.Cu) ${net === "-" ? "" : `(net ${codes.indexOf(net)} ${name})`})`;
    });
    const value = JSON.stringify(each.value);
    const head =
      version === 5
        ? `(module ${each.footprint ?? "x"} (fp_text reference ${reference} (at 0 0)) (fp_text value ${value})`
        : `(footprint "${each.footprint ?? ""}" (property "Reference" "${reference}") (property "Value" ${value})`;
    return [head, each.dnp ? "  (attr through_hole dnp)" : "  (attr through_hole)", ...pads, ")"].join("\n");
  });
  return `(kicad_pcb (version ${version === 5 ? 20171130 : 20240108})\n${footprints.join("\n")}\n(gr_text "a ) b"))\n`;
}
