/** The cells that take time. Each looks at its input once the present instant has settled. */
import { type CellOf, maskOf, type Net } from "../../netlist/ir.js";
import type { Span } from "../../netlist/timing.js";
import type { Code, Element } from "./code.js";
import { LONGEST_PS, type Nets } from "./nets.js";

/** Picks one delay from a data book's three. */
export type Corner = (span: Span) => number;

interface Path {
  readonly from: readonly Net[];
  readonly risePs: number;
  readonly fallPs: number;
  readonly transport: boolean;
}

/** A propagation delay, or a delay that the design relies on. */
export class Delay implements Element {
  readonly inputs: readonly Net[];
  private readonly input: Net;
  private readonly paths: readonly Path[];
  private readonly otherwise?: Path;
  private readonly reliedOn: boolean;

  constructor(
    private readonly nets: Nets,
    private readonly net: Net,
    cell: CellOf<"buffer" | "delay">,
    corner: Corner,
  ) {
    const described = cell.kind === "delay" ? [{ rise: cell.delay, fall: cell.delay }] : (cell.paths ?? []);
    const paths = described.map(
      ({ from = [], rise, fall, transport = false }: (typeof described)[0] & Partial<Path>) => ({
        from,
        risePs: corner(rise),
        fallPs: corner(fall),
        transport,
      }),
    );
    this.paths = paths.filter(({ from }) => from.length > 0);
    this.otherwise = paths.find(({ from }) => from.length === 0);
    this.reliedOn = cell.kind === "delay";
    this.input = cell.input;
    this.inputs = [cell.input];
  }

  /** Sends the bits that differ from the last ones sent. An X arrives as early as either level could. */
  code(code: Code): string {
    const { net } = this;
    const { v, u } = code.level(this.input);
    return `if (!starting || !${code.name(this)}.actsAtOnce()) {
      v = ${v}; u = ${u};
      const changed = (v ^ seen[${net}]) | (u ^ seenUnknown[${net}]);
      seen[${net}] = v; seenUnknown[${net}] = u;
      ${this.pathCode(code)}
      const rising = risePs === fallPs ? changed : changed & (risePs < fallPs ? v | u : v & ~u);
      ${code.name(code.nets.send)}(${net}, rising, risePs, changed & ~rising, fallPs, transport);
    }`;
  }

  /** While the engine starts: whether it has acted without its delay. */
  actsAtOnce(): boolean {
    const { nets, net, input, reliedOn } = this;
    if (nets.resuming && reliedOn) nets.seen[net] = nets.value[net];
    // A delay that the design relies on must also hold back what storage does at power-up.
    else if (reliedOn && nets.clocked) return false;
    else {
      nets.seen[net] = nets.value[input];
      nets.seenUnknown[net] = nets.unknown[input];
      nets.commit(net, nets.value[input], nets.unknown[input]);
    }
    return true;
  }

  /** The first path whose pin has just changed; failing that, the one for other changes, or the latest to change. */
  private pathCode(code: Code): string {
    const choose = ({ risePs, fallPs, transport }: Path): string =>
      `risePs = ${risePs}, fallPs = ${fallPs}, transport = ${transport}`;
    const pins = this.paths.flatMap((path) => path.from.map((from) => ({ from, path })));
    if (this.otherwise) {
      const tests = pins.map(({ from, path }) => `if (changedAtPs[${from}] === nowPs) ${choose(path)};`);
      return `let ${choose(this.otherwise)}; ${tests.join(" else ")}`;
    }
    const tests = pins.map(({ from, path }) => {
      return `if (${code.steadyPs(from)} < leastPs) leastPs = ${code.steadyPs(from)}, ${choose(path)};`;
    });
    return `let leastPs = ${LONGEST_PS}, ${choose(this.paths[0])}; ${tests.join("\n")}`;
  }
}

/** A three-state output with delays. Its net holds the bits that it drives. */
export class SlowDriver implements Element {
  readonly inputs: readonly Net[];
  private readonly mask: number;
  /** By whether it turns on, then by the level of the bit. */
  private readonly delaysPs: Int32Array;

  constructor(
    private readonly net: Net,
    private readonly cell: CellOf<"driver">,
    { enable, release, enableHigh = enable, releaseLow = release }: NonNullable<CellOf<"driver">["timing"]>,
    corner: Corner,
  ) {
    this.inputs = [cell.enable];
    this.mask = maskOf(cell.widthBits);
    this.delaysPs = Int32Array.from([releaseLow, release, enable, enableHigh], corner);
  }

  code(code: Code): string {
    const { net, mask } = this;
    const enable = code.level(this.cell.enable);
    const [releaseLow, release, enableLow, enableHigh] = this.delaysPs;
    return `v = (0 - ${enable.v}) & ${mask}; u = (0 - ${enable.u}) & ${mask};
      if (starting || v !== seen[${net}] || u !== seenUnknown[${net}]) {
        seen[${net}] = v; seenUnknown[${net}] = u;
        const high = ${code.level(this.cell.value).v}, on = (v | u) !== 0;
        const lowPs = on ? ${enableLow} : ${releaseLow}, highPs = on ? ${enableHigh} : ${release};
        if (starting) nets.commit(${net}, v, u);
        else ${code.name(code.nets.send)}(${net}, ${mask} & ~high, lowPs, high, highPs, false);
      }`;
  }
}

export class Watchdog implements Element {
  readonly inputs: readonly Net[];

  constructor(
    private readonly nets: Nets,
    readonly net: Net,
    private readonly cell: CellOf<"watchdog">,
  ) {
    this.inputs = [cell.input];
  }

  code(code: Code): string {
    return code.evaluate(this);
  }

  evaluate(): void {
    const { nets, net } = this;
    const { input } = this.cell;
    if (nets.starting || (nets.seen[net] === nets.value[input] && nets.seenUnknown[net] === nets.unknown[input]))
      return;
    this.start();
    nets.commit(net, 0, nets.unknown[input]);
  }

  /** Its input last moved `quietPs` ago. */
  start(quietPs = 0): void {
    const { nets, net } = this;
    const { input, timeoutPs } = this.cell;
    nets.seen[net] = nets.value[input];
    nets.seenUnknown[net] = nets.unknown[input];
    nets.queue.cancel(net, 1, 0);
    nets.queue.add(Math.max(0, Math.round(timeoutPs - quietPs)), net, 1, 1, nets.unknown[input], 0);
  }
}

export class Oscillator implements Element {
  readonly inputs: readonly Net[] = [];
  private readonly alarm: number;
  private readonly halfPs: number;

  constructor(
    private readonly nets: Nets,
    readonly net: Net,
    cell: CellOf<"oscillator">,
  ) {
    this.halfPs = cell.periodPs / 2;
    this.alarm = nets.alarm(() => {
      nets.set(net, nets.value[net] ^ 1, 0);
      this.start();
    });
  }

  /** Each edge is placed from time 0, so rounding never adds up to drift. */
  start(): void {
    const { nowPs } = this.nets.queue;
    const edges = Math.round(nowPs / this.halfPs) + 1;
    this.nets.setAlarm(this.alarm, Math.max(1, Math.round(edges * this.halfPs) - nowPs));
  }

  /** Moves its next edge to `timePs`. */
  resume(timePs: number): void {
    const { queue } = this.nets;
    queue.cancel(this.alarm, 1, 0);
    this.nets.setAlarm(this.alarm, Math.max(1, Math.round(timePs) - queue.nowPs));
  }

  code(): string {
    return "";
  }
}
