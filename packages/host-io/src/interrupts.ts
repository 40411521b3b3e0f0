/** The sixteen interrupt lines, as software sees them. The bus pin called IRQ 2 is line 9. */
export interface InterruptLines {
  /**
   * Calls `handler` on each rising edge of a line. Handlers never nest and never run in the middle
   * of a port access: an edge is delivered once the access or timer that caused it has finished.
   */
  listen(line: number, handler: () => void): Disposable;
}
