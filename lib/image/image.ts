import { blankAt, configWordAt } from "../parts/memory-map";
import type { Part, Range } from "../parts/part";
import { addressesOf, anyContains, contains } from "../parts/ranges";

/** Words by word address. An absent word is one that the file or the read did not give. */
export type Image = ReadonlyMap<number, number>;

export function wordAt(part: Part, image: Image, address: number): number {
  return image.get(address) ?? blankAt(part, address);
}

/** Every word of the ranges, in their order: the image's, or else blank. */
export function filled(part: Part, image: Image, ranges: readonly Range[]): Map<number, number> {
  const words = new Map<number, number>();
  for (const address of addressesOf(...ranges)) words.set(address, wordAt(part, image, address));
  return words;
}

export function filterWords(
  image: Image,
  keep: (address: number, value: number) => boolean,
): Map<number, number> {
  // `forEach` makes no pair for each word, and these run while the programmer waits.
  const kept = new Map<number, number>();
  image.forEach((value, address) => keep(address, value) && kept.set(address, value));
  return kept;
}

export function within(image: Image, ranges: readonly Range[]): Map<number, number> {
  if (ranges.length === 0) return new Map();
  return filterWords(image, (address) => anyContains(ranges, address));
}

export function outside(image: Image, ranges: readonly Range[]): Map<number, number> {
  if (ranges.length === 0) return new Map(image);
  return filterWords(image, (address) => !anyContains(ranges, address));
}

/** Later images win. */
export function merged(first: Image = new Map(), ...later: readonly Image[]): Map<number, number> {
  const all = new Map(first);
  for (const image of later) image.forEach((value, address) => all.set(address, value));
  return all;
}

export function isBlank(part: Part, image: Image): boolean {
  for (const [address, value] of image) if (value !== blankAt(part, address)) return false;
  return true;
}

export function nonBlank(part: Part, image: Image): Map<number, number> {
  return filterWords(image, (address, value) => value !== blankAt(part, address));
}

/** Drops the bits that a word lacks, and sets a configuration word's unimplemented bits. */
export function normalized(part: Part, address: number, value: number): number {
  const blank = blankAt(part, address);
  const config = configWordAt(part, address);
  if (!config) return value & blank;
  const trimMask = (config === part.config[0] ? part.calibration?.trimMask : 0) ?? 0;
  return (value | ~(config.mask | trimMask)) & blank;
}

/** The bits of a word that `expected` decides. The factory's zeros in the others are no fault. */
export function decidedBits(part: Part, address: number, expected: number): number {
  const config = configWordAt(part, address);
  const { calibration } = part;
  if (calibration?.kind === "words" && contains(calibration.range, address))
    return calibration.masks[address - calibration.range.first] ?? 0;
  if (!config) return blankAt(part, address);
  const factoryMay = (config.factory ?? 0) | ~config.mask;
  return blankAt(part, address) & ~(expected & factoryMay);
}

export function matches(part: Part, address: number, expected: number, actual: number): boolean {
  return expected === actual || ((expected ^ actual) & decidedBits(part, address, expected)) === 0;
}

/** The addresses of `expected`, in its order, at which `actual` differs. */
export function mismatches(part: Part, expected: Image, actual: Image): number[] {
  const addresses: number[] = [];
  expected.forEach((value, address) => {
    if (!matches(part, address, value, wordAt(part, actual, address))) addresses.push(address);
  });
  return addresses;
}
