import { type CharStream, type Interval, IntStream } from "antlr4ng";

/**
 * A string as the lexer's input. ANTLR's own stream copies the text into code points; this one
 * reads it in place, so a token's offsets are offsets into the string and its text is a slice.
 */
export class TextStream implements CharStream {
  readonly name = "";
  index = 0;

  constructor(private readonly text: string) {}

  get size(): number {
    return this.text.length;
  }

  LA(offset: number): number {
    const position = this.index + (offset > 0 ? offset - 1 : offset);
    const isInside = position >= 0 && position < this.text.length;
    return isInside ? this.text.charCodeAt(position) : IntStream.EOF;
  }

  consume(): void {
    this.index++;
  }

  seek(index: number): void {
    this.index = index;
  }

  reset(): void {
    this.index = 0;
  }

  /** The whole text stays at hand, so there is nothing to mark or to release. */
  mark(): number {
    return -1;
  }

  release(): void {}

  getTextFromRange(start: number, stop: number): string {
    return this.text.slice(start, stop + 1);
  }

  getTextFromInterval(interval: Interval): string {
    return this.getTextFromRange(interval.start, interval.stop);
  }

  getSourceName(): string {
    return this.name;
  }
}
