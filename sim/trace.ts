/** How signal changes leave a simulation. */

export interface BoardName {
  readonly id: string;
  readonly spec: string;
}

export interface TraceSignal {
  /** Scopes, then the signal's own name: `["connector", "m2"]`, `["mapper", "irq", "count"]`. */
  readonly path: readonly string[];
  readonly widthBits: number;
  /** The number of its lowest bit, as in `prg_a[18:13]`. */
  readonly lsb: number;
  readonly role: "input" | "output" | "inout" | "register" | "wire";
  /** Changes are reported by channel. Several names for one net share theirs. Channels count up from 0. */
  readonly channel: number;
  /** The board that it is on. A waveform of the signal names that board, so that it can be replayed. */
  readonly board?: BoardName;
}

export interface TraceSink {
  /** The changes that follow happen at this time. It never goes back, but may repeat. */
  time(timePs: number): void;
  /**
   * A bit that is set in `unknown` is X where `value` has a 1 and Z where it has a 0. A channel may change more than
   * once at one time; the last value stands.
   */
  change(channel: number, value: number, unknown: number): void;
  /** A moment worth finding, such as a timing violation. It is at the current time. */
  mark(text: string): void;
  /**
   * If a sink has this, generated code may do the work of `change` itself, which is several times as fast. Such a
   * sink ignores a `change` to the value that a channel has already.
   */
  readonly inline?: InlineTrace;
  /** Asks an engine without delays to show a chain of delays stage by stage, each after a call of `time`. */
  readonly stepwise?: boolean;
}

/**
 * JavaScript for generated code to run in place of `change(channel, value, 0)`, whether or not the value is new. It can
 * see the sink as `sink`, and its own names start with `trace`.
 */
export interface InlineTrace {
  /** Runs once, outside the functions. */
  readonly setup: string;
  /** Statements to put around a run of changes, in one block, after the call of `time`. */
  readonly begin: string;
  readonly end: string;
  change(channel: number, value: string): string;
  /** A statement to run in place of that call. Unlike the call, it may give a time that has passed, to be ignored. */
  time?(timePs: string): string;
  /** In place of `change`, for wires that the engine knows to have just gone to these levels. By channel. */
  edges?(levels: ReadonlyMap<number, number>): string;
}
