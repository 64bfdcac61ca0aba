/** ROM and static RAM chips, with the access times and write requirements of their speed grade. */

import { hex } from "../../base/format.js";
import { namedNet } from "../../netlist/graph.js";
import type { CellOf, Net } from "../../netlist/ir.js";
import type { MemoryTiming } from "../../netlist/parts/memory-grades.js";
import type { Code, Element } from "./code.js";
import { type Finding, type Findings, formatNs, Requirement, Site } from "./findings.js";
import type { MemoryContents } from "./memory-contents.js";
import { pinPlace } from "./names.js";
import type { Nets } from "./nets.js";
import { Cause, causeOf, describeOrigin, findOrigin, noteWord } from "./origins.js";

const BYTE = 0xff;

/** The data pins: X from when they turn on until the access is over, then as they are until they have floated. */
export class MemoryOutput implements Element {
  readonly inputs: readonly Net[];
  readonly idleInputs: readonly Net[];
  place = 0;
  private readonly address: Net;
  private readonly reading: Net;
  private readonly selected: Net;
  private readonly accessOver: number;

  /** `seen[data]` is 1 during an access, and `seen[driver]` is 1 while the chip is being read. */
  constructor(
    private readonly nets: Nets,
    private readonly data: Net,
    private readonly driver: Net,
    private readonly words: MemoryContents,
    private readonly timing: MemoryTiming,
  ) {
    const { netlist } = nets;
    this.address = (netlist.cells[data] as CellOf<"read">).address;
    this.reading = (netlist.cells[driver] as CellOf<"driver">).enable;
    this.selected = namedNet(netlist, words.memory.scope, "selected") ?? this.reading;
    this.inputs = [this.reading];
    this.idleInputs = [this.address];
    this.accessOver = nets.alarm(() => {
      this.lookUp();
      nets.set(data, words.readValue, words.readUnknown);
    });
  }

  code(code: Code): string {
    const { data, driver, reading, address, timing, place, accessOver } = this;
    const words = code.name(this.words);
    const { v: isRead, u: mayBeRead } = code.level(reading);
    return `const wasOn = seen[${driver}], on = ${isRead} | ${mayBeRead};
      seen[${driver}] = on;
      if (on !== 0) ${code.setSensitive(place, true)} else ${code.setSensitive(place, false)}
      if ((on | wasOn) !== 0 && seen[${data}] !== 0) queue.cancel(${accessOver}, 1, 0);
      if (on !== 0 || starting) {
        if ((V[${driver}] | U[${driver}]) !== 0) queue.cancel(${driver}, ${BYTE}, 0);
        v = (0 - ${isRead}) & ${BYTE}; u = (0 - ${mayBeRead}) & ${BYTE};
        ${code.commit(driver)}
        ${words}.read(V[${address}], U[${address}]);
        v = ${words}.readValue; u = starting ? ${words}.readUnknown : ${BYTE};
        ${code.commit(data)}
        seen[${data}] = starting ? 0 : 1;
        const accessPs = ${timing.accessPs} - Math.min(${code.steadyPs(address)}, ${code.steadyPs(this.selected)});
        const enablePs = ${timing.outputEnablePs} - ${code.steadyPs(reading)};
        if (!starting) nets.setAlarm(${accessOver}, Math.max(accessPs, enablePs, 1));
      } else if (wasOn !== 0) ${code.schedule(timing.floatPs, driver, [BYTE, 0, 0])}`;
  }

  private lookUp(): void {
    const { nets, address } = this;
    nets.seen[this.data] = 0;
    this.words.read(nets.value[address], nets.unknown[address]);
  }
}

/** What the console was doing during a RAM's write pulse. */
export interface ConsoleActivity {
  /** Whether the CPU has had write data on the bus at some time in the last `pulsePs`. */
  cpuWrote(pulsePs: number): boolean;
  /** Whether a fetch has run into the PPU's write of the last `pulsePs`, as when $2007 is written in rendering. */
  ppuFetched(pulsePs: number): boolean;
}

/** The write side of a static RAM. A pulse ends when the RAM is no longer written, or when its address moves. */
export class MemoryInput implements Element {
  readonly inputs: readonly Net[];
  readonly idleInputs: readonly Net[];
  place = 0;
  console?: ConsoleActivity;
  private readonly width: Requirement;
  private readonly dataSetup: Requirement;
  private readonly addressHold: Requirement;
  private readonly missed: Site;
  private readonly collided: Site;
  private readonly stray: Site;
  private readonly doubtful: Site;
  private active = false;
  /** The pulse began on another engine, so it is stored and not measured. */
  private joined = false;
  private startPs = 0;
  private endPs = Number.NEGATIVE_INFINITY;
  private dataAtPs = 0;
  /** The pins as they were just before the present instant. */
  private enable = 0;
  private enableOpen = 0;
  private address = 0;
  private addressOpen = 0;
  private data = 0;
  private dataOpen = 0;
  private origin = 0;
  private dataOrigin?: number;

  constructor(
    private readonly nets: Nets,
    private readonly cell: CellOf<"write">,
    private readonly words: MemoryContents,
    private readonly timing: MemoryTiming,
    findings: Findings,
  ) {
    const [we_n, d, a] = ["we_n", "d", "a"].map((pin) => pinPlace(nets.netlist, cell.scope, pin));
    this.inputs = [cell.enable];
    this.idleInputs = [cell.address, cell.data];
    this.width = new Requirement(findings, "pulse-width", we_n, "stays only", "low and selected", timing.writePulsePs);
    this.dataSetup = new Requirement(
      findings,
      "setup",
      d,
      "is steady only",
      "before the write ends",
      timing.dataSetupPs,
    );
    this.addressHold = new Requirement(findings, "hold", a, "changes", "after the write ends", 0);
    this.missed = new Site(findings);
    this.collided = new Site(findings);
    this.stray = new Site(findings);
    this.doubtful = new Site(findings);
  }

  start(): void {
    this.active = this.joined = false;
    this.endPs = Number.NEGATIVE_INFINITY;
    this.evaluate();
  }

  join(): void {
    this.joined = this.active;
  }

  code(code: Code): string {
    return code.evaluate(this);
  }

  evaluate(): void {
    const { nets } = this;
    const { value, unknown } = nets;
    const { enable, address, data } = this.cell;
    const active = (value[enable] | unknown[enable]) !== 0;
    if ((!active && !this.active) || nets.lookingAhead || nets.starting) return;
    const moved = value[address] !== this.address || unknown[address] !== this.addressOpen;
    if (this.active && (!active || moved)) this.endPulse(active);
    if (active && (!this.active || moved)) this.startPs = nets.queue.nowPs;
    this.active = active;
    nets.setSensitive(this.place, active);
    if (!active) return;
    this.enable = value[enable];
    this.enableOpen = unknown[enable];
    this.address = value[address];
    this.addressOpen = unknown[address];
    this.data = value[data];
    this.dataOpen = unknown[data];
    this.dataOrigin = this.dataOpen ? findOrigin(nets, data) : undefined;
    this.dataAtPs = nets.changedAtPs[data];
    if (this.enableOpen | this.addressOpen) this.origin = findOrigin(nets, this.enableOpen ? enable : address);
  }

  /** Bytes are stored when their pulse ends. This lets a look at the contents see the one that is going in. */
  showPulse(): void {
    const isTaken = this.active && this.nets.queue.nowPs - this.startPs >= this.timing.writePulsePs;
    if (isTaken && this.enable === 1) this.words.values[this.address] = this.data;
  }

  private endPulse(goesOn: boolean): void {
    const { nets, words, timing } = this;
    if (this.joined) {
      this.joined = false;
      words.write(this.address, this.addressOpen, this.data, this.dataOpen, true, true);
      return;
    }
    const pulsePs = nets.sincePs(this.startPs);
    if (pulsePs < timing.missedPulsePs) {
      if (pulsePs > 0 && this.enableOpen === 0 && !this.missed.repeated()) this.noteMissed(pulsePs);
      return;
    }
    const onCpuBus = words.memory.role === "prg-ram";
    const isStray = onCpuBus && this.console?.cpuWrote(pulsePs) === false;
    let corrupted = 0;
    if (!onCpuBus && this.console?.ppuFetched(pulsePs)) {
      corrupted = BYTE;
      if (!this.collided.repeated()) this.noteCollision();
    } else if (this.enableOpen | this.addressOpen) {
      this.reportDoubt();
    } else if (isStray) {
      this.reportStray(pulsePs);
    } else {
      const setupPs = nets.sincePs(this.dataAtPs);
      this.width.measure(pulsePs);
      this.dataSetup.measure(setupPs);
      // The address moved under an earlier pulse that was long enough to store, and this is how early that was.
      if (this.startPs === this.endPs) this.addressHold.measure(0 - pulsePs);
      if (pulsePs < timing.writePulsePs || setupPs < timing.dataSetupPs) corrupted = BYTE;
    }
    if (goesOn) this.endPs = nets.queue.nowPs;
    noteWord(nets, this.cell.memory, this.address, this.dataOrigin);
    words.write(
      this.address,
      this.addressOpen,
      this.data,
      this.dataOpen | corrupted,
      this.enable === 1,
      !this.enableOpen,
    );
  }

  private noteMissed(seenPs: number): void {
    const problem = `has a write pulse of ${formatNs(seenPs)}, too short for this RAM to take; a faster one may take it`;
    this.missed.report({ ...this.finding("note", "glitch", "we_n"), problem, seenPs });
  }

  /** The console breaks this write, and no cartridge could mend it. */
  private noteCollision(): void {
    const problem =
      "has a write pulse in the middle of the PPU's fetches, which stores X; write $2007 only in blanking";
    this.collided.report({ ...this.finding("note", "glitch", "we_n"), problem });
  }

  private reportStray(seenPs: number): void {
    const problem =
      `takes a write pulse of ${formatNs(seenPs)} while the CPU has no write data on the bus, which corrupts ` +
      `${hex(this.address, 4)} of the RAM; its select must wait until /ROMSEL can be believed`;
    this.stray.report({ ...this.finding("violation", "stray-write", "we_n"), problem, requiredPs: 0, seenPs });
  }

  /** Programs commonly clear RAM before they set its bank or the mirroring. The X that this leaves counts if it is used. */
  private reportDoubt(): void {
    const key = this.origin;
    const isOrdinary = causeOf(key) === Cause.unset || causeOf(key) === Cause.unwritten;
    if (isOrdinary && this.doubtful.repeated(key)) return;
    const { origin, words } = describeOrigin(this.nets, this.origin);
    const pin = this.enableOpen ? "writing" : "a";
    const problem = `is X during a write; the X comes from ${words}`;
    this.doubtful.report({ ...this.finding(isOrdinary ? "note" : "violation", "unknown", pin), problem, origin }, key);
  }

  private finding(severity: Finding["severity"], check: Finding["check"], pin: string): Omit<Finding, "problem"> {
    return { severity, check, ...pinPlace(this.nets.netlist, this.cell.scope, pin) };
  }
}
