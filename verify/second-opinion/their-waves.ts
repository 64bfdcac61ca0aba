/** The other simulator's waveform, read step by step. */
import { groupBy } from "../../base/lists.js";
import type { YosysWire } from "../../netlist/yosys/json.js";
import { VcdParser, type VcdSink } from "../../waves/read/parser.js";
import { NoOpinion } from "./no-opinion.js";
import { type Level, sourceName } from "./probed-design.js";
import { INSTANCE, STEP_NS, WAVES_FILE } from "./simulator.js";

const LEVELS = ["0", "1", "z", "x"] as const;

export class TheirWaves {
  private readonly parser = new VcdParser(WAVES_FILE);
  private readonly channels = new Map<string, number[]>();
  private readonly values: (string | readonly [value: number, unknown: number] | undefined)[] = [];

  /** VHDL's names have no letter case. */
  constructor(vcd: string, wires: readonly YosysWire[], ignoreCase: boolean) {
    this.parser.writeHeader(Buffer.from(vcd, "latin1"));
    const key = (name: string): string => sourceName(ignoreCase ? name.toLowerCase() : name, "$.");
    const dumped = groupBy(this.parser.header?.signals ?? [], (signal) => {
      const path = signal.declaredPath ?? signal.path;
      return key(path.slice(path.indexOf(INSTANCE) + 1).join("."));
    });
    if (dumped.size === 0) throw new NoOpinion("stopped before it had played the script");
    for (const { name, bits } of wires) {
      // An integer is dumped in 32 bits, however few synthesis keeps.
      const alike = dumped.get(key(name))?.filter(({ format, widthBits }) => !format && widthBits >= bits.length) ?? [];
      this.channels.set(
        name,
        alike.map(({ channel }) => channel),
      );
    }
    this.parser.watch([...this.channels.values()].flat());
  }

  /**
   * Undefined for a wire that the simulator does not dump, such as a word of an array. Of local variables that share a
   * name, it can only be told whether one is X.
   */
  level({ name }: YosysWire, index: number): Level | undefined {
    const levels = this.channels.get(name)?.map((channel) => this.levelOn(channel, index)) ?? [];
    return levels.length === 1 ? levels[0] : levels.find((level) => level === "x");
  }

  private levelOn(channel: number, index: number): Level {
    const value = this.values[channel] ?? "x";
    if (typeof value !== "string") return LEVELS[((value[0] >> index) & 1) | (((value[1] >> index) & 1) << 1)];
    return (value.at(-1 - index) ?? (value[0] === "1" ? "0" : value[0])) as Level;
  }

  /** Calls `look` as each of the first `count` steps ends. */
  read(count: number, look: (step: number) => void): void {
    let step = 0;
    const sink: VcdSink = {
      time: (timePs) => {
        for (; step < count && (step + 1) * STEP_NS * 1000 <= timePs; step++) look(step);
      },
      change: (channel, value, unknown) => {
        this.values[channel] = [value, unknown];
      },
      text: (channel, text) => {
        this.values[channel] = text;
      },
    };
    this.parser.write(Buffer.from("\n"), sink);
    if (step < count) throw new NoOpinion("stopped before it had played the script");
  }
}
