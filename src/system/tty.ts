interface TtyBinding {
  isTTY(descriptor: number): boolean;
  TTY: new (descriptor: number) => { getWindowSize(size: number[]): boolean };
}

/** Returns the width of the terminal on standard output, or null without one. Opening `process.stdout` takes 15 ms. */
export function terminalColumns(): number | null {
  const { isTTY, TTY } = (process as unknown as { binding(name: string): TtyBinding }).binding("tty_wrap");
  if (!isTTY(1)) return null;
  const size = [0, 0];
  new TTY(1).getWindowSize(size);
  return size[0] ?? 0;
}
