/** The serial protocol of the 12- and 14-bit cores: 6-bit commands and 16-clock data frames. */
import { wordMask } from "../parts/memory-map";
import type { Probe, PulseShape } from "./link";
import { SerialLink } from "./serial-link";

export const Command = {
  loadConfiguration: 0x00,
  loadProgram: 0x02,
  loadEeprom: 0x03,
  readProgram: 0x04,
  readEeprom: 0x05,
  incrementAddress: 0x06,
  beginProgramming: 0x08,
  endProgramming: 0x0e,
} as const;

export const ALL_ONES = 0x3fff;

export const COMMAND_CLOCKS = 6;
const FRAME_CLOCKS = 16;
/** The share of a pulse's width that its closing command may add to it. */
const CLOSING_SHARE = 0.08;

/** A frame is a start bit, 14 data bits and a stop bit. */
export function wordOfFrame(frame: number): number {
  return (frame >> 1) & ALL_ONES;
}

/** The chip drives only from a read's second clock, so the first shows how the line rests. */
export function contactIn(frames: readonly number[]): Probe["contact"] {
  const restsAt = (frame: number): number => (frame & 1 ? ALL_ONES : 0);
  if (frames.some((frame) => wordOfFrame(frame) !== restsAt(frame))) return "proven";
  return frames.every((frame) => frame & 1) ? "unproven" : "none";
}

export abstract class SixBitLink extends SerialLink {
  readonly loadsAddresses = false;

  /** The chip's program counter. */
  protected counter = 0;

  /** One program cycle of an EPROM part's flowchart: Load, Begin, wait, End. */
  pulse(value: number, { widthNs, maxNs }: PulseShape): void {
    // The whole width passes between the two commands, unless a slow End would stretch it too far.
    const overlapNs = Math.max(0, this.commandNs(COMMAND_CLOCKS) - widthNs * CLOSING_SHARE);
    this.load(Command.loadProgram, value);
    this.send(Command.beginProgramming, COMMAND_CLOCKS).beginPulse();
    this.wire.wait(Math.max(Math.ceil(widthNs - overlapNs), this.gapNs));
    this.send(Command.endProgramming, COMMAND_CLOCKS).endPulse(maxNs).wait(this.gapNs);
  }

  finishPulses(): void {
    this.wire.play();
  }

  protected command(code: number): void {
    this.send(code, COMMAND_CLOCKS).wait(this.gapNs);
  }

  protected load(code: number, word: number): void {
    this.command(code);
    this.send(word << 1, FRAME_CLOCKS).wait(this.gapNs);
  }

  protected queueFrame(code: number): void {
    this.send(code, COMMAND_CLOCKS);
    this.receive(FRAME_CLOCKS, this.gapNs).wait(this.gapNs);
  }

  protected queueCheck(word: number): void {
    this.queueRead();
    this.wire.expect(word << 1, wordMask(this.part) << 1);
  }

  protected skip(words: number): void {
    this.counter += words;
  }

  protected async increment(count: number): Promise<void> {
    for (let done = 0; done < count; done++) {
      this.advance();
      if (done > 0 && this.burst.isFull()) {
        this.burst.play();
        await this.breathe();
      }
    }
  }
}
