/** Queues several words' pulses in one sequence, which the engine ends at the first wrong read. */
import type { Burst } from "./burst";

/** What a lookahead needs of its link. */
export interface LookaheadSteps {
  advance(): void;
  /** Queues a read that must give `word` for the sequence to go on. */
  queueCheck(word: number): void;
  decode(samples: Uint32Array, index: number): number;
  /** Takes note that the last read leaves the chip this many words further on than was queued. */
  skip(words: number): void;
}

export class Lookahead {
  private words = 0;
  /** What each check expects, and how many words had been queued by then. */
  private checks: { readonly word: number; readonly words: number }[] = [];

  constructor(
    private readonly burst: Burst,
    private readonly link: LookaheadSteps,
  ) {}

  hasRoomFor(ns: number): boolean {
    return !this.burst.isFull(ns);
  }

  queueNextWord(): void {
    this.link.advance();
    this.words++;
  }

  expect(word: number): void {
    this.link.queueCheck(word);
    this.checks.push({ word, words: this.words });
  }

  /**
   * Runs a sequence whose last step is a check, so that the link is left alike wherever it ends.
   * Gives the index of the last check that it reached, and what that read.
   */
  play(): { readonly index: number; readonly word: number } {
    const { link, checks, words } = this;
    this.checks = [];
    let index = 0;
    const samples = this.burst.play((read) => {
      while (index < checks.length - 1 && link.decode(read, index) === checks[index]?.word) index++;
      return index === checks.length - 1;
    });
    link.skip((checks[index]?.words ?? words) - words);
    return { index, word: link.decode(samples, index) };
  }
}
