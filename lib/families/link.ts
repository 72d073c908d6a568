/** What the operations ask of any way into a chip. */
import type { Range } from "../parts/part";
import type { Lookahead } from "./lookahead";

/** What reading alone can tell about the chip on the pins. */
export interface Probe {
  /** "unproven": the line rests high and only ones came back, as from a blank chip or none. */
  readonly contact: "proven" | "unproven" | "none";
  /** The word where a device ID would be. */
  readonly deviceId?: { readonly address: number; readonly word: number };
  /** The chip sent more bits than this part's words have. */
  readonly tooWide?: boolean;
}

export interface Link {
  /** Begins a stay in programming mode, and returns the measured VDD. */
  enter(volts: number): Promise<number>;

  /** Ends a stay or a run, in the family's order. Safe at any moment, and needs no event loop. */
  leave(): void;

  /** Lets the chip run its own program. */
  run(volts: number): Promise<void>;

  /** Changes nothing on any chip of this family, or with no chip. */
  probe(): Promise<Probe>;

  /** Reads a range that lies within one region. */
  readRange(
    range: Range,
    onWord: (address: number, word: number) => void,
    afterBurst?: () => void,
  ): Promise<void>;
}

export interface PulseShape {
  readonly widthNs: number;
  /** Longer than this is an overrun. */
  readonly maxNs: number;
}

/** A link to a one-time part, whose every pulse pogopic times. */
export interface EpromLink extends Link {
  readonly lookahead?: Lookahead;

  /** False where the chip's address can only count up, and so cannot be set or checked. */
  readonly loadsAddresses: boolean;

  moveTo(address: number): Promise<void>;

  read(): number;

  breathe(): Promise<void>;

  /** Queues one pulse at the present word. The next read, or `finishPulses`, sends it. */
  pulse(value: number, shape: PulseShape): void;

  finishPulses(): void;
}
