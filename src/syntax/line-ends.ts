/**
 * Undoes what saving does to text that arrives in pieces: it drops a byte-order mark, and turns CRLF
 * and CR into LF. That holds inside quotes too, or a name or a string would depend on the editor.
 */
export class LineEnds {
  private isAtStart = true;
  private endedInReturn = false;

  normalize(piece: string): string {
    if (piece === "") return piece;

    const spare = this.isAtStart ? "\ufeff" : this.endedInReturn ? "\n" : undefined;
    const text = piece[0] === spare ? piece.slice(1) : piece;
    this.isAtStart = false;
    this.endedInReturn = piece.endsWith("\r");
    return text.includes("\r") ? text.replace(/\r\n?/g, "\n") : text;
  }
}
