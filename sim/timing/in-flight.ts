/**
 * What the timing engine holds beyond a netlist's registers: edges on their way, Xs, measurements under way, and its
 * findings. All of it goes by the numbers of nets, so it suits only an engine with the same `inFlightKey`.
 */
import type { BusClock } from "../clock.js";
import {
  bits,
  eachPart,
  flag,
  integer,
  mapOf,
  moment,
  notState,
  type Owner,
  part,
  record,
  type StateField,
  type StateFields,
  words,
} from "../state/fields.js";
import { checksumOf } from "../state/file.js";
import { packWords } from "../state/section.js";
import { Bus, LastingFights } from "./buses.js";
import { EdgeChecks, Hold } from "./checks.js";
import type { PartOptions } from "./elements.js";
import type { Engine } from "./engine.js";
import { Requirement } from "./findings.js";
import { MemoryInput } from "./memory-chips.js";
import type { EventQueue } from "./queue.js";

/** Raise it when a row below changes, or the order of the engine's parts. Older states are then handed over. */
const LAYOUT = 1;

export function inFlightKey({ nets, findings }: Engine, clock: BusClock, { delays, accessNs }: PartOptions): string {
  const { cells, scopes, memories } = nets.netlist;
  const circuit = [cells.map(({ source: _, ...cell }) => cell), scopes.map(({ checks }) => checks)];
  const grades = memories.map(({ role, accessNs: ownNs }) => (role && accessNs?.[role]) ?? ownNs);
  return checksumOf([
    LAYOUT,
    circuit,
    grades,
    delays ?? "typ",
    clock.timing,
    nets.alarms.length,
    findings.sites.length,
  ]);
}

/** The bytes of a typed array. */
function bytesOf(name: string): StateField {
  const view = ({ buffer, byteOffset, byteLength }: ArrayBufferView): Uint8Array =>
    new Uint8Array(buffer, byteOffset, byteLength);
  return {
    save: (owner, key) => ({ [name]: packWords(view(owner[key]), 8) }),
    load: (owner, key, from) => view(owner[key]).set(from.words(name, 8, owner[key].byteLength)),
  };
}

const QUEUE: StateField = {
  save: ({ queue }) => ({ events: (queue as EventQueue).waiting() }),
  load({ queue }, _, from) {
    queue.reset(queue.nowPs, from.value("events", "a list", Array.isArray));
  },
};

const NETS: StateFields = {
  bytes: bytesOf("nets"),
  sensitive: bytesOf("sensitive"),
  foughtWords: mapOf("fought_words"),
  queue: QUEUE,
  // These are views of `bytes`.
  ...notState("value", "unknown", "floating", "seen", "seenUnknown", "origin", "changedAtPs"),
  ...notState("starting", "resuming", "clocked", "lookingAhead", "undo", "waiting", "committed", "committedLength"),
  ...notState("depth", "listener", "fanoutStart", "fanout", "onLoop", "alarms", "netlist", "cells"),
  ...notState("set", "commit", "send"),
};

const FIGHT: StateFields = {
  fighters: integer("fighters"),
  fightStartPs: moment("fight_start_ps"),
  fightReported: flag("fight_reported"),
  consoleTakesOver: flag("console_takes_over"),
  ...notState("inputs", "drivers", "mask", "pulled", "keeps", "floats", "brief", "lasting", "nets", "net", "pullPs"),
  ...notState("owns"),
};

const WRITE_PULSE: StateFields = {
  active: flag("active"),
  joined: flag("joined"),
  startPs: moment("start_ps"),
  endPs: moment("end_ps"),
  dataAtPs: moment("data_ps"),
  enable: bits("enable", 1),
  enableOpen: bits("enable_x", 1),
  address: integer("address"),
  addressOpen: integer("address_x"),
  data: integer("data"),
  dataOpen: integer("data_x"),
  origin: integer("origin", -1),
  dataOrigin: record("data_origin"),
  ...notState("inputs", "idleInputs", "place", "console", "nets", "cell", "words", "timing"),
  ...notState("width", "dataSetup", "addressHold", "missed", "collided", "stray", "doubtful"),
};

const EDGES: StateFields = {
  level: integer("level", 0, 2),
  edgeAtPs: moment("edge_ps"),
  ...notState("inputs", "setups", "pulses", "holds", "nets", "pin"),
};

const HOLD: StateFields = {
  armed: flag("armed"),
  armedAtPs: moment("edge_ps"),
  ...notState("inputs", "idleInputs", "place", "nets", "check", "requirement"),
};

/** The other elements keep all their state in `Nets`. */
function elementFields(element: Owner): StateFields | undefined {
  if (element instanceof Bus) return FIGHT;
  if (element instanceof MemoryInput) return WRITE_PULSE;
  if (element instanceof EdgeChecks) return EDGES;
  return element instanceof Hold ? HOLD : undefined;
}

function siteFields(site: Owner): StateFields {
  const reports = { reports: mapOf("reports"), ...notState("findings", "place") };
  if (site instanceof LastingFights) return { ...reports, longestPs: moment("longest_ps"), endedPs: moment("at_ps") };
  if (!(site instanceof Requirement)) return reports;
  const least = { leastPs: moment("least_ps"), leastAtPs: moment("at_ps") };
  return { ...reports, ...least, ...notState("check", "state", "relation", "requiredPs") };
}

function memoryFields({ memory, writePorts }: Owner): StateFields | undefined {
  if (writePorts.length === 0) return undefined;
  return {
    values: words("words", memory.widthBits),
    unknowns: words("x", memory.widthBits),
    ...notState("writePorts", "readValue", "readUnknown", "mask", "initial", "nets", "memory"),
  };
}

const ENGINE: StateFields = {
  nets: part(undefined, NETS),
  parts: part(undefined, {
    logic: eachPart("bus", elementFields),
    timed: eachPart("timed", elementFields),
    words: eachPart("memory", memoryFields),
    ...notState("storage"),
  }),
  findings: part(undefined, {
    sites: eachPart("site", siteFields),
    ...notState("queue", "onViolation", "onFirstReport"),
  }),
  ...notState("onSettled", "plainKernel", "fastKernel", "kernel", "everything", "suspectRound", "maxRounds"),
  ...notState("maxDepth", "oscillations", "savedBytes", "savedSensitive"),
};

/** For a `TimingCartridge`. */
export const IN_FLIGHT_FIELDS: StateFields = {
  checkedFromCycle: integer("checked_from_cycle"),
  inReset: flag("in_reset"),
  shownAs: mapOf("floating_pins"),
  engine: part(undefined, ENGINE),
  pins: part(undefined, {
    m2RosePs: moment("m2_rise_ps"),
    writeEndedPs: moment("write_end_ps"),
    ...notState("samples", "inputs", "buses", "nets", "cpu_d", "ppu_d", "irq_n", "cpuDrivers", "ppuDrivers"),
    ...notState("engine", "timing"),
  }),
  ...notState(
    "clock",
    "signals",
    "soundChannels",
    "vsSystem",
    "onViolation",
    "onFirstReport",
    "channelNets",
    "queue",
    "inputs",
  ),
  ...notState("probeAccesses", "recorder", "floatAlarm", "unfloatAlarm", "netlist", "options"),
};
