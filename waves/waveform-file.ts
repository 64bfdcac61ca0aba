/** A waveform on disk, in any of the formats, with a GTKWave save file beside it. */
import { OutputFile } from "../base/host/output-file.js";
import { basename } from "../base/host/paths.js";
import { formatToWrite, suffixOf } from "./formats/index.js";
import type { TraceRecording } from "./recording.js";
import { saveFile } from "./save-file.js";
import { channelCount, dottedName, marksRow, type WaveSignal } from "./signals.js";
import type { WaveformWriter, WriterOptions } from "./waveform-writer.js";

/** A waveform of slow signals opens wider, so as to show about this many changes. */
const FIRST_VIEW_STEPS = 30;

export interface WaveformFileOptions extends WriterOptions {
  /** The dotted names of signals to repeat at the top of GTKWave's view. */
  readonly highlight?: readonly string[];
  /** Whether to add the row `marks.text`, which shows each mark's words. Default true. */
  readonly marksRow?: boolean;
}

export interface WaveformEnd {
  /** The last values are shown as lasting until then. */
  readonly endPs?: number;
  /** Where GTKWave opens. Default: the first mark, or else the start. */
  readonly focusPs?: number;
}

export function saveFilePath(path: string): string {
  const suffix = suffixOf(path, formatToWrite(path)) ?? "";
  return `${path.slice(0, path.length - suffix.length)}.gtkw`;
}

export class WaveformFile {
  readonly sink: Pick<WaveformWriter, keyof WaveformWriter>;
  private readonly file: OutputFile;
  /** A pipe has no folder to put one in. */
  private readonly save: OutputFile | undefined;
  private readonly highlights: WaveSignal[];

  constructor(
    readonly path: string,
    signals: readonly WaveSignal[],
    options: WaveformFileOptions = {},
  ) {
    const file = new OutputFile(path);
    this.file = file;
    try {
      this.save = file.temporaryPath ? new OutputFile(saveFilePath(path)) : undefined;
      const addMarks = options.marksRow !== false && !signals.some((signal) => signal.format === "marks");
      const rows = addMarks ? [...signals, marksRow(["marks", "text"], channelCount(signals))] : signals;
      this.sink = formatToWrite(path).write(file, rows, options);
      const names = rows.map(dottedName);
      this.highlights = (options.highlight ?? []).flatMap((name) => this.sink.signals[names.indexOf(name)] ?? []);
    } catch (error) {
      this.abort();
      throw error;
    }
  }

  /** What it takes on the disk so far. */
  get sizeBytes(): number {
    return this.file.sizeBytes;
  }

  /** Returns the files written: the waveform, then its save file. */
  finish({ endPs, focusPs }: WaveformEnd = {}): string[] {
    const { sink, file, save } = this;
    try {
      sink.finish(endPs);
      save?.write(
        saveFile({
          dumpName: basename(file.path),
          saveName: basename(save.path),
          signals: sink.signals.filter((signal) => signal.format !== "marks" || sink.marks.length > 0),
          highlights: this.highlights,
          marks: sink.marks,
          firstPs: sink.firstPs,
          lastPs: sink.nowPs,
          focusPs: focusPs ?? sink.marks[0]?.timePs,
          mostCharacters: (channel) => sink.mostCharacters(channel),
          spanPs: ((sink.nowPs - sink.firstPs) * FIRST_VIEW_STEPS) / Math.max(sink.stepCount, 1),
        }),
      );
      file.commit();
      save?.commit();
      return save ? [file.path, save.path] : [file.path];
    } finally {
      this.abort();
    }
  }

  /** Leaves nothing behind, and any earlier files as they were. Does nothing after `finish`. */
  abort(): void {
    this.file.abort();
    this.save?.abort();
  }
}

/** Starts a waveform, in the format that the name ends in. Trace into its `sink`, then `finish` or `abort` it. */
export function openWaveform(
  path: string,
  signals: readonly WaveSignal[],
  options?: WaveformFileOptions,
): WaveformFile {
  return new WaveformFile(path, signals, options);
}

/** Writes a recording, or a window of it. Returns the files written. */
export function writeWaveform(
  path: string,
  recording: TraceRecording,
  options: WaveformFileOptions & WaveformEnd = {},
): string[] {
  const file = openWaveform(path, recording.signals, options);
  try {
    recording.play(file.sink, options);
    return file.finish({ endPs: recording.nowPs, ...options });
  } finally {
    file.abort();
  }
}
