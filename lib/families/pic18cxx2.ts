import type { EpromLink, Probe, PulseShape } from "./link";
import { SerialLink } from "./serial-link";

// Table 2-1.
const Command = {
  coreInstruction: 0b0000,
  read: 0b1000,
  incrementThenRead: 0b1011,
  write: 0b1100,
  incrementThenWrite: 0b1111,
} as const;

const NOP = 0x0000;
const MOVLW = 0x0e00;
const MOVWF = 0x6e00;
/** TBLPTRL, TBLPTRH and TBLPTRU. */
const POINTER_REGISTERS = [0xf6, 0xf7, 0xf8];
/** P10: the array's high voltage drains while the clock is low after a pulse. */
const DISCHARGE_NS = 100;

/** DS39028A. */
export class Pic18Link extends SerialLink implements EpromLink {
  readonly loadsAddresses = true;
  /** Section 2.2.2 says so and its figures do not, so `probe` finds out. */
  private absorbsFirstClock = true;
  private framingIsKnown = false;
  private address = 0;
  /** The chip's table pointer, a byte address, where it is known. */
  private pointer: number | undefined;
  private duePulse: PulseShape | undefined;

  /**
   * The extra clock is tried first. A chip that does not absorb it sees each command one bit late,
   * and then none of them is a table read or write. The other way round, it would see reads.
   */
  async probe(): Promise<Probe> {
    let probe = await this.readIdentity();
    for (const absorbs of [false, true]) {
      if (probe.contact === "proven" || this.framingIsKnown) break;
      this.absorbsFirstClock = absorbs;
      await this.reenter();
      probe = await this.readIdentity();
    }
    this.framingIsKnown ||= probe.contact === "proven";
    return probe;
  }

  moveTo(address: number): Promise<void> {
    this.address = address;
    return Promise.resolve();
  }

  /** A table write takes the whole word, whichever of its bytes the pointer names (2.6.4). */
  pulse(value: number, shape: PulseShape): void {
    const low = this.address * 2;
    if (this.pointer === low - 1) {
      this.instruction(Command.incrementThenWrite, value);
      this.pointer = low;
    } else {
      if (this.pointer !== low && this.pointer !== low + 1) this.pointAt(low);
      this.instruction(Command.write, value);
    }
    this.duePulse = shape;
  }

  finishPulses(): void {
    if (this.duePulse) this.instruction(Command.coreInstruction, NOP);
    this.wire.play();
  }

  protected restart(): void {
    this.pointer = this.duePulse = undefined;
    if (this.absorbsFirstClock) this.send(0, 1).wait(this.gapNs);
  }

  protected advance(): void {
    this.address++;
  }

  protected queueRead(): void {
    const low = this.address * 2;
    if (this.pointer !== low - 1 && this.pointer !== low) this.pointAt(low);
    this.queueByte(this.pointer === low ? Command.read : Command.incrementThenRead);
    this.queueByte(Command.incrementThenRead);
    this.pointer = low + 1;
  }

  protected queueCheck(word: number): void {
    this.queueRead();
    this.wire.expect(word & 0xff, 0xff, 1).expect(word >> 8, 0xff);
  }

  protected skip(words: number): void {
    this.address += words;
    this.pointer = this.address * 2 + 1;
  }

  protected decode(samples: Uint32Array, index: number): number {
    return (samples[2 * index] ?? 0) | ((samples[2 * index + 1] ?? 0) << 8);
  }

  /** CONFIG1H always has both ones and zeros in it (register 3-1). The ID's value is less sure. */
  private async readIdentity(): Promise<Probe> {
    await this.moveTo(this.part.config[0].address);
    const config = this.read();
    const address = this.part.deviceId?.address ?? 0;
    await this.moveTo(address);
    const word = this.read();
    const isOpenLine = config === word && (word === 0 || word === 0xffff);
    return { contact: isOpenLine ? "none" : "proven", deviceId: { address, word } };
  }

  private pointAt(byteAddress: number): void {
    POINTER_REGISTERS.forEach((register, i) => {
      this.instruction(Command.coreInstruction, MOVLW | ((byteAddress >> (8 * i)) & 0xff));
      this.instruction(Command.coreInstruction, MOVWF | register);
    });
    this.pointer = byteAddress;
  }

  private instruction(code: number, operand: number): void {
    this.command(code);
    this.send(operand, 16).wait(this.gapNs);
  }

  /** Eight clocks run the table read, and eight more shift its byte out (section 2.6). */
  private queueByte(code: number): void {
    this.command(code);
    this.send(0, 8);
    this.receive(8, this.gapNs).wait(this.gapNs);
  }

  /** After a table write, the next command's fourth clock stays high for the pulse. */
  private command(code: number): void {
    const pulse = this.duePulse;
    if (!pulse) {
      this.send(code, 4).wait(this.gapNs);
      return;
    }
    this.duePulse = undefined;
    this.send(code & 0b111, 3)
      .data(code & 0b1000 ? 1 : 0)
      .wait(this.sending.setupNs);
    this.wire.clock(1).beginPulse().wait(pulse.widthNs).clock(0).endPulse(pulse.maxNs);
    this.wire.wait(Math.max(DISCHARGE_NS, this.sending.lowNs));
  }
}
