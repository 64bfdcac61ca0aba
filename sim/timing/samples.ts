/** What the console takes from the connector, and whether it could trust it. */

import { hex } from "../../base/format.js";
import { driversOf } from "../../netlist/graph.js";
import type { Net } from "../../netlist/ir.js";
import type { BusMaster } from "../cartridge.js";
import type { BusTiming } from "../clock.js";
import { socketNet } from "../socket.js";
import type { Engine } from "./engine.js";
import { formatNs, Requirement, Site } from "./findings.js";
import { dottedName, partName, pinPlace } from "./names.js";
import { Cause, causeOf, describeOrigin, findOrigin, netOf } from "./origins.js";
import { WriteTargets } from "./write-targets.js";

/** Assumed: how long before /RD rises the PPU needs its data. */
const PPU_SETUP_PS = 30_000;

/** The furthest to look for data that has not come. */
const LOOK_AHEAD_PS = 1_000_000;

const FIRST_VECTOR = 0xfffa;
const KNOWN = -1;

/** One way in which the console can meet an X. */
interface Use {
  readonly pin: string;
  readonly when: string;
  readonly severity: "violation" | "note";
}

const USES = {
  read: { pin: "cpu_d", when: "in a read", severity: "note" },
  fetch: { pin: "ppu_d", when: "in a PPU read", severity: "note" },
  masked: { pin: "irq_n", when: "while nothing acts on it", severity: "note" },
  opcode: { pin: "cpu_d", when: "in an opcode that the CPU executes", severity: "violation" },
  vector: { pin: "cpu_d", when: "in a vector that the CPU follows", severity: "violation" },
  unmasked: { pin: "irq_n", when: "while the CPU allows interrupts", severity: "violation" },
  cpu: { pin: "cpu_d", when: "in a read with an expected value", severity: "violation" },
  ppu: { pin: "ppu_d", when: "in a PPU read with an expected value", severity: "violation" },
  irq: { pin: "irq_n", when: "where a level is expected", severity: "violation" },
} as const satisfies Record<string, Use>;

export class Samples {
  /** Tells an opcode from a dummy read, and whether interrupts are allowed. Without it, an X is only noted. */
  master?: BusMaster;
  private readonly cpu_d: Net;
  private readonly ppu_d: Net;
  private readonly irq_n: Net;
  private readonly targets: WriteTargets;
  private readonly sites: Record<keyof typeof USES, Site>;
  /** By the part that gave the data. */
  private readonly deadlines: (Requirement | undefined)[];
  private readonly lostWrites: Site;
  private readonly disturbedFetches: Site;
  /** Where the X in the last sample of each kind came from. */
  private readonly origins = { cpu: KNOWN, ppu: KNOWN, irq: KNOWN };

  constructor(
    private readonly engine: Engine,
    timing: BusTiming,
  ) {
    const { findings, nets } = engine;
    const { netlist } = nets;
    this.cpu_d = socketNet(netlist, "cpu_d");
    this.ppu_d = socketNet(netlist, "ppu_d");
    this.irq_n = socketNet(netlist, "irq_n");
    this.targets = new WriteTargets(engine, socketNet(netlist, "cpu_rw"));
    this.sites = Object.fromEntries(Object.keys(USES).map((use) => [use, new Site(findings)])) as typeof this.sites;
    this.deadlines = netlist.cells.map(() => undefined);
    this.lostWrites = new Site(findings);
    this.disturbedFetches = new Site(findings);
    for (const bus of [this.cpu_d, this.ppu_d]) {
      const [relation, requiredPs] =
        bus === this.cpu_d ? ["before M2 falls", timing.readSetupPs] : ["before /RD rises", PPU_SETUP_PS];
      for (const driver of driversOf(netlist, bus)) {
        const { scope } = netlist.cells[driver];
        const pin = netlist.scopes[scope].signals.find(({ net }) => net === bus)?.name ?? "d";
        const place = pinPlace(netlist, scope, pin);
        if (scope > 0)
          this.deadlines[driver] = new Requirement(findings, "late-data", place, "is valid", relation, requiredPs);
      }
    }
  }

  /** At M2's fall in a read. `driver` is the cartridge's output that answers, if one does. */
  cpuRead(driver: Net | undefined): void {
    const { master } = this;
    this.origins.cpu = this.sample(this.cpu_d, driver, true);
    if (this.origins.cpu === KNOWN) return;
    const activity = master?.cpuActivity;
    const isVector = (activity === "interrupt" || activity === "reset") && Number(master?.cpuAddress) >= FIRST_VECTOR;
    this.reportUnknown(activity === "opcode" ? "opcode" : isVector ? "vector" : "read", this.origins.cpu);
  }

  /** At /RD's rise. A fetch that the PPU cut `short` has no deadline; nor has one that a CPU write `disturbed`. */
  ppuRead(driver: Net | undefined, short: boolean, disturbed: boolean): void {
    this.origins.ppu = KNOWN;
    if (short) return;
    this.origins.ppu = this.sample(this.ppu_d, driver, !disturbed);
    if (this.origins.ppu !== KNOWN) this.reportUnknown("fetch", this.origins.ppu);
  }

  /** At M2's fall in a write. */
  cpuWrite(address: number): void {
    this.origins.cpu = KNOWN;
    const control = this.targets.doubtful();
    if (!control) return;
    const { nets } = this.engine;
    const key = findOrigin(nets, control.net);
    const { origin, words } = describeOrigin(nets, key);
    const cell = nets.netlist.cells[control.storage];
    const storage =
      cell.kind === "write" ? partName(nets.netlist, cell.scope) : dottedName(nets.netlist, control.storage);
    const problem = `writes ${hex(address, 4)} to an unknown register, perhaps ${storage}; the X comes from ${words}`;
    const place = pinPlace(nets.netlist, 0, "cpu_rw");
    this.lostWrites.report({ severity: "violation", check: "unknown", ...place, problem, origin }, key);
  }

  /** At M2's fall. */
  irq(): void {
    this.lookAtIrq();
    if (this.origins.irq !== KNOWN)
      this.reportUnknown(this.master?.irqMasked === false ? "unmasked" : "masked", this.origins.irq);
  }

  /** Whether /IRQ is low now. */
  lookAtIrq(): boolean {
    const { nets } = this.engine;
    this.origins.irq = nets.unknown[this.irq_n] ? findOrigin(nets, this.irq_n) : KNOWN;
    return nets.value[this.irq_n] === 0;
  }

  /** Something depends on the last sample of this kind. */
  expectation(what: "cpu" | "ppu" | "irq"): void {
    if (this.origins[what] !== KNOWN) this.reportUnknown(what, this.origins[what]);
  }

  /** Measures how early the data came. Returns the origin of its X, unless that is only for being late. */
  private sample(bus: Net, driver: Net | undefined, measured: boolean): number {
    const { nets } = this.engine;
    const deadline = driver === undefined ? undefined : this.deadlines[driver];
    let seenPs = nets.steadyPs(bus);
    if (nets.unknown[bus] !== 0) {
      const origin = findOrigin(nets, bus);
      // An X that a register caught while a part was settling is not that part's lateness now.
      const isLate = causeOf(origin) === Cause.settling && nets.unknown[netOf(origin)] !== 0;
      if (!deadline || !isLate) return origin;
      seenPs = measured ? 0 - this.timeToKnown(bus, netOf(origin)) : 0;
    }
    if (measured) deadline?.measure(seenPs);
    else if (deadline && seenPs < deadline.requiredPs && !this.disturbedFetches.repeated()) this.noteDisturbed();
    return KNOWN;
  }

  private timeToKnown(bus: Net, source: Net): number {
    const { engine } = this;
    const { queue, unknown } = engine.nets;
    const startPs = queue.nowPs;
    return engine.lookAhead(() => {
      const isSettling = (): boolean =>
        unknown[bus] !== 0 && unknown[source] !== 0 && causeOf(findOrigin(engine.nets, bus)) === Cause.settling;
      while (isSettling() && queue.hasEventBy(startPs + LOOK_AHEAD_PS)) engine.advanceTo(queue.nextPs);
      return queue.nowPs - startPs;
    });
  }

  private noteDisturbed(): void {
    this.disturbedFetches.report({
      severity: "note",
      check: "late-data",
      ...pinPlace(this.engine.nets.netlist, 0, "ppu_d"),
      problem: `is not valid ${formatNs(PPU_SETUP_PS)} before /RD rises, because a CPU write switched its bank in mid-fetch`,
    });
  }

  private reportUnknown(use: keyof typeof USES, key: number): void {
    const { pin, when, severity }: Use = USES[use];
    const site = this.sites[use];
    if (severity === "note" && site.repeated(key)) return;
    const { nets } = this.engine;
    const { origin, words } = describeOrigin(nets, key);
    const at = pin === "cpu_d" && this.master ? `, at ${hex(this.master.cpuAddress, 4)}` : "";
    const problem = `is X ${when}${at}; the X comes from ${words}`;
    site.report({ severity, check: "unknown", ...pinPlace(nets.netlist, 0, pin), problem, origin }, key);
  }
}
