/** Sound in a run: the WAV file, and the hint for a ROM that wants a board with sound. */
import type { Port, Spec } from "../../models/behaviour.js";
import type { Board } from "../../models/board.js";
import { oversize } from "../../models/fitting.js";
import type { Rom } from "../../models/ines.js";
import type { Cartridge } from "../../sim/cartridge.js";
import type { NesConsole } from "../../sim/console/console.js";
import { AudioRecorder } from "../../waves/audio/recorder.js";

export interface SoundSource {
  readonly nes: NesConsole;
  readonly cartridge: Cartridge;
  readonly board: Board;
  readonly spec: Spec;
}

/** Records the APU and the board's channels from now on. Call `finish` after the run. */
export function recordSound(path: string | undefined, { nes, cartridge, board, spec }: SoundSource): AudioRecorder {
  const amplitudes = Float64Array.from(board.sound?.amplitudes(spec) ?? []);
  const probes = (cartridge.soundChannels ?? []).map((name) => cartridge.probe(`board.${name}`));
  const recorder = new AudioRecorder(path, 1e12 / cartridge.clock.cpuCyclePs);

  nes.onAudio = (apuLevel: number): void => {
    let level = apuLevel;
    // A step that the DAC lacks, such as an unknown one on the timing engine, is silent.
    for (let n = 0; n < probes.length; n++) level += amplitudes[probes[n]()] ?? 0;
    recorder.push(level);
  };
  return recorder;
}

/** Notices a program that writes sound registers which its board lacks, and which a relative of the board has. */
export class SoundHint {
  /** One line for the user, once such a write has been seen. */
  text: string | undefined;
  private readonly relative: Board | undefined;
  private readonly decode: ReturnType<Board["behaviour"]["decoder"]> | undefined;

  constructor(
    private readonly board: Board,
    private readonly spec: Spec,
    boards: readonly Board[],
    private readonly rom?: Rom,
  ) {
    const portsOf = ({ behaviour }: Board): Port[] => behaviour.registers(spec).map(({ port }) => port);
    const own = portsOf(board);
    const hasOwnPorts = (other: Board): boolean =>
      own.every((port) => portsOf(other).some(({ base, mask }) => base === port.base && mask === port.mask));
    if (!board.sound && own.length > 0) this.relative = boards.find((other) => other.sound && hasOwnPorts(other));
    this.decode = this.relative?.behaviour.decoder(spec);
  }

  /** To be shown every CPU write to $4020-$FFFF. */
  write(address: number, value: number): void {
    const { relative, rom } = this;
    if (!relative || this.text !== undefined || this.decode?.(address, value)?.feature !== "sound") return;
    const problem = rom && oversize(relative, this.spec, rom);
    const advice = problem
      ? `it is too large for --board ${relative.id}: ${problem}`
      : `use --board ${relative.id} to hear them`;
    this.text = `This ROM writes sound registers, which the ${this.board.id} board lacks; ${advice}.`;
  }
}
