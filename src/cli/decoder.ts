/**
 * Bytes to text, for input that arrives in pieces. UTF-16 is known by its byte-order mark or by the
 * zero beside its first character. All else is UTF-8, where a byte that fits no sequence is Latin-1:
 * one replacement character for all such bytes would make different quoted symbols equal.
 */
import { isUtf8 } from "node:buffer";

type Encoding = "utf-8" | "utf-16le" | "utf-16be";

const UTF8_SEQUENCE = /[\xc2-\xdf][\x80-\xbf]|[\xe0-\xef][\x80-\xbf]{2}|[\xf0-\xf4][\x80-\xbf]{3}/g;
const UNFINISHED_SEQUENCE = /(?:[\xc2-\xf4]|[\xe0-\xf4][\x80-\xbf]|[\xf0-\xf4][\x80-\xbf]{2})$/;

export class Decoder {
  private encoding: Encoding | undefined;
  private pending: Buffer = Buffer.alloc(0);

  /** The text that these bytes complete. With no bytes, the input has ended. */
  decode(chunk?: Buffer): string {
    const bytes = chunk ? Buffer.concat([this.pending, chunk]) : this.pending;
    this.encoding ??= bytes.length >= 2 || !chunk ? encodingOf(bytes) : undefined;

    const end = bytes.length - this.unfinishedLength(bytes, !chunk);
    this.pending = bytes.subarray(end);
    return this.convert(bytes.subarray(0, end));
  }

  decodeAll(bytes: Buffer): string {
    return this.decode(bytes) + this.decode();
  }

  private unfinishedLength(bytes: Buffer, hasEnded: boolean): number {
    if (this.encoding === undefined) return bytes.length;
    if (this.encoding !== "utf-8") return bytes.length % 2;
    if (hasEnded) return 0;

    return UNFINISHED_SEQUENCE.exec(bytes.subarray(-3).toString("latin1"))?.[0].length ?? 0;
  }

  private convert(bytes: Buffer): string {
    if (this.encoding === "utf-16le") return bytes.toString("utf16le");
    if (this.encoding === "utf-16be") return Buffer.from(bytes).swap16().toString("utf16le");
    if (isUtf8(bytes)) return bytes.toString("utf8");

    return bytes.toString("latin1").replace(UTF8_SEQUENCE, (sequence) => {
      const candidate = Buffer.from(sequence, "latin1");
      return isUtf8(candidate) ? candidate.toString("utf8") : sequence;
    });
  }
}

function encodingOf([first, second]: Buffer): Encoding {
  if ((first === 0xff && second === 0xfe) || (first !== 0 && second === 0)) return "utf-16le";
  if ((first === 0xfe && second === 0xff) || (first === 0 && second > 0)) return "utf-16be";
  return "utf-8";
}
