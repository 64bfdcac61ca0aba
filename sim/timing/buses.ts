/** Three-state buses: who drives, what a resistor or open bus supplies, and fights. */
import { type CellOf, maskOf, type Net } from "../../netlist/ir.js";
import type { Code, Element } from "./code.js";
import { type Findings, formatNs, type Place, Site, type Slack } from "./findings.js";
import { netPlace, partName } from "./names.js";
import type { Nets } from "./nets.js";

/** Assumed: the longest that one output may lag in letting go. The slowest hand-over between two '670s is 58 ns. */
const BRIEF_FIGHT_PS = 100_000;

/** A three-state output without delays. Its net holds the bits that it drives. */
export class Driver implements Element {
  readonly inputs: readonly Net[];

  constructor(
    private readonly net: Net,
    private readonly cell: CellOf<"driver">,
  ) {
    this.inputs = [cell.enable];
  }

  code(code: Code): string {
    const { v, u } = code.level(this.cell.enable);
    const mask = maskOf(this.cell.widthBits);
    return `v = (0 - ${v}) & ${mask}; u = (0 - ${u}) & ${mask}; ${code.set(this.net)}`;
  }
}

/** Keeps the longest fight on one bus. */
export class LastingFights extends Site {
  private longestPs = 0;
  private endedPs = 0;

  constructor(
    findings: Findings,
    private readonly place: () => Place,
  ) {
    super(findings);
  }

  measure(seenPs: number): void {
    if (seenPs <= this.longestPs) return;
    this.longestPs = seenPs;
    this.endedPs = this.findings.queue.nowPs;
  }

  override slack(): Slack[] {
    const { longestPs: seenPs, endedPs: timePs } = this;
    const margin = { requiredPs: BRIEF_FIGHT_PS, seenPs, slackPs: BRIEF_FIGHT_PS - seenPs, timePs };
    return seenPs === 0 ? [] : [{ check: "contention", ...this.place(), relation: "with two drivers", ...margin }];
  }

  override clear(): void {
    super.clear();
    this.longestPs = 0;
  }
}

interface BusDriver extends Pick<CellOf<"driver">, "value" | "enable" | "scope"> {
  readonly net: Net;
}

export class Bus implements Element {
  readonly inputs: readonly Net[];
  readonly owns?: Net;
  private readonly drivers: readonly BusDriver[];
  private readonly mask: number;
  /** The level of a bit that nothing drives, for a resistor. */
  private readonly pulled: number;
  private readonly keeps: boolean;
  private readonly floats: boolean;
  private readonly brief: Site;
  private readonly lasting: LastingFights;
  /** The two drivers that are fighting, as one number made of their places in `inputs`, or 0. */
  private fighters = 0;
  private fightStartPs = 0;
  private fightReported = false;
  /** The PPU drives its next address as /RD rises, against any memory. That is not worth a note. */
  private consoleTakesOver = false;

  /** `pullPs` is 0 for a pull that takes no time. */
  constructor(
    private readonly nets: Nets,
    private readonly net: Net,
    cell: CellOf<"bus">,
    private readonly pullPs: number,
    findings: Findings,
  ) {
    this.drivers = cell.drivers.map((driver) => {
      const { value, enable, scope } = nets.cells[driver] as CellOf<"driver">;
      return { net: driver, value, enable, scope };
    });
    this.inputs = this.drivers.flatMap((driver) => [driver.net, driver.value]);
    this.mask = maskOf(cell.widthBits);
    this.pulled = cell.pull === "up" ? this.mask : 0;
    this.owns = pullPs === 0 ? net : undefined;
    this.keeps = cell.pull === "keep";
    this.floats = cell.pull === "none";
    this.brief = new Site(findings);
    this.lasting = new LastingFights(findings, () => netPlace(nets.netlist, net));
  }

  start(): void {
    this.fighters = 0;
    for (const { net } of this.drivers) this.nets.wake(net);
  }

  code(code: Code): string {
    const { net, drivers, mask, pulled } = this;
    const self = code.name(this);
    const outputs = drivers.map((driver) => {
      const [bits, level] = [code.level(driver.net), code.level(driver.value)];
      return `bits = ${bits.v}; doubt = ${bits.u};
        if ((bits | doubt) !== 0) {
          v = ${level.v}; u = ${level.u};
          on |= bits;
          low |= bits & ~v;
          shared |= sure & bits & ~doubt;
          sure |= bits & ~doubt;
          mayBeLow |= (bits | doubt) & (~v | u);
          mayBeHigh |= (bits | doubt) & (v | u);
        }`;
    });
    // The bits that stay as they were: open bus, or a line that its resistor has yet to charge.
    // Open bus keeps nothing of the levels that the parts pass through as power comes up.
    const charging = this.pullPs > 0 ? `${self}.charge(released)` : "0";
    const kept = this.keeps ? `starting && !nets.resuming ? 0 : ${mask}` : charging;
    return `let bits = 0, doubt = 0, on = 0, low = 0, sure = 0, shared = 0, mayBeLow = 0, mayBeHigh = 0;
      ${outputs.join("\n")}
      ${drivers.length > 1 ? this.fightCode(code) : ""}
      const released = ${mask} & ~(mayBeLow | mayBeHigh);
      const kept = ${kept};
      const rest = (V[${net}] & kept) | (${pulled} & ~kept);
      const restDoubt = ${this.floats ? mask : `U[${net}] & kept`};
      ${this.floats ? `${self}.showFloating(released);` : ""}
      v = (on & ~low) | (rest & ~on);
      u = (mayBeLow | (~sure & (~rest | restDoubt))) & (mayBeHigh | (~sure & (rest | restDoubt))) & ${mask};
      ${code.set(net)}`;
  }

  showFloating(released: number): void {
    const { nets, net } = this;
    if (nets.floating[net] === released) return;
    nets.floating[net] = released;
    nets.listener?.(net);
  }

  /** Reports a fight that is not over, once it has lasted for `afterPs`. */
  reportOpenFight(afterPs: number = BRIEF_FIGHT_PS): void {
    if (this.fighters === 0 || this.fightReported || this.nets.queue.nowPs - this.fightStartPs <= afterPs) return;
    this.reportFight("so far");
    this.fightReported = true;
  }

  /** Starts the resistor on the bits that have just been let go, and stops it on those that are driven again. */
  charge(released: number): number {
    const { nets, net } = this;
    const before = nets.seen[net];
    nets.seen[net] = released;
    if (nets.starting) return 0;
    if (before & ~released) nets.queue.cancel(net, before & ~released, 0);
    const due = released & ~before & ((nets.value[net] ^ this.pulled) | nets.unknown[net]);
    if (due !== 0) nets.schedule(this.pullPs, net, due, this.pulled, 0);
    return released;
  }

  /** A fight has begun on the bits `fight`, or has ended. */
  followFight(fight: number): void {
    const { nets, drivers } = this;
    if (fight === 0) {
      if (!this.fightReported && nets.queue.nowPs > this.fightStartPs) this.reportFight("");
      this.fighters = 0;
    } else {
      let first = 0;
      while ((nets.value[drivers[first].net] & fight) === 0) first++;
      let last = drivers.length - 1;
      while ((nets.value[drivers[last].net] & fight) === 0) last--;
      this.fighters = 2 * (first * this.inputs.length + last);
      this.fightStartPs = nets.queue.nowPs;
      this.fightReported = false;
      this.consoleTakesOver = drivers[first].scope === 0 && nets.is(drivers[last].enable, 0);
    }
  }

  /** A memory in mid-access counts as driving its coming byte, so a write that matches the ROM is no fight. */
  private fightCode(code: Code): string {
    const self = code.name(this);
    const mayDrive = (invert: "~" | ""): string => {
      const claims = this.drivers.map(({ net, value }) => {
        const { v, u } = code.level(value);
        const doubt = this.nets.cells[value].kind === "read" ? `(seen[${value}] === 0 ? ${u} : 0)` : u;
        return `V[${net}] & (${invert}${v} | ${doubt})`;
      });
      return `(${claims.join(" | ")})`;
    };
    return `const fight = (shared & mayBeLow & mayBeHigh) === 0 ? 0 : shared & ${mayDrive("~")} & ${mayDrive("")};
      const isNews = (fight === 0) !== (${self}.fighters === 0);
      if (isNews && !starting && nets.lookingAhead === false) ${self}.followFight(fight);`;
  }

  private reportFight(suffix: string): void {
    const { nets, drivers, fighters } = this;
    const seenPs = nets.queue.nowPs - this.fightStartPs;
    const isBrief = seenPs <= BRIEF_FIGHT_PS;
    if (isBrief && this.consoleTakesOver) return;
    this.lasting.measure(seenPs);
    if (isBrief && this.brief.repeated(fighters)) return;
    const { length: count } = this.inputs;
    const [first, last] = [Math.floor(fighters / count), fighters % count].map((at) => {
      const { scope } = drivers[at / 2];
      return scope === 0 ? "the console" : partName(nets.netlist, scope);
    });
    const length = `${formatNs(seenPs)} ${suffix}`.trim();
    (isBrief ? this.brief : this.lasting).report(
      {
        severity: isBrief ? "note" : "violation",
        check: "contention",
        ...netPlace(nets.netlist, this.net),
        problem: `is driven by both ${first} and ${last} for ${length}; a hand-over may take ${formatNs(BRIEF_FIGHT_PS)}`,
        requiredPs: BRIEF_FIGHT_PS,
        seenPs,
      },
      fighters,
    );
  }
}
