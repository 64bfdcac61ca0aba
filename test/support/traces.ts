/** Small made-up traces for the tests of waveform output. */
import { VcdWriter } from "../../waves/vcd/writer.js";

export function wire(name: string, channel: number, widthBits = 1, lsb = 0) {
  return { path: name.split("."), channel, widthBits, lsb, role: "wire" as const };
}

/** The VCD of whatever `act` tells the writer. */
export function vcdText(signals, act: (writer: VcdWriter) => void, options = {}) {
  const pieces: Buffer[] = [];
  const writer = new VcdWriter(signals, { write: (bytes) => pieces.push(Buffer.from(bytes)) }, options);
  act(writer);
  writer.finish();
  return Buffer.concat(pieces).toString();
}
