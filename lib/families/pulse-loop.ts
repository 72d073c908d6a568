/** The EPROM algorithm of every one-time family: pulse until the word holds, then over-program. */
import { wordAt } from "../image/image";
import { blankAt } from "../parts/memory-map";
import { CONFIG_SPACE } from "../parts/midrange";
import type { ConfigWord, Part } from "../parts/part";
import type { EpromLink, PulseShape } from "./link";
import type { Lookahead } from "./lookahead";

export interface PulseSettings extends PulseShape {
  readonly maxPulses: number;
  /** A word that took N pulses gets `overprogramFactor` × N + `overprogramExtra` more. */
  readonly overprogramFactor: number;
  readonly overprogramExtra: number;
  readonly configPulses: number;
}

/** Why the loop stopped at a word. */
export class PulseFault extends Error {
  constructor(
    /** "dead": the limit was reached. "astray": a read that this word could not have given. */
    readonly kind: "dead" | "astray",
    readonly address: number,
    readonly expected: number,
    readonly actual: number,
  ) {
    super(`${kind} word`);
  }
}

/**
 * A chip that loses contact comes back at another address, where a pulse would ruin it. An open
 * line reads zeros, so no more than this many pulses go out without a read that shows a one.
 */
const MAX_PULSES_UNSEEN = 4;
/** A longer train of over-programming would stretch a burst, and gains nothing from sharing one. */
const MAX_PULSES_AHEAD = 11;

export class PulseLoop {
  /** The word at which the chip last showed a one. */
  private provenAt: number | undefined;
  private lastVisited = -1;
  /** The most words to queue ahead. All that follows a word which needs a second pulse is queued in vain. */
  private reach = Infinity;

  constructor(
    private readonly link: EpromLink,
    private readonly part: Part,
    private readonly settings: PulseSettings,
    /** What each word reads before it is burnt. */
    private readonly before: ReadonlyMap<number, number>,
    private readonly onPulse: () => void,
  ) {}

  /**
   * Burns words in the order of their addresses, and tells `onWord` N, the pulses that each took.
   * `inFlight` are those at which an earlier write may have stopped: their N is lost, so they are
   * over-programmed as for the limit. `onWord` comes many times in a row, so slow work is for `afterBurst`.
   */
  async burnWords(
    image: ReadonlyMap<number, number>,
    inFlight: ReadonlySet<number>,
    onWord: (address: number, pulses: number) => void,
    afterBurst: () => void,
  ): Promise<void> {
    const { link, part, before } = this;
    const readsFirst = (address: number, value: number): boolean =>
      inFlight.has(address) ||
      value === 0 ||
      wordAt(part, before, address) !== blankAt(part, address) ||
      // A smaller chip's addresses wrap at a power of two, onto words that are already burnt.
      (address & (address - 1)) === 0;
    const plainValueAt = (address: number): number | undefined => {
      const value = image.get(address);
      return value === undefined || readsFirst(address, value) ? undefined : value;
    };

    for (const address of image.keys()) {
      if (address <= this.lastVisited) continue;
      const value = wordAt(part, image, address);
      const isPlain = this.provenAt === address - 1 && !readsFirst(address, value);
      if (isPlain && link.lookahead) {
        await this.burnAhead(link.lookahead, address, plainValueAt, onWord);
      } else {
        await this.walkTo(address);
        const held = wordAt(part, before, address);
        const wasInFlight = inFlight.has(address);
        // A weak zero that the blank check saw may not show at this VDD.
        const [ones, zeros] = wasInFlight ? [value, 0] : [held, ~held];
        const word = isPlain ? held : await this.read(address, ones, zeros);
        onWord(address, await this.finishWord(address, value, word, 0, wasInFlight));
      }
      afterBurst();
    }
  }

  /** Gives `bits` of a configuration word their fixed number of pulses. Returns what it then reads. */
  async burnConfig(config: ConfigWord, value: number, bits: number): Promise<number> {
    const { address } = config;
    const blank = blankAt(this.part, address);
    const sent = value & ~(config.writeZero ?? 0);
    const singleBits = Array.from({ length: this.part.wordBits }, (_, bit) => bits & (1 << bit));
    const trains = config.bitByBit
      ? singleBits.filter((bit) => bit !== 0).map((bit) => blank & ~bit)
      : [sent];

    await this.link.moveTo(address);
    let word = await this.read(address, value & config.mask & (this.before.get(address) ?? blank));
    // Where no implemented bit stays one, the others show contact, unless protection hides them.
    const hidesOthers = config.bitByBit === true || this.part.protection.scrambles === true;
    const ones = word & value & config.mask || (hidesOthers ? 0 : word & sent);
    for (const train of trains) {
      await this.pulseTrain(address, train, this.settings.configPulses, ones, 0);
      word = await this.read(address, ones);
    }
    return word;
  }

  finish(): void {
    this.link.finishPulses();
  }

  /** The flowchart, from a word that reads `word` after `pulses`. Returns N. */
  private async finishWord(
    address: number,
    value: number,
    word: number,
    pulses: number,
    wasInFlight = false,
  ): Promise<number> {
    const { link, settings } = this;
    while (word !== value) {
      if (pulses === settings.maxPulses) throw new PulseFault("dead", address, value, word);
      this.pulse(value);
      pulses++;
      word = await this.read(address, value);
    }
    const count = this.overprogramFor(wasInFlight ? settings.maxPulses : pulses);
    if (value === 0 && link.lookahead) await this.pulseZeros(link.lookahead, address, count);
    else await this.pulseTrain(address, value, count, value, ~value);
    this.provenAt = value === 0 ? undefined : address;
    return pulses;
  }

  /**
   * Nearly every word takes its first pulse, so this queues a burst of neighbours as if each will.
   * The chip sees just what `finishWord` would have sent, without a pause for JavaScript at each.
   */
  private async burnAhead(
    lookahead: Lookahead,
    first: number,
    valueAt: (address: number) => number | undefined,
    onWord: (address: number, pulses: number) => void,
  ): Promise<void> {
    const count = this.overprogramFor(1);
    const wordNs = (count + 1) * this.settings.widthNs;
    const end = first + (count > MAX_PULSES_AHEAD ? 1 : this.reach);
    for (let address = first, value = valueAt(first) ?? 0; ;) {
      lookahead.queueNextWord();
      this.pulse(value);
      lookahead.expect(value);
      const next = valueAt(++address);
      if (next === undefined || address === end || !lookahead.hasRoomFor(wordNs)) break;
      for (let sent = 1; sent <= count; sent++) {
        this.pulse(value);
        if (sent % MAX_PULSES_UNSEEN === 0) lookahead.expect(value);
      }
      value = next;
    }

    const { index, word } = lookahead.play();
    const readsPerWord = 1 + Math.floor(count / MAX_PULSES_UNSEEN);
    const last = (this.lastVisited = first + Math.floor(index / readsPerWord));
    const value = valueAt(last) ?? 0;
    this.reach = word === value ? this.reach * 2 : last - first + 1;
    for (let address = first; address < last; address++) onWord(address, 1);
    if (index % readsPerWord > 0 || (word & value) !== value)
      throw new PulseFault("astray", last, value, word);
    await this.link.breathe();
    onWord(last, await this.finishWord(last, value, word, 1));
  }

  private overprogramFor(pulses: number): number {
    return this.settings.overprogramFactor * pulses + this.settings.overprogramExtra;
  }

  /** Where the address can only be counted up to, each word on the way shows that it still is. */
  private async walkTo(address: number): Promise<void> {
    const { link, before } = this;
    if (!link.loadsAddresses && this.provenAt !== address - 1) {
      // Load Configuration is the one jump that such a chip has.
      const start = address >= CONFIG_SPACE ? CONFIG_SPACE : 0;
      const first = Math.max(start, this.lastVisited + 1);
      if (first < address) {
        await link.readRange({ first, last: address - 1 }, (passed, word) => {
          const expected = before.get(passed) ?? word;
          if (word !== expected) throw new PulseFault("astray", passed, expected, word);
        });
      }
    }
    await link.moveTo(address);
    this.lastVisited = address;
  }

  private pulse(value: number): void {
    this.onPulse();
    this.link.pulse(value, this.settings);
  }

  /** The last pulses stay queued, and go out with whatever is read next. */
  private async pulseTrain(
    address: number,
    value: number,
    count: number,
    ones: number,
    zeros: number,
  ): Promise<void> {
    // A word with no ones reads like an open line. But a chip that has come back shows another word.
    const pulsesPerRead = ones === 0 ? 1 : MAX_PULSES_UNSEEN;
    for (let sent = 1; sent <= count; sent++) {
      this.pulse(value);
      if (sent % pulsesPerRead === 0) await this.read(address, ones, zeros);
    }
  }

  /**
   * An open line reads as this word does, so the chip may be gone, and come back during any pause.
   * Each pulse therefore follows a read in the same sequence.
   */
  private async pulseZeros(lookahead: Lookahead, address: number, count: number): Promise<void> {
    for (let left = count; left > 0; left -= MAX_PULSES_UNSEEN) {
      lookahead.expect(0);
      for (let sent = 0; sent < Math.min(left, MAX_PULSES_UNSEEN); sent++) {
        this.pulse(0);
        lookahead.expect(0);
      }
      const { word } = lookahead.play();
      if (word !== 0) throw new PulseFault("astray", address, 0, word);
      await this.link.breathe();
    }
  }

  /** Pulses only clear bits that were sent as zeros. So `ones` must stay, and no zero can go. */
  private async read(address: number, ones: number, zeros = 0): Promise<number> {
    const word = this.link.read();
    if ((word & ones) !== ones || (word & zeros) !== 0)
      throw new PulseFault("astray", address, ones, word);
    await this.link.breathe();
    return word;
  }
}
